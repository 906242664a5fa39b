"""Dates that seem mistyped: a year out of the file's order, or months from all the others."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...feedback import listening
from ...questions import Answer
from ..arrays import Ints
from ..tables.table import Table
from ..values.cells import Cells, present
from ..values.seasons import Seasons

_YEAR = 365.25
_LEAP_DAYS = 240  # a step from one row to the next that no order within a season gives
_SEASON_DAYS = 120
_STRAY_GAP_DAYS = 60
_MOST_YEARS_UNSURVEYED = 5


def check_dates(tables: Sequence[Table]) -> None:
    """Ask about years that break the order of the rows, and warn of days that lie far from all others."""
    tables = [table for table in tables if "date" in table.headers and len(table.data)]
    if not tables:
        return
    shifts = [_years_out(table) for table in tables]
    wrong_days: dict[int, int] = {}  # a day that is wrong wherever one table has it is wrong in the others too
    for table, years in zip(tables, shifts):
        days = _days(table)
        wholly = (years != 0) & ~np.isin(days, days[years == 0]) if years.any() else years != 0
        wrong_days.update(zip(days[wholly].tolist(), years[wholly].tolist()))
    for table, years in zip(tables, shifts):
        for day, shift in wrong_days.items():
            years[_days(table) == day] = shift
        if years.any():
            _ask_year(table, years)
    stray = _stray_days(np.concatenate([_days(table)[present(table.data["date"])] for table in tables]))
    for table, years in zip(tables, shifts) if len(stray) else ():
        dates = table.data["date"][np.isin(_days(table), stray) & (years == 0)]
        text = (
            f"{{values}} is over {_STRAY_GAP_DAYS} days from the other records, and may count in the wrong season. "
            "Check the year and month."
        )
        table.report("warning", "date_outside_season", dates.index, text, "date", dates.dt.strftime("%Y-%m-%d"))


def _days(table: Table) -> Ints:
    return np.asarray(table.data["date"].to_numpy().astype("datetime64[D]").astype(np.int64))


def _ask_year(table: Table, years: Ints) -> None:
    written, out = table.data["date"], years != 0
    mended = written.copy()
    for shift in np.unique(years[out]):
        mended[years == shift] = written[years == shift] + pd.DateOffset(years=int(shift))
    with listening():  # the tool tells of its own seasons
        seasons = Seasons.of(mended)
    before, after = (seasons.labels(dates.dropna()).value_counts() for dates in (written, mended))
    before, after = before.align(after, fill_value=0)
    moved = [
        f"{name} has {after[name]:,.0f} rows instead of {before[name]:,.0f}" for name in after.index[after != before]
    ]
    pairs = pd.DataFrame({"old": written[out], "new": mended[out]}).drop_duplicates()
    old, new = (listed(pairs[name].dt.strftime("%Y-%m-%d"), 3) for name in pairs)
    text = (
        f"{old} is out of order with the dates around it, as if the year were mistyped. It is read as written. "
        f"If it is {new}, season {listed(moved, 4)}."
    )
    answer = Answer("Correct the year", word="correct")
    if table.ask("year", written.index[out], text, answer, as_read="Keep the dates", column="date") == answer.word:
        table.data["date"] = mended


def _years_out(table: Table) -> Ints:
    """Give the years to add to each date so that rows which are otherwise in order of date stay in it."""
    years = np.zeros(len(table.data), dtype=np.int64)
    rows = np.flatnonzero(present(table.data["date"]))
    if table.stride:  # revisits from across a row are in no order with the next row
        rows = rows[table.data.index[rows] < table.stride]
    days = _days(table)[rows]
    steps = np.diff(days)
    if not (np.abs(steps) > _LEAP_DAYS).any():
        return years
    ordinary = steps[np.abs(steps) <= _LEAP_DAYS]
    forwards = -1 if np.count_nonzero(ordinary < 0) > 3 * np.count_nonzero(ordinary > 0) else 1  # newest first
    rows, days = rows[::forwards], days[::forwards]
    back = np.diff(days) < -_LEAP_DAYS
    if back.any() and back.sum() <= max(1, len(days) // 3):
        years[rows] = _mended(days, _list_ends(table, rows, days))
    return years


def _list_ends(table: Table, rows: Ints, days: Ints) -> NDArray[np.bool_]:
    """Mark the steps at which the dates start again because the rows are sorted by something else, such as reach."""
    ends = np.zeros(len(days) - 1, dtype=bool)
    at = np.flatnonzero(np.abs(np.diff(days)) > _LEAP_DAYS)[:200]
    for name in table.data.columns.difference(["date", "geometry"]):
        column = table.data[name]
        if (column.iloc[rows[at]].astype(str).to_numpy() == column.iloc[rows[at + 1]].astype(str).to_numpy()).all():
            continue
        changes = np.diff(Cells.of(column.iloc[rows]).codes) != 0
        starts = np.append(0, np.flatnonzero(changes) + 1)
        long = np.maximum.reduceat(days, starts) - np.minimum.reduceat(days, starts) > _LEAP_DAYS
        if 2 * np.diff(starts, append=len(days))[long].sum() >= len(days):
            ends |= changes
    return ends


def _mended(days: Ints, ends: NDArray[np.bool_]) -> Ints:
    """Find the short stretches that fit between their neighbours once moved by whole years."""
    steps = np.diff(days)
    leaps = np.abs(steps) > _LEAP_DAYS
    slack = min(-steps[~leaps & ~ends].min(initial=0), _SEASON_DAYS)  # how far back the file goes within a season
    edges = np.concatenate([[0], np.flatnonzero(leaps | ends) + 1, [len(days)]])
    back = np.flatnonzero((steps < -_LEAP_DAYS) & ~ends) + 1
    years, unexplained = np.zeros(len(days), dtype=np.int64), 0
    for at, edge in zip(back.tolist(), np.searchsorted(edges, back).tolist()):
        early, late = slice(at, edges[edge + 1]), slice(edges[edge - 1], at)
        shift = round(-steps[at - 1] / _YEAR)
        gap = steps[at - 1] + shift * _YEAR
        months = days[at - 1 : at + 1].astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12 + 1
        new_year = shift == 1 and months[0] >= 11 and months[1] <= 2
        choices = []
        for part, sign, beyond in ((early, 1, early.stop - 1), (late, -1, late.start - 1)):
            joined = 0 <= beyond < len(steps) and not ends[beyond]
            onward = steps[beyond] - shift * _YEAR if joined else 0
            size, others = len(np.unique(days[part])), len(np.unique(days[late if sign > 0 else early]))
            is_slip = (new_year and sign > 0) or (joined and onward <= _SEASON_DAYS) or 2 * size < others
            if is_slip and min(gap, onward) >= -slack - 2 and np.ptp(days[part]) <= _SEASON_DAYS:
                choices.append((not (new_year and sign > 0), size, sign, part.start, part.stop))
        if choices and gap <= _SEASON_DAYS / 2:
            *_, sign, start, stop = min(choices)
            years[start:stop] = sign * shift
        elif (unexplained := unexplained + 1) > len(back) / 4:
            return np.zeros_like(years)  # the file is in no order of date
    mended = days + np.round(years * _YEAR).astype(np.int64)
    within = np.diff(mended)[~ends]
    in_order = np.count_nonzero(within > 0) >= max(2, 2 * np.count_nonzero(within < -2))
    return years if in_order or (years != 0).mean() < 0.1 else np.zeros_like(years)


def _stray_days(dates: Ints) -> Ints:
    """Find the few days that lie months from all others, but for a year's one count at the usual time of year."""
    days, rows = np.unique(dates, return_counts=True)
    if len(days) < 2:
        return days[:0]
    spell = np.append(0, np.cumsum(np.diff(days) > _STRAY_GAP_DAYS))
    day_count, row_count = np.bincount(spell), np.bincount(spell, rows)
    small = (day_count <= 2) & (day_count < day_count.max()) & (row_count <= row_count.max() / 4)
    stray = small[spell]
    for place in np.flatnonzero(stray):
        apart = np.abs(days[spell != spell[place]] - days[place])
        from_usual = np.abs((days[~small[spell]] - days[place] + _YEAR / 2) % _YEAR - _YEAR / 2).min()
        # Beside a single season, a lone day of another year is more likely a slip than a series.
        in_series = spell[-1] > 1 or rows[spell == spell[place]].sum() > 2
        near = _LEAP_DAYS / 2 < apart.min() < (_MOST_YEARS_UNSURVEYED + 1.5) * _YEAR
        stray[place] = not (in_series and near and from_usual <= _STRAY_GAP_DAYS / 2)
    return days[stray]
