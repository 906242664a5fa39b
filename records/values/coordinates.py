"""What the size of coordinates shows about their system and their place."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from .projection import transformed, utm_crs

Points = NDArray[np.float64]  # a row of x and y per point
WGS84 = "EPSG:4326"
NEAR_M = 100_000.0  # points of one study lie within this distance of its reaches


def fit_degrees(xy: Points) -> bool:
    """Whether most points are small enough to be degrees."""
    return bool(np.nanmedian(np.abs(xy).max(axis=1)) <= 360)


def look_like_degrees(xy: Points) -> bool:
    """Whether points are too close together, too finely given and too far from zero to be metres on a local grid."""
    if 2 * np.count_nonzero(np.minimum(*np.abs(xy.T)) > 360) > len(xy):
        return False
    xy = xy[~np.isnan(xy[:, 0])]
    sizes = np.sort(np.abs(xy), axis=1)
    middle = np.median(sizes, axis=0)
    if not (30 <= middle.max() <= 180 and middle.min() <= 90 and (xy % 1 != 0).any()):
        return False
    return bool(np.median(np.abs(sizes - middle).max(axis=1)) < 3)


def bounding_box(layer: gpd.GeoDataFrame, crs: CRS | None) -> Points:
    """Give the lower and upper corner, in `crs`, of a box around some 500 of a layer's features."""
    corners = shapely.bounds(layer.geometry.to_numpy()[:: len(layer) // 500 + 1]).reshape(-1, 2)
    xy = transformed(corners, layer.crs, crs)
    xy = xy[np.isfinite(xy).all(axis=1)]
    return np.array([xy.min(axis=0), xy.max(axis=0)]) if len(xy) else np.full((2, 2), np.inf)


def distance_to_box(xy: Points, box: Points) -> NDArray[np.float64]:
    """Give how far each point lies outside a box."""
    east, north = (np.maximum(np.maximum(low - axis, axis - high), 0) for axis, low, high in zip(xy.T, *box))
    return np.asarray(np.sqrt(east**2 + north**2))


def are_utm_zones(named: Any, zones: Any, xy: Points, given: CRS | None, beside: Any) -> bool:
    """Whether a column called "zone" holds the zone of the other inputs, or two that meet where the points are."""
    if not len(named) or named[-1] - named[0] > 1:
        return False
    if len(named) == 2:
        return bool(np.nanmedian(xy[zones == named[0], 0]) > 500_000 > np.nanmedian(xy[zones == named[1], 0]))
    local = utm_crs(beside) if beside is not None else None
    if local is not None and given is None:
        box = bounding_box(beside, CRS.from_epsg(32600 + int(named[0])))
        return bool(distance_to_box(np.nanmedian(xy, axis=0)[None], box) < NEAR_M)
    return given is None and 4 <= named[0] <= 21 and np.nanmedian(xy[:, 1]) > 3e6


def is_north_american(longitude: float, latitude: float) -> bool:
    """Whether salmon spawn at this longitude west, but not at the same longitude east."""
    return (52 <= longitude <= 130 and 30 <= latitude <= 72) or (130 < longitude <= 170 and latitude >= 54)
