"""Dates that seem mistyped: a year out of the file's order, or months from all the others."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..tables.table import Table

_STRAY_GAP_DAYS = 60


def check_dates(tables: Sequence[Table]) -> None:
    """Warn of a few days that lie months from all other records, as a mistyped year or month does."""
    tables = [table for table in tables if "date" in table.headers]
    if not tables:
        return
    all_dates = np.concatenate([table.data["date"].to_numpy() for table in tables])
    days, rows = np.unique(all_dates[~np.isnat(all_dates)].astype("datetime64[D]"), return_counts=True)
    if len(days) < 2:
        return
    spell = np.append(0, np.cumsum(np.diff(days).astype(int) > _STRAY_GAP_DAYS))
    day_count, row_count = np.bincount(spell), np.bincount(spell, rows)
    stray = (day_count <= 2) & (day_count < day_count.max()) & (row_count <= row_count.max() / 4)
    for table in tables:
        dates = table.data["date"]
        dates = dates[np.isin(dates.to_numpy().astype("datetime64[D]"), days[stray[spell]])]
        text = f"{{values}} is over {_STRAY_GAP_DAYS} days from the other records. Check the year and month."
        table.report("warning", "date_outside_season", dates.index, text, "date", dates.dt.strftime("%Y-%m-%d"))
