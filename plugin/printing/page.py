"""A page and the things on it. Boxes are left, top, width and height in millimetres."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsExpression,
    QgsExpressionContextUtils,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemPolygon,
    QgsLayoutItemScaleBar,
    QgsLayoutSize,
    QgsMemoryProviderUtils,
    QgsPalLayerSettings,
    QgsPrintLayout,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProject,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF, QPolygonF

from ...errors import InputError
from .. import compat
from ..common import tr
from ..styles.symbols import line

Box = tuple[float, float, float, float]

MARGIN = 12.0
STREAM = "#9DB8CC"
_MM_PER_POINT = 25.4 / 72


def font(points: float, bold: bool = False) -> QFont:
    """Give the pages' typeface."""
    chosen = QFont("Arial")
    chosen.setStyleHint(QFont.StyleHint.SansSerif)
    chosen.setPointSizeF(points)
    chosen.setBold(bold)
    return chosen


def text_format(points: float, bold: bool = False) -> QgsTextFormat:
    """Give the typeface as most items take it."""
    style = QgsTextFormat()
    style.setFont(font(points, bold))
    style.setSize(points)
    return style


def fitted(text: str, width_mm: float, points: float, bold: bool = False) -> str:
    """Shorten a text to one line of this width."""
    large = font(10, bold)
    large.setPixelSize(100)
    room = 0.95 * width_mm / (points * _MM_PER_POINT) * 100
    return str(QFontMetricsF(large).elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, room))


def copied(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], name: str, context: QgsProcessingContext
) -> QgsVectorLayer | None:
    """Copy an input's features, so that the user's layer keeps its own style."""
    source = algorithm.parameterAsSource(parameters, name, context)
    if source is None:
        if parameters.get(name):
            raise InputError(algorithm.invalidSourceError(parameters, name))
        return None
    if not source.sourceCrs().isValid():
        text = tr("{layer} has no coordinate system, so it has no scale. Set one in the layer's properties.")
        raise InputError(text.format(layer=source.sourceName()))
    layer = QgsMemoryProviderUtils.createMemoryLayer(name, source.fields(), source.wkbType(), source.sourceCrs())
    layer.dataProvider().addFeatures(list(source.getFeatures(QgsFeatureRequest(), compat.ANY_GEOMETRY_IS_VALID)))
    layer.updateExtents()
    return layer


