"""Files and data frames as raw tables, indexed by the row numbers that their owners see."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...errors import InputError, listed
from ...feedback import note
from ..files.delimited import decoded, field_counts, text_grid
from ..files.layers import layer_names, local_waypoints, read_layer
from ..files.workbooks import Workbook, packed_names
from ..limits import MAX_FILE_BYTES, check_limit, check_shape
from ..values.spelling import squeezed
from .layout import HEADER_ROWS, Expected, from_frame, from_grid
from .preferences import Reading
from .schema import Schema
from .table import Table

_GIS_SUFFIXES = (".gpkg", ".shp", ".dbf", ".geojson", ".json", ".gpx", ".kml", ".fgb", ".sqlite", ".ods")
_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")
_ZIP, _OLD_EXCEL, _SQLITE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format 3"
_ANY = Schema(())


def split_source(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """Split `file.gpkg|layername=x` into the file and the layer or sheet."""
    path, _, layer = os.fspath(source).partition("|layername=")
    return Path(path).expanduser(), layer.partition("|geometrytype=")[0] or None


def load(source: Any, role: str, name: str = "", schema: Schema = _ANY, reading: Reading | None = None) -> Table:
    """Open a path or take a (Geo)DataFrame, and find its headers, leaving every value as it is stored."""
    table = Table(role, name, pd.DataFrame(), listing=schema.listing, reading=reading or Reading())
    expected = Expected(schema, table.reading)
    if isinstance(source, (pd.DataFrame, gpd.GeoSeries)):
        table.name = name or f"the {role} table"
        _take_frame(table, source, expected)
    elif isinstance(source, (str, os.PathLike)):
        path, layer = split_source(source)
        table.name = name or path.name
        if not path.is_file():
            state = "is a folder" if path.is_dir() else "does not exist"
            raise InputError(f"The {role} file {path} {state}. Check the path.")
        try:
            _open_file(table, path, layer, expected)
        except OSError as error:
            raise InputError(f"{path} cannot be opened ({error.strerror}). Close it in other programs.") from error
    else:
        raise InputError(f"{role} is a {type(source).__name__}. Give the path of a file, or a (Geo)DataFrame.")
    table.rows_read = len(table.data)
    return table


def _take_frame(table: Table, source: Any, expected: Expected) -> None:
    data = gpd.GeoDataFrame(geometry=source) if isinstance(source, gpd.GeoSeries) else source
    check_shape(table.name, *data.shape)
    named = [level for level in data.index.names if level is not None and level not in data.columns]
    data = data.reset_index(named) if named else data
    table.checksum = _frame_checksum(data)
    from_frame(table, data, expected)


def _frame_checksum(data: pd.DataFrame) -> str:
    digest = hashlib.sha256()
    for header, column in data.items():
        digest.update(str(header).encode("utf-8", "replace"))
        if column.dtype.name == "geometry":
            shapes = np.asarray(column.array)
            sizes, has_z = shapely.get_num_coordinates(shapes), bool(shapely.has_z(shapes).any())
            flat_points = (sizes == 1).all() and not has_z  # whose bounds say it all, in a fifth of the time
            digest.update(sizes.tobytes())
            xy = shapely.bounds(shapes)[:, :2] if flat_points else shapely.get_coordinates(shapes, include_z=has_z)
            digest.update(xy.tobytes())
        elif isinstance(column.dtype, np.dtype) and column.dtype != object:
            digest.update(column.to_numpy().tobytes())
        else:
            digest.update("\0".join(map(str, column.to_numpy(dtype=object))).encode("utf-8", "replace"))
    return digest.hexdigest()


def _open_file(table: Table, path: Path, layer: str | None, expected: Expected) -> None:
    suffix = path.suffix.lower()
    files = [path, *(_side_files(path, table.name) if suffix == ".shp" else ())]
    check_limit(table.name, sum(file.stat().st_size for file in files), MAX_FILE_BYTES, "bytes")
    digest = hashlib.sha256()
    for file in files:
        with file.open("rb") as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
    table.checksum = digest.hexdigest()
    with path.open("rb") as stream:
        head = stream.read(len(_SQLITE))
    is_workbook = head.startswith(_ZIP) and "xl/workbook.xml" in packed_names(path, table.name)
    if is_workbook and find_spec("openpyxl"):
        book = Workbook(path, table.name)
        sheet = _chosen(table, layer, book.sheets, book.visible, lambda title: book.grid(title, HEADER_ROWS), expected)
        from_grid(table, book.grid(sheet), expected)
    elif suffix in _GIS_SUFFIXES or head.startswith((_ZIP, _OLD_EXCEL, _SQLITE)):
        names = layer_names(path, table.name)
        usual = ["waypoints"] if suffix == ".gpx" and expected.schema.place != "line" else names
        chosen = _chosen(table, layer, names, usual, lambda one: read_layer(path, one, table.name, 5), expected)
        data = read_layer(path, chosen, table.name)
        if suffix == ".gpx" and chosen == "waypoints":
            data = local_waypoints(data)
            table.usual_headers = {"redd_id": "name", "date": "time"}
        is_sheet = is_workbook or suffix in (".xls", ".ods")
        from_frame(table, data, expected, first_row=2 if is_sheet else 1)
    else:
        text = decoded(path.read_bytes(), table.name)
        grid, table.delimiter = text_grid(text, table.name)
        from_grid(table, grid, expected, field_counts(text, table.delimiter, HEADER_ROWS))


def _side_files(path: Path, name: str) -> list[Path]:
    found = {}
    for suffix in _SIDE_FILES:
        for side in (path.with_suffix(suffix.upper()), path.with_suffix(suffix)):
            if side.is_file():
                found[suffix] = side
    if absent := [suffix for suffix in _SIDE_FILES[:2] if suffix not in found]:
        raise InputError(f"{name} lacks its {' and '.join(absent)} file. Copy all the shapefile's files together.")
    return list(found.values())


def _chosen(
    table: Table,
    asked: str | None,
    names: Sequence[str],
    usual: Sequence[str],
    peek: Callable[[str], Any],
    expected: Expected,
) -> str:
    """Choose the layer or sheet: the one asked for, the one named like the table, or the only one that fits."""
    file = table.name
    if asked:
        fitting = [name for name in names if name == asked] or [n for n in names if squeezed(n) == squeezed(asked)]
    elif len(usual) == 1:
        return usual[0]
    else:
        fitting = [name for name in usual if squeezed(name).rstrip("s") == squeezed(table.role).rstrip("s")]
        fitting = fitting or [name for name in usual if expected.fits(peek(name))]
        if len(fitting) == 1 and squeezed(fitting[0]).rstrip("s") != squeezed(table.role).rstrip("s"):
            note(f'{file}: "{fitting[0]}" is read as the {table.role}, being the only layer or sheet that fits.')
    if len(fitting) != 1:
        lack = (
            f'has no layer or sheet "{asked}"' if asked else f"does not show which layer or sheet is the {table.role}"
        )
        example = (fitting or names or ["name"])[0]
        raise InputError(f"{file} {lack}. It has {listed(names, 20) or 'none'}. Name one: {file}|layername={example}")
    if len(names) > 1 and f"({fitting[0]})" not in file:
        table.name = f"{file} ({fitting[0]})"
    return fitting[0]
