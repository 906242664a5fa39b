"""Files and data frames as raw tables, indexed by the row numbers that their owners see."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...errors import InputError, counted
from ...feedback import Feedback, Gravity, listening, note, warn
from ...questions import Answer
from ..files.books import Sheet, open_book, split_source
from ..files.encodings import accented_texts, ungarbled
from ..limits import check_shape
from ..tables.layout import Expected, has_lines
from ..tables.preferences import Reading
from ..tables.schema import Schema
from ..tables.table import Table
from .blocks import sheet_tables
from .flowlines import key_of, with_attributes
from .parts import joined
from .sheets import Measure, Shelf

_ANY = Schema(())
_VERTICES_AT_ONCE = 200_000


@dataclass(frozen=True)
class Layer:
    """A data frame with the name that messages should call it by."""

    name: str
    data: pd.DataFrame
    origin: str = ""  # the file that another program read it from, as `file|layername=x`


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
    if isinstance(source, Layer):
        source = _completed(source, role) if source.origin else source.data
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
            tables, checksum = Shelf(book, role, name, expected, redds_in).tables(layer), book.checksum()
        except OSError as error:
            raise InputError(f"{path} cannot be opened ({error.strerror}). Close it in other programs.") from error
    else:
        raise InputError(f"{role} is a {type(source).__name__}. Give the path of a file, or a (Geo)DataFrame.")
    for table in tables:
        table.checksum, table.file = checksum, name
    return tables


def _completed(layer: Layer, role: str) -> pd.DataFrame:
    """Give a layer what reading its file would have: the right letters, and the attributes kept in another table."""
    data, (path, title) = layer.data, split_source(layer.origin)
    joins = role == "streams" and key_of(data) is not None and has_lines(data)
    accented = path.suffix.lower() in (".shp", ".dbf", ".zip") and bool(accented_texts(data))
    if not (joins or accented):
        return data
    try:
        book = open_book(path, layer.name)
        title = title if title in book.names else book.names[0] if len(book.names) == 1 else None
        if accented and title and (encoding := book.encoding(title)) and not encoding.stated:
            with listening(Feedback()):  # the user may have chosen the encoding
                data = ungarbled(data, accented_texts(book.read(title, False).cells), encoding)
        return with_attributes(data, book, layer.name) if joins else data
    except (InputError, OSError) as error:
        note(f"{layer.name} is read as it is shown, without a look at the rest of its file: {error}")
        return data


def _frame_checksum(data: pd.DataFrame) -> str:
    digest = hashlib.sha256()
    for header, column in data.items():
        digest.update(str(header).encode("utf-8", "replace"))
        if column.dtype.name == "geometry":
            shapes = np.asarray(column.array)
            sizes, has_z = shapely.get_num_coordinates(shapes), bool(shapely.has_z(shapes).any())
            flat_points = (sizes == 1).all() and not has_z  # whose bounds say it all, in a fifth of the time
            digest.update(sizes.tobytes())
            for some in np.array_split(shapes, sizes.sum() // _VERTICES_AT_ONCE + 1):
                xy = shapely.bounds(some)[:, :2] if flat_points else shapely.get_coordinates(some, include_z=has_z)
                digest.update(np.column_stack(tuple(xy.T)).data)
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
