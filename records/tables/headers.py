"""Which of a user's headers is which column. Imports no numerical library."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from ..values.spelling import squeezed
from ..values.units import factor, split_unit, unit_named
from .schema import Column

EXACT, NAME, ALIAS, CUT = range(4)  # how surely a header names a column, surest first
_DBF_NAME_LENGTH = 10
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_WORD_BREAK = re.compile(r"[\s_.,:-]+|(?<=[a-z\d])(?=[A-Z])")


@lru_cache(maxsize=4096)
def header_unit(header: str) -> tuple[str, str | None]:
    """Split a header into its squeezed stem and the unit that it names, if any.

    >>> header_unit("PotLength (in)"), header_unit("LengthMiles"), header_unit("Date (m/d/y)")
    (('potlength', 'in'), ('length', 'mi'), ('date', None))
    """
    bare = _BRACKETS.sub("", header)
    for remark in _BRACKETS.findall(header):
        if unit := unit_named(remark) or unit_named(remark.rpartition(" ")[2]):
            stem, own = header_unit(bare)
            return stem if own else squeezed(bare), unit
    *words, last = _WORD_BREAK.split(bare.strip(" _."))
    unit = unit_named(last) if words and words[-1].casefold() != "per" else None
    if unit and len(words) > 1 and words[-1].casefold() == "in":  # "length in feet"
        words.pop()
    return (squeezed("".join(words)), unit) if unit else (squeezed(bare), None)


def stated_unit(column: Column, header: str) -> str | None:
    """Give the unit in which a header says that a column is measured."""
    stem, unit = header_unit(header)
    if unit is None and split_unit(column.name)[1]:  # run together, as in LENGTHFT
        for known in _stems(column):
            if stem.startswith(known) and (unit := unit_named(stem[len(known) :])):
                break
    return unit


@lru_cache(maxsize=1024)
def _stems(column: Column) -> tuple[str, ...]:
    own_unit = split_unit(column.name)[1]
    return tuple(squeezed(split_unit(name)[0] if own_unit else name) for name in (column.name, *column.aliases))


@lru_cache(maxsize=16384)
def likeness(column: Column, header: str) -> int | None:
    """Say how surely a header names a column, or give None if it does not."""
    if header == column.name:
        return EXACT
    if column.spare:
        return ALIAS if re.fullmatch(column.spare, squeezed(header)) else None
    plain, spellings = squeezed(header), [squeezed(name) for name in (column.name, *column.aliases)]
    if not plain:
        return None
    if plain in spellings:
        return NAME if plain == spellings[0] else ALIAS
    stems, own_unit = _stems(column), split_unit(column.name)[1]
    stem, unit = header_unit(header)[0], stated_unit(column, header)
    if unit and own_unit:
        fits = stem in stems or any(stem.startswith(known) and unit_named(stem[len(known) :]) for known in stems)
        if fits and factor(unit, own_unit):
            return ALIAS
    elif stem in stems and (not unit or column.kind == "number"):
        return ALIAS
    cut = len(header) == _DBF_NAME_LENGTH and column.name != header[: len(column.name)]
    if cut and any(header.casefold() == name[:_DBF_NAME_LENGTH].casefold() for name in (column.name, *column.aliases)):
        return CUT
    if cut and len(plain) >= _DBF_NAME_LENGTH - 2 and any(spelling.startswith(plain) for spelling in spellings):
        return CUT
    return None


def candidates(column: Column, headers: Sequence[str]) -> list[tuple[int, str]]:
    """List the headers that may hold a column, each after its likeness, surest first."""
    found = [(rank, header) for header in headers if (rank := likeness(column, header)) is not None]
    return sorted(found, key=lambda pair: pair[0])


def guess_header(column: Column, headers: Sequence[str]) -> str | None:
    """Find the header that surely holds a column; None if there is none, or several that are equally likely."""
    found = candidates(column, headers)
    return found[0][1] if found and (len(found) == 1 or found[1][0] > found[0][0]) else None
