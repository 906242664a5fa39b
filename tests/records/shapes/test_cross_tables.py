"""Tables of yearly counts as agencies keep them. Every expected figure is added up by hand."""

import pandas as pd
import pytest

from reddframe import InputError, count_redds

BY_YEAR = [
    ["Mill Creek redd survey"],
    [None, "2030 redd count", "2030 %", "2031 redd count", "2031 %"],
    ["Section", "2030 redd count", None, 2013, None],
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


@pytest.mark.parametrize("headers", [["2029", "2030", "2031"], ["2031-10-01", "2031-10-15", "2031-10-29"]])
def test_rows_of_other_quantities(headers):
    rows = [("Live Oak", 31, 12, 40), ("Km 0-5", 5, 44, 9), ("Bear", 1, 0, 2), ("Redds", 37, 56, 51)]
    rows += [("Km surveyed", 9, 9, 8), ("Redds/km", 4.1, 6.2, 6.4), (None, None, "* fish kill", None)]
    table = pd.DataFrame(rows, columns=["Water", *headers]).rename(columns={"Water": "Lieu"})
    assert total(table) == (144, [])
    found, (warning,) = total(table.replace("Redds/km", "Index"))
    assert found == 144 and "row 6: the numbers are not whole" in warning


def test_a_change_below_the_years_and_a_column_of_sums():
    rows = [(2029, 31, 5, 20, 56), (2030, 12, 44, 7, 63), (2031, 40, 9, 33, 82), ("% change", 2.3, -0.8, 3.7, 0.3)]
    assert total(pd.DataFrame(rows, columns=["Year", "Main", "North Fork", "South Fork", "Basin"])) == (201, [])


def test_two_versions_of_a_total_are_not_added():
    table = pd.DataFrame({"Year": [2030, 2031], "total redds seen": [9, 4], "total redds filled": [12, 4]})
    found, (warning,) = total(table)
    assert found == 13 and '"total redds filled" (16)' in warning
    assert total(table, answers={"redds.several_totals": "add"}) == (29, [])


def test_some_columns_of_counts_can_be_left_out():
    table = pd.DataFrame({"Year": [2030, 2031], "Redds above": [9, 4], "Redds below": [1, 2], "Index redds": [3, 1]})
    assert "drop_rows: stream=ItsHeader" in total(table)[1][0]
    assert total(table, drop_rows={"stream": "Index redds"})[0] == 16


def test_the_only_numbers_are_offered_whatever_their_header():
    found, (warning,) = total(pd.DataFrame({"Year": [2029, 2030, 2031], "Density": [26, 44, 8]}))
    assert found == 3 and 'If "Density" is the number of redds, there are 78' in warning


def test_later_years_in_a_block_below(saved):
    path = saved("Year,2027,2028,2029\nMill,3,1,4\nFern,5,9,2\n\nYear,2030,2031,\nMill,6,8,\nFern,7,0,\n")
    result = count_redds(path)
    assert result.totals["estimate"].tolist() == [8, 10, 6, 13, 8] and result.warnings == []
    assert set(result.streams["stream"]) == {"Mill", "Fern"}


@pytest.mark.parametrize("code", [-99, -99999])
def test_a_code_for_no_count_hides_no_column(code):
    table = pd.DataFrame({"Year": range(2028, 2032), "Counts": [26, code, 8, code]})
    assert 'If "Counts" is the number of redds, there are 34' in total(table)[1][0]
    found, (warning,) = total(table, columns={"redd_count": "Counts"})
    assert found == 34 and "2 rows" in warning


def test_a_year_with_a_remark_is_never_dropped_in_silence(saved):
    path = saved("Stream,2030,2031,2031 revised,2032 (partial)\nMill,3,14,5,1\nFern,15,6,2,8\n")
    found, warnings = total(path)
    assert found == 47 and '"2031 revised" (7) is not counted' in warnings[0] and '"2032 (partial)" (9)' in warnings[1]
    assert total(path, answers={"redds.odd_year": "unread", "redds.second_year": "as_read"}) == (38, [])


def test_a_year_over_two_columns(saved):
    assert total(saved("Stream,2030,,2031,\n,Fish,Redds,Fish,Redds\nMill,3,14,5,9\nFern,15,6,2,1\n")) == (30, [])


def test_a_few_shared_counts_are_rounded_and_keep_their_sum():
    counts = [1.5, 1.5, 0.5, 0.5] + [2] * 196
    table = pd.DataFrame({"Reach": [f"R{n}" for n in range(200)], "Year": 2031, "Redds": counts})
    found, (warning,) = total(table)
    assert found == 396 and "1.5, 0.5 is not a whole number" in warning
    with pytest.raises(InputError, match="not a whole number"):
        count_redds(table.head(20))
