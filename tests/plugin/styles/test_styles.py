"""What each style draws, read from rendered pixels."""

import gc

import pytest

from reddframe import palette
from reddframe.engine import catalog
from reddframe.sampling.frames.inclusion import REASONS
from reddframe.tools.planning.build_frame.declaration import CHANNELS

core = pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")

LINE, POINT = "LINESTRING(0 50, 100 50)", "POINT(50 50)"
DENSITY = "LineString?field=season:string&field=species:string&field=redds_per_km:double"


def styled(style, uri, rows, shape):
    from reddframe.plugin.styles.outputs import apply_style

    layer = core.QgsVectorLayer(f"{uri}&crs=EPSG:26910", "layer", "memory")
    for row in rows:
        feature = core.QgsFeature(layer.fields())
        feature.setAttributes(list(row))
        feature.setGeometry(core.QgsGeometry.fromWkt(shape))
        layer.dataProvider().addFeature(feature)
    apply_style(layer, style)
    return layer


def colours(layer, only=""):
    """The colours on a map of the layer, or of the rows that meet a condition."""
    from qgis.PyQt.QtCore import QSize
    from qgis.PyQt.QtGui import QColor

    layer.setSubsetString(only)
    settings = core.QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setExtent(core.QgsRectangle(0, 0, 100, 100))
    settings.setOutputSize(QSize(120, 120))
    settings.setOutputDpi(200)
    settings.setBackgroundColor(QColor("#123456"))
    settings.setFlag(core.QgsMapSettings.Flag.Antialiasing, False)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return {image.pixelColor(x, y).name().upper() for x in range(40, 80) for y in range(120)} - {"#123456"}


def test_every_declared_style_exists(plugin):
    from reddframe.plugin.styles.outputs import STYLES

    assert {output.style for tool in catalog.tools() for output in tool.outputs} - {""} <= STYLES.keys()


def test_unsurveyed_and_zero_share_no_colour(plugin):
    layer = styled("reaches", DENSITY, [("2023", "coho", None), ("2023", "coho", 0), ("2023", "coho", 0.01)], LINE)
    assert colours(layer, "redds_per_km IS NULL") == {palette.GREY}
    assert colours(layer, "redds_per_km = 0") == {"#FFFFFF", palette.VERMILION}
    assert len(colours(layer, "redds_per_km > 0") - {"#FFFFFF", palette.GREY}) == 1


def test_rows_of_one_reach_do_not_hide_one_another(plugin):
    rows = [
        (season, name, density)
        for season, density in (("2022", 1), ("2023", 9))
        for name in ("chinook", "coho", "o'mykiss")
    ]
    layer = styled("reaches", DENSITY, rows, LINE)
    assert len(colours(layer)) == 3
    assert colours(layer, "season = '2022'") == set()
    for season in layer.renderer().rootRule().children():
        season.setActive(True)
    assert len(colours(layer)) == 6


def test_predicted_redds_are_hollow_and_any_name_is_only_text(plugin):
    from qgis.PyQt.QtCore import QDate

    names = ("coho", "x' OR '1'='1", 'a "b" \\', None, "unknown")
    rows = [(name, source, QDate(2023, 1, 1)) for name in names for source in ("field", "predicted")]
    layer = styled("redds", "Point?field=species:string&field=species_source:string&field=date:date", rows, POINT)
    context, renderer = core.QgsRenderContext(), layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    fills = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        (symbol,) = renderer.symbolsForFeature(feature, context)
        fills.append(symbol.color().name().upper())
    renderer.stopRender(context)
    assert fills[0] == palette.VERMILION
    assert len(set(fills[0:6:2])) == 3
    assert fills[1:6:2] == ["#FFFFFF"] * 3
    assert fills[6:] == [palette.GREY] * 4
    assert layer.temporalProperties().isActive()
    assert layer.temporalProperties().startField() == "date"


