"""Daily counts with a row for each day of the year, and a column for each year."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..clues.derived import is_worked_out
from ..clues.profile import MOST, Profile
from ..tables.column_choice import mapped_header
from ..tables.headers import guess_header
from ..tables.schema import Column, Schema
from ..tables.table import Table
from ..tables.wide import stack
from ..values.dates import UnclearOrder, days_from
from ..values.spelling import squeezed
from .split_dates import NO_YEAR

_YEAR = re.compile(r"(?:x|y|yr|year|n|count|daily)?((?:19|20)\d\d)(?:counts?|daily)?")
_LEAP_YEAR = 2000
_HALF_YEAR = np.timedelta64(183, "D")


def stack_years(table: Table, schema: Schema) -> None:
    """Give each year's count a row of its own. A blank cell is no record."""
    needed = {column.name: column for column in schema.columns if column.required}
    if table.stride or not {"date", "count"} <= needed.keys():
        return
    columns = [Profile(name, name, table.data[name]) for name in table.data.columns if name != "geometry"]
    years = {own: int(found[1]) for own in columns if (found := _YEAR.fullmatch(squeezed(own.header)))}
    if not 1 < len(years) == len(set(years.values())):
        return
    yearless = [own for own in columns if own.share(NO_YEAR.fullmatch) >= MOST]
    written = _held(table, needed["date"], columns) or next(iter(yearless), None)
    if written is None or _held(table, needed["count"], columns):
        return
    others = [own for own in columns if own not in years and own is not written and own.numbers is not None]
    if not all(_is_no_count(own) or (written in yearless and not own.topics) for own in others):
        return  # one of those may be this year's count, with earlier years' beside it
    days = _days_and_months(table, written)
    if days.notna().mean() < 0.5:
        return
    later, day_texts = _past_new_year(days), days.dt.strftime("-%m-%d").fillna("").to_numpy(dtype=object)
    below = ~written.filled & (np.arange(len(days)) > days.last_valid_index())
    used, dates = [], []
    for own, year in years.items():
        idle = (day_texts == "-02-29") & ((year + later) % 4 > 0) & own.where("0".__eq__)
        used.append(own.filled & ~idle & ~below)
        texts = (year + later).astype(str).astype(object) + day_texts
        dates.append(np.where(days.isna(), written.column.to_numpy(dtype=object), texts)[used[-1]])
        table.account(own.header, "count", f"the counts of {year}")
    for own in others:
        table.rule_out(own.header, "it is of no one year")
    cells = np.concatenate([own.column.to_numpy(dtype=object)[rows] for own, rows in zip(years, used)])
    kept = np.logical_or.reduce(used)
    table.set_aside(below, "it has no date, and stands below the last day")
    table.set_aside(~kept[~below], "no year has a count", "not_surveyed")
    stacked = {written.header: np.concatenate(dates), "count": cells}
    stack(table, [rows[kept] for rows in used], stacked, [own.header for own in years], "counts by year")


def _is_no_count(own: Profile) -> bool:
    return own.says("date", "the time", "the water") or is_worked_out(own)


def _held(table: Table, column: Column, columns: Sequence[Profile]) -> Profile | None:
    """Find the user's column that an option, or else its header, gives to one of the schema's."""
    names = [own.header for own in columns]
    header = mapped_header(table, column.name, names) or guess_header(column, names)
    return columns[names.index(header)] if header else None


def _days_and_months(table: Table, own: Profile) -> pd.Series:
    """Give each row's day and month, as a date of one leap year. A spreadsheet may have given them any year."""
    texts = [f"{text} {_LEAP_YEAR}" if text and NO_YEAR.fullmatch(text) else text for text in own.cells.texts]
    try:
        days = [day and day.replace(year=_LEAP_YEAR) for day in days_from(texts, table.reading.date_order)]
    except UnclearOrder as doubt:
        example = doubt.texts[0].removesuffix(f" {_LEAP_YEAR}")
        raise table.error(str(doubt).replace("{values}", example), column=own.header) from None
    return pd.Series(own.cells.spread(days, "datetime64[D]").astype("datetime64[ns]"))


def _past_new_year(days: pd.Series) -> np.ndarray:
    """Give 1 for the days that follow New Year, in a list that starts in one year and runs on into the next."""
    known = days.dropna()
    turns = known.diff() < -_HALF_YEAR
    if turns.sum() != 1 or known.iloc[-1] >= known.iloc[0]:
        return np.zeros(len(days), dtype=int)
    return np.asarray(turns.cummax().reindex(days.index, fill_value=False), dtype=int)
