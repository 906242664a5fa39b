"""The print map of one season's redds."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

from ... import palette
from ...errors import Cancelled, InputError, listed
from ..common import tr
from ..layers import plain
from ..styles.outputs import apply_style
from ..styles.symbols import WHITE, values
from .legend import LEGEND_MM, Entry, draw_legend, entries_of
from .page import MARGIN, Page, as_streams, check_export, copied, extent_in, faded_background, fitted, pdf_settings

_PNG_DPI = 200
_DOT_SHARE = 0.5


def print_map(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
    paper: tuple[float, float],
    path: Path,
) -> None:
    """Write the PDF or PNG."""
    redds, density, streams = (copied(algorithm, parameters, name, context) for name in ("REDDS", "REACHES", "FRAME"))
    data = [layer for layer in (redds, density) if layer is not None]
    if not data:
        raise InputError(tr("There is nothing to map. Give the redds, or their density, from Map redds."))
    if density is not None and "redds_per_km" not in density.fields().names():
        raise InputError(tr("The redd density has no field redds_per_km. Give an output of Map redds."))
    season, species, title = (
        algorithm.parameterAsString(parameters, name, context) for name in ("SEASON", "SPECIES", "TITLE")
    )
    seasons = _keep(data, "season", [season.strip()] if season.strip() else [], feedback, latest=True)
    names = _keep(data, "species", [name.strip() for name in species.split(",") if name.strip()], feedback)
    _style(redds, density, streams)
    shown = [layer for layer in (redds, density, streams) if layer is not None and _has_shapes(layer)]
    if not any(layer in shown for layer in data):
        raise InputError(tr("No feature with a place is left to map. Check the layers, the season and the species."))
    _step(feedback, 40)

    project = QgsProject()
    project.setTransformContext(context.transformContext())
    project.addMapLayers(shown, False)
    centre = extent_in(shown[-1:], QgsCoordinateReferenceSystem("EPSG:4326"), project).center()
    crs = QgsCoordinateReferenceSystem(
        f"EPSG:{(32601 if centre.y() >= 0 else 32701) + int(centre.x() + 180) // 6 % 60}"
    )
    extent = extent_in(shown, crs, project)
    page = Page(project, paper[::-1], crs)
    width, bottom = page.width - 2 * MARGIN, page.height - MARGIN
    page.text(fitted(title, width, 18, True), (MARGIN, MARGIN, width, 9), 18, bold=True)
    page.text(fitted(_subtitle(seasons, names, redds), width, 11), (MARGIN, MARGIN + 9, width, 6), 11)
    background = faded_background(algorithm, parameters, context)
    top, map_width = MARGIN + 17, width - LEGEND_MM - 5
    view = page.map([*shown, background], extent, (MARGIN, top, map_width, bottom - 11 - top))
    page.scale_bar(view, MARGIN - 1, bottom - 9, kilometres=view.extent().width() > 8000)
    page.north_arrow(MARGIN + map_width - 9, bottom - 8.5)
    page.text(crs.description(), (MARGIN + 80, bottom - 5, map_width - 98, 5), 8, align="Right")
    headings = ((redds, tr("Redds")), (density, ""))
    entries = [entry for layer, heading in headings if layer in shown for entry in entries_of(layer, heading)]
    if streams is not None and streams in shown:
        entries += [Entry(tr("Streams")), Entry(tr("Surveyed or not"), streams.renderer().symbol())]
    draw_legend(page, entries, (page.width - MARGIN - LEGEND_MM, top, LEGEND_MM, bottom - top))
    _step(feedback, 60)

    exporter = QgsLayoutExporter(page.layout)
    if path.suffix.lower() == ".png":
        # exportToImage would try to georeference the PNG, and log an error of GDAL's.
        if not exporter.renderPageToImage(0, QSize(), _PNG_DPI).save(str(path)):
            raise OSError(tr("QGIS could not export {name}").format(name=path.name))
    else:
        check_export(exporter.exportToPdf(str(path), pdf_settings()), path)
    _step(feedback, 100)


def _style(redds: QgsVectorLayer | None, density: QgsVectorLayer | None, streams: QgsVectorLayer | None) -> None:
    apply_style(redds, "redds")
    apply_style(density, "reaches")
    if redds is not None and density is not None:
        # Dots of the usual size would hide the bands beneath them.
        for symbol in redds.renderer().symbols(QgsRenderContext()):
            symbol.setSize(_DOT_SHARE * symbol.size())
            if symbol.symbolLayer(0).strokeColor() == QColor(WHITE):
                symbol.symbolLayer(0).setStrokeColor(QColor(palette.BLACK))
            symbol.symbolLayer(0).setStrokeWidth(_DOT_SHARE * symbol.symbolLayer(0).strokeWidth())
        if len(values(density, "species")) <= 1:
            for symbol in density.renderer().symbols(QgsRenderContext()):
                if not symbol.symbolLayer(0).useCustomDashPattern():
                    symbol.setWidth(symbol.width() / _DOT_SHARE)
    if streams is None:
        return
    as_streams(streams)
    if density is not None and "reach_id" in streams.fields().names():
        # A stream beneath an unsurveyed reach would fill the gaps between its dashes.
        covered = {str(reach) for reach in values(density, "reach_id")}
        hidden = [feature.id() for feature in streams.getFeatures() if str(plain(feature["reach_id"])) in covered]
        streams.dataProvider().deleteFeatures(hidden)


def _step(feedback: QgsProcessingFeedback, percent: int) -> None:
    if feedback.isCanceled():
        raise Cancelled
    feedback.setProgress(percent)


def _has_shapes(layer: QgsVectorLayer) -> bool:
    return any(feature.hasGeometry() for feature in layer.getFeatures())


def _keep(
    layers: list[QgsVectorLayer], field: str, wanted: list[str], feedback: QgsProcessingFeedback, latest: bool = False
) -> list[str]:
    """Leave only the features with the wanted values of a field, and give those values."""
    present = sorted({str(value) for layer in layers for value in values(layer, field) if value is not None})
    by_case = {value.lower(): value for value in present}
    if absent := [value for value in wanted if value.lower() not in by_case]:
        text = tr("The layers have no {field} {absent}. They have: {present}.")
        raise InputError(text.format(field=field, absent=listed(absent), present=listed(present, 20) or tr("none")))
    kept = [by_case[value.lower()] for value in wanted] or (present[-1:] if latest else [])
    if not wanted and latest and len(present) > 1:
        feedback.pushInfo(tr("The map shows the latest season, {0}.").format(kept[0]))
    for layer in layers if kept else ():
        if field not in layer.fields().names():
            feedback.pushWarning(tr("{0} has no field {1}, so all of it is drawn.").format(layer.name(), field))
            continue
        others = [feature.id() for feature in layer.getFeatures() if str(plain(feature[field])) not in kept]
        layer.dataProvider().deleteFeatures(others)
        layer.updateExtents()
    return kept


def _subtitle(seasons: list[str], species: list[str], redds: QgsVectorLayer | None) -> str:
    parts = [tr("Season {0}.").format(season) for season in seasons]
    if species:
        parts.append(", ".join(species).capitalize() + ".")
    if redds is not None:
        placed = Counter(feature.hasGeometry() for feature in redds.getFeatures())
        parts.append(tr("Redds shown: {0:,}.").format(placed[True]))
        if placed[False]:
            parts.append(tr("Without coordinates: {0:,}.").format(placed[False]))
    return " ".join(parts)
