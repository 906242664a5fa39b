"""Dates as crews write them."""

import datetime as dt

import pytest

from reddframe import InputError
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
