"""Spawning seasons, which may cross New Year."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ..errors import InputError
from ..feedback import note

_PLAIN_YEAR = 2001  # any year without 29 February
_CLEAR_BREAK_DAYS = 30


@dataclass(frozen=True)
class Seasons:
    """The day on which each season starts, and whether its records run past New Year."""

    month: int
    day: int
    cross_new_year: bool

    @classmethod
    def of(cls, dates: pd.Series, start: str | None = None) -> Seasons:
        """Start seasons on `start` (MM-DD), or in the middle of the longest part of the year without records."""
        seen = pd.DatetimeIndex(pd.unique(dates.to_numpy())).dropna()
        numbers = seen.day_of_year.to_numpy()
        days = np.unique(numbers - (seen.is_leap_year & (numbers > 59)) - 1)
        new_year = date(_PLAIN_YEAR, 1, 1)
        if start:
            try:
                first = date(_PLAIN_YEAR, *map(int, re.split("[-/]", start)))
            except (TypeError, ValueError):
                raise InputError(f'season_start is "{start}". Write it as month-day, such as 10-01.') from None
        elif len(days):
            gaps = np.diff(days, append=days[0] + 365)
            first = new_year + timedelta(int(days[gaps.argmax()] + (gaps.max() + 1) // 2) % 365)
            if gaps.max() < _CLEAR_BREAK_DAYS:
                note(f"The records run all year round, so seasons are split on {first:%m-%d}. Set season_start.")
        else:
            first = new_year
        later = days >= (first - new_year).days
        return cls(first.month, first.day, bool(later.any() and not later.all()))

    def first_year(self, dates: pd.Series) -> pd.Series:
        """Give the year in which each date's season starts."""
        days = dates.to_numpy().astype("datetime64[D]")
        years = days.astype("datetime64[Y]")
        return pd.Series(years.astype(np.int64) + 1970 - (days < self._starts(years)), index=dates.index)

    def labels(self, dates: pd.Series) -> pd.Series:
        """Name each date's season: "2019-2020" where seasons cross New Year, else "2019"."""
        calendar = dates.to_numpy().astype("datetime64[Y]").astype(np.int64) + 1970
        codes, years = pd.factorize(self.first_year(dates).to_numpy() if self.cross_new_year else calendar)
        names = [f"{year}-{year + 1}" if self.cross_new_year else str(year) for year in years]
        return pd.Series(np.array(names, dtype=object)[codes], index=dates.index, dtype=object)

    def days(self, dates: pd.Series) -> pd.Series:
        """Count the days from the start of each date's season."""
        years = (self.first_year(dates).to_numpy() - 1970).astype("datetime64[Y]")
        elapsed = dates.to_numpy().astype("datetime64[D]") - self._starts(years)
        return pd.Series(elapsed.astype(np.int64), index=dates.index)

    def _starts(self, years: np.ndarray) -> np.ndarray:
        months = years.astype("datetime64[M]") + np.timedelta64(self.month - 1, "M")
        return months.astype("datetime64[D]") + np.timedelta64(self.day - 1, "D")
