"""What a QGIS layer holds and where it comes from, in Python's own terms."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayer, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from . import compat


def location(layer: QgsMapLayer) -> tuple[Path | None, str]:
    """Give the file that a layer is read from, if any, and its table or sheet in that file."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts["path"]) if parts.get("path") else None
    table = parts.get("layerName")
    return (path if path and path.exists() else None), table if isinstance(table, str) else ""


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    """Name a coordinate system so that pyproj reads it; "" if it is not set."""
    if not crs.isValid():
        return ""
    return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt(compat.WKT))


def key_fields(layer: QgsVectorLayer | None) -> set[str]:
    """Name the field that holds a file's own feature number, which is no column of the user's."""
    if layer is None or layer.providerType() != "ogr":
        return set()
    return {layer.fields().at(index).name() for index in layer.primaryKeyAttributes()} & {"fid"}


def fingerprint(layer: QgsVectorLayer) -> str:
    """Sum up all that a layer shows, with any unsaved edits, to tell later whether it has changed."""
    digest = hashlib.sha256(repr(layer.fields().names()).encode())
    for feature in layer.getFeatures():
        digest.update(repr(list(map(plain, feature.attributes()))).encode() + bytes(feature.geometry().asWkb()))
    return digest.hexdigest()


def plain(value: Any) -> Any:
    """Turn an attribute into a Python value: NULL into None, a QDate into a date."""
    if value is None or isinstance(value, (str, int, float)):
        return value
    if compat.is_null(value) or isinstance(value, QByteArray):
        return None
    if isinstance(value, QDateTime):
        return value.toPyDateTime() if value.isValid() else None
    if isinstance(value, QDate):
        return value.toPyDate() if value.isValid() else None
    if isinstance(value, QTime):
        return value.toString(Qt.DateFormat.ISODate) or None
    return str(value)
