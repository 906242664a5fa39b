"""Clues to what a row of a redd table stands for: a new redd, or one seen before."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ...errors import counted
from ..arrays import Floats, Ints
from ..tables.schema import Column
from ..values import vocabulary as words
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, Profile, paired, phrase

_NEW = re.compile(r"(new|fresh|nouve(au|lle)|recente?|first)\b.*")
_SEEN_BEFORE = re.compile(r"(old|previous|prior|exist|re ?(visit|sight|count|peat)|already|still|ancien|deja|vieux).*")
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


def counted_now(view: View) -> int:
    """Give about how many redds the table holds as it is read."""
    if view.table.linked_rows:
        return len(set(view.table.row_numbers(view.table.data.index)))
    if (ids := view.groups("redd_id")) is not None:
        return len(pd.unique(_firsts(view, np.where(ids < 0, -1, paired(ids, view.groups("reach_id"))))[0]))
    older = ages.where(lambda text: (words.age_named(text) or "") in tuple("2345")) if (ages := view.read("age")) else 0
    return len(view.table.data) - int(np.sum(older))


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
            now=f"no redd has an id, so none is followed from visit to visit: counted {counted_now(view):,}.",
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
            now=f"no age is read, so old redds are not told from new or lost ones: counted {counted_now(view):,}.",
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


CLUES: dict[str, Clue] = {"redd_id": _of_sightings(_id), "age": _of_sightings(_age)}
DOUBTS: tuple[Doubt, ...] = (_places_come_back,)
