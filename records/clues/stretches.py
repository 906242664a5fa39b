"""Clues to how much of a reach a visit covered: the ends of its span, a share, or a word such as "partial"."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import listed
from ...questions import Answer
from ..tables.schema import Column
from ..values.numerals import percent_in
from ..values.vocabulary import WHOLLY
from .attributes import is_unexplained
from .leads import Clue, Doubt, Lead, View
from .profile import MOST, MOST_CODES, Profile, phrase

_OTHER_END = {"from_km": "to_km", "to_km": "from_km"}
_RIVER_MILE = re.compile(r"\b(rm|rkm|pk|(river|riv|stream) ?(miles?|mi|km|kilomet\w+))(\b|\d)")
_LONGEST_SPAN = 50  # miles or kilometres
_SHARE = re.compile(r"\b(percent\w*|pct|perc|pourcent\w*|share|prop|proportion|fraction|portion|part)\b")
_WALKED = re.compile(r"\b(surv\w*|walk\w*|covered|coverage|complete\w*|done|sampled|reach|parcouru\w*|prospect\w*)\b")
_ONLY_COVERAGE = re.compile(r"((reach|survey) )?(cover(age|ed)|couverture|extent|effort)")
_DONE = r"(survey(ed)?|walk(ed)?|reach|coverage|covered|done|complete|count)"
_PART = rf"((lower|upper|first|top|bottom) )?(half|part(ial(ly)?|ly|iel(le)?)?)( of( the)?)?( {_DONE})*"
_PARTLY = re.compile(
    rf"(only )?({_DONE} )?(only )?({_PART}|incomplete?|cut short|(stopped|ended) early|spot check|"
    rf"not (all|fully)( {_DONE})?)( only)?|(lower|upper) only"
)
_ELSEWHERE = ("the weather", "the water", "the habitat", "the fish", "the record's keeping", "redd")


def _of_visits(view: View) -> bool:
    """Whether each row is a visit: in a list of them, or in a table of counts that stands in for one."""
    listed_apart = any(other.table.role == "surveys" for other in view.others)
    return not view.schema.of_sightings or (view.read("redd_count") is not None and not listed_apart)


def _end(view: View, column: Column) -> Iterator[Lead]:
    """Find an end of a span: headed as a river mile, or else with cells that lie a walk away from the other end's."""
    other = view.read(_OTHER_END[column.name])
    numeric = [own for own in view.unread if own.numbers is not None and not own.is_dates]
    headed = [own for own in numeric if _RIVER_MILE.search(phrase(own.header))]
    if other is None:
        if len(headed) == 2 and _of_visits(view) and _could_pair(*headed):
            yield Lead(headed[0].header, f'it and "{headed[1].header}" are river miles or kilometres', sure=True)
        return
    found = [own for own in headed if _could_pair(own, other)]
    for own in found:
        yield Lead(own.header, f'it is the other end of "{other.header}"', sure=len(found) == 1)
    if found or view.table.role == "frame" or not _of_visits(view):
        return
    found = [own for own in numeric if not own.harmless and not own.says("count", "redd", "number", "name")]
    found = [own for own in found if not own.is_row_numbers and _could_pair(own, other)]
    for own in found:
        yield Lead(
            own.header,
            f'its values are like the other end of "{other.header}"',
            sure=len(found) == 1 and not view.schema.of_sightings and view.read("reach_id") is None,
            now=f'"{other.header}" is one end of a span, but no column is read as the other, so it gives no length.',
        )


def _could_pair(one: Profile, other: Profile) -> bool:
    if one.numbers is None or other.numbers is None or np.nanmin(one.numbers) < 0:
        return False
    lengths = np.abs(one.numbers - other.numbers)[other.filled]
    return bool(len(lengths) and ((lengths > 0) & (lengths < _LONGEST_SPAN)).mean() >= MOST)


def is_shares(own: Profile) -> bool:
    """Whether the cells are percentages or proportions, and not just yes and no."""
    if own.flags is not None or own.share(lambda text: 0 <= percent_in(text) <= 100) < MOST:
        return False
    top = max(value for value in map(percent_in, own.glance) if value == value)
    return top in (1, 100) or "%" in own.header + "".join(own.glance) or bool(_SHARE.search(phrase(own.header)))


