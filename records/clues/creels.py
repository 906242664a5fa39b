"""Clues to an angler survey's counts and interviews."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import listed
from ..tables.schema import Column
from ..values.ids import id_key
from . import common
from .leads import Clue, Lead, View
from .profile import MOST, Profile, phrase
from .signs import Sign, between, figures, is_codes, is_named, is_vague, numbers_of

_TRIPS = dict.fromkeys(("roving", "incomplete", "in progress", "still fishing", "itinerant", "incomplet"), "roving")
_TRIPS |= dict.fromkeys(("access", "access point", "complete", "completed", "finished", "complet", "acces"), "access")


def _section(view: View, column: Column) -> Iterator[Lead]:
    """Find the column whose values are the sections of the other table, or that the two tables share."""

    def could_be(own: Profile) -> bool:
        named = own.says("site", "reach", "stream") or is_named(own, "zone|area|locat|lieu")
        return is_codes(own, 100) and own.flags is None and (named or (is_vague(own) and own.numbers is None))

    for other in view.others:
        known = other.read("section")
        for own in view.unread:
            if known is not None and len(known.rows_by_text) > 1 and (could_be(own) or is_vague(own)):
                theirs = [known]
            else:
                theirs = [one for one in other.unread if could_be(one)] if known is None and could_be(own) else []
            if any(_within(own, one) for one in theirs) and (known is not None or not _is_about_days(view, own)):
                yield Lead(
                    own.header,
                    "it holds the sections of the other table",
                    sure=known is not None
                    or (own.says("site", "reach") and own.says_only("site", "reach", "stream", "name", "number")),
                    now="the river is taken as one section, so the counts of a day are averaged.",
                    then=f'If "{own.header}" is the section, its {len(own.rows_by_text):,} parts are added.',
                )


def _within(own: Profile, other: Profile) -> bool:
    ids = set(map(id_key, other.rows_by_text))
    return own.share(lambda text: id_key(text) in ids) >= MOST


def _is_about_days(view: View, own: Profile) -> bool:
    """Whether a column is a fact about the day, as weekday and weekend are."""
    return not own.says("site", "reach") and own.follows(view.groups("date"))


def _interview_type(view: View, column: Column) -> Iterator[Lead]:
    for own in view.unread:
        if len(own.glance) > 6 or own.says("the record's keeping", "comments", "the habitat"):
            continue
        kinds = {text: _TRIPS.get(phrase(text)) for text in own.rows_by_text}
        if own.flags is not None and is_named(own, "complet|finish|done|termin"):
            kinds = {text: "access" if yes else "roving" for text, yes in own.flags.items()}
        if all(kinds.values()) and "access" in kinds.values() and own.filled.all():
            over = sum(rows for text, rows in own.rows_by_text.items() if kinds[text] == "access")
            yield Lead(
                own.header,
                "it says which trips were over",
                sure="roving" in map(phrase, kinds),
                now=f"all {len(own.column):,} interviews are taken as roving: the trip was not yet over.",
                then=f'If "{own.header}" says which trips were over, {over:,} were.',
                codes={f"interview_type.{text}": str(kind) for text, kind in kinds.items()},
            )


def _species(view: View, column: Column) -> Iterator[Lead]:
    """Find the species caught. It is never read unasked, since the fish that a party was after have the same names."""
    for lead in common.CLUES["species"](view, replace(column, kind="species")) if view.expects("kept") else ():
        own = view.profile(lead.header)
        if len(own.rows_by_text) > 1 and not is_named(own, "target|tgt|sought|vise|cibl"):
            kept = numbers_of(view, "kept")
            each = listed(f"{text} ({kept[own.where(text.__eq__)].sum():,.0f})" for text in list(own.glance)[:50])
            now = f"no column is read as the species, so all {kept.sum():,.0f} fish kept are counted together."
            yield replace(lead, sure=False, now=now, then=f'If "{own.header}" is the species caught, they are {each}.')


def _hours(view: View, sizes: np.ndarray | float) -> str:
    return f"{np.nansum(numbers_of(view, 'hours') * sizes):,.0f} angler-hours"


CLUES: dict[str, Clue] = {
    "section": _section,
    "interview_type": _interview_type,
    "species": _species,
    "anglers": Sign(
        ("kept",),
        "the size of the party",
        r"(n\w* (of |de )?|total )?(anglers|pecheurs|fishers|people|persons)|(party|group\w*) size|taille d[ue] groupe",
        lambda view, own: between(own, 1, 30, whole=True) and np.nanmax(figures(own)) > 1 and own.filled.all(),
        lambda view: f"each interview is taken as one angler, which makes {_hours(view, 1)}",
        lambda view, own: f"there are {_hours(view, figures(own))}, and the catch rate is lower",
        likely=lambda view, own: np.nanmedian(figures(own)) <= 4,
    ),
    "released": Sign(
        ("kept",),
        "the fish released",
        r"rel(eas|ach|\b)|remis|returned",
        lambda view, own: between(own, 0, 500, whole=True),
        lambda view: "no fish is read as released",
        lambda view, own: f"the parties released {np.nansum(figures(own)):,.0f}",
        likely=lambda view, own: np.nanmax(figures(own)) > 0 and (np.nanmin(figures(own)) == 0 or not own.filled.all()),
    ),
    "effort_share": Sign(
        ("effort_share",),
        "the share of the day's effort in the hour of the count",
        r"share|expan|prop|fraction|part\b",
        lambda view, own: between(own, 0, 1) and own.whole is None,
        lambda view: "counts are expanded by the length of the day",
        lambda view, own: f"a count stands for about {1 / np.nanmean(figures(own)):.1f} hours",
        reads=False,
    ),
    "day_length_h": Sign(
        ("effort_share",),
        "the length of the fishing day",
        r"day ?(len|light|hours)|fishing day|duree (du|de la) jour",
        lambda view, own: between(own, 4, 24) and not view.read("effort_share"),
        lambda view: "no column is read as the length of the day",
        lambda view, own: f"a count stands for about {np.nanmean(figures(own)):.1f} hours",
        likely=lambda view, own: own.follows(view.groups("date")),
        reads=False,
    ),
}
