"""The reader's view of a table's headers, for a front end that shows it before a run. Imports no numerical library."""

from __future__ import annotations

from collections.abc import Sequence

from ..records.tables.headers import guess_header
from ..records.tables.schema import Column
from ..records.tables.standard import FRAME
from .parameters import Input


def single_columns(table: Input) -> list[Column]:
    """List the columns that one header can be chosen for, which leaves out families such as `in_*`."""
    return [column for column in table.schema.all_columns if not column.name.endswith("*")]


def likely_headers(table: Input, headers: Sequence[str]) -> dict[str, str]:
    """Give, by column, the header that would be read without being told."""
    guesses = {column.name: guess_header(column, headers) for column in single_columns(table)}
    return {name: header for name, header in guesses.items() if header is not None}


def frame_headers(headers: Sequence[str]) -> dict[str, str]:
    """Give the likely headers of a layer that is taken for a reach frame."""
    return likely_headers(Input("frame", "", "", schema=FRAME), headers)
