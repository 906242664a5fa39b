"""A year out of the file's order is asked about, in whatever order the file is kept, and only then."""

import numpy as np
import pandas as pd
import pytest

from support.doubts import Run

KEY = "surveys.year.date"
ORDERS = [["date", "reach_id"], ["reach_id", "date"], ["year", "reach_id", "date"]]


def visits(start, years, order, reaches=3, times=6):
    rows = [
        (reach, day, year)
        for year in years
        for reach in range(reaches)
        for day in pd.date_range(f"{year}-{start}", periods=times, freq="12D")
    ]
    return pd.DataFrame(rows, columns=["reach_id", "date", "year"]).sort_values(order).drop(columns="year")


def mistyped(right, day, years):
    return right.assign(date=right["date"].mask(right["date"] == day, pd.Timestamp(day) + pd.DateOffset(years=years)))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("years", [[2021], [2020, 2021, 2022]])
@pytest.mark.parametrize(
    ("day", "slip"), [("2022-01-06", -1), ("2022-01-30", -1), ("2021-12-13", 1), ("2021-12-25", -10)]
)
def test_a_mistyped_year_is_corrected_on_request(order, years, day, slip):
    right = visits("12-01", years, order)
    run = Run(surveys=mistyped(right, day, slip))
    assert f"If it is {day}" in run.questions[KEY].text and len(run.warnings) == 1
    assert run.answer(KEY).tables["surveys"].data["date"].tolist() == right["date"].tolist()


def test_all_of_january_in_a_file_with_the_newest_first():
    right = visits("12-01", [2021], ["date"])[::-1]
    wrong = right.assign(date=[day.replace(year=2021) for day in right["date"]])
    assert Run(surveys=wrong).answer(KEY).tables["surveys"].data["date"].tolist() == right["date"].tolist()


def test_a_day_that_one_table_shows_to_be_wrong_is_asked_about_in_the_other():
    surveys = mistyped(visits("12-01", [2021], ["date"]), "2022-01-06", -1)
    run = Run(surveys=surveys, redds=pd.DataFrame({"reach_id": [1, 1], "date": ["2021-01-06", "2021-12-01"]}))
    assert "2021-2022 has 2 rows instead of 1" in run.questions["redds.year.date"].text


@pytest.mark.parametrize("start", ["12-01", "09-01", "01-05"])
@pytest.mark.parametrize("times", [1, 2, 6])
def test_files_in_other_orders_raise_nothing(start, times):
    rng = np.random.default_rng(4)
    for years in ([2020, 2021], [2018, 2019, 2020, 2021]):
        files = [visits(start, years, order, 5, times) for order in ORDERS]
        files += [files[0][::-1], pd.concat([visits(start, [year], ORDERS[1], 5, times) for year in years[::-1]])]
        files += [files[1][rng.random(len(files[1])) < 0.6], files[0].iloc[rng.permutation(len(files[0]))]]
        assert [Run(surveys=own).warnings for own in files] == [[]] * len(files)


@pytest.mark.parametrize(
    ("lone", "warned"),
    [(["2018-09-20"], False), (["2016-10-02", "2017-09-11"], False), (["2002-09-20"], True), (["2019-03-09"], True)],
)
def test_a_years_one_count_at_the_usual_time_is_no_stray(lone, warned):
    surveys = pd.concat(
        [pd.DataFrame({"reach_id": 1, "date": pd.to_datetime(lone)}), visits("09-01", [2019, 2020], ["date"])]
    )
    assert bool(Run(surveys=surveys).warnings) == warned
