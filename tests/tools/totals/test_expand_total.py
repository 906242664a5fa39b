import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.stated_totals import said, totals

FLIGHTS = pd.DataFrame({"redds_inside": [40, 100, 50], "redds_outside": [4, 20, 15]})  # ratios 0.1, 0.2 and 0.3


def small_case(folder):
    total = {"quantity": "females", "estimate": 1000, "se": 80, "lower": 860, "upper": 1175, "confidence": 0.95}
    pd.DataFrame([{**total, "method": "cjs"}]).to_csv(folder / "carcass_totals.csv", index=False)
    flights = pd.DataFrame({"redds_inside": [40, 100, 50], "redds_outside": [4, 20, 15]})
    flights.to_csv(folder / "flights.csv", index=False)
    files = {"totals": str(folder / "carcass_totals.csv"), "flights": str(folder / "flights.csv")}
    return {**files, "males": 60, "females": 75}


def test_aerial_expansion_worked_by_hand():
    row = reddframe.expand_total(totals(), flights=FLIGHTS).totals.iloc[0]
    assert (row["estimate"], row["quantity"], row["method"]) == (pytest.approx(1200), "females", "cjs+aerial")
    assert row["se"] ** 2 == pytest.approx(1.2**2 * 6400 + (1000**2 - 6400) * 0.01 / 3)
    assert row["lower"] < 860 * 1.2 and row["upper"] > 1175 * 1.2
    pooled = reddframe.expand_total(totals(), flights=FLIGHTS, flight_ratio="pooled").totals
    assert pooled["aerial_factor"].item() == pytest.approx(1 + 39 / 190)


def test_an_exact_factor_scales_the_interval():
    row = reddframe.expand_total(totals(), flights=FLIGHTS.assign(redds_outside=[20, 50, 25])).totals.iloc[0]
    assert list(row[["estimate", "se", "lower", "upper"]]) == pytest.approx([1500, 120, 1290, 1762.5])


def test_sex_ratio_worked_by_hand_from_any_layout():
    variance = (60 + 0.75**2 * 80) / 139 / 140 / (80 / 140) ** 2
    fish = pd.DataFrame({"sex": ["M"] * 60 + ["female"] * 80 + ["U"]})
    for given in (
        {"males": 60, "females": 80},
        {"sexes": fish},
        {"sexes": pd.DataFrame({"males": [25, 35], "females": 40})},
    ):
        row = reddframe.expand_total(totals(), **given).totals.iloc[0]
        assert (row["estimate"], row["quantity"]) == (1750, "fish")
        assert row["se"] ** 2 == pytest.approx(1.75**2 * 6400 + (1000**2 - 6400) * variance)


def test_both_expansions_at_once_equal_one_after_the_other():
    sexes = {"males": 60, "females": 80}
    both = reddframe.expand_total(totals(), flights=FLIGHTS, **sexes).totals
    steps = reddframe.expand_total(reddframe.expand_total(totals(), flights=FLIGHTS).totals, **sexes).totals
    columns = ["estimate", "se", "lower", "upper", "aerial_factor"]
    np.testing.assert_allclose(both[columns], steps[columns])
    with pytest.raises(InputError, match="already have"):
        reddframe.expand_total(both, flights=FLIGHTS)


def test_each_season_takes_its_own_flights():
    seasons = pd.concat([totals(season="2020"), totals(season="2021")])
    flights = pd.concat([FLIGHTS.assign(season=[2020, 2020, 2021]), FLIGHTS[:1].assign(season=2021, redds_inside=0)])
    result = reddframe.expand_total(seasons, flights=flights)
    assert result.totals["estimate"].tolist() == pytest.approx([1150, 1300])
    assert said(result, "With one flight") and list(result.set_aside["row"]) == [4]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to expand by"),
        ({"males": 4}, "both males and females"),
        ({"totals": totals(quantity="redds"), "males": 4, "females": 5}, "these are redds"),
        ({"totals": totals()[["estimate"]], "flights": FLIGHTS}, "neither se nor"),
        ({"totals": totals(season="2019"), "flights": FLIGHTS.assign(season="2020")}, "no usable row is for 2019"),
        ({"flights": FLIGHTS.assign(season=[1, 1, 2])}, "there are several"),
        ({"flights": FLIGHTS.assign(redds_inside=0)}, "no flight saw"),
        ({"sexes": pd.DataFrame({"sex": ["M", "M"]})}, "no females"),
        ({"sexes": pd.DataFrame({"sex": ["M", "F", "X"]})}, "X is not understood. Write female, male"),
    ],
)
def test_bad_expansions_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        reddframe.expand_total(**{"totals": totals(), **arguments})


BY_STREAM = pd.DataFrame({"stream": ["Alder", "Birch", "all"], "estimate": [100, 300, 400], "se": 0})
FLOWN = pd.DataFrame(
    {"stream": ["Alder", "alder", "Birch", "Birch"], "redds_inside": 10, "redds_outside": [0, 0, 9, 11]}
)


@pytest.mark.parametrize(("ours", "theirs"), [("stream", "stream"), ("area", "Rivière"), ("col7", "col2")])
def test_each_stream_takes_its_own_flights_and_the_whole_is_their_sum(ours, theirs):
    result = reddframe.expand_total(
        BY_STREAM.rename(columns={"stream": ours}), flights=FLOWN.rename(columns={"stream": theirs})
    )
    made = result.totals.set_index(ours)
    assert made["estimate"].to_dict() == pytest.approx({"Alder": 100, "Birch": 600, "all": 700})
    assert made["se"].tolist() == pytest.approx([0, 30, 30])  # ratios of 0.9 and 1.1 have an SE of 0.1
    assert result.warnings == []


def test_streams_that_only_one_table_has_are_named():
    assert "same factor" in reddframe.expand_total(BY_STREAM, flights=FLOWN.drop(columns="stream")).warnings[0]
    assert "taken together" in reddframe.expand_total(totals(), flights=FLOWN).warnings[0]
    with pytest.raises(InputError, match="no usable row is for Birch"):
        reddframe.expand_total(BY_STREAM, flights=FLOWN.head(2))


def test_a_full_stop_after_females_loses_no_total():
    stated = pd.DataFrame({"season": ["2021", "2022"], "quantity": ["females.", "females"], "estimate": 100, "se": 0})
    assert reddframe.expand_total(stated, males=50, females=50).totals["estimate"].tolist() == [200, 200]
