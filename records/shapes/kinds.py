"""What kind of cells a column holds, at a glance, for telling sheets and columns alike whatever their headers."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import islice
from typing import Any

import pandas as pd

from ..tables.layout import Expected, header_row
from ..tables.revisits import DAY
from ..values.cells import cell_text
from ..values.dates import EPOCH_MS

_NUMBER = re.compile(r"[+-]?\d*[.,]?\d+")
_GLANCE = 40


def kind_of(cells: Iterable[Any]) -> str:
    """Say what most of the first cells are: date, number or text, or "" if all are blank.

    >>> kind_of(["14.01.2021", None]), kind_of([3, "4,5", "a"]), kind_of(["NA"])
    ('date', 'number', '')
    """
    texts = islice(filter(None, map(cell_text, islice(cells, 50 * _GLANCE))), _GLANCE)
    kinds = [
        "date" if DAY.fullmatch(text) or EPOCH_MS.fullmatch(text) else "number" if _NUMBER.fullmatch(text) else "text"
        for text in texts
    ]
    return max(kinds, key=kinds.count, default="")


def kinds_in(head: Any, expected: Expected) -> list[str]:
    """Give the kind of each filled column among the first rows of a sheet or layer."""
    if isinstance(head, pd.DataFrame):
        columns = [cells for header, cells in head.items() if header != "geometry"]
    else:
        columns = list(head[header_row(head, expected) + 1 :].T) if head.size else []
    return list(filter(None, map(kind_of, columns)))
