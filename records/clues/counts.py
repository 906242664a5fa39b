"""Clues to the season, the stream and what is counted, in the tables of a plain count."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ...errors import counted, listed
from ...questions import Answer
from ..tables.schema import Column
from ..values.seasons import season_named
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, MOST_CODES, Profile, phrase

_VALUE = re.compile(r"((count|data|observed|annual|total) )?(value|val|result|count|abundance|number|total|n|valeur)")
_OF_REDDS = re.compile(r"\b(redd|nest|nid|frayere)s?\b")
_NO_COUNT = re.compile(r"\b(per|density|expan\w+|based|estimated?|length|area|test|false|no|not|old|percent)\b")


def _season(view: View, column: Column) -> Iterator[Lead]:
    """Find the column of years in a table that has no dates."""
    if not view.schema.undated_ok or view.read("date"):
        return
    found = [own for own in view.unread if not own.is_dates and not own.says("redd", "count", "the record's keeping")]
    for own in found:
        if own.share(lambda text: len(text) < 20 and season_named(text)) >= MOST:
            yield Lead(own.header, "it holds years", sure=True, now="all the rows are counted as one season.")


def _stream(view: View, column: Column) -> Iterator[Lead]:
    """Take, of the columns of names that are headed as a stream, the one with the most."""
    if not view.schema.undated_ok or column.spare:
        return
    named = [own for own in view.unread if own.says("stream") and own.says_only("stream", "name")]
    named = named or [own for own in view.unread if own.says("stream") and own.topics <= {"stream", "the region"}]
    named = [own for own in named if own.numbers is None and own.flags is None and not own.is_dates]
    if named:
        yield Lead(max(named, key=lambda own: len(own.rows_by_text)).header, "its header names a stream", sure=True)


def _kinds(view: View) -> list[tuple[Profile, list[str]]]:
    """Find the columns that say what each row counts, each with its values that say redds."""
    if not (view.schema.undated_ok and view.schema.of_sightings) or view.read("redd_id"):
        return []
    found = []
    for own in view.unread:
        if len(own.glance) <= MOST_CODES and not own.says("comments", "stream", "reach", "site", "redd"):
            words = {text: phrase(text) for text in own.rows_by_text if len(text) < 50}
            if values := [text for text, own in words.items() if _OF_REDDS.search(own) and not _NO_COUNT.search(own)]:
                found.append((own, values))
    return found


def _value(view: View, column: Column) -> Iterator[Lead]:
    """Take a bare "Value" for the count, where another column says that it is of redds."""
    values = [own for own in view.unread if _VALUE.fullmatch(phrase(own.header)) and own.numbers is not None]
    if values and (kinds := _kinds(view)):
        for own in values:
            yield Lead(own.header, f'"{kinds[0][0].header}" says that it counts redds', sure=True)


def _other_counts(view: View) -> None:
    """Set aside the rows that count something else, such as fish at a weir, in a column that is not headed as redds."""
    count = view.read("redd_count")
    if count is None or count.says("redd"):
        return
    for own, values in _kinds(view):
        own, numbers = view.profile(own.header), view.profile(count.header).numbers
        other = own.filled & ~own.where(values.__contains__)
        if numbers is None or not other.any():
            continue
        view.doubted.add(own.header)
        view.table.account(own.header, "", "says which rows count redds")
        kept, left = (
            listed((f'"{text}"' for text in own.rows_by_text if (text in values) == side), 6) for side in (True, False)
        )
        text = (
            f"only the rows of {kept} are taken to count redds: {counted(round(np.nansum(numbers[~other])), 'redd')}. "
            f"With those of {left} there are {np.nansum(numbers):,.0f}. To choose among them, set keep_rows."
        )
        every = Answer("Count every row", word="all")
        word = view.table.ask("other_counts", None, text, every, as_read="Leave the others out", column=own.header)
        if word != every.word:
            view.table.set_aside(other, f'its "{own.header}" is not a count of redds', "other_counts")


CLUES: dict[str, Clue] = {"season": _season, "stream": _stream, "redd_count": _value}
DOUBTS: tuple[Doubt, ...] = (_other_counts,)
