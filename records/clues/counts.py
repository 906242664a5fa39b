"""Clues to the season and the stream, in the tables of a plain count."""

from __future__ import annotations

from collections.abc import Iterator

from ..tables.schema import Column
from ..values.seasons import season_named
from .leads import Clue, Lead, View
from .profile import MOST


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
    named = [own for own in view.unread if own.says("stream") and own.topics <= {"stream", "name"}]
    named = [own for own in named if own.numbers is None and own.flags is None and not own.is_dates]
    if named:
        yield Lead(max(named, key=lambda own: len(own.rows_by_text)).header, "its header names a stream", sure=True)


CLUES: dict[str, Clue] = {"season": _season, "stream": _stream}
