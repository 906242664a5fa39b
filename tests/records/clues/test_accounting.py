"""What a column is, told by its cells. The tables are invented, and their figures worked by hand."""

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError

DAYS = ["2021-10-04", "2021-10-18"]
VISITS = pd.DataFrame({"reach_id": list("AABBCC"), "date": DAYS * 3})
ROWS = VISITS.assign(species="coho")


def counted(redds, **options):
    result = reddframe.count_redds(redds=redds, **options)
    return result.totals["estimate"].sum(), " ".join(result.warnings)


@pytest.mark.parametrize(
    "header",
    ["Redds counted", "Redds seen", "New redd count", "Redd total", "Redd Ct", "ReddCnt", "Nests", "No. of redds"],
)
def test_whole_numbers_under_a_header_that_speaks_of_redds_are_counted(header):
    assert counted(ROWS.assign(**{header: [4, 0, 7, 2, 0, 3]})) == (16, "")


@pytest.mark.parametrize(
    "header",
    ["Number", "No.", "Qty", "Num", "Number observed", "Total count", "New", "Gropar", "Active redds", "Week count"],
)
def test_other_whole_numbers_are_asked_about_with_both_figures(header):
    total, warnings = counted(ROWS.assign(**{header: [4, 0, 7, 2, 0, 3]}))
    assert (
        total == 6 and "ounted 6 redds" in warnings and f'"{header}" is the number of redds, there are 16' in warnings
    )
    assert f"columns: redds.redd_count={header}" in warnings


@pytest.mark.parametrize("cells", [[1, 2, 3, 4, 5, 6], [277, 291] * 3, [2021] * 6])
def test_numbers_that_only_restate_the_row_or_the_day_are_no_count(cells):
    assert counted(ROWS.assign(col7=cells)) == (6, "")


def test_a_few_odd_cells_do_not_hide_a_count_and_places_walked_all_season_are_no_ids():
    days = pd.date_range("2021-10-04", periods=20, freq="3D").repeat(3)
    rows = pd.DataFrame({"date": days, "col6": list("xyz") * 20, "col7": [4.5, -99, 0.5, *[3, 0, 1] * 18, 0, 3, 1]})
    warnings = counted(rows)[1]
    assert '"col7" is the number of redds, there are 81' in warnings and "col6" not in warnings


def test_an_unknown_age_beside_an_id_does_not_stop_the_count():
    total, warnings = counted(ROWS.assign(redd_id=list("aabbcd"), age=[1, 2, 1, 3, 0, 1]))
    assert total == 4 and "0 is not an age" in warnings


def test_counts_written_with_words_are_asked_about():
    assert "there are 16" in counted(ROWS.assign(col7=["4 redds", "none", "7+", "2 (1 old)", "0", "3 new"]))[1]


def test_an_answer_ends_the_doubt_either_way():
    rows = ROWS.assign(Qty=[4, 0, 7, 2, 0, 3])
    assert counted(rows, columns="redds.redd_count=Qty", strict=True) == (16, "")
    assert counted(rows, answers="redds.unread_column.reddcount=as_read", strict=True) == (6, "")


def test_a_redd_number_may_be_a_number_of_redds():
    total, warnings = counted(ROWS.assign(**{"Redd number": [4, 4, 7, 2, 1, 3]}))
    assert total == 5 and "If it is the number of redds, there are 21" in warnings


def test_a_bare_count_may_be_of_fish():
    assert "there are 5" in counted(ROWS.assign(Count=[9, 4, 7, 2, 0, 3], ReddsSeen=[1, 0, 2, 2, 0, 0]))[1]


def test_a_count_for_each_species_is_read_and_their_fish_are_not():
    rows = VISITS.assign(CohoRedds=[1, 0, 2, 2, 0, 0], SteelheadRedds=[0, 3, 0, 1, 0, 0], CohoLive=9, Chinook=4)
    totals = reddframe.count_redds(redds=rows).totals
    assert dict(zip(totals["species"], totals["estimate"])) == {"coho": 5, "steelhead": 4}


def test_a_column_beside_the_species_may_be_another():
    rows = VISITS.assign(Coho=[1, 0, 2, 2, 0, 0], Chum=[0, 3, 0, 1, 0, 0], Huchen=[0, 0, 5, 0, 1, 0])
    total, warnings = counted(rows)
    assert total == 9 and '"Huchen" (6)' in warnings
    assert counted(rows, answers="redds.other_species=count")[0] == 15


