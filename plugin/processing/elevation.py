"""Elevations from a QGIS raster layer, so that building a frame needs no rasterio."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.core import QgsRasterLayer, QgsRectangle

from ...errors import InputError
from ...feedback import progress
from ..common import tr
from ..layers import crs_text, location
from .worker import Worker

_TILE = 512  # cells on a side, so that a large model is never read whole
# By the number of QGIS's data type, which follows GDAL's.
_CELL_TYPES = {1: "u1", 2: "u2", 3: "i2", 4: "u4", 5: "i4", 6: "f4", 7: "f8", 14: "i1"}


class ElevationModel:
    """The first band of a raster layer, apart from the layer so that another thread may read it."""

    def __init__(self, layer: QgsRasterLayer) -> None:
        self._provider = layer.dataProvider().clone()
        self.name, self.crs = layer.name(), crs_text(layer.crs())
        self.unit = _height_unit(layer)
        self.columns, self.rows = layer.width(), layer.height()
        data_type = self._provider.dataType(1)
        if not self.columns or int(getattr(data_type, "value", data_type)) not in _CELL_TYPES:
            raise InputError(tr("{name} is a picture, not a grid of elevations. Choose a DEM.").format(name=self.name))
        extent = layer.extent()
        self.left, self.top = extent.xMinimum(), extent.yMaximum()
        self.cell_width, self.cell_height = extent.width() / self.columns, extent.height() / self.rows

    def tile(self, tile_row: int, tile_column: int) -> Any:
        """Read one tile, with NaN where it has no value."""
        import numpy as np

        row, column = tile_row * _TILE, tile_column * _TILE
        height, width = min(_TILE, self.rows - row), min(_TILE, self.columns - column)
        left, top = self.left + column * self.cell_width, self.top - row * self.cell_height
        area = QgsRectangle(left, top - height * self.cell_height, left + width * self.cell_width, top)
        block = self._provider.block(1, area, width, height)
        if not block.isValid():
            raise InputError(tr("{name} cannot be read. Check that its file is whole.").format(name=self.name))
        cell_type = _CELL_TYPES[int(getattr(block.dataType(), "value", block.dataType()))]
        stored = np.frombuffer(bytes(block.data()), cell_type).reshape(height, width)
        cells = stored.astype(float)
        if block.hasNoDataValue():
            cells[np.isclose(cells, block.noDataValue(), rtol=1e-7, atol=0)] = np.nan
        elif block.hasNoData():
            cells.flat[[index for index in range(cells.size) if block.isNoData(index)]] = np.nan
        return cells


def _height_unit(layer: QgsRasterLayer) -> str:
    """Give the unit that a raster file states for its values, which QGIS does not pass on."""
    if layer.providerType() != "gdal" or location(layer)[0] is None:
        return ""
    from osgeo import gdal

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # GDAL asks for a choice of error handling that is QGIS's
        try:
            raster = gdal.Open(layer.source())
        except RuntimeError:
            return ""
    return "" if raster is None or not raster.RasterCount else str(raster.GetRasterBand(1).GetUnitType())


@dataclass(frozen=True)
class Sampler:
    """The function that a tool takes in place of a raster's path. It runs in a worker's thread."""

    model: ElevationModel
    worker: Worker

    @property
    def crs(self) -> str:
        """The raster's system; "" if it has none."""
        return self.model.crs

    @property
    def unit(self) -> str:
        """The unit of its heights; "" if it does not say."""
        return self.model.unit

    def __str__(self) -> str:
        return str(self.model.name)

    def __call__(self, x: Any, y: Any, wkt: str) -> Any:
        """Give the value of the cell under each point, which `wkt` gives the system of; NaN where there is none."""
        import numpy as np
        from pyproj import Transformer

        model = self.model
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        if wkt and model.crs:
            x, y = Transformer.from_crs(wkt, model.crs, always_xy=True).transform(x, y)
        columns, rows = np.floor((x - model.left) / model.cell_width), np.floor((model.top - y) / model.cell_height)
        inside = np.flatnonzero((columns >= 0) & (columns < model.columns) & (rows >= 0) & (rows < model.rows))
        cells = np.column_stack([rows[inside], columns[inside]]).astype(int)
        tiles, tile_of = np.unique(cells // _TILE, axis=0, return_inverse=True)
        values = np.full(len(x), np.nan)
        for number, (tile_row, tile_column) in enumerate(tiles.tolist()):
            progress(0)
            tile = self.worker.tell(partial(model.tile, tile_row, tile_column)).result()
            here = tile_of.ravel() == number
            values[inside[here]] = tile[tuple((cells[here] % _TILE).T)]
        return values
