"""A legend that fits its column. QGIS's own would read `[% %]` in a species' name as an expression."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from qgis.core import (
    QgsLayoutItemMarker,
    QgsLayoutItemPolyline,
    QgsLayoutPoint,
    QgsMarkerSymbol,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPointF
from qgis.PyQt.QtGui import QPolygonF

from ..common import tr
from .page import Box, Page, fitted

LEGEND_MM = 58.0
_ROW_MM, _POINTS, _SYMBOL_MM = 5.0, 8.5, 7.0


@dataclass(frozen=True)
class Entry:
    """A row of the legend; a heading has no symbol."""

    label: str
    symbol: QgsSymbol | None = None


def entries_of(layer: QgsVectorLayer, heading: str) -> Iterator[Entry]:
    """List a layer's symbols under their headings, without that of the season, which the page states."""
    if heading:
        yield Entry(heading)
    items = layer.renderer().legendSymbolItems()
    for item, following in zip(items, [*items[1:], None]):
        if item.symbol() is not None:
            yield Entry(item.label() or tr("Redd"), item.symbol().clone())
        elif following is not None and following.symbol() is not None:
            yield Entry(tr("Density: {0}").format(item.label().lower()))


def draw_legend(page: Page, entries: list[Entry], box: Box) -> None:
    """Draw the rows from the top of the box, smaller if there are many."""
    left, top, width, height = box
    rows = sum(1.0 if entry.symbol else 1.4 for entry in entries)
    scale = min(1.0, height / (rows * _ROW_MM))
    step, points = _ROW_MM * scale, _POINTS * min(1.0, 1.25 * scale)
    for position, entry in enumerate(entries):
        if entry.symbol is None:
            top += 0.4 * step * bool(position)
            page.text(fitted(entry.label, width, points, True), (left, top, width, step + 1), points, bold=True)
        else:
            _draw_symbol(page, entry.symbol, left, top + points * 0.2)
            room = width - _SYMBOL_MM - 2
            page.text(fitted(entry.label, room, points), (left + _SYMBOL_MM + 2, top, room, step + 1), points)
        top += step


def _draw_symbol(page: Page, symbol: QgsSymbol, left: float, middle: float) -> None:
    if isinstance(symbol, QgsMarkerSymbol):
        item = QgsLayoutItemMarker(page.layout)
        item.setSymbol(symbol.clone())
        page.layout.addLayoutItem(item)
        item.attemptMove(QgsLayoutPoint(left + _SYMBOL_MM / 2, middle))
        return
    centred = symbol.clone()
    for index in range(centred.symbolLayerCount()):
        centred.symbolLayer(index).setOffset(0)
    item = QgsLayoutItemPolyline(QPolygonF([QPointF(left, middle), QPointF(left + _SYMBOL_MM, middle)]), page.layout)
    item.setSymbol(centred)
    page.layout.addLayoutItem(item)
