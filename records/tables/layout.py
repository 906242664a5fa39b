"""Where a table sits in a sheet: its row of headers, and the title and blank rows around it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ...errors import InputError
from ..files.books import HEADER_ROWS
from ..files.delimited import text_grid
from ..values.cells import Cells, cell_text
from ..values.geo_tables import layer_of
from ..values.spelling import squeezed
from ..values.units import unit_named
from .headers import likeness
from .preferences import Reading
from .schema import COORDINATES, Schema
from .table import Table
from .wide import is_wide, timed_columns, year_columns

_MADE_UP = re.compile(r"field_?\d+|Unnamed: \d+|\d+", re.IGNORECASE)  # headers given by a program that found none


@dataclass(frozen=True)
class Expected:
    """The headers that a table should have."""

    schema: Schema
    reading: Reading

    def named(self, headers: Sequence[str]) -> set[str]:
        """Give the columns that some headers name."""
        headers = [header for header in headers if 1 < len(header) < 80 and not header[0].isdigit()]
        plain = {squeezed(header) for header in headers}
        mapped = {key.rpartition(".")[2] for key, header in self.reading.columns.items() if squeezed(header) in plain}
        return {
            column.name
            for column in self.schema.all_columns
            if column.name in mapped or any(likeness(column, header) is not None for header in headers)
        }

    def column_of(self, header: str) -> str | None:
        """Give the column that a header names most surely."""
        found = [(rank, own.name) for own in self.schema.all_columns if (rank := likeness(own, header)) is not None]
        return min(found, key=lambda pair: pair[0])[1] if found else None

    def alike(self, headers: Sequence[str], others: Sequence[str]) -> bool:
        """Whether two tables have mostly the same columns, or the second has all those that the first is read by."""
        one, other = ({self.column_of(own) or squeezed(own) for own in some if own} for some in (headers, others))
        named = self.named(headers)
        telling = named - {"date", "reach_id", "species", *(column.name for column in COORDINATES)}
        return bool(one) and (
            len(one & other) >= 0.6 * len(one | other) or bool(telling and named <= self.named(others))
        )

    def complete(self, headers: Sequence[str], lines: bool = False) -> bool:
        """Whether the headers name every required column, or spread the missing ones across."""
        named = self.named(headers) | ({"lines"} if lines else set())
        lacking = {column.name for column in self.schema.given(named).columns if column.required} - named
        lacking -= {key.rpartition(".")[2] for key, header in self.reading.columns.items() if header == "part"}
        if self.schema.undated_ok and (named & {"season", "redd_count"} or self.by_year(headers)):
            lacking.discard("date")
        return not lacking or ("date" in lacking and "reach_id" not in lacking and is_wide(headers))

    def by_year(self, headers: Sequence[str]) -> bool:
        """Whether the headers are those of a count with a column for each year. Counts may be near 2000 by chance."""
        if not (self.schema.undated_ok and self.schema.of_sightings):
            return False
        years = year_columns(headers)
        numbers = [header for header in headers if header not in years and re.fullmatch(r"[\d.,]+", header)]
        steps = np.abs(np.diff([int(season[:4]) for season in years.values()]))
        return bool(years) and len(numbers) < len(years) / 2 and bool(np.median(steps) <= 5)

    def runs_across(self, headers: Sequence[str]) -> bool:
        """Whether the headers are those of a count with a column for each year, or are nearly all days."""
        days = [header for header in timed_columns(headers) if len(header) > 5]
        by_day = self.schema.undated_ok and self.schema.of_sightings and len(days) >= max(3, 0.7 * len(headers))
        return by_day or self.by_year(headers)

    def evident(self, headers: Sequence[str]) -> bool:
        """Whether the headers name all the required columns and more than a title such as "Date:" could."""
        named = self.named(headers)
        return len(named) > 1 and all(own.name in named for own in self.schema.given(named).columns if own.required)

    def fits(self, head: Any) -> bool:
        """Whether the first rows of a sheet or layer could be this table."""
        if not isinstance(head, pd.DataFrame):
            return head.size > 0 and self.complete(header_texts(head[header_row(head, self)]))
        placed = isinstance(head, gpd.GeoDataFrame) and head.geometry.notna().any()
        wanted = {"point": 0, "line": 1, "area": 2}.get(self.schema.place)
        if placed and wanted is not None and wanted not in shapely.get_dimensions(head.geometry.to_numpy()):
            return False
        headers = [str(header) for header in head.columns]
        return (placed or self.schema.place not in ("line", "area")) and self.complete(headers, has_lines(head))


def has_lines(data: pd.DataFrame) -> bool:
    """Whether a table is a layer of lines."""
    return isinstance(data, gpd.GeoDataFrame) and 1 in shapely.get_dimensions(data.geometry.to_numpy()[:1000])


def headers_in(head: Any, expected: Expected) -> list[str]:
    """Give the headers among the first rows of a sheet or layer."""
    if isinstance(head, pd.DataFrame):
        return [str(header) for header in head.columns if header != "geometry"]
    return [text for text in header_texts(head[header_row(head, expected)]) if text] if head.size else []


def header_texts(row: Sequence[Any]) -> list[str]:
    """Give a row as headers. A word for a missing value, such as NA, is a fair header."""
    texts = [cell_text(cell) or (cell.strip() if isinstance(cell, str) else "") for cell in row]
    return [text[:10] if isinstance(cell, datetime) else " ".join(text.split()) for cell, text in zip(row, texts)]


def header_row(grid: NDArray[np.object_], expected: Expected) -> int:
    """Find the headers: the first full row, unless one below it names more of the columns that are expected."""
    if len(top := [text for text in header_texts(grid[0]) if text]) >= max(grid.shape[1] - 1, 2) and expected.evident(
        top
    ):
        return 0
    rows = [[text for text in header_texts(row) if text] for row in grid[:HEADER_ROWS]]
    widest = max(map(len, rows))
    best, most = None, -1
    for number, row in enumerate(rows):
        if not row or (row[0].startswith("#") and row[0][1:2] in " #" and len(row[0]) > 1):
            continue
        named = len(expected.named(row)) + 2 * expected.runs_across(row)
        full = len(row) > widest / 2
        if (full or named > (len(row) > 2 or len(row) < widest)) and named > most:
            best, most = number, named
    return next((number for number, row in enumerate(rows) if len(row) == widest), 0) if best is None else best


def _unique(table: Table, headers: Sequence[str]) -> list[str]:
    """Give each column a name of its own, and keep in `table.spelled` what its header says."""
    names: list[str] = []
    taken = {header.casefold() for header in headers}
    seen = set()
    for position, header in enumerate(headers, 1):
        name = header
        if not header or header in seen:
            name = f"{header or 'column'}_{position}"
            while name.casefold() in taken:
                name += "_"
            table.spelled[name] = header
        seen.add(header)
        names.append(name)
    return names


def from_grid(
    table: Table, grid: NDArray[np.object_], expected: Expected, widths: Sequence[int] = (), first_row: int = 1
) -> None:
    """Fill a table from a sheet's cells. `widths` counts the cells in each of a text file's first rows."""
    filled = pd.notna(grid)
    used = np.flatnonzero(filled.any(axis=1))
    if not len(used):
        raise InputError(f"{table.name} is empty. Give a table with a row of headers.")
    top = used[header_row(grid[used[:HEADER_ROWS]], expected)]
    if top > used[0]:
        table.report("info", "title_rows", None, f"the headers are in row {top + first_row}; those above are skipped.")
        table.titles = [header_texts(grid[row]) for row in used[used < top]]
    headers, body = header_texts(grid[top]), used[used > top]
    if len(body) > 1 and (with_units := _with_units(headers, grid[body[0]], grid[body[1]], expected)):
        table.report("info", "title_rows", None, f"row {body[0] + first_row} is read as the units of the columns.")
        headers, body = with_units, body[1:]
    if table.delimiter and len(headers) > 2:
        _part_spaced_rows(table, grid, filled, body, first_row)
    kept = np.flatnonzero(filled[body].any(axis=0) | np.array([bool(header) for header in headers]))
    names = _unique(table, [headers[position] for position in kept])
    cells = grid.T[kept][:, body].T
    table.data = pd.DataFrame(cells, index=body + first_row, columns=names, dtype=object)
    _drop_blank_rows(table)
    if top < len(widths) and widths[top]:
        spilled = body[filled[body, widths[top] :].any(axis=1)] + first_row
        text = f'the row has more cells than there are headers. Put any cell with "{table.delimiter}" in quotes.'
        table.report("error", "extra_cells", spilled[np.isin(spilled, table.data.index)], text)


def _part_spaced_rows(
    table: Table, grid: NDArray[np.object_], filled: NDArray[np.bool_], body: NDArray[np.intp], first_row: int
) -> None:
    """Give their cells to the rows of a text file that were typed with spaces, and have a number for each column."""
    width, rows = int(filled.any(axis=0).sum()), []
    lone = body[~filled[body, 1]]
    for row in lone[~filled[lone, 1:].any(axis=1)][:1000]:
        cells = str(grid[row, 0]).partition("#")[0].split()
        if len(cells) == width and all(re.fullmatch(r"[\d.]+|NA", cell) for cell in cells):
            grid[row, :width], filled[row, :width] = cells, True
            rows.append(row + first_row)
    table.report("info", "layout", rows, "the row has spaces between its numbers, which are read as its cells.")


def _with_units(headers: list[str], row: Sequence[Any], below: Sequence[Any], expected: Expected) -> list[str] | None:
    """Join the headers to the next row, if that has no figures and names a unit over a number."""
    texts = [text.strip("()[] ") for text in header_texts(row)]
    units = [unit_named(text) for text in texts]
    over_number = any(unit and re.fullmatch(r"[\d.,+-]+", cell_text(cell) or "") for unit, cell in zip(units, below))
    if not over_number or not expected.named(headers) or any(text[:1].isdigit() for text in texts):
        return None
    return [f"{header} ({unit})" if unit else header for header, unit in zip(headers, units)]


def from_frame(table: Table, data: pd.DataFrame, expected: Expected, first_row: int = 1) -> None:
    """Fill a table from a layer, also one that was itself loaded from an untidy sheet."""
    active = getattr(data, "_geometry_column_name", None) if isinstance(data, gpd.GeoDataFrame) else None
    data = data if type(data) is pd.DataFrame else pd.DataFrame(data)
    types = [dtype.name for dtype in data.dtypes.tolist()]
    shapes = [place for place, name in enumerate(types) if name == "geometry"]
    shapes.sort(key=lambda place: data.columns[place] != active)
    others = [place for place in range(len(types)) if place not in shapes]
    labels = data.columns[others]
    headers = header_texts([" ".join(map(str, label)) if isinstance(label, tuple) else label for label in labels])
    placeless = not shapes or all(shape is None for shape in np.asarray(data.iloc[:, shapes[0]].array))
    if placeless and _refill(table, data.take(others, axis=1), headers, expected):
        return
    if shapes:
        headers = ["geometry_text" if header == "geometry" else header for header in headers]
    kept = others + shapes[:1]
    data = (data if kept == list(range(len(types))) else data.take(kept, axis=1)).copy()
    data.columns = [*_unique(table, headers), *["geometry"] * bool(shapes)]
    data.index = pd.RangeIndex(first_row, first_row + len(data))
    table.data = layer_of(data) if shapes else data
    table.typed_source = True
    _drop_blank_rows(table)


def _refill(table: Table, data: pd.DataFrame, headers: list[str], expected: Expected) -> bool:
    """Read again a layer whose loader missed the separator, or took a title for the headers."""
    if not len(data) or not headers or expected.named(headers) or expected.runs_across(headers):
        return False
    top = [None if _MADE_UP.fullmatch(header) else header or None for header in headers]
    grid = np.vstack([np.array([top], dtype=object), data.to_numpy(dtype=object)])
    grid[pd.isna(grid)] = None
    grid[0, 0] = top[0] and str(data.columns[0])
    if any(re.search("[;\t]", cell) for cell in grid[:HEADER_ROWS, 0] if isinstance(cell, str)):
        text = "\n".join(",".join(str(cell) for cell in row if cell is not None) for row in grid)
        split, delimiter = text_grid(text, table.name)
        if delimiter != "," and (len(headers) == 1 or expected.named(header_texts(split[header_row(split, expected)]))):
            table.delimiter = delimiter
            from_grid(table, split, expected, first_row=0)
            return True
    row = header_row(grid, expected)
    titled = len(top) > 2 and top[0] is not None and not any(top[1:]) and not any(map(str.isdigit, headers))
    if row == 0 or not (titled or expected.named(header_texts(grid[row]))):
        return False
    from_grid(table, grid, expected, first_row=0)
    return True


def _drop_blank_rows(table: Table) -> None:
    blank = np.arange(len(table.data))
    names = list(table.data.columns)
    if any(isinstance(dtype, np.dtype) and dtype.kind in "iub" for dtype in table.data.dtypes.tolist()):
        return  # such a column has no blanks
    if len(blank) > 10_000:  # a column with few values rules most rows out at least cost
        names.sort(key=lambda name: table.data[name].iloc[:1000].map(str).nunique())
    for name in names:
        column = table.data[name].iloc[blank] if len(blank) < len(table.data) else table.data[name]
        if column.dtype.kind == "O" and column.dtype.name != "geometry":
            blank = blank[Cells.of(column, table.name).blank]
        else:
            blank = blank[column.isna().to_numpy()]
        if not len(blank):
            return
    if len(table.data.columns):
        table.data = table.data.drop(index=table.data.index[blank])
