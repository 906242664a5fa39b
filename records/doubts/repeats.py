"""Rows that repeat others exactly, as they do when a block is pasted twice."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ...errors import counted
from ...questions import Answer
from ..arrays import Rows
from ..tables.schema import COORDINATES, Schema
from ..tables.table import Table
from ..values.cells import Cells, present

_TALLIES = {"redd_count": "redds", "new_redds": "new redds", "count": "counted"}  # and what their sum is called
_SHORTEST_BLOCK = 4
_MOST_TRIED = 20  # distances between a block and its copy, and blocks at each
_ODDS_AGAINST_CHANCE = 100


def first_twins(table: Table, positions: Rows) -> Rows:
    """Give, for some rows, the position among them of the first that is the same in all of the user's columns."""
    data = table.data
    columns = [data[name] for name in data.columns if name not in table.headers and name != "geometry"]
    columns += [own if own.index.equals(data.index) else _of_rows(own, table) for own in table.stored.values()]
    sample = positions[:: len(positions) // 500 + 1]
    columns.sort(key=lambda own: -len(Cells.of(own.iloc[sample]).texts))  # the most varied rules out most rows
    twins, alike = np.arange(len(positions)), np.arange(len(positions))
    keys = np.zeros(len(positions), dtype=np.int64)
    for column in (*columns, *([data.geometry] if table.has_place else [])):
        if len(alike):
            codes = _codes(column.iloc[positions[alike]])
            keys = pd.factorize(keys * (codes.max() + 2) + codes + 1)[0]
            shared = np.bincount(keys)[keys] > 1
            alike, keys = alike[shared], keys[shared]
    twins[alike] = alike[_firsts(keys)]
    return twins


def _of_rows(cells: pd.Series, table: Table) -> pd.Series:
    """Give the stored cell behind each row that is left. The redds of one tally share that of its row."""
    labels = table.data.index
    return cells.loc[np.where(labels.isin(cells.index), labels, labels % table.stride) if table.stride else labels]


def _codes(cells: pd.Series) -> Rows:
    values = shapely.to_wkb(cells.to_numpy()) if cells.dtype.name == "geometry" else cells.to_numpy()
    try:
        return np.asarray(pd.factorize(values)[0])
    except TypeError:  # lists and the like
        return Cells.of(cells).codes


def _firsts(keys: NDArray[np.int64]) -> Rows:
    """Give the position at which each key first occurs."""
    _, first, back = np.unique(keys, return_index=True, return_inverse=True)
    return np.asarray(first[back])


def ask_about_repeats(table: Table, schema: Schema) -> None:
    """Ask about exact repeats that would be counted twice, and set them aside if that is the answer.

    A tally or a point seldom recurs by chance. A row for one redd or fish often does, so there a whole block must.
    """
    data = table.data
    if not any(column.kind == "count" or column.name in ("count", "weight") for column in schema.columns):
        return
    if schema.place != "none" and not schema.of_sightings:  # a list of reaches, in which a repeated id is an error
        return
    positions = np.flatnonzero(~present(data["redd_id"])) if "redd_id" in table.headers else np.arange(len(data))
    if len(positions) < 2 or table.linked_rows:
        return
    twins = first_twins(table, positions)
    repeat = twins != np.arange(len(twins))
    if not repeat.any():
        return
    rows = data.iloc[positions]
    tally = next((name for name in _TALLIES if name in table.headers), None)
    counts = rows[tally].fillna(1 if schema.of_sightings else 0).to_numpy() if tally else np.ones(len(rows))
    by_fish = tally == "count" and (counts > 1).sum() < (counts == 1).sum() / 10  # a log, with a few fish in pairs
    if by_fish or not ("date" in table.headers and (counts > 1).any()):
        placed = [name for name in ("geometry", *(own.name for own in COORDINATES[:4])) if name in rows]
        is_point = present(rows[placed[0]]) if placed and schema.of_sightings else False
        repeat &= is_point | _in_copied_block(twins, rows)
    if not counts[repeat].any():
        return
    whole = data[tally].fillna(1 if schema.of_sightings else 0).sum() if tally else len(data)
    noun = _TALLIES[tally] if tally else "rows"
    text = (
        f"{counted(int(repeat.sum()), 'row repeats', 'rows repeat')} an earlier one exactly. With the repeats there "
        f"are {whole:,.10g} {noun}. If they were entered twice, there are {whole - counts[repeat].sum():,.10g}."
    )
    answer, labels = Answer("Leave the repeats out", word="drop"), rows.index[repeat]
    if table.ask("repeated_rows", labels, text, answer, as_read="Count every row") == answer.word:
        table.drop(labels, "repeats an earlier row exactly")


def _in_copied_block(twins: Rows, rows: pd.DataFrame) -> NDArray[np.bool_]:
    """Mark the stretches of rows that copy an earlier stretch, row for row."""
    copied = np.zeros(len(twins), dtype=bool)
    if len(twins) < 2 * _SHORTEST_BLOCK:
        return copied
    windows = np.lib.stride_tricks.sliding_window_view(twins, _SHORTEST_BLOCK)
    keys = windows[:, 0]
    for place in range(1, _SHORTEST_BLOCK):
        keys = pd.factorize(keys * len(twins) + windows[:, place])[0]
    lags = (np.arange(len(keys)) - _firsts(keys))[np.ptp(windows, axis=1) > 0]
    votes = np.bincount(lags[lags >= _SHORTEST_BLOCK], minlength=1)
    for lag in np.argsort(-votes, kind="stable")[: min(_MOST_TRIED, np.count_nonzero(votes))]:
        same = np.concatenate([[False], twins[lag:] == twins[:-lag], [False]])
        starts, ends = np.flatnonzero(same[1:] != same[:-1]).reshape(-1, 2).T + lag
        for longest in np.argsort(starts - ends, kind="stable")[:_MOST_TRIED]:
            block = slice(starts[longest], ends[longest])
            if not copied[block].all() and _is_copy(twins, block, int(lag), rows.iloc[block]):
                copied[block] = True
    return copied


def _is_copy(twins: Rows, block: slice, lag: int, rows: pd.DataFrame) -> bool:
    """Whether a stretch that matches an earlier one is too varied, and too rare, to do so by chance."""
    own = twins[block]
    kinds = np.unique(own)
    visit = [name for name in ("date", "reach_id") if name in rows]
    if len(own) < _SHORTEST_BLOCK or len(kinds) < 2:
        return False
    if len(kinds) < 6 and not (visit and len(rows[visit].drop_duplicates()) > 2):
        return len(own) == lag == len(twins) / 2 and "date" in rows and rows["date"].nunique() > 1
    elsewhere = np.isin(twins, kinds)
    elsewhere[block] = elsewhere[block.start - lag : block.stop - lag] = False
    if not elsewhere.any():
        return True
    # The chance of the match, if each row followed the one before as often as it does elsewhere in the table.
    steps = pd.Series(twins[:-1] * len(twins) + twins[1:])
    chances = steps.map(steps.value_counts()).to_numpy() / np.bincount(twins)[twins[:-1]]
    surprise = -np.log(chances[block.start : block.stop - 1]).sum()
    return bool(len(kinds) > 20 or surprise > math.log(_ODDS_AGAINST_CHANCE * len(twins) ** 2))
