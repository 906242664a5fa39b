"""What a file holds that QGIS's layer of it does not show: cells as written, rows without a place, time zones."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer, QgsVectorLayerFeatureSource
from qgis.PyQt.QtCore import QDateTime, Qt, QUrl, QUrlQuery

_PLACE_ITEMS = ("xField", "yField", "zField", "mField", "wktField", "geomType", "spatialIndex")
_UTC_FLAG = 100  # GDAL's mark of UTC; each step from it is a quarter of an hour


def _reopened(layer: QgsVectorLayer, without: Sequence[str], **items: str) -> QgsVectorLayer:
    url = QUrl.fromEncoded(layer.source().encode())
    query = QUrlQuery(url)
    if not query.hasQueryItem("decimalPoint"):  # with that, the user has told QGIS how to read its numbers
        without, items = (*without, "detectTypes", "field"), {**items, "detectTypes": "no"}
    for item in without:
        query.removeAllQueryItems(item)
    for item, value in items.items():
        query.addQueryItem(item, value)
    url.setQuery(query)
    return QgsVectorLayer(bytes(url.toEncoded()).decode(), "", "delimitedtext")


class TextFile:
    """The file of a delimited text layer, opened again with every cell as text so that the id 1.10 is not 1.1."""

    def __init__(self, layer: QgsVectorLayer, with_unplaced: bool) -> None:
        shown = _reopened(layer, ["subset"])
        same = shown.isValid() and shown.fields().names() == layer.dataProvider().fields().names()
        self._shown = QgsVectorLayerFeatureSource(shown) if same else None
        self._all = None
        if same and with_unplaced and layer.isSpatial():
            plain = _reopened(layer, [*_PLACE_ITEMS, "subset"], geomType="none")
            if plain.isValid() and (not layer.subsetString() or plain.setSubsetString(layer.subsetString())):
                self._all = QgsVectorLayerFeatureSource(plain)

    def cells(self) -> dict[int, list[Any]] | None:
        """Give the cells of the rows that QGIS shows, by feature id."""
        return self._shown and {own.id(): own.attributes() for own in self._shown.getFeatures(QgsFeatureRequest())}

    def unplaced(self, shown: Collection[int], headers: Sequence[str]) -> dict[int, list[Any]]:
        """Give the rows that QGIS discards because their coordinates are not numbers."""
        rows = {}
        for feature in self._all.getFeatures(QgsFeatureRequest()) if self._all else ():
            if feature.id() not in shown:
                cells = dict(zip(feature.fields().names(), feature.attributes()))
                rows[feature.id()] = [cells.get(header) for header in headers]
        return rows


def stored_offsets(path: Path, table: str, header: str) -> dict[int, int]:
    """Give by feature id the seconds from UTC that a file states for a field's times. QGIS 3.22 leaves them out."""
    from osgeo import gdal

    try:
        file = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    except RuntimeError:
        return {}
    layer = file and (file.GetLayerByName(table) if table else file.GetLayer(0))
    field = layer.GetLayerDefn().GetFieldIndex(header) if layer else -1
    if field < 0:
        return {}
    flags = {own.GetFID(): own.GetFieldAsDateTime(field)[6] for own in layer if own.IsFieldSetAndNotNull(field)}
    return {number: (flag - _UTC_FLAG) * 900 for number, flag in flags.items() if flag > 1}


def with_zones(stamps: Sequence[Any], offsets: Sequence[int | None]) -> list[str | None] | None:
    """Write a field's times as text with their zones, or give None if none has one."""
    texts: list[str | None] = []
    zoned = False
    for stamp, offset in zip(stamps, offsets):
        if not isinstance(stamp, QDateTime) or not stamp.isValid():
            texts.append(None)
            continue
        seconds = offset if stamp.timeSpec() == Qt.TimeSpec.LocalTime else stamp.offsetFromUtc()
        zone = "" if seconds is None else f"{'+-'[seconds < 0]}{abs(seconds) // 3600:02}:{abs(seconds) // 60 % 60:02}"
        texts.append(stamp.toString("yyyy-MM-ddTHH:mm:ss") + zone)
        zoned |= bool(zone)
    return texts if zoned else None
