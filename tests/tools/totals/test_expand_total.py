"""Expansions of a total, and the comparison of totals."""

import numpy as np
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from reddframe.estimators.fish.expansions import count_ratio
from reddframe.reports.charts import comparison
from support import cases

FLIGHTS = pd.DataFrame({"redds_inside": [40, 100, 50], "redds_outside": [4, 20, 15]})  # ratios 0.1, 0.2 and 0.3


def totals(**changes):
    row = {"quantity": "females", "method": "cjs", "estimate": 1000, "se": 80, "lower": 860, "upper": 1175}
    return pd.DataFrame([{**row, "confidence": 0.95, **changes}])


def said(result, text):
    return any(text in note for note in result.notes)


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


def test_the_variance_of_the_sex_ratio_is_that_of_simulated_samples():
    males = np.random.default_rng(1).binomial(400, 0.45, 20_000)
    assert count_ratio(180, 220).variance == pytest.approx(np.var(males / (400 - males)), rel=0.05)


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


def test_redds_are_never_drawn_on_the_axis_of_fish(monkeypatch):
    monkeypatch.setattr(comparison, "png", lambda figure: [figure])
    result = reddframe.compare_estimates(
        totals(quantity="redds", method="protocol", season="2021", estimate=900),
        totals_2=totals(quantity="fish"),
        totals_3=totals(quantity="fish", method="auc_trapezoid", estimate=500, lower=400, upper=600),
    )
    fish, redds = result.chart[0].axes
    assert fish.get_xlabel().startswith("Fish") and redds.get_xlabel().startswith("Redds")
    assert [label.get_text() for label in fish.get_yticklabels()] == ["cjs", "auc trapezoid"]
    assert [list(line.get_xdata()) for line in redds.lines] == [[860, 1175], [900]]
    assert set(result.estimates["season"]) == {"2021"}
    assert [note for note in result.notes if "overlap" in note] == [
        "The intervals for 2021 fish do not overlap: cjs and auc trapezoid."
    ]


def test_the_totals_of_real_tools_can_be_compared(tmp_path):
    tools = ("estimate_carcasses", "estimate_auc", "estimate_recaptures", "estimate_gauc")
    made = [getattr(reddframe, tool)(**cases.arguments(tool, tmp_path / tool)).totals for tool in tools]
    result = reddframe.compare_estimates(
        made[0], totals_2=made[1], totals_3=made[2], totals_4=made[3], labels="a,b,c,d"
    )
    estimates = result.estimates.set_index("label")["estimate"]
    assert estimates[[*"abcd"]].tolist() == [table["estimate"].iloc[-1] for table in made]
    assert result.chart.startswith(b"\x89PNG")


def test_bare_estimates_and_twins_are_told_apart():
    result = reddframe.compare_estimates(totals(), totals_2=totals(), totals_3=pd.DataFrame({"estimate": [5]}))
    assert result.estimates["label"].is_unique and said(result, "bare point") and said(result, "do not say what")
    assert result.chart.startswith(b"\x89PNG")
    assert said(
        reddframe.compare_estimates(totals(season="2021"), totals_2=totals(season="2021-2022")), "No two tables"
    )
    with pytest.raises(InputError, match="2 names for 1 table"):
        reddframe.compare_estimates(totals(), labels="a, b")
