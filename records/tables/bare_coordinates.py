"""A table's bare coordinates: the system that they are in, and the usual slips, put right and reported."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from pyproj import CRS

from ..values.cells import Cells
from ..values.coordinates import (
    NEAR_M,
    WGS84,
    Points,
    are_utm_zones,
    bounding_box,
    distance_to_box,
    fit_degrees,
    is_north_american,
    look_like_degrees,
)
from ..values.projection import transformed, utm_crs
from ..values.spelling import squeezed
from .table import Table

_METRES_PER_DEGREE = 111_000.0
_ZONE = re.compile(r"(?:utm|zone|z|\s)*0?([1-9]|[1-5]\d|60) ?([c-x]|north|south)?", re.IGNORECASE)


def without_zeros(table: Table, xy: Points) -> Points:
    """Take 0,0 (or -1,-1) to mean no place, unless the points lie on a local grid that starts there."""
    x, y = xy.T
    zero = (x == 0) & (y == 0) | (np.abs(x + 1) < 1e-9) & (np.abs(y + 1) < 1e-9)
    if not zero.any():
        return xy
    others = xy[~zero & ~np.isnan(xy[:, 0])]
    if len(others) and not look_like_degrees(others) and np.hypot(*others.T).min() < NEAR_M:
        return xy
    table.report("info", "no_place", table.data.index[zero], "coordinates of 0,0 are read as no place.")
    return np.where(zero[:, None], np.nan, xy)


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
        box = bounding_box(beside, crs)
        away = np.minimum(distance_to_box(some, box), distance_to_box(some[:, ::-1], box))
        if crs is not None and np.median(away) < NEAR_M:
            text = f"its coordinates are taken to be in {crs.name}, where they fit the other inputs. If not, set crs."
            table.report("info", "crs", None, text)
            return crs
    table.report(
        "warning", "crs", None, "its coordinates do not fit those of the other inputs. Set crs to their system."
    )
    return None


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
    if name != "utm_zone" and (unread.any() or not are_utm_zones(named, zones, xy, given, beside)):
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


def mended(table: Table, xy: Points, crs: CRS | None, beside: Any) -> Points:
    """Swap coordinates back and restore a west longitude's minus, where that brings a point home."""
    index, degrees = table.data.index, crs is not None and crs.is_geographic
    near = NEAR_M / _METRES_PER_DEGREE if degrees else NEAR_M
    readings = [xy, xy[:, ::-1]]
    if degrees:
        readings += [np.column_stack([np.where(one[:, 0] > 0, -one[:, 0], np.nan), one[:, 1]]) for one in readings]
    box = bounding_box(beside, crs) if beside is not None and crs is not None else _own_box(table, xy, crs)
    choice = np.zeros(len(xy), dtype=int)
    astray = np.flatnonzero(distance_to_box(xy, box) > near)
    if not len(astray) and not (degrees and (np.abs(xy[:, 1]) > 90).any()):
        return xy
    reach = 10 * near if degrees or np.abs(box[0, 0] - box[0, 1]) > 20 * near else 0  # a small grid shows no swap
    for number in range(len(readings) - 1, 0, -1):
        away = distance_to_box(readings[number][astray], box)
        choice[astray[(away < reach) & (away < distance_to_box(xy[astray], box) / 2)]] = number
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
        table.report("warning", "far_from_others", index[distance_to_box(xy, box) > 10 * near], text)
    return xy


def _own_box(table: Table, xy: Points, crs: CRS | None) -> Points:
    """Give where most of a table's points are meant to be, when no other input shows it."""
    if (unknown := np.isnan(xy[:, 0])).any():
        xy = xy.compress(~unknown, axis=0)
    if crs is not None and crs.is_geographic:
        xy = np.where((np.abs(xy[:, 1:]) > 90), xy[:, ::-1], xy)
        longitude, latitude = np.median(np.abs(xy[:, 0])), np.median(xy[:, 1])
        west = (xy[:, 0] < 0).mean() >= 0.5 or (is_north_american(longitude, latitude) and not _says_east(table))
        middle = np.array([-longitude if west else longitude, latitude])
    else:
        xy = xy[:: len(xy) // 2000 + 1]
        middle = np.array([np.partition(axis, len(xy) // 2)[len(xy) // 2] for axis in xy.T])
        if crs is not None and "UTM" in crs.name and middle[0] > 1e6 > middle[1]:
            middle = middle[::-1]
    return np.array([middle, middle])


def _says_east(table: Table) -> bool:
    cells = table.stored.get(table.headers.get("longitude", ""), ())
    return any(isinstance(cell, str) and "E" in (cell.strip()[:1] + cell.strip()[-1:]).upper() for cell in cells)
