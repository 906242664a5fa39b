"""An output's rows as QGIS features."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFields,
    QgsGeometry,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime

from ...errors import InputError
from .. import compat
from ..common import tr
from .sources import Rows

_TO_QT = {"date": QDate, "time": QDateTime}
_EMPTY_TYPES = {"point": "Point", "line": "LineString"}


@dataclass(frozen=True)
class Written:
    """An output table or layer, ready for QGIS."""

    rows: Rows
    kinds: dict[str, str]  # by column, one of the kinds of `compat.new_field`
    geometry_type: str  # such as MultiLineStringZ; "" where no row has a shape

    def layout(self, declared: str) -> tuple[QgsFields, Any, QgsCoordinateReferenceSystem]:
        """Give the fields, geometry type and coordinate system. A layer without shapes takes the declared type."""
        fields = QgsFields()
        for name, kind in self.kinds.items():
            fields.append(compat.new_field(name, kind))
        geometry_type = QgsWkbTypes.parseType(self.geometry_type or _EMPTY_TYPES.get(declared, "NoGeometry"))
        return fields, geometry_type, QgsCoordinateReferenceSystem(self.rows.crs)

    def features(self, fields: QgsFields) -> Iterator[QgsFeature]:
        """Make a feature of each row."""
        columns = []
        for name, values in self.rows.columns.items():
            convert = _TO_QT.get(self.kinds[name])
            columns.append([value and convert(value) for value in values] if convert else values)
        for position, attributes in enumerate(zip(*columns)):
            feature = QgsFeature(fields)
            feature.setAttributes(list(attributes))
            if self.rows.shapes and (shape := self.rows.shapes[position]):
                geometry = QgsGeometry()
                geometry.fromWkb(shape)
                if self.geometry_type.startswith("Multi"):
                    geometry.convertToMultiType()
                feature.setGeometry(geometry)
            yield feature

    def fill(self, sink: Any, fields: QgsFields, name: str) -> None:
        """Add every row to a sink, or say which one it refused."""
        for row, feature in enumerate(self.features(fields), 1):
            if not sink.addFeature(feature):
                text = tr("Row {row} could not be written to {name}: {cause} Choose a GeoPackage or a CSV file.")
                raise InputError(text.format(row=row, name=name, cause=sink.lastError()))

    def save(self, path: Path, declared: str, encoding: str = "UTF-8") -> None:
        """Write a new file in the format that its suffix names."""
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
        options.fileEncoding = encoding
        options.layerName = path.stem
        options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(options.driverName)
        options.layerOptions = QgsVectorFileWriter.defaultLayerOptions(options.driverName)
        fields, geometry_type, crs = self.layout(declared)
        writer = QgsVectorFileWriter.create(
            str(path), fields, geometry_type, crs, QgsCoordinateTransformContext(), options
        )
        try:
            if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
                text = tr("{name} could not be made: {cause} Choose a GeoPackage or a CSV file.")
                raise InputError(text.format(name=path.name, cause=writer.errorMessage()))
            self.fill(writer, fields, path.name)
        finally:
            del writer  # closes the file
