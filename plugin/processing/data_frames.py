"""Between plain rows and data frames. This uses pyproj, so it runs only in a worker's thread."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...engine.parameters import Input
from ...engine.pickers import likely_headers, single_columns
from ...engine.runner import Layer
from ...errors import counted
from ...feedback import note
from ..common import tr
from .sinks import Written
from .sources import Rows


def as_layer(rows: Rows, table: Input, named: Mapping[str, str]) -> Layer:
    """Make the data frame of a layer, typed as geopandas would read it from a file. `named` is the columns option."""
    columns, likely = dict(rows.columns), likely_headers(table, list(rows.columns))
    for column in single_columns(table):
        header = named.get(f"{table.name}.{column.name}", named.get(column.name, likely.get(column.name, "")))
        # QGIS takes a text file's column of only 0 and 1 for true and false, and so does any copy of that layer.
        if column.kind in ("number", "count", "age", "id") and header in columns:
            columns[header] = [int(cell) if isinstance(cell, bool) else cell for cell in columns[header]]
    data = pd.DataFrame({name: _series(values) for name, values in columns.items()})
    if rows.shapes is None:
        return Layer(rows.name, data, rows.origin)
    if rows.unplaced:
        text = tr("{layer}: QGIS does not show {rows} of the file, for want of coordinates. They are read too.")
        note(text.format(layer=rows.name, rows=counted(rows.unplaced, "row")))
    shapes = shapely.from_wkb(np.array(rows.shapes, dtype=object), on_invalid="ignore")
    if broken := int(shapely.is_missing(shapes).sum()) - rows.shapes.count(None):
        text = tr("{layer}: the geometry of {rows} cannot be read, and is taken as missing. Run Fix geometries on it.")
        note(text.format(layer=rows.name, rows=counted(broken, "row")))
    data = data.rename(columns={"geometry": "geometry_field"}).reindex(range(len(shapes)))
    placed = gpd.GeoDataFrame(data, geometry=gpd.GeoSeries(shapes, crs=rows.crs or None))
    return Layer(rows.name, placed, rows.origin)


def _series(values: list[Any]) -> pd.Series:
    kinds = set(map(type, values))
    if kinds == {int, type(None)}:
        return pd.Series(values, dtype="Int64")  # as floats, long ids would lose their last digits
    if kinds in ({int}, {bool}) or kinds - {type(None)} == {float}:
        return pd.Series(values)
    return pd.Series(values, dtype=object)


def as_written(frame: pd.DataFrame) -> Written:
    """Take an output apart into typed columns and well-known binary."""
    shapes, geometry_type, crs = None, "NoGeometry", ""
    if isinstance(frame, gpd.GeoDataFrame):
        geometry = frame.geometry.to_numpy()
        shapes, geometry_type = list(shapely.to_wkb(geometry)), _geometry_type(frame.geometry)
        if frame.crs is not None:
            crs = frame.crs.srs if frame.crs.srs.upper().startswith("EPSG:") else frame.crs.to_wkt()
        frame = frame.drop(columns=frame.geometry.name)
    kinds: dict[str, str] = {}
    columns = {}
    for position, header in enumerate(frame.columns):
        name = _free_name(str(header), {"fid", *(taken.lower() for taken in kinds)})
        kinds[name], columns[name] = _column(frame.iloc[:, position])
    return Written(Rows("", columns, shapes, crs), kinds, geometry_type)


def _free_name(name: str, taken: set[str]) -> str:
    """Rename `fid`, whose repeats a GeoPackage would drop, and a name that differs from another only in case."""
    while name.lower() in taken:
        name = f"source_{name}"
    return name


def _geometry_type(geometry: gpd.GeoSeries) -> str:
    """Name the one type that holds every shape; "" if there is none to go by."""
    names = set(geometry.geom_type.dropna())
    single = {name.removeprefix("Multi") for name in names}
    if len(single) != 1:
        return "Unknown" if single else ""
    return ("Multi" if names != single else "") + str(single.pop()) + ("Z" if geometry.has_z.any() else "")


def _column(series: pd.Series) -> tuple[str, list[Any]]:
    values = series.astype(object).where(series.notna(), None).tolist()
    present = [value for value in values if value is not None]
    found = pd.api.types.infer_dtype(series if series.dtype.kind in "biufM" else present, skipna=True)
    convert: Any
    if found == "boolean":
        kind, convert = "flag", bool
    elif found == "integer":
        kind, convert = "whole", int
    elif found in ("floating", "mixed-integer-float", "decimal"):
        kind, convert = "number", float
    elif found in ("date", "datetime", "datetime64"):
        timed = any(isinstance(value, datetime.datetime) and value.time() != datetime.time() for value in present)
        kind, convert = ("time", _time) if timed else ("date", _day)
    else:
        kind, convert = "text", str
    return kind, [None if value is None else convert(value) for value in values]


def _day(value: datetime.date) -> datetime.date:
    return datetime.date(value.year, value.month, value.day)


def _time(value: datetime.date) -> datetime.datetime:
    return datetime.datetime(*value.timetuple()[:6])
