"""The doubts about rows that the reader raises, in their order."""

from __future__ import annotations

from collections.abc import Mapping

from ..tables.schema import Schema
from ..tables.table import Table
from .calendar import check_dates
from .subtotals import set_aside_subtotals


def doubt_rows(tables: Mapping[str, Table], schemas: Mapping[str, Schema]) -> None:
    """Ask about the rows of typed tables, and act on the answers. Tallies must not yet be spread into rows."""
    for table in tables.values():
        set_aside_subtotals(table)
    check_dates(list(tables.values()))
