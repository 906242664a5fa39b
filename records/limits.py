"""Sizes past which an input is refused at once. Each lies well above real use."""

from __future__ import annotations

from ..errors import InputError

MAX_FILE_BYTES = 1_000_000_000
MAX_DATABASE_BYTES = 20_000_000_000  # of which only a layer or two is read, within the limits below
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000
MAX_CELL_CHARACTERS = 1_000_000


def check_limit(name: str, amount: int, limit: int, what: str) -> None:
    """Refuse an input that has more of something than the limit."""
    if amount > limit:
        raise InputError(
            f"{name} has {amount:,} {what}, and the limit is {limit:,}. Check that it is the right file, or split it."
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuse a table that is too long or too wide."""
    check_limit(name, rows, MAX_ROWS, "rows")
    check_limit(name, columns, MAX_COLUMNS, "columns")
    check_limit(name, rows * columns, MAX_CELLS, "cells")
