"""Rows of a table of counts that are the sum of others: a stream or a year called "Total"."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ...errors import counted
from ...questions import Answer
from ..tables.table import Table

_LABELS = ("stream", "reach_id", "season")
_TOTAL = re.compile(
    r"\b(sub-?)?totals?\b|^(sum|all|all (streams|reaches|years|sites)|combined|overall)$", re.IGNORECASE
)


def set_aside_subtotals(table: Table) -> None:
    """Set aside the rows so labelled whose counts are such sums, and ask about the others."""
    if "redd_count" not in table.headers:
        return
    keys = [name for name in (*_LABELS, "date", "species") if name in table.headers]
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
