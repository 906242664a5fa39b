"""Counts that have no year, in a table by year."""

from __future__ import annotations

import numpy as np

from ...errors import counted
from ...questions import Answer
from ..tables.table import Table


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
