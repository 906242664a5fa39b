"""A result layer as a table for reading, and the places that its rows stand for."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from pathlib import Path
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorFileWriter, QgsVectorLayer
from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt

from ...engine.pickers import frame_headers
from ...errors import InputError
from ..common import tr
from ..layers import key_fields, plain
from ..styles.symbols import equals

AMBER = "#fff3cd"  # behind what needs the user's attention, in black
_INTERVAL = "interval"
# What was found matters more than where, so a table that has all of one of these starts with them.
_LEADING = (
    ("message",),
    ("severity", "message"),
    ("severity", "kind", "detail"),
    ("action", "reach_id", "to", "result", "detail", "note", "stream_name"),
)
_ALWAYS_KEYS = ("season", "species")
_UNGROUPED = ("id", "year", "season", "seed", "row", "_of")  # endings of numbers that are names


def shown(value: Any, column: str = "") -> str:
    """Write a value for reading: a total of ten or more whole, and any other number to at least three figures."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, (int, float)) and not column.endswith(_UNGROUPED):
        return f"{value:,.0f}" if abs(value) >= (10 if column in ("estimate", _INTERVAL) else 100) else f"{value:.3g}"
    return "" if value is None else str(value)


def small_font(widget: Any) -> Any:
    """Give a widget's font a size smaller, to fit more results on a laptop's screen."""
    font = widget.font()
    font.setPointSizeF(max(8.0, 0.88 * font.pointSizeF()))
    return font


def is_totals(rows: Sequence[dict[str, Any]]) -> bool:
    """Whether rows are estimates with intervals."""
    return bool(rows) and {"estimate", "lower", "upper", "confidence"} <= rows[0].keys()


def key_columns(rows: Sequence[dict[str, Any]]) -> list[str]:
    """Name the columns that say what each total is a total of."""
    names = list(rows[0])
    candidates = [*names[: names.index("estimate")], *(name for name in ("quantity", "method") if name in names)]
    varied = {name for name in candidates if len({row[name] for row in rows}) > 1}
    keys = [name for name in dict.fromkeys(candidates) if name in varied or (name in _ALWAYS_KEYS and rows[0][name])]
    if "method" in keys and len({tuple(row[key] for key in keys if key != "method") for row in rows}) == len(rows):
        keys.remove("method")
    return keys


class ResultTable(QAbstractTableModel):
    """A copy of a layer's attributes. Totals lead with the estimate and its interval."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        super().__init__()
        skipped = key_fields(layer)
        self.columns = [name for name in layer.fields().names() if name not in skipped]
        features = list(layer.getFeatures())
        if {"rank", "severity"} <= {*self.columns}:  # the gravest doubt first
            features.sort(key=lambda feature: plain(feature["rank"]) or inf)
        self.ids = [feature.id() for feature in features]
        cells = [zip(layer.fields().names(), feature.attributes()) for feature in features]
        self.rows = [{name: plain(value) for name, value in row if name not in skipped} for row in cells]
        if len(self.rows) > 1:  # what is the same in every row can wait until the end
            self.columns.sort(key=lambda name: all(row[name] == self.rows[0][name] for row in self.rows))
        for first in _LEADING:
            if {*first} <= {*self.columns}:
                self.columns = [*first, *(name for name in self.columns if name not in first)]
        self._titles = {"se": tr("SE"), "cv": tr("CV"), _INTERVAL: tr("Interval")}
        if is_totals(self.rows):
            keys = [*key_columns(self.rows), "estimate", _INTERVAL]
            self.columns = keys + [name for name in self.columns if name not in (*keys, "lower", "upper")]
            if len(levels := {row["confidence"] for row in self.rows} - {None}) == 1:
                self._titles[_INTERVAL] = tr("{level:g}% interval").format(level=100 * levels.pop())

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole or orientation != Qt.Orientation.Horizontal:
            return None
        name = self.columns[section]
        return self._titles.get(name, name.replace("_", " ").capitalize())

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row, name = self.rows[index.row()], self.columns[index.column()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            if name in row and name.endswith(("longitude", "latitude")):
                return row[name] and f"{row[name]:.5f}"
            if name in row:
                return shown(row[name], name)
            if row["lower"] is None or row["upper"] is None:
                return tr("none")
            return tr("{0} to {1}").format(shown(row["lower"], name), shown(row["upper"], name))
        if role == Qt.ItemDataRole.TextAlignmentRole and not isinstance(row.get(name), str):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None


def place_of(
    layer: QgsVectorLayer, feature_id: int, row: dict[str, Any], others: Sequence[Any]
) -> tuple[Any, list[int]]:
    """Find the features that a row stands for: itself, its reach, or the reaches and redds behind a total."""
    if layer.getFeature(feature_id).hasGeometry():
        return layer, [feature_id]
    keys = ["reach_id"] if row.get("reach_id") is not None else ["season", "species", "stream", "stratum"]
    for other in others:
        if not isinstance(other, QgsVectorLayer) or not other.isSpatial():
            continue
        names = other.fields().names()
        headers = {name: name for name in names} | frame_headers(names)
        conditions = [equals(headers[key], row[key]) for key in keys if row.get(key) is not None and key in headers]
        if conditions:
            request = QgsFeatureRequest().setFilterExpression(" AND ".join(conditions))
            if ids := [feature.id() for feature in other.getFeatures(request) if feature.hasGeometry()]:
                return other, ids
    return None, []


def save_copy(layer: QgsVectorLayer, path: Path) -> None:
    """Write a result in the format that the path's suffix names."""
    settings = QgsVectorFileWriter.SaveVectorOptions()
    settings.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    settings.fileEncoding = "UTF-8"
    settings.attributes = [index for index in layer.attributeList() if index not in layer.primaryKeyAttributes()]
    outcome = QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), layer.transformContext(), settings)
    if outcome[0] != QgsVectorFileWriter.WriterError.NoError:
        raise InputError(tr("{path} could not be written: {cause}").format(path=path, cause=outcome[1]))
