"""The one reader: any source and a schema in, a typed `Table` out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import geopandas as gpd
import pandas as pd

from ..errors import InputError, listed
from .headers import guess_header
from .ids import align_ids
from .reading import Reading
from .schema import Column, Schema
from .sources import load
from .table import Table

_AGES = {str(age): float(age) for age in range(1, 6)}
_FLAGS = dict.fromkeys(("1", "true", "y", "yes"), True) | dict.fromkeys(("0", "false", "n", "no"), False)


def read_tables(sources: Mapping[str, tuple[Any, str, Schema]], reading: Reading) -> dict[str, Table]:
    """Read the inputs of one run, given as source, display name and schema by role."""
    tables = {
        role: _read(load(source, role, name), schema, reading) for role, (source, name, schema) in sources.items()
    }
    for key, header in reading.columns.items():
        if not any(table.headers.get(key.rpartition(".")[2]) == header for table in tables.values()):
            raise InputError(f'columns maps {key} to "{header}", but no input has that pair. Check the spelling.')
    align_ids(tables, {role: source[2] for role, source in sources.items()})
    return tables


def parse_column(table: Table, column: Column) -> pd.Series:
    """Type and check one of the user's own columns, such as the one that an option names."""
    if column.name not in table:
        raise table.error(f'there is no column "{column.name}". Choose one of {listed(table.data.columns, 30)}.')
    text = table.data[column.name].map(_text).astype(object)
    text = text.where(text.notna(), None)
    if column.required and not column.blank_ok:
        table.refuse(text.isna(), "the cell is blank. Fill it in or remove the row.", column.name)
    if column.kind in ("id", "text"):
        return text
    if column.kind == "species":
        names = text.map(lambda name: name and name.lower()).astype(object)
        return names.where(names.notna() & (names != "unknown"), None)
    if column.kind == "date":
        values = pd.to_datetime(text.str[:10], format="%Y-%m-%d", errors="coerce").astype("datetime64[ns]")
    elif column.kind == "flag":
        values = text.str.lower().map(_FLAGS).astype("boolean")
    elif column.kind == "age":
        values = text.map(_AGES).astype(float)
    else:
        values = pd.to_numeric(text, errors="coerce").astype(float)
    table.refuse(values.isna() & text.notna(), f"{{values}} is not a valid {column.kind}. Correct it.", column.name)
    if column.kind == "count":
        table.refuse(values % 1 > 0, "{values} is not a whole number. Correct it.", column.name)
    if column.minimum is not None:
        table.refuse(values < column.minimum, f"{{values}} is below {column.minimum:g}. Correct it.", column.name)
    if column.maximum is not None:
        table.refuse(values > column.maximum, f"{{values}} is above {column.maximum:g}. Correct it.", column.name)
    return values


def _text(value: Any) -> str | None:
    if pd.isna(value):
        return None
    text = str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()
    return None if text in ("", "NA", "-", "-9999") else text


def _read(table: Table, schema: Schema, reading: Reading) -> Table:
    headers = [str(header) for header in table.data.columns]
    for column in schema.all_columns:
        if column.name.endswith("*"):
            for name in (header for header in headers if header.startswith(column.name[:-1])):
                table.data[name] = parse_column(table, replace(column, name=name))
            continue
        header = reading.columns.get(f"{table.role}.{column.name}", reading.columns.get(column.name))
        header = header if header in headers else guess_header(column, headers)
        if header is None:
            if column.required:
                raise table.error(f"there is no {column.name} column. Name the one that holds it with columns.")
            continue
        table.headers[column.name] = header
        table.data[column.name] = table.data.pop(header)
        table.data[column.name] = parse_column(table, column)
    if table.has_place and (schema.place == "none" or table.data.geometry.isna().all()):
        table.data = pd.DataFrame(table.data.drop(columns=table.data.geometry.name))
    for x, y, crs in (("easting", "northing", reading.crs), ("longitude", "latitude", "EPSG:4326")):
        if schema.place != "none" and not table.has_place and x in table.headers and y in table.headers:
            points = gpd.points_from_xy(table.data[x], table.data[y], crs=crs)
            points[table.data[[x, y]].isna().any(axis=1).to_numpy()] = None
            table.data = gpd.GeoDataFrame(table.data, geometry=points)
    if schema.place_required and not table.has_place:
        raise table.error("the rows have no place. Give a layer with geometry, or easting and northing columns.")
    return table
