"""Counts of redds that carry a footnote's mark (12a, 7*), and counts that have no year."""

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
from ..values.numerals import number_from

_LETTER = "[a-hjmnp-zA-HJMNP-Z]"  # not those that pass for a digit or a thousand
_MARK = rf"(?:{_LETTER}(?:,? ?{_LETTER})?/?|IC|[*+\u2020\u2021\u00b9\u00b2\u00b3\u1d43-\u1d5b]+)"
_MARKED = re.compile(rf"(\d+|\d{{1,3}},\d{{3}}) ?\^?(?:{_MARK}|[(\[]{_MARK}[)\]])")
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


def settle_missing_years(table: Table) -> None:
    """Set aside the counts that have no year in a table of several, unless the year above is said to be theirs."""
    if not {"season", "redd_count"} <= table.headers.keys() or "date" in table.headers:
        return
    seasons, counts = table.data["season"], table.data["redd_count"]
    if seasons.nunique() < 2 or "redd_id" in table.headers:
        return
    lacking = (seasons.isna() & counts.notna()).to_numpy()
    text = (
        f"the row has no year, so it is left out, and there are {counted(int(counts[~lacking].sum()), 'redd')}. "
        f"With such rows there are {int(counts.sum()):,}."
    )
    above = Answer("Give each the year above it", word="above")
    answers = (above,) if seasons.notna().iloc[0] else ()
    if table.ask("no_year", seasons.index[lacking], text, *answers, as_read="Leave them out") == above.word:
        known = np.maximum.accumulate(np.where(seasons.notna(), np.arange(len(seasons)), 0))
        table.data["season"] = seasons.where(~lacking, seasons.to_numpy()[known])
    table.set_aside(table.data["season"].isna(), "it has no year", "no_year")
