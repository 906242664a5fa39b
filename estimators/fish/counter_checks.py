"""Trials needed to calibrate a counter, and agreement among its observers (Bergman and others 2012, appendix A)."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ...records.arrays import Floats


def slope_power(trials: ArrayLike, mse: float, variance_x: float, effect: float, confidence: float) -> Floats:
    """Give the power of a one-sided test to find a slope that is off by `effect` (equations 1 to 3).

    Power = P(t >= t_confidence - effect / s_b) on n - 2 degrees of freedom, with s_b^2 = MSE / ((n - 1) var(x)).

    >>> slope_power([12], mse=11.0, variance_x=100.0, effect=0.18125, confidence=0.95).round(3).tolist()
    [0.5]
    """
    n = np.asarray(trials, dtype=float)
    return special.stdtr(n - 2, effect * np.sqrt((n - 1) * variance_x / mse) - special.stdtrit(n - 2, confidence))


def variation(values: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Give `n`, `mean`, `cv` (equations 37 and 38) and average percent error `ape_pct` of `count` in each group.

    Both measures are blank for a single value, and for a group in which nobody saw a fish.
    """
    away = (values["count"] - values.groupby(by)["count"].transform("mean")).abs()
    groups = values.assign(away=away).groupby(by)
    table = groups.agg(n=("count", "size"), mean=("count", "mean"), sd=("count", "std"), away=("away", "mean"))
    base = table["mean"].where((table["n"] > 1) & (table["mean"] > 0))
    return table[["n", "mean"]].assign(cv=table["sd"] / base, ape_pct=100 * table["away"] / base).reset_index()
