"""Weeks, which run from Monday to Sunday."""

from __future__ import annotations

import numpy as np
import pandas as pd


def week_numbers(dates: pd.Series | pd.DatetimeIndex) -> np.ndarray:
    """Number the weeks. A blank date gets -1."""
    days = (pd.Series(dates) - pd.Timestamp("1849-01-01")).dt.days  # a Monday before any survey
    return (days // 7).fillna(-1).to_numpy()


def mondays(dates: pd.Series) -> pd.Series:
    """Give the Monday that begins each date's week."""
    return dates - pd.to_timedelta(dates.dt.day_of_week, unit="D")


def nearest_weeks(weeks: np.ndarray, sampled: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each week's nearest among the sorted `sampled` (the earlier of two) by position, and how far off it is.

    >>> [found.tolist() for found in nearest_weeks(np.array([3, 4, 9]), np.array([3, 5]))]
    [[0, 0, 1], [0, 1, 4]]
    """
    apart = np.abs(weeks[:, None] - sampled)
    return apart.argmin(axis=1), apart.min(axis=1)
