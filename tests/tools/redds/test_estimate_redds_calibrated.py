"""Calibrated species and totals, against dense algebra and simulated truths. The full study is in benchmarks/."""

import importlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import reddframe
from reddframe.estimators import nested
from reddframe.estimators.redds.flags import follow_flags
from reddframe.estimators.redds.survival import built_per_seen, fit_losses
from reddframe.estimators.species.multinomial import fit_multinomial


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    return importlib.import_module


def gaussian(y, weights):
    def likelihood(eta, which):
        pull = np.einsum("nab,nb->na", weights[which], y[which] - eta)
        return -(pull * (y[which] - eta)).sum() / 2, pull, weights[which]

    return likelihood


@pytest.mark.parametrize("size", [1, 2])
def test_eliminating_groups_gives_what_dense_algebra_does(size):
    rng = np.random.default_rng(size)
    rows = nested.Rows(rng.normal(size=(40, 3)), rng.integers(0, 8, 40), np.array([0, 0, 1, 1, 1, 2, 3, 3, 4]))
    roots, y, slopes = rng.normal(size=(40, size, size)), rng.normal(size=(40, size)), rng.normal(size=(40, size))
    weights = roots @ roots.transpose(0, 2, 1) + np.eye(size)
    priors = [nested.Prior(np.array([2.0, 1.0, 0.5]), inner, 0.9) for inner in (0.3, 2.0)]
    fit = nested.best_posterior(rows, gaussian(y, weights), size, priors)

    outer = np.eye(5)[rows.outer_of[rows.inner]]
    design = np.kron(np.hstack([rows.x, np.eye(9)[rows.inner], outer]), np.eye(size))
    noise, dense = np.linalg.inv(linalg.block_diag(*weights)), []
    for prior in priors:
        before = design * np.repeat([*prior.coefficients, *[prior.inner] * 9, *[prior.outer] * 5], size) ** 2 @ design.T
        gain = np.linalg.solve(before + noise, before).T
        spread = np.linalg.slogdet(before + noise)[1] - np.linalg.slogdet(noise)[1]
        dense.append(
            (
                -(y.ravel() @ np.linalg.solve(before + noise, y.ravel()) + spread) / 2,
                gain @ y.ravel(),
                before - gain @ before,
            )
        )
    evidence, mean, covariance = max(dense, key=lambda parts: parts[0])
    assert fit.log_evidence == pytest.approx(evidence)
    np.testing.assert_allclose(fit.predictors(rows).ravel(), mean, atol=1e-9)
    np.testing.assert_allclose(
        fit.covariances(rows), np.einsum("nanb->nab", covariance.reshape(40, size, 40, size)), atol=1e-9
    )
    sums = np.repeat(outer, size, axis=0) * slopes.reshape(-1, 1)
    errors, mix = fit.errors(rows, slopes), rng.normal(size=5)
    np.testing.assert_allclose(errors.variances, np.diag(sums.T @ covariance @ sums), atol=1e-9)
    assert errors.of_sum(mix) == pytest.approx(mix @ sums.T @ covariance @ sums @ mix)


def test_one_step_comes_close_to_really_leaving_a_redd_out():
    rng = np.random.default_rng(4)
    day = rng.normal(size=80)
    species = np.digitize(day + rng.normal(0, 0.7, 80), [-0.4, 0.5])
    rows = nested.Rows(np.column_stack([np.ones(80), day]), rng.integers(0, 10, 80), np.arange(10))
    rest = np.ones((80, 3), dtype=bool), [nested.Prior(np.array([10.0, 4.0]), 0.5, 0.5)], np.arange(80)
    model = fit_multinomial(rows, species, *rest)
    for redd in range(0, 80, 8):
        refitted = fit_multinomial(rows, np.where(np.arange(80) == redd, -1, species), *rest)
        np.testing.assert_allclose(model.probabilities[redd], refitted.probabilities[redd], atol=0.02)


def runs(counts, identified, seed, year=2022, shift=0):
    rng = np.random.default_rng(seed)
    truth = np.repeat(["chinook", "coho", "steelhead"], counts)
    days = np.round(rng.normal(np.repeat([20, 45, 80], counts) + shift, np.repeat([14, 14, 20], counts)))
    dates = pd.Timestamp(year, 11, 1) + pd.to_timedelta(days, unit="D")
    return pd.DataFrame(
        {"date": dates, "species": np.where(rng.random(len(days)) < identified, truth, None), "truth": truth}
    )


