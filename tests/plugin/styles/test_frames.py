"""Where the frame's ticks, arrows and ids are drawn, read from rendered pixels."""

import numpy as np
import pytest

core = pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")

BUILT = "field=reach_id:integer&field=stream_name:string&field=length_m:double&field=direction_from:string"
EAST, WEST = "LINESTRING(-1000 0, 1000 0)", "LINESTRING(1000 0, -1000 0)"
SIZE, DPI = 600, 254  # ten pixels to the millimetre


def rendered(shape, scale, fields=BUILT, level=None):
    """Give the inked pixels around one 2 km reach, and the labels' texts."""
    from qgis.PyQt.QtCore import QSize

    from reddframe.plugin.styles.outputs import apply_style

    layer = core.QgsVectorLayer(f"LineString?{fields}&crs=EPSG:26910", "frame", "memory")
    feature = core.QgsFeature(layer.fields())
    feature.setAttributes([417, "Alder Creek", 2000.0, "outlet", level][: len(layer.fields())])
    feature.setGeometry(core.QgsGeometry.fromWkt(shape))
    layer.dataProvider().addFeature(feature)
    if "level" in fields:  # a main stem off the map
        feature.setAttribute("level", 1)
        feature.setGeometry(core.QgsGeometry.fromWkt("LINESTRING(0 900000, 2000 900000)"))
        layer.dataProvider().addFeature(feature)
    apply_style(layer, "frame")
    settings, half = core.QgsMapSettings(), SIZE / 10 / 1000 * scale / 2
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(SIZE, SIZE))
    settings.setOutputDpi(DPI)
    settings.setExtent(core.QgsRectangle(-half, -half, half, half))
    context = core.QgsExpressionContext()
    context.appendScope(core.QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    jobs = []
    for labelled in (True, False):
        settings.setFlag(core.QgsMapSettings.Flag.DrawLabeling, labelled)
        jobs.append(core.QgsMapRendererSequentialJob(settings))
        jobs[-1].start()
        jobs[-1].waitForFinished()
    labels, image = jobs[0].takeLabelingResults(), jobs[1].renderedImage()
    pixels = np.frombuffer(image.constBits().asstring(SIZE * SIZE * 4), np.uint8).reshape(SIZE, SIZE, 4)
    return pixels[..., 2] < 200, [own.labelText for own in labels.labelsWithinRect(settings.extent())] if labels else []


def marks(ink, millimetres):
    """Give the places, in mm east of the middle, at which something is drawn so far beside the line."""
    return (np.flatnonzero(ink[SIZE // 2 - round(10 * millimetres)]) - SIZE // 2) / 10


@pytest.mark.parametrize(("shape", "east"), [(EAST, 1), (WEST, -1)])
def test_a_tick_is_at_the_upper_end_and_the_arrow_points_down(plugin, shape, east):
    ink, _ = rendered(shape, 50_000)  # the reach is 40 mm long
    near, far = east * marks(ink, 0.5), east * marks(ink, 1.0)
    assert far[abs(far) > 5].mean() == pytest.approx(-20, abs=0.3)
    assert far[abs(far) < 5].mean() < near[abs(near) < 5].mean() - 0.3  # its barbs trail upstream


def test_lines_of_unknown_direction_get_both_ticks_and_no_arrow(plugin):
    ink, labels = rendered(EAST, 50_000, "field=reach_id:integer")
    assert set(marks(ink, 1.0).round()) == {-20, 20}
    assert labels == ["417"]


@pytest.mark.parametrize(("level", "wide"), [(1, True), (2, False), (None, False)])
def test_from_afar_only_the_main_stem_is_wide(plugin, level, wide):
    ink, _ = rendered(EAST, 2_000_000, f"{BUILT}&field=level:integer", level)
    assert ink.any()
    assert (marks(ink, 0.3).size > 0) == wide


@pytest.mark.parametrize(
    ("scale", "marked", "labels"),
    [(20_000, True, ["417  Alder Creek"]), (170_000, True, ["417"]), (1_000_000, False, [])],
)
def test_detail_comes_with_the_room_for_it(plugin, scale, marked, labels):
    ink, written = rendered(EAST, scale)
    assert ink.any()
    assert (marks(ink, 1.0).size > 0, written) == (marked, labels)
