"""Mark-recapture estimators for a population that nothing enters or leaves unrecorded."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ...records.arrays import Floats
from ..intervals import Limits, log_limits
from ..regression import fit_glm
from .superpopulation import Histories

Pooled = tuple[float, float, float]  # marked, examined and recaptured


@dataclass(frozen=True)
class Samples:
    """Counts with an entry per occasion."""

    examined: Floats  # checked for tags, recaptures included
    recaptured: Floats
    marked: Floats  # newly tagged and released
    removed: Floats  # untagged fish taken out
    removed_marked: Floats  # recaptures taken out
    origins: Floats | None = None  # recaptures by the occasion of their latest release (row) and of recapture

    @property
    def at_large(self) -> Floats:
        """Tagged fish in the population just before each occasion."""
        return _before(self.marked - self.removed_marked)

    @property
    def released(self) -> Floats:
        """Fish released with a tag, new or old."""
        return self.marked + self.recaptured - self.removed_marked

    @property
    def pooled(self) -> Pooled:
        """The counts as two samples, in which a fish counts each time that it is recaptured."""
        return self.marked[:-1].sum(), self.examined[1:].sum(), self.recaptured.sum()

    @property
    def least(self) -> float:
        """The fewest different fish that can have given these counts."""
        return float((_before(self.marked + self.removed) + self.examined - self.recaptured).max())


def two_samples(marked: int, examined: int, recaptured: int) -> Samples:
    """Give the counts of one tagging and one later sample."""
    counts = np.array([[marked, examined], [0, recaptured], [marked, 0], [0, 0], [0, 0]], dtype=float)
    return replace(Samples(*counts), origins=np.array([[0.0, recaptured], [0, 0]]))


def samples_of(histories: Histories) -> tuple[Samples, Pooled]:
    """Count by occasion. For pooling, a fish counts once however often it is recaptured."""
    weights, new = histories.weights, histories.first_seen
    size = histories.codes.shape[1]
    origins = np.zeros((size, size))
    rows, occasions = np.nonzero(histories.handled)
    again = np.flatnonzero(rows[1:] == rows[:-1])
    np.add.at(origins, (occasions[again], occasions[again + 1]), weights[rows[again]])
    flags = (histories.handled, histories.recaptured, new & histories.released, new & histories.chopped)
    counts = [weights @ flag for flag in (*flags, histories.recaptured & histories.chopped)]
    samples = replace(Samples(*counts), origins=origins)
    found = weights @ histories.recaptured.any(axis=1)
    return samples, (samples.marked[:-1].sum(), (weights @ new)[1:].sum() + found, found)


def _before(counts: Floats) -> Floats:
    return counts.cumsum() - counts


def chapman(marked: float, examined: float, recaptured: float) -> tuple[float, float]:
    """Give (M + 1)(C + 1) / (R + 1) - 1 (Poxon, equation 3) and its standard error.

    The variance is (M + 1)(C + 1)(M - R)(C - R) / ((R + 1)^2 (R + 2)).

    >>> chapman(9, 14, 2)
    (49.0, 18.708286933869708)
    """
    product = (marked + 1) * (examined + 1) / (recaptured + 1)
    variance = product * (marked - recaptured) * (examined - recaptured) / ((recaptured + 1) * (recaptured + 2))
    return product - 1, math.sqrt(variance)


def limits_above(estimate: float, se: float, least: float, confidence: float) -> Limits:
    """Give a log-normal interval for the fish never handled, plus those that were."""
    if estimate <= least:
        return log_limits(estimate, se, confidence)
    lower, upper = log_limits(estimate - least, se, confidence)
    return least + lower, least + upper


def petersen(samples: Samples, pooled: Pooled, confidence: float) -> tuple[float, float, Limits]:
    """Give Chapman's estimate from the pooled counts, its standard error and its limits."""
    estimate, se = chapman(*pooled)
    estimate += samples.removed[0]  # taken out before any tag was at large
    return estimate, se, limits_above(estimate, se, samples.least, confidence)


