"""The look of a frame, and of the layers that say how it was built and corrected."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from statistics import median
from typing import Any

from qgis.core import (
    QgsExpressionContextUtils,
    QgsFeatureRequest,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProject,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ... import palette
from .. import compat
from ..common import tr
from .symbols import WHITE, Rule, by_value, equals, legend_text, line, mark, marker, rule, shade, values

_LEVELS = ((1.35, 1.2), (1.0, 0.8), (0.7, 0.6), (0.5, 0.45))  # depth of colour and width, from the main stem up
_INK = shade(palette.BLUE, 1.65)
_USUAL_REACH_M = 2000.0
_REACHES_MEASURED = 500
_ANY_SCALE = 10**15
# How long the usual reach must be on the map, in millimetres, for each detail to be drawn. Farther out they would
# hide the streams, and a large frame would be slow.
_WIDTHS_MM, _ENDS_MM, _ARROWS_MM, _IDS_MM, _NAMES_MM = 2, 8, 10, 10, 45
_IDS_UNDER_SAMPLE_MM = 25
_SHORTEST_MARKED_MM = 6  # a reach that is shorter on the map has no room for an arrow or an id

_SAMPLE_VARIABLE = "reddframe_sample"  # of the project: the id of the sample's layer

# Each reason for leaving a stream out has the look at its position, whichever others a layer holds.
_REASONS = (
    *("outside the known distribution", "above a barrier", "above a steep gradient", "stream too small"),
    *("removed by an expert", "isolated and shorter than a reach", "below the outlet", "side channel"),
    *("path through a lake", "canal or ditch", "pipe or underground conduit", "dam or weir", "lock or fairway"),
    *("coastline", "bank or dock", "stream, which channels leaves out", "duplicate", "closed ring", "overshoot"),
    "only a bridged gap",
)
_PALE = (
    shade(palette.GREY, 0.6),
    shade(palette.VERMILION, 0.4),
    shade(palette.PURPLE, 0.6),
    shade(palette.GREEN, 0.35),
    shade(palette.YELLOW, 1.15),
)
_EXCLUDED = dict(zip(_REASONS, product(("", "1.6;0.6", "0.7;0.6", "1.6;0.5;0.4;0.5"), _PALE)))
_SEVERITIES = {
    "high": (palette.VERMILION, "diamond", 1.9),
    "medium": (palette.ORANGE, "triangle", 1.6),
    "low": (palette.GREY, "circle", 0.3),
}
_CHANGES = {"added": palette.GREEN, "lost": palette.BLACK, "split": palette.YELLOW, "merged": palette.PURPLE}
_ACTIONS = {
    "split": (palette.YELLOW, "diamond"),
    "merge": (palette.PURPLE, "circle"),
    "drop": (palette.VERMILION, "cross_fill"),
    "upper_limit": (palette.BLACK, "triangle"),
    "mouth": (palette.GREEN, "star"),
    "rename": (palette.SKY, "square"),
}


def frame(layer: QgsVectorLayer) -> Iterator[Rule]:
    """Lines that are darker and wider towards the main stem, with a tick where each ends and an arrow downstream."""
    rules = list(_levels(layer))
    if layer.geometryType() != compat.LINE:
        yield from rules
        return
    far = _scale_at(layer, _WIDTHS_MM)
    for own in rules[1:]:
        own.setMinimumScale(far)
    if len(rules) > 1:
        others = f"NOT coalesce({rules[0].filterExpression()}, false)"
        rules.append(rule(line(palette.BLUE, 0), others, tr("Branches, from afar")))
        rules[-1].setMaximumScale(far)
    yield from rules
    yield from _ends_and_flow(layer)


def _levels(layer: QgsVectorLayer) -> Iterator[Rule]:
    has_subreaches = any(value is not None for value in values(layer, "subreach_of"))
    is_unit = ' AND "subreach_of" IS NULL' if has_subreaches else ""
    every_level = values(layer, "level")
    levels = [level for level in every_level if isinstance(level, (int, float))]
    labels = (tr("Main stem"), tr("Tributary"), tr("Tributary of a tributary"), tr("Smaller branch"))
    for position, (level, label, (depth, width)) in enumerate(zip(levels, labels, _LEVELS)):
        condition = f'"level" {">=" if position == len(_LEVELS) - 1 else "="} {level}{is_unit}'
        yield rule(mark(layer, shade(palette.BLUE, depth), width), condition, label, len(_LEVELS) - position)
    if has_subreaches:
        yield rule(mark(layer, palette.ORANGE, 0.7, "1.4;0.7"), '"subreach_of" IS NOT NULL', tr("Sub-reach"))
    if not levels or None in every_level:
        condition = ('"level" IS NULL' if levels else "true") + is_unit
        yield rule(mark(layer, palette.BLUE, 0.6), condition, tr("Reach"))


def _ends_and_flow(layer: QgsVectorLayer) -> Iterator[Rule]:
    # Only a frame that Reddframe made is known to be drawn downstream. In it a tributary's lower end gets no tick,
    # which would look like an end of the reach that it joins.
    directed = "direction_from" in layer.fields().names()
    far = _scale_at(layer, _ENDS_MM)
    tick = _growing(marker(_INK, _INK, 2.6, "line", 0.35), far)
    ends = _along(tick, "firstvertex") if directed else _along(tick, "firstvertex", "lastvertex")
    yield _detail(ends, "", tr("End of a reach"), far)
    if directed:
        arrow = _along(_growing(marker(_INK, _INK, 2.3, "arrowhead", 0.35), far), "centralpoint")
        has_room = f'coalesce(1000 * "length_m" / @map_scale >= {_SHORTEST_MARKED_MM}, true)'
        condition = has_room if "length_m" in layer.fields().names() else ""
        yield _detail(arrow, condition, tr("Direction of flow"), _scale_at(layer, _ARROWS_MM))


def _detail(symbol: QgsLineSymbol, condition: str, label: str, farthest: int) -> Rule:
    detail = rule(symbol, condition, label, len(_LEVELS) + 1)
    detail.setMinimumScale(farthest)
    return detail


def _growing(symbol: QgsMarkerSymbol, far: int) -> QgsMarkerSymbol:
    """Have a marker grow as the map comes closer, so that it stands out from a wide line where there is room."""
    size = f"{symbol.size()} * scale_linear(coalesce(@map_scale, {far}), {far // 8}, {far * 2 // 3}, 1.8, 1)"
    symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
    return symbol


def _along(symbol: QgsMarkerSymbol, *places: str) -> QgsLineSymbol:
    """Make a symbol that puts a marker at some places on a line, turned as the line runs."""
    along = QgsLineSymbol()
    for place in places:
        markers = QgsMarkerLineSymbolLayer.create({"placement": place, "average_angle_length": "2"})
        markers.setSubSymbol(symbol.clone())
        along.appendSymbolLayer(markers)
    along.deleteSymbolLayer(0)  # the plain line that it starts with
    return along


def with_ends(symbol: QgsSymbol) -> QgsSymbol:
    """Tick both ends of a line that is wide enough to hide the frame's own ticks."""
    if isinstance(symbol, QgsLineSymbol):
        ends = _along(marker(_INK, _INK, 2.6, "line", 0.35), "firstvertex", "lastvertex")
        while ends.symbolLayerCount():
            symbol.appendSymbolLayer(ends.takeSymbolLayer(0))
    return symbol


