"""The place of each row, from its geometry or its coordinates, with the usual slips put right and reported."""

from __future__ import annotations

import re
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from .cells import Cells
from .headers import squeezed
from .projection import points_at, transformed, utm_crs
from .schema import Schema
from .table import Table

Points = NDArray[np.float64]  # a row of x and y per point
_WGS84 = "EPSG:4326"
_NEAR_M = 100_000.0  # points of one study lie within this distance of its reaches
_METRES_PER_DEGREE = 111_000.0
_WKT = re.compile(r"(?:MULTI)?(?:POINT|LINESTRING) ?[ZM]{0,2} ?\(", re.IGNORECASE)
_ZONE = re.compile(r"(?:utm|zone|z|\s)*0?([1-9]|[1-5]\d|60) ?([c-x]|north|south)?", re.IGNORECASE)
_SHAPES = {0: "points", 1: "lines", 2: "polygons"}


def has_own_crs(table: Table) -> bool:
    """Whether a table says by itself where on Earth its rows are."""
    if table.has_place:
        return table.data.crs is not None
    return "longitude" in table.headers or "utm_zone" in table.headers


def give_places(table: Table, schema: Schema, beside: gpd.GeoDataFrame | None) -> None:
    """Make `table.data` a GeoDataFrame if its rows have places. `beside` is a layer of the run with a known system."""
    shapes, crs = _stored_shapes(table) if schema.place != "none" else (None, None)
    plain = pd.DataFrame(table.data.drop(columns="geometry")) if table.has_place else table.data
    if shapes is not None:
        shapes = _of_kind(table, shapes, schema.place)
        shapes, crs = _checked_shapes(table, shapes, crs, beside)
    pairs = [("easting", "northing"), ("longitude", "latitude")] if schema.place in ("point", "any") else []
    for axes in pairs if table.reading.crs or "utm_zone" in table.headers else pairs[::-1]:
        lacking = np.ones(len(plain), dtype=bool) if shapes is None else shapely.is_missing(shapes)
        if beside is None and crs is not None and shapes is not None and lacking.any() and not lacking.all():
            beside = gpd.GeoDataFrame(geometry=gpd.array.GeometryArray(shapes[~lacking], crs=crs))
        if lacking.any() and (found := _from_columns(table, axes, lacking, beside)):
            points, own = found
            if shapes is None:
                shapes, crs = points_at(points), own
            elif (own is None) == (crs is None):
                shapes = np.where(lacking, points_at(transformed(points, own, crs)), shapes)
    if shapes is None or shapely.is_missing(shapes).all():
        table.data = plain
        if schema.place_required:
            wanted = "a layer of lines" if schema.place == "line" else "a layer, or easting and northing columns"
            raise table.error(f"the rows have no place. Give {wanted}.")
        return
    geometry = gpd.array.GeometryArray(shapes, crs=crs)
    table.data = gpd.GeoDataFrame(plain.assign(geometry=geometry), geometry="geometry")
    table.places = table.data.geometry


def _stored_shapes(table: Table) -> tuple[Any, CRS | None]:
    """Give the layer's geometry, or that of a column of shapes or well-known text."""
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
        return None, None
    shapes[~np.isfinite(shapely.bounds(shapes) @ np.ones(4))] = None  # empty ones too
    if crs is not None and not (crs.is_projected or (crs.is_geographic and "Undefined" not in crs.name)):
        crs = None  # a GeoPackage's stand-in for none
    return (None, None) if shapely.is_missing(shapes).all() else (shapes, crs)


def _of_kind(table: Table, shapes: NDArray[np.object_], place: str) -> NDArray[np.object_]:
    wanted = {"point": 0, "line": 1}.get(place)
    if wanted is None:
        return shapes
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


