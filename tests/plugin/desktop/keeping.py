"""The planner's other tasks: a national download and its doubts, an agency's own order, and a dam that comes out."""

from correcting import remark
from driver import User, wait
from qgis.core import QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMenu


def rows(layer, *names):
    return [[own[name] or None for name in names] for own in layer.getFeatures()]


def start_afresh(user, *sources):
    user.project.setDirty(False)
    user.iface.newProject(False)
    for source, name in sources:
        user.project.addMapLayer(QgsVectorLayer(source, name, "ogr"))
    wait(200)


def download(user, job):
    names = ("NHDFlowline", "NHDPlusWall")
    start_afresh(user, *((f"{job['download']}|layername={name}", name) for name in names), (job["areas"], "Districts"))
    seen = {"streams": user.chosen("STREAMS")}
    user.pick(user.editor("AREAS"), "Districts")
    editor = user.editor("CARRY")
    for name in ("VPUID", "ReachCode", "district", "ReachCode"):  # the second tick takes it out again
        editor.actions()[0].trigger()
        menu = editor.findChild(QMenu)
        (entry,) = (own for own in menu.actions() if own.text() == name)
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(entry).center())
    user.type("MIN_DRAINAGE_KM2", "10")
    user.run()
    return seen | {
        "carry": user.dock.memory.choices["build_frame"]["CARRY"],
        "carried": rows(user.frame(), "VPUID", "district"),
    }


def doubts(user, job):
    start_afresh(user, (job["untidy"], "streams"))
    user.run()
    user.open_job("Correct")
    results, canvas = user.page.results, user.iface.mapCanvas()
    seen = {
        "doubts": user.cells(),
        "stored ranks": [rank for (rank,) in rows(user.output("build_frame", "REPAIRS"), "rank")],
    }
    whole = canvas.extent()
    results.table.selectRow(0)
    (gravest,) = user.output("build_frame", "REPAIRS").getFeatures("rank = 1")
    centre = canvas.mapSettings().mapToLayerCoordinates(user.frame(), canvas.center())
    seen["from the gravest"] = centre.distance(gravest.geometry().asPoint())
    seen["read out"] = results.files.text()
    canvas.setExtent(whole)
    canvas.refresh()
    user.edit("split", user.along(1, 0.5))
    return seen | {"after an edit": [results.outputs.currentText(), results.table.currentIndex().row()]}


def other_tables(user, job):
    """On the frame with that split: rebuild, try to undo, apply a colleague's table, and start over."""

    def ids():
        return {name for (name,) in rows(user.frame(), "reach_id")}

    user.open_job("Frame")
    user.run()
    bar, rebuilt = user.page.bar, ids()
    seen = {"undo after a rebuild": [user.press(bar.undo), bar.prompt.text(), ids() == rebuilt]}
    user.project.addMapLayer(QgsVectorLayer(job["table"], "From Ana", "ogr"))
    user.pick(user.editor("EDITS"), "From Ana")
    user.click(bar.buttons["drop"])
    seen["before applying"] = [bar.buttons["drop"].isChecked(), bar.prompt.text()]
    user.run()
    seen["applied"] = sorted(rebuilt ^ ids())
    user.pick(user.editor("EDITS"), "")
    user.run()
    (earlier,) = (node["Earlier results"] for node in user.tree()[0]["Reddframe"] if "Earlier results" in node)
    return seen | {"started over": [ids() == rebuilt, bar.undo.isEnabled(), earlier.count("Edits made (earlier)")]}


def own_order(user, job):
    start_afresh(user, (job["agency"], "Our frame"))
    user.open_job("Sample")
    picker = user.page.form.rows["FRAME_DRAW_ORDER_FIELD"].editor
    hidden = picker.isHidden()
    user.pick(user.editor("METHOD"), "given")
    seen = {"picker": [hidden, picker.isVisible()]}
    user.pick(picker, "turn")
    user.type("N", "3")
    user.run()
    base = user.output("draw_sample", "SAMPLE").materialize(QgsFeatureRequest().setFilterExpression("status = 'base'"))
    user.open_job("Frame")
    return seen | {"adopted": rows(base, "reach_id"), "previous": user.chosen("PREVIOUS")}


def another_length(user):
    """Before any draw: build with long reaches, and then with the example's own."""
    usual = user.editor("REACH_LENGTH_M").text()
    user.type("REACH_LENGTH_M", "4000")
    user.run()
    first = user.frame().featureCount()
    user.open_job("Frame")
    previous = user.chosen("PREVIOUS")
    user.editor("REACH_LENGTH_M").setText(usual)
    user.run()
    return [previous, first, user.frame().featureCount()]


def ids_on_map(user):
    canvas = user.iface.mapCanvas()
    wait(400)
    canvas.waitWhileRendering()
    return sorted(own.labelText for own in canvas.labelingResults().labelsWithinRect(canvas.extent()))


def dam_out(user):
    start_afresh(user)
    user.click(user.dock.example_button)
    wait(300)
    seen = {"ids in the example": ids_on_map(user)}
    seen |= {"another length": another_length(user), "before a draw": [user.page.form.name, remark(user, "FRAME")]}
    user.run()
    seen["first draw"] = rows(user.output("draw_sample", "SAMPLE"), "reach_id", "status")
    seen["ids with the sample"] = ids_on_map(user)
    user.project.mapLayersByName("Barriers")[0].setSubsetString("name <> 'Cedar Creek falls'")
    user.open_job("Frame")
    seen["previous after a draw"] = user.editor("PREVIOUS").currentLayer() is user.frame()
    user.run()
    seen["after a rebuild"] = [user.page.form.name, remark(user, "SAMPLE")]
    seen["ids without the sample"] = ids_on_map(user)
    user.pick(user.page.methods, "Draw a sample")
    seen["a second draw"] = remark(user, "FRAME")
    user.open_job("Sample")
    seen["in view"] = [user.page.form.rows[key].editor.isVisible() for key in ("FRAME", "ADD_REACHES", "FIRST_YEAR")]
    user.type("ADD_REACHES", "2")
    user.type("FIRST_YEAR", "2027")
    user.run()
    seen["extended"] = rows(user.output("update_sample", "SAMPLE_OUT"), "reach_id", "status", "opened_year")
    seen["left typed"] = [user.editor(key).text() for key in ("ADD_REACHES", "FIRST_YEAR")]
    base = [str(name) for name, status in seen["first draw"] if status == "base"]
    lost = {"REFUSED": base[0], "OUT_OF_TARGET": base[1], "REASON": "Locked gate"}
    for key, text in lost.items():
        user.type(key, text)
    user.run()
    seen["lost"] = rows(user.output("update_sample", "SAMPLE_OUT"), "status", "reason")
    return seen | {"left after a loss": [user.editor(key).text() for key in lost] + [remark(user, "SAMPLE")]}


def new_reach_dropped(user):
    """Give the reaches that the rebuild is shown to have added: at first, with one dropped, and with that undone."""

    def added():
        return sorted(name for (name,) in rows(user.output("build_frame", "CHANGES"), "reach_id"))

    user.open_job("Correct")
    seen = [added()]
    user.edit("drop", user.along(81, 0.5))
    seen.append(added())
    user.press(user.page.bar.undo)
    return {"added": [*seen, added()]}


def main(job):
    user = User()
    seen = download(user, job) | doubts(user, job) | other_tables(user, job) | own_order(user, job)
    return seen | dam_out(user) | new_reach_dropped(user)
