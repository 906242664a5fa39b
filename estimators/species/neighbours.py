"""Species by a vote of the nearest identified redds (Ricker, Lindke and Thompson 2014, equations 1 and 2)."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...feedback import progress
from ...records.arrays import Floats, Ints

_TIE = 1 + 1e-4  # squared distances within this ratio are tied, as in R's class::knn


def z_scores(values: Floats) -> Floats:
    """Standardise each column by the mean and SD of its values that are present. A constant column becomes 0.

    >>> z_scores(np.array([[1.0, 5.0], [3.0, 5.0], [5.0, 5.0]])).tolist()
    [[-1.0, 0.0], [0.0, 0.0], [1.0, 0.0]]
    """
    scores = np.array(values, dtype=float)
    for column in scores.T:
        present = np.sort(column[~np.isnan(column)])
        if len(present):
            spread = present.std(ddof=1) if present[-1] - present[0] > 1e-6 else np.inf
            column[:] = (column - present.mean()) / spread
    return scores


def shares_and_winners(
    places_and_days: Floats, placed: NDArray[np.bool_], species: Ints, kinds: int, k: int
) -> tuple[Floats, Ints]:
    """Give each redd's share of the vote by species, and the winner. An identified redd is left out of its own vote.

    Each row has x, y and day, and `species` is -1 where unknown. A redd that is not `placed` goes by day alone.
    """
    scores, known = z_scores(places_and_days), species >= 0
    tally = np.zeros((len(species), kinds))
    for asked, voters, traits in ((placed, known & placed, scores), (~placed, known, scores[:, 2:])):
        if asked.any():
            progress(0.5)
            left_out = votes_left_out(traits[voters], species[voters], kinds, k)
            tally[asked & known] = left_out[asked[voters]]
            tally[asked & ~known] = votes(traits[voters], species[voters], kinds, traits[asked & ~known], k)
    commonness = np.bincount(species[known], minlength=kinds) - (species[:, None] == np.arange(kinds))
    shares = tally / np.maximum(tally.sum(axis=1, keepdims=True), 1)
    return shares, winners(tally, commonness)


def votes(known: Floats, species: Ints, kinds: int, asked: Floats, k: int) -> Floats:
    """Count by species, for each point asked about, its k nearest known points and all that tie with the k-th.

    >>> days = np.array([[1.0], [2.0], [6.0], [6.0], [9.0]])
    >>> votes(days, np.array([0, 0, 1, 1, 1]), 2, np.array([[3.0]]), k=3).tolist()
    [[2.0, 2.0]]
    """
    sites, counts, _ = _sites(known, species, kinds)
    return _votes(sites, counts, asked, k)


def votes_left_out(known: Floats, species: Ints, kinds: int, k: int) -> Floats:
    """Give each known point the votes that it would get if it were not among the known ones."""
    sites, counts, site = _sites(known, species, kinds)
    # A point is its own nearest neighbour, so its k nearest others are its k + 1 nearest less itself.
    return _votes(sites, counts, sites, k + 1)[site] - np.eye(kinds)[species]


def winners(tally: Floats, commonness: Floats) -> Ints:
    """Give the species with most votes. A tie goes to the commonest of those tied, and then to the first."""
    leading = tally == tally.max(axis=1, keepdims=True)
    return np.asarray(np.where(leading, commonness, -1).argmax(axis=1))


def _sites(known: Floats, species: Ints, kinds: int) -> tuple[Floats, Floats, Ints]:
    """Merge identical points, so that thousands of redds on one date cost no more than one."""
    sites, site = np.unique(known, axis=0, return_inverse=True)
    site = site.ravel()
    counts = np.bincount(site * kinds + species, minlength=len(sites) * kinds).reshape(-1, kinds)
    return sites, counts.astype(float), site


def _votes(sites: Floats, counts: Floats, asked: Floats, k: int) -> Floats:
    nearest = _search(sites)
    sizes = counts.sum(axis=1)
    k = min(k, int(sizes.sum()))
    tally = np.zeros((len(asked), counts.shape[1]))
    waiting, reach = np.arange(len(asked)), k + 2
    while len(waiting):
        reach = min(reach, len(sites))
        found = nearest(asked[waiting], reach)
        # Distances are computed here, not taken from the tree, so that both libraries give the same ties.
        squared = ((sites[found] - asked[waiting, None]) ** 2).sum(axis=2)
        kth = (sizes[found].cumsum(axis=1) < k).sum(axis=1, keepdims=True)
        voting = squared <= np.take_along_axis(squared, kth, axis=1) * _TIE
        tally[waiting] = np.einsum("an,ans->as", voting.astype(float), counts[found])
        waiting, reach = waiting[voting[:, -1] & (reach < len(sites))], reach * 4
    return tally


def _search(sites: Floats) -> Callable[[Floats, int], Ints]:
    """Make a function that gives the indices of the n sites nearest to each point, nearest first."""
    try:
        from sklearn.neighbors import KDTree
    except ImportError:
        from scipy.spatial import KDTree
    tree = KDTree(sites)
    return lambda points, n: np.asarray(tree.query(points, k=n)[1]).reshape(len(points), n)
