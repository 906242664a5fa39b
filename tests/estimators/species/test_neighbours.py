"""Votes of the nearest identified redds."""

import numpy as np

from reddframe.estimators.species import neighbours


def test_votes_match_a_full_search_when_many_points_tie():
    rng = np.random.default_rng(3)
    known, species, asked = rng.integers(0, 6, (90, 3)) * 1.0, rng.integers(0, 3, 90), rng.integers(0, 12, (200, 3)) / 2
    squared = ((asked[:, None] - known) ** 2).sum(axis=2)
    for k in (1, 3, 8, 200):
        voting = squared <= np.sort(squared, axis=1)[:, [min(k, 90) - 1]]
        np.testing.assert_array_equal(neighbours.votes(known, species, 3, asked, k), voting @ np.eye(3)[species])
