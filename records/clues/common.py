"""Clues to the columns that many tables have: the date, the reach and the species."""

from __future__ import annotations

import re
from collections.abc import Iterator

import pandas as pd

from ..tables.schema import Column
from ..values import vocabulary as words
from ..values.ids import id_key
from ..values.spelling import squeezed
from ..values.units import split_unit
from .attributes import is_blank
from .leads import Clue, Lead, View
from .profile import MOST, Profile, paired
from .topics import shortens, words_of

_FISH = set(words.SPECIES.values()) - set(words.NOT_SPECIES)
_INITIALS = re.compile(r"[A-Z]{2,3}([/, &]+[A-Z]{2,3})*")
_OF_SPECIES = ("species", "name", "redd", "state")
_OTHER_FISH = re.compile(r"\b(other|autre|target|cible|second|dominant|near|by ?catch)")
_NHD_REACH = re.compile(r"\d{13,14}")
_ALSO_WORDS = ("pink", "silver", "king")  # as likely a flag's colour or a name


def fits(own: Profile, column: Column) -> bool:
    """Whether a column's cells are of the kind that one of the schema's needs."""
    if column.kind == "date":
        return own.is_dates
    if column.kind == "flag":
        return own.flags is not None
    if column.kind in ("number", "count"):
        return (own.numbers if column.kind == "number" else own.whole) is not None
    return not own.is_dates


def named_alike(view: View, column: Column) -> list[Lead]:
    """List the unread columns whose cells fit and whose header shares a word with the column's name, best first."""
    wanted = words_of(split_unit(column.name)[0])
    wanted = [word for word in wanted if word != "id"] or wanted
    scored = []
    for own in view.unread:
        theirs = words_of(own.header)
        shared = sum(
            word in squeezed(own.header) or any(shortens(one, word) or shortens(word, one) for one in theirs)
            for word in wanted
        )
        if shared and fits(own, column):
            scored.append((-shared, len(theirs), own.header))
    return [Lead(header, "its header is alike") for *_, header in sorted(scored)]


def hinted(view: View, column: Column) -> Iterator[Lead]:
    """Find the headers that a column's own `hints` describe."""
    for own in view.unread if column.hints else ():
        if re.search(column.hints, squeezed(own.header)):
            yield Lead(own.header, "its header suggests so")


def _date(view: View, column: Column) -> Iterator[Lead]:
    """Take the one column of dates. One that says when a record was typed or checked is never taken unasked."""
    dated = [own for own in view.unread if own.is_dates]
    of_survey = [own for own in dated if not own.says("the record's keeping", "a measurement")]
    if not column.required:
        dated = of_survey = [own for own in of_survey if own.says("date") or not own.harmless]
    full = [own for own in of_survey if own.filled.mean() >= 0.5]
    full = [own for own in full if own.says("survey")] or full
    alike = all(own.cells.texts == full[0].cells.texts for own in full)
    for own in sorted(dated, key=lambda own: (own not in full, own not in of_survey)):
        yield Lead(
            own.header,
            "it holds dates",
            now="no column is read as the date.",
            then=f'"{own.header}" holds dates.',
            sure=column.required and alike and own in full[:1],
        )


def _ids(own: Profile) -> set[str]:
    return set(map(id_key, own.rows_by_text))


def _reach(view: View, column: Column) -> Iterator[Lead]:
    """Find the reach by the ids that it shares with another table, or else by its header."""
    known = [own for other in view.others if (own := other.read("reach_id"))]
    if view.schema.of_a_draw and not known:
        sites = [own for own in view.unread if squeezed(own.header) == "siteid"]
        sites = [own for own in sites if own.header == "siteID"] or sites  # a frame may bring a SITE_ID
        if len(sites) == 1 and 0 < len(sites[0].rows_by_text) == len(sites[0].column):
            yield Lead(sites[0].header, "it has a name for each site", sure=True)
            return
    if view.placed and not column.required and view.others:
        for own in view.unread if view.schema.of_sightings and view.table.role == "redds" else ():
            labels = own.numbers is None or own.says("reach") or is_blank(own)  # small numbers fit most frames
            if labels and any(_shares_ids(view, own, other) for other in known):
                now = "no column is read as the reach, so each redd goes to the nearest line."
                yield Lead(own.header, "it holds the reach ids of another table", now=now)
        return
    if not known and view.table.role == "frame":
        known = [own for other in view.others for own in other.unread if own.numbers is None and not own.is_dates]
        known += [own for other in view.others for own in other.unread if own.says("reach", "site")]
    found = [own for own in view.unread if any(_shares_ids(view, own, other) for other in known)]
    found = [own for own in found if own.says("reach", "site")] or found
    for own in found:
        sure = own.numbers is None or own.says("reach", "site") or column.required
        yield Lead(own.header, "it holds the reach ids of another table", sure=sure and len(found) == 1)
    if found or (known and not column.required):
        return
    counting = view.schema.undated_ok or (view.schema.of_sightings and not view.others)
    for topic in ("reach", "site"):
        named = [own for own in view.unread if own.says(topic) and not own.says("count", "redd") and not own.harmless]
        named = [own for own in named if own.numbers is None or own.whole is not None]
        named = [own for own in named if view.table.role != "streams" or not _is_the_maps_own(own)]
        if topic == "site" and counting and (leads := [lead for own in named if (lead := _splits_ids(view, own))]):
            yield from leads
            return
        if column.required or counting or not view.others:
            sure = not known and len(named) == 1 and (topic == "reach" or (counting and not view.placed))
            yield from (
                Lead(own.header, f"its header names a {topic}", sure=sure)
                for own in named
                if sure or not view.schema.of_sightings
            )
        if named and (topic == "reach" or not view.schema.of_sightings):
            return
    yield from _parts_ids(view)


