import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reddframe import InputError, estimate_passage
from support.counters import counter_season, counts_table, daily_run

QUICK = {"replicates": 300, "seed": 1}
BELL = np.round(200 * np.exp(-0.5 * ((np.arange(80) - 40) / 12) ** 2))


def small_case(folder):
    rng = np.random.default_rng(1)
    day = np.arange(40)
    operating = np.where((day >= 12) & (day < 15), 0, np.where(day == 25, 0.5, 1))
    counts = pd.DataFrame(
        {
            "date": pd.date_range("2023-10-01", periods=40).strftime("%Y-%m-%d"),
            "count": rng.poisson(operating * 60 * np.exp(-(((day - 20) / 8) ** 2))),
            "operating": operating,
        }
    )
    counts.to_csv(folder / "counts.csv", index=False)
    paired = pd.DataFrame({"true_count": [20, 30, 25, 40, 35], "count": [18, 28, 22, 37, 30]})
    paired.to_csv(folder / "trials.csv", index=False)
    return {"counts": str(folder / "counts.csv"), "trials": str(folder / "trials.csv"), "replicates": 200, "seed": 1}


def noted(result, words):
    return any(words in text for text in result.notes)


def trials(true, seen, **conditions):
    return pd.DataFrame({"true_count": true, "count": seen, **conditions})


def test_a_complete_record_is_a_census():
    result = estimate_passage(counts_table([3, 0, 7]))
    assert result.totals.loc[0, ["estimate", "se", "lower", "upper", "filled_share"]].tolist() == [10, 0, 10, 10, 0]
    assert result.outages.empty and result.models is None


def test_partial_days_and_detection_by_hand():
    # Detection is the mean of 0.7, 0.8 and 0.9. The days are 8, 20 / 0.5 and 4 / 0.25, which make 64.
    counts = counts_table([8, 20, 4], operating=[1, 0.5, 0.25])
    assert estimate_passage(counts, **QUICK).days["passage"].tolist() == [8, 40, 16]
    total = estimate_passage(counts, trials=trials([10, 20, 10], [7, 16, 9]), **QUICK).totals.iloc[0]
    assert total["estimate"] == pytest.approx(80)
    assert total["expanded_share"] == pytest.approx(0.5)


def test_a_sliver_of_a_day_is_filled_and_keeps_its_fish():
    counts = counts_table([10] * 9 + [5] + [10] * 9, operating=[1] * 9 + [0.02] + [1] * 9)
    day = estimate_passage(counts, **QUICK).days.iloc[9]
    assert day["status"] == "filled" and 14 < day["passage"] < 20
    assert estimate_passage(counts, min_operating=0, **QUICK).days["passage"][9] == pytest.approx(250)


def test_detection_follows_the_condition_that_matters():
    turbidity = np.array([0, 10, 20, 30] * 2)
    table = trials(100, 100 - turbidity + np.repeat([1, -1], 4), turbidity_ntu=turbidity, flow=[1, 2, 2, 1] * 2)
    counts = counts_table([90, 80, 70, 40], turbidity_ntu=[10, np.nan, 30, 200], flow=1)
    result = estimate_passage(counts, trials=table, **QUICK)
    assert result.days["detection"].tolist() == pytest.approx([0.9, 0.8, 0.7, 0.05])
    best = result.models.iloc[0]
    assert (best["model"], len(result.models)) == ("turbidity_ntu", 4)
    assert best["aicc"] == pytest.approx(8 * (np.log(2 * np.pi * 1e-4) + 1) + 2 * 3 * 8 / 4)
    assert noted(result, "outside the range") and noted(result, "held there") and noted(result, "blank on 1 day")


def test_detection_by_operator():
    table = trials(100, [89, 90, 91, 49, 50, 51], operator=list("aaabbb"))
    counts = counts_table([9, 5], operator=["a", "b"])
    result = estimate_passage(counts, trials=table, conditions="operator", **QUICK)
    assert result.days["passage"].tolist() == pytest.approx([10, 10])
    with pytest.raises(InputError, match="no trial for c"):
        estimate_passage(counts.assign(operator=["a", "c"]), trials=table, conditions="operator")


def test_days_share_the_error_of_detection():
    ratios = np.tile([0.7, 0.9], 20)
    total = estimate_passage(counts_table([800] * 100), trials=trials(10, 10 * ratios), seed=1).totals.iloc[0]
    # Adding the days' variances, as the plan prints it, would give a tenth of this.
    assert total["cv"] == pytest.approx(stats.sem(ratios) / 0.8, rel=0.12)


