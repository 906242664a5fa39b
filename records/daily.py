"""Weeks, and the seasons of records that may run all year, such as a fish counter's."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..feedback import note
from .seasons import Seasons

_LONGEST_BREAK_DAYS = 120  # within one run
_CLOSED_DAYS = 45  # a part of the year this long without a record in any year is the off season
_WINDOW_DAYS = 31
_QUIET_SHARE = 0.02


def run_seasons(dates: pd.Series, amounts: pd.Series, start: str | None) -> pd.Series:
    """Name each date's season. `amounts` are the fish or anglers counted, blank where nobody looked.

    Without `start`, a record of up to a year with no long break is one season. A longer one is cut in its off
    season or, if it has none, at the quietest time of year.
    """
    if start:
        return Seasons.of(dates, start).labels(dates)
    days = pd.Series(np.sort(dates.unique()))
    first, last = days.iloc[0], days.iloc[-1]
    if last < first + pd.DateOffset(years=1) and not (days.diff().dt.days > _LONGEST_BREAK_DAYS).any():
        label = str(first.year) if first.year == last.year else f"{first.year}-{last.year}"
        return pd.Series(label, index=dates.index, dtype=object)
    of_year = np.unique(days.dt.day_of_year)
    closed = np.diff(of_year, append=of_year[0] + 365).max() > _CLOSED_DAYS
    seasons = Seasons.of(dates, None if closed else _quiet_day(dates, amounts, first))
    note(
        f"Seasons are taken to start on {seasons.month:02}-{seasons.day:02} (month-day), "
        f"{'between the periods with records' if closed else 'a quiet time of year'}. Set season_start to change that."
    )
    return seasons.labels(dates)


def week_numbers(dates: pd.Series | pd.DatetimeIndex) -> np.ndarray:
    """Number the weeks, which run from Monday to Sunday. A blank date gets -1."""
    days = (pd.Series(dates) - pd.Timestamp("1849-01-01")).dt.days  # a Monday before any survey
    return (days // 7).fillna(-1).to_numpy()


def _quiet_day(dates: pd.Series, amounts: pd.Series, first: pd.Timestamp) -> str:
    """The record's own first day if few fish pass then, so as to leave no stub of a season; else the quietest."""
    mean = amounts.abs().groupby(dates.dt.day_of_year.clip(upper=365)).mean().dropna()
    if mean.empty:
        return "01-01"
    year = np.interp(np.arange(1, 366), mean.index, mean, period=365)
    around = np.convolve(np.pad(year, _WINDOW_DAYS // 2, mode="wrap"), np.ones(_WINDOW_DAYS), "valid")
    own = min(first.day_of_year - (first.is_leap_year and first.day_of_year > 59), 365) - 1
    quiet = around[own] <= max(_QUIET_SHARE * year.sum(), 1.25 * around.min())
    return (pd.Timestamp("2001-01-01") + pd.Timedelta(days=own if quiet else int(around.argmin()))).strftime("%m-%d")
