"""The pieces that the styles are made of."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ... import palette
from .. import compat
from ..common import tr
from ..layers import plain

if TYPE_CHECKING:
    from typing import TypeAlias

WHITE = "#FFFFFF"
SHAPES = ("circle", "triangle", "square", "diamond", "pentagon", "star", "hexagon")
Rule: TypeAlias = QgsRuleBasedRenderer.Rule


def line(colour: str, width: float, dashes: str = "", offset: float = 0, cap: str = "round") -> QgsLineSymbol:
    """Make a line symbol; sizes are in millimetres, and `dashes` is such as "2;1"."""
    properties = {"color": colour, "width": width, "offset": offset, "joinstyle": "round", "capstyle": cap}
    if dashes:
        properties |= {"use_custom_dash": 1, "customdash": dashes, "capstyle": "flat"}
    return QgsLineSymbol.createSimple({key: str(value) for key, value in properties.items()})


def marker(fill: str, outline: str, size: float, shape: str = "circle", stroke: float = 0.2) -> QgsMarkerSymbol:
    """Make a point symbol."""
    properties = {"name": shape, "color": fill, "outline_color": outline, "outline_width": stroke, "size": size}
    return QgsMarkerSymbol.createSimple({key: str(value) for key, value in properties.items()})


def mark(layer: QgsVectorLayer, colour: str, width: float, dashes: str = "", shape: str = "circle") -> QgsSymbol:
    """Make a symbol that suits a layer's geometry: a line of this width, or a point or area to match."""
    if layer.geometryType() == compat.LINE:
        return line(colour, width, dashes)
    if layer.geometryType() == compat.POLYGON:
        return QgsFillSymbol.createSimple({"color": colour, "outline_color": WHITE})
    size = 1.6 + 1.5 * width
    return marker(WHITE, colour, size, shape, 0.4) if dashes else marker(colour, WHITE, size, shape)


def rule(symbol: QgsSymbol | None, condition: str, label: str, level: int = 0) -> Rule:
    """Make a rule, whose symbol is drawn over those of lower levels."""
    for index in range(symbol.symbolLayerCount() if symbol else 0):
        symbol.symbolLayer(index).setRenderingPass(level + index)  # type: ignore[union-attr]
    return Rule(symbol, 0, 0, condition, label)


def group(condition: str, label: str, rules: Iterable[Rule]) -> Rule:
    """Make a rule that draws nothing itself, and holds others."""
    parent = rule(None, condition, label)
    for each in rules:
        parent.appendChild(each)
    return parent


def by_value(layer: QgsVectorLayer, field: str, width: float) -> Iterator[Rule]:
    """Make a rule with its own colour for each value of a field."""
    colours = cycle((palette.VERMILION, palette.PURPLE, palette.BLACK, palette.GREEN, palette.ORANGE, palette.SKY))
    for value, colour, shape in zip(values(layer, field), colours, cycle(SHAPES)):
        yield rule(mark(layer, colour, width, shape=shape), equals(field, value), legend_text(value))


def legend_text(value: Any) -> str:
    """Write a field's value as a legend has it."""
    text = tr("not stated") if value is None else str(value).replace("_", " ")
    return text[:1].upper() + text[1:]


def drawn_by(layer: QgsVectorLayer, *rules: Rule) -> QgsVectorLayer:
    """Have a layer drawn by some rules."""
    layer.setRenderer(QgsRuleBasedRenderer(group("", "", rules)))
    return layer


def equals(field: str, value: Any) -> str:
    """Write the condition that a field has a value, which stays text whatever quotes it holds."""
    column = QgsExpression.quotedColumnRef(field)
    return f"{column} IS NULL" if value is None else f"{column} = {QgsExpression.quotedValue(value)}"


def values(layer: QgsVectorLayer, field: str) -> list[Any]:
    """List a field's distinct values in order, NULL last; none if the layer lacks the field."""
    index = layer.fields().indexOf(field)
    found = {plain(value) for value in layer.uniqueValues(index)} if index >= 0 else set()
    return sorted(found - {None}) + [None] * (None in found)


def shade(colour: str, depth: float) -> str:
    """Mix a colour with white (`depth` under 1) or with black (over 1)."""
    channels = QColor(colour).getRgb()[:3]
    mixed = [255 - depth * (255 - channel) if depth <= 1 else channel * (2 - depth) for channel in channels]
    return str(QColor(*map(round, mixed)).name())
