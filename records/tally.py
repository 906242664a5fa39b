"""What a run made of its tables, in figures that can be checked against the field book."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..errors import counted
from .tables.table import Table

OPENING = "Tally. "
_PLURALS = {"reach": "reaches", "carcass": "carcasses", "fish": "fish", "stratum": "strata", "species": "species"}


def tally(tables: Iterable[Table]) -> str:
    """Give each table's rows read and set aside, and what the others came to."""
    parts = []
    for table in tables:
        text = f"{table.role}: {counted(table.rows_read, 'row')} read, {len(table.aside):,} set aside"
        found = ", ".join(counted(number, noun, _plural(noun)) for noun, number in table.tally.items())
        parts.append(f"{text}; {found}" if found else text)
    return f"{OPENING}{'. '.join(part[0].upper() + part[1:] for part in parts)}."


def _plural(noun: str) -> str:
    if "fish" in noun.split():
        return noun
    lead, space, last = noun.rpartition(" ")
    return noun if lead == "fish" else lead + space + _PLURALS.get(last, f"{last}s")


def tally_of(table: Table, **columns: str) -> dict[str, int]:
    """Count the distinct values of those columns, given by noun, that the table has filled in."""
    found = {noun: int(table.data[column].nunique()) for noun, column in columns.items() if column in table}
    return {noun: number for noun, number in found.items() if number}


def columns_read(tables: Iterable[Table]) -> pd.DataFrame:
    """Give a row for each column of each table, with what it was read as and why."""
    rows = [(table.role, header, *account) for table in tables for header, account in table.accounts.items()]
    return pd.DataFrame(np.array(rows, dtype=object).reshape(-1, 4), columns=["table", "header", "read_as", "why"])