def crossed(symbol: QgsSymbol) -> QgsSymbol:
    """Put a cross of its own colour on the middle of a line."""
    if isinstance(symbol, QgsLineSymbol):
        cross = marker(WHITE, symbol.color().name(), 2.6, "cross2", 0.5)
        symbol.appendSymbolLayer(_along(cross, "centralpoint").takeSymbolLayer(0))
    return symbol


def _scale_at(layer: QgsVectorLayer, millimetres: float) -> int:
    """Give the scale at which the frame's usual reach is so long on the map."""
    if not layer.crs().isValid():  # QGIS would take its metres for degrees, so the map's scale says nothing
        return _ANY_SCALE
    lengths: list[Any] = []
    if "length_m" in layer.fields().names():
        request = QgsFeatureRequest().setLimit(_REACHES_MEASURED)
        if "subreach_of" in layer.fields().names():
            request.setFilterExpression('"subreach_of" IS NULL')
        lengths = [feature["length_m"] for feature in layer.getFeatures(request)]
    usual = median([own for own in lengths if isinstance(own, (int, float)) and own > 0] or [_USUAL_REACH_M])
    return round(1000 * usual / millimetres)


def label_reaches(layer: QgsVectorLayer) -> None:
    """Write each reach's id beside it, and close up its stream's name too."""
    if "reach_id" not in layer.fields().names() or layer.geometryType() != compat.LINE:
        return
    settings = _ids_beside(layer, _INK, _IDS_MM)
    name = f"""if(@map_scale < {_scale_at(layer, _NAMES_MM)}, '  ' || "stream_name", '')"""
    settings.fieldName = f'concat("reach_id", {name})' if "stream_name" in layer.fields().names() else '"reach_id"'
    settings.thinningSettings().setMinimumFeatureSize(_SHORTEST_MARKED_MM)
    under_sample = f"coalesce(array_contains(@map_layer_ids, @{_SAMPLE_VARIABLE}), false)"
    shown = f"@map_scale < {_scale_at(layer, _IDS_UNDER_SAMPLE_MM)} OR NOT {under_sample}"
    settings.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Show, QgsProperty.fromExpression(shown))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def label_drawn(layer: QgsVectorLayer, condition: str) -> None:
    """Write the ids of the reaches that meet a condition, ahead of any of the frame's."""
    if not {"reach_id", "status"} <= {*layer.fields().names()} or layer.geometryType() != compat.LINE:
        return
    settings = _ids_beside(layer, shade(palette.VERMILION, 1.35), _WIDTHS_MM, bold=True)
    settings.priority = 10
    root = QgsRuleBasedLabeling.Rule(None)
    root.appendChild(QgsRuleBasedLabeling.Rule(settings, 0, 0, condition))
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)


