"""The reach of each sighting: the one recorded, or else the frame's nearest line."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from ..tables.table import Table
from ..values.ids import id_ranks
from ..values.projection import in_crs

_LEAVE_OUT = "or set unsurveyed to set_aside to leave such rows out"
_TIE_M = 0.001


def unit_of_reach(frame: Table | None) -> dict[str, str]:
    """Give the reach that each sub-reach is surveyed with."""
    if frame is None or "subreach_of" not in frame:
        return {}
    parents = {
        reach: parent
        for reach, parent in zip(frame.data["reach_id"], frame.data["subreach_of"])
        if isinstance(parent, str) and parent != reach
    }
    units = {}
    for reach, unit in parents.items():
        passed = {reach}
        while unit in parents and unit not in passed:
            passed.add(unit)
            unit = parents[unit]
        units[reach] = unit
    return units


def as_units(reaches: pd.Series, units: dict[str, str]) -> NDArray[np.object_]:
    """Replace each sub-reach by the reach that it is surveyed with."""
    codes, ids = pd.factorize(reaches.to_numpy(dtype=object))
    return np.array([*(units.get(reach, reach) for reach in ids), None], dtype=object)[codes]


class ReachLines:
    """A frame's geometry in metres, in an order that settles ties whatever the order of its rows."""

    def __init__(self, frame: Table, crs: Any) -> None:
        order = np.argsort(id_ranks(frame.data["reach_id"]))
        self.ids = frame.data["reach_id"].to_numpy(dtype=object)[order]
        self.shapes = in_crs(frame.data, crs).geometry.to_numpy()[order]
        self.crs = crs
        self.are_lines = bool((shapely.get_dimensions(self.shapes) > 0).any())

    def of(self, reaches: Any) -> NDArray[np.object_]:
        """Give the geometry of some reaches."""
        return np.asarray(self.shapes[pd.Index(self.ids).get_indexer(reaches)])

    def distances(self, points: NDArray[np.object_], reaches: NDArray[np.object_]) -> NDArray[np.float64]:
        """Measure from each point to its own reach."""
        return np.asarray(shapely.distance(points, self.of(reaches)))

    def within(self, points: NDArray[np.object_], limit_m: float) -> pd.DataFrame:
        """List each `point` (its position) and the `reach_id`s within a distance of it, nearest first."""
        x, y = shapely.get_x(points), shapely.get_y(points)
        boxes = shapely.box(x - limit_m, y - limit_m, x + limit_m, y + limit_m)
        point, line = shapely.STRtree(self.shapes).query(boxes)
        distance = shapely.distance(points[point], self.shapes[line])
        order = np.lexsort((line, np.round(distance / _TIE_M), point))
        order = order[distance[order] <= limit_m]
        return pd.DataFrame({"point": point[order], "reach_id": pd.Series(self.ids[line[order]], dtype=object)})


def snapped_reaches(
    redds: Table, leads: pd.DataFrame, lines: ReachLines, visits: pd.DataFrame | None, frame: Table, limit_m: float
) -> NDArray[np.object_]:
    """Give the nearest reach of each redd, or None beyond `limit_m`.

    Where the nearest reach had no visit that season and one within the limit was walked that day, the redd goes
    there: the fix has strayed across the end of the reach.
    """
    pairs = lines.within(shapely.points(leads[["x", "y"]].to_numpy()), limit_m)
    reaches = np.full(len(leads), None, dtype=object)
    nearest = pairs.drop_duplicates("point")
    reaches[nearest["point"]] = nearest["reach_id"].to_numpy()
    if visits is not None and len(pairs) > len(nearest):
        units = unit_of_reach(frame)
        visited, unit = as_units(visits["reach_id"], units), as_units(pairs["reach_id"], units)
        for column in ("season", "date"):
            wanted = pd.MultiIndex.from_arrays([unit, leads[column].to_numpy()[pairs["point"]]])
            pairs[column] = wanted.isin(pd.MultiIndex.from_arrays([visited, visits[column].to_numpy()]))
        strayed = nearest["point"][~pairs["season"][nearest.index]]
        moved = pairs[pairs["date"] & pairs["point"].isin(strayed)].drop_duplicates("point")
        reaches[moved["point"]] = moved["reach_id"].to_numpy()
        text = "the nearest reach was not surveyed, so the redd is put in {values}, close by and walked that day."
        redds.report("info", "snapped", leads.index[moved["point"]], text, values=moved["reach_id"])
    return reaches


