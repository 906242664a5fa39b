import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reddframe import InputError, plan_sample
from support.draws import grid_frame, noted, season

PAST = pd.DataFrame({"estimate": [0, 2, 4, 6, 18]})  # mean 6, variance 50


def small_case(folder):
    rows = [(f"R{i:02}", name, i * step % 11) for i in range(12) for name, step in (("coho", 7), ("chinook", 3))]
    pd.DataFrame(rows, columns=["reach_id", "species", "estimate"]).to_csv(folder / "past.csv", index=False)
    return {"reaches": str(folder / "past.csv"), "frame_size": 60}


def test_precision_by_hand():
    result = plan_sample(PAST, frame_size=50, target_cv=0.2)
    table = result.precision.set_index("n")
    assert table.loc[10, ["se", "cv"]].tolist() == pytest.approx([100, 1 / 3])  # 50 sqrt(0.8 x 50 / 10)
    assert table.loc[50, "se"] == 0
    assert np.isfinite(table.to_numpy()).all()
    assert result.needed["n_for_cv"][0] == table.index[table["cv"] <= 0.2][0] == 21
    assert result.needed["n_for_power"][0] == table.index[table["power"] >= 0.8][0]
    assert result.chart.startswith(b"\x89PNG")


def test_power_matches_simulated_series():
    row = plan_sample(PAST, frame_size=50, years=10, change_pct=-8, process_cv=0.2).precision.set_index("n").loc[10]
    years, sigma = np.arange(10) - 4.5, np.sqrt(np.log(1 + 1 / 9) + np.log(1.04))
    for change, power in ((-8, row["power"]), (-row["detectable_decline_pct"], 0.8)):
        logs = years * np.log(1 + change / 100) + sigma * np.random.default_rng(1).standard_normal((20_000, 10))
        slopes = logs @ years / (years @ years)
        residuals = logs - logs.mean(axis=1, keepdims=True) - np.outer(slopes, years)
        t = slopes / np.sqrt((residuals**2).sum(axis=1) / 8 / (years @ years))
        assert np.mean(t < stats.t.ppf(0.025, 8)) == pytest.approx(power, abs=0.012)


def test_the_plan_passes_through_the_past_seasons_own_se():
    past = season(grid_frame(), None, [f"R{k:02}" for k in range(12)])
    for reaches, frame in ((past.reaches, None), (past.reaches[["reach_id", "estimate"]], grid_frame())):
        table = plan_sample(reaches, frame=frame).precision.set_index("n")
        assert table.loc[12, "se"] == pytest.approx(past.totals["se"][0])


def test_strata_remove_the_difference_between_them():
    past = pd.DataFrame({"estimate": [0, 2, 20, 22], "stratum": list("aabb"), "weight": 10})
    assert plan_sample(past).precision.set_index("n").loc[4, "se"] == pytest.approx(np.sqrt(40 * 9 * 2))


def test_a_goal_out_of_reach_and_a_species_never_seen_are_said():
    past = pd.concat([PAST.assign(species="coho"), PAST.assign(species="chum", estimate=0)])
    result = plan_sample(past, frame_size=50, change_pct=-1)
    assert result.needed["n_for_power"].isna().tolist() == [True]
    assert noted(result, "even all 50 reaches")
    assert noted(result, "no plan for chum")


@pytest.mark.parametrize(
    ("past", "options", "message"),
    [
        (PAST, {}, "size of the frame is not known"),
        (PAST, {"frame_size": 3}, "frame has 3"),
        (PAST[:1], {"frame_size": 30}, "at least two reaches"),
        (PAST, {"frame_size": 30, "change_pct": 0}, "no trend"),
        (PAST.rename(columns={"estimate": "nests"}), {"frame_size": 30}, "Set value to one of nests"),
    ],
)
def test_a_plan_that_cannot_be_made_is_refused(past, options, message):
    with pytest.raises(InputError, match=message):
        plan_sample(past, **options)
