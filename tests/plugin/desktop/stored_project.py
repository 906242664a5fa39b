"""Open a project that a release saved: what each form shows, the last results, and what is written back."""

import json
from dataclasses import asdict
from pathlib import Path

from driver import User, wait
from qgis.PyQt.QtWidgets import QComboBox


def shown(editor):
    if hasattr(editor, "currentLayer"):
        return editor.currentLayer() and editor.currentLayer().name()
    if hasattr(editor, "crs"):
        return editor.crs().authid()
    if hasattr(editor, "isChecked"):
        return editor.isChecked()
    return editor.currentText() if hasattr(editor, "currentText") else editor.text()


def entry(project):
    return json.loads(project.readEntry("reddframe", "panel")[0])


def main(job):
    user = User()
    user.iface.addProject(job["project"])
    wait(300)
    stored = entry(user.project)
    memory = user.dock.memory
    read = {name: json.loads(json.dumps(getattr(memory, name))) for name in ("choices", "headers", "view")}
    read |= {"records": {name: asdict(record) for name, record in memory.records.items()}, "home": memory._home}
    folder = memory.results_folder().relative_to(Path(job["project"]).parent).as_posix()
    seen = {"open": {"step": user.page.step.key, "form": user.page.form.name, "results folder": folder}}
    seen["last results"] = {"estimates": [row["estimate"] for row in user.page.results.model.rows]}
    seen["layers"] = {
        layer.id(): layer.isValid() and layer.featureCount() for layer in user.project.mapLayers().values()
    }
    memory.write()
    written = entry(user.project)
    exported = Path(job["project"]).with_name("exported again.toml")
    user.dock.export(exported)
    seen["exported"] = {"steps": exported.read_text("utf-8").split("[[step]]")[1:]}
    picked = tuple(f"_{column}_FIELD".upper() for columns in stored["headers"].values() for column in columns)
    for key, page in user.dock.pages.items():
        user.step(key)
        for name in (
            name for own in page.step.jobs for name in own.algorithms if name in stored["records"] | stored["choices"]
        ):
            page.open(name)
            values = {own: shown(row.editor) for own, row in page.form.rows.items()}
            # A column that the user did not pick is guessed afresh, and is not part of the project.
            seen[f"form {name}"] = {
                own: value for own, value in values.items() if own.endswith(picked) or (value and "_FIELD" not in own)
            }
            seen[f"form {name}"] |= {
                f"only selected {own}": True for own, box in page.form.selections.items() if box.isChecked()
            }
            if any(box.currentText() == "PNG" for box in page.form.findChildren(QComboBox)):
                seen[f"form {name}"]["format"] = "PNG"
    return {"seen": seen, "stored": stored, "read": read, "written": written}
