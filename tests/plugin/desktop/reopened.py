"""In a new start of QGIS: open the tour's project, look at the panel and a dialog, change things, and unload."""

import time

import processing
import qgis.utils
from driver import User, wait
from qgis.core import QgsApplication, QgsFeatureRequest
from qgis.PyQt.QtCore import QEvent
from qgis.PyQt.QtWidgets import QAction, QDockWidget


def dialog_pickers(user, sightings):
    """Open Processing's dialog on redds whose date has another header."""
    started = time.process_time()
    dialog = processing.createAlgorithmDialog("reddframe:estimate_redds")
    seconds = time.process_time() - started
    wrappers = dialog.mainWidget().wrappers
    for key, name in (("FRAME", "Stored frame"), ("SURVEYS", "Surveys"), ("REDDS", sightings.name())):
        wrappers[key].setParameterValue(user.project.mapLayersByName(name)[0], dialog.mainWidget().processing_context)
    dialog.show()
    found = {
        "date": dialog.createProcessingParameters()["REDDS_DATE_FIELD"],
        "training_hidden": wrappers["TRAINING_DATE_FIELD"].wrappedWidget().isHidden(),
        "seconds": seconds,
    }
    dialog.close()
    return found


def main(job):
    user, seen = User(), {}
    user.iface.addProject(job["project"])
    wait(300)
    seen["open"] = [user.page.step.key, user.page.form.name, user.editor("TITLE").text()]
    seen["cells"] = user.cells()
    user.step("plan")
    user.open_job("Sample")
    seen["plan"] = [user.editor("N").text(), user.chosen("FRAME")]
    user.run()
    seen["second_draw"] = user.tree()[0]["Reddframe"]

    # One season's sightings, selected in a scratch layer whose headers the reader does not all know.
    sightings = user.project.mapLayersByName("Redd sightings")[0].materialize(QgsFeatureRequest())
    names = {sightings.fields().indexOf("date"): "Survey Date", sightings.fields().indexOf("age"): "Flag state"}
    sightings.dataProvider().renameAttributes(names)
    sightings.updateFields()
    sightings.setName("Mine")
    user.project.addMapLayer(sightings)
    seen["dialog"] = dialog_pickers(user, sightings)
    sightings.selectByExpression("\"Survey Date\" < '2020-08-01'")
    user.project.mapLayersByName("Surveys")[0].setSubsetString("\"date\" < '2020-08-01'")
    user.step("estimate")
    user.open_job("Totals")
    seen["kept"] = [user.chosen("FRAME"), user.chosen("SAMPLE")]
    user.pick(user.editor("REDDS"), "Mine")
    user.pick(user.editor("REDDS_AGE_FIELD"), "Flag state")
    user.click(user.page.form.more)
    user.page.form.selections["REDDS"].setChecked(True)
    user.run()
    seen["selected"] = user.page.results.model.rows
    user.pick(user.editor("METHOD"), "calibrated")
    user.run()
    seen["calibrated"] = user.page.results.model.rows
    user.open_job("Report")
    seen["comparison"] = user.chosen("COMPARISON")
    for name in set(user.dock.memory.records) - {"estimate_redds"}:
        del user.dock.memory.records[name]  # the tour has already replayed these
    user.dock.export(user.dock.memory.results_folder().parent / "selected.toml")

    user.open_job("Totals")
    user.click(user.page.run_button)  # unload in the middle of a run
    qgis.utils.unloadPlugin("reddframe")
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the main loop would
    while QgsApplication.taskManager().countActiveTasks():
        wait(100)
    wait(300)
    window = user.iface.mainWindow()
    seen["left"] = [
        QgsApplication.processingRegistry().providerById("reddframe") is not None,
        window.findChild(QDockWidget, "ReddframeDock") is not None,
        window.findChild(QAction, "ReddframePanelAction") is not None,
        any("Reddframe" in action.text() for action in user.iface.pluginMenu().actions()),
    ]
    return seen
