"""Tables that run across: revisits as Date 1, Age 1, Date 2, ..., and counts with a column for each week or day."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ..limits import check_shape
from ..values.cells import Cells
from ..values.dates import UnclearOrder, days_from
from ..values.seasons import season_named
from ..values.spelling import squeezed
from .column_choice import mapped_header
from .headers import likeness
from .revisits import DAY, VISIT, Visits, find_revisits, numbered
from .schema import Schema
from .table import Table

STAND_IN_YEAR = 1900
_WEEK = re.compile(r"(?:(?:stat\w*[ _.]?)?(?:week|wk|w|sw|x)[ _.]?)?(\d\d?)(?:[-/_.](0?1))?", re.IGNORECASE)
_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:\s*[-\u2013/_]\s*(\d{4}|\d\d)(?![\d-]))?")
_OF_A_YEAR = re.compile(
    "(x|y|yr|year|by|season|n|fall|spring|summer|winter)?"
    "(no|num|number|of|total|new|redds?|nests?|counts?|observed|counted|seen|found|survey){0,5}"
)
_MIDYEAR_WEEK = 27
_LEAST_COLUMNS = 3


def is_wide(headers: Sequence[str]) -> bool:
    """Whether headers spread dates across the table."""
    visits = [header for header in headers if (parts := numbered(header)) and likeness(VISIT, parts[0]) is not None]
    return len(visits) > 1 or len(timed_columns(headers)) >= _LEAST_COLUMNS


def timed_columns(headers: Sequence[str]) -> list[str]:
    """List the headers that are a week or a day."""
    return [header for header in headers if _WEEK.fullmatch(header) or DAY.fullmatch(header)]


def year_columns(headers: Sequence[str]) -> dict[str, str]:
    """Find the headers that are a year, alone or with words for a count of redds, and give the season of each.

    >>> year_columns(["Area 2015", "2019 redds", "2019 %", "Redds seen 2020-21", "2020 km"])
    {'2019 redds': '2019', 'Redds seen 2020-21': '2020-2021'}
    """
    found = {
        header: season
        for header in headers
        if len(header) < 60 and (season := season_named(header)) and not DAY.fullmatch(header)
        if not re.search("[%/] ?[a-zA-Z]|%", header) and _OF_A_YEAR.fullmatch(re.sub(r"\d", "", squeezed(header)))
        if header.count(".") != 1 or not header.replace(".", "").isdigit()
    }
    if len(set(found.values())) < len(found):
        found = {header: season for header, season in found.items() if "redd" in header.lower()}
    return found if len(set(found.values())) == len(found) > 1 else {}


def lengthen(table: Table, schema: Schema) -> None:
    """Give each visit a row of its own, in a table that must have a date and spreads it across instead."""
    dated = next((column for column in schema.columns if column.name == "date" and column.required), None)
    if dated is None:
        return
    names = [name for name in table.data.columns if name != "geometry"]
    visits = find_revisits(table, schema, names)
    if visits:
        _stack_revisits(table, visits)
    elif not mapped_header(table, "date", names) and all(likeness(dated, name) is None for name in names):
        _stack_counts(table, schema, names)


def _stack_revisits(table: Table, visits: Visits) -> None:
    data = table.data
    stems = list(dict.fromkeys(stem for visit in visits for stem in visit))
    used, age = [], table.usual_headers.get("age")
    for visit in visits:
        filled = [~Cells.of(data[name], table.name).blank for name in visit.values()]
        aged = [mask for stem, mask in zip(visit, filled) if squeezed(stem).endswith("age") or stem == age]
        used.append(np.logical_or.reduce([filled[0], *aged]))
    used[0] |= ~np.logical_or.reduce(used)
    blank = np.full(len(data), None, dtype=object)
    stacked = {
        stem: np.concatenate(
            [(_objects(data[visit[stem]]) if stem in visit else blank)[rows] for visit, rows in zip(visits, used)]
        )
        for stem in stems
    }
    kinds = {stem: column for column, stem in table.usual_headers.items()} | {stems[0]: "date"}
    for visit in visits:
        for stem, name in visit.items():
            read_as = kinds.get(stem, "age" if squeezed(stem).endswith("age") else "")
            table.account(name, read_as, f'one of several visits, all read under "{stem}"')
    stack(table, used, stacked, [name for visit in visits for name in visit.values()], "revisits")
    table.linked_rows = True


def _objects(column: pd.Series) -> NDArray[np.object_]:
    return column.astype(object).to_numpy()


def _stack_counts(table: Table, schema: Schema, names: Sequence[str]) -> None:
    counts = [column for column in schema.columns if column.kind in ("count", "number") and column.required]
    counts += [column for column in schema.columns if column.kind == "count"]
    counts = [
        c for c in counts if not mapped_header(table, c.name, names) and all(likeness(c, n) is None for n in names)
    ]
    days = _day_columns(table, names) or _week_columns(table, names)
    if not days:
        return
    used = [~Cells.of(table.data[name], table.name).blank for name in days]
    unvisited = table.data.index[~np.logical_or.reduce(used)]
    used = [rows[~table.data.index.isin(unvisited)] for rows in used]
    kept = ~table.data.index.isin(unvisited)
    table.set_aside(~kept, "no week or day has a count", "not_surveyed")
    stacked = {"date": np.concatenate([day[kept][rows] for day, rows in zip(days.values(), used)])}
    cells = np.concatenate([_objects(table.data[name])[rows] for name, rows in zip(days, used)])
    stacked[counts[0].name if counts else "count"] = cells
    for name, day in days.items():
        dates = np.unique(day)
        when = f"on {dates[0]}" if len(dates) == 1 else "in that week of each row's year"
        table.account(name, counts[0].name if counts else "date", f"a filled cell is a visit {when}")
    stack(table, used, stacked, list(days), f"{counts[0].name if counts else 'visits'} by date")


def _day_columns(table: Table, names: Sequence[str]) -> dict[str, NDArray[np.datetime64]]:
    dated = [name for name in names if DAY.fullmatch(name)]
    try:
        days = days_from(dated, table.reading.date_order) if len(dated) > 1 else []
    except UnclearOrder as doubt:
        raise table.error(str(doubt).replace("{values}", f"the header {doubt.texts[0]}")) from None
    if None in days:
        raise table.error(f"the header {dated[days.index(None)]} is not a date. Write it as 2021-01-31.")
    return {name: np.full(len(table.data), day, dtype="datetime64[D]") for name, day in zip(dated, days)}


def _week_columns(table: Table, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Date each week's column, in the order in which they stand. "53-1" is the one week that spans New Year."""
    weeks = {name: int(found[1]) for name in names if (found := _WEEK.fullmatch(name)) and 0 < int(found[1]) <= 53}
    if len(weeks) < _LEAST_COLUMNS:
        return {}
    ordered = sorted(weeks, key=weeks.__getitem__)
    numbers = [weeks[name] for name in ordered]
    gaps = np.diff(numbers, prepend=numbers[-1] - 52)
    first = int(gaps.argmax()) if gaps.max() > 1 else ordered.index(next(iter(weeks)))
    start = numbers[first]
    years = np.array(_years(table, names, in_spring=start == numbers[0] and start < _MIDYEAR_WEEK))
    year_weeks = _weeks_in_year(table, weeks, years) if start > numbers[0] else 52
    wednesdays = {year: date.fromisocalendar(year, 1, 3) + timedelta(weeks=start - 1) for year in set(years.tolist())}
    starts = np.array([wednesdays[year] for year in years], dtype="datetime64[D]")
    steps = {name: week - start + (year_weeks if week < start else 0) for name, week in weeks.items()}
    return {name: starts + np.timedelta64(7, "D") * step for name, step in steps.items()}


