"""Tables of counts with a column for each year or stream, read as a record for each filled cell."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...errors import listed
from ..clues.profile import Profile
from ..tables.column_choice import mapped_header
from ..tables.headers import likeness
from ..tables.schema import Schema
from ..tables.table import Table
from ..tables.wide import stack
from ..values.seasons import season_named
from ..values.spelling import squeezed

_OF_A_YEAR = re.compile(r"(x|y|yr|year|by|season|n|fall|spring|summer|winter)?(no|num|total|new)?(redds?)?(counts?)?")
_STREAM = re.compile(r"(?<![a-z])(creek|cr|ck|river|r|fork|fk|brook|stream|reach|trib\w*|slough|burn)(?![a-z])")
_TOTAL = re.compile(r"(grand|basin|annual)?(totals?|sum)(redds?)?")


def uncross(table: Table, schema: Schema) -> None:
    """Give each count a row of its own, in a table for a plain count that has no one column of them."""
    if not (schema.undated_ok and schema.of_sightings) or table.stride:
        return
    names = [name for name in table.data.columns if name != "geometry"]
    held = {
        column.name: found
        for column in schema.all_columns
        if (found := [mapped_header(table, column.name, names)] if mapped_header(table, column.name, names) else None)
        or (found := [name for name in names if likeness(column, name) is not None])
    }
    if "redd_id" in held or mapped_header(table, "redd_count", names):
        return
    free = [Profile(name, name, table.data[name]) for name in names if not any(name in own for own in held.values())]
    if not {"date", "season"} & held.keys() and (years := _years(free)):
        _spread(table, "season", years)
    elif "redd_count" not in held and "age" not in held:
        counts = [own for own in free if own.whole is not None and not own.is_row_numbers and not _are_years(own)]
        if not {"stream", "reach_id"} & held.keys() and (streams := _streams(table, counts)):
            _spread(table, "stream", {name: name for name in streams})


def _years(columns: Sequence[Profile]) -> dict[str, str]:
    """Find the columns headed by a year, alone or with a word for a count, and give the season of each."""
    found = {
        own.header: season
        for own in columns
        if (season := season_named(own.header)) and _OF_A_YEAR.fullmatch(re.sub(r"\d", "", squeezed(own.header)))
    }
    return found if len(set(found.values())) == len(found) > 1 else {}


def _are_years(own: Profile) -> bool:
    return own.share(lambda text: season_named(text) == text) == 1


def _streams(table: Table, counts: Sequence[Profile]) -> list[str]:
    """Find the columns that are each a stream's: they add up to a column of totals, or most are named as streams."""
    totals = [own for own in counts if _TOTAL.fullmatch(squeezed(own.header))]
    parts = [own for own in counts if own not in totals]
    named = [own for own in parts if _STREAM.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own.header).lower())]
    if len(parts) < 2:
        return []
    sums = np.nansum([np.asarray(own.whole) for own in parts], axis=0)
    plain = not any(own.says("redd", "new", "old", "count", "age") or own.harmless for own in parts if own not in named)
    if plain and len(totals) == 1 and (np.nan_to_num(np.asarray(totals[0].whole)) == sums).all():
        return [own.header for own in parts]
    if len(named) <= len(parts) / 2:
        return []
    others = [own for own in parts if own not in named and not own.harmless]
    if others:
        text = f"{listed(own.header for own in others)} is counted as a stream, like the columns beside it. If it is "
        table.report("warning", "layout", None, text + "none, leave it out with drop_rows: stream=ItsHeader.")
    return [own.header for own in parts if own in named or own in others]


def _spread(table: Table, key: str, values: dict[str, str]) -> None:
    """Stack the columns of `values`, whose headers give each count's `key`. A blank cell is no record."""
    used = [Profile(name, name, table.data[name]).filled for name in values]
    counted = np.logical_or.reduce(used)
    table.set_aside(~counted, "it has no count", "not_surveyed")
    used = [rows[counted] for rows in used]
    sums = [name for name in table.data.columns if _TOTAL.fullmatch(squeezed(name)) or squeezed(name) == "redds"]
    for name, value in values.items():
        table.account(name, "redd_count", f"the counts of {key} {value}")
    for name in sums:
        table.account(name, "", "a sum of the columns that are read")
    stacked = {
        key: np.repeat(np.array(list(values.values()), dtype=object), [rows.sum() for rows in used]),
        "redd_count": np.concatenate(
            [table.data[name].to_numpy(dtype=object)[rows] for name, rows in zip(values, used)]
        ),
    }
    stack(table, used, stacked, [*values, *sums], f"counts by {key}")
