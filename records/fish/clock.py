"""Times of day, in a column of their own or within a date."""

from __future__ import annotations

import math
import re

import pandas as pd

from ..tables.table import Table
from ..values.cells import Cells

_CLOCK = re.compile(
    r"(?<![\d:+])(\d{1,2})(?:(?::|h(?=\d|$|\s*-))(\d\d)?(?::(\d\d(?:\.\d+)?))?|(?=\s*[ap]\.?m\b))\s*(?:([ap])\.?m\b)?",
    re.IGNORECASE,
)
_BARE = re.compile(r"(\d{1,4}(?:\.\d+)?(?:[eE][+-]?\d\d?)?)(?: ?- ?\d{1,4})?")  # 6, 0600 or 6-7
_FEWEST_FRACTIONS = 11  # more than the tenths of a share


def seconds_from(text: str) -> float:
    """Read the first time of day in a text, as seconds from midnight. NaN if there is none.

    >>> [seconds_from(text) / 3600 for text in ("14:30", "2:30 PM", "12 am", "5/1/23 6h00", "24:00", "14", "25:00")]
    [14.5, 14.5, 0.0, 6.0, 24.0, nan, nan]
    """
    found = _CLOCK.search(text)
    if not found:
        return math.nan
    hour, minute, second = (float(part or 0) for part in found.group(1, 2, 3))
    if found[4] and hour <= 12:
        hour = hour % 12 + 12 * (found[4].lower() == "p")
    seconds = 3600 * hour + 60 * minute + second
    return seconds if minute < 60 and second < 61 and seconds <= 86_400 else math.nan


def seconds_of_day(cells: pd.Series) -> pd.Series:
    """Give each cell's time of day, NaN where it has none."""
    if cells.dtype.kind == "M":
        stamps = cells.dt.tz_localize(None)
        return (stamps - stamps.dt.normalize()).dt.total_seconds()
    found = Cells.of(cells)
    return pd.Series(found.spread([seconds_from(text or "") for text in found.texts], float), index=cells.index)


def times_within(table: Table, column: str) -> pd.Series:
    """Give the time of day that was written with each row's date, NaN where there is none."""
    cells = table.stored.get(table.headers[column], table.data[column])
    return seconds_of_day(cells.loc[table.data.index])


def starts_of_periods(cells: pd.Series) -> pd.Series:
    """Read times of day that may also be bare numbers: the hours 0 to 24, 0 to 2400, or a spreadsheet's fractions."""
    seconds = seconds_of_day(cells)
    if seconds.notna().any() or cells.dtype.kind == "M":
        return seconds
    found = Cells.of(cells)
    bare = [_BARE.fullmatch(text or "") for text in found.texts]
    numbers = pd.Series(found.spread([float(own[1]) if own else math.nan for own in bare], float), index=cells.index)
    if numbers.max() <= 1:
        return numbers * 86_400 if numbers.nunique() > _FEWEST_FRACTIONS else seconds
    if numbers.max() <= 24:
        return numbers.where(numbers % 1 == 0) * 3600
    return (numbers // 100 * 3600 + numbers % 100 * 60).where((numbers % 100 < 60) & (numbers <= 2400))
