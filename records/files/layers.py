"""GIS files through whichever of pyogrio and fiona is installed."""

from __future__ import annotations

import math
import warnings
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.geometry import shape

from ...errors import Cancelled, InputError
from ...feedback import note, stop_if_cancelled
from ..limits import check_shape
from .encodings import AS_STORED, respelled, shapefile_encoding

_DEGREES_PER_HOUR = 15
_BATCH = 5000  # rows


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on a file's conformance
            yield
    except (InputError, Cancelled):
        raise
    except Exception as error:  # the two libraries have no common class of error
        raise InputError(f"{name} cannot be read ({error}). Check that it is whole, or save it again.") from error


def _address(path: Path, member: str) -> str:
    """Name a file for GDAL, or the `member` of a ZIP file."""
    return f"/vsizip/{(path.resolve() / member).as_posix()}" if path.suffix.lower() == ".zip" else str(path.resolve())


def has_driver(driver: str) -> bool:
    """Whether this build of GDAL reads a format."""
    if find_spec("pyogrio"):
        import pyogrio

        return driver in pyogrio.list_drivers()
    import fiona

    with fiona.Env() as env:
        return driver in env.drivers()


def layer_names(path: Path, name: str, member: str = ".") -> list[str]:
    """List a file's layers, without the table in which QGIS keeps styles."""
    with _reading(name):
        if find_spec("pyogrio"):
            import pyogrio

            names = [row[0] for row in pyogrio.list_layers(_address(path, member))]
        else:
            import fiona

            names = fiona.listlayers(_address(path, member))
    return [layer for layer in names if layer not in ("layer_styles", "qgis_projects")]


def read_layer(path: Path, layer: str, name: str, most_rows: int | None = None, member: str = ".") -> pd.DataFrame:
    """Read a layer. Dates and times stay text, so that no change of time zone moves them to another day."""
    with _reading(name):
        read = _with_pyogrio if find_spec("pyogrio") else _with_fiona
        encoding = shapefile_encoding(path, layer, member)
        options = {"layer": layer, "encoding": AS_STORED if encoding else None}
        data, shapes, crs = read(_address(path, member), options, name, most_rows)
    if encoding:
        data = respelled(data, encoding.text)
        if encoding.guessed:
            note(
                f"{name} does not say how its text is encoded, and is read as Western European (Windows-1252). If "
                f"names look wrong, put the encoding, such as 1250, in a text file beside it called {layer}.cpg."
            )
    if shapes is None:
        return data
    data = data.rename(columns={"geometry": "geometry_text"})
    return gpd.GeoDataFrame(data, geometry=gpd.array.from_shapely(shapes, crs=crs or None))


def _with_pyogrio(address: str, options: Any, name: str, most_rows: int | None) -> tuple[pd.DataFrame, Any, Any]:
    import pyogrio

    info = pyogrio.read_info(address, **options)
    check_shape(name, info["features"], len(info["fields"]))
    meta, _, wkb, fields = pyogrio.raw.read(address, max_features=most_rows, datetime_as_string=True, **options)
    columns = {field: pd.Series(values, dtype=object if values.dtype == object else None)
               for field, values in zip(meta["fields"], fields)}  # fmt: skip
    if wkb is None:
        return pd.DataFrame(columns, copy=False), None, None
    for start in range(0, len(wkb), _BATCH):  # in place, so that the two forms are not both held whole
        stop_if_cancelled()
        wkb[start : start + _BATCH] = shapely.from_wkb(wkb[start : start + _BATCH], on_invalid="ignore")
    return pd.DataFrame(columns, index=range(len(wkb)), copy=False), wkb, meta["crs"]