def _checked_shapes(table: Table, shapes: Any, crs: CRS | None, beside: Any) -> tuple[Any, CRS | None]:
    """Settle the system of a layer, and put right the points of one that was made from typed coordinates."""
    are_points = bool((shapely.get_type_id(shapes) <= 0).all())
    stored = shapely.bounds(shapes)[:, :2]
    xy = _without_zeros(table, stored) if are_points else stored
    if np.isnan(xy).all():
        return None, None
    if crs is not None and crs.is_projected and _look_like_degrees(xy):
        raise table.error(f"the layer's system is {crs.name}, but its coordinates are degrees. Set it to EPSG:4326.")
    if crs is not None and crs.is_geographic and not _fit_degrees(xy):
        if not table.reading.crs:
            raise table.error(f"the layer's system is {crs.name}, but its coordinates are not degrees. Set crs.")
        table.report(
            "warning", "crs", None, f"its coordinates are not degrees, so they are read as {table.reading.crs}."
        )
        crs = None
    crs = crs or _bare_crs(table, xy, beside)
    if not are_points:
        return shapes, crs
    xy = _mended(table, xy, crs, beside)
    changed = np.logical_or(*(xy != stored).T)
    shapes[changed] = points_at(xy[changed])
    return shapes, crs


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
    xy = _without_zeros(table, xy)
    if np.isnan(xy).all():
        return None
    given = CRS(table.reading.crs) if table.reading.crs else None
    crs: CRS | None
    if axes[0] == "longitude" and _fit_degrees(xy):
        crs = given if given is not None and given.is_geographic else CRS(_WGS84)
    elif zoned := _from_zones(table, xy, given, beside):
        xy, crs = zoned
    else:
        crs = _bare_crs(table, xy, beside)
        if axes[0] == "longitude" and crs is None:
            raise table.error("the values are too large for degrees. If they are projected, set crs.", column=axes[0])
    return _mended(table, xy, crs, beside), crs


def _without_zeros(table: Table, xy: Points) -> Points:
    """Take 0,0 (or -1,-1) to mean no place, unless the points lie on a local grid that starts there."""
    zero = (xy[:, 0] == 0) & (xy[:, 1] == 0) | (np.maximum(*np.abs(xy.T + 1)) < 1e-9)
    if not zero.any():
        return xy
    others = xy[~zero & ~np.isnan(xy[:, 0])]
    if len(others) and not _look_like_degrees(others) and np.hypot(*others.T).min() < _NEAR_M:
        return xy
    table.report("info", "no_place", table.data.index[zero], "coordinates of 0,0 are read as no place.")
    return np.where(zero[:, None], np.nan, xy)


def _fit_degrees(xy: Points) -> bool:
    return bool(np.nanmedian(np.abs(xy).max(axis=1)) <= 360)


def _look_like_degrees(xy: Points) -> bool:
    """Whether points are too close together, too finely given and too far from zero to be metres on a local grid."""
    if 2 * np.count_nonzero(np.minimum(*np.abs(xy.T)) > 360) > len(xy):
        return False
    xy = xy[~np.isnan(xy[:, 0])]
    sizes = np.sort(np.abs(xy), axis=1)
    middle = np.median(sizes, axis=0)
    if not (30 <= middle.max() <= 180 and middle.min() <= 90 and (xy % 1 != 0).any()):
        return False
    return bool(np.median(np.abs(sizes - middle).max(axis=1)) < 3)


