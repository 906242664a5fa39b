"""The doubts about rows that the reader raises, in their order."""

from __future__ import annotations

from collections.abc import Mapping

from ...feedback import stop_if_cancelled
from ..tables.schema import Schema
from ..tables.table import Table
from .codes import ask_about_nr, ask_about_species, ask_about_ticks, report_idle_codes
from .missing_years import settle_missing_years
from .odd_dates import check_dates
from .repeats import ask_about_repeats
from .subtotals import set_aside_subtotals


def doubt_rows(tables: Mapping[str, Table], schemas: Mapping[str, Schema]) -> None:
    """Ask about the rows of typed tables, and act on the answers. Tallies must not yet be spread into rows."""
    report_idle_codes(tables, schemas)
    for role, table in tables.items():
        stop_if_cancelled()
        read = {column.name: column for column in schemas[role].columns if column.name in table.headers}
        set_aside_subtotals(table)
        if schemas[role].undated_ok:
            settle_missing_years(table)
        ask_about_repeats(table, schemas[role])
        if "species" in read and read["species"].kind == "species":
            ask_about_species(table)
        if "age" in read and read["age"].kind == "age":
            ask_about_nr(table, read["age"])
        if "surveyed" in read:
            ask_about_ticks(table)
    check_dates(list(tables.values()))