def test_codes_that_follow_repeated_places_may_be_an_age():
    rows = pd.DataFrame({"date": DAYS * 3, "easting": [5e5, 5e5, 500_100, 500_100, 500_200, 500_200], "northing": 49e5})
    total, warnings = counted(rows.assign(col7=list("PQPQPR")))
    assert total == 6 and 'If "col7" is the age' in warnings and "there are 3" in warnings
    assert counted(rows.assign(col7=list("PQPQPR")), columns="age=col7", codes="age.P=1, age.Q=2, age.R=2")[0] == 3
    assert "If they are redds seen again, there are 3" in counted(rows)[1]


def test_new_and_old_in_words_are_an_age_under_any_header():
    assert counted(ROWS.assign(col7=["New", "Previously flagged", "New", "New", "New", "Previously flagged"]))[0] == 4


def test_a_column_that_parts_reused_ids_may_be_the_reach():
    rows = pd.DataFrame({"date": DAYS[0], "redd_id": [1, 2, 3, 1, 2, 3], "col7": list("xxxzzz")})
    assert 'If "col7" is the reach, they name 6 redds' in counted(rows)[1]


@pytest.mark.parametrize(
    ("header", "cells", "option"),
    [
        ("Exclude", ["Y", None, None, None, "Y", None], "Exclude=Y"),
        ("Deleted", [True, False, False, False, True, False], "Deleted=True"),
        ("Valid", list("NYYYNY"), "Valid=N"),
        ("Is redd", [0, 1, 1, 1, 0, 1], "Is redd=0"),
        ("Status", ["false redd", "ok", "ok", "ok", "Void", "ok"], "Status=false redd, redds.Status=Void"),
        ("Observation", ["Carcass", "Redd", "Redd", "Redd", "Live", "Redd"], "Observation=Carcass"),
        ("Provgrop", list("YNNNYN"), "Provgrop=Y"),
    ],
)
def test_rows_marked_as_no_redd_are_asked_about(header, cells, option):
    total, warnings = counted(ROWS.assign(redd_id=list("abcdef"), **{header: cells}))
    assert total == 6 and "6 redds" in warnings and "without them, 4 redds" in warnings
    assert f"drop_rows: redds.{option}" in warnings


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Survey completed", list("YYYYNN")),
        ("WasSurveyed", [1, 1, 1, 1, 0, 0]),
        ("Surveyable", [True] * 4 + [False] * 2),
        ("Not surveyed", [None] * 4 + ["X"] * 2),
        ("Status", ["Done"] * 4 + ["Not surveyed"] * 2),
        ("Survey status", ["Complete"] * 4 + ["Cancelled - high water", "cancelled"]),
        ("Comments", [None] * 4 + ["Not surveyed, gate locked"] * 2),
    ],
)
def test_visits_that_did_not_take_place_are_left_out_or_asked_about(header, cells):
    result = reddframe.count_redds(redds=ROWS[:4], surveys=VISITS.assign(**{header: cells}))
    asked = any(header in text and "4 visits of 2 reaches" in text for text in result.warnings)
    assert asked != (result.set_aside["row"].tolist() == [5, 6])


def test_a_table_without_one_known_header_is_read_by_its_cells():
    rows = pd.DataFrame({"c1": DAYS * 3, "c2": list("AABBCC"), "c3": "Coho salmon", "c4": "sunny"})
    frame = pd.DataFrame({"c9": list("ABCD")})
    read = reddframe.count_redds(redds=rows, frame=frame).columns_read
    assert dict(zip(read["header"], read["read_as"])) == {
        "c1": "date",
        "c2": "reach_id",
        "c3": "species",
        "c4": "",
        "c9": "reach_id",
    }
    assert read["why"].str.len().all()


def test_the_day_a_record_was_typed_is_not_taken_for_the_survey_s():
    with pytest.raises(InputError, match="date=EditDate"):
        reddframe.check_records(surveys=VISITS.rename(columns={"date": "EditDate"}))


