"""Clues to a column that says how many redds each row stands for."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...errors import counted
from ...questions import Answer
from ..arrays import Floats
from ..tables.column_choice import mapped_header
from ..tables.schema import Column
from ..values import vocabulary as words
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, MOST_CODES, Profile, paired, phrase
from .redds import counted_now
from .topics import other_words

_WORDED_COUNT = re.compile(r"[~<>]?(\d{1,5})(?:[+*?]+|\s*\(.*|\s+(?:redd|new|nest|nid|fray).*)?", re.IGNORECASE)
_REDDS = re.compile("redds|nests|nids|frayeres")


def _is_running(own: Profile) -> bool:
    """Whether a column is a total so far: it says so, or never falls and rises often."""
    steps = np.diff(own.counts[~np.isnan(own.counts)]) if own.counts is not None else np.zeros(0)
    return own.says("running") or bool((steps >= 0).all() and (steps > 0).sum() >= 4)


def _count(view: View, column: Column) -> Iterator[Lead]:
    """Find whole numbers that may say how many redds each row stands for."""
    single = view.read("redd_id") is not None or view.table.linked_rows
    found = []
    for own in view.unread:
        named = own.says("redd") and not own.says("name", "flag", "age", "state", "excluded")
        if (own.harmless and not _counts_anyway(own)) or own.counts is None or own.is_row_numbers:
            continue
        numbers = own.counts[~np.isnan(own.counts)]
        if np.median(numbers) > (column.maximum or np.inf) or (numbers == 1).all() or own.is_dates:
            continue
        worded = named or (own.says("count", "new", "number") and own.topics <= {"count", "new", "number", "running"})
        worded = worded or bool(own.harmless)
        worded = worded or (not own.topics and words.species_named(own.header) in words.SPECIES.values())
        if single and not (worded and own.says("count") and numbers.max() > 1):
            continue
        if worded or _looks_counted(view, own, numbers):
            found.append((_is_running(own), not named, not own.says("new"), not worded, own))
    found.sort(key=lambda entry: entry[:4])
    rivals = [own for running, unnamed, _, _, own in found if not running and not unnamed]
    for running, *_, own in found:
        total = round(np.nansum(own.counts)) if own.counts is not None else 0
        plural = (own.says("count", "new") or bool(_REDDS.search(phrase(own.header)))) and not own.harmless
        sure = rivals == [own] and plural and _is_only_of_redds(view, own) and not single and not view.read("age")
        then = f'If "{own.header}" is the number of redds, there are {total:,}'
        then += ", but it never falls, as a running total does." if running else "."
        now = f"counted {counted(counted_now(view), 'redd')}, one for each {'id' if single else 'row'}."
        yield Lead(own.header, "its header and its whole numbers are those of a count of redds", sure, now, then)


def _is_only_of_redds(view: View, own: Profile) -> bool:
    """Whether a header speaks of the row's own redds, and not of those "nearby", "to date" or of another fish."""
    places = () if view.placed else ("reach", "site", "stream")
    rest = other_words(own.spelled, ("redd", "count", "number", "new", "survey", *places))
    rest = [word for word in rest if word not in ("visible", "point", "today", "daily")]
    return not rest or (not view.read("species") and words.species_named(" ".join(rest)) in words.SPECIES.values())


def _counts_anyway(own: Profile) -> bool:
    """Whether a header speaks of a count despite a harmless word: "Active redds" does, and "Fish on redds" does not."""
    text = phrase(own.header)
    if own.says("redd"):
        beside = re.search(r"\b(on|near|per|at|over|to|sur|par) (the |le |la )?(redd|nest|nid|fray)", text)
        return not beside and bool(_REDDS.search(text) or own.says("count"))
    if re.search(r"\b(cluster|complex)\b", text):
        return own.says_only("count", "number", words="cluster|complex|size")
    return (own.says("count") and own.topics <= {"count", "number", "new", "survey", "the time", "the method"}) or (
        own.says("count", "new") and own.says_only("count", "number", "new", "the time", words="index")
    )


