"""What holds for every tool, whichever way it is called."""

import inspect
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import cli
from reddframe.engine import catalog, options
from reddframe.engine.runner import execute
from reddframe.errors import Cancelled
from reddframe.feedback import Feedback
from support import cases
from support.contract import flags

pytestmark = pytest.mark.parametrize("tool", catalog.tools(), ids=lambda tool: tool.name)


def test_the_declaration_is_complete_and_matches_the_run_function(tool):
    run = catalog.run_function(tool.name)
    inspect.signature(run).bind(**dict.fromkeys(parameter.name for parameter in tool.parameters))
    names = [parameter.name for parameter in (*tool.all_parameters, *options.WRITING)]
    assert len(set(names)) == len(names)
    assert not {"tool", "id"} & set(names), "saved analyses use these keys"
    columns = [column for table in tool.inputs for column in table.schema.columns]
    assert all(item.help.strip() for item in (tool, *tool.all_parameters, *tool.all_outputs, *columns))
    assert (Path(__file__).parents[2] / "docs" / tool.page).is_file()


def test_the_command_writes_what_the_function_returns(tool, tmp_path):
    arguments = cases.arguments(tool.name, tmp_path / "in")
    before = {path: path.read_bytes() for path in (tmp_path / "in").iterdir()}
    result = getattr(reddframe, tool.name)(**arguments)
    out = tmp_path / "Größe 2024"
    assert cli.main([tool.name.replace("_", "-"), *flags(arguments), "--out", str(out)]) == 0

    expected = set()
    for output in tool.all_outputs:
        made = getattr(result, output.name)
        if made is None:
            continue
        spatial = isinstance(made, gpd.GeoDataFrame)
        path = out / (output.file or f"{output.name}.{'gpkg' if spatial else 'csv'}")
        expected.add(path)
        if output.file:
            assert isinstance(made, bytes) and made[:4] == path.read_bytes()[:4]
            continue
        written = gpd.read_file(path) if spatial else pd.read_csv(path)
        assert len(written) == len(made)
        for column in made.select_dtypes("number"):
            np.testing.assert_allclose(written[column].astype(float), made[column].astype(float), rtol=1e-9)
    assert set(out.iterdir()) == expected
    assert before == {path: path.read_bytes() for path in before}
    if tool.name == "count_redds":  # which claims no interval
        assert np.isfinite(result.totals["estimate"]).all() and (result.totals["method"] == "count").all()
        assert result.totals[["se", "lower", "upper", "cv", "confidence"]].isna().all(axis=None)
    elif any(output.name == "totals" for output in tool.outputs):
        assert np.isfinite(
            result.totals[["estimate", "se", "lower", "upper", "cv", "confidence"]].to_numpy(float)
        ).all()
        assert (result.totals["lower"] <= result.totals["upper"]).all()
        assert result.totals["method"].notna().all()


def test_progress_rises_and_cancelling_leaves_nothing(tool, tmp_path):
    arguments = cases.arguments(tool.name, tmp_path / "in")
    heard = []
    execute(tool, arguments, Feedback(on_progress=lambda fraction, text: heard.append(fraction)))
    assert len(heard) > 1 and np.all(np.diff([0, *heard, 1]) > -1e-9)

    steps = []
    late = Feedback(lambda fraction, text: steps.append(fraction), lambda: len(steps) >= len(heard))
    with pytest.raises(Cancelled):
        execute(tool, {**arguments, "out": tmp_path / "out"}, late)
    assert not list(tmp_path.glob("out/*"))
