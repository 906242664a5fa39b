"""A Gaussian curve of counts through a season, and the area under it (See 2020, after Millar et al. 2012)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..records.arrays import Floats
from .regression import fit_glm


@dataclass(frozen=True)
class Curve:
    """ln(new redds) = b0 + b1 t + b2 t^2, where t is the survey's number, from 1."""

    coefficients: Floats
    covariance: Floats

    @property
    def peak(self) -> float:
        """The survey number at which the curve is highest."""
        _, b1, b2 = self.coefficients
        return float(-b1 / (2 * b2))

    @property
    def area(self) -> float:
        """F = sqrt(-pi / b2) exp(b0 - b1^2 / (4 b2))."""
        b0, b1, b2 = self.coefficients
        return math.sqrt(-math.pi / b2) * math.exp(b0 - b1**2 / (4 * b2))

    @property
    def area_se(self) -> float:
        """The standard error of F by the delta method."""
        gradient = np.array([1, self.peak, self.peak**2 - 1 / (2 * self.coefficients[2])])  # of ln F
        return self.area * math.sqrt(max(gradient @ self.covariance @ gradient, 0))

    def at(self, numbers: ArrayLike) -> tuple[Floats, Floats]:
        """Give ln(new redds) and its standard error at some survey numbers."""
        x = np.vander(np.asarray(numbers, dtype=float), 3, increasing=True)
        return x @ self.coefficients, np.sqrt(np.maximum(((x @ self.covariance) * x).sum(axis=1), 0))


def fit_curve(new_redds: ArrayLike) -> Curve | None:
    """Fit a quasi-Poisson curve to a reach's surveys in order. None unless it peaks while the reach was surveyed.

    Three surveys leave nothing to estimate the dispersion from, so it is then Poisson's, 1.

    >>> round(fit_curve([1, 4, 1]).area, 3)  # 4 sqrt(pi / ln 4)
    6.022
    >>> fit_curve([1, 2, 4, 8]) is None
    True
    """
    counts = np.asarray(new_redds, dtype=float)
    fit = fit_glm(np.vander(np.arange(1.0, len(counts) + 1), 3, increasing=True), counts, "poisson")
    if not fit.converged or fit.coefficients[2] > -1e-8:
        return None
    curve = Curve(fit.coefficients, fit.unscaled_covariance * (fit.dispersion if len(counts) > 3 else 1.0))
    return curve if 0.5 <= curve.peak <= len(counts) + 0.5 else None
