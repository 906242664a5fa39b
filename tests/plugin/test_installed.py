"""The ZIP, installed in an empty profile of the QGIS desktop, gives what the Python functions give."""

import numpy as np
import pandas as pd
import pytest
import shapely

import reddframe
from reddframe.engine import catalog
from support.cases import arguments
from support.desktop import Desktop

REPEATS = 20
# An iterated fit magnifies rounding: estimate_passage moves by 5e-9 of itself with the BLAS kernel alone.
TOLERANCE = 1e-7
BLOCKED = {"all packages": [], "stock Windows": ["sklearn", "rasterio"]}
# These name the file and row, which a scratch layer does not have.
PLACES_IN_FILES = {"file", "row"}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cases")
    return {name: arguments(name, folder / name) for name in catalog.names()}


@pytest.fixture(scope="module")
def answers(archive, cases, tmp_path_factory):
    started = {
        name: Desktop(
            "every_algorithm", tmp_path_factory.mktemp("qgis"), archive, cases=cases, repeats=REPEATS, blocked=blocked
        )
        for name, blocked in BLOCKED.items()
    }
    try:
        return {name: desktop.answer() for name, desktop in started.items()}
    finally:
        for desktop in started.values():
            desktop.close()


def assert_same_table(found, expected):
    assert set(found) - {"source_fid"} == set(expected.columns)  # a scratch copy of a GeoPackage has a fid column
    for name in set(expected.columns) - PLACES_IN_FILES:
        column = expected[name]
        assert [value in (None, "") for value in found[name]] == (column.isna() | column.eq("")).tolist(), name
        values = [value for value in found[name] if value not in (None, "")]
        column = column[column.notna() & ~column.eq("")]
        if name == "geometry":
            assert (shapely.hausdorff_distance(shapely.from_wkb(values), column.to_numpy()) < 1e-6).all()
        elif column.dtype.kind == "M":
            assert pd.to_datetime(values).tolist() == column.tolist(), name
        elif column.dtype.kind in "iuf":
            np.testing.assert_allclose(
                np.array(values, dtype=float), column.to_numpy(dtype=float), TOLERANCE, 1e-9, True, name
            )
        else:
            texts = [str(value).replace(" (chosen features)", "") for value in values]  # messages name their layer
            assert texts == list(map(str, column)), name


@pytest.mark.parametrize("name", catalog.names())
def test_every_algorithm_matches_its_function_twenty_times_in_the_background(name, cases, answers):
    tool, expected = catalog.find(name), getattr(reddframe, name)(**cases[name])
    parameters = {parameter.name for parameter in tool.all_parameters}
    for answer in answers.values():
        assert len(answer["runs"][name]) == REPEATS
        for outputs in answer["runs"][name]:
            assert "error" not in outputs, outputs["error"]
            for output in tool.outputs:
                content = getattr(expected, output.name)
                found = outputs.get(output.name.upper() + "_OUT" * (output.name in parameters))
                if output.secondary or content is None:
                    assert found is None
                elif output.file:
                    assert found == pytest.approx(len(content), rel=0.1)
                else:
                    assert_same_table(found, content)


def test_the_installed_copy_ran_and_did_without_the_blocked_packages(answers):
    for answer in answers.values():
        assert "/profiles/default/python/plugins/reddframe/" in answer["package"]
    assert answers["stock Windows"]["loaded"] == []
