"""Each of the three jobs on the Newaukum layers, counting every click and entry after the layers are loaded.

Answers to questions are counted apart.
"""

from pathlib import Path

from driver import User, wait
from qgis.core import QgsVectorLayer


def main(job):
    user, seen = User(), {}

    def load(*paths):
        user.project.addMapLayers([QgsVectorLayer(path, Path(path).stem, "ogr") for path in paths])
        wait(300)
        user.choices = 0
        user.asked.clear()

    load(*job["lines"], job["redds"])
    seen["streams"] = user.chosen("STREAMS")
    user.run()
    user.type("N", "25")
    user.run()
    seen["base"] = [row["status"] for row in user.page.results.model.rows].count("base")
    user.run()
    user.run()
    seen["asked"] = list(user.asked)
    seen["planner"] = [user.choices - len(user.asked), *user.files("make_field_pack"), *user.files("print_atlas")]

    load()
    user.step("map")
    user.run()
    seen["mapped"] = len(user.page.results.model.rows)
    user.run()
    seen["asked"] += user.asked
    seen["analyst"] = [user.choices - len(user.asked), *user.files("print_map")]

    user.step("map")
    user.open_job("Check")
    user.run()
    model, canvas = user.page.results.model, user.iface.mapCanvas()
    problems = user.dock.memory.layer(user.page.results.outputs.currentData())
    row = next(row for row, each in enumerate(model.ids) if problems.getFeature(each).hasGeometry())
    user.page.results.table.selectRow(row)
    place = canvas.mapSettings().layerToMapCoordinates(
        problems, problems.getFeature(model.ids[row]).geometry().asPoint()
    )
    seen["problem"] = [canvas.center().distance(place) / canvas.extent().width(), canvas.scale()]

    # The layers hold no list of visits, so the days on which redds were found stand in for one.
    mapped = user.dock.memory.layer(user.dock.memory.records["map_redds"].outputs["REDDS_OUT"])
    visits = sorted({f"{redd['reach_id']},{redd['date'].toPyDate()}\n" for redd in mapped.getFeatures()})
    Path(job["folder"], "visits.csv").write_text("reach_id,date\n" + "".join(visits))
    load(str(Path(job["folder"], "visits.csv")))
    user.step("estimate")
    user.pick(user.editor("SAMPLE"), "")  # these redds were not found on the new draw
    user.run()
    seen["totals"] = user.page.results.model.rows
    user.open_job("Report")
    user.run()
    seen["asked"] += user.asked
    seen["manager"] = [user.choices - len(user.asked), *user.files("write_report")]
    return seen
