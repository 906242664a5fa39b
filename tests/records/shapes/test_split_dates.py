"""Dates whose parts stand in several columns."""

import pandas as pd
import pytest

from reddframe import InputError
from support.reading import warnings_of


def days(columns, **options):
    table, warnings = warnings_of(pd.DataFrame({"redd_id": ["a", "b"], **columns}), **options)
    return table.data["date"].dt.strftime("%Y-%m-%d").tolist(), warnings


@pytest.mark.parametrize(
    "columns",
    [
        {"Year": 2031, "Date": ["Oct 5", "Nov 14"]},
        {"Survey year": 2031, "Survey date": ["5-Oct", "14-Nov"]},
        {"Year": 2031, "Date": ["5/10", "14/11"]},
        {"Year": 2031, "Date": ["Oct 5", "2031-11-14"]},
        {"Year": 2031, "Month": [10, 11], "Day": [5, 14]},
        {"yr": 31, "mo": ["October", "Nov"], "Date": [5, 14]},
        {"Year": 1999, "Month": 1, "Day": 1, "Date": ["2031-10-05", "2031-11-14"]},
    ],
)
def test_a_date_in_parts(columns):
    assert days(columns) == (["2031-10-05", "2031-11-14"], [])


def test_a_winter_run():
    winter = ["2031-12-20", "2032-01-04"]
    assert days({"Season": "2031-32", "Date": ["Dec 20", "Jan 4"]}) == (winter, [])
    assert days({"Year": [2031, 2032], "Date": ["Dec 20", "Jan 4"]}) == (winter, [])
    one_year = {"Year": 2031, "Date": ["Dec 20", "Jan 4"]}
    assert any("across New Year" in text for text in days(one_year)[1])
    assert days(one_year, answers={"redds.run_year.year": "first"}) == (winter, [])
    assert days(one_year | {"Year": 2032}, answers={"redds.run_year.year": "last"}) == (winter, [])


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"Year": 2031, "Month": 2, "Day": [28, 29]}, "row 2.*is not a date"),
        ({"Year": [2031, None], "Date": ["Oct 5", "Oct 6"]}, "row 2.*Oct 6 is not a date"),
        ({"Year": 2031, "Month": 10, "Day": [5, None]}, "row 2.*is not a date"),
        ({"Year": 2031, "Date": ["10/5", "11/6"]}, "cannot be told apart in 1./"),
    ],
)
def test_parts_that_make_no_date(columns, said):
    with pytest.raises(InputError, match=said):
        days(columns)
