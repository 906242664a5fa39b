"""Counts of redds that carry a footnote's mark (12a, 7*), or that are not quite whole."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...feedback import Gravity
from ...questions import Answer
from ..clues.profile import NO_COUNT, Profile
from ..tables.schema import Column
from ..tables.table import Table
from ..values.numerals import is_ambiguous, number_from

_LETTER = "[a-hjmnp-zA-HJMNP-Z]"  # not those that pass for a digit or a thousand
_MARK = rf"(?:{_LETTER}(?:,? ?{_LETTER})?/?|IC|[*+\u2020\u2021\u00b9\u00b2\u00b3\u1d43-\u1d5b]+)"
_MARKED = re.compile(rf"(\d+|\d{{1,3}},\d{{3}}) ?\^?(?:{_MARK}|[(\[]{_MARK}[)\]])")
_FEW = 0.02
_ONLY_MARK = re.compile(r"[*\u2020\u2021]+")


def read_marked_counts(table: Table, chosen: Mapping[Column, str]) -> None:
    """Take the marks off counts that are not yet typed, and ask whether those counts stand."""
    header = next((header for column, header in chosen.items() if column.name == "redd_count"), None)
    if header is None or (table.data[header].dtype.kind != "O" and not table.data[header].isin(NO_COUNT).any()):
        return
    own = Profile(header, header, table.data[header])
    coded = {key.rpartition(".")[2].lower() for key in table.reading.codes}
    texts = [text for text in own.rows_by_text if text.lower() not in coded]
    bare = {text: found[1].replace(",", "") for text in texts if (found := _MARKED.fullmatch(text))}
    blank = [text for text in texts if _ONLY_MARK.fullmatch(text) or number_from(text, ".") in NO_COUNT]
    rows = table.data.index[own.where(blank.__contains__)]
    table.report("info", "no_value", rows, f"{listed(blank)} is read as no count.", header)
    if not bare and not blank:
        return
    marked, cells = own.where(bare.__contains__), table.data[header].to_numpy(dtype=object).copy()
    cells[marked] = own.cells.spread([bare.get(text or "") for text in own.cells.texts])[marked]
    cells[own.where(blank.__contains__)] = None
    table.data[header] = pd.Series(cells, index=table.data.index, dtype=object)
    counts = own.cells.spread([number_from(bare.get(text or "", text or ""), ".") for text in own.cells.texts], float)
    text = (
        f"{counted(int(marked.sum()), 'count')} with a mark beside the number ({listed(bare, 3)}), which may say that "
        f"it is incomplete or doubtful. With such counts the column adds up to {np.nansum(counts):,.0f}; without them, "
        f"{np.nansum(counts[~marked]):,.0f}."
    )
    out, rows = Answer("Leave them out", word="leave_out"), table.data.index[marked]
    if table.ask("marked_count", rows, text, out, as_read="Count them", gravity=Gravity.ROWS) == out.word:
        table.set_aside(marked, "its count has a mark", "marked_count")


def round_shared_counts(table: Table, chosen: Mapping[Column, str]) -> None:
    """Round the few fractions in a long column of counts, which come of sharing a count between places or runs."""
    header = next((header for column, header in chosen.items() if column.name == "redd_count"), None)
    if header is None or (counts := Profile(header, header, table.data[header]).counts) is None:
        return
    broken = counts % 1 > 0
    if not broken.any() or broken.sum() > _FEW * np.isfinite(counts).sum():
        return
    cells = table.data[header].to_numpy(dtype=object).copy()
    if any(isinstance(cell, str) and is_ambiguous(cell.strip()) for cell in cells[broken]):
        return
    whole = np.diff(np.round(np.cumsum(counts[broken])), prepend=0)  # which keeps their sum
    cells[broken] = whole
    table.data[header] = pd.Series(cells, index=table.data.index, dtype=object)
    text = (
        f"{{values}} is not a whole number. Such counts add up to {counts[broken].sum():,.6g}, and are rounded up or "
        f"down to make {whole.sum():,.0f}. Correct any that is a slip."
    )
    table.report("warning", "bad_value", table.data.index[broken], text, header, counts[broken].round(3))
