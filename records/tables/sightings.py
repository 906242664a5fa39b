"""Rows of a redd table that are not one sighting each: placeholders, tallies and revisits on one row."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..limits import check_shape
from ..values import vocabulary as words
from ..values.cells import present
from ..values.spelling import squeezed
from .columns import coded_cells
from .schema import Column
from .table import Table
from .wide import repeat_rows

_VISIBLE = 3.0
_LETTERS = "".join({word[0] for word, meaning in words.SPECIES.items() if meaning in words.NOT_SPECIES[1:]})
_INITIALS = _LETTERS + _LETTERS.upper()  # which spare most ids a closer look


def settle_sightings(table: Table, chosen: Mapping[Column, str]) -> None:
    """Leave a row for each sighting, and move the rows that only record a visit to `table.empty_visits`."""
    data = table.data
    said = {column.name: _meanings(table, column, header) for column, header in chosen.items() if _tells(column)}
    nothing = np.zeros(len(data), dtype=bool)

    def has(name: str) -> NDArray[np.bool_]:
        return present(data[name]) if name in data else nothing

    def says(meaning: str | None, *names: str) -> NDArray[np.bool_]:
        return np.logical_or.reduce([nothing, *(said[name] == meaning for name in names or said if name in said)])

    identified = (has("redd_id") & ~says(words.NO_FISH, "redd_id")) | has("geometry")
    tally = data["redd_count"].to_numpy() if "redd_count" in table.headers else np.full(len(data), np.nan)
    empty = says(words.NO_REDDS) | ((tally == 0) & ~identified)
    empty |= says(words.NO_FISH) & ~has("age") & ~(has("redd_id") & ~says(words.NO_FISH, "redd_id"))
    if (has("redd_id") | has("age")).any():
        sized = np.logical_or.reduce([nothing, *(has(column.name) for column in chosen if column.lenient)])
        bare = np.logical_and.reduce([meanings == None for meanings in said.values()])  # noqa: E711 (cell by cell)
        bare &= ~identified & ~sized & ~(tally > 0)
        text = "the row has no id, age, species, place or size, so it is taken as a visit that found no redd."
        table.report("warning", "empty_row", data.index[bare], text)
        empty |= bare
    old = says(words.OLD_REDD, "species") & ~has("age")
    if old.any():
        data["age"] = np.where(old, _VISIBLE, data.get("age", np.nan))
        table.report("info", "old_redd", data.index[old], "an old redd without an age is given age 3.")
    odd = identified & ~empty & (tally != 1) & ~np.isnan(tally)
    text = "the count is {values}, but the row has a redd's id or place, so it is taken as one redd."
    table.report("warning", "redd_count", data.index[odd], text, "redd_count", (f"{n:g}" for n in tally[odd]))

    if empty.any() and "reach_id" in data:
        table.empty_visits = pd.DataFrame(data.loc[empty & has("reach_id"), ["reach_id", "date"]])
    table.set_aside(empty, "a placeholder, which stands for a visit without redds", "placeholder")
    _name_linked_rows(table)
    _repeat_tallies(table, np.where(identified | np.isnan(tally), 1, tally)[~empty].astype(np.int64))


def _tells(column: Column) -> bool:
    return column.name in ("species", "age", "redd_id")


def _meanings(table: Table, column: Column, header: str) -> NDArray[np.object_]:
    """Give for each cell None if it is blank, else what it says if that is not a species, an age or an id."""
    cells = table.stored[header]
    found = coded_cells(table, column, cells if len(cells) == len(table.data) else cells.loc[table.data.index])
    meanings = [text and text[0] in _INITIALS and words.SPECIES.get(squeezed(text)) for text in found.texts]
    if column.name != "species":  # "none" for an id or age only says that there is none
        meanings = [None if (text or "").lower() == "none" else own for text, own in zip(found.texts, meanings)]
    return found.spread([None if text is None else meaning or "" for text, meaning in zip(found.texts, meanings)])


def _name_linked_rows(table: Table) -> None:
    """Give an id to each redd whose revisits stood on one row without one."""
    if table.linked_rows:
        ids = table.data["redd_id"] if "redd_id" in table else [None] * len(table.data)
        rows = table.row_numbers(table.data.index)
        names = [given or f"row {row}" for given, row in zip(ids, rows)]
        table.data["redd_id"] = pd.Series(names, index=table.data.index, dtype=object)


def _repeat_tallies(table: Table, counts: NDArray[np.int64]) -> None:
    if (counts > 1).any():
        check_shape(table.name, int(counts.sum()), table.data.shape[1])
        text = f"each row stands for as many redds as it counts, {counts.sum():,} in all."
        table.report("info", "redd_count", None, text, "redd_count")
        repeat_rows(table, np.repeat(np.arange(len(counts)), counts), table.data)
        table.data["redd_count"] = 1.0
        table.places = table.data.geometry if table.has_place else None
