"""Sums, statistics and remarks that a sheet's keeper has put below its records."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ..clues.profile import Profile, is_date
from ..tables.schema import Schema
from ..tables.table import Table
from ..values.cells import cell_text

_YEAR = re.compile(r"(19|20)\d\d(\D\d{2,4})?")
_MOST_ROWS = 300
_LEAST_RECORDS = 3


def set_aside_workings(table: Table, schema: Schema) -> None:
    """Set aside the last rows of a sheet if none has a date, and they lack what the records all have."""
    data = table.data
    if table.typed_source or table.sources or not any(column.name == "date" for column in schema.columns):
        return
    tail = data.iloc[-_MOST_ROWS:]
    if len(data) < _LEAST_RECORDS + 2:
        return
    head = [Profile(name, name, data[name].iloc[: len(data) // 2][:20]) for name in data.columns]
    always = [own for own in head if own.filled[:_LEAST_RECORDS].all()]
    tests: tuple[Callable[[str], Any], ...] = (_is_written_date, _YEAR.fullmatch)
    timed = ((own, test) for test in tests for own in always if all(map(test, _first(own))))
    if (found := next(timed, None)) is None:
        return
    dated = np.flatnonzero([bool(found[1](cell_text(cell) or "")) for cell in tail[found[0].header]])
    if not len(dated) or len(below := tail.iloc[dated[-1] + 1 :]) < 2:
        return
    others = [own.header for own in always if own is not found[0]]
    full = np.array([all(map(cell_text, row)) for row in below[others].to_numpy(dtype=object)])
    if not full[0] and full.mean() <= 0.25:
        reason = "below the last dated row, and taken for sums or remarks"
        table.set_aside(data.index.isin(below.index), reason, "not_a_record", "warning")


def _is_written_date(text: str) -> bool:
    return not re.fullmatch(r"[\d.]{1,7}", text) and is_date(text)


def _first(own: Profile) -> list[str]:
    return [cell_text(cell) or "" for cell in own.column.iloc[:_LEAST_RECORDS]]
