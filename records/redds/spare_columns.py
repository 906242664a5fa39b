"""Spare columns, typed at the moment when a run needs them: see `Column.spare`."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..tables.columns import typed
from ..tables.headers import header_unit
from ..tables.schema import Column
from ..tables.standard import RIVER_KM
from ..tables.table import Table
from ..values.spelling import squeezed
from ..values.units import unit_named

_UNIT_WORDS = {"km": "km|kilomet|^pk|pk$", "mi": "mile|^rm|rm$|^mi(?!n)|mi$"}


def spare_cells(table: Table, column: Column, rows: pd.DataFrame | None = None, unit: str = "") -> pd.Series:
    """Type a column in some of a table's `rows`, by default all. It is blank if the table lacks it.

    Lengths written in `unit` become the column's own.
    """
    rows = table.data if rows is None else rows
    if column.name in table.headers:
        return rows[column.name]
    header = table.spare.get(column.name)
    if header is None:
        return pd.Series(np.nan if column.kind == "number" else None, rows.index, dtype=float if unit else object)
    table.account(header, column.name, "by its header")
    cells = rows[header] if header in rows else rows[f"{header}_original"]
    column, header = replace(column, spare=""), f"length ({unit})" if unit else None
    if column.kind == "id":  # it only tells rows apart
        return typed(table, replace(column, kind="text"), cells)
    if column.name == RIVER_KM.name or "reach_id" not in table.headers:
        return typed(table, column, cells, header)
    return typed(table, replace(column, lenient=True), cells, header)  # the reach is known without it


def length_unit(table: Table, name: str) -> str | None:
    """Give the unit that the `units` option or the header names for a spare column."""
    header, given = table.spare[name], table.reading.units
    for key in (f"{table.role}.{name}", name, name.rpartition("_")[0], header):
        if key in given:
            return unit_named(given[key]) or given[key]
    named = (unit for unit, words in _UNIT_WORDS.items() if re.search(words, squeezed(header)))
    return header_unit(header)[1] or next(named, None)
