"""Tables with and without geometry, made without geopandas' checks, which take longer than a small draw."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import pandas as pd


def layer_of(columns: pd.DataFrame | Mapping[str, Any], index: Any = None, copy: bool = False) -> gpd.GeoDataFrame:
    """Make a layer of columns, of which the one named geometry already has that type.

    >>> layer = layer_of({"id": [7], "geometry": gpd.points_from_xy([1], [2], crs=26910)})
    >>> layer.crs.to_epsg(), layer.iloc[:1].geometry.x.tolist()
    (26910, [1.0])
    """
    layer = gpd.GeoDataFrame.__new__(gpd.GeoDataFrame)
    pd.DataFrame.__init__(layer, columns, index=index, copy=copy)
    layer._geometry_column_name = "geometry"
    return layer


def with_shapes(data: pd.DataFrame, shapes: gpd.array.GeometryArray) -> gpd.GeoDataFrame:
    """Make a layer of a plain table, whose other cells it shares."""
    data = data.copy(deep=False)
    data["geometry"] = shapes
    return layer_of(data)


def without_shapes(layer: pd.DataFrame) -> pd.DataFrame:
    """Give a plain table that shares a layer's other cells."""
    data = pd.DataFrame(layer).copy(deep=False)
    del data["geometry"]
    return data


def first_rows(data: pd.DataFrame, count: int) -> pd.DataFrame:
    """Copy the head of a plain table or a layer."""
    head = pd.DataFrame(data).iloc[:count].copy()
    return layer_of(head) if isinstance(data, gpd.GeoDataFrame) else head
