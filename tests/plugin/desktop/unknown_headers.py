"""From files with meaningless headers to totals, by the review's pickers and questions."""

from pathlib import Path

from driver import User, wait
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QUrl


class Biologist(User):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def start_project(self, name, job):
        self.project.setDirty(False)
        self.iface.newProject(False)
        self.project.write(str(self.folder / f"{name}.qgz"))
        self.step("estimate")
        self.page.open(job)

    def give(self, key, file):
        self.project.addMapLayer(QgsVectorLayer(str(self.folder / file), Path(file).stem, "ogr"))
        wait(200)
        self.pick(self.editor(key), Path(file).stem)

    def review(self):
        dialog = self.page.dialog
        assert dialog is not None, self.page.results.notes.toPlainText()
        return {
            "pickers": {header: picker.currentText() for header, picker in dialog.grids["redds"].pickers.items()},
            "tally": dialog.tally.text(),
            "error": dialog.error.text(),
            "questions": self.questions(),
            "pressed": [button.text() for card in dialog.cards for button in card.buttons if button.isChecked()],
            "can_run": dialog.run_button.isEnabled(),
            "made": self.made(),
        }

    def made(self):
        """Count the result layers and folders."""
        layers = [layer for layer in self.project.mapLayers().values() if layer.customProperty("reddframe/result")]
        return len(layers) + len(list(self.folder.glob(f"*/* {self.page.form.name.replace('_', ' ')}*")))

    def total(self):
        return sum(row["estimate"] for row in self.page.results.model.rows)

    def total_after(self, button):
        """Give the total, or "asked" after cancelling the review."""
        if self.press(button) != "asked":
            return self.total()
        self.press(self.page.dialog.cancel_button)
        return "asked"


def count(user, seen):
    user.start_project("2024", "count_redds")
    user.give("REDDS", "2024.csv")
    seen["unanswered"] = [user.total_after(user.page.run_button), user.page.results.notes.toPlainText(), user.made()]
    user.press(user.page.run_button)
    seen["opened"] = user.review()
    user.read_as("redds", "col1", "reach id")
    user.answer('"col4"')
    user.answer("Leave these rows out")
    seen["answered"] = user.review()
    seen["first"] = user.total_after(user.page.dialog.run_button)
    results = user.page.results
    seen["said"] = [results.headline.tally.text(), results.notes.toPlainText()]
    results.notes.anchorClicked.emit(QUrl("columns"))
    seen["columns_read"] = {row["header"]: row["read_as"] for row in results.model.rows}
    user.dock.export(user.folder / "2024.toml")

    user.give("REDDS", "2025.csv")
    seen["second"] = user.total_after(user.page.run_button)
    user.project.write()

    user.start_project("2025", "count_redds")
    user.give("REDDS", "2025.csv")
    seen["next_project"] = user.total_after(user.page.run_button)
    user.press(user.page.review_button)
    seen["shown_again"] = user.review()
    user.answer("Leave it unread")
    seen["changed"] = user.total_after(user.page.dialog.run_button)
    user.give("REDDS", "other.csv")
    user.press(user.page.run_button)
    seen["other"] = user.review()
    user.press(user.page.dialog.cancel_button)

    user.project.setDirty(False)
    user.iface.addProject(str(user.folder / "2024.qgz"))
    wait(300)
    seen["reopened"] = user.total_after(user.page.run_button)

    user.give("REDDS", "bad.csv")
    user.press(user.page.run_button)
    seen["bad"] = user.review()
    user.read_as("redds", "age", "(not used)")
    seen["mended"] = user.total_after(user.page.dialog.run_button)


def expand(user, seen):
    def start(name):
        user.start_project(name, "estimate_redds")
        for role in ("frame", "surveys", "redds"):
            user.give(role.upper(), f"{role}.csv")

    start("expanded")
    user.press(user.page.run_button)
    seen["clean"] = user.review()
    seen["raised"] = [user.press(user.page.dialog.run_button), user.review()]
    user.answer("at random")
    seen["expanded"] = user.total_after(user.page.dialog.run_button)
    seen["expanded_again"] = user.total_after(user.page.run_button)
    user.dock.export(user.folder / "expanded.toml")
    user.press(user.page.review_button)
    user.press(user.page.dialog.cards[0].no_button)
    seen["taken_back"] = user.total_after(user.page.run_button)
    user.run()
    start("another survey")
    seen["another_survey"] = user.total_after(user.page.run_button)


def check(user, seen):
    user.step("map")
    user.open_job("Check")
    user.give("REDDS", "other.csv")
    user.press(user.page.run_button)
    asked, ran = user.questions(), user.press(user.page.dialog.run_button)
    results = user.page.results
    seen["checked"] = [asked, ran, results.headline.warning.isVisible(), results.notes.toPlainText()]


def main(job):
    user, seen = Biologist(Path(job["files"])), {}
    count(user, seen)
    expand(user, seen)
    user.start_project("checked", "count_redds")
    check(user, seen)
    return seen