def _share(view: View, column: Column) -> Iterator[Lead]:
    """Read a share whose header says that it is of the survey. Ask about one that is often 100 under a vague one."""
    for own in view.unread if _of_visits(view) else ():
        if not is_shares(own):
            continue
        header = phrase(own.header)
        rest = _SHARE.sub("", _WALKED.sub("", header)).split()
        named = bool(_WALKED.search(header)) and set(rest) <= {"of", "the", "length", "de", "du"}
        vague = not rest or _ONLY_COVERAGE.fullmatch(header) or own.says("survey") or is_unexplained(view, own)
        top = 100 if any(percent_in(text) > 1 for text in own.glance) else 1
        whole = own.share(lambda text: percent_in(text) == top)  # noqa: B023
        if named or (vague and not own.says(*_ELSEWHERE) and 0.3 <= whole < 1):
            yield Lead(
                own.header,
                "its header and cells are those of a share walked" if named else "its cells are like shares walked",
                sure=named,
                now="every reach is taken as walked in full.",
                then=f'If "{own.header}" is the part walked, {1 - whole:.0%} of the visits fell short, so densities '
                "and any total are too low.",
            )


def _partly(own: Profile) -> list[str]:
    """List the values that say that only a part was walked."""
    if own.numbers is not None or own.is_dates or len(own.glance) > 10 * MOST_CODES or len(own.rows_by_text) > 5000:
        return []
    if own.says(*_ELSEWHERE) and not _ONLY_COVERAGE.fullmatch(phrase(own.header)):
        return []
    words = {text: phrase(re.split(r"[,;:.(]| - | due\b", text[:80])[0]) for text in own.rows_by_text}
    beside_full = len(words) < 4 and not WHOLLY.isdisjoint(words.values())
    beside_full = beside_full and all(word in ("p", "n") or word in WHOLLY for word in words.values())
    return [text for text, word in words.items() if _PARTLY.fullmatch(word) or (word == "p" and beside_full)]


def _partial_visits(view: View) -> None:
    """Ask how much was walked on the visits that a word calls partial, unless a column tells."""
    measured = view.read("share_walked") or view.read("surveyed_m") or (view.read("from_km") and view.read("to_km"))
    table, surveyed = view.table, view.read("surveyed")
    if not (view.expects("share_walked") and _of_visits(view)):
        return
    for own in [*filter(None, [surveyed]), *view.unread]:
        if not (values := _partly(own)):
            continue
        if own is surveyed:
            made = [text for text in own.rows_by_text if text in values or phrase(text) in WHOLLY]
            codes = {f"surveyed.{text}": "yes" for text in made}
            table.reading = replace(table.reading, codes={**codes, **table.reading.codes})
        if measured:
            continue
        view.doubted.add(own.header)
        rows, shown = own.where(values.__contains__), listed((f'"{text}"' for text in values), 3)
        if own is not surveyed:
            table.account(own.header, "", f"{shown} may mean that only a part of the reach was walked")
        reach = view.read("reach_id")
        which = f" of reach {listed(reach.column[rows].dropna().unique())}" if reach else ""
        text = (
            f"{shown} may mean that only a part{which} was walked. Each reach is taken as walked in full, so its "
            "density and any total may be too low: if half was walked all season, its redds count double. For "
            "another share, add a column share_walked."
        )
        shares = {f"share_walked.{text}": "50%" for text in values}
        half = Answer(
            "Take them as half walked", {"columns": {f"{table.role}.share_walked": own.header}, "codes": shares}
        )
        as_read = "Take them as walked in full"
        table.ask("partial_visits", table.data.index[rows], text, half, as_read=as_read, column=own.header)


def _half_a_span(view: View) -> None:
    """Say why a visit with one end of a span has no length."""
    ends = [own for name in _OTHER_END if (own := view.read(name))]
    if len(ends) == 1 and view.table.role != "frame" and _of_visits(view):
        text = "this is one end of a span, and gives no length walked. Name both with columns: from_km=..., to_km=..."
        view.table.report("info", "river_mile", None, text, ends[0].header)


CLUES: dict[str, Clue] = {"from_km": _end, "to_km": _end, "share_walked": _share}
DOUBTS: tuple[Doubt, ...] = (_partial_visits, _half_a_span)