def _bare_crs(table: Table, xy: Points, beside: Any) -> CRS | None:
    """Give the system of coordinates that name none: the option's, degrees, or one that puts them beside the rest."""
    given = CRS(table.reading.crs) if table.reading.crs else None
    if given is not None and given.is_geographic and _fit_degrees(xy):
        return given
    if _look_like_degrees(xy):
        table.report("info", "crs", None, "its coordinates are read as longitude and latitude (WGS 84).")
        return CRS(_WGS84)
    if given is not None and given.is_geographic:
        raise table.error(f"crs is {given.name}, in degrees, but the coordinates are not. Set crs to their own system.")
    if given is not None or beside is None:
        return given
    some = xy[~np.isnan(xy[:, 0])]
    some = some[:: len(some) // 500 + 1]
    for own in (True, False) if beside.crs.is_projected else (False,):
        crs = beside.crs if own else utm_crs(beside)
        box = _box(beside, crs)
        if crs is not None and np.median(np.minimum(_distance(some, box), _distance(some[:, ::-1], box))) < _NEAR_M:
            text = f"its coordinates are taken to be in {crs.name}, where they fit the other inputs. If not, set crs."
            table.report("info", "crs", None, text)
            return crs
    table.report(
        "warning", "crs", None, "its coordinates do not fit those of the other inputs. Set crs to their system."
    )
    return None


def _box(layer: gpd.GeoDataFrame, crs: CRS | None) -> Points:
    corners = shapely.bounds(layer.geometry.to_numpy()[:: len(layer) // 500 + 1]).reshape(-1, 2)
    xy = transformed(corners, layer.crs, crs)
    xy = xy[np.isfinite(xy).all(axis=1)]
    return np.array([xy.min(axis=0), xy.max(axis=0)]) if len(xy) else np.full((2, 2), np.inf)


def _distance(xy: Points, box: Points) -> NDArray[np.float64]:
    east, north = (np.maximum(np.maximum(low - axis, axis - high), 0) for axis, low, high in zip(xy.T, *box))
    return np.asarray(np.sqrt(east**2 + north**2))


def _from_zones(table: Table, xy: Points, given: CRS | None, beside: Any) -> tuple[Points, CRS] | None:
    """Bring UTM coordinates that name their zones into the commonest of those zones."""
    known = ~np.isnan(xy[:, 0])
    name = "utm_zone" if "utm_zone" in table.headers else next((n for n in table.data if squeezed(n) == "zone"), None)
    if name is None or _fit_degrees(xy):
        return None
    cells = Cells.of(table.data[name], table.name)
    parts = [_ZONE.fullmatch(text or "") for text in cells.texts]
    zones = cells.spread([int(part[1]) if part else 0 for part in parts], int)
    named = np.unique(zones[known & (zones > 0)])
    unread = known & (zones == 0) & (~cells.blank | (len(named) > 1))
    if name != "utm_zone" and (unread.any() or not _are_utm_zones(named, zones, xy, given, beside)):
        return None  # a programme's own zones
    text = "the row needs a UTM zone such as 10 or 10T. Correct it."
    table.report("error", "bad_value", table.data.index[unread], text, name)
    if not len(named):
        return None
    bands = {(part[2] or "n").lower() for part in parts if part}
    band_s = 3.5e6 < np.nanmedian(xy[:, 1]) < 4.5e6  # S is also the band from 32 to 40 degrees north
    south = any(band == "south" or band < "n" or (band == "s" and not band_s) for band in bands)
    base = 32700 if south else 26900 if given is not None and "NAD83" in given.name and named.max() <= 23 else 32600
    base = 26700 if given is not None and "NAD27" in given.name and named.max() <= 22 else base
    main = int(np.bincount(zones[known & (zones > 0)]).argmax())
    crs, xy = CRS.from_epsg(base + main), np.where(unread[:, None], np.nan, xy)
    for zone in named[named != main]:
        xy[zones == zone] = transformed(xy[zones == zone], CRS.from_epsg(base + int(zone)), crs)
    table.report("info", "crs", None, f"coordinates are read in their UTM zones, and held in {crs.name}.", name)
    return xy, crs


def _are_utm_zones(named: Any, zones: Any, xy: Points, given: CRS | None, beside: Any) -> bool:
    """Whether a column called "zone" holds the zone of the other inputs, or two that meet where the points are."""
    if not len(named) or named[-1] - named[0] > 1:
        return False
    if len(named) == 2:
        return bool(np.nanmedian(xy[zones == named[0], 0]) > 500_000 > np.nanmedian(xy[zones == named[1], 0]))
    local = utm_crs(beside) if beside is not None else None
    if local is not None and given is None:
        return bool(
            _distance(np.nanmedian(xy, axis=0)[None], _box(beside, CRS.from_epsg(32600 + int(named[0])))) < _NEAR_M
        )
    return given is None and 4 <= named[0] <= 21 and np.nanmedian(xy[:, 1]) > 3e6


def _mended(table: Table, xy: Points, crs: CRS | None, beside: Any) -> Points:
    """Swap coordinates back and restore a west longitude's minus, where that brings a point home."""
    index, degrees = table.data.index, crs is not None and crs.is_geographic
    near = _NEAR_M / _METRES_PER_DEGREE if degrees else _NEAR_M
    readings = [xy, xy[:, ::-1]]
    if degrees:
        readings += [np.column_stack([np.where(one[:, 0] > 0, -one[:, 0], np.nan), one[:, 1]]) for one in readings]
    box = _box(beside, crs) if beside is not None and crs is not None else _own_box(table, xy, crs)
    choice = np.zeros(len(xy), dtype=int)
    astray = np.flatnonzero(_distance(xy, box) > near)
    if not len(astray) and not (degrees and (np.abs(xy[:, 1]) > 90).any()):
        return xy
    reach = 10 * near if degrees or np.abs(box[0, 0] - box[0, 1]) > 20 * near else 0  # a small grid shows no swap
    for number in range(len(readings) - 1, 0, -1):
        away = _distance(readings[number][astray], box)
        choice[astray[(away < reach) & (away < _distance(xy[astray], box) / 2)]] = number
    xy = np.array(readings)[choice, np.arange(len(xy))]
    text = "the two coordinates are swapped, and are read the other way round."
    table.report("warning", "swapped_coordinates", index[choice % 2 == 1], text)
    text = "the longitude has no minus sign, and is read as west. If it is east, write E after it."
    table.report("info", "west_longitude", index[choice >= 2], text)
    if degrees:
        xy[:, 0] -= 360 * ((xy[:, 0] > 180) & (xy[:, 0] <= 360))
        impossible = (np.abs(xy) > (180, 90)).any(axis=1)
        text = "the coordinates are not a longitude and latitude, so the row has no place. Correct them."
        table.report("warning", "no_place", index[impossible], text)
        xy[impossible] = np.nan
    if beside is None and crs is not None:
        text = "the point lies more than 1,000 km from the others. Check its coordinates."
        table.report("warning", "far_from_others", index[_distance(xy, box) > 10 * near], text)
    return xy


def _own_box(table: Table, xy: Points, crs: CRS | None) -> Points:
    """Give where most of a table's points are meant to be, when no other input shows it."""
    xy = xy.compress(~np.isnan(xy[:, 0]), axis=0)
    if crs is not None and crs.is_geographic:
        xy = np.where((np.abs(xy[:, 1:]) > 90), xy[:, ::-1], xy)
        longitude, latitude = np.median(np.abs(xy[:, 0])), np.median(xy[:, 1])
        west = (xy[:, 0] < 0).mean() >= 0.5 or (_is_north_american(longitude, latitude) and not _says_east(table))
        middle = np.array([-longitude if west else longitude, latitude])
    else:
        middle = np.array([np.partition(axis, len(xy) // 2)[len(xy) // 2] for axis in xy.T])
        if crs is not None and "UTM" in crs.name and middle[0] > 1e6 > middle[1]:
            middle = middle[::-1]
    return np.array([middle, middle])


def _is_north_american(longitude: float, latitude: float) -> bool:
    """Whether salmon spawn at this longitude west, but not at the same longitude east."""
    return (52 <= longitude <= 130 and 30 <= latitude <= 72) or (130 < longitude <= 170 and latitude >= 54)


def _says_east(table: Table) -> bool:
    cells = table.stored.get(table.headers.get("longitude", ""), ())
    return any(isinstance(cell, str) and "E" in (cell.strip()[:1] + cell.strip()[-1:]).upper() for cell in cells)
