"""The place of each row, from its geometry or its coordinates."""

from __future__ import annotations

import re
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from ..values.coordinates import WGS84, Points, fit_degrees, look_like_degrees
from ..values.geo_tables import with_shapes, without_shapes
from ..values.projection import points_at, transformed
from ..values.spelling import squeezed
from .bare_coordinates import bare_crs, from_zones, mended, without_zeros
from .schema import Schema
from .table import Table

_WKT = re.compile(r"(?:MULTI)?(?:POINT|LINESTRING) ?[ZM]{0,2} ?\(", re.IGNORECASE)
_SHAPES = {0: "points", 1: "lines", 2: "polygons"}


def has_own_crs(table: Table) -> bool:
    """Whether a table says by itself where on Earth its rows are."""
    if table.has_place:
        return table.data.crs is not None
    return "longitude" in table.headers or "utm_zone" in table.headers


def give_places(table: Table, schema: Schema, beside: gpd.GeoDataFrame | None) -> None:
    """Make `table.data` a GeoDataFrame if its rows have places. `beside` is a layer of the run with a known system."""
    shapes, crs, corners = _stored_shapes(table) if schema.place != "none" else (None, None, None)
    if shapes is not None:
        if schema.place != "any":
            shapes = _of_kind(table, shapes, schema.place)
            corners = shapely.bounds(shapes)[:, :2]
        shapes, crs, points = _checked_shapes(table, shapes, corners, crs, beside)
        if points is corners and schema.place == "any" and table.has_place and crs is table.data.crs:
            table.places = table.data.geometry  # a sound layer of points stays as it is
            table.read_points = table.places.array, points
            return
    plain = without_shapes(table.data) if table.has_place else table.data
    pairs = [("easting", "northing"), ("longitude", "latitude")] if schema.place in ("point", "any") else []
    for axes in pairs if table.reading.crs or "utm_zone" in table.headers else pairs[::-1]:
        if not any(axis in table.headers for axis in axes):
            continue
        lacking = np.ones(len(plain), dtype=bool) if shapes is None else shapely.is_missing(shapes)
        if beside is None and crs is not None and shapes is not None and lacking.any() and not lacking.all():
            beside = gpd.GeoDataFrame(geometry=gpd.array.GeometryArray(shapes[~lacking], crs=crs))
        if lacking.any() and (found := _from_columns(table, axes, lacking, beside)):
            xy, own = found
            if shapes is None:
                shapes, crs = points_at(xy), own
            elif (own is None) == (crs is None):
                shapes = np.where(lacking, points_at(transformed(xy, own, crs)), shapes)
    if shapes is None or all(shape is None for shape in shapes):
        table.data = plain
        if schema.place_required:
            layers = {"line": "a layer of lines", "area": "a layer of polygons"}
            wanted = layers.get(schema.place, "a layer, or easting and northing columns")
            raise table.error(f"the rows have no place. Give {wanted}.")
        return
    table.data = with_shapes(plain, gpd.array.GeometryArray(shapes, crs=crs))
    table.places = table.data.geometry


def _stored_shapes(table: Table) -> tuple[Any, CRS | None, Any]:
    """Give the layer's geometry, or that of a column of shapes or well-known text, and each one's lower left corner."""
    shapes, crs = None, None
    if table.has_place:
        shapes, crs = table.data.geometry.to_numpy().copy(), table.data.crs
    for name in table.data.columns if shapes is None else ():
        if squeezed(name) in ("geometry", "geom", "wkt", "wktgeom", "shape", "thegeom"):
            cells = table.data[name].to_numpy(dtype=object)
            wkt = np.array([cell if isinstance(cell, str) and _WKT.match(cell) else None for cell in cells], object)
            shapes = np.where(shapely.is_geometry(cells), cells, shapely.from_wkt(wkt, on_invalid="ignore"))
            break
    if shapes is None:
        return None, None, None
    bounds = shapely.bounds(shapes)
    unusable = ~np.isfinite(bounds @ np.ones(4))  # missing and empty ones too
    corners = np.asfortranarray(bounds[:, :2])  # whose x and y are then quick to go through
    shapes[unusable], corners[unusable] = None, np.nan
    if crs is not None and not (crs.is_projected or (crs.is_geographic and "Undefined" not in crs.name)):
        crs = None  # a GeoPackage's stand-in for none
    return (None, None, None) if unusable.all() else (shapes, crs, corners)


