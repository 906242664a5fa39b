"""The uncertainty of a row of another tool's totals, however the row states it."""

from __future__ import annotations

import math
from typing import Any

from ...estimators.intervals import Limits, log_limits, se_from_limits


def uncertainty(row: dict[str, Any], confidence: float) -> tuple[float, Limits] | None:
    """Give a row's standard error, and its limits at `confidence`, working each from the other where need be."""
    se, lower, upper = (row.get(name, math.nan) for name in ("se", "lower", "upper"))
    stated = row.get("confidence", math.nan)
    level = stated if 0 < stated < 1 else confidence
    if math.isnan(se):
        se = se_from_limits(lower, upper, level)
    if math.isnan(se):
        return None
    own = math.isclose(level, confidence) and lower <= upper
    return se, (lower, upper) if own else log_limits(row["estimate"], se, confidence)
