"""Expanding an escapement by aerial redd counts or a sex ratio (Bergman, Nielson and Low 2012, chapter 6)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...records.arrays import Floats
from ..intervals import Limits, log_limits, satterthwaite


@dataclass(frozen=True)
class Factor:
    """A multiplier, 1 + r, and its variance."""

    value: float
    variance: float
    df: float = math.inf

    @property
    def se(self) -> float:
        """The standard error."""
        return math.sqrt(self.variance)


def count_ratio(top: float, bottom: float) -> Factor:
    """Give 1 + r, r = top / bottom, for n fish or redds that are each of one kind (Y = 1) or the other (X = 1).

    var(r) = sum (Y - r X)^2 / ((n - 1) n mean(X)^2). The plan's equation 4 lacks the last two divisors.

    >>> count_ratio(60, 40)
    Factor(value=2.5, variance=0.0946969696969697, df=inf)
    """
    r, n = top / bottom, top + bottom
    return Factor(1 + r, (top + r**2 * bottom) * n / (max(n - 1, 1) * bottom**2))


def over_parts(factors: Sequence[Factor], sizes: Sequence[float]) -> Factor:
    """Give the factor of a whole whose parts each have their own, found independently.

    >>> over_parts([Factor(1, 0.16), Factor(2, 0)], [100, 300])
    Factor(value=1.75, variance=0.01, df=inf)
    """
    shares = [size / sum(sizes) if sum(sizes) else 1 / len(sizes) for size in sizes]
    variances = [share**2 * factor.variance for share, factor in zip(shares, factors)]
    value = sum(share * factor.value for share, factor in zip(shares, factors))
    return Factor(value, sum(variances), satterthwaite(variances, [factor.df for factor in factors]))


def flight_ratio(inside: Floats, outside: Floats, pooled: bool) -> Factor:
    """Give the mean of 1 + outside / inside over flights, or 1 + the ratio of the sums, with its variance."""
    n = len(inside)
    if n == 1:
        return count_ratio(outside[0], inside[0])
    r = outside.sum() / inside.sum() if pooled else (outside / inside).mean()
    residuals = (outside - r * inside) / (inside.mean() if pooled else inside)
    return Factor(float(1 + r), float(residuals @ residuals / (n * (n - 1))), n - 1)


def expanded(estimate: float, se: float, factors: Sequence[Factor]) -> tuple[float, float]:
    """Multiply an estimate E by each factor c in turn, and give the result with its standard error.

    var(c E) = c^2 var(E) + E^2 var(c) - var(E) var(c), but never less than either first term.

    >>> estimate, se = expanded(100, 5, [Factor(2, 0.01)])
    >>> estimate, round(se**2, 9)
    (200, 199.75)
    """
    variance = se**2
    for factor in factors:
        parts = factor.value**2 * variance, estimate**2 * factor.variance
        estimate, variance = factor.value * estimate, max(sum(parts) - variance * factor.variance, *parts)
    return estimate, math.sqrt(variance)


def expanded_limits(estimate: float, limits: Limits, factors: Sequence[Factor], confidence: float) -> Limits:
    """Widen an estimate's own interval by that of each factor, adding squared distances on the log scale.

    An exact factor only scales the interval, so a bootstrap's skew or a small sample's t is kept.
    """
    scale = math.prod(factor.value for factor in factors)
    if estimate <= 0:
        return limits[0] * scale, limits[1] * scale
    widths = [math.log(log_limits(1, f.se / f.value, confidence, f.df)[1]) for f in factors]
    below, above = (math.hypot(math.log(limit / estimate), *widths) if limit > 0 else math.inf for limit in limits)
    return estimate * scale * math.exp(-below), estimate * scale * math.exp(above)
