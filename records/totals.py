"""Any tool's `totals` table, read back: what its rows are estimates of."""

from __future__ import annotations

from typing import Any

import pandas as pd

from .tables.table import Table
from .values.cells import cell_text

COUNT = "count"  # the method of totals that are plain counts, with no interval
RUN_KEYS = ("season", "species")
_STANDARD = ("quantity", "estimate", "se", "lower", "upper", "cv", "confidence", "method")
# What tells the rows of one table apart, in the tools that have more than one total for a season and species.
PLACES = ("stream", "area", "stratum", "section", "counter", "trait", "group", "origin")


def key_columns(totals: pd.DataFrame) -> list[str]:
    """Name the columns that, with `quantity` and `method`, say what a row estimates.

    They are population, season and species, the parts into which the tools divide a total, and any other
    column of text that is needed to tell the rows apart.
    """
    keys = [name for name in ("population", *RUN_KEYS, *PLACES) if name in totals and totals[name].notna().any()]
    fixed = [name for name in ("quantity", "method") if name in totals]

    def distinct(columns: list[str]) -> int:
        return len(totals[columns + fixed].drop_duplicates()) if columns + fixed else 1

    for name in totals.columns.difference([*keys, *_STANDARD], sort=False):
        is_text = pd.to_numeric(totals[name].astype(object), errors="coerce").isna().any()
        if is_text and totals[name].notna().all() and distinct([*keys, name]) > distinct(keys):
            keys.append(name)
    return keys


def season_years(totals: Table) -> pd.Series:
    """Give the year in which each row's season starts: 2019 for "2019-2020"."""
    if "season" not in totals:
        raise totals.error("there is no season column. Add one, such as 2024 or 2024-2025, or name it with columns.")
    years = pd.to_numeric(totals.data["season"].astype(str).str.extract(r"(?<!\d)([12]\d{3})(?!\d)")[0])
    totals.refuse(years.isna(), "{values} names no year. Write seasons as 2024 or 2024-2025.", "season")
    return years.astype(int)


def check_totals(totals: Table) -> None:
    """Refuse a table without rows, or whose intervals make no sense. A confidence of 95 becomes 0.95."""
    if totals.data.empty:
        raise totals.error("there are no rows. Give the totals output of a tool.")
    for name, cells in totals.data.items():
        if not all(map(pd.api.types.is_hashable, cells)):  # a field of lists may be what tells the rows apart
            totals.data[name] = cells.map(cell_text)
    if "lower" in totals and "upper" in totals:
        totals.refuse(totals.data["lower"] > totals.data["upper"], "lower is above upper. Swap them.", "lower")
    if "quantity" in totals:
        totals.data["quantity"] = (
            totals.data["quantity"].map(lambda text: text.rstrip("."), na_action="ignore").astype(object)
        )
    if "confidence" in totals:
        level = totals.data["confidence"]
        level = level.mask(level > 1, level / 100)
        totals.refuse((level <= 0) | (level >= 1), "{values} is not a confidence level. Write 0.95.", "confidence")
        totals.data["confidence"] = level
    if "method" in totals and "species" in totals and totals.data["species"].notna().any():
        species = totals.data["species"]  # beside named species, a count without one is a part and not the whole
        totals.data["species"] = species.mask(species.isna() & (totals.data["method"] == COUNT), "unknown")


def text_of(row: dict[str, Any], name: str) -> str:
    """Give a cell as text; empty where it is blank or absent."""
    value = row.get(name)
    return "" if value is None or str(value) in ("nan", "<NA>") else str(value).strip()