def _looks_counted(view: View, own: Profile, numbers: Floats) -> bool:
    """Judge whole numbers by themselves. They are no count if they only restate the day or the reach."""
    tallied = (own.says("count") or numbers.min() == 0) and numbers.max() > 1 and not view.placed  # "Reach total"
    if not tallied and own.says("flag", "state", "date", "reach", "site", "stream", "survey", "included"):
        return False
    if own.says("name", "age", "east", "north", "excluded", "cancelled", "old", "species"):
        return False
    if numbers.min() >= 1900:
        return False
    if own.follows(view.groups("date")) or own.follows(view.groups("reach_id")) or numbers.min() == numbers.max():
        return False
    if view.placed or view.read("age"):  # most such rows are of one redd, and none is of no redd
        return bool(np.median(numbers) <= 3 and (numbers == 1).mean() >= 0.25 and (numbers == 0).mean() < 0.25)
    return len(numbers) >= 0.25 * len(own.column)


def _id_is_count(view: View) -> None:
    """Ask about a "Redd number" that may say how many redds there were, not which one this is."""
    own = view.read("redd_id")
    if own is None or own.whole is None or not own.says("number") or own.is_row_numbers or view.read("redd_count"):
        return
    days = view.groups("date")
    if days is None or view.read("age") or mapped_header(view.table, "redd_id", view.headers):
        return
    visits = paired(days, view.groups("reach_id"), view.groups("species"))
    alone = (
        len(pd.unique(visits)) >= MOST * len(visits) and not view.placed and len(own.rows_by_text) <= MOST_CODES * 10
    )
    if (own.whole == 0).sum() > 1 or (alone and len(visits) > 2):
        role = view.table.role
        view.table.ask(
            "id_or_count",
            None,
            f'"{own.header}" is read as the id of each redd, which gives {counted(counted_now(view), "redd")}. '
            f"If it is the number of redds, there are {int(np.nansum(own.whole)):,}.",
            Answer("Read it as a count", {"columns": {f"{role}.redd_id": "", f"{role}.redd_count": own.header}}),
            as_read="Read it as an id",
        )


def _count_is_of_fish(view: View) -> None:
    """Ask about a bare "Count" that is read as redds, beside a column that speaks of redds."""
    own, role = view.read("redd_count"), view.table.role
    if own is None or own.numbers is None or own.says("redd") or mapped_header(view.table, "redd_count", view.headers):
        return
    for other in view.unread:
        if other.says("redd") and other.topics <= {"redd", "count", "number", "new"} and other.whole is not None:
            now, then = np.nansum(own.numbers), np.nansum(other.whole)
            if now != then and not other.is_row_numbers:
                view.doubted.add(other.header)
                view.table.ask(
                    "two_columns",
                    None,
                    f'"{own.header}" is read as the number of redds, which gives {now:,.0f}. If "{other.header}" is '
                    f"that number, there are {then:,.0f}.",
                    Answer(f'Count "{other.header}"', {"columns": {f"{role}.redd_count": other.header}}),
                    as_read=f'Count "{own.header}"',
                    about=other.header,
                )


def _counts_in_words(view: View) -> None:
    """Ask about counts that are written with more than figures: "3 redds", "12+", "2 new, 1 old"."""
    if not view.schema.of_sightings or view.placed or view.read("redd_id") or view.read("redd_count"):
        return
    for own in view.unread:
        if own.header in view.doubted or own.numbers is not None or (own.harmless and not _counts_anyway(own)):
            continue
        found = {text: int(lead[1]) for text in own.glance if (lead := _WORDED_COUNT.fullmatch(text))}
        if len(set(found.values())) > 1 and own.share(found.__contains__) >= 0.5 and not own.is_dates:
            total = sum(
                int(n[1]) * rows for text, rows in own.rows_by_text.items() if (n := _WORDED_COUNT.fullmatch(text))
            )
            view.doubted.add(own.header)
            view.table.ask(
                "worded_count",
                None,
                f"counted {counted(counted_now(view), 'redd')}, one for each row. If the numbers that begin these "
                f"cells are redds, there are {total:,}: leave only the number in each, and name it with columns.",
                as_read="Count one for each row",
                column=own.header,
            )


CLUES: dict[str, Clue] = {"redd_count": _count}
DOUBTS: tuple[Doubt, ...] = (_id_is_count, _count_is_of_fish, _counts_in_words)
