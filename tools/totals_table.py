"""Another tool's totals, taken as an input."""

from __future__ import annotations

import math
from typing import Any

from ..estimators.intervals import Limits, critical_value, log_limits
from ..records.table import Table

# What tells the rows of one table apart, in the tools that have more than one total for a season and species.
PLACES = ("stream", "area", "stratum", "section", "counter", "trait", "group", "origin")


def check_totals(totals: Table) -> None:
    """Refuse a table without rows, or whose interval does not run from low to high."""
    if totals.data.empty:
        raise totals.error("there are no rows. Give the totals output of a tool.")
    if "lower" in totals and "upper" in totals:
        totals.refuse(totals.data["lower"] > totals.data["upper"], "lower is above upper. Swap them.", "lower")


def text_of(row: dict[str, Any], name: str) -> str:
    """Give a cell as text; empty where it is blank or absent."""
    value = row.get(name)
    return "" if value is None or str(value) in ("nan", "<NA>") else str(value).strip()


def uncertainty(row: dict[str, Any], confidence: float) -> tuple[float, Limits] | None:
    """Give a row's standard error, and its limits at `confidence`, working each from the other where need be."""
    se, lower, upper, level = (row.get(name, math.nan) for name in ("se", "lower", "upper", "confidence"))
    level = level if 0 < level < 1 else level / 100 if 1 < level < 100 else confidence
    if math.isnan(se):
        se = (upper - lower) / (2 * critical_value(level))
    if math.isnan(se):
        return None
    own = math.isclose(level, confidence) and lower <= upper
    return se, (lower, upper) if own else log_limits(row["estimate"], se, confidence)
