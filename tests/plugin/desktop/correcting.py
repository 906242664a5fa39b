"""A planner builds the example's frame, draws, corrects it with the mouse, and rebuilds it from newer lines."""

from pathlib import Path

from driver import User, wait
from qgis.core import QgsCoordinateReferenceSystem, QgsFeatureRequest, QgsPointXY
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialogButtonBox


def lines(layer, condition="true"):
    features = layer.getFeatures(QgsFeatureRequest().setFilterExpression(condition))
    return {str(own["reach_id"]): own.geometry().asWkt() for own in features}


def column(layer, name):
    return {str(own["reach_id"]): own[name] or None for own in layer.getFeatures()}


def actions(user):
    return [own["action"] for own in user.output("edit_frame", "EDITS_OUT").getFeatures()]


def remark(user, key):
    label = user.page.form.remarks[key]
    return label.text() if label.isVisible() else ""


def ticked(user):
    nodes = user.project.layerTreeRoot().findLayers()
    return [node.name() for node in nodes if node.isVisible() and node.layer().isSpatial()]


def correct(user):
    seen, bar, canvas = {}, user.page.bar, user.iface.mapCanvas()
    user.open_job("Correct")
    seen["undo at first"] = bar.undo.isEnabled()
    view, cut = canvas.extent(), user.along(33, 0.5)
    seen["cut"], seen["pixel"] = cut.asWkt(), canvas.mapUnitsPerPixel()
    QTest.keyClicks(bar.note, "Two owners")
    seen["made"] = [
        user.edit("split", cut),
        user.edit("merge", user.along(49, 0.5), user.along(50, 0.5)),
        user.edit("drop", user.along(55, 0.5)),
        user.edit("upper_limit", user.along(65, 0.4)),
    ]
    user.click(bar.buttons["rename"])
    user.click_map(user.along(28, 0.5), user.frame())
    for editor, text in ((bar.dialog.reach_id, "228"), (bar.dialog.stream_name, "Steller Creek")):
        editor.selectAll()
        QTest.keyClicks(editor, text)
    seen["made"].append(user.press(bar.dialog.buttons.button(QDialogButtonBox.StandardButton.Ok)))
    seen["edited"], seen["names"] = lines(user.frame()), column(user.frame(), "stream_name")

    user.edit("drop", user.along(54, 0.5))
    seen["dropped a drawn reach"] = [bar.prompt.text(), "54" in lines(user.frame())]
    user.press(bar.undo)
    user.edit("mouth", user.along(2, 0.5))
    seen["moved the mouth"] = [lines(user.frame()), bar.prompt.text()]
    user.press(bar.undo)
    seen["undone"], seen["ticked"] = lines(user.frame()), ticked(user)

    user.edit("merge", user.along(31, 0.5), user.along(32, 0.5))
    seen["merged drawn reaches"] = bar.prompt.text()
    user.press(bar.undo)
    user.frame().setSubsetString("stream_name = 'Bear Creek'")
    user.click_map(user.along(31, 0.5), user.frame())
    user.click_map(user.along(32, 0.5), user.frame())
    seen["filtered"] = [user.page.is_running, bar.prompt.text()]
    user.frame().setSubsetString("")

    seen["far apart"] = [user.edit("merge", user.along(16, 0.5), user.along(79, 0.5)), bar.prompt.text()]
    extent = user.frame().extent()
    user.click_map(QgsPointXY(extent.xMinimum() + 500, extent.yMaximum() - 500), user.frame())
    seen["dry land"] = [user.page.is_running, bar.prompt.text()]
    user.click_map(user.along(1, 0.5), user.frame(), Qt.MouseButton.RightButton)
    seen["mouse given back"] = [bar.buttons["merge"].isChecked(), type(canvas.mapTool()).__name__]
    seen["map moved"] = canvas.extent() != view
    seen["actions"] = actions(user)
    seen["notes"] = [own["note"] or None for own in user.output("edit_frame", "EDITS_OUT").getFeatures()]
    return seen