def faded_background(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> Any:
    """Give a pale copy of the background map, if there is one, on which lines and labels stay clear."""
    layer = algorithm.parameterAsRasterLayer(parameters, "BACKGROUND", context)
    if layer is None:
        return None
    copy = layer.clone()
    copy.setOpacity(0.55 * layer.opacity())
    return copy


def as_streams(layer: QgsVectorLayer, width: float = 0.35) -> QgsVectorLayer:
    """Draw a layer as pale streams."""
    layer.setRenderer(QgsSingleSymbolRenderer(line(STREAM, width)))
    return layer


def label_with(layer: QgsVectorLayer, expression: str, points: float, bold: bool = False, colour: str = "#000") -> None:
    """Label a layer's features by an expression that holds no user's text."""
    style = text_format(points, bold)
    style.setColor(QColor(colour))
    style.buffer().setEnabled(True)
    style.buffer().setSize(0.7)
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression, settings.dist = expression, True, 2
    if layer.geometryType() == compat.LINE:
        settings.placement = compat.ALONG_LINE
        settings.lineSettings().setMergeLines(True)
    else:
        settings.priority = 10
    settings.setFormat(style)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def extent_in(layers: Sequence[QgsVectorLayer], crs: QgsCoordinateReferenceSystem, project: QgsProject) -> QgsRectangle:
    """Give the box around some layers."""
    first, *others = (
        QgsCoordinateTransform(layer.crs(), crs, project).transformBoundingBox(layer.extent()) for layer in layers
    )
    for other in others:
        first.combineExtentWith(other)
    return first


class Page:
    """A layout with one page, in a project of its own so that the user's is not touched."""

    def __init__(self, project: QgsProject, size: tuple[float, float], crs: QgsCoordinateReferenceSystem) -> None:
        self.width, self.height = size
        self.project, self.crs = project, crs
        self.layout = QgsPrintLayout(project)
        self.layout.initializeDefaults()
        self.layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*size))

    def add(self, item: Any, box: Box) -> Any:
        """Put an item on the page."""
        self.layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*box))
        return item

    def text(self, text: str, box: Box, points: float, bold: bool = False, align: str = "Left") -> None:
        """Print a text as it is. Passed as a variable, it is never read as an expression."""
        label = self.computed("@text", box, points, bold, align)
        QgsExpressionContextUtils.setLayoutItemVariable(label, "text", text)

    def field(self, name: str, box: Box, points: float, bold: bool = False, align: str = "Left") -> None:
        """Print a field of the atlas's current feature."""
        self.computed(QgsExpression.quotedColumnRef(name), box, points, bold, align)

    def computed(self, expression: str, box: Box, points: float, bold: bool = False, align: str = "Left") -> Any:
        """Print the value of an expression that holds no user's text."""
        label = self.add(QgsLayoutItemLabel(self.layout), box)
        label.setText(f"[% {expression} %]")
        if hasattr(label, "setTextFormat"):
            label.setTextFormat(text_format(points, bold))
        else:
            label.setFont(font(points, bold))
        label.setHAlign(getattr(Qt.AlignmentFlag, f"Align{align}"))
        label.setMarginX(0)
        return label

    def map(self, layers: Sequence[Any], extent: QgsRectangle, box: Box) -> QgsLayoutItemMap:
        """Show layers, the first on top, with a little room around the extent."""
        view = self.add(QgsLayoutItemMap(self.layout), box)
        view.setCrs(self.crs)
        view.setLayers([layer for layer in layers if layer is not None])
        view.setKeepLayerSet(True)
        view.setFrameEnabled(True)
        view.zoomToExtent(extent.buffered(max(0.05 * extent.width(), 0.05 * extent.height(), 100)))
        return view

    def scale_bar(self, view: QgsLayoutItemMap, left: float, top: float, kilometres: bool = False) -> None:
        """Add a scale bar up to 60 mm long."""
        bar = QgsLayoutItemScaleBar(self.layout)
        bar.setStyle("Single Box")
        bar.setLinkedMap(view)
        bar.setUnits(compat.KILOMETRES if kilometres else compat.METRES)
        bar.setUnitLabel("km" if kilometres else "m")
        bar.setNumberOfSegments(2)
        bar.setNumberOfSegmentsLeft(0)
        bar.setSegmentSizeMode(compat.FIT_WIDTH)
        bar.setMinimumBarWidth(28)
        bar.setMaximumBarWidth(60)
        bar.setHeight(1.8)
        bar.setLabelBarSpace(1)
        bar.setTextFormat(text_format(8))
        self.add(bar, (left, top, 75, 9))
        bar.update()

    def north_arrow(self, centre: float, top: float) -> None:
        """Point up the page, which is north on a UTM grid."""
        corners = [(0, 0), (2.4, 8), (0, 6.2), (-2.4, 8)]
        arrow = QgsLayoutItemPolygon(QPolygonF([QPointF(centre + x, top + y) for x, y in corners]), self.layout)
        arrow.setSymbol(QgsFillSymbol.createSimple({"color": "#000000", "outline_style": "no"}))
        self.layout.addLayoutItem(arrow)
        self.text(tr("N"), (centre + 3.2, top + 2.5, 6, 6), 10, bold=True)


def pdf_settings() -> Any:
    """Keep text as text, so that a reach can be searched for."""
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi, settings.textRenderFormat, settings.appendGeoreference = 200, compat.REAL_TEXT, False
    settings.exportMetadata = False
    return settings


def check_export(result: Any, path: Path) -> None:
    """Stop unless QGIS wrote the file."""
    if result != QgsLayoutExporter.ExportResult.Success:
        raise OSError(tr("QGIS could not export {name}").format(name=path.name))
