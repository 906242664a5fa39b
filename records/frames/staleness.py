"""Whether a frame's cells still describe its lines, after edits with a GIS's own tools."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_EXACT_M = 0.5
_OTHER_GRID = 0.02  # how far lengths may differ between two systems that are both in true metres


def is_built(data: pd.DataFrame) -> bool:
    """Whether `build_frame` made the table, so that it is known how its columns were worked out."""
    return {"frame_order", "length_m", "level", "river_km", "bridged_m"} <= set(data.columns)


def numbers_in(data: pd.DataFrame, column: str) -> NDArray[np.float64]:
    """Give a column as numbers; NaN where it is absent or holds none."""
    if column not in data:
        return np.full(len(data), np.nan)
    return np.asarray(pd.to_numeric(data[column], errors="coerce").to_numpy(dtype=float, na_value=np.nan))


def mismeasured(line_m: NDArray[np.float64], stated_m: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Mark the lines that are not of the stated length, allowing for a layer that was saved in another system."""
    off_m = np.abs(line_m - stated_m)
    same_grid = (off_m < 0.005).mean() >= 0.25
    return np.asarray(off_m > _EXACT_M + (0 if same_grid else _OTHER_GRID * line_m))
