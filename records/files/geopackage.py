"""A table as a GeoPackage layer, the same through pyogrio and through fiona."""

from __future__ import annotations

import sqlite3
import warnings
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

_TYPES = ("Point", "LineString", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "Unknown")
_FIONA_TYPES = {"b": "bool", "i": "int", "f": "float", "O": "str"}
Fields = dict[str, tuple[NDArray[Any], NDArray[np.bool_]]]  # by name, the values and which of them are missing


def write_layer(table: pd.DataFrame, path: Path, layer: str) -> None:
    """Write a layer, with or without geometry. A column called `fid` stays a column, whatever it holds."""
    shapes, kind, crs, fields = None, None, None, {}
    geometry = table.geometry.name if isinstance(table, gpd.GeoDataFrame) else None
    if geometry is not None:
        shapes, kind = _shapes(table.geometry.to_numpy())
        crs = table.crs and table.crs.to_wkt()
    taken: set[str] = set()

    def free(name: str) -> str:
        while name.casefold() in taken:  # SQLite's names ignore case
            name += "_"
        taken.add(name.casefold())
        return name

    for header, column in table.items():
        if header != geometry:
            fields[free(str(header) or "column")] = _field(column)
    options = {"FID": free("fid"), **({"GEOMETRY_NAME": free("geom")} if kind else {})}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        write = _with_pyogrio if find_spec("pyogrio") else _with_fiona
        write(str(path), layer, fields, shapes, kind, crs, options)
    counts = {layer: len(table)}
    if shapes is not None and (placed := int(shapely.is_geometry(shapes).sum())):
        counts[f"rtree_{layer}_{options['GEOMETRY_NAME']}_rowid"] = placed
    _check_whole(path, counts)


def _check_whole(path: Path, counts: dict[str, int]) -> None:
    """Count the rows of a layer and its spatial index, since GDAL says nothing if the disk fills as it closes."""
    with closing(sqlite3.connect(path)) as database:
        for name, expected in counts.items():
            quoted = name.replace('"', '""')
            exists = database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchone()
            # A table's name cannot be a bound value, so it is quoted.
            count = f'SELECT count(*) FROM "{quoted}"'  # nosec B608
            if not exists or database.execute(count).fetchone()[0] != expected:
                raise OSError("the file was cut short")


def _shapes(shapes: NDArray[np.object_]) -> tuple[NDArray[np.object_], str]:
    """Give shapes of one type where single and multiple ones mix, and the name of that type."""
    shapes = shapes.copy()
    shapes[shapely.is_empty(shapes)] = None
    ids = shapely.get_type_id(shapes)
    found = set(ids.tolist()) - {-1}
    for single, many, gather in ((0, 4, shapely.multipoints), (1, 5, shapely.multilinestrings)):
        if found == {single, many}:
            shapes[ids == single] = gather(shapes[ids == single][:, None])
            found = {many}
    kind = _TYPES[found.pop()] if len(found) == 1 else "Unknown"
    return shapes, f"{kind} Z" if kind != "Unknown" and shapely.has_z(shapes).any() else kind


def _field(column: pd.Series) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    missing = column.isna().to_numpy()
    if column.dtype.kind == "M":
        kind = "datetime"
    else:
        column = column.astype(object) if column.dtype.kind == "O" else column
        kind = pd.api.types.infer_dtype(column, skipna=True)
    values: NDArray[Any]
    if kind in ("date", "datetime"):
        stamps = pd.to_datetime(column).dt.tz_localize(None).to_numpy().astype("datetime64[ms]")
        days = stamps.astype("datetime64[D]")
        return days if (days == stamps)[~missing].all() else stamps, missing
    dtype = {"boolean": bool, "integer": np.int64, "floating": float, "mixed-integer-float": float}.get(kind)
    if dtype is None:
        values = np.array([None if blank else str(value) for value, blank in zip(column, missing)], dtype=object)
    else:
        values = np.zeros(len(column), dtype=dtype)
        values[~missing] = column[~missing].to_numpy(dtype=dtype)
    return values, missing


def _with_pyogrio(path: str, layer: str, fields: Fields, shapes: Any, kind: Any, crs: Any, options: Any) -> None:
    import pyogrio

    pyogrio.raw.write(
        path,
        None if shapes is None else shapely.to_wkb(shapes),
        [values for values, _ in fields.values()],
        list(fields),
        field_mask=[missing for _, missing in fields.values()],
        layer=layer,
        driver="GPKG",
        geometry_type=kind,
        crs=crs,
        dataset_options={"VERSION": "1.2"},  # later ones draw a warning from QGIS 3.22
        layer_options=options,
    )


def _with_fiona(path: str, layer: str, fields: Fields, shapes: Any, kind: Any, crs: Any, options: Any) -> None:
    import fiona

    types, columns = {}, []
    for name, (values, missing) in fields.items():
        types[name] = _FIONA_TYPES.get(values.dtype.kind) or ("date" if values.dtype == "datetime64[D]" else "datetime")
        cells = (values.astype(str) if values.dtype.kind == "M" else values).tolist()
        columns.append([None if blank else cell for cell, blank in zip(cells, missing)])
    kind = f"3D {kind[:-2]}" if kind and kind.endswith(" Z") else kind
    shapes = [None] * len(columns[0]) if shapes is None else shapes
    schema = {"geometry": kind or "None", "properties": types}
    with fiona.open(path, "w", driver="GPKG", layer=layer, schema=schema, crs_wkt=crs, **options) as sink:
        sink.writerecords(
            {"geometry": None if shape is None else shape.__geo_interface__, "properties": dict(zip(types, cells))}
            for shape, *cells in zip(shapes, *columns)
        )