def _with_fiona(address: str, options: Any, name: str, most_rows: int | None) -> tuple[pd.DataFrame, Any, Any]:
    import fiona

    with fiona.open(address, **options, allow_unsupported_drivers=True) as source:  # such as XLSX
        try:
            placed, kinds = source.schema["geometry"] not in (None, "None"), source.schema["properties"]
        except fiona.errors.UnsupportedGeometryTypeError:  # curves, which it can straighten but cannot name
            with fiona.open(address, **options, ignore_geometry=True) as bare:
                placed, kinds = True, bare.schema["properties"]
        crs = source.crs_wkt if placed else None
        check_shape(name, len(source) if source.driver != "GPX" else 0, len(kinds))
        columns: dict[str, Any] = {field: array("d") if "float" in kind else [] for field, kind in kinds.items()}
        blanks = [
            (field, cells.append, math.nan if "float" in kinds[field] else None) for field, cells in columns.items()
        ]
        shapes: list[Any] = []
        for feature in islice(source, most_rows):
            if len(shapes) % _BATCH == 0:
                stop_if_cancelled()
            properties = feature["properties"]
            properties = getattr(properties, "_data", properties)  # fiona 1.9 copies them all to look one up
            for field, add, blank in blanks:
                cell = properties.get(field)
                add(blank if cell is None else cell)
            shapes.append(_shape(feature["geometry"]))
    typed = {field: np.asarray(cells) if isinstance(cells, array) else cells for field, cells in columns.items()}
    data = pd.DataFrame(typed, index=range(len(shapes)), dtype=None if shapes else object)
    return data, np.array(shapes, dtype=object) if placed else None, crs


def _shape(geometry: Any) -> Any:
    try:
        if not geometry:
            return None
        # `shape` goes through a line vertex by vertex, in several times the time.
        if geometry["type"] == "LineString" and geometry["coordinates"]:
            return shapely.linestrings(geometry["coordinates"])
        if geometry["type"] == "MultiLineString" and geometry["coordinates"] and all(geometry["coordinates"]):
            return shapely.multilinestrings([shapely.linestrings(part) for part in geometry["coordinates"]])
        return shape(geometry)
    except (ValueError, shapely.errors.ShapelyError):  # such as a line of one point
        return None


def local_waypoints(waypoints: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Drop a GPX file's unused fields, and turn its times, which are in UTC, into local solar time.

    An afternoon on the Pacific coast is already the next day in UTC. Midnight exactly stands for a bare date.
    """
    waypoints = waypoints.loc[:, waypoints.notna().any() | (waypoints.columns == "geometry")].copy()
    if "time" in waypoints:
        texts = waypoints["time"].astype(object)
        utc = pd.to_datetime(texts.str[:19].str.replace("/", "-").str.replace(" ", "T"), errors="coerce")
        zoned = texts.str.contains(r"[+-](?!00:?0?0?$)\d\d(?::?\d\d)?$", na=False) | (utc == utc.dt.normalize())
        shift = pd.to_timedelta((waypoints.geometry.x / _DEGREES_PER_HOUR).round().fillna(0), unit="h")
        waypoints["time"] = utc.where(zoned, utc + shift)
    return waypoints


def daily_tracks(fixes: Any, name: str) -> gpd.GeoDataFrame:
    """Join a GPX file's track points into a row for each track and local day, with its `date`."""
    if "time" not in fixes or fixes["time"].isna().all():
        raise InputError(f"{name} has no track with times. Export the GPS's log with them, or give lines with a date.")
    fixes = local_waypoints(fixes[fixes.geometry.notna()])
    tracks = fixes.reindex(columns=["track_fid", "track_seg_id"]).fillna(0)
    days = (
        fixes["time"].groupby(tracks["track_fid"]).ffill().groupby(tracks["track_fid"]).bfill().dt.strftime("%Y-%m-%d")
    )
    xy, rows = shapely.get_coordinates(fixes.geometry.to_numpy()), []
    for (_, day), own in tracks.groupby([tracks["track_fid"], days.fillna("")], sort=False).indices.items():
        segments = np.split(xy[own], np.flatnonzero(np.diff(tracks["track_seg_id"].to_numpy()[own])) + 1)
        if lines := [segment for segment in segments if len(segment) > 1]:
            rows.append((day or None, shapely.MultiLineString(lines)))
    return gpd.GeoDataFrame(pd.DataFrame(rows, columns=["date", "geometry"]), geometry="geometry", crs=fixes.crs)
