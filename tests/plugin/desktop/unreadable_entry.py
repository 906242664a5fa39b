"""Open projects whose entry cannot be read, the first before the panel exists; run a job, save, and open again."""

from pathlib import Path

import qgis.utils
from driver import User, wait
from qgis.core import QgsProject, QgsVectorLayer


def saved_with(text, frame, path):
    project = QgsProject()
    project.addMapLayer(QgsVectorLayer(frame, "Frame", "ogr"))
    project.writeEntry("reddframe", "panel", text)
    project.write(str(path))
    return str(path)


def told(user):
    wait(300)
    label = user.dock.notice.label
    assert not label.isVisible() or label.height() >= label.heightForWidth(label.width()), "the notice is cut off"
    return label.text() if label.isVisible() else ""


def entry(user):
    return user.project.readEntry("reddframe", "panel")[0]


def main(job):
    user, seen = None, {}
    for name, text in job["entries"].items():
        path = saved_with(text, job["frame"], Path(job["folder"], f"{name}.qgz"))
        qgis.utils.iface.addProject(path)
        user = user or User()
        seen[name] = {"told": told(user)}
        user.click(user.dock.notice.button)
        user.open_job("Sample")
        user.type("N", "5")
        user.run()
        user.step("map")
        user.step("plan")
        seen[name]["after_a_run"] = told(user)
        user.project.write()
        user.iface.addProject(path)
        base = [row["status"] for row in user.page.results.model.rows].count("base")
        seen[name]["reopened"] = {"told": told(user), "entry": entry(user), "base": base}
        user.iface.newProject(False)
        seen[name]["in_a_new_project"] = told(user)
    user.project.read(str(Path(job["folder"], "newer.qgz")))
    user.open_job("Frame")
    seen["opened_by_a_script"] = [told(user), entry(user)]
    return seen
