"""Rows of a redd table that are not one sighting each: placeholders, tallies and revisits on one row."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted
from ...questions import Answer
from ..limits import MAX_CELLS, MAX_ROWS, check_limit
from ..values import vocabulary as words
from ..values.cells import present
from ..values.spelling import squeezed
from .parser import coded_cells
from .schema import Column
from .table import Table
from .tallies import redds_in_rows
from .wide import repeat_rows

_VISIBLE = 3.0
_OF_A_VISIT = ("stream", "reach_id", "season", "date")
_LETTERS = "".join({word[0] for word, meaning in words.SPECIES.items() if meaning in words.NOT_SPECIES[1:]})
_INITIALS = _LETTERS + _LETTERS.upper()  # which spare most ids a closer look


def settle_sightings(table: Table, chosen: Mapping[Column, str]) -> None:
    """Leave a row for each sighting, and move the rows that only record a visit to `table.empty_visits`."""
    if "surveyed" in table.headers:
        off = _called_off(table)
        found = table.data.reindex(columns=["redd_count"])["redd_count"]
        found = found.fillna(table.data.reindex(columns=["redd_id", "age"]).notna().any(axis=1).astype(float))[off]
        text = (
            f"the visit is marked as not surveyed, which leaves out {counted(int(found.sum()), 'redd')} recorded on it."
        )
        table.report("warning", "not_surveyed", found.index[found > 0], f"{text} If it was made, correct the mark.")
        table.set_aside(off, "marked as not surveyed", "not_surveyed")
    data = table.data
    said = {column.name: _meanings(table, column, header) for column, header in chosen.items() if _tells(column)}
    nothing = np.zeros(len(data), dtype=bool)

    def has(name: str) -> NDArray[np.bool_]:
        return present(data[name]) if name in data else nothing

    def says(meaning: str | None, *names: str) -> NDArray[np.bool_]:
        return np.logical_or.reduce([nothing, *(said[name] == meaning for name in names or said if name in said)])

    named = has("redd_id") & ~says(words.NO_FISH, "redd_id")
    sized = np.logical_or.reduce([nothing, *(has(column.name) for column in chosen if column.name.endswith("_cm"))])
    empty = says(words.NO_REDDS)
    counts = np.full(len(data), np.nan)
    blank = zero = nothing
    told = named | sized | has("age") | has("geometry")
    if "redd_count" in table.headers and len(data) and (has("redd_count").any() or not told.any()):
        skipped = empty | (says(words.NO_FISH) & ~named & ~has("redd_count"))
        counts = redds_in_rows(table, named, has("geometry"), sized | has("age"), skipped)
        blank, zero = np.isnan(counts) & ~skipped, counts == 0
    fishless = says(words.NO_FISH) & ~has("age") & ~named & ~sized & ~(data.get("redd_count", counts) > 0)
    empty = empty | zero | _without_redds(table, np.asarray(fishless) & ~zero, has("geometry"), empty | zero)
    if (has("redd_id") | has("age")).any():
        bare = np.logical_and.reduce([meanings == None for meanings in said.values()])  # noqa: E711 (cell by cell)
        bare &= ~named & ~has("geometry") & ~sized & np.isnan(counts) & ~blank
        text = "the row has no id, age, species, place or size, so it is taken as a visit that found no redd."
        table.report("warning", "empty_row", data.index[bare], text)
        empty |= bare
    old = says(words.OLD_REDD, "species") & ~has("age")
    if old.any():
        data["age"] = np.where(old, _VISIBLE, data.get("age", np.nan))
        table.report("info", "old_redd", data.index[old], "an old redd without an age is given age 3.")

    table.empty_visits, table.uncounted = (
        pd.DataFrame(data[rows]).copy() if rows.any() else None for rows in (empty, blank)
    )
    table.drop(data.index[blank], "its count is blank")
    table.report("info", "placeholder", data.index[zero], "a count of 0 is a visit that found no redds.")
    if zero.any():
        table.data = table.data[~zero[~blank]].copy()
    reason = "a placeholder, which stands for a visit without redds"
    table.set_aside(empty[~blank & ~zero], reason, "placeholder")
    _name_linked_rows(table)
    _repeat_tallies(table, np.nan_to_num(counts, nan=1)[~empty & ~blank].astype(np.int64))


def set_aside_uncounted_visits(tables: Mapping[str, Table]) -> None:
    """Let no visit pass for a zero if the surveys say that it was not made, or if its only count is blank."""
    redds, surveys = tables.get("redds"), tables.get("surveys")
    if redds is None or surveys is None:
        return
    keys = [name for name in _OF_A_VISIT if name in redds.headers and name in surveys.headers]
    if not {"stream", "reach_id"} & set(keys):
        return

    def among(rows: pd.DataFrame, others: pd.DataFrame | None) -> NDArray[np.bool_]:
        known = (rows.iloc[:0] if others is None else others)[keys].drop_duplicates().assign(known=True)
        return rows[keys].merge(known, "left", keys)["known"].notna().to_numpy()

    visits, empty = surveys.data, redds.empty_visits
    if empty is not None and "surveyed" in surveys.headers:
        off = _called_off(surveys)
        unmade = among(empty, visits[off]) & ~among(empty, visits[~off])
        text = f"{surveys.name} marks the visit as not made, so its 0 is not counted."
        redds.report("info", "not_surveyed", empty.index[unmade], text)
        empty = redds.empty_visits = empty[~unmade].copy()
    if redds.uncounted is not None:
        blank = among(visits, redds.uncounted) & ~among(visits, redds.data) & ~among(visits, empty)
        surveys.set_aside(blank, f"its count in {redds.name} is blank", "not_surveyed")


def _called_off(table: Table) -> NDArray[np.bool_]:
    return ~table.data["surveyed"].fillna(True).to_numpy(dtype=bool)


def _without_redds(
    table: Table, fishless: NDArray[np.bool_], placed: NDArray[np.bool_], empty: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Choose, of the rows that say "none" or "no fish", those that stand for a visit and not for a redd.

    One with a place is a redd if its visit has other rows, since a visit without redds needs only one.
    """
    doubtful = fishless & placed
    if not doubtful.any():
        return fishless
    visit = table.data[~empty].reindex(columns=["reach_id", "date"]).duplicated(keep=False)
    shared = doubtful & visit.reindex(table.data.index, fill_value=False).to_numpy()
    if shared.any() and "reach_id" in table:  # then that is how these crews write a redd with no fish on it
        text = "the row says that there was no fish but has a place, so it is a redd of unknown species."
        table.report("info", "no_fish", table.data.index[doubtful], text)
        return fishless & ~placed
    text = (
        'the row says "none" or "no fish" but has a place. It is taken as a visit that found no redd. If it is a redd '
        f"with no fish on it, there {'is 1 redd' if doubtful.sum() == 1 else f'are {doubtful.sum():,} redds'} more."
    )
    as_redds = Answer("Count them as redds", word="redds")
    word = table.ask("no_fish", table.data.index[doubtful], text, as_redds, as_read="Take them as visits")
    return fishless & ~placed if word == as_redds.word else fishless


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
        places = (f"{name} row {row}" if table.sources else f"row {row}" for name, row in table.located(rows))
        names = [given or place for given, place in zip(ids, places)]
        table.data["redd_id"] = pd.Series(names, index=table.data.index, dtype=object)


