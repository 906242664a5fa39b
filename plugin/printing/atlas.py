"""The reach atlas: a page for each reach of the field pack."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsPointXY,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsProperty,
    QgsRectangle,
    QgsVectorLayer,
)

from ... import palette
from ...engine import catalog
from ...errors import Cancelled
from ..common import tr
from ..compat import GRID_INTERVALS, new_field
from ..layers import plain
from ..processing.algorithm import ToolAlgorithm
from ..styles.symbols import WHITE, drawn_by, line, marker, rule
from .page import (
    MARGIN,
    Page,
    as_streams,
    check_export,
    copied,
    extent_in,
    faded_background,
    fitted,
    label_with,
    pdf_settings,
    text_format,
)

Reach = dict[str, Any]

_HERE = '"page" = @atlas_featurenumber'
_COLUMNS = (("name", 46), ("degrees", 44), ("utm", 46))  # with widths in millimetres
_ROWS_BESIDE_LOCATOR = 12
_MOST_ROWS = 36
_ROW_MM = 3.9
_LEAST_VIEW_M = 500


def print_atlas(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
    paper: tuple[float, float],
    path: Path,
) -> None:
    """Write the PDF."""
    steps = QgsProcessingMultiStepFeedback(2, feedback)
    pack = _field_pack(parameters, context, steps)
    steps.setCurrentStep(1)
    project = QgsProject()
    project.setTransformContext(context.transformContext())
    crs = QgsCoordinateReferenceSystem(next(pack.getFeatures())["utm_crs"])
    pages = _by_page(pack, QgsCoordinateTransform(pack.crs(), crs, project))
    page = Page(project, paper, crs)
    lines, ends = _lines_and_ends(pages, crs)
    streams = copied(algorithm, parameters, "FRAME", context)
    basin = None
    if streams is not None:
        basin = as_streams(streams.materialize(QgsFeatureRequest()), 0.2)
        label_with(as_streams(streams), '"stream_name"', 8, colour="#4A6B85")
        streams.setLabelsEnabled("stream_name" in streams.fields().names())
    rows = min(max(_ROWS_BESIDE_LOCATOR, 2 * max(map(len, pages))), _MOST_ROWS)
    coverage = _coverage(pages, crs, page.width - 2 * MARGIN, rows, feedback)
    located = _locator_lines(pages, crs)
    project.addMapLayers(
        [layer for layer in (lines, ends, streams, basin, coverage, located) if layer is not None], False
    )

    atlas = page.layout.atlas()
    atlas.setCoverageLayer(coverage)
    atlas.setEnabled(True)
    background = faded_background(algorithm, parameters, context)
    title = algorithm.parameterAsString(parameters, "TITLE", context)
    _lay_out(page, title, [ends, lines, streams, background], [located, basin], rows)
    result, _ = QgsLayoutExporter.exportToPdf(atlas, str(path), pdf_settings(), steps)
    if feedback.isCanceled():
        raise Cancelled
    check_export(result, path)


def _field_pack(
    parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> QgsVectorLayer:
    """Have `make_field_pack` choose the reaches and find their ends, so that paper and GPX always agree."""
    tool = ToolAlgorithm(catalog.find("make_field_pack")).create()
    given = {name: parameters.get(name) for name in ("REACHES", "FRAME")}
    made = tool.processAlgorithm(given | {"REACHES_OUT": QgsProcessing.TEMPORARY_OUTPUT}, context, feedback)
    return context.takeResultLayer(QgsProcessingUtils.mapLayerFromString(made["REACHES_OUT"], context).id())


def _by_page(pack: QgsVectorLayer, to_utm: QgsCoordinateTransform) -> list[list[Reach]]:
    """List each reach with its sub-reaches after it."""
    pages: dict[Any, list[Reach]] = {}
    for feature in pack.getFeatures():
        reach = dict(zip(pack.fields().names(), map(plain, feature.attributes())), shape=feature.geometry())
        reach["shape"].transform(to_utm)
        pages.setdefault(reach["reach_id"] if reach["subreach_of"] is None else reach["subreach_of"], []).append(reach)
    return list(pages.values())


def _layer(kind: str, crs: QgsCoordinateReferenceSystem, rows: list[tuple[QgsGeometry, dict[str, Any]]]) -> Any:
    layer = QgsVectorLayer(f"{kind}?crs={crs.authid()}", kind, "memory")
    fields = [new_field(name, "whole" if isinstance(value, int) else "text") for name, value in rows[0][1].items()]
    layer.dataProvider().addAttributes(fields)
    layer.updateFields()
    features = [QgsFeature(layer.fields()) for _ in rows]
    for feature, (shape, values) in zip(features, rows):
        feature.setGeometry(shape)
        feature.setAttributes(list(values.values()))
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
    return layer


def _reach_layer(pages: list[list[Reach]], crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    rows = [
        (reach["shape"], {"page": number, "sub": position, "name": str(reach["reach_id"])})
        for number, reaches in enumerate(pages, 1)
        for position, reach in enumerate(reaches)
    ]
    return _layer("MultiLineString", crs, rows)


def _lines_and_ends(pages: list[list[Reach]], crs: QgsCoordinateReferenceSystem) -> tuple[Any, Any]:
    lines = drawn_by(
        _reach_layer(pages, crs),
        rule(line(palette.VERMILION, 1.3), f'{_HERE} AND "sub" = 0', "", 2),
        rule(line(palette.VERMILION, 0.9, "2;1"), f'{_HERE} AND "sub" > 0', "", 1),
        rule(line(palette.BLUE, 0.5), "ELSE", ""),
    )
    label_with(lines, f"""CASE WHEN NOT {_HERE} THEN "name" END""", 8, colour=palette.BLUE)
    rows = [
        (
            QgsGeometry.fromPointXY(QgsPointXY(reach[f"{end}_easting"], reach[f"{end}_northing"])),
            {"page": number, "sub": position, "end": end, "name": _end_name(reach, end, position > 0)},
        )
        for number, reaches in enumerate(pages, 1)
        for position, reach in enumerate(reaches)
        for end in (("end",) if position else ("start", "end"))
    ]
    ends = drawn_by(
        _layer("Point", crs, rows),
        rule(marker(WHITE, palette.BLACK, 3.4, "circle", 0.6), f"""{_HERE} AND "end" = 'start'""", ""),
        rule(marker(palette.BLACK, WHITE, 3.2, "square"), f"""{_HERE} AND "end" = 'end' AND "sub" = 0""", ""),
        rule(marker(palette.BLACK, WHITE, 2.2, "square"), f'{_HERE} AND "sub" > 0', ""),
    )
    label_with(ends, f'CASE WHEN {_HERE} THEN "name" END', 10, bold=True)
    return lines, ends


def _locator_lines(pages: list[list[Reach]], crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    return drawn_by(
        _reach_layer(pages, crs),
        rule(line(palette.VERMILION, 1.5), _HERE, "", 1),
        rule(line(palette.BLUE, 0.45), "ELSE", ""),
    )


def _end_name(reach: Reach, end: str, is_sub: bool) -> str:
    if is_sub:
        return (tr("{0} start") if end == "start" else tr("{0} end")).format(reach["reach_id"])
    return tr("Start") if end == "start" else tr("End")


def _coverage(
    pages: list[list[Reach]],
    crs: QgsCoordinateReferenceSystem,
    width: float,
    most_rows: int,
    feedback: QgsProcessingFeedback,
) -> QgsVectorLayer:
    """Give a feature for each page: the area to show, and its texts."""
    rows = []
    for reaches in pages:
        main, subs = reaches[0], reaches[1:]
        view = QgsGeometry.collectGeometry([reach["shape"] for reach in reaches]).boundingBox()
        view.combineExtentWith(QgsRectangle.fromCenterAndSize(view.center(), _LEAST_VIEW_M, _LEAST_VIEW_M))
        heading = tr("Reach {0}").format(main["reach_id"]) + (
            f": {main['stream_name']}" if main.get("stream_name") else ""
        )
        own, extra = round(main["length_m"]), sum(round(sub["length_m"]) for sub in subs)
        with_subs = tr("Length {0:,} m, and {1:,} m of sub-reaches (dashed): {2:,} m in all.")
        length = (with_subs if subs else tr("Length {0:,} m. No sub-reaches.")).format(own, extra, own + extra)
        if main["replacement"]:
            length = tr("Replacement reach.") + " " + length
        table = [row for position, reach in enumerate(reaches) for row in _rows(reach, position > 0)]
        if len(table) > most_rows:
            left_out = (len(table) - most_rows) // 2 + 1
            table[most_rows - 2 :] = [(tr("{0} more: see the GPX").format(left_out), "", "")]
            feedback.pushWarning(tr("Reach {0} has more sub-reaches than its page can list.").format(main["reach_id"]))
        texts = {
            name: "\n".join(fitted(cell, room - 2, 9) for cell in cells)
            for (name, room), cells in zip(_COLUMNS, zip(*table))
        }
        rows.append(
            (QgsGeometry.fromRect(view), {"heading": fitted(heading, width, 18, True), "length": length, **texts})
        )
    return _layer("Polygon", crs, rows)


def _rows(reach: Reach, is_sub: bool) -> list[tuple[str, str, str]]:
    names = [_end_name(reach, end, is_sub) for end in ("start", "end")]
    names[0] += f" ({reach['length_m']:,.0f} m)" if is_sub else " " + tr("(lower end)")
    return [
        (
            name,
            f"{reach[f'{end}_latitude']:.5f}, {reach[f'{end}_longitude']:.5f}",
            f"{reach[f'{end}_easting']:.0f} E, {reach[f'{end}_northing']:.0f} N",
        )
        for name, end in zip(names, ("start", "end"))
    ]


def _lay_out(page: Page, title: str, layers: list[Any], basin: list[Any], rows: int) -> None:
    width, bottom = page.width - 2 * MARGIN, page.height - MARGIN
    table_top = bottom - 6 - (rows + 1) * _ROW_MM - 2
    page.field("heading", (MARGIN, MARGIN, width, 9), 18, bold=True)
    page.field("length", (MARGIN, MARGIN + 9, width, 6), 11)

    map_top, map_bottom = MARGIN + 21, table_top - 18
    whole = extent_in([layer for layer in basin if layer is not None], page.crs, page.project)
    view = page.map(layers, whole, (MARGIN + 4, map_top, width - 4, map_bottom - map_top))
    view.setAtlasDriven(True)
    view.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Auto)
    view.setAtlasMargin(0.3)
    _add_grid(view)
    page.scale_bar(view, MARGIN + 2, map_bottom + 6)
    key = tr("Orange: this reach. Dark blue: other reaches to survey.")
    page.text(key, (MARGIN + 80, map_bottom + 10, width - 97, 5), 8, align="Right")
    page.north_arrow(page.width - MARGIN - 9, map_bottom + 6.5)

    left = MARGIN
    for (name, room), heading in zip(_COLUMNS, (tr("Point"), tr("Latitude, longitude"), tr("UTM"))):
        page.text(heading, (left, table_top, room, 5), 9, bold=True)
        page.field(name, (left, table_top + 5, room, rows * _ROW_MM + 2), 9)
        left += room
    page.map(basin, whole, (left, table_top, page.width - MARGIN - left, _ROWS_BESIDE_LOCATOR * _ROW_MM + 5))
    footer = (MARGIN, bottom - 4, width, 5)
    page.text(fitted(title, width / 2, 8), footer, 8)
    page.text(page.crs.description(), (MARGIN, bottom - 4, width - 25, 5), 8, align="Right")
    page.computed("@atlas_featurenumber || ' / ' || @atlas_totalfeatures", footer, 8, align="Right")


def _add_grid(view: QgsLayoutItemMap) -> None:
    Grid = QgsLayoutItemMapGrid
    grid = view.grid()
    grid.setEnabled(True)
    steps = " ".join(f"WHEN @map_scale < {40 * metres} THEN {metres}" for metres in (100, 200, 500, 1000, 2000, 5000))
    grid.setIntervalX(1000)
    grid.setIntervalY(1000)
    for key in GRID_INTERVALS:
        grid.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(f"CASE {steps} ELSE 10000 END"))
    grid.setLineSymbol(line("0,0,0,50", 0.12))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(0)
    grid.setAnnotationTextFormat(text_format(7))
    grid.setAnnotationDirection(Grid.AnnotationDirection.Vertical, Grid.BorderSide.Left)
    for side in (Grid.BorderSide.Top, Grid.BorderSide.Right):
        grid.setAnnotationDisplay(Grid.DisplayMode.HideAll, side)
