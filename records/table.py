"""A user's table once read: typed columns that remember the row each value came from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..errors import InputError, counted, listed
from ..feedback import note


@dataclass
class Table:
    """One input of a tool.

    `data` has the schema's columns that the source holds, under the schema's names, and then the
    user's other columns untouched. Its index is the row number that the user sees. It is a
    GeoDataFrame when the rows have a place; a missing CRS then means metres on an unnamed grid.
    """

    role: str  # the tool's parameter, such as "redds"
    name: str  # the file or layer
    data: pd.DataFrame
    headers: dict[str, str] = field(default_factory=dict)  # the user's header for each schema column
    checksum: str = ""
    rows_read: int = 0
    text_ids: bool = False  # the source stores reach ids as text, so outputs do too
    aside: list[tuple[int, str]] = field(default_factory=list)  # row and reason

    def __contains__(self, column: str) -> bool:
        return column in self.data.columns

    @property
    def has_place(self) -> bool:
        """Whether the rows have geometry (some may still lack it)."""
        return isinstance(self.data, gpd.GeoDataFrame)

    def where(self, rows: Iterable[int] = (), column: str = "") -> str:
        """Name the file, rows and column, for a message."""
        rows = list(rows)
        parts = [self.name]
        if rows:
            parts.append(f"{'row' if len(rows) == 1 else 'rows'} {listed(rows)}")
        if column:
            parts.append(f'column "{self.headers.get(column, column)}"')
        return ", ".join(parts)

    def error(self, problem: str, rows: Iterable[int] = (), column: str = "") -> InputError:
        """Make the error for a problem, whose text ends with the remedy."""
        return InputError(f"{self.where(rows, column)}: {problem}")

    def refuse(self, mask: Any, problem: str, column: str = "") -> None:
        """Stop the run if `mask` is true for any row. `{values}` in the text lists the column's bad values."""
        mask = np.asarray(mask, dtype=bool)
        if mask.any():
            values = listed(pd.unique(self.data.loc[mask, column])) if column in self else ""
            raise self.error(problem.replace("{values}", values), self.data.index[mask], column)

    def set_aside(self, mask: Any, reason: str) -> None:
        """Take rows out of `data`, keeping their numbers and the reason, and say so."""
        mask = np.asarray(mask, dtype=bool)
        rows = self.data.index[mask].tolist()
        if rows:
            self.aside += [(row, reason) for row in rows]
            self.data = self.data[~mask].copy()
            note(f"{self.where(rows)}: {counted(len(rows), 'row')} set aside ({reason}).")
