"""Tables with a column of counts for each species: CohoRedds, ChinookRedds."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import listed
from ..clues.profile import Profile
from ..clues.topics import topics_of, words_of
from ..limits import check_shape
from ..tables.column_choice import mapped_header
from ..tables.headers import likeness
from ..tables.schema import Column, Schema
from ..tables.table import Table
from ..tables.wide import repeat_rows
from ..values import vocabulary as words

_COUNTS = ("redd_count", "count")
_LONGEST_NAME = 3  # words


def stack_species(table: Table, schema: Schema) -> None:
    """Give each species' count a row of its own, in a table that has neither a species nor a count of its own."""
    columns = {column.name: column for column in schema.columns}
    count = next((columns[name] for name in _COUNTS if name in columns), None)
    names = [name for name in table.data.columns if name != "geometry"]
    if count is None or "species" not in columns or not (count.required or schema.of_sightings):
        return
    if any(_has(table, own, names) for own in (count, columns["species"], columns.get("redd_id"))):
        return
    found = _counts_by_species(table, names, schema.of_sightings)
    if len(found) < 2:
        return
    rows, cells = len(table.data), np.concatenate([table.data[name].to_numpy(dtype=object) for name in found])
    filled = np.array([Profile(name, name, table.data[name]).filled for name in found])
    filled[:, ~filled.any(axis=0)] = True  # a row without any count stays, as not counted
    kept = np.flatnonzero(filled.ravel())
    check_shape(table.name, len(kept), len(names) - len(found))
    repeat_rows(table, kept % rows, table.data.drop(columns=list(found)))
    for name, values in (("species", np.repeat(list(found.values()), rows)), (count.name, cells)):
        table.data[name] = pd.Series(values[kept], index=table.data.index, dtype=object)
    for name, species in found.items():
        table.account(name, count.name, f"the count of {species}")
    text = f"{listed(found, 10)} are each read as one species' count. To use one column alone, name it with columns."
    table.report("info", "layout", None, text)


def _has(table: Table, column: Column | None, names: Sequence[str]) -> bool:
    if column is None:
        return False
    named = mapped_header(table, column.name, names) is not None
    return named or any(likeness(column, name) is not None for name in names)


def _counts_by_species(table: Table, names: Sequence[str], of_redds: bool) -> dict[str, str]:
    """Give the species of each column of counts; none unless each has just one. Beside redds, fish are not counted."""
    split = {name: parts for name in names if (parts := _species_and_rest(name))}
    plain = {"count", "number", "north"} | ({"redd", "new"} if of_redds else {"the fish"})
    split = {name: (species, rest) for name, (species, rest) in split.items() if rest <= plain}
    if of_redds and any("redd" in topics_of(name) for name in names):
        split = {name: (species, rest) for name, (species, rest) in split.items() if "redd" in rest}
    found = {name: own[0] for name, own in split.items() if Profile(name, name, table.data[name]).numbers is not None}
    return found if len(set(found.values())) == len(found) else {}


def _species_and_rest(header: str) -> tuple[str, frozenset[str]] | None:
    """Find the species that a header names, and what its other words are about.

    >>> _species_and_rest("CohoRedds"), _species_and_rest("Bull trout")
    (('coho', frozenset({'redd'})), ('bull trout', frozenset()))
    """
    parts = words_of(header)
    for size in range(min(_LONGEST_NAME, len(parts)), 0, -1):
        for start in range(len(parts) - size + 1):
            name = "".join(parts[start : start + size])
            species = words.SPECIES.get(name)
            if species and len(name) > 1 and species not in words.NOT_SPECIES[1:]:
                rest = [*parts[:start], *parts[start + size :]]
                return species, frozenset(topic for word in rest for topic in topics_of(word) or {word})
    return None
