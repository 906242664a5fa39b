"""What the cells of one of a user's columns hold, each fact worked out only when it is asked for."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..values import vocabulary as words
from ..values.cells import Cells
from ..values.dates import UnclearOrder, days_from
from ..values.ids import id_key
from ..values.numerals import number_from
from .topics import HARMLESS, other_words, plain, topics_of, words_of

MOST = 0.9  # the share of a column's cells that shows what it is; the rest may be slips or a footer
MOST_CODES = 30  # a column with more distinct values is not one of codes
NO_COUNT = tuple(1 - 10**digits for digits in range(1, 8))  # -9, -99 and so on
_GLANCE = 200  # distinct values enough to tell that a column is not of some kind
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # 1.300 among whole numbers
_FLAGS = words.FLAGS | {"oui": True, "o": True, "vrai": True, "si": True, "-1": True, "non": False, "faux": False}


class Profile:
    """One column. `header` is its name in the table; `topics` are those of the header as the user wrote it."""

    def __init__(self, header: str, spelled: str, column: pd.Series) -> None:
        self.header, self.spelled, self.column = header, spelled, column
        self.topics = topics_of(spelled)

    def says(self, *topics: str) -> bool:
        """Whether the header has a word of any of these topics."""
        return not self.topics.isdisjoint(topics)

    def says_only(self, *topics: str, words: str = "(?!)") -> bool:
        """Whether each word of the header is of these topics, or starts as one of the pattern's.

        No column is read unasked for its header unless this holds: "Redds nearby" may be anything.
        """
        others = other_words(self.spelled, topics)
        return set(others) <= set(" ".join(m[0] for m in re.finditer(rf"\b(?:{words})\w*", self.wording)).split())

    @cached_property
    def wording(self) -> str:
        """The header as plain words in lower case."""
        return " ".join(words_of(self.spelled))

    @cached_property
    def harmless(self) -> str:
        """What the header is about, if that is something that surveys write down beside their counts."""
        return next((topic for topic in reversed(HARMLESS) if topic in self.topics), "")

    @cached_property
    def cells(self) -> Cells:
        """The distinct cells."""
        return Cells.of(self.column)

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        """Whether each cell has a value."""
        return ~self.cells.blank

    @cached_property
    def rows_by_text(self) -> dict[str, int]:
        """How many rows have each text, in the order met."""
        rows = np.bincount(self.cells.codes[self.cells.codes >= 0], minlength=len(self.cells.texts))
        found: dict[str, int] = {}
        for text, count in zip(self.cells.texts, rows.tolist()):
            if text is not None:
                found[text] = found.get(text, 0) + count
        return found

    @cached_property
    def groups(self) -> Ints:
        """A number for each cell, shared by equal ones; -1 for a blank."""
        return pd.factorize(np.array(self.cells.texts, dtype=object))[0][self.cells.codes]

    @cached_property
    def glance(self) -> dict[str, int]:
        """The rows of each text among a few hundred rows from all through the table."""
        if len(self.column) <= 10 * _GLANCE:
            return self.rows_by_text
        known = self.column[self.column.notna()]
        return Profile(self.header, "", known.iloc[:: len(known) // _GLANCE + 1]).rows_by_text

    def share(self, test: Callable[[str], Any]) -> float:
        """Give about what share of the filled cells pass a test."""
        return sum(rows for text, rows in self.glance.items() if test(text)) / max(sum(self.glance.values()), 1)

    def where(self, test: Callable[[str], Any]) -> NDArray[np.bool_]:
        """Tell which cells are filled and pass a test."""
        return self.cells.spread([text is not None and bool(test(text)) for text in self.cells.texts], bool)

    @property
    def _nearly_all(self) -> float:
        """`MOST`, or all the cells but one in a short table."""
        return min(MOST, max(0.8, 0.999 - 1 / max(sum(self.glance.values()), 1)))

    @cached_property
    def numbers(self) -> Floats | None:
        """The cells as numbers, with NaN for the others; None unless nearly all the filled ones are numbers."""
        if self.column.dtype.kind in "iuf":
            numbers = self.column.to_numpy(dtype=float, na_value=np.nan)
        elif (
            self.share(lambda text: _number(text) == _number(text) or text.lower() in words.NO_VALUE) < self._nearly_all
        ):
            return None
        else:
            distinct = pd.to_numeric(pd.Series(self.cells.texts, dtype=object), errors="coerce").to_numpy(float).copy()
            for place in np.flatnonzero(np.isnan(distinct)):
                distinct[place] = _number(self.cells.texts[place] or "")
            numbers = distinct[self.cells.codes]
        numbers = np.where(np.isfinite(numbers) & (numbers != -9999), numbers, np.nan)
        return None if np.isnan(numbers).all() else numbers

    @cached_property
    def whole(self) -> Floats | None:
        """The `numbers`, if all are whole and none is negative."""
        numbers = self.numbers
        return None if numbers is None or (numbers < 0).any() or (numbers % 1 > 0).any() else numbers

    @cached_property
    def counts(self) -> Floats | None:
        """The `numbers`, if nearly all could be counts: a few halves or a -99 leave a column one of counts."""
        if (numbers := self.numbers) is None:
            return None
        if 0 < (broken := numbers % 1 > 0).mean() <= 0.5 and self.where(_THOUSANDS.fullmatch)[broken].all():
            numbers = np.where(broken, np.round(numbers * 1000), numbers)
        known = numbers[~np.isnan(numbers)]
        known = known[~np.isin(known, (-1, *NO_COUNT))]
        plausible = len(known) and ((known >= 0) & (known % 1 == 0)).mean() >= MOST
        return np.where(numbers < 0, np.nan, numbers) if plausible else None

    @cached_property
    def flags(self) -> dict[str, bool] | None:
        """What each text means, if all are words for yes and no."""
        if self.share(_is_flag) < 1 or not all(map(_is_flag, self.rows_by_text)):
            return None
        return {text: _FLAGS[id_key(text)] for text in self.rows_by_text}

    @cached_property
    def is_dates(self) -> bool:
        """Whether nearly all the cells are dates. A bare number is one only if it has eight digits or so is headed."""
        if self.column.dtype.kind == "M":
            return bool(self.column.notna().any())
        serial = self.says("date")
        return self.share(lambda text: (serial or not re.fullmatch(r"[\d.]{1,6}", text)) and is_date(text)) >= 0.8

    @cached_property
    def is_row_numbers(self) -> bool:
        """Whether the cells only number the rows: they rise from each row to the next, mostly by one."""
        if self.whole is None or len(self.whole) < 3:
            return False
        steps = np.diff(self.whole)
        return bool((steps > 0).all() and (steps == 1).mean() > 0.7)

    def follows(self, groups: Ints | None) -> bool:
        """Whether the column is a fact about each of some groups of rows, such as days: it never differs within one."""
        if groups is None:
            return False
        known = (groups >= 0) & (self.groups >= 0)
        count = len(pd.unique(groups[known]))
        return known.sum() >= count + 4 and len(pd.unique(paired(groups[known], self.groups[known]))) == count


def paired(*groups: Ints | None) -> Ints:
    """Number the combinations of some groupings, of which at least one is given. A blank is a group like another."""
    first, *others = (own for own in groups if own is not None)
    for own in others:
        first = pd.factorize((first.astype(np.int64) + 1) * (own.max(initial=0) + 2) + own + 1)[0]
    return first


def phrase(text: str) -> str:
    """Give a cell as plain words in lower case.

    >>> phrase("Non-relevé"), phrase("NotSurveyed")
    ('non releve', 'not surveyed')
    """
    return " ".join(re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", plain(text)).lower().split())


def _number(text: str) -> float:
    return number_from(text, ".") if len(text) < 30 and text[-1:].isdigit() else np.nan


def _is_flag(text: str) -> bool:
    return len(text) < 6 and id_key(text) in _FLAGS


def is_date(text: str) -> bool:
    """Whether a text is a date in some order of day and month."""
    if len(text) < 5 or len(text) > 40 or not re.search(r"\d\d", text):
        return False
    try:
        return days_from([text])[0] is not None
    except UnclearOrder:
        return True