def _is_the_maps_own(own: Profile) -> bool:
    """Whether a column of stream lines is about a national map's segments, which are no survey's reaches.

    NHD's ReachCode has 14 digits, or 13 as a number. New Zealand's network has nzreach and reachtype. Others have
    a few codes for a line's "location": on the ground, or under it.
    """
    few_codes = not own.says("reach") and own.numbers is not None and len(own.glance) < min(5, len(own.column) / 20)
    return few_codes or own.share(_NHD_REACH.fullmatch) >= MOST or bool(re.search("nzreach|type", squeezed(own.header)))


def _shares_ids(view: View, own: Profile, other: Profile) -> bool:
    """Whether a column holds another table's reaches. A frame lists each once, and has all the other's."""
    if own.is_dates or (own.harmless and not own.says("reach", "site")):
        return False
    if view.table.role == "frame":
        ids = _ids(own)
        return len(ids) >= MOST * len(own.column) and other.share(lambda text: id_key(text) in ids) >= MOST
    ids = _ids(other)
    return own.share(lambda text: id_key(text) in ids) >= MOST and own.filled.mean() >= 0.5


def _splits_ids(view: View, own: Profile) -> Lead | None:
    """Give the lead to a column under which one redd id stands for more redds than without it."""
    ids = view.groups("redd_id")
    if ids is None or view.placed or not (named := (ids >= 0) & own.filled).any():
        return None
    ids = paired(ids, view.groups("stream"))
    joined, apart = (len(pd.unique(groups[named])) for groups in (ids, paired(ids, own.groups)))
    now = f"no column is read as the reach, so each of {joined:,} ids is one redd."
    then = f'If "{own.header}" is the reach, they name {apart:,} redds.'
    return Lead(own.header, "one id is used under several of its values", False, now, then) if apart > joined else None


def _observer(view: View, column: Column) -> Iterator[Lead]:
    """Find the names that tell apart two counts of one reach and day, under any header."""
    if not view.read("redd_count") or (days := view.groups("date")) is None:
        return
    visits = paired(days, view.groups("stream"), view.groups("reach_id"), view.groups("species"))
    if (count := len(pd.unique(visits))) == len(visits):
        return
    for own in view.unread:
        initials = not own.topics and own.share(_INITIALS.fullmatch) == 1
        people = (initials or own.says("who did the work")) and not own.says("the record's keeping")
        if people and own.numbers is None and len(pd.unique(paired(visits, own.groups))) > count:
            yield Lead(own.header, "its names tell apart counts of one reach and day", sure=True)
            return


def _parts_ids(view: View) -> Iterator[Lead]:
    """Find a column that tells apart redds with one id on one day, as a reach does where each is numbered from 1."""
    ids, days = view.groups("redd_id"), view.groups("date")
    if ids is None or days is None or view.placed:
        return
    named = ids >= 0
    sightings = len(pd.unique(paired(ids, days)[named]))
    for own in view.unread if sightings < MOST * named.sum() else ():
        few = len(own.rows_by_text) <= len(ids) / 2
        if few and not own.harmless and len(pd.unique(paired(ids, days, own.groups)[named])) >= 0.98 * named.sum():
            redds = len(pd.unique(paired(ids, own.groups)[named]))
            yield Lead(
                own.header,
                "it tells apart rows with one id and day",
                now=f"there are {len(pd.unique(ids[named])):,} redd ids, and no reach to tell them apart by.",
                then=f'If "{own.header}" is the reach, they name {redds:,} redds.',
            )


def _may_be_fish(text: str) -> bool:
    return words.names_a_fish(text) or (len(text) < 6 and text.isupper())


def _species(view: View, column: Column) -> Iterator[Lead]:
    """Find the column that holds names of fish. Two-letter codes alone may be somebody's initials."""
    if column.kind != "species":
        return
    found, plain = [], []
    for own in view.unread:
        if own.numbers is not None or own.flags is not None or own.says("who did the work", "comments"):
            continue
        fish = {text for text in own.glance if len(text) < 60 and words.species_named(text) in _FISH}
        spelled_out = any(len(text) > 3 and squeezed(text) not in _ALSO_WORDS for text in fish)
        spelled_out = spelled_out and not own.says("the method", "stream", "the region")
        known = own.share(lambda text: len(text) < 60 and words.species_named(text) in words.SPECIES.values())
        coded = len(set(map(words.species_named, fish))) > 1 and known >= MOST and not own.says("the method")
        coded = coded and not own.says("stream", "the region")
        headed = own.says("species") and not own.harmless
        if headed and own.says_only(*_OF_SPECIES, words="fish|poisson|common|scientific|latin|salmon"):
            found.append(own)
            plain.append(own)
        elif (headed and own.flags is None and own.share(_may_be_fish)) or (spelled_out and known >= 0.5) or coded:
            found.append(own)
            beside = own.says("species") or _OTHER_FISH.search(own.wording)  # "Target species", "Other"
            plain += [own] if is_blank(own) or (spelled_out and not beside and own.filled.mean() >= MOST) else []
    for own in found:
        names = ", ".join(f"{text} ({rows:,})" for text, rows in list(own.rows_by_text.items())[:4])
        yield Lead(
            own.header,
            "it names species",
            sure=found == plain == [own] and (not own.harmless or not view.schema.of_sightings),
            now="no column is read as the species, so all rows are taken together.",
            then=f'"{own.header}" would part them into {names}.',
        )


CLUES: dict[str, Clue] = {"date": _date, "reach_id": _reach, "species": _species, "observer": _observer}
