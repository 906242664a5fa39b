"""QGIS layers as the inputs of a tool."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime, QUrl, QUrlQuery

from . import compat

# QGIS guesses the types, and for some of these the header, of such files; the tools' reader does it with more care.
_TEXT_FILES = (".csv", ".tsv", ".txt")
_SHEETS = (".xlsx", ".xlsm")
_ROWS_BETWEEN_CHECKS = 2000


@dataclass(frozen=True)
class Rows:
    """A layer's content as plain Python values, which any thread may use."""

    name: str
    columns: dict[str, list[Any]]
    shapes: list[bytes | None] | None  # well-known binary; None for a table without geometry
    crs: str


def location(layer: QgsMapLayer) -> tuple[Path | None, str]:
    """Give the file that a layer is read from, if any, and its table or sheet in that file."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts["path"]) if parts.get("path") else None
    table = parts.get("layerName")
    return (path if path and path.exists() else None), table if isinstance(table, str) else ""


def is_narrowed(value: Any) -> bool:
    """Whether the value of a parameter asks for only some of a layer's features."""
    return isinstance(value, QgsProcessingFeatureSourceDefinition) and bool(
        value.selectedFeaturesOnly or value.featureLimit != -1 or getattr(value, "filterExpression", "")
    )


def whole_file(layer: QgsVectorLayer) -> str:
    """Give a layer's source as the tools name one, if it shows just what its file holds; otherwise ""."""
    path, table = location(layer)
    provider = layer.dataProvider()
    if (
        path is None
        or layer.subsetString()
        or layer.isModified()
        or layer.fields().names() != provider.fields().names()
    ):
        return ""
    if layer.crs() != provider.crs() or "|geometrytype=" in layer.source():
        return ""
    if layer.providerType() == "delimitedtext":
        return "" if layer.isSpatial() or _is_custom_text(layer) else str(path)
    if layer.providerType() != "ogr" or (
        not table and "|layerid=" in layer.source() and "|layerid=0" not in layer.source()
    ):
        return ""
    if path.suffix.lower() in _TEXT_FILES:
        return "" if layer.isSpatial() or "|option:" in layer.source() else str(path)
    return f"{path}|layername={table}" if table else str(path)


def _is_custom_text(layer: QgsVectorLayer) -> bool:
    """Whether the user told QGIS how to read a text file in a way that the tools' reader would not know."""
    query = QUrlQuery(QUrl(layer.source()))
    item = query.queryItemValue
    return bool(
        item("type") not in ("", "csv")
        or item("skipLines") not in ("", "0")
        or item("useHeader").lower() == "no"
        or item("decimalPoint")
    )


def is_plain_table(source: str) -> bool:
    """Whether a path is a text file or a workbook."""
    return Path(source.partition("|")[0]).suffix.lower() in _TEXT_FILES + _SHEETS


def key_fields(layer: QgsVectorLayer | None) -> set[str]:
    """Name the field that holds a file's own feature number, which is no column of the user's."""
    if layer is None or layer.providerType() != "ogr":
        return set()
    return {layer.fields().at(index).name() for index in layer.primaryKeyAttributes()} & {"fid"}


def read_rows(source: Any, name: str, crs: str, skipped: Collection[str], check: Callable[[], None]) -> Rows:
    """Copy a feature source, in the order of its features' ids. `check` raises if the user has cancelled."""
    spatial = source.wkbType() != QgsWkbTypes.parseType("NoGeometry")
    rows = []
    for feature in source.getFeatures(QgsFeatureRequest(), compat.ANY_GEOMETRY_IS_VALID):
        if len(rows) % _ROWS_BETWEEN_CHECKS == 0:
            check()
        rows.append((feature.id(), feature.attributes(), _wkb(feature.geometry()) if spatial else None))
    # A selection comes in any order. Features not yet saved have falling negative ids, and go last.
    rows.sort(key=lambda row: (row[0] < 0, abs(row[0])))
    columns = {
        header: [plain(row[1][index]) for row in rows]
        for index, header in enumerate(source.fields().names())
        if header not in skipped
    }
    return Rows(name, columns, [row[2] for row in rows] if spatial else None, crs)


def plain(value: Any) -> Any:
    """Turn an attribute into a Python value: NULL into None, a QDate into a date."""
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, QDateTime):
        return value.toPyDateTime() if value.isValid() else None
    if isinstance(value, QDate):
        return value.toPyDate() if value.isValid() else None
    if isinstance(value, QTime):
        return value.toString(Qt.DateFormat.ISODate) or None
    return None if compat.is_null(value) or isinstance(value, QByteArray) else str(value)


def _wkb(geometry: QgsGeometry) -> bytes | None:
    """Give a geometry without the curves and measures that shapely cannot hold."""
    if geometry.isNull():
        return None
    if QgsWkbTypes.isCurvedType(geometry.wkbType()):
        geometry.convertToStraightSegment()
    if QgsWkbTypes.hasM(geometry.wkbType()):
        geometry.get().dropMValue()
    return bytes(geometry.asWkb())