@pytest.mark.parametrize(
    ("style", "fields", "rows"),
    [
        ("frame", "field=level:integer&field=subreach_of:integer", [(1, None), (2, None), (3, None), (2, 7)]),
        ("sample", "field=status:string", [("base",), ("replacement",), ("refused",), ("out_of_target",)]),
        ("sample", "field=status:string&field=closed_year:integer", [("base", None), ("base", 2027)]),
        ("excluded", "field=reason:string", [(own,) for own in REASONS[1:]]),
        ("repairs", "field=kind:string", [("gap",), ("overshoot",)]),
        ("repairs", "field=kind:string&field=severity:string", [("gap", "high"), ("gap", "medium"), ("gap", "low")]),
        ("mouths", "field=sure:boolean", [(True,), (False,)]),
        ("changes", "field=change:string", [("added",), ("split",), ("merged",), ("lost",), ("renamed",)]),
        (
            "edits",
            "field=action:string",
            [(own,) for own in ("split", "merge", "drop", "upper_limit", "mouth", "rename")],
        ),
        ("problems", "field=severity:string", [("error",), ("warning",)]),
    ],
)
def test_each_class_has_its_own_look(plugin, style, fields, rows):
    kind, shape = ("Point", POINT) if style in ("repairs", "problems", "mouths", "edits") else ("LineString", LINE)
    layer = styled(style, f"{kind}?{fields}", rows, shape)
    looks = [frozenset(colours(layer, f"$id = {number + 1}")) for number in range(len(rows))]
    assert all(looks)
    assert len(set(looks)) == len(rows)


def test_each_reason_is_pale_and_looks_the_same_whatever_others_there_are(plugin):
    from qgis.PyQt.QtGui import QColor

    reasons, uri = [*REASONS[1:], *CHANNELS.values()], "LineString?field=reason:string"
    together = styled("excluded", uri, [(own,) for own in reasons], LINE)
    for number, reason in enumerate(reasons):
        (colour,) = colours(styled("excluded", uri, [(reason,)], LINE))
        assert colours(together, f"$id = {number + 1}") == {colour}
        assert QColor(colour).valueF() > 0.7
    lines = [own.symbol().symbolLayer(0) for own in together.renderer().rootRule().children()]
    assert len({(own.color().name(), own.useCustomDashPattern(), *own.customDashVector()) for own in lines}) == len(
        reasons
    )


@pytest.mark.parametrize(("status", "colour"), [("refused", palette.BLACK), ("out_of_target", palette.PURPLE)])
def test_a_lost_reach_has_its_own_colour_even_alone(plugin, status, colour):
    assert colour in colours(styled("sample", "LineString?field=status:string", [(status,)], LINE))


@pytest.mark.parametrize("destination", ["TEMPORARY_OUTPUT", "{}/sample.gpkg", "{}/sample.gpkg|layername=draw"])
def test_outputs_load_styled(project, case, tmp_path, destination):
    import processing
    from processing.gui.Postprocessing import handleAlgorithmResults

    def load(algorithm, context, feedback):
        gc.collect()  # a post-processor that nothing holds would be gone by now
        handleAlgorithmResults(algorithm, context, feedback)

    output = core.QgsProcessingOutputLayerDefinition(destination.format(tmp_path), project)
    processing.run("reddframe:draw_sample", case("draw_sample") | {"SAMPLE": output}, onFinish=load)
    (layer,) = project.mapLayers().values()
    assert [rule.label() for rule in layer.renderer().rootRule().children()] == ["Base", "Replacement"]


def test_a_map_without_lines_is_styled_points_and_a_table(plugin):
    import processing

    fields = "Point?field=date:string&field=species:string"
    seen = styled("frame", fields, [("2031-10-14", "coho"), ("2031-10-21", "coho")], POINT)
    outputs = dict.fromkeys(("REDDS_OUT", "REACHES", "COUNTS"), "TEMPORARY_OUTPUT")
    made = processing.run("reddframe:map_redds", {"REDDS": seen, **outputs})
    assert palette.VERMILION in colours(made["REDDS_OUT"])
    assert not made["REACHES"].isSpatial() and [row["redds"] for row in made["REACHES"].getFeatures()] == [2]
    assert [row["estimate"] for row in made["COUNTS"].getFeatures()] == [2]