def _of_kind(table: Table, shapes: NDArray[np.object_], place: str) -> NDArray[np.object_]:
    wanted = {"point": 0, "line": 1, "area": 2}[place]
    dimensions = shapely.get_dimensions(shapes)
    wrong = (dimensions >= 0) & (dimensions != wanted)
    if place == "point":
        wrong &= dimensions != 2
        wide = (shapely.get_type_id(shapes) > 0) & ~wrong
        spread = wide & (shapely.get_num_coordinates(shapes) > 1)
        text = "the feature is an outline or several points, and is taken as one point at its middle."
        table.report("info", "geometry", table.data.index[spread], text)
        shapes[wide] = shapely.centroid(shapes[wide])
    if wrong.any():
        text = f"the {table.role} must be {_SHAPES[wanted]}, not {_SHAPES[dimensions[wrong][0]]}. Choose another layer."
        table.report("error", "geometry", table.data.index[wrong], text)
        shapes[wrong] = None
    return shapes


def _checked_shapes(
    table: Table, shapes: Any, stored: Any, crs: CRS | None, beside: Any
) -> tuple[Any, CRS | None, Any]:
    """Settle the system of a layer. Of points, put right any made from typed coordinates, and give their x, y."""
    are_points = bool((shapely.get_type_id(shapes) <= 0).all())
    xy = without_zeros(table, stored) if are_points else stored
    if np.isnan(xy).all():
        return None, None, None
    if crs is not None and crs.is_projected and look_like_degrees(xy):
        raise table.error(f"the layer's system is {crs.name}, but its coordinates are degrees. Set it to EPSG:4326.")
    if crs is not None and crs.is_geographic and not fit_degrees(xy):
        if not table.reading.crs:
            raise table.error(f"the layer's system is {crs.name}, but its coordinates are not degrees. Set crs.")
        table.report(
            "warning", "crs", None, f"its coordinates are not degrees, so they are read as {table.reading.crs}."
        )
        crs = None
    crs = crs or bare_crs(table, xy, beside)
    if not are_points:
        return shapes, crs, None
    xy = mended(table, xy, crs, beside)
    if xy is not stored:
        changed = np.logical_or(*(xy != stored).T)
        shapes[changed] = points_at(xy[changed])
    return shapes, crs, None if np.isnan(xy).any() else xy


def _from_columns(
    table: Table, axes: tuple[str, str], wanted: NDArray[np.bool_], beside: Any
) -> tuple[Points, CRS | None] | None:
    present = [name for name in axes if name in table.headers]
    if len(present) == 1 and table.data[present[0]].notna().any() and len(table.headers[present[0]]) > 1:
        text = f"there is no {axes[axes[0] == present[0]]} column to go with it. Name that with columns."
        table.report("warning", "unread_column", None, text, present[0])
    if len(present) < 2:
        return None
    xy = np.where(wanted[:, None], np.column_stack([table.data[name].to_numpy() for name in axes]), np.nan)
    half = np.isnan(xy).sum(axis=1) == 1
    table.report("warning", "no_place", table.data.index[half], "one coordinate is missing, so the row has no place.")
    xy[half] = np.nan
    xy = without_zeros(table, xy)
    if np.isnan(xy).all():
        return None
    given = CRS(table.reading.crs) if table.reading.crs else None
    crs: CRS | None
    if axes[0] == "longitude" and fit_degrees(xy):
        crs = given if given is not None and given.is_geographic else CRS(WGS84)
    elif zoned := from_zones(table, xy, given, beside):
        xy, crs = zoned
    else:
        crs = bare_crs(table, xy, beside)
        if axes[0] == "longitude" and crs is None:
            raise table.error("the values are too large for degrees. If they are projected, set crs.", column=axes[0])
    return mended(table, xy, crs, beside), crs