def rebuild(user):
    """The newer lines lack Quail Creek, the first tributary, so that numbering afresh would move nearly every id."""
    seen = {}
    user.project.mapLayersByName("Streams")[0].setSubsetString("stream_name IS NOT 'Quail Creek'")
    user.open_job("Frame")
    seen["previous"] = [user.editor("PREVIOUS").currentLayer() is user.frame(), remark(user, "PREVIOUS")]
    user.pick(user.editor("PREVIOUS"), "")
    seen["without previous"] = remark(user, "PREVIOUS")
    user.pick(user.editor("PREVIOUS"), user.frame().name())
    user.run()
    user.page.results.notes.anchorClicked.emit(QUrl("fold"))
    seen["said"] = user.page.results.notes.toPlainText()
    seen["rebuilt"], seen["names rebuilt"] = lines(user.frame()), column(user.frame(), "stream_name")
    seen["actions rebuilt"] = actions(user)
    changes = [user.output(name, "CHANGES") for name in ("build_frame", "edit_frame")]
    seen["changes"] = {layer.name(): column(layer, "change") for layer in changes}
    user.open_job("Sample")
    seen["sample's form"] = user.page.form.name
    user.open_job("Field pack")
    seen["pack's frame is the newest"] = user.editor("FRAME").currentLayer() is user.frame()
    user.run()
    seen["pack"] = user.files("make_field_pack")["forms.gpkg"]
    (reaches,) = (own for own in user.dock.memory.records["make_field_pack"].outputs if own.startswith("REACHES"))
    seen["packed"] = lines(user.output("make_field_pack", reaches))
    seen["earlier"] = [node["Earlier results"] for node in user.tree()[0]["Reddframe"] if "Earlier results" in node]
    seen["exported"] = str(Path(user.project.fileName()).with_name("exported.toml"))
    user.dock.export(Path(seen["exported"]))
    return seen


def carry_on(user):
    """In the reopened project, with the table's layer removed, and then with changes by hand that are not saved."""
    seen = {}
    user.project.write()
    user.iface.addProject(user.project.fileName())
    wait(300)
    user.project.removeMapLayer(user.output("edit_frame", "EDITS_OUT").id())
    user.open_job("Correct")
    user.edit("drop", user.along(45, 0.5))
    seen["reopened"] = [actions(user), lines(user.frame())]

    frame = user.frame()
    frame.startEditing()
    (reach,) = frame.getFeatures("reach_id = 57")
    frame.changeAttributeValue(reach.id(), frame.fields().indexOf("stream_name"), "Poplar Creek")
    user.click(user.page.bar.undo)
    seen["undo after hand"] = [user.page.is_running, user.page.bar.prompt.text()]
    frame_id = frame.id()
    user.edit("drop", user.along(63, 0.5))
    seen["by hand"] = [column(user.frame(), "stream_name"), user.project.mapLayer(frame_id) is not None]

    user.step("map")
    seen["mouse after leaving"] = type(user.iface.mapCanvas().mapTool()).__name__
    user.open_job("Map")
    user.pick(user.editor("FRAME"), user.output("build_frame", "FRAME").name())
    seen["older frame"] = remark(user, "FRAME")
    user.page.form.remarks["FRAME"].linkActivated.emit(seen["older frame"].split('"')[1])
    seen["took the newest"] = [user.editor("FRAME").currentLayer() is user.frame(), remark(user, "FRAME")]
    return seen


def main(job):
    user = User()
    user.click(user.dock.example_button)
    wait(300)
    user.run()
    user.run()
    seen = {"built": lines(user.frame()), "drawn": lines(user.output("draw_sample", "SAMPLE"), "status = 'base'")}
    user.project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))  # as over a web map: not the frame's coordinates
    wait(300)
    return seen | correct(user) | rebuild(user) | carry_on(user)
