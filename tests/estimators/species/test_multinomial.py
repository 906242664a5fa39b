"""The multinomial model of species."""

import numpy as np

from reddframe.estimators import nested
from reddframe.estimators.species.multinomial import fit_multinomial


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