def place_in_reaches(
    redds: Table,
    marks: pd.DataFrame,
    frame: Table,
    visits: pd.DataFrame | None,
    crs: Any,
    limit_m: float,
    unsurveyed: str,
) -> pd.DataFrame:
    """Check each recorded `reach_id` against the frame, and fill in the others from `x` and `y`.

    With `visits`, a sighting left without a reach stops the run or is set aside; without them it is kept.
    """
    recorded = marks["reach_id"].to_numpy(dtype=object)
    blank = pd.isna(recorded)
    foreign = ~blank & ~marks["reach_id"].isin(frame.data["reach_id"]).to_numpy()
    reaches = recorded.copy()
    reaches[foreign] = None
    measured = np.zeros(len(marks), dtype=bool)
    if frame.has_place and redds.has_place:
        lines = ReachLines(frame, crs)
        lead = marks["lead"].to_numpy()
        is_lead = (lead == np.arange(len(marks))) & marks["x"].notna().to_numpy()
        loose = is_lead & (blank | foreign)
        if loose.any():
            reaches[loose] = snapped_reaches(redds, marks[loose], lines, visits, frame, limit_m)
            reaches = np.where(blank | foreign, reaches[lead], reaches)
        if lines.are_lines:
            measured = is_lead[lead]
            _report_far(redds, marks, is_lead & ~loose, lines, frame, limit_m)
    lost = pd.isna(reaches)
    text = "{values} is not a reach of the frame, so the redd is placed by its coordinates."
    moved = foreign & ~lost
    redds.report("warning", "reach_not_in_frame", marks.index[moved], text, "reach_id", recorded[moved])
    marks["reach_id"] = pd.Series(reaches, index=marks.index, dtype=object)

    far, unknown = lost & measured, lost & ~measured & foreign
    beyond = f"the redd lies more than {limit_m:g} m from every reach of the frame"
    remedy = "Check its coordinates and crs, give its reach_id, or raise max_snap_m."
    text = "{values} is not a reach of the frame."
    if visits is None:
        redds.report("warning", "far_from_reach", marks.index[far], f"{beyond}, so it has no reach. {remedy}")
        redds.report("warning", "reach_not_in_frame", marks.index[unknown], text, "reach_id", recorded[unknown])
        return marks
    stop = unsurveyed != "set_aside"
    mostly = stop and far.sum() > len(marks) / 2
    redds.report(
        "error" if mostly else "warning", "far_from_reach", marks.index[far], f"{beyond} and is not counted. {remedy}"
    )
    redds.drop(marks.index[far], f"more than {limit_m:g} m from every reach")
    text += f" Correct the id, add the reach to the frame, {_LEAVE_OUT}." if stop else " The row is set aside."
    severity: Any = "error" if stop else "warning"
    redds.report(severity, "reach_not_in_frame", marks.index[unknown], text, "reach_id", recorded[unknown])
    redds.drop(marks.index[unknown], "its reach is not in the frame")
    return marks[~(far | unknown)] if (far | unknown).any() else marks


def _report_far(
    redds: Table, marks: pd.DataFrame, wanted: NDArray[np.bool_], lines: ReachLines, frame: Table, limit_m: float
) -> None:
    x, y, reaches = (marks[column].to_numpy()[wanted] for column in ("x", "y", "reach_id"))
    distance = lines.distances(shapely.points(x, y), reaches)
    pieces = frame.data.dropna(subset="split_from") if "split_from" in frame else None
    for piece, earlier in () if pieces is None else zip(pieces["reach_id"], pieces["split_from"]):
        # It may have been recorded before its reach was split.
        if (own := (distance > limit_m) & np.isin(reaches, str(earlier).removesuffix(".0").split(", "))).any():
            to_piece = lines.distances(shapely.points(x[own], y[own]), np.full(own.sum(), piece, dtype=object))
            distance[own] = np.fmin(distance[own], to_piece)
    far = (distance > limit_m) & ~marks.index[wanted].isin(redds.on_lost_water)
    text = "the redd lies {values} from its recorded reach, where it is still counted. Check the reach and coordinates."
    redds.report(
        "warning", "far_from_reach", marks.index[wanted][far], text, values=(f"{d:,.0f} m" for d in distance[far])
    )
