"""A counter's table with a column for each class of one species: adults and jacks, or males and females."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import listed
from ...questions import Answer
from ..clues.profile import Profile, phrase
from ..tables.column_choice import mapped_header
from ..tables.headers import likeness
from ..tables.schema import Column, Schema
from ..tables.table import Table

# The classes of one set share no fish.
_AGES, _SEXES = "adult|jack|jill|grilse|madeleineau", "male|female|femelle|jack|jill|unsexed"
_SETS = [
    f"{classes}|unknown|unk"
    for classes in (_AGES, _SEXES, "large|small", "wild|natural|hatchery", "clipped|unclipped", "marked|unmarked")
]
_WAYS = {"count": "(up|us|u s|upstream|amont)?", "downstream": "down|dn|ds|d s|downstream|aval|fall ?backs?"}
_IDLE = re.compile(r"\b(count|counted|number|no|n|of|fish|daily|total|passed)\b")


def add_classes(table: Table, schema: Schema) -> None:
    """Add up such columns where none is named as the count, and ask whether the others belong to one that is."""
    columns = {column.name: column for column in schema.columns}
    names = [name for name in table.data.columns if name != "geometry"]
    if not _WAYS.keys() <= columns.keys():
        return
    up, down = (_classes(table, columns[name], names) for name in _WAYS)
    if not up:
        return
    sums = {own.header: np.nansum(np.asarray(own.numbers)) for own in up}
    named = mapped_header(table, "count", names)
    each, total = listed(f'"{header}" has {fish:,.0f}' for header, fish in sums.items()), sum(sums.values())
    if named:
        text = f'only "{named}" is counted, but {each}. Together they have {total:,.0f} fish.'
        both = Answer("Count them together", word="all")
        kept = up if table.ask("other_classes", None, text, both, as_read=f'Count only "{named}"') == "all" else []
    else:
        text = f"{each}. They are counted together, as {total:,.0f} fish."
        alone = {re.sub(r"\W", "_", phrase(own.header)): own for own in up}
        answers = (Answer(f'Count only "{own.header}"', word=word) for word, own in alone.items())
        word = table.ask("fish_classes", None, text, *answers, as_read="Count them together")
        kept = [alone[word]] if word in alone else up
    counted = [own for own in up if own in kept or own.header == named]
    classes = {_class_of(own, "count") for own in counted}
    backs = down if counted == up else [own for own in down if _class_of(own, "downstream") in classes]
    for name, found, wanted in (("count", up, counted), ("downstream", down, backs)):
        for own in found:
            table.rule_out(own.header, "a class of fish that is not counted")
        _add(table, name, wanted, mapped_header(table, name, names))


def _class_of(own: Profile, name: str) -> str:
    """Give a header's one word beside those for a count of fish going this way, or "" if it is not such a header."""
    words = _IDLE.sub("", phrase(own.header)).split()
    ends = [(words[0], words[1:]), (words[-1], words[:-1])] if words else []
    kinds = [word.removesuffix("s") for word, rest in ends if re.fullmatch(_WAYS[name], " ".join(rest))]
    return next((kind for kind in kinds if re.fullmatch("|".join(_SETS), kind)), "")


def _classes(table: Table, column: Column, names: Sequence[str]) -> list[Profile]:
    """List the columns of one set's classes going one way, unless another column is named as all of them."""
    named = mapped_header(table, column.name, names)
    if named is None and any(likeness(column, name) is not None for name in names):
        return []
    kinds = {own: _class_of(own, column.name) for own in (Profile(name, name, table.data[name]) for name in names)}
    kinds = {own: kind for own, kind in kinds.items() if own.numbers is not None}
    unnamed = named is None and column.name == "count"
    if unnamed and any(not kind and "total" in phrase(own.header).split() for own, kind in kinds.items()):
        return []
    sets = [[own for own, kind in kinds.items() if re.fullmatch(pattern, kind)] for pattern in _SETS]
    sets = [found for found in sets if len({kinds[own] for own in found}) == len(found) > 1]
    return max((found for found in sets if named in (None, *(own.header for own in found))), key=len, default=[])


def _add(table: Table, name: str, columns: Sequence[Profile], named: str | None) -> None:
    """Make one column of several. A row with no number stays blank, and a cell that is no number stays as written."""
    headers = [own.header for own in columns]
    if not columns or (named and named not in headers):
        return
    header = named or " + ".join(headers)
    if columns[1:]:
        total = pd.DataFrame({own.header: own.numbers for own in columns}, table.data.index).sum(axis=1, min_count=1)
        for own in columns:
            total = total.astype(object).mask(own.filled & np.isnan(np.asarray(own.numbers)), own.column)
            table.account(own.header, name, "added to the other classes")
        table.data[header] = total
        table.report("info", "layout", None, f'{listed(headers)} are added up, as "{header}".')
    table.usual_headers[name] = header
