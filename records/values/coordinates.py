"""Bare coordinates: the system that they are in, and the usual slips, put right and reported."""

from __future__ import annotations

import re
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from ..tables.headers import squeezed
from ..tables.table import Table
from .cells import Cells
from .projection import transformed, utm_crs

Points = NDArray[np.float64]  # a row of x and y per point
WGS84 = "EPSG:4326"
_NEAR_M = 100_000.0  # points of one study lie within this distance of its reaches
_METRES_PER_DEGREE = 111_000.0
_ZONE = re.compile(r"(?:utm|zone|z|\s)*0?([1-9]|[1-5]\d|60) ?([c-x]|north|south)?", re.IGNORECASE)


def without_zeros(table: Table, xy: Points) -> Points:
    """Take 0,0 (or -1,-1) to mean no place, unless the points lie on a local grid that starts there."""
    x, y = xy.T
    zero = (x == 0) & (y == 0) | (np.abs(x + 1) < 1e-9) & (np.abs(y + 1) < 1e-9)
    if not zero.any():
        return xy
    others = xy[~zero & ~np.isnan(xy[:, 0])]
    if len(others) and not look_like_degrees(others) and np.hypot(*others.T).min() < _NEAR_M:
        return xy
    table.report("info", "no_place", table.data.index[zero], "coordinates of 0,0 are read as no place.")
    return np.where(zero[:, None], np.nan, xy)


def fit_degrees(xy: Points) -> bool:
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


def bare_crs(table: Table, xy: Points, beside: Any) -> CRS | None:
    """Give the system of coordinates that name none: the option's, degrees, or one that puts them beside the rest."""
    given = CRS(table.reading.crs) if table.reading.crs else None
    if given is not None and given.is_geographic and fit_degrees(xy):
        return given
    if look_like_degrees(xy):
        table.report("info", "crs", None, "its coordinates are read as longitude and latitude (WGS 84).")
        return CRS(WGS84)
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


def from_zones(table: Table, xy: Points, given: CRS | None, beside: Any) -> tuple[Points, CRS] | None:
    """Bring UTM coordinates that name their zones into the commonest of those zones."""
    known = ~np.isnan(xy[:, 0])
    name = "utm_zone" if "utm_zone" in table.headers else next((n for n in table.data if squeezed(n) == "zone"), None)
    if name is None or fit_degrees(xy):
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


def mended(table: Table, xy: Points, crs: CRS | None, beside: Any) -> Points:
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
