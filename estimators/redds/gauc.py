"""Redd totals from the area under a Gaussian curve, corrected for observers' net error (See 2020)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...records.arrays import Floats
from ..gaussian_curve import Curve
from ..intervals import quotient

MIN_SURVEYS_WITH_REDDS = 3  # which also meets the report's minimum of two redds


@dataclass(frozen=True)
class ReachTotal:
    """One reach's redds, before and after they are divided by the net error."""

    uncorrected: float
    net_error: float
    net_error_se: float
    unrounded: float
    se: float

    @property
    def estimate(self) -> float:
        """The nearest whole number of redds, with a half rounded up."""
        return float(math.floor(self.unrounded + 0.5))


def reach_total(observed: int, curve: Curve | None, net_error: float, net_error_se: float) -> ReachTotal:
    """Divide the curve's area, or without a curve the count, by the net error, unless that is NaN or not positive.

    >>> total = reach_total(5, None, 0.4, 0.1)
    >>> total.estimate, total.se
    (13.0, 3.125)
    """
    if not net_error > 0:
        net_error, net_error_se = 1.0, 0.0
    area, area_se = (curve.area, curve.area_se) if curve else (float(observed), 0.0)
    return ReachTotal(area, net_error, net_error_se, *quotient(area, area_se, (net_error, net_error_se)))


@dataclass(frozen=True)
class IndexVariance:
    """The variance of the sum of a stream's index reaches, with their correlations and without."""

    correlated: float
    independent: float

    @property
    def cancelled(self) -> bool:
        """Whether negative correlations leave no variance, though the reaches have some."""
        return bool(self.independent and self.correlated <= 1e-9 * self.independent)

    @property
    def used(self) -> float:
        """The correlated variance, unless it is cancelled."""
        return self.independent if self.cancelled else self.correlated


def index_variance(ses: Floats, new_redds: Sequence[Floats]) -> IndexVariance:
    """Give the variance of a sum of index reaches, from each one's standard error and its new redds by survey."""
    return IndexVariance(correlated_variance(ses, new_redds), float(ses @ ses))


def non_index_variance(ses: Floats) -> float:
    """Give the variance of a sum of other reaches, whose errors are taken as fully correlated."""
    return float(ses.sum() ** 2)


def correlated_variance(ses: ArrayLike, new_redds: Sequence[Floats]) -> float:
    """Give s'Rs, R being Spearman's correlations between reaches over the survey numbers that both have.

    An undefined correlation is 0. Each pair has its own surveys, so the result can be negative.
    """
    s = np.asarray(ses, dtype=float)
    series = [pd.Series(counts) for counts, se in zip(new_redds, s) if se > 0]
    if not series:
        return 0.0
    correlations = np.nan_to_num(pd.concat(series, axis=1).corr(method="spearman").to_numpy())
    np.fill_diagonal(correlations, 1)
    return float(s[s > 0] @ correlations @ s[s > 0])