def _weeks_in_year(table: Table, weeks: Mapping[str, int], years: NDArray[np.int64]) -> NDArray[np.int64]:
    """Give for each row how many weeks come before week 1 of the next year: the calendar's, or 53 if it has a count."""
    last = [name for name, week in weeks.items() if week == 53]
    if any(not name.endswith("53") for name in last):
        return np.full(len(years), 52)
    long = {year for year in set(years.tolist()) if date(year, 12, 28).isocalendar()[1] == 53}
    for name in last:
        long |= set(years[~Cells.of(table.data[name], table.name).blank].tolist())
    if long and not last:
        text = f"{listed(sorted(long))} has a week 53, which has no column, so weeks 52 and 1 are 14 days apart."
        table.report("info", "layout", None, text)
    return np.where(np.isin(years, list(long)), 53, 52)


def _years(table: Table, names: Sequence[str], in_spring: bool) -> list[int]:
    """Give for each row the year of the first week: for weeks `in_spring`, the second of a season such as 2020-21."""
    if table.reading.week_year:
        return [table.reading.week_year] * len(table.data)
    for name in names:
        if squeezed(name) in ("year", "season", "surveyyear", "runyear") or name == table.part_column:
            found = Cells.of(table.data[name], table.name)
            years = found.spread([_year(text or "", in_spring) for text in found.texts], np.int64)
            if years.all():
                table.account(name, "year", "dates the weeks")
                return years.tolist()
    text = f"the weeks have no year, so they are dated from {STAND_IN_YEAR}. Set week_year to the year of the first."
    table.report("warning", "no_year", None, text)
    return [STAND_IN_YEAR] * len(table.data)


def _year(text: str, in_spring: bool) -> int:
    found = _YEAR.search(text)
    if not found:
        return 0
    year = int(found[1])
    return year + 1 if in_spring and found[2] and str(year + 1).endswith(found[2]) else year


def stack(
    table: Table, used: Sequence[NDArray[np.bool_]], stacked: Mapping[str, np.ndarray], spread: list[str], what: str
) -> None:
    """Repeat each row for the visits that it has, with the `stacked` columns in place of those `spread` across."""
    positions = np.concatenate([np.flatnonzero(rows) for rows in used])
    check_shape(table.name, len(positions), table.data.shape[1] - len(spread))
    rows_before = len(table.data)
    repeat_rows(table, positions, table.data.drop(columns=spread))
    for name, values in stacked.items():
        table.data[name] = pd.Series(values, index=table.data.index, dtype=object if values.dtype == object else None)
    text = f"{what} run across the columns: {rows_before:,} rows are read as {len(positions):,} records."
    table.report("info", "layout", None, text)


def repeat_rows(table: Table, positions: NDArray[np.intp], data: pd.DataFrame | gpd.GeoDataFrame) -> None:
    """Make `data`'s rows at some positions the table's records, labelling repeats so that they keep their row."""
    table.stride = table.stride or 10 ** len(str(max([*data.index[-1:], *(row for row, _ in table.aside), 1])))
    rows = data.index.to_numpy()[positions] % table.stride
    turns = pd.Series(rows).groupby(rows).cumcount().to_numpy()
    table.rows_read += len(positions) - len(data)
    table.data = data.iloc[positions].copy()
    table.data.index = rows + turns * table.stride
