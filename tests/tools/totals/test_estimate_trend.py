import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reddframe
from reddframe import InputError


def small_case(folder):
    totals = pd.DataFrame(
        {
            "season": [f"{year}-{year + 1}" for year in range(2017, 2023)],
            "species": "coho",
            "estimate": [120, 95, 160, 150, 210, 190],
            "se": [25, 22, 30, 28, 45, 35],
        }
    )
    totals.to_csv(folder / "totals.csv", index=False)
    return {"totals": str(folder / "totals.csv"), "population": "Alder Creek"}


def series(estimates, se, years=None, **columns):
    years = years or range(2015, 2015 + len(estimates))
    return pd.DataFrame({"season": [f"{y}-{y + 1}" for y in years], "estimate": estimates, "se": se, **columns})


def test_sampling_error_alone_sets_the_interval_of_a_perfect_line():
    # Three seasons with cv 0.1: var(slope) = ln(1.01) / 2, and t(0.975, 1) = 12.7062.
    row = reddframe.estimate_trend(series([100, 110, 121], [10, 11, 12.1])).trends.iloc[0]
    half = 12.7062 * np.sqrt(np.log(1.01) / 2)
    assert row["change_pct"] == pytest.approx(10)
    assert [row["lower_pct"], row["upper_pct"]] == pytest.approx(100 * (1.1 * np.exp([-half, half]) - 1), rel=1e-4)


def test_full_counts_give_ordinary_least_squares_and_missing_seasons_keep_their_place():
    years, counts = [2010, 2011, 2014, 2015, 2019], [310, 220, 260, 150, 140]
    row = reddframe.estimate_trend(series(counts, 0, years)).trends.iloc[0]
    peer = stats.linregress(years, np.log(counts))
    assert row["change_pct"] == pytest.approx(100 * np.expm1(peer.slope))
    assert row["p_value"] == pytest.approx(peer.pvalue)
    assert row["upper_pct"] == pytest.approx(100 * np.expm1(peer.slope + stats.t.ppf(0.975, 3) * peer.stderr))


def test_an_imprecise_season_has_little_say():
    estimates = [100, 100, 100, 100, 100, 300]
    sure = reddframe.estimate_trend(series(estimates, [5, 5, 5, 5, 5, 15])).trends["change_pct"][0]
    unsure = reddframe.estimate_trend(series(estimates, [5, 5, 5, 5, 5, 400])).trends["change_pct"][0]
    assert sure > 15 and abs(unsure) < 1


def test_a_zero_falls_back_to_quasi_poisson():
    # glm(c(0, 3, 2, 8, 9) ~ I(0:4), family = quasipoisson) in R 4.2
    result = reddframe.estimate_trend(series([0, 3, 2, 8, 9], 0))
    row = result.trends.iloc[0]
    assert row["model"] == "quasi_poisson" and any("zero (2015-2016)" in note for note in result.notes)
    assert np.log1p(row["change_pct"] / 100) == pytest.approx(0.599883, abs=1e-5)
    assert row["p_value"] == pytest.approx(0.056146, abs=1e-4)


@pytest.mark.parametrize(("estimates", "why"), [([5, 9], "needs 3 seasons"), ([0, 0, 4], "too many totals are zero")])
def test_a_thin_series_is_listed_without_a_rate(estimates, why):
    result = reddframe.estimate_trend(series(estimates, 1))
    assert result.trends.empty and len(result.series) == len(estimates)
    assert any(why in note for note in result.notes)
    assert result.chart.startswith(b"\x89PNG")


def test_species_methods_and_other_parts_are_separate_series_in_any_row_order():
    parts = [
        series(100 * growth ** np.arange(4), 10, species=species, method=method, fork=fork)
        for species, method, fork, growth in [
            ("coho", "protocol", "north", 1.1),
            ("coho", "protocol", "south", 1.3),
            ("coho", "calibrated", "north", 1.2),
            ("steelhead", "protocol", "north", 0.9),
        ]
    ]
    trends = reddframe.estimate_trend(pd.concat(parts).sample(frac=1, random_state=1)).trends
    assert trends.set_index(["species", "method", "fork"])["change_pct"].round(6).to_dict() == {
        ("coho", "calibrated", "north"): 20,
        ("coho", "protocol", "north"): 10,
        ("coho", "protocol", "south"): 30,
        ("steelhead", "protocol", "north"): -10,
    }


