"""Today's code keeps every release's promises: its names, what users stored with it, and its figures.

Each folder of `releases` was written by scripts/record_release.py from that release's commit, and is never edited.
Anything may be added, as long as a program written for the release need not know of it.
"""

import json
import math
import shutil
from pathlib import Path

import pytest

import reddframe
from reddframe.cli import main
from support import contract
from support.desktop import Desktop

RELEASES = Path(__file__).with_name("releases")
VERSIONS = sorted(folder.name for folder in RELEASES.iterdir() if folder.is_dir())

# Figures that a release had wrong: (version, case, table, column) -> (the right cells, why the old were wrong).
CORRECTED = {}


def recorded(version, name):
    return json.loads((RELEASES / version / f"{name}.json").read_text("utf-8"))


def broken_names(released, today, ordered=False):
    """List what a caller would notice, given {function, command or algorithm: {parameter: {fact: value}}}."""
    faults = [f"{name} has gone" for name in released.keys() - today.keys()]
    for name in released.keys() & today.keys():
        old, new = released[name], today[name]
        faults += [f"{name}: {key} has gone" for key in old.keys() - new.keys()]
        faults += [f"{name}: {key} is new and required" for key in new.keys() - old.keys() if new[key].get("required")]
        faults += [
            f"{name}: {fact} of {key} was {value!r}, and is {new[key].get(fact)!r}"
            for key in old.keys() & new.keys()
            for fact, value in old[key].items()
            if not _kept(fact, value, new[key])
        ]
        if ordered and [key for key in new if key in old] != [key for key in old if key in new]:
            faults.append(f"{name}: the parameters have changed order")
        places = [key for key in old if old[key].get("by_position")]
        if list(new)[: len(places)] != places:
            faults.append(f"{name}: the parameters given by position are no longer {places}")
    return sorted(faults)


def _kept(fact, value, today):
    if fact == "choices":  # models and projects store a choice's position
        return today.get(fact, [])[: len(value)] == value
    if fact in ("minimum", "maximum"):  # a range may widen
        return fact in today and (today[fact] <= value if fact == "minimum" else today[fact] >= value)
    if fact == "values" and value == 1:  # a flag that took one value may come to take several
        return today.get(fact) in (1, "+")
    if fact == "required":
        return value or not today.get(fact)
    return fact in today and today[fact] == value


def changed_figures(released, today):
    """Give, by table and column, each that has gone or changed. A column recorded without cells need only exist."""
    changes = {(table, ""): "has gone" for table in released.keys() - today.keys()}
    for table in released.keys() & today.keys():
        for column, old in released[table].items():
            new = today[table].get(column)
            # Libraries differ in an optimiser's last steps, but a place is good to a few millimetres.
            tolerance = 1e-9 if column.startswith(("geometry.start", "geometry.middle")) else 1e-6
            if new is None:
                changes[table, column] = "has gone"
            elif old and (len(old) != len(new) or not all(_same(*pair, tolerance) for pair in zip(old, new))):
                changes[table, column] = f"was {old[:12]}, and is {new[:12]}"
    return changes


def _same(old, new, tolerance):
    numbers = isinstance(old, (int, float)) and isinstance(new, (int, float))
    return math.isclose(old, new, rel_tol=tolerance, abs_tol=1e-9) if numbers else old == new


def lost(stored, today, path=""):
    """List the values of nested mappings that are no longer there as they were."""
    if isinstance(stored, dict) and isinstance(today, dict):
        return [fault for key, value in stored.items() for fault in lost(value, today.get(key), f"{path}/{key}")]
    return [] if stored == today else [f"{path} was {stored!r}, and is {today!r}"]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    for version in VERSIONS:
        shutil.unpack_archive(RELEASES / version / "files.zip", folder / version)
    return folder


@pytest.mark.parametrize("version", VERSIONS)
def test_functions(version):
    assert broken_names(recorded(version, "functions"), contract.functions(), ordered=True) == []
    assert issubclass(reddframe.InputError, ValueError)


@pytest.mark.parametrize("version", VERSIONS)
def test_commands(version):
    assert broken_names(recorded(version, "commands"), contract.commands()) == []


