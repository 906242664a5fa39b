"""The place or day that only the name of a sheet, or the rows above its headers, give."""

import datetime

import pytest

import reddframe

COUNTS = ([1, 3], [0, 2], [1, 0])  # 7 redds; the first and last sheets have a row alike


def by_place(names, title=None):
    rows = ([["2024-11-04", "JM", one], ["2024-11-14", "JM", two]] for one, two in COUNTS)
    return {
        name: [*([title(number)] if title else []), ["Date", "Crew", "New Redds"], *own]
        for number, (name, own) in enumerate(zip(names, rows))
    }


def count(saved, sheets, **options):
    return reddframe.count_redds(f"{saved(sheets, 'book.xlsx')}|layername=*", **options)


def figures(result):
    return result.totals[["estimate", "reaches_surveyed", "visits"]].iloc[0].tolist()


@pytest.mark.parametrize(
    ("sheets", "column"),
    [
        (by_place(["Bear Creek", "Elk Cr.", "Fox River"]), "stream"),
        (by_place(["Reach 1", "Reach 2", "Reach 3"]), "reach_id"),
        (by_place("abc", lambda number: [f"Stream: {'XYZ'[number]}"]), "stream"),
    ],
)
def test_a_sheet_for_each_place(sheets, column, saved):
    result = count(saved, sheets)
    assert figures(result) == [7, 3, 6] and result.warnings == []
    assert result.reaches[column].nunique() == 3


def test_other_names_are_asked_about_where_the_sheets_share_days(saved):
    sheets = by_place(["Bear", "Elk", "Fox"])
    assert any("redds.reach_id=part" in text and "with 6" in text for text in count(saved, sheets).warnings)
    result = count(saved, sheets, columns={"redds.reach_id": "part"})
    assert figures(result) == [7, 3, 6] and result.warnings == []


@pytest.mark.parametrize(("name", "last", "asked"), [("Summary", 3, False), ("Sheet1", 3, True), ("Totals", 2, True)])
def test_a_pattern_leaves_out_the_sheet_that_sums_the_others(name, last, asked, saved):
    summary = [["Stream", "Redds"], ["Bear Creek", 4], ["Others", last]]
    sheets = {name: summary, **by_place(["Bear Creek", "Elk Creek", "Fox Creek"])}
    result = count(saved, sheets)
    assert figures(result) == [7, 3, 6]
    assert [f"7 redds; with it there are {11 + last}" in text for text in result.warnings] == [True] * asked
    if asked:
        assert figures(count(saved, sheets, answers={"redds.summary_sheets": "all"}))[0] == 11 + last


@pytest.mark.parametrize(
    "title",
    [
        lambda day: ["Survey date:", datetime.datetime(2024, 11, day)],
        lambda day: [f"Date: 11/{day}/2024"],
        lambda day: [datetime.datetime(2024, 11, day)],
    ],
)
def test_a_sheet_for_each_day(title, saved):
    sheets = {
        f"s{day}": [title(day), [], ["Reach", "Live", "New Redds"], ["R1", 5, one], ["R2", 5, two]]
        for day, (one, two) in zip((13, 20, 27), COUNTS)
    }
    result = count(saved, sheets)
    assert figures(result) == [7, 2, 6] and result.warnings == []
    assert result.totals["peak_date"].astype(str).tolist() == ["2024-11-13"]


@pytest.mark.parametrize(
    "text",
    [
        "Date printed:,2025-03-14\nReach,Live,New Redds\nR1,5,1\nR2,5,2\n",
        "Date:,2025-03-14\nReach,Year,New Redds\nR1,2021,1\nR2,2021,2\n",
        "Date:,2025-03-14\nReach,col7,New Redds\nR1,2021-11-14,1\nR2,2021-11-14,2\n",
    ],
)
def test_the_date_of_something_else_is_not_the_rows(text, saved):
    assert not any("2025" in season for season in reddframe.count_redds(saved(text)).totals["season"].astype(str))
