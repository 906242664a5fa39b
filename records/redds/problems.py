"""The problems of a run's tables as one list, with a point for each that has a place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..tables.table import Problem, Table
from ..values.projection import centres, points_at, transformed

_COLUMNS = ["table", "file", "row", "column", "severity", "check", "message"]
_SEVERITIES = ("error", "warning", "info")


def problem_list(tables: Sequence[Table], frame: Table | None) -> pd.DataFrame:
    """Give a row for each problem and row, errors first. A visit is placed at the middle of its reach."""
    placed = [table.places for table in (frame, *tables) if table is not None and table.places is not None]
    crs = next((places.crs for places in placed if places.crs is not None), None)
    parts = []
    for severity in _SEVERITIES:
        for table in tables:
            own = [_rows(table, problem) for problem in table.problems if problem.severity == severity]
            if own:
                order = ["file", "row"] if table.sources else "row"
                part = pd.concat(own).sort_values(order, kind="stable", na_position="first")
                part[["x", "y"]] = _places(table, part.index, frame, crs)
                parts.append(part)
    problems = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=[*_COLUMNS, "x", "y"])
    xy = problems[["x", "y"]].to_numpy(dtype=float)
    problems = problems[_COLUMNS].astype({"row": "Int64"})
    if not placed:
        return problems
    return gpd.GeoDataFrame(problems, geometry=gpd.array.GeometryArray(points_at(xy), crs=crs))


def _rows(table: Table, problem: Problem) -> pd.DataFrame:
    text = problem.text[0].upper() + problem.text[1:]
    messages: Any = text
    if problem.values is not None and "{values}" in text:
        worded = {value: text.replace("{values}", str(value)[:80]) for value in set(problem.values)}
        messages = [worded[value] for value in problem.values]
    files: Any = table.name
    rows: Any = table.row_numbers(problem.rows)
    if table.sources and rows:
        files, rows = map(list, zip(*table.located(rows)))
    cells = (
        table.role,
        files,
        np.array(rows, dtype=float) if rows else np.nan,
        table.headers.get(problem.column, problem.column),
        problem.severity,
        problem.check,
        messages,
    )
    return pd.DataFrame(dict(zip(_COLUMNS, cells)), index=problem.rows or [-1])


def _places(table: Table, labels: pd.Index, frame: Table | None, crs: Any) -> NDArray[np.float64]:
    xy = np.full((len(labels), 2), np.nan)
    if table.places is not None:
        xy = _middles(table.places, table.places.index.get_indexer(labels), crs)
    if frame is not None and frame.has_place and "reach_id" in table:
        reaches = table.data["reach_id"].reindex(labels).to_numpy(dtype=object)
        positions = pd.Index(frame.data["reach_id"], dtype=object).get_indexer(reaches)
        xy = np.where(np.isfinite(xy), xy, _middles(frame.data.geometry, positions, crs))
    return xy


def _middles(places: gpd.GeoSeries, positions: NDArray[np.intp], crs: Any) -> NDArray[np.float64]:
    xy = np.full((len(positions), 2), np.nan)
    wanted, back = np.unique(positions[positions >= 0], return_inverse=True)
    if len(wanted):
        xy[positions >= 0] = transformed(centres(places.iloc[wanted]), places.crs, crs)[back]
    return xy
