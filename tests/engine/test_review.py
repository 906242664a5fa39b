"""The review shows what a run would read, also where the run would stop; picks and answers become its options."""

import pytest

import reddframe
from reddframe.engine import catalog
from reddframe.engine.answers import Doubt, Settled, settled_options
from reddframe.engine.review import review
from reddframe.errors import Cancelled
from support.cases import arguments

COUNT, SPECIES = catalog.find("count_redds"), catalog.find("assign_species")
QTY = Doubt(
    "redds.qty",
    "Counted 2.",
    ['Count "Qty"', "Count rows"],
    [{"columns": {"redds.redd_count": "Qty"}}, {"answers": {"redds.qty": "as_read"}}],
)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="redds.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def read_as(view):
    return {header: name for header, (name, _) in view.accounts.items()}


def test_rows_columns_and_tally(saved):
    path = saved("Alder Creek\n\nReach,Date,Redds,Notes\nA,2024-11-01,3,NA\nB,2024-11-01,5,\n")
    found = review(COUNT, {"redds": path})
    (view,) = found.tables
    assert (view.rows, view.cells["Redds"], view.cells["Notes"]) == ([4, 5], ["3", "5"], ["NA", ""])
    assert read_as(view) == {"Reach": "reach_id", "Date": "date", "Redds": "redd_count", "Notes": ""}
    assert "2 rows read, 0 set aside" in view.tally
    assert "8 redds" in view.tally
    assert (found.error, found.doubts, found.readable) == ("", [], True)


def test_a_question_is_open_until_its_answer_is_among_the_options(saved):
    given = {"redds": saved("reach,date,redds\nA,2024-11-01,3\nB,2024-11-01,\n")}
    found = review(COUNT, given)
    (doubt,) = found.doubts
    assert not any(doubt.text in text for text in found.warnings)
    one = next(place for place, own in enumerate(doubt.settings) if own["answers"][doubt.key] == "one")
    found = review(COUNT, given | settled_options(COUNT, {}, [Settled("redds", []).answering(doubt, one)]))
    assert found.doubts == []
    assert "4 redds" in found.tables[0].tally


def test_a_missing_column_leaves_the_rows_and_the_other_columns(saved):
    found = review(SPECIES, {"redds": saved("Tag,species,Notes\nA,coho,deep\n"), "columns": {"redd_id": "Tag"}})
    (view,) = found.tables
    assert (view.lacking, found.readable, view.tally) == (["date"], False, "")
    assert "date" in found.error
    assert view.cells == {"Tag": ["A"], "species": ["coho"], "Notes": ["deep"]}
    assert read_as(view) == {"Tag": "redd_id", "species": "species", "Notes": ""}


def test_a_bad_cell_is_shown_as_it_is_stored_and_later_tables_are_shown_too(saved):
    redds, surveys = saved("reach,date\nA,2024-11-01\nA,soon\n"), saved("reach,date\nA,2024-11-01\n", "visits.csv")
    found = review(COUNT, {"redds": redds, "surveys": surveys})
    assert "soon" in found.error
    assert [view.cells["date"] for view in found.tables] == [["2024-11-01", "soon"], ["2024-11-01"]]
    assert [read_as(view) for view in found.tables] == [{"reach": "reach_id", "date": "date"}] * 2


def test_a_required_input_may_be_lacking_and_a_cancel_stops_it(saved):
    given = {"redds": saved("reach,date\nA,2024-11-01\n")}
    found = review(catalog.find("estimate_redds"), given)
    assert ([view.role for view in found.tables], found.error) == (["redds"], "")
    with pytest.raises(Cancelled):
        review(COUNT, given, lambda: True)


@pytest.mark.parametrize("name", [tool.name for tool in catalog.tools() if tool.inputs])
def test_every_tool_s_small_case_is_reviewed_without_its_method(name, tmp_path, monkeypatch):
    given, run, finished = arguments(name, tmp_path), catalog.run_function(name), []
    monkeypatch.setattr(catalog, "run_function", lambda _: lambda **values: finished.append(run(**values)))
    found = review(catalog.find(name), given)
    assert (found.error, found.readable) == ("", True)
    assert {view.role for view in found.tables} == {own.name for own in catalog.find(name).inputs} & given.keys()
    assert not finished or name == "check_records"  # whose method is the reading


@pytest.mark.parametrize("name", ["count_redds", "map_redds", "estimate_redds", "estimate_index", "assign_species"])
def test_the_tally_is_the_run_s(name, tmp_path):
    given = arguments(name, tmp_path)
    (redds,) = (view for view in review(catalog.find(name), given).tables if view.role == "redds")
    assert "sighting" in redds.tally
    assert redds.tally in getattr(reddframe, name)(**given).notes[0]


def test_only_the_same_role_and_headers_share_a_signature():
    one = Settled("redds", ["a", "b"]).signature
    assert one == Settled("redds", ["b", "a"], {"date": "a"}).signature
    assert one not in (Settled("surveys", ["a", "b"]).signature, Settled("redds", ["a", "b", "c"]).signature)


def test_the_last_pick_or_answer_about_a_column_stands():
    def options(settled):
        return settled_options(COUNT, {}, [settled])

    counted = Settled("redds", []).picking("Qty", "age", "").answering(QTY, 0)
    assert options(counted) == {"columns": {"redds.redd_count": "Qty"}}
    assert options(counted.answering(QTY, 1)) == {"answers": {"redds.qty": "as_read"}}
    assert options(counted.picking("N", "redd_count", "")) == {"columns": {"redds.redd_count": "N"}}
    assert options(counted.picking("Qty", "", "redd_count")) == {"columns": {"redds.redd_count": ""}}
    assert options(Settled("redds", []).picking("N", "age", "").picking("N", "", "age")) == {}


def test_what_is_typed_comes_first_and_values_to_drop_add_up():
    drop = Doubt("redds.status", "", ["Drop"], [{"drop_rows": {"Status": ["test"]}}])
    settled = Settled("redds", [], {"date": "a", "age": "b", "species": "c"}).answering(drop, 0)
    assert settled_options(COUNT, {"columns": "date=z, reach_id=b", "drop_rows": "Status=old"}, [settled]) == {
        "columns": {"redds.species": "c", "date": "z", "reach_id": "b"},
        "drop_rows": {"Status": ["test", "old"]},
    }


def test_a_column_picked_for_one_tool_does_not_stop_another():
    settled = Settled("redds", [], {"season": "Yr", "date": "Day"})
    assert settled_options(SPECIES, {}, [settled]) == {"columns": {"redds.date": "Day"}}
