"""The power of trials that calibrate a counter (Bergman, Nielson and Low 2012, appendix A)."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ...records.arrays import Floats
from ..regression import fit_glm


def fitted_slope(true_counts: pd.Series, counts: pd.Series) -> tuple[float, float, float]:
    """Regress a device's counts on the true ones. Gives the slope, its standard error and the MSE."""
    fit = fit_glm(np.column_stack([np.ones(len(counts)), true_counts - true_counts.mean()]), counts, "gaussian")
    return fit.coefficients[1], np.sqrt(fit.dispersion * fit.unscaled_covariance[1, 1]), fit.dispersion


def slope_power(trials: ArrayLike, mse: float, variance_x: float, effect: float, confidence: float) -> Floats:
    """Give the power of a one-sided test to find a slope that is off by `effect` (equations 1 to 3).

    Power = P(t >= t_confidence - effect / s_b) on n - 2 degrees of freedom, with s_b^2 = MSE / ((n - 1) var(x)).

    >>> slope_power([12], mse=11.0, variance_x=100.0, effect=0.18125, confidence=0.95).round(3).tolist()
    [0.5]
    """
    n = np.asarray(trials, dtype=float)
    return special.stdtr(n - 2, effect * np.sqrt((n - 1) * variance_x / mse) - special.stdtrit(n - 2, confidence))
