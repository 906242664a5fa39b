"""Clues to what a row of a redd table stands for: one redd, a redd seen before, or a number of redds."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ...errors import counted
from ...questions import Answer
from ..arrays import Floats, Ints
from ..tables.column_choice import mapped_header
from ..tables.schema import Column
from ..values import vocabulary as words
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, MOST_CODES, Profile, paired, phrase
from .topics import other_words

_NEW = re.compile(r"(new|fresh|nouve(au|lle)|recente?|first)\b.*")
_SEEN_BEFORE = re.compile(r"(old|previous|prior|exist|re ?(visit|sight|count|peat)|already|still|ancien|deja|vieux).*")
_WORDED_COUNT = re.compile(r"[~<>]?(\d{1,5})(?:[+*?]+|\s*\(.*|\s+(?:redd|new|nest|nid|fray).*)?", re.IGNORECASE)
_REDDS = re.compile("redds|nests|nids|frayeres")
_ALSO_OF_IDS = ("the method", "a measurement", "the record's keeping")  # "GPS name", "Pit ID"
_MOST_SIGHTINGS = 15  # of the average redd; labels that come back more often are places
_NEAR_M, _METRES_PER_DEGREE = 50.0, 100_000


def _places(view: View) -> Floats | None:
    """Give x and y of each row in rough metres."""
    if view.table.has_place:
        xy = shapely.bounds(view.table.data.geometry.to_numpy())[:, :2]
    else:
        pairs = ([view.read(name) for name in pair] for pair in (("easting", "northing"), ("longitude", "latitude")))
        numbers = ([own.numbers for own in pair if own and own.numbers is not None] for pair in pairs)
        if (both := next((pair for pair in numbers if len(pair) == 2), None)) is None:
            return None
        xy = np.column_stack(both)
    xy = np.where((xy == 0).all(axis=1)[:, None], np.nan, xy)
    return np.asarray(xy * (_METRES_PER_DEGREE if (np.abs(np.nan_to_num(xy)) <= 360).all() else 1), dtype=float)


def _spots(view: View) -> Ints | None:
    """Number the rows by their exact place; -1 for none."""
    if (xy := _places(view)) is None:
        return None
    return np.where(np.isnan(xy).any(axis=1), -1, paired(*(pd.factorize(axis)[0] for axis in xy.T)))


def _firsts(view: View, groups: Ints) -> tuple[Ints, NDArray[np.bool_]]:
    """Give for each row the position of its group's earliest, and whether it is on a later day of that season."""
    days = view.days().astype(np.int64)
    order = np.lexsort((days, groups))
    opens = np.ones(len(order), dtype=bool)
    opens[1:] = (np.diff(groups[order]) != 0) | (np.diff(days[order]) > 200) | (groups[order][1:] < 0)
    first = np.empty(len(order), dtype=np.int64)
    first[order] = order[np.flatnonzero(opens)[np.cumsum(opens) - 1]]
    return first, days > days[first]


def _counted_now(view: View) -> int:
    """Give about how many redds the table holds as it is read."""
    if view.table.linked_rows:
        return len(set(view.table.row_numbers(view.table.data.index)))
    if (ids := view.groups("redd_id")) is not None:
        return len(pd.unique(_firsts(view, np.where(ids < 0, -1, paired(ids, view.groups("reach_id"))))[0]))
    older = ages.where(lambda text: (words.age_named(text) or "") in tuple("2345")) if (ages := view.read("age")) else 0
    return len(view.table.data) - int(np.sum(older))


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
        now = f"counted {counted(_counted_now(view), 'redd')}, one for each {'id' if single else 'row'}."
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


def _id(view: View, column: Column) -> Iterator[Lead]:
    """Find labels that come back on later days in one place, and never twice on one day."""
    days, reaches = view.groups("date"), view.groups("reach_id")
    if days is None or view.read("redd_count") or view.table.linked_rows:
        return
    for own in view.unread:
        named = own.says("redd", "flag") and not own.says("count", "new", "excluded", "age", "state", "species")
        labelled = own.harmless in _ALSO_OF_IDS and (own.says("name") or "waypoint" in own.wording)
        if (own.harmless and not labelled and not (named and own.says("name", "number"))) or own.is_dates or own.flags:
            continue
        if own.says("date", "count") or (own.says("reach", "stream", "survey") and not named):
            continue
        if own.says("site") and not named and (reaches is None or own.numbers is not None):
            continue
        ids, filled = own.groups, own.filled
        if filled.mean() < 0.5 or (own.numbers is not None and (own.whole is None or (own.whole == 0).sum() > 1)):
            continue
        visits = paired(days, reaches)
        once = len(pd.unique(paired(ids, visits)[filled])) >= MOST * filled.sum()
        several = len(pd.unique(visits[filled])) < filled.sum() or view.placed or named
        if not once or not several or len(own.rows_by_text) < 2:
            continue
        first, later = _firsts(view, np.where(filled, paired(ids, reaches), -1))
        xy = _places(view)
        near = None if xy is None else np.hypot(*(xy - xy[first])[later].T)
        if not later.any() or (near is not None and (near > _NEAR_M).mean() > 0.2):
            continue
        if near is None and not named and not _stays(ids, reaches, filled):
            continue
        if near is None and not named and not 3 <= len(own.rows_by_text) >= filled.sum() / _MOST_SIGHTINGS:
            continue
        redds = len(pd.unique(first))
        yield Lead(
            own.header,
            "its labels come back on later days" + ("" if near is None else ", each in its own place"),
            sure=named and not own.harmless and (near is not None or (own.says("name") and own.numbers is None)),
            now=f"no redd has an id, so none is followed from visit to visit: counted {_counted_now(view):,}.",
            then=f'If "{own.header}" is the id of the redd, there are {redds:,}, with {later.sum():,} re-sightings.',
        )


