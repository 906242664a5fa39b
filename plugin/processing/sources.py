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
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDateTime, QUrl, QUrlQuery

from .. import compat
from ..layers import crs_text, key_fields, location, plain
from .stored import TextFile, stored_offsets, with_zones

# QGIS guesses the types, and for some of these the header, of such files; the tools' reader does it with more care.
_TEXT_FILES = (".csv", ".tsv", ".txt")
_SHEETS = (".xlsx", ".xlsm")
_BOOKS = (".zip", ".xls", ".mdb", ".accdb")
_ROWS_BETWEEN_CHECKS = 2000
_FLAT_POINT_BYTES = 21  # no other shape has so many in well-known binary


@dataclass(frozen=True)
class Rows:
    """A layer's content as plain Python values, which any thread may use."""

    name: str
    columns: dict[str, list[Any]]
    shapes: list[bytes | None] | None  # well-known binary; None for a table without geometry
    crs: str
    unplaced: int = 0  # how many of them are in the file but not on the map
    origin: str = ""  # the file, and the table in it, that GDAL reads the layer from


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


def is_book(source: str, of_streams: bool = False) -> bool:
    """Whether a path stands for more than QGIS would open: a pattern of sheets, or all of a file of several tables.

    Of a GeoPackage, QGIS opens the first layer, which in a national network is seldom the streams.
    """
    path, _, sheet = source.partition("|layername=")
    suffix = Path(path).suffix.lower()
    several = suffix in _BOOKS or (of_streams and suffix == ".gpkg" and _layers_in(path) > 1)
    whole = not sheet and (Path(path).is_dir() or several)
    return Path(path).exists() and "|" not in sheet and ("*" in sheet or whole)


def _layers_in(path: str) -> int:
    return len(QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(path))


def named_headers(options: Mapping[str, Any]) -> set[str]:
    """Give every text among a run's options that may be a header."""
    return {*map(str, options.values()), *options.get("columns", {}).values()}


class Features:
    """A layer's features, taken hold of on the layer's thread so that any other can read them."""

    def __init__(
        self, source: Any, layer: QgsVectorLayer | None, name: str, named: Collection[str] = (), narrowed: bool = False
    ) -> None:
        """`source` is Processing's view of `layer`. `named` are the headers that the user has pointed at."""
        self._source, self._name = source, name
        self._skipped = key_fields(layer) - set(named)
        self._crs = crs_text(source.sourceCrs())
        provider = "" if layer is None else layer.providerType()
        self._text = TextFile(layer, with_unplaced=not narrowed) if provider == "delimitedtext" else None
        self._file = location(layer) if provider == "ogr" else (None, "")

    def rows(self, check: Callable[[], None] = lambda: None, most: int = -1) -> Rows:
        """Copy the features, in the order of their ids. `check` raises if the user has cancelled.

        `most` takes only so many, for a first look, with their cells as QGIS has typed them.
        """
        spatial = self._source.wkbType() != QgsWkbTypes.parseType("NoGeometry")
        headers = self._source.fields().names()
        as_text = self._text.cells() if self._text and most < 0 else None
        # Joined and virtual fields come after a text file's own.
        needs_attributes = as_text is None or len(headers) > len(next(iter(as_text.values()), ()))
        rows: list[tuple[int, list[Any], bytes | None]] = []
        for feature in self._source.getFeatures(QgsFeatureRequest().setLimit(most), compat.ANY_GEOMETRY_IS_VALID):
            if len(rows) % _ROWS_BETWEEN_CHECKS == 0:
                check()
            cells = feature.attributes() if needs_attributes else []
            if as_text is not None:
                cells[: len(as_text[feature.id()])] = as_text[feature.id()]
            rows.append((feature.id(), cells, _wkb(feature.geometry()) if spatial else None))
        unplaced = self._text.unplaced(as_text, headers) if self._text and as_text is not None else {}
        rows += [(number, cells, None) for number, cells in unplaced.items()]
        # A selection comes in any order. Features not yet saved have falling negative ids, and go last.
        rows.sort(key=lambda row: (row[0] < 0, abs(row[0])))
        columns = {
            header: self._column(header, [row[1][index] for row in rows], [row[0] for row in rows])
            for index, header in enumerate(headers)
            if header not in self._skipped
        }
        path, table = self._file
        shapes, origin = [row[2] for row in rows] if spatial else None, f"{path}|layername={table}" if path else ""
        return Rows(self._name, columns, shapes, self._crs, len(unplaced), origin)

    def _column(self, header: str, cells: list[Any], ids: list[int]) -> list[Any]:
        if QDateTime in map(type, cells):
            path, table = self._file
            offsets = stored_offsets(path, table, header) if path else {}
            if texts := with_zones(cells, [offsets.get(number) for number in ids]):
                return texts
        return [cell if type(cell) in (str, int, float) else plain(cell) for cell in cells]


def _wkb(geometry: QgsGeometry) -> bytes | None:
    """Give a geometry without the curves and measures that shapely cannot hold."""
    if len(stored := geometry.asWkb().data()) == _FLAT_POINT_BYTES:
        return bytes(stored)
    if geometry.isNull():
        return None
    if QgsWkbTypes.isCurvedType(geometry.wkbType()):
        geometry.convertToStraightSegment()
    if QgsWkbTypes.hasM(geometry.wkbType()):
        geometry.get().dropMValue()
    return bytes(geometry.asWkb())