@pytest.mark.parametrize("version", VERSIONS)
def test_processing_algorithms(version, plugin):
    assert broken_names(recorded(version, "algorithms"), contract.algorithms()) == []


@pytest.mark.parametrize(("version", "case"), [(own, case) for own in VERSIONS for case in recorded(own, "cases")])
def test_outputs_and_figures(version, case, unpacked):
    """The cases named `stored-` open what users stored with the release; `-typed` are commands."""
    with contract.inside(unpacked / version):
        today = contract.figures(recorded(version, "cases")[case])
    expected = recorded(version, f"figures/{case}")
    for (*where, table, column), (cells, why) in CORRECTED.items():
        if where == [version, case]:
            assert why and expected[table][column] != cells
            expected[table][column] = cells
    assert changed_figures(expected, today) == {}


def test_bad_input_is_an_input_error_or_exit_status_2(tmp_path):
    with pytest.raises(reddframe.InputError):
        reddframe.draw_sample(tmp_path / "absent.gpkg", 3)
    assert main(["draw-sample", "--frame", str(tmp_path / "absent.gpkg"), "--n", "3"]) == 2


@pytest.mark.parametrize("version", VERSIONS)
def test_a_project_opens_with_its_settings_and_last_runs(version, archive, tmp_path):
    shutil.unpack_archive(RELEASES / version / "files.zip", tmp_path / "moved")
    opened = Desktop(
        "stored_project", tmp_path / "qgis", archive, project=f"{tmp_path}/moved/stored/project.qgz"
    ).answer()
    assert lost(recorded(version, "project"), opened["seen"]) == []
    stored = {key: value for key, value in opened["stored"].items() if key != "format"}
    # Unknown fields are written back too, so what the panel took up is checked apart.
    assert lost(stored, opened["read"]) == lost(stored, opened["written"]) == []


def test_every_release_has_figures_of_each_of_its_tools_and_choices():
    assert "0.1.0" in VERSIONS
    for version in VERSIONS:
        functions, algorithms, cases = (recorded(version, name) for name in ("functions", "algorithms", "cases"))
        assert functions.keys() <= cases.keys()
        assert contract.untried_choices(functions, algorithms, cases) == []


FRAME, SEED = {"by_position": True, "required": True}, {"default": None}
METHOD = {"default": "a", "choices": ["a", "b"]}


@pytest.mark.parametrize(
    ("today", "fault"),
    [
        ({"frame": FRAME, "method": METHOD | {"choices": ["a", "b", "c"]}, "seed": SEED, "more": SEED}, None),
        ({"frame": FRAME, "method": METHOD, "random_seed": SEED}, "seed has gone"),
        ({"frame": FRAME, "seed": SEED, "method": METHOD}, "changed order"),
        ({"frame": FRAME, "method": METHOD | {"default": "b"}, "seed": SEED}, "default of method"),
        ({"frame": FRAME, "method": METHOD | {"choices": ["c", "a", "b"]}, "seed": SEED}, "choices of method"),
        ({"frame": FRAME, "method": METHOD, "seed": SEED, "year": {"required": True}}, "year is new and required"),
        ({"year": {"by_position": True}, "frame": FRAME, "method": METHOD, "seed": SEED}, "given by position"),
    ],
)
def test_an_addition_passes_and_each_kind_of_break_is_named(today, fault):
    faults = broken_names({"draw": {"frame": FRAME, "method": METHOD, "seed": SEED}}, {"draw": today}, ordered=True)
    assert [fault in text for text in faults] == ([True] if fault else [])


def test_a_dropped_field_or_a_moved_figure_is_found():
    draw = {"reach_id": [1, 2], "panel": ["annual", None], "weight": [2.5, 2.5], "reason": []}
    assert changed_figures({"sample": draw}, {"sample": draw | {"reason": ["x"], "new": [1]}, "other": {}}) == {}
    today = {"reach_id": ["1", "2"], "weight": [2.5, 2.50001]}
    assert set(changed_figures({"sample": draw}, {"sample": today})) == {("sample", column) for column in draw}
    assert lost({"choices": {"N": "6"}}, {"choices": {}, "format": 1}) == ["/choices/N was '6', and is None"]