def test_species_correction_by_hand():
    # Monday 5 and 12 September open weeks with shares 30/40 and 5/10; the video knows 80% of target fish.
    identified = pd.DataFrame(
        {"date": ["2022-09-05", "2022-09-07", "2022-09-12"], "examined": [10, 30, 10], "target": [10, 20, 5]}
    )
    counts = counts_table([16] * 15, start="2022-09-05")
    result = estimate_passage(counts, identified=identified, identification_trials=trials(10, [7, 8, 9]), **QUICK)
    assert result.days["passage"].tolist() == pytest.approx([15] * 7 + [10] * 8)
    assert noted(result, "nearest week") and result.totals["se"][0] > 10


@pytest.mark.parametrize("method", ["smooth", "bayesian"])
def test_an_outage_over_the_peak_is_filled_and_flagged(method):
    counts = counts_table(BELL).drop(range(36, 45))
    result = estimate_passage(counts, method=method, **QUICK)
    outage, hidden = result.outages.iloc[0], BELL[36:45].sum()
    assert outage["passage"] == pytest.approx(hidden, rel=0.06)
    assert outage["lower"] < hidden < outage["upper"] and outage["covers_peak"] and outage["days"] == 9
    assert result.totals["filled_share"][0] == pytest.approx(hidden / BELL.sum(), rel=0.06)
    assert (
        noted(result, "covers the peak") and noted(result, "of the total is filled") and noted(result, "not as zeros")
    )


def test_missing_blank_and_off_days_are_the_same_outage():
    counts, off = counts_table(BELL), np.isin(np.arange(80), range(10, 15))
    tables = (
        counts[~off],
        counts.assign(count=np.where(off, np.nan, BELL)),
        counts_table(BELL * ~off, operating=1.0 - off),
    )
    results = [estimate_passage(table.sample(frac=1, random_state=1), **QUICK) for table in tables]
    assert results[0].totals.equals(results[1].totals) and results[0].totals.equals(results[2].totals)
    assert not noted(results[0], "covers the peak")
    assert results[0].chart.startswith(b"\x89PNG")


def test_a_long_outage_that_ends_the_season_fades_out():
    result = estimate_passage(counts_table([20] * 30 + [np.nan] * 34), **QUICK)
    assert result.days["passage"].iloc[[43, 53, 63]].tolist() == pytest.approx([20, 10, 0], rel=0.05)
    assert noted(result, "lasts over 14 days")


def test_an_outage_among_zeros_adds_no_run():
    total = estimate_passage(counts_table([0] * 20 + [np.nan] * 5 + [0] * 20), **QUICK).totals.iloc[0]
    assert total["estimate"] < 0.1 and total["lower"] == 0


def test_a_lone_spike_is_not_repeated_in_the_outage_beside_it():
    result = estimate_passage(counts_table([0] * 20 + [900, np.nan, np.nan] + [0] * 20), **QUICK)
    assert result.outages["passage"][0] < 90


def test_negative_passage_is_subtracted_and_filled():
    result = estimate_passage(counts_table([-10] * 15 + [np.nan] + [-10] * 15), **QUICK)
    assert result.totals["estimate"][0] == pytest.approx(-310, abs=1)
    assert noted(result, "negative on 30 days") and noted(result, "total is negative")


@pytest.mark.parametrize(
    "columns",
    [{"up": [9, 4]}, {"count": [9, 4]}, {"net_count": [7, -1]}, {"count": [7, -1], "ascending": [9, 4]}],
)
def test_downstream_fish_are_subtracted_once(columns):
    counts = pd.DataFrame({"date": ["2022-09-01", "2022-09-02"], "down": [2, 5], **columns})
    assert estimate_passage(counts).days["passage"].tolist() == [7, -1]


def test_ladders_are_filled_apart_and_rows_are_added():
    north = counts_table([30] * 21, ladder="north", operating=1.0)
    south = counts_table([0 if day == 10 else 4 for day in range(21)], ladder="south", operating=np.arange(21) != 10)
    counts = pd.concat([north, north, south.astype({"operating": float})], ignore_index=True)
    result = estimate_passage(counts, **QUICK)
    assert result.totals["estimate"][0] == pytest.approx(21 * 64, abs=0.5)
    assert result.outages["counter"].tolist() == ["south"] and noted(result, "repeat another exactly")
    with pytest.raises(InputError, match="disagree on how long"):
        estimate_passage(counts.drop(columns="ladder"))


def test_a_slip_of_case_makes_no_second_counter():
    result = estimate_passage(counts_table([5] * 8, ladder=["North", "north"] * 4))
    assert result.totals["estimate"][0] == 40 and noted(result, "the same counter")


