"""From "Open the example" through every step to a saved report; then save the project."""

import sys
from pathlib import Path

from driver import User, wait


def main(job):
    user, seen = User(), {}
    seen["heavy"] = [name for name in ("pandas", "geopandas", "scipy", "matplotlib") if name in sys.modules]
    user.click(user.dock.example_button)
    wait(300)
    seen["guessed"] = [user.chosen(key) for key in ("STREAMS", "DEM", "BARRIERS", "OUTLETS")]
    user.run()
    seen["after_frame"] = [user.page.form.name, user.chosen("FRAME")]
    user.type("N", "5000")
    seen["refusal"] = user.run(succeeds=False)
    user.type("N", "4")
    user.run()
    user.run()
    seen["pack"] = user.files("make_field_pack")
    user.run()
    seen["atlas"] = user.files("print_atlas")

    user.step("map")
    user.open_job("Species")
    user.run()
    seen["mapped_redds"] = user.chosen("REDDS")
    user.run()
    canvas = user.iface.mapCanvas()
    whole = canvas.extent().width()
    user.page.results.table.selectRow(3)
    redd = user.dock.memory.layer(user.page.results.outputs.currentData()).getFeature(user.page.results.model.ids[3])
    seen["zoom"] = [canvas.extent().width() / whole, canvas.center().distance(redd.geometry().asPoint())]
    canvas.zoomToPreviousExtent()
    user.run()
    seen["map"] = user.files("print_map")
    user.open_job("Check")
    user.run()

    user.step("estimate")
    seen["estimate_inputs"] = [user.chosen(key) for key in ("FRAME", "SURVEYS", "REDDS", "SAMPLE")]
    user.type("SEED", " ")
    user.run()
    user.run()  # again, which must replace the first run's layers
    seen["cells"], seen["totals"] = user.cells(), user.page.results.model.rows
    user.page.results.save_table(Path(job["folder"], "totals.csv"))
    user.page.results.tabs.setCurrentIndex(1)
    seen["chart_rows"] = len(user.page.results.chart.widget().rows)
    user.open_job("Trend")
    user.run()
    user.open_job("Report")
    user.type("TITLE", "Winter <runs>")
    user.run()
    seen["report"] = user.files("write_report")
    user.dock.show_help()
    seen["help"] = user.dock.help.pages.toPlainText()
    user.dock.help.close()

    seen["tree"] = user.tree()
    seen["project"] = user.project.fileName()
    user.dock.export(Path(seen["project"]).with_name("exported.toml"))
    user.project.write()
    return seen
