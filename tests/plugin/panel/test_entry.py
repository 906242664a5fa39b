"""The panel's entry in a project: what a later release added is kept, and what cannot be read is never lost."""

import dataclasses
import json

import pytest

from support.desktop import Desktop

core = pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")


def with_record(**fields):
    return json.dumps({"records": {"draw_sample": {"algorithm": "draw_sample"} | fields}})


def with_choice(algorithm, key, value):
    return json.dumps({"choices": {algorithm: {key: value}}})


NEWER = '{"format": 2,  "choices": ["of another shape"]}'
DAMAGED = [
    "",
    '{"choices": {"draw_sample": {"N": "2',
    "null",
    '[["choices", {}]]',
    *(json.dumps({"format": number}) for number in ("1", 0, 1.5, True, None)),
    *(json.dumps({key: []}) for key in ("choices", "headers", "view", "records", "home")),
    *(json.dumps({key: {"draw_sample": []}}) for key in ("choices", "headers", "records")),
    *(json.dumps({"view": {key: ["plan"]}}) for key in ("step", "folder", "plan")),
    '{"headers": {"layer": {"date": 3}}}',
    '{"tables": {"hash": {"answered": [{"chosen": "first"}]}}}',
    '{"ranked": {"draw_sample": {"warnings": "one"}}}',
    '{"records": {"draw_sample": {}}}',
    with_record(algorithm="build_frame"),
    with_record(number="1"),
    with_record(outputs=[]),
    with_record(inputs={"FRAME": ["layer"]}),
    with_record(files={"GPX": None}),
    with_record(notes=[1]),
    with_record(links={"frame": [1]}),
    with_record(links={"frame": [[1], "frame"]}),
    with_choice("draw_sample", "FRAME", ["layer"]),
    with_choice("draw_sample", "FRAME/selected", "no"),
    with_choice("draw_sample", "METHOD", [1]),
    with_choice("draw_sample", "CRS", {}),
    with_choice("print_map", "/format", 1),
]


@pytest.fixture
def opened(project, tmp_path):
    """Save the project, with any entries given, open it again, and give what the panel remembers."""
    from reddframe.plugin.panel.memory import Memory

    def reopen(**entries):
        for key, text in entries.items():
            project.writeEntry("reddframe", key, text)
        assert project.write(str(tmp_path / "project.qgs"))
        project.clear()
        assert project.read(str(tmp_path / "project.qgs"))
        return Memory(project)

    return reopen


@pytest.fixture
def draw(project, case):
    """Run a job as the panel does."""
    from reddframe.plugin.panel.running import PanelRun

    def run_job(memory):
        frame = project.addMapLayer(core.QgsVectorLayer(case("draw_sample")["FRAME"], "frame"))
        memory.choices["draw_sample"] = {"FRAME": frame.id(), "N": "3"}
        run = PanelRun("draw_sample", memory)
        run.finish(run.algorithm.run(run.parameters, run.context, core.QgsProcessingFeedback())[0])

    return run_job


def stored(project, key="panel"):
    return project.readEntry("reddframe", key)[0]


@pytest.mark.parametrize("entries", [{}, {"panel": '{"view": {"step": "map"}}'}])
def test_a_new_entry_and_one_without_a_number_are_format_1(project, opened, draw, entries):
    memory = opened(**entries)
    assert (memory.notice(), memory.view) == ("", {"step": "map"} if entries else {})
    draw(memory)
    assert opened().records == memory.records
    assert json.loads(stored(project))["format"] == 1
    assert project.entryList("reddframe", "") == ["panel"]


def test_a_record_has_the_fields_that_every_release_reads_and_each_is_checked(plugin):
    from reddframe.plugin.panel import entry, memory

    released = "algorithm number inputs outputs files notes options sources links checksums comparison fingerprints"
    assert {own.name for own in dataclasses.fields(memory.Record)} == entry._RECORD.keys() == set(released.split())


def test_unknown_fields_are_written_back_and_a_run_s_own_stay_with_that_run(project, opened, draw):
    later = {
        "format": 1,
        "answers": {"col7": ["count", None]},
        "view": {"review": [1, 2]},
        "choices": {"later_tool": {"REDDS": ["a", "b"]}, "build_frame": {"LATER": {"a": 1}}},
        "records": {
            name: {"algorithm": name, "number": number, "notes": ["A note."], "warnings": [{"rank": number}]}
            for number, name in enumerate(("later_tool", "build_frame", "draw_sample"), 1)
        },
    }
    memory = opened(panel=json.dumps(later))
    assert memory.records["draw_sample"].notes == ["A note."]
    assert "cannot follow: later (Build a reach frame)." in memory.notice()
    draw(memory)
    opened().write()
    written = json.loads(stored(project))
    assert (written["answers"], written["view"]) == (later["answers"], later["view"])
    assert later["choices"].items() <= written["choices"].items()
    assert [record.get("warnings") for record in written["records"].values()] == [[{"rank": 1}], [{"rank": 2}], None]


@pytest.mark.parametrize(("position", "told"), [(2, False), (30, True)])
def test_a_choice_that_a_later_release_added_is_named(opened, position, told):
    notice = opened(panel=with_choice("draw_sample", "METHOD", position)).notice()
    assert "method (Draw a sample)" in notice if told else notice == ""


def test_an_older_entry_is_written_under_the_number_of_this_release(project, opened, monkeypatch):
    monkeypatch.setattr("reddframe.plugin.panel.entry.ENTRY_FORMAT", 2)
    opened(panel='{"format": 1}').write()
    assert json.loads(stored(project))["format"] == 2


@pytest.mark.parametrize("text", [NEWER, *DAMAGED])
def test_an_unreadable_entry_outlasts_a_run_and_a_save(project, opened, draw, text):
    memory = opened(panel=text)
    assert ("newer Reddframe" if text == NEWER else "damaged") in memory.notice()
    draw(memory)
    again = opened()
    assert project.readEntry("reddframe", "panel") == (text, True)
    assert again.records["draw_sample"].options["n"] == 3
    assert bool(again.notice()) == (text == NEWER)


def test_an_entry_that_is_not_a_text_is_left_too(project, opened):
    opened(panel=["two", "texts"], **{"panel_2/inner": "a branch"}).write()
    opened()
    assert project.readListEntry("reddframe", "panel")[0] == ["two", "texts"]
    assert stored(project, "panel_2/inner") == "a branch"
    assert json.loads(stored(project, "panel_3"))["format"] == 1


def test_the_desktop_tells_the_user_once_and_the_panel_works(archive, example, tmp_path):
    entries = {"newer": NEWER, "damaged": with_record(outputs=[])}
    seen = Desktop("unreadable_entry", tmp_path, archive, entries=entries, frame=str(example / "frame.gpkg")).answer()
    assert "update Reddframe" in seen["newer"]["told"]
    assert "are damaged" in seen["damaged"]["told"]
    for name, text in entries.items():
        assert seen[name]["after_a_run"] == seen[name]["in_a_new_project"] == ""
        assert seen[name]["reopened"] == {"entry": text, "base": 5, "told": seen[name]["told"] * (name == "newer")}
    assert seen["opened_by_a_script"] == [seen["newer"]["told"], NEWER]
