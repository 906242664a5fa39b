"""What the parsers of every kind of column share: the user's codes, and a way to report cells."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...feedback import Gravity
from ..values.cells import Cells, cell_text
from ..values.ids import id_key
from ..values.spelling import squeezed
from .schema import Column
from .table import Severity, Table


def coded_cells(table: Table, column: Column, cells: pd.Series) -> Cells:
    """Give the distinct cells of a column, with the user's codes replaced by their meanings."""
    found = Cells.of(cells, table.where(column=column.name))
    codes = _own_codes(table, column)
    for place, value in enumerate(found.values[:-1] if codes else ()):
        found.texts[place] = codes.get(id_key(found.texts[place] or str(value).strip()), found.texts[place])
    return found


def _own_codes(table: Table, column: Column) -> dict[str, str | None]:
    """Give the meanings of the codes that name a column, by its own name or by the user's header."""
    names = {squeezed(column.name), squeezed(table.headers.get(column.name, column.name))}
    codes = {}
    for key, meaning in table.reading.codes.items():
        name, _, code = key.removeprefix(f"{table.role}.").partition(".")
        if squeezed(name) in names:
            codes[id_key(code.strip())] = cell_text(meaning)
    return codes


class Parser:
    """The cells of one column, and which of them have been found faulty."""

    def __init__(self, table: Table, column: Column, cells: pd.Series) -> None:
        self.table, self.column, self.cells = table, column, cells
        self.faulty = np.zeros(len(cells), dtype=bool)
        self.coded = bool(_own_codes(table, column))

    def distinct(self) -> Cells:
        return coded_cells(self.table, self.column, self.cells)

    def report(self, severity: Severity, check: str, mask: NDArray[np.bool_], text: str) -> None:
        if mask.any():
            self.faulty |= mask
            shown = (cell_text(value) for value in self.cells[mask])
            gravity = (
                None if self.column.lenient and self.column.kind != "age" and severity == "warning" else Gravity.ROWS
            )
            self.table.report(severity, check, self.cells.index[mask], text, self.column.name, shown, gravity)

    def each(self, found: Cells, test: Callable[[Any], Any], parsed: list[Any] | None = None) -> NDArray[np.bool_]:
        """Test each cell that is not blank, or what it was parsed to."""
        items = zip(found.texts, found.texts if parsed is None else parsed)
        return found.spread([text is not None and bool(test(item)) for text, item in items], bool)
