"""Files and data frames as raw tables, indexed by the row numbers that their owners see."""

from __future__ import annotations

import hashlib
import os
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from ..errors import InputError
from .table import Table


def split_source(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """Split `file.gpkg|layername=x` into the file and the layer or sheet."""
    path, _, layer = os.fspath(source).partition("|layername=")
    return Path(path), layer or None


def load(source: Any, role: str, name: str = "") -> Table:
    """Open a path or take a (Geo)DataFrame, leaving every value as it is stored."""
    if isinstance(source, pd.DataFrame):
        data, first = source.copy(), 1
        checksum = hashlib.sha256(pd.util.hash_pandas_object(data, index=False).to_numpy().tobytes()).hexdigest()
        name = name or f"the {role} table"
    else:
        path, layer = split_source(source)
        if not path.is_file():
            raise InputError(f"The {role} file {path} does not exist. Check the path.")
        name, checksum = name or path.name, hashlib.sha256(path.read_bytes()).hexdigest()
        if path.suffix.lower() == ".csv":
            data, first = pd.read_csv(path, dtype=object, keep_default_na=False, encoding="utf-8-sig"), 2
        else:
            data, first = gpd.read_file(path, layer=layer), 1
    data.index = pd.RangeIndex(first, first + len(data))
    return Table(role, name, data, checksum=checksum, rows_read=len(data))
