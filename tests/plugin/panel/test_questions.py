"""The review, driven by clicks in the real QGIS desktop. Every total is worked by hand."""

import pandas as pd
import pytest

from reddframe.cli import main
from support.desktop import Desktop

# Reach, day, species, new redds, and what the row is. Without the test dig, 3 + 0 + 5 + 2 + 0 + 4 = 14.
FIRST = """col1,col2,col3,col4,col5
Alder,2024-11-01,coho,3,ok
Alder,2024-11-08,coho,0,ok
Birch,2024-11-01,coho,5,ok
Birch,2024-11-08,coho,2,ok
Birch,2024-11-15,coho,6,test
Cedar,2024-11-01,coho,0,ok
Cedar,2024-11-08,coho,4,ok
"""
# Without the test dig, 7 + 0 + 2 + 11 = 20, in 4 rows.
SECOND = """col1,col2,col3,col4,col5
Alder,2025-11-03,coho,7,ok
Alder,2025-11-10,coho,0,ok
Birch,2025-11-03,coho,9,test
Birch,2025-11-10,coho,2,ok
Cedar,2025-11-03,coho,11,ok
"""
# 6 of 12 reaches, with a redd in each of four and two in a fifth, none of them lost: 6 x 12 / 6 = 12.
DAYS = ("2024-11-01", "2024-11-08", "2024-11-15")
REDDS = [f"R{own},{reach},{day},{1 + (day > DAYS[1])},coho" for own, reach in enumerate("123455") for day in DAYS[1:]]
FILES = {
    "2024.csv": FIRST,
    "2025.csv": SECOND,
    "other.csv": SECOND.replace("col5", "col6"),
    "bad.csv": "redd_id,date,age\nA,2024-11-01,34 days\nB,2024-11-01,50 days\n",
    "frame.csv": "\n".join(["reach_id,length_m", *(f"{reach},2000" for reach in range(1, 13))]),
    "surveys.csv": "\n".join(["reach_id,date", *(f"{reach},{day}" for reach in "123456" for day in DAYS)]),
    "redds.csv": "\n".join(["redd_id,reach_id,date,age,species", *REDDS]),
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="module")
def seen(archive, files, tmp_path_factory):
    return Desktop("unknown_headers", tmp_path_factory.mktemp("qgis"), archive, files=str(files)).answer(600)


def test_there_is_no_total_until_the_questions_are_answered(seen):
    outcome, text, made = seen["unanswered"]
    assert (outcome, made) == ("asked", 0)
    assert "no result until" in text
    assert [header for header in ("col4", "col5") if f'"{header}"' in " ".join(seen["opened"]["questions"])] == [
        "col4",
        "col5",
    ]
    assert not seen["opened"]["can_run"]


def test_answers_change_the_pickers_and_the_tally_and_lead_to_the_right_total(seen):
    assert "7 rows read, 0 set aside" in seen["opened"]["tally"]
    answered = seen["answered"]
    assert list(answered["pickers"].values())[:4] == ["reach id", "date", "species", "redd count"]
    assert "14 redds, 3 reaches" in answered["tally"]
    assert (answered["questions"], answered["can_run"], answered["made"]) == ([], True, 0)
    assert seen["first"] == 14


def test_the_results_open_with_the_tally_and_lead_to_the_columns_read(seen):
    headline, notes = seen["said"]
    assert "14 redds" in headline
    assert notes.startswith("Redds: 7 rows read")
    assert 'Read "col1" as the reach id' in notes
    assert "Show the other notes" in notes
    assert "left out by drop_rows" not in notes
    assert seen["columns_read"]["col4"] == "redd_count"


def test_a_file_with_the_same_headers_is_not_asked_about_here_or_in_another_project(seen):
    assert seen["second"] == seen["next_project"] == 20


def test_an_answer_can_be_seen_and_changed_and_an_earlier_project_keeps_its_own(seen):
    assert seen["shown_again"]["pressed"] == seen["answered"]["pressed"] != []
    assert (seen["changed"], seen["reopened"]) == (4, 20)


def test_a_file_with_other_headers_gets_none_of_the_answers(seen):
    assert (seen["other"]["pressed"], seen["other"]["pickers"]["col4"]) == ([], "(not used)")
    assert not seen["other"]["can_run"]


def test_a_bad_cell_is_shown_with_its_table_and_a_picker_mends_it(seen):
    assert "34 days" in seen["bad"]["error"]
    assert (seen["bad"]["pickers"]["age"], seen["bad"]["can_run"]) == ("age", False)
    assert seen["mended"] == 2


def test_a_question_of_the_run_itself_withholds_the_result(seen):
    assert (seen["clean"]["questions"], seen["clean"]["can_run"]) == ([], True)
    outcome, review = seen["raised"]
    assert (outcome, review["made"], review["can_run"]) == ("asked", 0, False)
    assert "at random" in review["questions"][0]
    assert seen["expanded"] == seen["expanded_again"] == pytest.approx(12)


def test_an_assumption_can_be_taken_back_and_is_not_passed_to_another_project(seen):
    assert seen["taken_back"] == seen["another_survey"] == "asked"


def test_a_check_runs_with_open_questions_and_shows_them_as_warnings(seen):
    asked, ran, in_view, notes = seen["checked"]
    assert (ran, in_view) == (True, True)
    assert notes.index("Redds: 5 rows read") < notes.index("may change a figure") < notes.index(asked[0])


@pytest.mark.parametrize(("name", "tool", "total"), [("2024", "count_redds", 14), ("expanded", "estimate_redds", 12)])
def test_exported_settings_give_the_same_total_and_no_question(seen, files, tmp_path, name, tool, total):
    assert main(["run", str(files / f"{name}.toml"), "--out", str(tmp_path)]) == 0
    assert pd.read_csv(tmp_path / tool / "totals.csv")["estimate"].sum() == pytest.approx(total)
    settings = pd.read_csv(tmp_path / tool / "settings.csv")
    assert not settings.query("name == 'warning'")["value"].str.contains("set answers").any()
