"""The stretches of a frame's reaches that GPS tracks follow."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.ndimage import uniform_filter1d

from ...feedback import stop_if_cancelled
from ..arrays import Floats
from .snapping import ReachLines

_STEP_M = 20.0
_WINDOW = 15  # steps over which a reach must be the nearest, so that wander does not jump to a neighbour
_END_M = 50.0  # a track that comes this near a reach's end has walked to it
_LEAST_M = 100.0
_ALONG_PER_ACROSS = 8  # a straight crossing at 30 degrees or more makes less headway than this for its distance
_MOST_OF_A_REACH = 0.8


def followed(tracks: pd.Series, lines: ReachLines, limit_m: float) -> pd.DataFrame:
    """Give each stretch that a track follows within `limit_m`: its `row`, `reach_id`, and `start` and `end`.

    Those are shares of the way along the reach's line. The tracks are in the system of the lines.
    """
    tree, found = shapely.STRtree(lines.shapes), []
    for row, track in tracks.dropna().items():
        stop_if_cancelled()
        west, south, east, north = track.bounds
        near = np.sort(tree.query(shapely.box(west - limit_m, south - limit_m, east + limit_m, north + limit_m)))
        near = near[shapely.distance(track, lines.shapes[near]) <= limit_m]
        if len(near):
            steps = np.concatenate([_steps(part, lines.shapes[near], limit_m) for part in shapely.get_parts(track)])
            for reach in np.unique(steps[:, 0]).astype(int):
                own, length = steps[steps[:, 0] == reach, 1:], lines.shapes[near[reach]].length
                found += [(row, lines.ids[near[reach]], *ends) for ends in _stretches(own, length, limit_m)]
    return pd.DataFrame(found, columns=["row", "reach_id", "start", "end"]).astype({"start": float, "end": float})


def _steps(track: Any, reaches: Any, limit_m: float) -> Floats:
    """Cut a track into steps. Give each one's reach, how far along that it starts and ends, and how far off it is."""
    points = shapely.line_interpolate_point(track, np.linspace(0, track.length, int(track.length / _STEP_M) + 2))
    distances = shapely.distance(points[:, None], reaches)
    reach = uniform_filter1d(distances, _WINDOW, axis=0, mode="nearest").argmin(axis=1)
    off, along = distances[np.arange(len(points)), reach], shapely.line_locate_point(reaches[reach], points)
    kept = (reach[1:] == reach[:-1]) & (np.maximum(off[1:], off[:-1]) <= limit_m)
    kept &= np.abs(np.diff(along)) <= 2 * limit_m + _STEP_M  # a crew may cut across the inside of a bend
    ends = np.sort(np.column_stack([along[:-1], along[1:]]), axis=1)
    return np.asarray(np.column_stack([reach[1:], ends, off[1:]])[kept])


def _stretches(steps: Floats, length: float, limit_m: float) -> Iterator[tuple[float, float]]:
    """Join the steps on one reach across short gaps, and keep the stretches that run along it, not past or across."""
    steps = steps[np.argsort(steps[:, 0], kind="stable")]
    breaks = np.flatnonzero(steps[1:, 0] - np.maximum.accumulate(steps[:-1, 1]) > limit_m) + 1
    for own in np.split(steps, breaks):
        start, end = own[:, 0].min(), own[:, 1].max()
        moving = own[own[:, 1] > own[:, 0], 2]  # steps beyond the reach's end make no headway
        if not len(moving):
            continue
        long = end - start >= max(_LEAST_M, _ALONG_PER_ACROSS * float(np.median(moving)))
        if long or end - start >= min(_MOST_OF_A_REACH * length, max(length - 2 * _END_M, length / 2)):
            yield (0.0 if start <= _END_M else start / length), (1.0 if end >= length - _END_M else end / length)