def schnabel(samples: Samples, confidence: float) -> tuple[float, float, Limits]:
    """Give sum(C M) / (sum(R) + 1), its standard error, and limits that take sum(R) as a Poisson count.

    With D fish removed before an occasion, N solves sum(C M / (N - D)) = sum(R) + 1. The lower limit is raised
    to the fish handled, or to the estimate if that is less.
    """
    chances = samples.examined * samples.at_large
    gone, chances = _before(samples.removed + samples.removed_marked)[chances > 0], chances[chances > 0]

    def size(recaptures: float) -> float:
        low, high = gone.max() + 1e-9, gone.max() + 2 * chances.sum() / recaptures
        return float(optimize.brentq(lambda n: (chances / (n - gone)).sum() - recaptures, low, high))

    total, tail = samples.recaptured.sum(), (1 - confidence) / 2
    estimate = size(total + 1)
    se = math.sqrt(total + 1) / (chances / (estimate - gone) ** 2).sum()
    lower, upper = size(special.gammaincinv(total + 1, 1 - tail)), size(special.gammaincinv(total, tail))
    return estimate, se, (max(lower, min(samples.least, estimate)), upper)


def schaefer(released: Floats, examined: Floats, origins: Floats) -> Floats:
    """Give sum R_ij (M_i / R_i)(C_j / R_j), less the releases from the second occasion on. Leading axes broadcast."""
    by_release = released / np.maximum(origins.sum(axis=-1), 1)
    by_recapture = examined / np.maximum(origins.sum(axis=-2), 1)
    whole = np.einsum("...ij,...i,...j->...", origins, by_release, by_recapture)
    return np.asarray(whole - released[1:-1].sum())


def schaefer_se(samples: Samples, origins: Floats, replicates: int, seed: int) -> float:
    """Resample the fate of each release, and the untagged fish examined as Poisson counts."""
    random, released = np.random.default_rng(seed), samples.released
    fates = np.column_stack([origins, released - origins.sum(axis=1)])
    fates[released == 0, -1] = 1
    estimates = []
    for start in range(0, replicates, 500):
        size = min(500, replicates - start)
        drawn = np.stack(
            [random.multinomial(int(n), row / row.sum(), size)[:, :-1] for n, row in zip(released, fates)], 1
        )
        untagged = random.poisson(samples.examined - samples.recaptured, (size, len(released)))
        estimates.append(schaefer(released, untagged + drawn.sum(axis=1), drawn))
    return float(np.concatenate(estimates).std(ddof=1))


def closure_p_value(samples: Samples) -> float:
    """Test for an open population, by quasi-Poisson likelihood ratios; 1 where the samples are too few to tell.

    In a closed one, recaptures keep in step with the tags at large, and on each occasion old tags are as likely to
    be found as new ones. The second test needs `origins`; with both, the smaller p is doubled (Bonferroni).
    """
    chances = samples.examined * samples.at_large
    used = np.flatnonzero(chances > 0)
    if len(used) < 2:
        return 1.0
    left = schnabel(samples, 0.95)[0] - _before(samples.removed + samples.removed_marked)[used]
    in_step = _trend_p_value(samples.recaptured[used], chances[used] / left, np.zeros(len(used)), used)
    if samples.origins is None:
        return in_step
    waiting = samples.released[:, None] - samples.origins.cumsum(axis=1) + samples.origins
    release, occasion = np.nonzero(np.triu(waiting, 1) * samples.recaptured)
    by_age = _trend_p_value(samples.origins[release, occasion], waiting[release, occasion], occasion, release)
    return min(2 * min(in_step, by_age), 1.0)


def _trend_p_value(counts: Floats, exposure: Floats, groups: ArrayLike, order: ArrayLike) -> float:
    """Test for a trend along `order` in counts per exposure, each group having its own level."""
    x = np.column_stack([np.equal.outer(groups, np.unique(groups)), np.asarray(order, dtype=float)])
    level, trend = (fit_glm(terms, counts, "poisson", offset=np.log(exposure)) for terms in (x[:, :-1], x))
    ratio = 2 * (trend.log_likelihood - level.log_likelihood) / np.fmax(trend.dispersion, 1.0)
    return float(special.chdtrc(1, max(ratio, 0.0)))
