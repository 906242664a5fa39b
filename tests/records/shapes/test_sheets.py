"""Doubts about what else a workbook holds: other sheets, hidden rows, a second table."""

import openpyxl
import pytest

from support.reading import warnings_of

HEADERS = ["redd_id", "reach_id", "date", "age"]
FIRST = [["a", 1, "2021-11-01", 1], ["b", 1, "2021-11-08", 1]]
SECOND = [["c", 2, "2021-11-15", 1]]


def ids(source, **options):
    table, warnings = warnings_of(source, **options)
    assert table.rows_read == len(table.data) + len(table.aside)
    return "".join(table.data["redd_id"]), warnings


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


def test_a_second_sheet_that_fits(saved):
    path = saved({"Redds": [HEADERS, *FIRST], "Redds (2)": [HEADERS, *SECOND]}, "field.xlsx")
    read, (warning,) = ids(path)
    assert read == "ab" and 'with 2 rows. With "Redds (2)", whose columns are alike, there are 3.' in warning
    assert ids(path, answers={"redds.other_sheets": "all"}) == ("abc", [])
    assert ids(f"{path}|layername=Redds") == ("ab", [])


def test_sheets_of_other_things_raise_nothing(saved):
    sheets = {
        "Redds": [HEADERS, *FIRST],
        "Surveys": [["reach_id", "date"], [1, "2021-11-01"], [1, "2021-11-08"]],
        "Carcasses": [["reach_id", "date", "age"], [1, "2021-11-01", 3]],
        "Flow": [["date", "cfs"], ["2021-11-01", 30]],
        "Template": [HEADERS],
        "Empty": [],
    }
    path = saved(sheets, "field.xlsx")
    assert ids(path, surveys=path) == ("ab", [])


def test_hidden_rows(saved):
    path = saved({"Redds": [HEADERS, *FIRST, *SECOND]}, "field.xlsx")
    edited(path, lambda book: setattr(book.active.row_dimensions[3], "hidden", True))
    read, (warning,) = ids(path)
    assert read == "abc" and "row 3:" in warning and "3 rows; without, 2" in warning
    assert ids(path, answers={"redds.hidden_rows": "leave_out"}) == ("ac", [])


def test_hidden_sheets(saved):
    path = saved({"Week 1": [HEADERS, *FIRST], "Week 2": [HEADERS, *SECOND]}, "field.xlsx")
    edited(path, lambda book: setattr(book["Week 2"], "sheet_state", "hidden"))
    read, (warning,) = ids(f"{path}|layername=Week *")
    assert read == "abc" and "hides Week 2" in warning and "3 rows; without, 2" in warning
    assert ids(f"{path}|layername=Week *", answers={"redds.hidden_sheets": "leave_out"}) == ("ab", [])
    read, (warning,) = ids(path)
    assert read == "ab" and '"Week 2" (hidden)' in warning


@pytest.mark.parametrize("gap", [[None], []])
def test_a_second_table_beside_the_first(saved, gap):
    path = saved({"Redds": [HEADERS + gap + HEADERS, FIRST[0] + gap + SECOND[0], FIRST[1]]}, "field.xlsx")
    read, (warning,) = ids(path)
    assert read == "ab" and "has 2 rows; with what stands beside it, there are 3" in warning
    assert ids(path, answers={"redds.second_table": "all"}) == ("abc", [])


def test_a_second_table_below_the_first(saved):
    turned = [HEADERS[::-1], SECOND[0][::-1]]
    assert ids(saved({"Redds": [HEADERS, *FIRST, [], ["Upper river"], *turned]}, "a.xlsx")) == ("abc", [])
    summary = [["Reach", "Found"], [1, 2]]
    assert ids(saved({"Redds": [HEADERS, *FIRST, [], *summary]}, "b.xlsx")) == ("ab", [])
    beside = [HEADERS + [None] + summary[0], FIRST[0] + [None] + summary[1], FIRST[1]]
    assert ids(saved({"Redds": beside}, "c.xlsx")) == ("ab", [])
    assert ids(saved({"Redds": [HEADERS, FIRST[0], [], FIRST[1], *SECOND]}, "d.xlsx")) == ("abc", [])


def test_a_sheet_with_other_headers_over_the_same_kinds_of_cell(saved):
    path = saved({"Lower": [HEADERS, *FIRST], "Upper": [["col1", "col2", "col3", "col4"], *SECOND]}, "field.xlsx")
    read, (warning,) = ids(path)
    assert read == "ab" and '"Upper"' in warning
    assert ids(f"{path}|layername=*")[0] == "abc"
