"""QGIS layers as the inputs of a tool."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from .. import compat
from ..layers import crs_text, key_fields, location, plain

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


def named_headers(options: Mapping[str, Any]) -> set[str]:
    """Give every text among a run's options that may be a header."""
    return {*map(str, options.values()), *options.get("columns", {}).values()}


class Features:
    """A layer's features, taken hold of on the layer's thread so that any other can read them."""

    def __init__(self, source: Any, layer: QgsVectorLayer | None, name: str, named: Collection[str] = ()) -> None:
        """`source` is Processing's view of `layer`. `named` are the headers that the user has pointed at."""
        self._source, self._name = source, name
        self._skipped = key_fields(layer) - set(named)
        self._crs = crs_text(source.sourceCrs())
        self._as_text = _untyped(layer) if layer is not None and layer.providerType() == "delimitedtext" else None

    def rows(self, check: Callable[[], None] = lambda: None) -> Rows:
        """Copy the features, in the order of their ids. `check` raises if the user has cancelled."""
        spatial = self._source.wkbType() != QgsWkbTypes.parseType("NoGeometry")
        headers = self._source.fields().names()
        as_text = self._text_cells()
        # Joined and virtual fields come after a text file's own.
        needs_attributes = as_text is None or len(headers) > len(next(iter(as_text.values()), ()))
        rows: list[tuple[int, list[Any], bytes | None]] = []
        for feature in self._source.getFeatures(QgsFeatureRequest(), compat.ANY_GEOMETRY_IS_VALID):
            if len(rows) % _ROWS_BETWEEN_CHECKS == 0:
                check()
            cells = feature.attributes() if needs_attributes else []
            if as_text is not None:
                cells[: len(as_text[feature.id()])] = as_text[feature.id()]
            rows.append((feature.id(), cells, _wkb(feature.geometry()) if spatial else None))
        # A selection comes in any order. Features not yet saved have falling negative ids, and go last.
        rows.sort(key=lambda row: (row[0] < 0, abs(row[0])))
        columns = {
            header: [plain(row[1][index]) for row in rows]
            for index, header in enumerate(headers)
            if header not in self._skipped
        }
        return Rows(self._name, columns, [row[2] for row in rows] if spatial else None, self._crs)

    def _text_cells(self) -> dict[int, list[Any]] | None:
        if self._as_text is None:
            return None
        return {feature.id(): feature.attributes() for feature in self._as_text.getFeatures(QgsFeatureRequest())}


def _untyped(layer: QgsVectorLayer) -> QgsVectorLayerFeatureSource | None:
    """Open a text file again with every cell as text, so that the id 1.10 does not become the number 1.1."""
    url = QUrl.fromEncoded(layer.source().encode())
    query = QUrlQuery(url)
    if query.hasQueryItem("decimalPoint"):  # the user has told QGIS how to read its numbers
        return None
    for item in ("detectTypes", "field", "subset"):
        query.removeAllQueryItems(item)
    query.addQueryItem("detectTypes", "no")
    url.setQuery(query)
    untyped = QgsVectorLayer(bytes(url.toEncoded()).decode(), "", "delimitedtext")
    same = untyped.isValid() and untyped.fields().names() == layer.dataProvider().fields().names()
    return QgsVectorLayerFeatureSource(untyped) if same else None


def _wkb(geometry: QgsGeometry) -> bytes | None:
    """Give a geometry without the curves and measures that shapely cannot hold."""
    if geometry.isNull():
        return None
    if QgsWkbTypes.isCurvedType(geometry.wkbType()):
        geometry.convertToStraightSegment()
    if QgsWkbTypes.hasM(geometry.wkbType()):
        geometry.get().dropMValue()
    return bytes(geometry.asWkb())
