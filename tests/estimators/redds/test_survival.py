"""Losses of redds, against simulated truths."""

import numpy as np
import pytest

from reddframe.estimators.redds.flags import follow_flags
from reddframe.estimators.redds.survival import built_per_seen, fit_losses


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
