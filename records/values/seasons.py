"""Spawning seasons, which may cross New Year."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...errors import InputError
from ...feedback import Gravity, note, warn

_PLAIN_YEAR = 2001  # any year without 29 February
_CLEAR_BREAK_DAYS = 30
_LONGEST_BREAK_DAYS = 120  # within one run
_CLOSED_DAYS = 45  # a part of the year this long without a record in any year is the off season
_WINDOW_DAYS = 31
_QUIET_SHARE = 0.02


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
                warn(
                    f"The records run all year round, so seasons are split on {first:%m-%d}, which may cut a run in "
                    "two. Set season_start.",
                    Gravity.ASSUMED,
                )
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


def run_seasons(dates: pd.Series, amounts: pd.Series, start: str | None) -> pd.Series:
    """Name each date's season in a record that may run all year, such as a fish counter's.

    `amounts` are the fish or anglers counted, blank where nobody looked.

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


def season_year(season: str) -> int | None:
    """Give the year in which a season starts.

    >>> season_year("2019-2020"), season_year("2019"), season_year("")
    (2019, 2019, None)
    """
    return int(year[0]) if (year := re.match(r"\d{4}(?!\d)", season)) else None


def season_named(text: str) -> str | None:
    """Write a programme's name for a season as one year or two; None if it names no year, or several seasons.

    >>> [season_named(text) for text in ("2019", "2019/20", "1999-00", "Fall 2019", "Fall", "2006-2012")]
    ['2019', '2019-2020', '1999-2000', '2019', None, None]
    """
    found = re.search(r"(?<!\d)((?:18|19|20|21)\d\d)(?:\s*[-/_\u2013]\s*(\d{4}|\d\d))?(?!\d)", text)
    if not found:
        return None
    year = int(found[1])
    if len(found[2] or "") == 4 and int(found[2]) > year + 1:
        return None
    return f"{year}-{year + 1}" if found[2] and str(year + 1).endswith(found[2]) else str(year)
