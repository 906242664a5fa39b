"""The look of each kind of output, by the name in `Output.style`. Each is built from the values that a layer holds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import cycle
from typing import Any

from qgis.core import QgsFeatureRequest, QgsProperty, QgsRenderContext, QgsSymbol, QgsVectorLayer

from ... import palette
from .. import compat
from ..common import tr
from ..layers import plain
from . import frames
from .symbols import (
    SHAPES,
    WHITE,
    Rule,
    drawn_by,
    equals,
    group,
    legend_text,
    line,
    mark,
    marker,
    rule,
    shade,
    values,
)

_DEPTHS = (0.35, 0.65, 1.0, 1.45)  # of a species' colour, from the lowest density to the highest
_LANE_MM = 1.1
_STYLE = "reddframe/style"


def apply_style(layer: Any, style: str) -> None:
    """Style a layer. One without geometry, or without the fields that the style goes by, keeps its look."""
    if not isinstance(layer, QgsVectorLayer) or not layer.isSpatial():
        return
    rules = list(STYLES[style](layer))
    if rules:
        drawn_by(layer, *rules)
    if style == "frame":
        frames.label_reaches(layer)
    if style == "sample":
        frames.label_drawn(layer, equals("status", "base") + _still_open(layer))
    if style == "redds" and "date" in layer.fields().names() and layer.fields().field("date").isDateOrTime():
        _play_by_date(layer)
    layer.setCustomProperty(_STYLE, style)
    layer.triggerRepaint()


def style_of(layer: Any) -> str:
    """Name the style that a layer was given; "" if none."""
    return str(layer.customProperty(_STYLE) or "")


def _still_open(layer: QgsVectorLayer) -> str:
    """Give what a condition needs to leave out habitat that is lost; "" if none is."""
    return ' AND "closed_year" IS NULL' * any(year is not None for year in values(layer, "closed_year"))


def _sample(layer: QgsVectorLayer) -> Iterator[Rule]:
    known = {"base": (palette.VERMILION, 1.9, 2), "replacement": (palette.SKY, 0.6, 0)}
    lost = {"refused": (palette.BLACK, 0.9, 1), "out_of_target": (palette.PURPLE, 0.9, 1)}
    spare, is_open = cycle((palette.ORANGE, palette.YELLOW, palette.GREY)), _still_open(layer)
    for status in values(layer, "status"):
        colour, width, level = (known | lost).get(status) or (next(spare), 1.2, 1)
        symbol = mark(layer, colour, width)
        symbol = frames.with_ends(symbol) if status == "base" else frames.crossed(symbol) if status in lost else symbol
        yield rule(symbol, equals("status", status) + is_open, legend_text(status), level)
    if is_open:
        yield rule(mark(layer, palette.GREY, 1.2, "1.2;0.8"), '"closed_year" IS NOT NULL', tr("Habitat lost"))


def _problems(layer: QgsVectorLayer) -> Iterator[Rule]:
    known = {"error": (palette.VERMILION, "diamond", 1.6, 2), "warning": (palette.ORANGE, "triangle", 1.3, 1)}
    for severity in values(layer, "severity"):
        colour, shape, width, level = known.get(severity, (palette.SKY, "circle", 0.8, 0))
        yield rule(mark(layer, colour, width, shape=shape), equals("severity", severity), legend_text(severity), level)


def _colours(layer: QgsVectorLayer) -> dict[Any, str]:
    species = values(layer, "species")
    colours = palette.species_colours(str(name) for name in species if name is not None)
    return {name: palette.GREY if name is None else colours[str(name)] for name in species}


def _redds(layer: QgsVectorLayer) -> Iterator[Rule]:
    """A colour and shape for each species: filled where identified in the field, hollow where predicted."""
    predicted = equals("species_source", "predicted")
    any_predicted = "predicted" in values(layer, "species_source")
    colours = {name: colour for name, colour in _colours(layer).items() if name not in (None, "unknown")}
    for (name, colour), shape in zip(colours.items(), cycle(SHAPES[:4])):
        label, condition = legend_text(name), equals("species", name)
        size = 2.0 if shape in ("circle", "square") else 2.5
        if not any_predicted:
            yield rule(marker(colour, WHITE, size, shape), condition, label, 2)
            continue
        identified = f"{condition} AND NOT coalesce({predicted}, false)"
        yield rule(marker(colour, WHITE, size + 0.2, shape), identified, tr("{0}, identified").format(label), 2)
        hollow = marker(WHITE, colour, size - 0.4, shape, 0.35)
        yield rule(hollow, f"{condition} AND {predicted}", tr("{0}, predicted").format(label), 1)
    if len(colours) < len(values(layer, "species")) or not colours:
        unknown = f"{equals('species', None)} OR {equals('species', 'unknown')}"
        yield rule(marker(palette.GREY, WHITE, 1.8), unknown if colours else "", tr("Species unknown"))


def shrink_when_far(layer: QgsVectorLayer) -> None:
    """Draw points smaller on a map of a whole basin, where they would hide the densities beneath them."""
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        size = f"{symbol.size()} * scale_linear(coalesce(@map_scale, 0), 30000, 150000, 1, 0.55)"
        symbol.setDataDefinedSize(QgsProperty.fromExpression(size))
        symbol.symbolLayer(0).setStrokeWidth(0.6 * symbol.symbolLayer(0).strokeWidth())


def _play_by_date(layer: QgsVectorLayer) -> None:
    properties = layer.temporalProperties()
    properties.setMode(compat.BY_INSTANT)
    properties.setStartField("date")
    properties.setAccumulateFeatures(True)
    properties.setIsActive(True)


def _reaches(layer: QgsVectorLayer) -> Iterator[Rule]:
    """A band beside the stream for each species, darker where redds are denser.

    Only the last season is ticked at first. Earlier ones lie farther out, so that no row ever hides another.
    """
    if "redds_per_km" not in layer.fields().names():
        return
    limits, colours = _class_limits(layer), _colours(layer) or {"": palette.BLUE}
    seasons = values(layer, "season")
    seasons = [season for season in reversed(seasons) if season is not None] + [None] * (None in seasons)
    for age, season in enumerate(seasons or [""]):
        rules = []
        for position, (name, colour) in enumerate(colours.items()):
            lane = age * (len(colours) + 0.5) + position - (len(colours) - 1) / 2
            bands = list(_bands(layer, colour, limits, lane))
            if name == "unknown" and len(colours) > 1:
                del bands[0]  # no redds of unknown species is not worth a band
            rules += [group(equals("species", name), legend_text(name or "unknown"), bands)] if name != "" else bands
        unsurveyed = mark(layer, palette.GREY, 0.35, "1.2;0.9")
        rules.append(rule(unsurveyed, '"redds_per_km" IS NULL', tr("Not surveyed, or not known")))
        if season == "":
            yield from rules
        else:
            of_season = group(equals("season", season), legend_text(season), rules)
            of_season.setActive(age == 0)
            yield of_season


def _bands(layer: QgsVectorLayer, colour: str, limits: list[float], lane: float) -> Iterator[Rule]:
    yield rule(_band(layer, WHITE, colour, lane), '"redds_per_km" = 0', tr("Surveyed, no redds"), 1)
    for low, high, depth in zip([0, *limits], [*limits, None], _DEPTHS[-len(limits) - 1 :]):
        condition = f'"redds_per_km" > {low}' + ("" if high is None else f' AND "redds_per_km" <= {high}')
        if high is None:
            label = tr("Over {low:g} redds/km")
        else:
            label = tr("{low:g} to {high:g} redds/km") if low else tr("Up to {high:g} redds/km")
        fill = shade(colour, depth)
        yield rule(_band(layer, fill, fill, lane), condition, label.format(low=low, high=high), 1)


def _band(layer: QgsVectorLayer, fill: str, edge: str, lane: float) -> QgsSymbol:
    if layer.geometryType() == compat.LINE:
        symbol = line(edge, _LANE_MM, offset=lane * _LANE_MM, cap="flat")
        if fill != edge:
            symbol.appendSymbolLayer(line(fill, _LANE_MM - 0.4, offset=lane * _LANE_MM, cap="flat").takeSymbolLayer(0))
        return symbol
    if layer.geometryType() != compat.POINT:
        return mark(layer, fill, _LANE_MM)
    symbol = marker(fill, edge, 2 * _LANE_MM, "square")
    offset = symbol.symbolLayer(0).offset()
    offset.setX(2.2 * lane * _LANE_MM)
    symbol.symbolLayer(0).setOffset(offset)
    return symbol


def _class_limits(layer: QgsVectorLayer) -> list[float]:
    """Round limits near the quartiles of the densities above zero, shared by all species and seasons."""
    request = QgsFeatureRequest().setFilterExpression('"redds_per_km" > 0')
    densities = sorted(float(plain(feature["redds_per_km"])) for feature in layer.getFeatures(request))
    quartiles = [densities[len(densities) * quarter // 4] for quarter in (1, 2, 3)] if densities else []
    return sorted({round(value, -math.floor(math.log10(value))) for value in quartiles if math.isfinite(value)})


STYLES: dict[str, Callable[[QgsVectorLayer], Iterator[Rule]]] = {
    "frame": frames.frame,
    "excluded": frames.excluded,
    "repairs": frames.repairs,
    "changes": frames.changes,
    "mouths": frames.mouths,
    "edits": frames.edits,
    "sample": _sample,
    "redds": _redds,
    "reaches": _reaches,
    "problems": _problems,
}
