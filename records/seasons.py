"""Spawning seasons, which may cross New Year."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ..errors import InputError

_PLAIN_YEAR = 2001  # any year without 29 February


@dataclass(frozen=True)
class Seasons:
    """The day on which each season starts, and whether its records run past New Year."""

    month: int
    day: int
    cross_new_year: bool

    @classmethod
    def of(cls, dates: pd.Series, start: str | None = None) -> Seasons:
        """Start seasons on `start` (MM-DD), or in the middle of the longest part of the year without records."""
        seen = pd.DatetimeIndex(dates.dropna().unique())
        days = np.unique(seen.day_of_year - (seen.is_leap_year & (seen.day_of_year > 59)) - 1)
        new_year = date(_PLAIN_YEAR, 1, 1)
        if start:
            try:
                first = date(_PLAIN_YEAR, *map(int, start.split("-")))
            except (TypeError, ValueError):
                raise InputError(f'season_start is "{start}". Write it as month-day, such as 10-01.') from None
        elif len(days):
            gaps = np.diff(days, append=days[0] + 365)
            first = new_year + timedelta(int(days[gaps.argmax()] + (gaps.max() + 1) // 2) % 365)
        else:
            first = new_year
        later = days >= (first - new_year).days
        return cls(first.month, first.day, bool(later.any() and not later.all()))

    def first_year(self, dates: pd.Series) -> pd.Series:
        """Give the year in which each date's season starts."""
        return dates.dt.year - (dates.dt.month * 100 + dates.dt.day < self.month * 100 + self.day)

    def labels(self, dates: pd.Series) -> pd.Series:
        """Name each date's season: "2019-2020" where seasons cross New Year, else "2019"."""
        years = self.first_year(dates) if self.cross_new_year else dates.dt.year
        names = {year: f"{year}-{year + 1}" if self.cross_new_year else str(year) for year in years.unique()}
        return years.map(names).astype(object)

    def days(self, dates: pd.Series) -> pd.Series:
        """Count the days from the start of each date's season."""
        years = self.first_year(dates)
        starts = {year: pd.Timestamp(year, self.month, self.day) for year in years.unique()}
        return (dates - pd.to_datetime(years.map(starts))).dt.days
