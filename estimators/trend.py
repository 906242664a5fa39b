"""The yearly rate of change in a series of estimates. See docs/methods/trend.md."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..records.arrays import Floats
from .intervals import Limits, symmetric_limits
from .regression import fit_glm

MIN_SEASONS = 3
SHORT_SERIES = 6  # fewer seasons are under two generations
_TINY_VARIANCE = 1e-12  # keeps the weight of a census finite


@dataclass(frozen=True)
class Trend:
    """ln(expected total) = level + slope (year - centre)."""

    centre: float
    level: float
    slope: float
    slope_se: float
    df: int
    model: str

    @property
    def rate(self) -> float:
        """The change per year as a fraction: 0.05 is 5% more each year."""
        return math.expm1(self.slope)

    @property
    def rate_se(self) -> float:
        """The standard error of the rate, by the delta method."""
        return (1 + self.rate) * self.slope_se

    @property
    def p_value(self) -> float:
        """The two-sided chance of a slope this far from zero without a trend."""
        return float(2 * special.stdtr(self.df, -abs(self.slope) / self.slope_se))

    def rate_limits(self, confidence: float) -> Limits:
        """Give the interval of the rate."""
        lower, upper = np.expm1(np.minimum(symmetric_limits(self.slope, self.slope_se, confidence, self.df), 700))
        return float(lower), float(upper)

    def fitted(self, years: ArrayLike) -> Floats:
        """Give the trend line's totals."""
        return np.exp(self.level + self.slope * (np.asarray(years, dtype=float) - self.centre))


def fit_trend(years: ArrayLike, estimates: ArrayLike, standard_errors: ArrayLike) -> Trend | None:
    """Fit an exponential trend to three or more seasons. None where zeros leave the slope without a finite value.

    >>> round(fit_trend([2020, 2021, 2022], [100, 110, 121], [10, 11, 12]).rate, 6)
    0.1
    """
    year, estimate, se = (np.asarray(values, dtype=float) for values in (years, estimates, standard_errors))
    design = np.column_stack([np.ones_like(year), year - year.mean()])
    has_zero = bool((estimate == 0).any())
    fit = _quasi_poisson(design, estimate, se) if has_zero else _random_effects(design, estimate, se)
    if fit is None:
        return None
    (level, slope), variance = fit
    model = "quasi_poisson" if has_zero else "log_linear"
    return Trend(float(year.mean()), float(level), float(slope), math.sqrt(variance), len(year) - 2, model)


def _random_effects(design: Floats, estimate: Floats, se: Floats) -> tuple[Floats, float]:
    """Weigh each log total by 1 / (its sampling variance + the variance between years).

    The variance between years is the one that makes the weighted squared residuals sum to their degrees of freedom.
    """
    logs, sampling = np.log(estimate), np.maximum(np.log1p((se / estimate) ** 2), _TINY_VARIANCE)

    def weighted_fit(between: float) -> tuple[Floats, Floats, float]:
        weights = 1 / (sampling + between)
        covariance = np.linalg.inv((design.T * weights) @ design)
        coefficients = covariance @ (design.T @ (weights * logs))
        return coefficients, covariance, weights @ (logs - design @ coefficients) ** 2 - (len(logs) - 2)

    between = 0.0
    if weighted_fit(0)[2] > 0:
        between = optimize.brentq(lambda value: weighted_fit(value)[2], 0, 4 * logs.var() + 1, xtol=1e-15)
    coefficients, covariance, _ = weighted_fit(between)
    return coefficients, float(covariance[1, 1])


def _quasi_poisson(design: Floats, estimate: Floats, se: Floats) -> tuple[Floats, float] | None:
    """Fit totals that include zeros, with a dispersion no smaller than their sampling errors imply."""
    positive = np.flatnonzero(estimate)
    if len(positive) < 2:
        return None
    fit = fit_glm(design, estimate, "poisson")
    dispersion = max(fit.dispersion, float(np.sum(se**2) / estimate.sum()))
    return (fit.coefficients, dispersion * float(fit.unscaled_covariance[1, 1])) if fit.converged else None
