"""Tables that run across: revisits as Date 1, Age 1, Date 2, ..., and counts with a column for each week or day."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..limits import check_shape
from ..values.cells import Cells
from ..values.dates import UnclearOrder, days_from
from ..values.spelling import squeezed
from .column_choice import mapped_header
from .headers import likeness
from .schema import Column, Schema
from .standard import DATE
from .table import Table

STAND_IN_YEAR = 1900
_NUMBERED = re.compile(r"(?:(?:visit|survey|v)\W?_?(\d{1,2})[\W_]*(.+))|(.*?[^\W\d_])[\W_]*(\d{1,2})\)?", re.IGNORECASE)
_WEEK = re.compile(r"(?:(?:stat\w*[ _.]?)?(?:week|wk|w|sw|x)[ _.]?)?(\d\d?)(?:[-/_.](0?1))?", re.IGNORECASE)
_DAY = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}.*|\w{3,9} \d\d?,? \d{4}|[3-6]\d{4}")
_VISIT = Column("date", "date", "", aliases=(*DATE.aliases, "visit", "survey"))
_YEAR = re.compile(r"(19|20)\d\d")
_LEAST_COLUMNS = 3


def is_wide(headers: Sequence[str]) -> bool:
    """Whether headers spread dates across the table."""
    numbered = [header for header in headers if (parts := _numbered(header)) and likeness(_VISIT, parts[0]) is not None]
    timed = [header for header in headers if _WEEK.fullmatch(header) or _DAY.fullmatch(header)]
    return len(numbered) > 1 or len(timed) >= _LEAST_COLUMNS


def lengthen(table: Table, schema: Schema) -> None:
    """Give each visit a row of its own, in a table that must have a date and spreads it across instead."""
    dated = next((column for column in schema.columns if column.name == "date" and column.required), None)
    if dated is None:
        return
    names = [name for name in table.data.columns if name != "geometry"]
    visits = _revisits(table, schema, names)
    if visits:
        _stack_revisits(table, visits)
    elif not mapped_header(table, "date", names) and all(likeness(dated, name) is None for name in names):
        _stack_counts(table, schema, names)


def _numbered(header: str) -> tuple[str, int] | None:
    parts = _NUMBERED.fullmatch(header)
    return parts and ((parts[2], int(parts[1])) if parts[1] else (parts[3], int(parts[4])))  # type: ignore[return-value]


def _revisits(table: Table, schema: Schema, names: Sequence[str]) -> list[dict[str, str]]:
    """Give for each visit the user's column under each stem, the date's first. Empty unless there are several."""
    own = {key.removeprefix(f"{table.role}."): header for key, header in table.reading.columns.items()}
    wanted = {name: squeezed(_stem(name, header)) for name, header in own.items()}

    def held(stem: str) -> str | None:
        columns = (_VISIT if column.name == "date" else column for column in schema.all_columns)
        return next(
            (c.name for c in columns if wanted.get(c.name) == squeezed(stem) or likeness(c, stem) is not None), None
        )

    series: dict[str, list[tuple[int, int, str, str]]] = {}
    for position, name in enumerate(names):
        header = table.spelled.get(name, name)
        stem, number = (None if held(header) else _numbered(header)) or (header, -1)
        series.setdefault(held(stem) or squeezed(stem), []).append((number, position, name, stem))
    dates = [entry for entry in series.get("date", ()) if entry[0] >= 0 or likeness(DATE, entry[3]) is not None]
    if "date" in wanted:
        dates = [entry for entry in dates if squeezed(entry[3]) == wanted["date"]]
    if not any(entry[0] >= 0 for entry in dates):  # the same headers over again: Date, Age, Date, Age
        if len(dates) < 2 or len({entry[3] for entry in dates}) > 1 or len(series.get("age", ())) != len(dates):
            return []
        series = {key: [(n, *entry[1:]) for n, entry in enumerate(found)] for key, found in series.items() if found[1:]}
        dates = series["date"]
    numbers = sorted(entry[0] for entry in dates)
    if len(set(numbers)) < len(numbers):
        return []
    visits: dict[int, dict[str, str]] = {entry[0]: {dates[0][3]: entry[2]} for entry in sorted(dates)}
    for key, found in series.items():
        turns = {entry[0] for entry in found}
        if key != "date" and max(turns) >= 0 and len(turns) == len(found) and turns <= {-1, *numbers}:
            for number, _, name, _ in sorted(found, reverse=True):
                visits[numbers[0] if number < 0 else number].setdefault(found[0][3], name)
    if not _truly_spread(table, schema, list(visits.values()), held):
        return []
    table.usual_headers["date"] = dates[0][3]
    stems = {f"{table.role}.{name}": _stem(name, header) for name, header in own.items() if name in ("date", "age")}
    table.reading = replace(table.reading, columns={**table.reading.columns, **stems})
    return list(visits.values())


def _truly_spread(table: Table, schema: Schema, visits: list[dict[str, str]], held: Callable[[str], Any]) -> bool:
    """Tell revisits from a second date that is a copy, or another fact about the same record."""
    spread = {held(stem) for visit in visits for stem in visit}
    if any(own.required and own.kind in ("count", "number") and own.name not in spread for own in schema.columns):
        return False
    first, *others = (next(iter(visit.values())) for visit in visits)
    if others and all(table.data[first].equals(table.data[name]) for name in others) and spread == {"date"}:
        return False
    return not (schema.of_sightings and spread == {"date"} and _numbered(first) is None)


def _stem(name: str, header: str) -> str:
    """Take "Date 1", picked as the date, to stand for Date 2 and the rest as well."""
    parts = _numbered(header) if name in ("date", "age") else None
    return parts[0] if parts else header


def _stack_revisits(table: Table, visits: list[dict[str, str]]) -> None:
    data = table.data
    stems = list(dict.fromkeys(stem for visit in visits for stem in visit))
    used = []
    for visit in visits:
        filled = [~Cells.of(data[name], table.name).blank for name in visit.values()]
        aged = [mask for stem, mask in zip(visit, filled) if squeezed(stem).endswith("age")]
        used.append(np.logical_or.reduce([filled[0], *aged]))
    used[0] |= ~np.logical_or.reduce(used)
    blank = np.full(len(data), None, dtype=object)
    stacked = {
        stem: np.concatenate(
            [(_objects(data[visit[stem]]) if stem in visit else blank)[rows] for visit, rows in zip(visits, used)]
        )
        for stem in stems
    }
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
    stack(table, used, stacked, list(days), f"{counts[0].name if counts else 'visits'} by date")


def _day_columns(table: Table, names: Sequence[str]) -> dict[str, NDArray[np.datetime64]]:
    dated = [name for name in names if _DAY.fullmatch(name)]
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
    year_weeks = 53 if any(name.endswith("53") for name in weeks) else 52
    years = _years(table, names)
    wednesdays = {year: date.fromisocalendar(year, 1, 3) + timedelta(weeks=start - 1) for year in set(years)}
    starts = np.array([wednesdays[year] for year in years], dtype="datetime64[D]")
    steps = {name: week - start + (year_weeks if week < start else 0) for name, week in weeks.items()}
    return {name: starts + np.timedelta64(7 * step, "D") for name, step in steps.items()}


def _years(table: Table, names: Sequence[str]) -> list[int]:
    """Give for each row the year of the first week."""
    if table.reading.week_year:
        return [table.reading.week_year] * len(table.data)
    for name in names:
        if squeezed(name) in ("year", "season", "surveyyear", "runyear"):
            found = Cells.of(table.data[name], table.name)
            years = found.spread([int(text[:4]) if text and _YEAR.match(text) else 0 for text in found.texts])
            if years.all():
                return years.tolist()
    text = f"the weeks have no year, so they are dated from {STAND_IN_YEAR}. Set week_year to the year of the first."
    table.report("warning", "no_year", None, text)
    return [STAND_IN_YEAR] * len(table.data)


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
