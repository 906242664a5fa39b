"""Whether lines, in metres, follow the same water, though they may have been cut anew or digitised again."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from ...records.arrays import Floats, Rows

Shapes = NDArray[np.object_]

NEAR_M = 100.0  # two maps of one stream seldom lie further apart
_STEPS = (np.arange(20) + 0.5) / 20


def share_along(shapes: Shapes, others: Shapes) -> Floats:
    """Give the share of each line that lies near its partner. A point lies near it or does not.

    >>> whole, half = shapely.linestrings([[[0, 0], [4000, 0]], [[0, 30], [1950, 30]]])
    >>> share_along(np.array([whole, half]), np.array([half, whole])).tolist()
    [0.5, 1.0]
    """
    points = np.repeat(shapes[:, None], len(_STEPS), axis=1)
    lines = shapely.get_dimensions(shapes) == 1
    points[lines] = shapely.line_interpolate_point(shapes[lines, None], _STEPS, normalized=True)
    return np.asarray((shapely.distance(points, others[:, None]) <= NEAR_M).mean(axis=1))


def lying_on(shapes: Shapes, others: Shapes) -> Rows:
    """Give, for each line that lies mostly along `others`, the one that has most of it; for the rest, -1."""
    found = np.full(len(shapes), -1)
    if not len(shapes) or not len(others):
        return found
    boxes = shapely.box(*(shapely.bounds(shapes) + np.array([-1, -1, 1, 1]) * NEAR_M).T)
    own, other = shapely.STRtree(others).query(boxes)
    share = share_along(shapes[own], others[other])
    order = np.lexsort((-shapely.distance(shapes[own], others[other]), share))
    found[own[order]] = other[order]  # the last of each is its largest share
    return np.where(np.bincount(own, share, len(shapes)) > 0.5, found, -1)


def vacated(before: Shapes, after: Shapes) -> Shapes:
    """Give the part of each earlier line that the later one no longer follows: all of it, where that is None."""
    left = shapely.difference(before, shapely.buffer(after, NEAR_M, quad_segs=2, cap_style="flat"))
    return np.asarray(np.where(shapely.is_missing(after), before, left))
