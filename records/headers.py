"""Which of a user's headers is which column. Imports no numerical library."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .schema import Column


def squeezed(header: str) -> str:
    """Drop case, spaces and punctuation from a header."""
    return re.sub(r"[\W_]+", "", header.casefold())


def guess_header(column: Column, headers: Sequence[str]) -> str | None:
    """Find the header that most likely holds a column."""
    for spelling in (column.name, *column.aliases):
        for header in headers:
            if squeezed(header) == squeezed(spelling):
                return header
    return None