def put_ids_first(project: QgsProject, sample: QgsVectorLayer) -> None:
    """Have every frame keep its ids for a closer view, whenever this sample is on the map."""
    QgsExpressionContextUtils.setProjectVariable(project, _SAMPLE_VARIABLE, sample.id())


def _ids_beside(layer: QgsVectorLayer, colour: str, from_mm: float, bold: bool = False) -> QgsPalLayerSettings:
    text = QgsTextFormat()
    font = text.font()
    font.setBold(bold)
    text.setFont(font)
    text.setSize(8)
    text.setColor(QColor(colour))
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.6)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.fieldName, settings.isExpression = '"reach_id"', True
    settings.placement, settings.dist = compat.ALONG_LINE, 1.7
    settings.lineSettings().setOverrunDistance(25)  # or a short reach would have no room for its label
    settings.scaleVisibility, settings.minimumScale, settings.maximumScale = True, _scale_at(layer, from_mm), 0
    return settings


def excluded(layer: QgsVectorLayer) -> Iterator[Rule]:
    """Thin, pale lines that stay behind the frame."""
    for reason in _in_order(values(layer, "reason"), _EXCLUDED):
        dashes, colour = _EXCLUDED.get(reason, ("0.3;0.6", palette.GREY))
        yield rule(mark(layer, colour, 0.35, dashes), equals("reason", reason), legend_text(reason))


def mouths(layer: QgsVectorLayer) -> Iterator[Rule]:
    """A star at each mouth: green where it is sure, and larger and vermilion where it is not."""
    found = values(layer, "sure")
    if any(found) or not found:
        yield rule(marker(palette.GREEN, WHITE, 4.5, "star", 0.3), '"sure"' if found else "", tr("Mouth"))
    if not all(found):
        unsure = marker(palette.VERMILION, palette.BLACK, 6.5, "star", 0.3)
        yield rule(unsure, 'NOT coalesce("sure", false)', tr("Mouth, not sure"), 1)


def repairs(layer: QgsVectorLayer) -> Iterator[Rule]:
    """Doubts by severity, the gravest largest and on top. Those of release 0.1.0 have only their kind."""
    found = values(layer, "severity")
    if not found:
        yield from by_value(layer, "kind", 0.8)
    for position, severity in enumerate(_in_order(found, _SEVERITIES)):
        colour, shape, width = _SEVERITIES.get(severity, (palette.SKY, "circle", 0.8))
        symbol = mark(layer, colour, width, shape=shape)
        yield rule(
            symbol,
            equals("severity", severity),
            tr("{0} severity").format(legend_text(severity)),
            len(found) - position,
        )


def changes(layer: QgsVectorLayer) -> Iterator[Rule]:
    """A wide, pale band for each reach that changed, through which the frame still shows."""
    for change in _in_order(values(layer, "change"), _CHANGES):
        symbol = mark(layer, _CHANGES.get(change, palette.SKY), 3.2)
        symbol.setOpacity(0.3 if change == "lost" else 0.5)
        yield rule(symbol, equals("change", change), legend_text(change))


def edits(layer: QgsVectorLayer) -> Iterator[Rule]:
    """A mark at the place of each edit."""
    for action in _in_order(values(layer, "action"), _ACTIONS) if layer.geometryType() == compat.POINT else ():
        colour, shape = _ACTIONS.get(action, (palette.GREY, "circle"))
        size = {"star": 5, "circle": 2.6, "square": 2.4}.get(shape, 3.4)
        symbol = marker(colour, palette.BLACK, size, shape)
        symbol.setAngle(45 * (shape == "cross_fill"))
        yield rule(symbol, equals("action", action), legend_text(action))


def _in_order(found: list[Any], known: Mapping[str, Any]) -> list[Any]:
    return [value for value in known if value in found] + [value for value in found if value not in known]
