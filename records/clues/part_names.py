"""What the names of a table's sheets or files say of their rows, where no column says it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

import pandas as pd

from ...errors import listed
from ..tables.schema import Column
from .leads import Clue, Lead, View
from .profile import Profile, is_date, paired, phrase

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NAMES = {
    "stream": r"[a-z ]+ (creek|cr|crk|ck|river|r|fork|fk|brook|slough|gulch|burn)|(riviere|ruisseau|river) [a-z ]+",
    "reach_id": r"(reach|section|segment|troncon) ?\w{1,3}",
    "date": rf"{_MONTH} ?\d\d?|\d\d? ?{_MONTH}|(week|wk|semaine) ?\d\d?",
}


def named_by(titles: Iterable[str]) -> str:
    """Give the column that the names of all the parts are values of, if any.

    >>> named_by(["Bear Creek", "elk_cr"]), named_by(["Nov 4", "2024-11-13"]), named_by(["Elk Cr 2021", "Elk Cr"])
    ('stream', 'date', '')
    """
    kinds = {
        "date" if is_date(text) else next((name for name, own in _NAMES.items() if re.fullmatch(own, phrase(text))), "")
        for text in titles
    }
    return kinds.pop() if len(kinds) == 1 else ""


def _parts(view: View) -> Profile | None:
    """Describe the column of the parts' names, if it is unread and the run is one that counts by place."""
    own = next((own for own in view.unread if own.header == view.table.part_column), None)
    return own if own and view.schema.undated_ok and len(own.rows_by_text) > 1 else None


def _place(view: View, column: Column) -> Iterator[Lead]:
    """Read names that are plainly those of places. Ask about others, if the parts share days and have no place."""
    if (own := _parts(view)) is None or column.spare:
        return
    kind = named_by(own.rows_by_text)
    if kind == column.name:
        yield Lead(own.header, f"the sheets or files are named {listed(own.rows_by_text, 3)}", sure=True)
    placed = view.placed or view.read("stream") or view.read("reach_id")
    if kind or placed or column.name != "reach_id" or (days := view.groups("date")) is None:
        return
    dated = days >= 0
    one, several = len(pd.unique(days[dated])), len(pd.unique(paired(days, own.groups)[dated]))
    if several > one:
        yield Lead(
            own.header,
            "the sheets or files share days, and no column names a place",
            now=f"no column names a place, so all the rows are taken as of one reach, with {one:,} visits.",
            then=f"If {listed(own.rows_by_text, 3)} are places, there are {len(own.rows_by_text)}, with {several:,}.",
        )


CLUES: dict[str, Clue] = {"stream": _place, "reach_id": _place}