def test_probabilities_are_those_of_the_runs_that_made_the_redds():
    made = reddframe.assign_species(redds=runs([3000, 600, 3000], 0.3, 1), method="calibrated").redds
    made = made[made["species_source"] == "predicted"]
    day = (made["date"] - pd.Timestamp(2022, 11, 1)).dt.days.to_numpy()[:, None]
    density = np.array([3000 / 14, 600 / 14, 3000 / 20]) * np.exp(-(((day - [20, 45, 80]) / [14, 14, 20]) ** 2) / 2)
    assert np.abs(made.filter(like="p_").to_numpy() - density / density.sum(axis=1, keepdims=True)).mean() < 0.015


def test_training_years_do_not_impose_their_shares_or_timing():
    training = runs([1500, 1500, 1500], 1, 2, year=2020, shift=-12)
    redds = runs([2000, 300, 2000], 0.25, 3)
    counts = {
        method: reddframe.assign_species(redds=redds, training=training, method=method).redds["p_coho"].sum()
        for method in ("knn", "calibrated")
    }
    assert counts["knn"] > 600 and counts["calibrated"] == pytest.approx(300, abs=80)  # 3 SE of 75 identified


@pytest.mark.parametrize("hazard", [0.01, 0.06])
def test_losses_recover_the_redds_built_under_a_steady_hazard(hazard):
    rng = np.random.default_rng(5)
    reach, built = rng.integers(0, 600, 12_000), rng.uniform(0, 84, 12_000)  # enough reaches to choose priors on some
    days = np.arange(0, 85, 14)
    visible = (days > built[:, None]) & (days < (built + rng.exponential(1 / hazard, 12_000))[:, None])
    reach, visible = reach[visible.any(axis=1)], visible[visible.any(axis=1)]
    redd, visit = np.nonzero(visible & (visible.cumsum(axis=1) > 1))
    flags = follow_flags(
        {"reach": np.repeat(np.arange(600), 7), "day": np.tile(days, 600)},
        {"reach": reach, "day": days[visible.argmax(axis=1)], "age": np.ones(len(reach))},
        {"reach": reach[redd], "day": days[visit], "age": np.full(len(redd), 2), "redd": redd},
        np.arange(600),
    )
    losses = fit_losses(flags)
    assert losses.factors[flags.redd_visit].sum() == pytest.approx(12_000, rel=0.03)
    assert losses.survival.mean() == pytest.approx(np.exp(-14 * hazard), abs=0.02)


@pytest.mark.parametrize(("wear", "taken"), [(0.1, 0.9), (0.6, 0.7), (1.5, 0.3)])
def test_wear_and_a_freshet_together_match_simulated_redds(wear, taken):
    built, storm, scour = np.random.default_rng(5).random((3, 400_000))
    outlasts = np.random.default_rng(6).exponential(1 / wear, len(built)) > 1 - built
    seen = outlasts & ~((built < storm) & (scour < taken))
    assert built_per_seen(wear, -np.log1p(-taken)) == pytest.approx(1 / seen.mean(), rel=0.005)


def test_flags_never_followed_up_are_not_extrapolated_to_huge_losses():
    # A third of the redds are never recorded again, and the others last all season.
    reach, days, kept = np.arange(600) % 10, np.arange(0, 99, 14), np.flatnonzero(np.arange(600) % 3)
    redd = np.repeat(kept, 6)
    flags = follow_flags(
        {"reach": np.repeat(np.arange(10), 8), "day": np.tile(days, 10)},
        {"reach": reach, "day": np.full(600, 14), "age": np.ones(600)},
        {"reach": reach[redd], "day": np.tile(days[2:], 400), "age": np.full(len(redd), 2), "redd": redd},
        np.arange(10),
    )
    assert fit_losses(flags).factors[flags.redd_visit].mean() < 1.5  # what losing that third again would give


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


def test_russian_river_shares_with_three_quarters_hidden(benchmark, reference):
    study = benchmark("study_species")
    redds = study.known_redds(reference("russian_river/Redds.csv"))
    knn, calibrated = ([study.hidden_run(redds, method, seed) for seed in range(8)] for method in ("knn", "calibrated"))
    for prefix in ("is", "p"):
        errors = [np.mean([study.share_errors(run, prefix) for run in made], axis=0) for made in (knn, calibrated)]
        assert (errors[1] < errors[0]).all()
