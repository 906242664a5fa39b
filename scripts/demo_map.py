"""The demo's picture: the example basin's last season, with its totals."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsBilinearRasterResampler,
    QgsColorRampShader,
    QgsFeatureRequest,
    QgsLayoutExporter,
    QgsProject,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QPainter

from reddframe import palette
from reddframe.plugin.printing.legend import Entry, draw_legend, entries_of
from reddframe.plugin.printing.page import Page
from reddframe.plugin.styles.outputs import apply_style
from reddframe.plugin.styles.symbols import WHITE, drawn_by, equals, line, marker, rule, values

SIZE_MM, DPI, COLUMN = (290, 172), 140, 222
LAND = ("#e4eed6", "#eef0d8", "#f3ebd6", "#faf6ee")  # from the valleys to the ridges
WATER, CREEK, SAMPLED = "#3f7fa8", "#a9c6d8", "#ffe27a"


def draw_map(memory, path: Path) -> None:
    """Draw copies of the project's layers, so that the project keeps the plugin's own styles."""
    built, estimated = memory.records["build_frame"], memory.records["estimate_redds"]

    def copy(layer_id, condition="true"):
        return memory.layer(layer_id).materialize(QgsFeatureRequest().setFilterExpression(condition))

    season = values(memory.layer(estimated.outputs["TOTALS"]), "season")[-1]
    redds = copy(estimated.outputs["REDDS_OUT"], equals("season", season))
    apply_style(redds, "redds")
    sample = drawn_as(copy(estimated.inputs["SAMPLE"], equals("status", "base")), line(SAMPLED, 4.2))
    streams = drawn_as(copy(built.inputs["STREAMS"]), line(CREEK, 0.22))
    barriers = drawn_as(copy(built.inputs["BARRIERS"]), marker(palette.BLACK, WHITE, 3, "diamond"))
    widths = {'"level" = 1': 1.0, '"level" = 2': 0.65, '"level" > 2': 0.42}
    rules = [rule(line(WATER, width), condition, "") for condition, width in widths.items()]
    frame = drawn_by(copy(built.outputs["FRAME"]), *rules)
    relief, land = memory.layer(built.inputs["DEM"]).clone(), tinted(memory.layer(built.inputs["DEM"]).clone())
    relief.setBlendMode(QPainter.CompositionMode.CompositionMode_Multiply)
    relief.renderer().setOpacity(0.26)

    project, layers = QgsProject(), [barriers, redds, frame, sample, streams, relief, land]
    project.addMapLayers(layers, False)
    page = Page(project, SIZE_MM, frame.crs())
    view = page.map(layers, relief.extent(), (2, 2, COLUMN - 6, SIZE_MM[1] - 4))
    view.zoomToExtent(streams.extent().buffered(1100))
    view.setFrameEnabled(False)
    page.text("Example River", (9, 7, 110, 11), 22, bold=True)
    page.text(f"Redds of {season}. Synthetic data.", (9, 18, 110, 7), 11)
    page.scale_bar(view, 22, SIZE_MM[1] - 17, kilometres=True)
    page.north_arrow(12, SIZE_MM[1] - 17)
    entries = [
        *entries_of(redds, "Redds"),
        Entry("Streams"),
        Entry(f"Sampled reach ({sample.featureCount()})", line(SAMPLED, 3, cap="flat")),
        Entry("Reach frame", line(WATER, 0.7)),
        Entry("Outside the frame", line(CREEK, 0.3)),
        Entry("Barrier", barriers.renderer().symbol().clone()),
    ]
    draw_legend(page, entries, (COLUMN, 22, 62, 80))
    totals = copy(estimated.outputs["TOTALS"], equals("season", season))
    page.text("Redds in the whole frame", (COLUMN, 98, 64, 6), 8.5, bold=True)
    for position, row in enumerate(totals.getFeatures()):
        top = 105 + 13 * position
        page.text(f"{row['species'].capitalize()}  {row['estimate']:,.0f}", (COLUMN, top, 64, 7), 13, bold=True)
        page.text(f"95% interval {row['lower']:,.0f} to {row['upper']:,.0f}", (COLUMN, top + 6, 64, 5), 8.5)
    if not QgsLayoutExporter(page.layout).renderPageToImage(0, QSize(), DPI).save(str(path)):
        raise OSError(f"{path} could not be written.")


def drawn_as(layer, symbol):
    """Give a layer one symbol."""
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    return layer


def tinted(dem):
    """Colour an elevation model by height."""
    statistics = dem.dataProvider().bandStatistics(1)
    step = (statistics.maximumValue - statistics.minimumValue) / (len(LAND) - 1)
    ramp, shader = QgsColorRampShader(), QgsRasterShader()
    ramp.setColorRampItemList(
        [
            ramp.ColorRampItem(statistics.minimumValue + step * number, QColor(colour))
            for number, colour in enumerate(LAND)
        ]
    )
    shader.setRasterShaderFunction(ramp)
    dem.setRenderer(QgsSingleBandPseudoColorRenderer(dem.dataProvider(), 1, shader))
    dem.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    return dem
