"""Clues to tables of fish and carcasses that were handled: their traits, their tags, and how many a row stands for."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...questions import Answer
from ..fish.clock import seconds_from
from ..fish.histories import CHOPPED, RELEASED, holds_codes
from ..fish.traits import class_named
from ..tables.schema import Column
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, Profile, paired, phrase
from .signs import Sign, between, figures, is_codes, is_named, numbers_of

_COUNT = r"count|cnt|qty|quantit|tally|total|nombre|nb\b|effectif|freq|n$|(number|num|no|n) (of )?(fish|carc)"
_REMOVED = r"chop|remov|kill|mort|dead|retir|enlev|coup"
_DEAD = re.compile(r"dead|carcass(es?)?|morte?s?|mortality")


def _is_trait(own: Profile, trait: str) -> bool:
    if len(own.glance) > 12:
        return False
    classes = [class_named(trait, text) for text in own.glance]
    return None not in classes and any(classes)


def _both(own: Profile, trait: str) -> bool:
    return len({class_named(trait, text) for text in own.glance} - {""}) > 1


def _trait(trait: str, table_has: str, meaning: str, words: str) -> Sign:
    return Sign(
        (table_has,),
        meaning,
        words,
        lambda view, own: _is_trait(own, trait),
        lambda view: f"no column is read as {meaning}",
        likely=lambda view, own: _both(own, trait),
        plain=lambda view, own: (
            _both(own, trait) and own.flags is None and (own.says_only() or max(map(len, own.glance)) > 2)
        ),
        beside=r"fin\b|nageoire",
    )


def _is_handlings(view: View) -> bool:
    """Whether a table of histories has a row for each handling, and not a column for each occasion."""
    return sum(own.whole is not None and holds_codes(own.column) for own in view.unread) < 3


def _is_batch_size(view: View, own: Profile) -> bool:
    if own.says("a measurement", "the method", "name") and not is_named(own, "(batch|group|sample) size"):
        return False
    if not between(own, 0, 100_000, whole=True) or not (figures(own) > 1).any():
        return False
    if not view.expects("chopped"):
        return bool(own.filled.all())
    tags = view.read("tag")
    return (
        tags is not None and _is_handlings(view) and bool((np.nan_to_num(figures(own)[tags.filled], nan=1) == 1).all())
    )


def _is_length(own: Profile) -> bool:
    return between(own, -np.inf, np.inf) and bool(25 <= np.nanmedian(figures(own)) <= 1300)


def _is_age(own: Profile) -> bool:
    return between(own, 0, 9) and bool(np.nanmedian(figures(own)) > 1)


def _count(view: View, column: Column) -> Iterator[Lead]:
    sign = Sign(
        ("clipped",) if view.expects("clipped") else ("chopped",),
        "the number of fish in each row",
        _COUNT,
        _is_batch_size,
        lambda view: f"counted {len(view.table.data):,} fish, one for each row",
        lambda view, own: f"there are {np.nan_to_num(figures(own), nan=1).sum():,.0f}",
        likely=lambda view, own: not view.expects("age")
        or not (
            (not view.read("age") and _is_age(own))
            or (not view.read("fork_length_mm") and np.nanmin(figures(own)) > 200)
        ),
        beside="carc",
    )
    return sign(view, column)


def _groups_days(view: View, own: Profile) -> bool:
    """Whether the cells number some runs of days in their order, or can order rows that have no day."""
    days = view.groups("date")
    if own.whole is None or not own.filled.all() or len(own.glance) < 2 or not _is_handlings(view):
        return False
    if days is None:
        return len(own.glance) <= 60
    rising = (np.diff(figures(own)[np.argsort(days)]) >= 0).all()
    return bool(own.follows(days) and len(own.glance) <= days.max() and rising)


def _is_later_date(view: View, own: Profile) -> bool:
    return own.is_dates and not own.says("the record's keeping") and view.read("arrival_date") is not None


def _orders_moves(view: View, own: Profile) -> bool:
    if own.is_dates or own.says("the record's keeping") or own.share(lambda text: seconds_from(text) >= 0) < MOST:
        return False
    tags = view.groups("tag")
    return tags is not None and len(pd.unique(paired(tags, view.groups("date")))) < len(tags)


def _at_most(view: View, own: Profile, limit: np.ndarray) -> bool:
    return own.whole is not None and bool(np.nansum(own.whole) > 0) and not (own.whole > limit).any()


def _is_season(view: View, own: Profile) -> bool:
    years = own.share(lambda text: re.fullmatch(r"(19|20)\d\d([-/](19|20)?\d\d)?", text))
    return years == 1 and len(own.glance) > 1 and view.expects("count") and not view.expects("estimate")


def _dead_among_live(view: View) -> None:
    """Ask about rows of a table of live counts that say that their fish are dead."""
    if not view.expects("reach_id", "date", "count") or view.read("count") is None:
        return
    fish = numbers_of(view, "count")
    for own in view.unread:
        dead = [text for text in own.glance if _DEAD.fullmatch(phrase(text))] if len(own.glance) <= 6 else []
        out = own.where(dead.__contains__) if dead and not own.says("comments") else None
        if out is not None and fish[out].any() and not out.all():
            view.doubted.add(own.header)
            view.table.ask(
                "dead_fish",
                view.table.data.index[out],
                f'these rows say "{dead[0]}", but are among {fish.sum():,.0f} live fish. Without them there are '
                f"{fish[~out].sum():,.0f}.",
                Answer("Leave these rows out", {"drop_rows": {f"{view.table.role}.{own.header}": dead}}),
                as_read="Count them",
                column=own.header,
            )


def _sum(view: View, own: Profile) -> str:
    return f"there are {np.nansum(figures(own)):,.0f}"


CLUES: dict[str, Clue] = {
    "sex": _trait("sex", "sex", "the sex", "sex|gender|genre"),
    "clipped": _trait("clipped", "clipped", "the fin clip", r"ad\b|adip|clip|ablat"),
    "spawned": _trait("spawned", "spawned", "the spawning status", r"spawn|spent|fray|frai"),
    "tag": Sign(
        ("chopped",),
        "the tag",
        r"tag|disc|etiquette|marque|bague",
        lambda view, own: (
            _is_handlings(view) and not own.is_dates and len(own.rows_by_text) > max(own.filled.sum() / 4, 3)
        ),
        lambda view: "no column is read as the tag",
        lambda view, own: f"there are {len(own.rows_by_text):,} tags",
        beside="carc|jaw|floy",
    ),
    "count": _count,
    "fork_length_mm": Sign(
        ("fork_length_mm",),
        "the fork length",
        r"fork|fl\b|longueur|taille|length|len\b",
        lambda view, own: _is_length(own),
        lambda view: "no column is read as the length, so sizes are not reported",
        lambda view, own: f"the median is {np.nanmedian(figures(own)):g}",
        reads=False,
        plain=lambda view, own: re.search(r"fork ?l|fourche|^longueur( [cm]m)?$", phrase(own.header)),
    ),
    "age": Sign(
        ("age", "fork_length_mm"),
        "the age",
        r"age\b",
        lambda view, own: _is_age(own),
        lambda view: "no column is read as the age, so ages are not reported",
        lambda view, own: f"it runs from {np.nanmin(figures(own)):g} to {np.nanmax(figures(own)):g}",
        likely=lambda view, own: not own.says("count", "site", "survey"),
        beside="scale|years?|yrs?",
    ),
    "season": Sign(
        ("season",),
        "the season",
        r"s(ea|ai)son|(run|return|spawn\w*) y",
        _is_season,
        lambda view: "no column is read as the season",
        reads=False,
    ),
    "chopped": Sign(
        ("chopped",),
        "whether the carcass was chopped",
        rf"{_REMOVED}|dispos|fate",
        lambda view, own: _is_handlings(view)
        and own.share(lambda text: text.lower() in (*CHOPPED, *RELEASED, "2")) == 1,
        lambda view: "every tagged carcass is taken as left in the river",
        likely=lambda view, own: len(own.glance) > 1 or not own.filled.all(),
        reads=False,
        plain=lambda view, own: re.search("chop|coup", phrase(" ".join([own.header, *own.glance]))),
    ),
    "occasion": Sign(
        ("occasion",),
        "the number of the survey",
        r"occas|period|survey|pass\b|sortie|inventaire|sample",
        _groups_days,
        lambda view: (
            "no column is read as the occasion"
            if (days := view.groups("date")) is None
            else f"each date is taken as a survey, which makes {days.max() + 1:,}"
        ),
        lambda view, own: f"there are {len(own.rows_by_text):,} surveys",
        reads=False,
    ),
    "removed": Sign(
        ("removed",),
        "the untagged fish removed",
        _REMOVED,
        lambda view, own: _at_most(
            view, own, numbers_of(view, "examined") - numbers_of(view, "recaptured") - numbers_of(view, "marked")
        ),
        lambda view: "no untagged fish is taken as removed",
        _sum,
        reads=False,
    ),
    "removed_marked": Sign(
        ("removed",),
        "the recaptures removed",
        _REMOVED,
        lambda view, own: _at_most(view, own, numbers_of(view, "recaptured")),
        lambda view: "no recapture is taken as removed",
        _sum,
        reads=False,
    ),
    "high_present": Sign(
        ("high_present",),
        "the tagged fish perhaps present",
        r"high|max|perhaps|possib|haut",
        lambda view, own: (
            view.read("base_present")
            and between(own, 0, 10_000, whole=True)
            and not (figures(own) < numbers_of(view, "base_present")).any()
        ),
        lambda view: f"the high count is taken as the base count, {numbers_of(view, 'base_present').sum():,.0f} in all",
        _sum,
        reads=False,
    ),
    "death_date": Sign(
        ("death_date",),
        "the day of death",
        r"death|die|dead|mort|deces",
        _is_later_date,
        lambda view: "no death is read",
        lambda view, own: f"{own.filled.sum():,} are known",
        beside="da(te|y)|le\\b",
    ),
    "condition": Sign(
        ("death_date",),
        "the condition on arrival",
        r"cond|etat",
        lambda view, own: is_codes(own),
        lambda view: "survey life is not allowed to depend on condition",
        reads=False,
    ),
    "time": Sign(
        ("time", "tag"),
        "the time of day",
        r"time|hour|heure",
        _orders_moves,
        lambda view: "the moves of one day are not ordered",
        lambda view, own: "it orders them",
        plain=lambda view, own: True,
    ),
    "release_group": Sign(
        ("release_group",),
        "the release group",
        r"group|lot\b",
        lambda view, own: own.numbers is None and not own.is_dates,
        lambda view: "each tag code is reported apart",
        likely=lambda view, own: len(own.rows_by_text) < own.filled.sum(),
        reads=False,
    ),
    "se": Sign(
        ("estimate", "se"),
        "the standard error",
        r"se\b|std|stand\w* err|erreur|ecart",
        lambda view, own: (
            any(other.expects("clipped") for other in view.others)
            and own.numbers is not None
            and bool(((figures(own) > 0) & (figures(own) < numbers_of(view, "estimate"))).any())
        ),
        lambda view: "the escapement is taken as exact",
        lambda view, own: f"it is uncertain by {np.nanmax(figures(own)):,g}",
        reads=False,
    ),
}
DOUBTS: tuple[Doubt, ...] = (_dead_among_live,)
