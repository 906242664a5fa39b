"""One sheet as a table, or as several where a second stands beside or below the first."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted
from ...feedback import note
from ...questions import Answer
from ..files.books import HEADER_ROWS, Sheet
from ..tables.layout import Expected, from_frame, from_grid, header_row, header_texts
from ..tables.table import Table
from ..values.geo_tables import first_rows

_MOST_GAPS = 200  # blank rows after which another table is looked for
_TITLE_ROWS = 2
_OF_A_REVISIT = {"date", "age"}


def sheet_tables(sheet: Sheet, role: str, name: str, expected: Expected) -> list[Table]:
    """Give the tables of records that a sheet holds, which is nearly always one."""

    def table_of(cells: Any, label: str, first_row: int, widths: Sequence[int] = ()) -> Table:
        unread = cells if isinstance(cells, pd.DataFrame) else pd.DataFrame()
        table = Table(role, label, unread, listing=expected.schema.listing, reading=expected.reading)
        table.delimiter, table.usual_headers = sheet.delimiter, dict(sheet.usual_headers)
        if isinstance(cells, pd.DataFrame):
            from_frame(table, cells, expected, first_row)
        else:
            from_grid(table, cells, expected, widths, first_row)
        table.rows_read, table.hidden_rows = len(table.data), list(sheet.hidden_rows)
        table.samples = [first_rows(table.data, 200)]
        return table

    grid = sheet.cells
    if isinstance(grid, pd.DataFrame) or not len(used := _used_rows(grid)):
        return [table_of(grid, name, sheet.first_row, sheet.widths)]
    top = used[header_row(grid[used[:HEADER_ROWS]], expected)]
    headers = header_texts(grid[top])
    edges = [*_edges_beside(grid[top:], headers, expected), len(headers)]
    left = headers[: edges[0]]
    starts = _starts_below(grid[:, : edges[0]], used[used >= top], left, expected)
    ends = [start for start, _ in starts] + [len(grid)]
    tables = [table_of(grid[: ends[0], : edges[0]], name, 1, sheet.widths if len(edges) == 1 else ())]
    for (start, own), end in zip(starts, ends[1:]):
        if expected.complete(own) and expected.alike(left, own):
            tables.append(table_of(grid[start:end, : edges[0]], name, start + 1))
            note(f"{name}: another table starts at row {start + 1}, and is read with the first under its own headers.")
        else:
            _leave_out(tables[0], used[(used >= start) & (used < end)] + 1, expected.complete(own))
    beside = []
    for start, end in zip(edges, edges[1:]):
        if expected.complete(headers[start:end]) and expected.alike(left, headers[start:end]):
            beside.append(table_of(grid[top:, start:end], f"{name} (from column {_letters(start)})", top + 1))
        else:
            note(f"{name}: the table from column {_letters(start)} is of another kind, and is not read.")
    if beside and _wanted(tables, beside, _letters(edges[0])):
        tables += beside
    for block, table in enumerate(tables):
        table.block = block
    return tables


def _used_rows(grid: NDArray[np.object_]) -> NDArray[np.intp]:
    blank = np.arange(len(grid))
    for column in grid.T:
        blank = blank[pd.isna(column[blank])]
    return np.delete(np.arange(len(grid)), blank)


def _letters(position: int) -> str:
    """Name a column as a spreadsheet does.

    >>> _letters(0), _letters(27)
    ('A', 'AB')
    """
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _edges_beside(grid: NDArray[np.object_], headers: list[str], expected: Expected) -> list[int]:
    """Find the columns where the headers start again: after an empty column, or word for word."""
    edges, start = [], next((place for place, header in enumerate(headers) if header), 0)
    for place in range(start + 2, len(headers) - 1):
        if not headers[place] or place - start < 2:
            continue
        before = headers[start:place]
        apart = not headers[place - 1] and pd.isna(grid[:, place - 1]).all()
        if not apart and headers[place : place + len(before)] != before:
            continue
        shared = expected.named(before) & expected.named(headers[place:])
        if shared - _OF_A_REVISIT and expected.complete(before) and pd.notna(grid[1:, place:]).any():
            edges.append(place)
            start = place
    return edges


def _starts_below(
    grid: NDArray[np.object_], used: NDArray[np.intp], headers: list[str], expected: Expected
) -> list[tuple[int, list[str]]]:
    """Find, with its headers, the first row of each table that follows a blank row and is headed in another way."""
    starts: list[tuple[int, list[str]]] = []
    for after in (np.flatnonzero(np.diff(used) > 1) + 1)[:_MOST_GAPS]:
        for row in used[after : min(after + _TITLE_ROWS + 1, len(used) - 1)]:
            texts = header_texts(grid[row])
            words = [text for text in texts if text]
            if len(words) < 2:
                continue
            worded = all(re.match(r"[^\W\d]", word) for word in words)
            is_new = texts != (starts[-1][1] if starts else headers) and (
                not starts or row > starts[-1][0] + _TITLE_ROWS
            )
            if worded and is_new and _heads_a_table(words, headers, expected):
                starts.append((int(used[after]), texts))
            break
    return starts


def _heads_a_table(words: list[str], headers: list[str], expected: Expected) -> bool:
    """Tell headers from a record, in which one cell may happen to say "Count" but a date would be a date."""
    dated = any(column.required and column.kind == "date" for column in expected.schema.columns)
    return len(expected.named(words) & expected.named(headers)) >= (1 if dated else 2)


def _leave_out(table: Table, rows: NDArray[np.intp], could_be_records: bool) -> None:
    table.rows_read += len(rows)
    table.aside += [(row, "part of another table, below the first") for row in rows.tolist()]
    text = f"a table of another kind stands below the first, and its {counted(len(rows), 'row')} are not read."
    if could_be_records:
        table.report("warning", "second_table", rows, f"{text} If they are records, give them the first one's headers.")
    else:
        table.report("info", "second_table", rows, text)


def _wanted(tables: list[Table], beside: list[Table], column: str) -> bool:
    first, more = (sum(len(table.data) for table in some) for some in (tables, beside))
    text = (
        f"the headers start again in column {column}. The table on the left has {counted(first, 'row')}; "
        f"with what stands beside it, there are {first + more:,}."
    )
    both = Answer("Read them as one table", word="all")
    return tables[0].ask("second_table", None, text, both, as_read="Read only the first") == "all"