def test_last_years_saved_series_takes_this_years_totals(tmp_path):
    reddframe.estimate_trend(series([100, 110, 999], 10, species="coho"), population="Alder", out=tmp_path)
    result = reddframe.estimate_trend(
        series([121, 133.1], 10, [2017, 2018], species="coho"), earlier=tmp_path / "series.csv"
    )
    assert result.series["estimate"].tolist() == [100, 110, 121, 133.1]
    assert set(result.series["population"]) == {"Alder"}
    assert result.trends["change_pct"].tolist() == pytest.approx([10])
    assert result.set_aside[["table", "row"]].to_numpy().tolist() == [["earlier", 4]]


def test_limits_stand_in_for_a_missing_standard_error():
    table = series([100, 110, 121], None).assign(lower=[80.4, 90.4, 101.4], upper=[119.6, 129.6, 140.6])
    assert reddframe.estimate_trend(table).series["se"].tolist() == pytest.approx([10] * 3, rel=1e-4)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (series([1, 2, 3], 1).drop(columns="season"), "no season column"),
        (series([1, 2, 3], 1).drop(columns="se"), "no standard error"),
        (series([1, 2, 3], 1, [2015, 2016, 2016]), "rows 2, 3.*2016-2017 twice"),
        (series([1, 2, 3], 1).assign(season=["a", "b", "c"]), "names no year"),
        (series([1, 2, 3], 1).assign(season=["2013", "2014-2015", "2015-2016"]), "mixes single years with spans"),
        (series([1, -2, 3], 1), "row 2"),
    ],
)
def test_bad_totals_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        reddframe.estimate_trend(table)


def counted(**streams):
    rows = [(name, 2020 + turn, count) for name, own in streams.items() for turn, count in enumerate(own)]
    return reddframe.count_redds(pd.DataFrame(rows, columns=["Stream", "Year", "Redds"]).dropna())


DOUBLING = [3, 6, 12, 24, 48, 96]


def test_counts_have_a_rate_for_each_stream_and_for_their_sum():
    count = counted(Mill=DOUBLING, Fern=[5] * 6)
    result = reddframe.estimate_trend(count.streams)
    rates = result.trends.set_index("stream")["change_pct"]
    overall = 100 * np.expm1(np.polyfit(range(6), np.log(np.add(DOUBLING, 5)), 1)[0])
    assert rates.to_dict() == pytest.approx({"Mill": 100, "Fern": 0, "all": overall}, abs=1e-6)
    assert reddframe.estimate_trend(count.totals).trends["change_pct"].tolist() == pytest.approx([overall])
    assert result.warnings == [] and result.series[["se", "lower", "upper"]].isna().all(axis=None)


@pytest.mark.parametrize("table", ["totals", "streams"])
@pytest.mark.parametrize(
    ("streams", "said"),
    [
        ({"Mill": DOUBLING, "Fern": [None, None, 5, 5, 5, 5]}, "1 to 2 streams"),
        ({"Mill": [4, 5, 6, None, None, None], "Fern": [None, None, None, 9, 7, 8]}, "not the same ones"),
    ],
)
def test_a_change_in_the_streams_counted_is_a_warning(table, streams, said):
    assert said in reddframe.estimate_trend(getattr(counted(**streams), table)).warnings[0]


def test_a_change_in_the_length_counted_is_a_warning():
    table = pd.DataFrame({"Year": range(2020, 2026), "Redds": DOUBLING, "Length surveyed (km)": [2, 2, 2, 3, 3, 5]})
    assert "2.0 to 5.0 km" in reddframe.estimate_trend(reddframe.count_redds(table).totals).warnings[0]


def test_a_saved_series_of_counts_takes_a_new_season():
    streams = counted(Mill=DOUBLING, Fern=[5, 7, 4, 6, 5, 8]).streams
    saved = reddframe.estimate_trend(streams.query("season < '2025'")).series
    result = reddframe.estimate_trend(streams.query("season == '2025'"), earlier=saved)
    pd.testing.assert_frame_equal(result.trends, reddframe.estimate_trend(streams).trends)


@pytest.mark.parametrize(
    "cell", [lambda name: [name], lambda name: np.array([name, "b.jpg"]), lambda name: {"a": name}]
)
def test_a_field_of_lists_does_not_divide_the_series(cell):
    photos = [cell(f"{number}.jpg") for number in range(3)]
    trends = reddframe.estimate_trend(series([100, 110, 121], [10, 11, 12.1], photos=photos)).trends
    assert trends["change_pct"].tolist() == pytest.approx([10])


def test_a_field_of_lists_names_the_series_that_only_it_tells_apart():
    upper, lower = series([100, 110, 121], 1, fork=[["upper"]] * 3), series([100, 80, 64], 1, fork=[["lower"]] * 3)
    trends = reddframe.estimate_trend(pd.concat([upper, lower])).trends
    assert dict(zip(trends["fork"], trends["change_pct"])) == pytest.approx({"upper": 10, "lower": -20})
