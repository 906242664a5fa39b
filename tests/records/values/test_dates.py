"""Dates as crews write them."""

import datetime as dt

import pytest

from reddframe import InputError
from support.doubts import Run, table
from support.reading import days


@pytest.mark.parametrize(
    "written",
    [
        ("2020-12-03", "2021/1/14"),
        ("12/3/2020", "1/14/2021"),
        ("03/12/20", "14/01/21"),
        ("3.12.2020", "14.1.2021"),
        ("3-Dec-20", "January 14, 2021"),
        ("Thursday, December 3rd, 2020", "14JAN2021"),
        ("2020-12-03T23:59:00-08:00", "1/14/2021 2:30 PM"),
        (44168, "44210.75"),
        (20201203, "20210114"),
    ],
)
def test_dates(written):
    assert days(written) == ["2020-12-03", "2021-01-14"]


def test_unclear_dates_are_asked_about():
    with pytest.raises(InputError, match=r"cannot be told apart in 0.*date_order"):
        days(["01/02/2021", "03/02/2021"])
    assert days(["01/02/2021"], date_order="day_first") == ["2021-02-01"]
    assert days(["01/02/2021"], date_order="month_first") == ["2021-01-02"]
    with pytest.raises(InputError, match="mix two orders"):
        days(["13/01/2021", "01/14/2021"])
    with pytest.raises(InputError, match="year may come first or last"):
        days(["21-11-05", "21-11-19"])
    assert days(["21-11-05"], date_order="year_first") == ["2021-11-05"]
    with pytest.raises(InputError, match="swapped day and month"):
        days([dt.datetime(2020, 3, 12), "14/12/2020", "28/12/2020"])
    for bad in ("2-Jan", "Jan 2021", "2021-02-30", 7, "0021-01-01"):
        with pytest.raises(InputError, match="is not a date"):
            days([bad])


@pytest.mark.parametrize(
    ("written", "options"),
    [
        (("08142031", "09032031"), {}),
        ((8142031, 9032031), {}),
        (("14082031", 3092031.0), {}),
        (("081431", 90331), {"date_order": "month_first"}),
        ((81431, 90331), {"date_order": "month_first"}),
        (("310814", "310903"), {"date_order": "year_first"}),
    ],
)
def test_dates_without_slashes(written, options):
    assert days(written, **options) == ["2031-08-14", "2031-09-03"]


def test_a_number_that_may_be_a_date_without_slashes_is_no_day_of_1931():
    for written in ([11521], [41521, 42221, 42921], ["01022021"]):
        with pytest.raises(InputError, match="Set date_order"):
            days(written)
    assert days([11521], date_order="month_first") == ["2021-01-15"]
    assert days([44210, 41521], date_order="month_first") == ["2021-01-14", "2013-09-04"]


def test_years():
    assert days(["1-Jan-70", "1/15/70", "15 Jan 55", "1/15/31"]) == [
        "1970-01-01",
        "1970-01-15",
        "1955-01-15",
        "2031-01-15",
    ]
    for wild in ("2202-12-20", "12/20/1021", "20 Dec 2202", dt.date(2202, 12, 20)):
        with pytest.raises(InputError, match="years run from 1850 to 2199"):
            days([wild, "2021-01-01"])


def test_one_odd_cell_does_not_settle_the_order_in_silence():
    run = Run(redds=table("date|10/2/21|10/5/21|10/9/21|11/3/21|11/7/21|13/11/21"))
    dates = run.answer("redds.date_order.date").redds["date"]
    assert dates.dt.strftime("%m-%d").tolist() == ["10-02", "10-05", "10-09", "11-03", "11-07", "11-13"]
    assert not Run(redds=table("date|2/10/21|5/10/21|9/10/21|3/11/21|7/11/21|13/11/21")).warnings


def test_date_order_comes_before_a_header():
    rows = table("Date (m/d/y)|01/02/2021")
    assert [Run(redds=rows, **own).redds["date"][0].month for own in ({}, {"date_order": "day_first"})] == [1, 2]
