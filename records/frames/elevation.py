"""Elevations at points, from a raster file or from the function that stands for a raster layer in QGIS."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

from ...errors import InputError, require
from ...feedback import stop_if_cancelled
from ..arrays import Floats

_TILE = 512  # cells on a side of the windows that are read
_LOWEST, _HIGHEST = -900, 30_000  # beyond these lie the undeclared codes for no data, such as -9999


@dataclass(frozen=True)
class Elevations:
    """An elevation model. `sample` takes x, y and the WKT of their system ("" for the raster's own)."""

    sample: Callable[[Floats, Floats, str], Any]
    crs: CRS | None
    stated_unit: str  # "m", "ft", or "" if the raster does not say

    def at(self, x: Floats, y: Floats, crs: CRS | None) -> Floats:
        """Give the value of the cell under each point, in the raster's unit; NaN where it has none."""
        if not len(x):
            return np.empty(0)
        values = np.asarray(self.sample(x, y, crs.to_wkt() if crs else ""), dtype=float)
        return np.where((values > _LOWEST) & (values < _HIGHEST), values, np.nan)


def vertical_unit(crs: CRS | None) -> str:
    """Give the unit of a system's heights, "m" or "ft"; "" if it has no vertical axis."""
    upward = [axis for axis in crs.axis_info if axis.direction == "up"] if crs else []
    return _unit(upward[0].unit_name) if upward else ""


def in_feet(crs: CRS | None) -> bool:
    """Tell whether a system's eastings are in feet."""
    return crs is not None and _unit(crs.axis_info[0].unit_name) == "ft"


def _unit(name: str | None) -> str:
    name = (name or "").strip().lower()
    return "ft" if re.search("f(oo|ee)t|ft", name) else "m" if re.fullmatch("m|met(er|re)s?", name) else ""


def open_elevations(source: Any) -> Elevations:
    """Take a raster's path, or a sampling function, which may have the attributes `crs` and `unit` as text."""
    if callable(source):
        crs = CRS(source.crs) if getattr(source, "crs", "") else None
        return Elevations(source, crs, _unit(getattr(source, "unit", "")) or vertical_unit(crs))
    if not isinstance(source, (str, os.PathLike)):
        raise InputError(f"dem is a {type(source).__name__}. Give the path of a raster file, such as a GeoTIFF.")
    if not os.path.exists(source):
        raise InputError(f"The dem file {source} does not exist. Check the path.")
    with _opened(source) as raster:
        if not raster.count or raster.transform.is_identity:
            raise InputError(f"The dem file {source} is not a georeferenced grid. Export it as a GeoTIFF from a GIS.")
        crs = CRS(raster.crs.to_wkt()) if raster.crs else None
        unit = _unit(raster.units[0]) or vertical_unit(crs)
    return Elevations(lambda x, y, wkt: _cells(source, crs, x, y, wkt), crs, unit)


def _opened(path: Any) -> Any:
    rasterio = require("rasterio", "Reading an elevation model outside QGIS")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            return rasterio.open(os.path.abspath(path))
    except (OSError, rasterio.errors.RasterioError) as error:
        raise InputError(f"The dem file {path} is not a raster that can be read. Give a GeoTIFF.") from error


def _cells(path: Any, crs: CRS | None, x: Floats, y: Floats, wkt: str) -> Floats:
    """Read only the tiles that hold points."""
    if wkt and crs is not None:
        x, y = Transformer.from_crs(wkt, crs, always_xy=True).transform(x, y)
    values = np.full(len(x), np.nan)
    with _opened(path) as raster, np.errstate(invalid="ignore"):
        inverse = ~raster.transform
        columns = np.floor(inverse.a * x + inverse.b * y + inverse.c)
        rows = np.floor(inverse.d * x + inverse.e * y + inverse.f)
        inside = np.flatnonzero((columns >= 0) & (columns < raster.width) & (rows >= 0) & (rows < raster.height))
        rows, columns = rows[inside].astype(np.int64), columns[inside].astype(np.int64)
        tile = rows // _TILE * raster.width + columns // _TILE
        order = np.argsort(tile, kind="stable")
        for points in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1) if len(order) else ():
            stop_if_cancelled()
            row, column = rows[points], columns[points]
            window = (int(row.min()), int(row.max()) + 1), (int(column.min()), int(column.max()) + 1)
            try:
                cells = raster.read(1, window=window, masked=True)
            except OSError as error:
                raise InputError(f"The dem file {path} is damaged or incomplete. Get a fresh copy.") from error
            values[inside[points]] = cells[row - row.min(), column - column.min()].astype(float).filled(np.nan)
        return np.asarray(values * raster.scales[0] + raster.offsets[0])
