"""Rows of a table of counts that are the sum of others, whether their name says so or only their numbers do."""

from __future__ import annotations

import re
from functools import reduce

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...questions import Answer
from ..arrays import Ints
from ..tables.table import Table
from ..values.seasons import season_named
from .sums import SURE, find_sums

_LABELS = ("stream", "reach_id", "season")
_MOST_NAMES, _MOST_CELLS = 2000, 2_000_000  # a larger table is no sheet that somebody has added up
_TOTAL = re.compile(
    r"\b(sub-?)?totals?\b|^(sum|all|all (streams|reaches|years|sites)|combined|overall)$", re.IGNORECASE
)


def set_aside_subtotals(table: Table) -> None:
    """Set aside the rows whose counts are plainly sums of others, and ask where they may be."""
    if "redd_count" not in table.headers:
        return
    keys = [name for name in (*_LABELS, "date", "species") if name in table.headers]
    if "redd_id" not in table.headers:
        for labels in (("stream", "reach_id"), ("species",), ("season",)):
            _by_numbers(table, [name for name in labels if name in keys], [name for name in keys if name not in labels])
    _by_name(table, keys)


def _paired(one: Ints, other: Ints) -> Ints:
    """Number the pairs of two groupings in the order met."""
    return pd.factorize(one * (other.max() + 2) + other + 1)[0]


def _grouped(table: Table, names: list[str]) -> Ints:
    codes = (pd.factorize(table.data[name].to_numpy())[0] for name in names)
    return reduce(_paired, codes, np.zeros(len(table.data), dtype=np.int64))


def _laid_out(table: Table, labels: list[str], others: list[str]) -> tuple[Ints, Ints]:
    """Give each record's line and column in a table with a line for each label, in the order of the user's sheet."""
    lines, columns = _grouped(table, labels), _grouped(table, others)
    if table.stride:
        rows = pd.factorize(table.data.index.to_numpy() % table.stride, sort=True)[0]
        if _paired(rows, lines).max() == rows.max():
            lines = rows
        else:
            columns = rows
    turns = pd.Series(lines).groupby([lines, columns]).cumcount().to_numpy()
    if table.stride:
        return lines, _paired(columns, turns)
    lines = _paired(lines, turns)
    if labels[1:] and others:  # a stream's reaches stand together, in whatever year each was first walked
        lines = pd.factorize(_grouped(table, labels[:1]) * len(lines) + lines, sort=True)[0]
    return lines, columns


def _by_numbers(table: Table, labels: list[str], others: list[str]) -> None:
    """Find the places, species or periods whose counts are the sums of others' counts."""
    if not labels or len(table.data) < 3:
        return
    if labels == ["season"] and all(map(season_named, table.data["season"].dropna().unique())):
        return
    if len(table.data) > _MOST_CELLS / 10:
        return
    lines, columns = _laid_out(table, labels, others)
    shape = (lines.max() + 1, columns.max() + 1)
    if shape[0] > _MOST_NAMES or shape[0] * shape[1] > _MOST_CELLS:
        return
    matrix, counts = np.full(shape, np.nan), table.data["redd_count"].to_numpy(dtype=float)
    matrix[lines, columns] = counts
    sums = find_sums(matrix)
    if shape[1] == 1:  # a last row of sums has been asked about with the footers
        sums = [own for own in sums if sums[1:] or own.row != lines[-1] or 2 * counts[-1] != np.nansum(counts)]
    names = table.data[labels].fillna("").astype(str)
    if not sums:
        return
    texts = [cells.map(str) for _, cells in table.data.iloc[:, :20].items() if cells.dtype.kind == "O"]
    worded = np.logical_or.reduce([own.isin(list(filter(_TOTAL.search, own.unique()))).to_numpy() for own in texts])
    worded = worded | (names == "").all(axis=1).to_numpy()
    sums_of = {own.row: (own.bits >= SURE or bool(worded[lines == own.row].all()), own.exact) for own in sums}
    out, slipped, likely = (
        np.isin(lines, [line for line, own in sums_of.items() if own in kinds])
        for kinds in ([(True, True)], [(True, False)], [(False, True), (False, False)])
    )
    for rows, check, how in ((slipped, "near_sum", "nearly all"), (likely, "sum", "perhaps by chance")):
        shown = listed((f'"{" ".join(own).strip()}"' for own in names[rows].drop_duplicates().to_numpy()), 3)
        text = (
            f"the counts of {shown} are, {how}, the sums of other counts. With them there are "
            f"{counted(int(np.nansum(counts[~out])), 'redd')}, and without them {np.nansum(counts[~out & ~rows]):,.0f}."
        )
        drop, keep = Answer("Leave them out as totals", word="drop"), Answer("Count them", word="count")
        taken, other = (drop, keep) if rows is slipped else (keep, drop)
        word = table.ask(check, names.index[rows], text, other, as_read=taken.label, about=labels[-1])
        if (other if word == other.word else taken) is drop:
            out = out | rows
    table.set_aside(out, "the sum of other counts", "not_a_record")


def _by_name(table: Table, keys: list[str]) -> None:
    """Set aside the rows called "Total" whose counts are such sums, and ask about the others."""
    for label in (name for name in _LABELS if name in keys):
        names = table.data[label]
        worded = names.isin([text for text in names.dropna().unique() if _TOTAL.search(text)]).to_numpy()
        marked = worded | names.isna().to_numpy()
        if marked.all() or not marked.any():
            continue
        counts = table.data["redd_count"].fillna(0)
        others = [name for name in keys if name != label and table.data[name][marked].notna().any()]
        groups = [pd.factorize(table.data[name].to_numpy())[0] for name in others] or [np.zeros(len(marked))]
        parts = counts.where(~marked, 0)
        runs = np.cumsum(marked) - marked  # the rows since the last such row
        sums = np.zeros(len(marked), dtype=bool)
        for by in (groups, [runs], [*groups, runs]):
            several = (parts > 0).groupby(by).transform("sum") > 1  # which a blank label needs, lest it match by chance
            sums |= marked & ((parts.groupby(by).transform("sum") == counts) & (worded | several)).to_numpy()
        sums &= worded | sums[marked & ~worded].all()
        doubtful = worded & ~sums & (counts > 0).to_numpy()
        text = (
            f"the name is that of a total, but the count is not the sum of other rows. With it there are "
            f"{counted(int(counts[~sums].sum()), 'redd')}, and without it {int(counts[~sums & ~doubtful].sum()):,}."
        )
        out = Answer("Leave them out", word="drop")
        if table.ask("subtotal", names.index[doubtful], text, out, as_read="Count them", column=label) == out.word:
            sums |= doubtful
        table.set_aside(sums, "a row of totals", "not_a_record")
