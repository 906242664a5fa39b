"""Whether a frame's cells still describe its lines, after edits with a GIS's own tools."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ...errors import counted, listed
from ...feedback import Gravity
from ..tables.table import Table
from ..values.projection import in_crs, metric_crs

MEND = "Run edit_frame on it, with no edits, to bring it up to date."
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


def check_staleness(frame: Table) -> None:
    """Say what is out of date in a frame that `build_frame` made. An agency's own may measure reaches its own way."""
    data = frame.data
    if not is_built(data) or not {"downstream_id", "frame_order", "length_m"} <= frame.headers.keys():
        return
    ids, named = (data[name].to_numpy(dtype=object) for name in ("reach_id", "downstream_id"))
    down = pd.Index(ids, dtype=object).get_indexer(named)
    whole = not frame.aside  # rows that were left out on purpose leave gaps too
    dangling = (down < 0) & pd.notna(named) & whole
    redrawn, adrift = _against_lines(frame, down)
    order = data["frame_order"].to_numpy()
    faults = [
        (np.isnan(order + data["length_m"].to_numpy()), "length_m or frame_order is blank"),
        (redrawn, "the line is not as long as length_m"),
        (adrift & ~redrawn, "the line does not end on the reach below"),
        (dangling, "the reach below is gone"),
    ]
    if found := [f"{text} (reach {listed(ids[rows], 3)})" for rows, text in faults if rows.any()]:
        stale = "lengths, links, order and sub-reaches" if redrawn.any() else "links, order and sub-reaches"
        text = (
            f"the frame has been changed by hand: {'; '.join(found)}. Its {stale} are stale, and draws, field packs "
            f"and totals rest on them. {MEND}"
        )
        frame.report("warning", "stale_frame", None, text, gravity=Gravity.ASSUMED)
    elif whole and (gone := int(np.nanmax(order, initial=0)) - len(order)) > 0:
        text = f"frame_order skips {counted(gone, 'reach', 'reaches')}. If deleted by hand, the order is stale. {MEND}"
        frame.report("info", "stale_frame", None, text)


def _against_lines(frame: Table, down: NDArray[np.intp]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Mark the lines that are not as long as stated, and those that no longer end where their stream goes on."""
    data, none = frame.data, np.zeros(len(down), dtype=bool)
    if not frame.has_place or not (shapely.get_dimensions(data.geometry.to_numpy()) == 1).any():
        return none, none
    lines = in_crs(data[[data.geometry.name]], metric_crs(data)).geometry.to_numpy()
    stated_m = numbers_in(data, "length_m") + np.nan_to_num(numbers_in(data, "bridged_m"))
    redrawn = mismeasured(shapely.length(lines), stated_m)
    level, river_m = numbers_in(data, "level"), numbers_in(data, "river_km") * 1000
    goes_on = (down >= 0) & (level == level[down]) & (np.abs(river_m - river_m[down] - stated_m[down]) < 0.1)
    adrift = none.copy()
    adrift[goes_on] = shapely.distance(shapely.get_point(lines[goes_on], -1), lines[down[goes_on]]) > 2 * _EXACT_M
    return redrawn, adrift
