"""Coordinate systems in which distances are metres on the ground."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Proj, Transformer

from .cells import present

_MAX_SCALE_ERROR = 0.01


def _centre(layer: gpd.GeoDataFrame) -> tuple[float, float]:
    """Longitude and latitude of the median feature, which a stray one cannot move."""
    west, south, east, north = np.nanmedian(shapely.bounds(layer.geometry.to_numpy()), axis=0)
    to_degrees = Transformer.from_crs(layer.crs, "EPSG:4326", always_xy=True)
    longitude, latitude = to_degrees.transform((west + east) / 2, (south + north) / 2)
    return float(longitude), float(latitude)


def utm_crs(layer: gpd.GeoDataFrame) -> CRS | None:
    """Give the UTM zone of a layer's middle, whatever system it is stored in. None if that is unnamed."""
    if layer.crs is None or not present(layer.geometry).any():
        return None
    return _zone_at(*_centre(layer))


def _zone_at(longitude: float, latitude: float) -> CRS:
    return CRS.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60)


def ground_crs(layer: gpd.GeoDataFrame) -> CRS | None:
    """Give UTM, keeping the layer's own datum if it is stored in UTM, which saves a transformation."""
    return layer.crs if _is_utm(layer.crs) else utm_crs(layer)


def _is_utm(crs: CRS | None) -> bool:
    return crs is not None and "UTM zone" in crs.name and crs.axis_info[0].unit_conversion_factor == 1


def metric_crs(layer: gpd.GeoDataFrame) -> CRS | None:
    """Keep a layer's own system if its unit is a true metre there (Web Mercator's is not), else give UTM."""
    crs = layer.crs
    if _is_utm(crs) or not present(layer.geometry).any():
        return crs
    if crs is not None and crs.is_projected and crs.axis_info[0].unit_conversion_factor == 1:
        factors = Proj(crs).get_factors(*_centre(layer))
        if max(abs(factors.meridional_scale - 1), abs(factors.parallel_scale - 1)) < _MAX_SCALE_ERROR:
            return crs
    return utm_crs(layer)


def in_crs(layer: gpd.GeoDataFrame, crs: CRS | None) -> gpd.GeoDataFrame:
    """Reproject a layer. Where either system is unnamed, the coordinates are taken as they are."""
    if crs is None or layer.crs == crs:
        return layer
    return layer.set_crs(crs) if layer.crs is None else layer.to_crs(crs)


def centres(layer: gpd.GeoDataFrame) -> NDArray[np.float64]:
    """Give x and y of each point, or of the middle of each line; NaN where a row has no geometry."""
    shapes = layer.geometry.to_numpy().copy()
    if (shapely.get_type_id(shapes) <= 0).all():
        return np.asarray(shapely.bounds(shapes)[:, :2])
    shapes[shapely.is_empty(shapes)] = None
    dimensions = shapely.get_dimensions(shapes)
    lines = dimensions == 1
    shapes[lines] = shapely.line_interpolate_point(shapes[lines], 0.5, normalized=True)
    wide = (dimensions != 1) & (shapely.get_type_id(shapes) > 0)
    shapes[wide] = shapely.centroid(shapes[wide])
    return np.column_stack([shapely.get_x(shapes), shapely.get_y(shapes)])


def transformed(xy: NDArray[np.float64], source: CRS | None, target: CRS | None) -> NDArray[np.float64]:
    """Reproject rows of x and y. Where either system is unnamed, they are taken as they are."""
    if source is None or target is None or source == target:
        return xy
    # pyproj would take an array of one for a scalar, which NumPy deprecates.
    x, y = xy.T if len(xy) > 1 else xy.T.tolist()
    return np.column_stack(Transformer.from_crs(source, target, always_xy=True).transform(x, y))


def points_at(xy: NDArray[np.float64]) -> NDArray[np.object_]:
    """Make a point of each row of x and y, or None where one is missing."""
    points = np.full(len(xy), None, dtype=object)
    known = np.isfinite(xy).all(axis=1)
    points[known] = shapely.points(xy[known])
    return points


def places_m(
    layer: gpd.GeoDataFrame, crs: CRS | None = None, points: NDArray[np.float64] | None = None
) -> NDArray[np.float64]:
    """Give each row's point or midpoint in `crs`, by default the layer's UTM zone whatever it is stored in.

    `points` are the x and y of a layer of points, where these are at hand.
    """
    places, own = points, layer.crs
    if places is None:
        shapes = layer.geometry.to_numpy()
        if (shapely.get_type_id(shapes) != 0).any():
            crs = crs or utm_crs(layer)
            return centres(layer if _same_grid(own, crs) else in_crs(layer[[layer.geometry.name]], crs))
        places = shapely.bounds(shapes)[:, :2]
    if crs is None and own is not None:
        if _well_inside_zone(places, own):
            return places
        crs = _zone(float(np.nanmedian(places[:, 0])), float(np.nanmedian(places[:, 1])), own)
    return places if _same_grid(own, crs) else transformed(places, own, crs)


def _well_inside_zone(places: NDArray[np.float64], own: CRS) -> bool:
    """Whether points stored in northern UTM on WGS 84's ellipsoid surely lie in that zone, with no need to ask PROJ."""
    if not len(places) or not (own.utm_zone or "").endswith("N") or own.axis_info[0].unit_conversion_factor != 1:
        return False
    x, y = places.T
    half_width = 0.95 * 3 * 111_000 * np.cos(np.radians(min(y.max() / 110_000, 90)))
    inside = y.min() > 1000 and max(x.max() - 500_000, 500_000 - x.min()) < half_width
    return bool(inside) and own.ellipsoid is not None and round(own.ellipsoid.semi_major_metre) == 6_378_137


def _zone(x: float, y: float, own: CRS) -> CRS | None:
    """Give the WGS 84 UTM zone of a point. Where it is stored in UTM, the slow search for a datum shift is needless."""
    if own.utm_zone is None:
        return utm_crs(gpd.GeoDataFrame(geometry=[shapely.Point(x, y)], crs=own))
    return _zone_at(*Transformer.from_crs(own, own.geodetic_crs, always_xy=True).transform(x, y))


def _same_grid(own: CRS | None, crs: CRS | None) -> bool:
    """Whether coordinates can be taken as they are: so too in one UTM zone on NAD83 and WGS 84, which share a size."""
    if own is None or crs is None or own == crs:
        return True
    if own.utm_zone is None or own.utm_zone != crs.utm_zone or own.axis_info[0].unit_conversion_factor != 1:
        return False
    return len({system.ellipsoid and round(system.ellipsoid.semi_major_metre) for system in (own, crs)}) == 1
