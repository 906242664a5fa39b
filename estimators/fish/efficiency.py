"""The share of live fish that crews see, by Poxon's comparison and solution methods."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...records.arrays import Floats
from ..intervals import Limits, quotient, symmetric_limits


@dataclass(frozen=True)
class Comparison:
    """The efficiency on one count of the tagged fish present."""

    estimate: float
    se: float
    limits: Limits
    by_survey: Floats  # of those with tagged fish present


def solved_efficiency(
    fish_days: float, escapement: tuple[float, float], stay: tuple[float, float], confidence: float
) -> tuple[float, float, Limits]:
    """Give fish-days / (escapement x residence time), which solves equation 1, its standard error and its limits.

    `escapement` and `stay` are each an estimate and its standard error. As in the thesis, each limit pairs their
    like limits.

    >>> solved_efficiency(1000, (200, 0), (10, 0), 0.95)[:2]
    (0.5, 0.0)
    """
    estimate, se = quotient(fish_days, 0.0, escapement, stay)
    ranges = [symmetric_limits(*escapement, confidence), symmetric_limits(*stay, confidence)]
    least, most = np.maximum(ranges, 0).prod(axis=0)
    return estimate, se, (fish_days / most, min(fish_days / least if least else math.inf, max(estimate, 1.0)))


def compared_efficiencies(seen: Floats, base: Floats, high: Floats, confidence: float) -> dict[str, Comparison]:
    """Pool the surveys on the `middle`, `base` and `high` counts, leaving out one that has no fish present.

    The middle one's error includes the gap between the other two.
    """
    doubt = (high.sum() - base.sum()) / (high.sum() + base.sum()) / math.sqrt(3)  # the cv of a uniform count
    found = {}
    for basis, there, extra in (("middle", (base + high) / 2, doubt), ("base", base, 0), ("high", high, 0)):
        if (used := there > 0).any():
            share, se = _pooled_share(seen[used], there[used])
            se = math.hypot(se, share * extra)
            limits = _share_limits(share, se, there.sum(), confidence)
            found[basis] = Comparison(share, se, limits, seen[used] / there[used])
    return found


def _pooled_share(seen: Floats, there: Floats) -> tuple[float, float]:
    """Give sum(seen) / sum(there) and its standard error: that between surveys, and at least the binomial one."""
    total, n = there.sum(), len(there)
    share = seen.sum() / total
    between = ((seen - share * there) ** 2).sum() * n / (n - 1) / total**2 if n > 1 else 0.0
    return float(share), float(np.sqrt(max(between, share * (1 - share) / total)))


def _share_limits(share: float, se: float, trials: float, confidence: float) -> Limits:
    """Give Clopper and Pearson's interval for the number of trials that the standard error is worth."""
    trials = share * (1 - share) / se**2 if se and 0 < share < 1 else trials
    hits, misses, tail = share * trials, (1 - share) * trials, (1 - confidence) / 2
    lower = special.betaincinv(hits, misses + 1, tail) if hits else 0.0
    return float(lower), float(special.betaincinv(hits + 1, misses, 1 - tail) if misses else 1.0)
