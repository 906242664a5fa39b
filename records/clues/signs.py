"""A clue made of three things: words for a header, a test of the cells, and what the column would do to the figure."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..tables.schema import Column
from .leads import Lead, View
from .profile import Profile, phrase

Test = Callable[[View, Profile], object]
_VAGUE = {"count", "number", "name", "state", "flag", "site", "north", "east", "survey", "not", "done", "age"}
_PLAIN = ("count", "number", "name", "state")
_OF_FISH = r"fish\b|poissons?\b|adults?\b"
_ELSEWHERE = ("the weather", "the water", "the habitat", "the region", "comments")


def is_vague(own: Profile) -> bool:
    """Whether the header leaves open what the column is, so that its cells alone can tell."""
    return own.topics <= _VAGUE


def is_named(own: Profile, words: str) -> bool:
    """Whether a word of the header starts as one of the pattern's, and none is about the surroundings."""
    return not own.says(*_ELSEWHERE) and re.search(rf"\b(?:{words})", phrase(own.header)) is not None


def figures(own: Profile) -> Floats:
    """Give a column's numbers, with NaN for each cell that is none."""
    return np.full(len(own.column), np.nan) if own.numbers is None else own.numbers


def numbers_of(view: View, name: str, otherwise: float = 0.0) -> Floats:
    """Give the numbers of one of the schema's columns, with `otherwise` for each that it lacks."""
    own = view.read(name)
    if own is None or own.numbers is None:
        return np.full(len(view.table.data), otherwise)
    return np.where(np.isnan(own.numbers), otherwise, own.numbers)


def between(own: Profile, low: float, high: float, whole: bool = False) -> bool:
    """Whether the cells are numbers in a range, and not just those of the rows."""
    numbers = own.whole if whole else own.numbers
    if numbers is None or own.is_row_numbers:
        return False
    return bool(low <= np.nanmin(numbers) and np.nanmax(numbers) <= high)


def is_codes(own: Profile, most: int = 8) -> bool:
    """Whether the cells are a few values that repeat."""
    return 1 < len(own.glance) <= most and len(own.glance) < own.filled.sum() and not own.is_dates


def parts(view: View, own: Profile) -> str:
    """Say how a column of codes would part the rows."""
    shown = ", ".join(f"{text} ({rows:,})" for text, rows in list(own.rows_by_text.items())[:5])
    return f"the rows fall into {shown}"


@dataclass(frozen=True)
class Sign:
    """The clue to one column. It is read if its header and cells agree, and asked about if only the cells speak."""

    table_has: tuple[str, ...]  # columns of the schemas that this is a clue for
    meaning: str  # "the size of the party"
    words: str
    fits: Test  # the cells could be this column's
    now: Callable[[View], str]  # the figure without the column
    then: Callable[[View, Profile], str] = parts  # and with it
    likely: Test = lambda view, own: True  # they look like it, so a vague header is asked about
    plain: Test = lambda view, own: False  # they can be nothing else
    reads: bool = True  # False where even a telling header is only asked about
    beside: str = "(?!)"  # other words that a telling header may have

    def __call__(self, view: View, column: Column) -> Iterator[Lead]:
        """Give the columns whose header names this one or, if there are none, those whose cells suggest it."""
        if not view.expects(*self.table_has):
            return
        named = [own for own in view.unread if is_named(own, self.words) and self.fits(view, own)]
        vague = (own for own in view.unread if is_vague(own) and self.fits(view, own) and self.likely(view, own))
        for own in named or vague:
            told = named and self.reads and own.says_only(*_PLAIN, words=f"{self.words}|{_OF_FISH}|{self.beside}")
            yield Lead(
                own.header,
                f"its {'header and cells are' if named else 'cells are'} like {self.meaning}",
                sure=bool(told or self.plain(view, own)),
                now=f"{self.now(view)}.",
                then=f'If "{own.header}" is {self.meaning}, {self.then(view, own)}.',
            )
