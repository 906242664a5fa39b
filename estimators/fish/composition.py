"""Shares of a run from a sample of its fish, and their numbers (Bergman, Nielson and Low 2012, chapters 4 and 6).

Variances are for the run that returned, so they fall to zero as the sample nears the whole escapement.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...records.arrays import Floats
from ..intervals import Limits, critical_value


@dataclass(frozen=True)
class Estimate:
    """A share or a number of fish."""

    value: float
    variance: float
    limits: Limits


def score_limits(share: float, n: float, confidence: float) -> Limits:
    """Give Wilson's interval for a share of an effective sample of n.

    >>> [round(limit, 4) for limit in score_limits(0.0, 20, 0.95)]
    [0.0, 0.1611]
    """
    k = critical_value(confidence) ** 2 / n
    centre, half = share + k / 2, math.sqrt(k * share * (1 - share) + k**2 / 4)
    return min(max((centre - half) / (1 + k), 0.0), share), max(min((centre + half) / (1 + k), 1.0), share)


def class_share(hits: Floats, known: Floats, examined: Floats, population: float, confidence: float) -> Estimate:
    """Estimate a class's share, with the fish that could not be classed apportioned within their group (a week).

    With w = examined / n and p = hits / known in each group, share = sum(w p). Its variance is that of two-phase
    sampling: share (1 - share) (1/n - 1/N) + sum(w^2 p (1 - p) (1/known - 1/examined)).
    """
    n = examined.sum()
    weight, own = examined / n, hits / known
    share, unsampled = min(float(weight @ own), 1.0), max(1 / n - 1 / population, 0.0)
    variance = share * (1 - share) * unsampled + float(weight**2 @ (own * (1 - own) * (1 / known - 1 / examined)))
    simple = unsampled + 1 / known.sum() - 1 / n
    inverse_n = variance / (share * (1 - share)) if variance > 1e-15 else simple
    return Estimate(share, variance, score_limits(share, 1 / inverse_n if inverse_n > 1e-15 else math.inf, confidence))


def tagged_share(
    factors: Floats, tags: Floats, *, read: float, clipped: float, examined: float, population: float, confidence: float
) -> Estimate:
    """Estimate the share of a run from some release groups, given their production `factors` and `tags` found.

    Of `examined` fish `clipped` had no adipose fin, and the heads of `read` gave a result, a code or no tag.
    share = (clipped / examined) sum(factor tags) / read. Its variance has the chance of which fish were tagged and
    which sampled, then of which heads were read. The interval is Wilson's for the share of tagged fish, scaled by
    the factor.
    """
    rate = clipped / examined
    mean, square = (float(factors @ tags) / read, float(factors**2 @ tags) / read) if read else (0.0, 0.0)
    share = rate * mean
    if share == 0:
        n = examined * read / clipped if clipped else examined
        return Estimate(0.0, 0.0, (0.0, min(float(np.max(factors)) * score_limits(0, n, confidence)[1], 1.0)))
    variance = (rate * square - share**2) / examined + rate**2 * (square - mean**2) * (1 / read - 1 / clipped)
    variance = max(variance - max(share * (1 - share), 0) / population, 0.0)
    factor = square / mean
    tagged = min(share / factor, 1.0)
    if variance > 1e-15 and tagged < 1:
        n = tagged * (1 - tagged) * factor**2 / variance
    else:
        n = math.inf if read >= population else read / rate
    lower, upper = score_limits(tagged, n, confidence)
    return Estimate(share, variance, (factor * lower, factor * upper))


def product(a: Estimate, b: Estimate) -> Estimate:
    """Multiply independent estimates that are not negative.

    The variance is a^2 v_b + b^2 v_a + v_a v_b. The limits add the two intervals' log-distances in squares, which
    keeps the skew of each.

    >>> product(Estimate(100, 0, (100, 100)), Estimate(0.5, 0.01, (0.25, 0.75))).variance
    100.0
    """
    value = a.value * b.value
    variance = a.value**2 * b.variance + b.value**2 * a.variance + a.variance * b.variance
    if value == 0:
        return Estimate(0.0, variance, (0.0, (a.value or a.limits[1]) * (b.value or b.limits[1])))
    down, up = (
        math.hypot(
            *(math.log(part.limits[side] / part.value) if part.limits[side] > 0 else math.inf for part in (a, b))
        )
        for side in (0, 1)
    )
    return Estimate(value, variance, (value * math.exp(-down), value * math.exp(up)))


def within_run(share: Estimate, whole: Estimate) -> Estimate:
    """Keep a part of the share `whole` within the run, scaling it down by as much as `whole` exceeds 1.

    If even its lower limit is not within the run, the interval keeps its width below the top.

    >>> within_run(Estimate(1.0, 0.01, (0.7, 1.3)), Estimate(1.25, 0.01, (0.9, 1.6)))
    Estimate(value=0.8, variance=0.01, limits=(0.7, 1.0))
    """
    scale = 1 / max(whole.value, 1.0)
    value, (lower, upper) = min(share.value * scale, 1.0), share.limits
    return Estimate(value, share.variance, (lower if lower < value else lower * scale, min(upper, 1.0)))


def remainder(share: Estimate) -> Estimate:
    """Give the share of the rest of the run."""
    return Estimate(1 - share.value, share.variance, (1 - share.limits[1], 1 - share.limits[0]))