def test_species_are_not_added_together():
    counts = pd.concat([counts_table([5, 5, 5], species="chinook"), counts_table([2], species="coho")])
    totals = estimate_passage(counts.reset_index(drop=True)).totals
    assert dict(zip(totals["species"], totals["estimate"])) == {"chinook": 15, "coho": 2}


def test_fish_counted_while_off_are_a_floor():
    counts = counts_table([1] * 10 + [50] + [1] * 10, operating=[1] * 10 + [0] + [1] * 10)
    result = estimate_passage(counts, **QUICK)
    assert result.totals["estimate"][0] == 70 and noted(result, "when operating is 0")


def winter_runs(start, end):
    dates = pd.date_range(start, end)
    from_peak = (dates.day_of_year + 182) % 365 - 182
    return pd.DataFrame({"date": dates, "count": np.round(100 * np.exp(-0.5 * (from_peak / 25) ** 2))})


def test_year_round_records_are_cut_where_few_fish_pass():
    whole = winter_runs("2021-07-01", "2022-06-30")
    one = estimate_passage(whole.drop(range(180, 185)), **QUICK).totals
    assert one["season"].tolist() == ["2021-2022"]
    three = estimate_passage(winter_runs("2020-07-01", "2023-06-30")).totals
    assert three["estimate"].tolist() == pytest.approx([whole["count"].sum()] * 3, rel=0.02)
    from_the_peak = estimate_passage(winter_runs("2021-01-01", "2022-12-31"))
    assert from_the_peak.totals["estimate"][1] == whole["count"].sum()
    assert len(from_the_peak.totals) == 3 and noted(from_the_peak, "running strongly")


def test_two_autumns_within_a_year_stay_apart():
    counts = pd.concat([counts_table([1] * 20, "2020-11-01"), counts_table([2] * 20, "2021-10-01")], ignore_index=True)
    assert estimate_passage(counts).totals["estimate"].tolist() == [20, 40]
    halves = estimate_passage(counts_table([1] * 20, "2020-11-01"), season_start="11-06").totals
    assert halves["estimate"].tolist() == [5, 15]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"counts": counts_table([4, np.nan, 2])}, "worked on 2 days"),
        ({"counts": counts_table([4, 2], operating=[1, 50])}, "above 1"),
        ({"trials": trials([10, 0, 10], [9, 1, 8])}, "2 trials"),
        ({"trials": trials([10, 10, 10], 0)}, "no fish was recorded"),
        ({"conditions": "light"}, "needs trials"),
        ({"identification_trials": trials([9, 9, 9], 8)}, "Give identified"),
        ({"identified": pd.DataFrame({"date": ["2022-09-01"], "examined": 1, "target": 2})}, "more target"),
        ({"identified": pd.DataFrame({"date": ["2021-09-01"], "examined": 2, "target": 1})}, "no fish were examined"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        estimate_passage(**{"counts": counts_table([1, 2, 3]), **arguments})


def test_the_fill_does_not_depend_on_the_seed():
    counts = counts_table(daily_run(np.random.default_rng(1))).drop(range(50, 57))
    first, second = (estimate_passage(counts, replicates=50, seed=seed).totals for seed in (1, 2))
    assert first["estimate"][0] == second["estimate"][0] and first["se"][0] != second["se"][0]


def test_simulated_seasons_with_every_correction():
    rng, rows = np.random.default_rng(1), []
    for seed in range(40):
        arguments, truth = counter_season(rng, partial=True, trials=30, mixed=True)
        total = estimate_passage(**arguments, confidence=0.9, replicates=300, seed=seed).totals.iloc[0]
        rows.append((total["estimate"] / truth, total["lower"] <= truth <= total["upper"]))
    ratio, coverage = np.mean(rows, axis=0)
    assert ratio == pytest.approx(1, abs=0.04) and coverage >= 0.75  # three standard errors below 0.9


def test_yuba_years_with_little_to_fill_match_their_authors(reference):
    counts = pd.read_csv(reference("yuba_counter/yuba_daily_uncorrected_passage.csv"))
    totals = estimate_passage(counts[counts["biological_year"].isin([2011, 2012, 2013])], **QUICK).totals
    assert totals["count"].tolist() == [7728, 6657, 11391]
    assert totals["estimate"].tolist() == pytest.approx([7756, 6657, 11391], rel=0.005)
    unnamed = counts[counts["biological_year"].isin([2012, 2013])].drop(columns="biological_year")
    assert estimate_passage(unnamed, **QUICK).totals["count"].tolist() == [6657, 11391]
