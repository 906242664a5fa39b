"""Files and data frames as raw tables, indexed by the row numbers that their owners see."""

from __future__ import annotations

import hashlib
import os
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...errors import InputError, counted
from ...feedback import Gravity, warn
from ...questions import Answer
from ..files.books import Sheet, open_book, split_source
from ..limits import check_shape
from ..tables.layout import Expected
from ..tables.preferences import Reading
from ..tables.schema import Schema
from ..tables.table import Table
from .blocks import sheet_tables
from .parts import joined
from .sheets import Measure, Shelf

_ANY = Schema(())


def load(
    source: Any,
    role: str,
    name: str = "",
    schema: Schema = _ANY,
    reading: Reading | None = None,
    redds_in: Measure = lambda _: None,
) -> Table:
    """Open a path or a (Geo)DataFrame, or a list of them, and find the headers, leaving values as they are stored."""
    expected = Expected(schema, reading or Reading())
    sources = list(source) if isinstance(source, (list, tuple)) else [source]
    if not sources:
        raise InputError(f"{role} is an empty list. Give the path of at least one file.")
    parts: dict[tuple[str, str, int], Table] = {}
    for one, own_name in zip(sources, [name] if name and len(sources) == 1 else _names(sources, role)):
        for part in _opened(one, role, own_name, expected, redds_in):
            first = parts.setdefault((part.checksum, part.sheet, part.block), part)
            if first is not part and len(part.data):
                twice = "is given twice" if first.name == part.name else f"is a copy of {first.name}"
                rows = counted(len(part.data), "row")
                warn(
                    f"{part.name} {twice}, so its {rows} count once. Check that no other file was meant.", Gravity.ROWS
                )
    table = joined(list(parts.values()), expected)
    _ask_of_hidden_rows(table)
    return table


def _names(sources: list[Any], role: str) -> list[str]:
    """Name each source by its file, with its folder where two files have one name."""
    paths = [split_source(one)[0] if isinstance(one, (str, os.PathLike)) else None for one in sources]
    names = []
    for number, path in enumerate(paths, 1):
        if path is None:
            names.append(f"{role} table {number}" if paths[1:] else f"the {role} table")
        elif any(other and other.name == path.name and other.resolve() != path.resolve() for other in paths):
            names.append(f"{path.resolve().parent.name}/{path.name}")
        else:
            names.append(path.name or path.resolve().name)
    return names


def _opened(source: Any, role: str, name: str, expected: Expected, redds_in: Measure) -> list[Table]:
    if isinstance(source, (pd.DataFrame, gpd.GeoSeries)):
        data = gpd.GeoDataFrame(geometry=source) if isinstance(source, gpd.GeoSeries) else source
        check_shape(name, *data.shape)
        named = [level for level in data.index.names if level is not None and level not in data.columns]
        data = data.reset_index(named) if named else data
        tables, checksum = sheet_tables(Sheet(data), role, name, expected), _frame_checksum(data)
    elif isinstance(source, (str, os.PathLike)):
        path, layer = split_source(source)
        if not path.exists():
            raise InputError(f"The {role} file {path} does not exist. Check the path.")
        try:
            book = open_book(path, name)
            tables, checksum = Shelf(book, role, name, expected, redds_in).tables(layer), book.checksum
        except OSError as error:
            raise InputError(f"{path} cannot be opened ({error.strerror}). Close it in other programs.") from error
    else:
        raise InputError(f"{role} is a {type(source).__name__}. Give the path of a file, or a (Geo)DataFrame.")
    for table in tables:
        table.checksum, table.file = checksum, name
    return tables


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


def _ask_of_hidden_rows(table: Table) -> None:
    if not table.hidden_rows:
        return
    hidden, rows = table.data.index.isin(table.hidden_rows), len(table.data)
    text = (
        f"the workbook hides or filters out {counted(int(hidden.sum()), 'row')}. "
        f"With what is hidden, the table has {counted(rows, 'row')}; without, {rows - hidden.sum():,}."
    )
    leave_out = Answer("Leave out hidden rows", word="leave_out")
    if table.ask("hidden_rows", table.data.index[hidden], text, leave_out, as_read="Read every row") == "leave_out":
        table.set_aside(hidden, "hidden in the workbook", "hidden_rows")
