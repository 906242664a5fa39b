"""The uncertainty of a row of another tool's totals, however the row states it."""

from __future__ import annotations

import math
from typing import Any

from ..estimators.intervals import Limits, log_limits, se_from_limits


def stated_confidence(row: dict[str, Any]) -> float:
    """Give a row's confidence level as a share, also where it is written as 95. NaN if it has none."""
    level = row.get("confidence", math.nan)
    return float(level / 100 if level > 1 else level)


def uncertainty(row: dict[str, Any], confidence: float) -> tuple[float, Limits] | None:
    """Give a row's standard error, and its limits at `confidence`, working each from the other where need be."""
    se, lower, upper = (row.get(name, math.nan) for name in ("se", "lower", "upper"))
    stated = stated_confidence(row)
    level = stated if 0 < stated < 1 else confidence
    if math.isnan(se):
        se = se_from_limits(lower, upper, level)
    if math.isnan(se):
        return None
    own = math.isclose(level, confidence) and lower <= upper
    return se, (lower, upper) if own else log_limits(row["estimate"], se, confidence)
