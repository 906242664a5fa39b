"""Standard errors and intervals that several methods share, and the columns that every `totals` table has."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

Limits = tuple[float, float]


def critical_value(confidence: float, df: float = math.inf) -> float:
    """Give the two-sided quantile of Student's t, or of the normal distribution.

    >>> round(critical_value(0.95, 22), 4), round(critical_value(0.95), 4)
    (2.0739, 1.96)
    """
    tail = (1 + confidence) / 2
    return float(special.ndtri(tail) if math.isinf(df) else special.stdtrit(df, tail))


def symmetric_limits(estimate: float, se: float, confidence: float, df: float = math.inf) -> Limits:
    """Give estimate -/+ t se."""
    half = critical_value(confidence, df) * se if se else 0.0
    return estimate - half, estimate + half


def log_limits(estimate: float, se: float, confidence: float, df: float = math.inf) -> Limits:
    """Give estimate / C and estimate * C, with C = exp(t sqrt(ln(1 + cv^2))), for a positive, skewed estimate."""
    if estimate <= 0 or not se:
        return symmetric_limits(estimate, se, confidence, df)
    factor = math.exp(critical_value(confidence, df) * math.sqrt(math.log1p((se / estimate) ** 2)))
    return estimate / factor, estimate * factor


def se_from_limits(lower: float, upper: float, confidence: float) -> float:
    """Give the standard error that a normal interval of this width would have.

    >>> round(se_from_limits(80.4, 119.6, 0.95), 2)
    10.0
    """
    return (upper - lower) / (2 * critical_value(confidence))


def percentile_limits(replicates: ArrayLike, confidence: float) -> Limits:
    """Give the central interval of bootstrap replicates."""
    lower, upper = np.quantile(np.asarray(replicates, dtype=float), [(1 - confidence) / 2, (1 + confidence) / 2])
    return float(lower), float(upper)


def total_row(
    estimate: float, se: float, limits: Limits, *, confidence: float, method: str, quantity: str
) -> dict[str, Any]:
    """Make the standard part of a row of `totals`. `quantity` is what was estimated; the cv of a zero is 0."""
    return {
        "quantity": quantity,
        "estimate": float(estimate),
        "se": float(se),
        "lower": float(limits[0]),
        "upper": float(limits[1]),
        "cv": float(se / abs(estimate)) if estimate else 0.0,
        "confidence": confidence,
        "method": method,
    }


def satterthwaite(variances: ArrayLike, dfs: ArrayLike) -> float:
    """Give the degrees of freedom of a sum of independent variances.

    >>> satterthwaite([2.0, 2.0], [4, 4]), satterthwaite([0.0], [4])
    (8.0, inf)
    """
    parts, freedoms = np.asarray(variances, dtype=float), np.asarray(dfs, dtype=float)
    spread = float(np.sum(parts[parts > 0] ** 2 / freedoms[parts > 0]))
    return float(parts.sum()) ** 2 / spread if spread else math.inf


def quotient(top: float, top_se: float, *divisors: tuple[float, float]) -> tuple[float, float]:
    """Divide by independent estimates, each given with its standard error; the squared cvs add (delta method).

    >>> quotient(1000, 0, (10, 3), (0.5, 0.2))
    (200.0, 100.0)
    """
    bottom = math.prod(value for value, _ in divisors)
    return top / bottom, math.hypot(top_se, *(top * se / value for value, se in divisors)) / bottom