def test_one_message_names_all_that_every_table_lacks():
    visits = pd.DataFrame({"Stretch": [5, 6], "Begun": DAYS, "Ended": DAYS[::-1]})
    with pytest.raises(InputError) as refusal:
        reddframe.estimate_redds(pd.DataFrame({"Name": ["x", "x"]}), visits, ROWS)
    assert all(words in str(refusal.value) for words in ("reach_id=Name", "reach_id=Stretch, date=Begun"))


@pytest.mark.parametrize("word", ["NS", "N/S"])
def test_a_visit_without_counts_does_not_hide_that_a_total_holds_old_redds(word):
    rows = VISITS.assign(New=[3, 5, 0, 2, word, 4], **{"Total Redds": [3, 8, 0, 2, word, 4]})
    assert '"New" adds up to 14' in counted(rows)[1]


@pytest.mark.parametrize("header", ["Counted by", "Initials", "col7"])
def test_two_counts_of_one_visit_are_asked_about_whatever_heads_the_names(header):
    rows = pd.DataFrame({"date": DAYS[0], "reach_id": list("AAB"), header: ["JM", "KT", "JM"], "redds": [5, 4, 2]})
    assert "saw the same redds, there are 7" in counted(rows)[1]


def test_sections_that_each_number_their_redds_are_asked_about():
    rows = pd.DataFrame({"date": DAYS * 2, "Section": ["Low", "Top"] * 2, "redd_id": [1, 1, 2, 2], "age": 1})
    assert 'If "Section" is the reach, they name 4 redds' in counted(rows)[1]


def test_other_words_of_a_status_that_cancels_visits_are_not_taken_for_done():
    status = ["Done", "Done", "Done", "Blown out", "Cancelled", "CNX"]
    warnings = counted(ROWS[:3], surveys=VISITS.assign(Status=status))[1]
    assert "without them, 3 visits of 2 reaches" in warnings


def test_a_redd_type_in_private_codes_is_asked_about():
    assert "without them, 4 redds" in counted(ROWS.assign(redd_id=list("abcdef"), ReddType=list("RRTRTR")))[1]


def test_ids_seen_again_without_ages_raise_nothing_in_a_plain_count():
    rows = pd.DataFrame({"date": np.repeat(DAYS, [2, 3]), "redd_id": ["B1", "B2", "B1", "B2", "B4"], "reach_id": "A"})
    assert counted(rows) == (3, "")


def test_a_long_list_of_visits_is_not_counted_as_redds_in_silence():
    visits = pd.DataFrame({"date": pd.date_range("2021-10-04", periods=40), "reach_id": "A"})
    assert "no two rows are of one visit" in counted(visits)[1]


def test_points_between_thousands_do_not_hide_a_count():
    rows = ROWS.assign(**{"Redds seen": ["4", "0", "1.300", "2", "0", "3"]})
    assert counted(rows, decimal_mark="comma") == (1309, "")


@pytest.mark.parametrize("header", ["Y2", "Index miles"])
def test_rows_of_years_are_never_counted_as_redds_in_silence(header):
    rows = pd.DataFrame({"Population": ["Mill", "Bear"] * 2, "Year": [2020, 2020, 2021, 2021], header: [9, 0, 31, 4]})
    assert f'If "{header}" is the number of redds, there are 44' in counted(rows)[1]


def test_no_column_that_names_a_species_is_left_out_of_a_ladder_s_total_in_silence():
    counts = pd.DataFrame({"date": pd.date_range("2021-10-04", periods=4), "Coho": [1, 2, 4, 1], "Chum": [2, 5, 3, 0]})
    result = reddframe.estimate_passage(counts.assign(Sockeye_RM=[0, 3, 4, 1], Sockeye_NoMark=[1, 0, 1, 0]), seed=1)
    assert any('"Sockeye_RM" (8), "Sockeye_NoMark" (2)' in text for text in result.warnings)


def test_a_sheet_of_visits_that_counts_other_redds_is_asked_about(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        VISITS.assign(new_redds=[1, 0, 1, 0, 0, 1]).to_excel(book, sheet_name="Survey data", index=False)
        ROWS.assign(redd_id=list("abcdef"), age=1).to_excel(book, sheet_name="Redd life", index=False)
    assert '"Survey data" is not read, and has 3 redds' in counted(tmp_path / "book.xlsx")[1]
