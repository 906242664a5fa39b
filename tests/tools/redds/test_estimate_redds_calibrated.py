"""Calibrated totals, against simulated truths. The full study is in benchmarks/."""

import numpy as np
import pytest

import reddframe


@pytest.mark.parametrize("years", [0, 1])
def test_the_study_measures_what_the_tool_gives(benchmark, years):
    simulated = benchmark("redd_seasons_simulated")
    season = simulated.simulate(simulated.Scenario(training_years=years), 7)
    studied = benchmark("study_redds").both_methods(season, seed=1)
    for method, expected in zip(("protocol", "calibrated"), studied):
        totals = reddframe.estimate_redds(**simulated.as_tables(season), method=method, seed=1).totals
        np.testing.assert_allclose(totals[["estimate", "lower", "upper"]], expected, rtol=1e-6)


def test_intervals_hold_where_the_protocols_do_not(benchmark):
    simulated, study = benchmark("redd_seasons_simulated"), benchmark("study_redds")
    seasons = [simulated.simulate(simulated.Scenario(), seed) for seed in range(100)]
    truth = np.array([season.truth for season in seasons])[:, None]
    estimate, lower, upper = np.moveaxis([study.both_methods(season) for season in seasons], 3, 0)
    protocol, calibrated = ((lower <= truth) & (truth <= upper)).mean(axis=0)
    assert protocol[1] < 0.65 and calibrated.min() >= 0.88  # 3 SE under 95%
    assert np.median((upper - lower)[:, 1, [0, 2]] / truth[:, 0, [0, 2]]) < 1
    np.testing.assert_allclose(estimate[:, 1].sum(axis=0) / truth.sum(axis=(0, 1)), 1, atol=0.2)


@pytest.mark.parametrize("seed", range(6))
def test_thin_seasons_give_finite_limits_above_the_identified_redds(benchmark, seed):
    simulated = benchmark("redd_seasons_simulated")
    scenario = simulated.Scenario(redds=(40, 5, 40), identified=(0.6,) * 3, frame=12, surveyed=2 + 2 * seed, storms=4)
    tables = simulated.as_tables(simulated.simulate(scenario, seed))
    totals = reddframe.estimate_redds(**tables, method="calibrated", candidates="chinook, coho, steelhead, chum").totals
    assert np.isfinite(totals.select_dtypes("number").to_numpy(dtype=float)).all()
    assert (totals["redds_identified"] <= totals["lower"]).all() and (totals["lower"] <= totals["estimate"]).all()
    assert (totals["estimate"] < totals["upper"]).all()
    assert totals.set_index("species").loc["chum", "estimate"] == 0
