"""Fish-days under a curve of live counts (Poxon, equations 1 and 2)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...records.arrays import Floats
from ..design import Total
from ..gaussian_curve import Curve
from ..intervals import Limits, log_limits, quotient, satterthwaite
from ..regression import fit_glm

_LEAST_COUNTS = 3  # above zero, for the three coefficients of a curve


@dataclass(frozen=True)
class Area:
    """Fish-days as counted, before any correction for efficiency."""

    fish_days: float
    variance: float
    basis: str


def between_surveys(days: Floats, counts: Floats) -> float:
    """Give the fish-days from the first survey to the last, joining the counts with straight lines."""
    return float(np.diff(days) @ (counts[1:] + counts[:-1])) / 2


def tails(counts: Floats, residence_days: float) -> float:
    """Give the fish-days outside the surveys, taking the first and last fish counted as half-way through a stay."""
    return float(counts[0] + counts[-1]) * residence_days / 2


def trapezoid(days: Floats, counts: Floats, residence_days: float, efficiency: float, extend: bool = False) -> Area:
    """Give sum (t_i - t_(i-1)) (c_i + c_(i-1)) / 2 over surveys in order, with the `tails` if `extend`.

    The variance has two parts. Each fish present is seen with a chance of `efficiency`. And surveys x stays apart
    catch a fish's stay only roughly: its relative variance is x^2 / 6, or x - 1 where whole stays fall between them.

    >>> trapezoid(np.array([0.0, 10, 20]), np.array([0.0, 6, 2]), 10, 1).fish_days
    70.0
    """
    gaps = np.concatenate([[residence_days * extend], np.diff(days), [residence_days * extend]])
    spans = (gaps[:-1] + gaps[1:]) / 2
    x = spans / residence_days
    timing = np.where(x < 3 - math.sqrt(3), x**2 / 6, x - 1)  # the two meet there
    variance = (spans * counts) @ (spans * (1 - efficiency) + efficiency * residence_days * timing)
    return Area(float(spans @ counts), float(variance), "trapezoid")


def gaussian(days: Floats, counts: Floats, efficiency: float) -> Area | None:
    """Give the area under a quasi-Poisson curve ln c = b0 + b1 t + b2 t^2, or None unless it peaks among the surveys.

    The dispersion is at least 1 - efficiency, that of a binomial count; with only three surveys it is Poisson's.
    """
    if np.count_nonzero(counts) < _LEAST_COUNTS:
        return None
    span = days[-1] - days[0]
    fit = fit_glm(np.vander((days - days[0]) / span, 3, increasing=True), counts, "poisson")
    if not fit.converged or fit.coefficients[2] > -1e-6:
        return None
    dispersion = max(fit.dispersion, 1 - efficiency) if len(counts) > _LEAST_COUNTS else 1.0
    curve = Curve(fit.coefficients, fit.unscaled_covariance * dispersion)
    return Area(curve.area * span, (curve.area_se * span) ** 2, "gaussian") if 0 <= curve.peak <= 1 else None


def escapement(
    fish_days: Total, stay: tuple[float, float], seen: tuple[float, float], confidence: float
) -> tuple[float, float, Limits]:
    """Give fish-days / (residence time x efficiency), its standard error and log-normal limits.

    `stay` and `seen` are each an estimate and its standard error. Only the variance between reaches has finite
    degrees of freedom.
    """
    estimate, se = quotient(fish_days.estimate, fish_days.se, stay, seen)
    between = fish_days.between / (stay[0] * seen[0]) ** 2
    df = satterthwaite([between, se**2 - between], [fish_days.df, math.inf])
    return estimate, se, log_limits(estimate, se, confidence, df)