def _stays(ids: Ints, reaches: Ints | None, filled: NDArray[np.bool_]) -> bool:
    """Whether nearly every label keeps to one reach."""
    return len(pd.unique(paired(ids, reaches)[filled])) * MOST <= len(pd.unique(ids[filled]))


def _age(view: View, column: Column) -> Iterator[Lead]:
    """Find words for new and old, or a few codes that change when a redd is seen again."""
    if view.read("redd_count"):
        return
    ids = view.groups("redd_id")
    same = _spots(view) if ids is None else np.where(ids < 0, -1, paired(ids, view.groups("reach_id")))
    later = None
    for own in view.unread:
        if own.says("the fish", "comments") or len(own.glance) > 8:
            continue
        if len(own.rows_by_text) > 8 or (len(own.rows_by_text) < 2 and own.filled.all()):
            continue
        codes, worded = _worded_ages(own)
        why = "its cells tell new redds from old"
        if own.harmless and not own.says("age"):  # "Stage" may be the redd's, and a "Crew" may be new
            in_full = worded and min(map(len, codes)) > 2 and not own.says("who did the work", "the method")
            if not (in_full or (codes and own.flags) or own.says_only("redd", words="stage|visib")):
                continue
            if not codes and not own.says("redd"):
                continue
        if not codes and same is not None and not own.says("survey", "date", "species", "reach", "site"):
            later = _firsts(view, same)[1] if later is None else later
            codes, why = _changing_codes(own, later), "its codes change when a redd is seen again"
        if not codes and own.says("age") and not own.says("survey", "date"):
            codes, why = {text: words.age_named(text) or "unknown" for text in own.rows_by_text}, "its header says so"
        if not codes:
            continue
        older = own.where(lambda text, codes=codes: codes[text] in tuple("2345"))  # type: ignore[misc]
        then = f"there are {int((~older).sum()):,}." if ids is None else "lost redds can be allowed for."
        yield Lead(
            own.header,
            why,
            sure=worded
            and own.says_only("age", "redd", "state", "new", "old", "name", words="observation|sighting|or\\b|stade")
            and (own.says("age", "redd") or any(_NEW.fullmatch(phrase(text)) for text in codes)),
            now=f"no age is read, so old redds are not told from new or lost ones: counted {_counted_now(view):,}.",
            then=f'If "{own.header}" is the age ({why}), {then}',
            codes={f"age.{text}": age for text, age in codes.items() if words.age_named(text) != age},
        )


def _worded_ages(own: Profile) -> tuple[dict[str, str], bool]:
    """Give each cell's age if the cells, or a header over yes and no, put ages in words; and whether that is sure."""
    if own.flags is not None:
        if own.says("new") == own.says("old") or not own.filled.all():
            return {}, False
        return {text: "1" if yes == own.says("new") else "2" for text, yes in own.flags.items()}, False
    if own.numbers is not None:
        return {}, False
    ages = {
        text: words.age_named(text)
        or ("1" if _NEW.fullmatch(phrase(text)) else "2" if _SEEN_BEFORE.fullmatch(phrase(text)) else None)
        for text in own.rows_by_text
    }
    told = set(ages.values()) & set("12345")
    if len(told) < 2 or own.share(lambda text: ages[text] and not text.isdigit()) < 0.5:
        return {}, False
    return {text: age or "unknown" for text, age in ages.items()}, all(ages.values()) and "1" in told


def _changing_codes(own: Profile, later: NDArray[np.bool_]) -> dict[str, str]:
    """Give each code's age, if first sightings nearly all have one code that later ones nearly never have."""
    if later.sum() < 3 or not own.filled[~later].any():
        return {}
    new = pd.Series(own.cells.spread(own.cells.texts)[~later & own.filled]).mode()[0]
    is_new = own.where(new.__eq__)
    if is_new[~later].mean() < 0.8 or is_new[later].mean() > 0.1:
        return {}
    usual = words.age_named(new) == "1"
    return {text: "1" if text == new else (usual and words.age_named(text)) or "2" for text in own.rows_by_text}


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
            f'"{own.header}" is read as the id of each redd, which gives {counted(_counted_now(view), "redd")}. '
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
                f"counted {counted(_counted_now(view), 'redd')}, one for each row. If the numbers that begin these "
                f"cells are redds, there are {total:,}: leave only the number in each, and name it with columns.",
                as_read="Count one for each row",
                column=own.header,
            )


def _places_come_back(view: View) -> None:
    """Ask about rows at the very place of an earlier one, where nothing says that they are the same redd."""
    if view.doubted or view.table.linked_rows or any(map(view.read, ("redd_id", "age", "redd_count"))):
        return
    if not view.schema.of_sightings or not view.read("date") or (spots := _spots(view)) is None:
        return
    later = _firsts(view, spots)[1]
    if later.sum() >= max(3, 0.05 * len(later)):
        view.table.ask(
            "places_repeat",
            view.table.data.index[later],
            f"counted {counted(len(later), 'redd')}, one for each row, but these rows have the very coordinates of an "
            f"earlier day's. If they are redds seen again, there are {int((~later).sum()):,}: give each redd an id, or "
            "each sighting an age.",
            as_read="Count every row",
        )


def _of_sightings(clue: Clue) -> Clue:
    return lambda view, column: clue(view, column) if view.schema.of_sightings else ()


CLUES: dict[str, Clue] = {"redd_id": _of_sightings(_id), "age": _of_sightings(_age), "redd_count": _count}
DOUBTS: tuple[Doubt, ...] = (_id_is_count, _count_is_of_fish, _counts_in_words, _places_come_back)