def _repeat_tallies(table: Table, counts: NDArray[np.int64]) -> None:
    """Give each redd of a tally a row, and an id of its own if the tally has one. They still count as one row read."""
    if not (counts > 1).any():
        return
    total, data, rows_read = int(counts.sum()), table.data, table.rows_read
    check_limit(table.name, total, MAX_ROWS, f'redds in its column "{table.headers["redd_count"]}"')
    if total * data.shape[1] > MAX_CELLS / 5:
        needed = {*table.headers, *table.spare.values(), "geometry", "age", "redd_id"}
        data = data[[name for name in data if name in needed]]
    text = f"each row stands for as many redds as it counts, {total:,} in all."
    table.report("info", "redd_count", None, text, "redd_count")
    repeat_rows(table, np.repeat(np.arange(len(counts)), counts), data)
    turn = np.arange(total) - np.repeat(np.cumsum(counts) - counts, counts)
    table.rows_read, table.copies = rows_read, table.data.index[turn > 0].to_numpy()
    table.data["redd_count"] = 1.0
    if "redd_id" in table and (later := (turn > 0) & present(table.data["redd_id"])).any():
        ids = table.data["redd_id"].to_numpy(dtype=object).copy()
        ids[later] = [f"{name} ({number + 1})" for name, number in zip(ids[later], turn[later])]
        table.data["redd_id"] = pd.Series(ids, index=table.data.index, dtype=object)
    table.places = table.data.geometry if table.has_place else None
