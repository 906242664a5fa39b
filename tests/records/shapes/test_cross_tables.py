"""Tables of yearly counts as agencies keep them. Every expected figure is added up by hand."""

import pandas as pd
import pytest

from reddframe import InputError, count_redds

BY_YEAR = [
    ["Mill Creek redd survey"],
    [None, "2030 redd count", "2030 %", "2031 redd count", "2031 %"],
    ["Section", None, None, 2013, None],
    ["Falls to bridge", 3, 37.5, 11, 55],
    ["Bridge to mouth", 5, 62.5, 9, 45],
    ["Total redds observed:", 8, None, 20, None],
]
VISITS = [["Date", "Section", "Redds"], ["2031-10-01", "Falls", 11], ["2031-10-02", "Bridge", 9]]


def total(source, **options):
    result = count_redds(source, **options)
    return result.totals["estimate"].sum(), result.warnings


def test_years_beside_percentages_under_two_rows_of_headers(saved):
    result = count_redds(saved({"Counts": BY_YEAR, "Metadata": [["Field", "Meaning"], ["Redds", "Seen"]]}, "a.xlsx"))
    assert result.totals["estimate"].tolist() == [8, 20] and result.warnings == []
    assert set(result.reaches["reach_id"]) == {"Falls to bridge", "Bridge to mouth"}


def test_a_sheet_of_another_shape_is_never_passed_over(saved):
    path = saved({"Last year": VISITS, "All years": BY_YEAR}, "a.xlsx")
    found, (warning,) = total(path)
    assert found == 20 and "has 20 redds" in warning and '"All years" is not read, and has 28 redds' in warning
    assert total(path, answers={"redds.which_sheet": "allyears"}) == (28, [])


def test_a_summary_that_agrees_is_only_noted(saved):
    result = count_redds(saved({"Summary": [["Year", "Redds"], [2031, 20]], "Walks": VISITS}, "a.xlsx"))
    assert result.totals["visits"].tolist() == [2] and result.warnings == []
    assert any('"Summary" (20 redds)' in text for text in result.notes)


def test_like_sheets_are_asked_about_or_noted_beside_a_named_one(saved):
    path = saved({"Lower": VISITS, "Upper": [VISITS[0], ["2031-10-03", "Lake", 4]]}, "a.xlsx")
    found, (warning,) = total(path)
    assert found == 20 and "20 redds, or 24" in warning
    assert total(path, answers={"redds.other_sheets": "all"}) == (24, [])
    result = count_redds(f"{path}|layername=Upper")
    assert result.warnings == [] and any("headers are the same: Lower" in text for text in result.notes)


def test_counts_side_by_side(tmp_path):
    (path := tmp_path / "a.txt").write_text("Year\tZ[1]\tZ[2]\n2029\t4\tNA\n2030\t1\t7\n2031 2 5 # late\n#END\n")
    found, (warning,) = total(path)
    assert found == 19 and '"Z[1]" (7), "Z[2]" (12)' in warning
    assert total(path, answers={"redds.several_counts": "as_read"}) == (19, [])
    assert total(path, columns={"redd_count": "Z[1]"}) == (7, [])


def test_a_value_whose_method_says_what_it_counts():
    rows = [(1, "Mill", "redd surveys", 2030, 4), (1, "Mill", "redd surveys", 2031, 9), (2, "Fern", "weir", 2031, 70.5)]
    table = pd.DataFrame([*rows, (None, "Elk", *[None] * 3)], columns=["Set", "Stream", "Method", "Year", "Value"])
    found, (warning,) = total(table)
    assert found == 13 and '13 redds. With those of "weir" there are 84' in warning
    table.loc[2, "Value"] = 70
    assert total(table, answers={"redds.other_counts.method": "all"}) == (83, [])
    assert total(table.head(2)) == (13, [])
    assert total(table.rename(columns={"Value": "Redds"})) == (83, [])


def test_counts_with_the_mark_of_a_footnote():
    table = pd.DataFrame({"Stream": ["Mill", "Fern"], "2030": ["12a", " -"], "2031": [5, "7*"]})
    found, (warning,) = total(table)
    assert found == 24 and "adds up to 24; without them, 5" in warning
    assert total(table, answers={"redds.marked_count": "leave_out"}) == (5, [])
    for slip in ("1O", "2k"):
        with pytest.raises(InputError, match="is not a number"):
            count_redds(table.replace("12a", slip))
