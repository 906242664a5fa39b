"""Using the panel as a person does: by clicks and keys, which are counted."""

from pathlib import Path

import qgis.utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


class User:
    def __init__(self):
        self.iface, self.project = qgis.utils.iface, QgsProject.instance()
        self.choices = 0
        self.asked = []  # the questions that `run` has answered
        window = self.iface.mainWindow()
        window.setGeometry(0, 0, 1366, 700)  # a 1366 x 768 screen, less its title bar and task bar
        window.findChild(QDockWidget, "Browser").hide()
        self.iface.messageBar().clearWidgets()
        self.plugin = qgis.utils.plugins["reddframe"]
        if self.plugin.dock is None:  # a project that is already open may have brought the panel with it
            self.plugin.actions[0].trigger()
        self.dock = self.plugin.dock
        wait(200)

    @property
    def page(self):
        return self.dock.tabs.currentWidget()

    def click(self, button):
        if not button.isVisible():
            raise AssertionError(f"{button.text()} is not in view")
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        self.choices += 1

    def step(self, key):
        self.dock.tabs.setCurrentWidget(self.dock.pages[key])
        self.choices += 1
        wait(100)

    def open_job(self, title):
        self.click(next(button for button in self.page.jobs.buttons() if button.text().endswith(title)))
        wait(100)

    def pick(self, box, text):
        box.setCurrentIndex([box.itemText(index) for index in range(box.count())].index(text))
        box.activated.emit(box.currentIndex())
        self.choices += 1
        wait(100)

    def editor(self, key):
        editor = self.page.form.rows[key].editor
        if not editor.isVisible():
            self.click(self.page.form.more)
        return editor

    def type(self, key, text):
        self.editor(key).selectAll()
        QTest.keyClicks(self.editor(key), text)
        self.choices += 1

    def chosen(self, key):
        layer = self.page.form.rows[key].editor.currentLayer()
        return layer and layer.name()

    def press(self, button):
        """Press a button that starts or ends a job. Gives "asked" if the review opens, else if it succeeded."""
        if not button.isEnabled():
            raise AssertionError(f"{button.text()} is greyed: {self.page.dialog.error.text()} {self.questions()}")
        return self.outcome(lambda: self.click(button))

    def outcome(self, act):
        """Do what starts a job, and wait as `press` does."""
        page, loop, ended = self.page, QEventLoop(), []
        on_end = page.ended.connect(lambda success: (ended.append(success), loop.quit()))
        on_asking = page.asking.connect(lambda: (ended.append("asked"), loop.quit()))
        act()
        if not ended:
            loop.exec()
        page.ended.disconnect(on_end)
        page.asking.disconnect(on_asking)
        wait(100)
        if ended[0] == "asked":
            self.await_review()
        return ended[0]

    def run(self, succeeds=True):
        """Run the job, taking the tables as they are read if the review opens. Gives the text under Notes."""
        page = self.page
        outcome = self.press(page.run_button)
        while outcome == "asked":
            while self.questions():
                self.asked.append(self.questions()[0])
                self.answer(page.dialog.cards[0].buttons[-1].text())
            outcome = self.press(page.dialog.run_button)
        if outcome != succeeds:
            raise AssertionError(page.results.notes.toPlainText())
        return page.results.notes.toPlainText()

    def point_at(self, place, layer):
        """Move the mouse to a place on a layer. The events go to the window, which finds what is under them."""
        canvas, window = self.iface.mapCanvas(), self.iface.mainWindow()
        pixel = canvas.getCoordinateTransform().transform(canvas.mapSettings().layerToMapCoordinates(layer, place))
        inside = QPoint(round(pixel.x()), round(pixel.y()))
        if not canvas.viewport().rect().contains(inside):
            raise AssertionError(f"{place} is not on the map")
        position = canvas.viewport().mapTo(window, inside)
        QTest.mouseMove(window.windowHandle(), position)
        return position

    def click_map(self, place, layer, button=Qt.MouseButton.LeftButton):
        position = self.point_at(place, layer)
        QTest.mouseClick(self.iface.mainWindow().windowHandle(), button, Qt.KeyboardModifier.NoModifier, position)
        self.choices += 1

    def edit(self, action, *places):
        """Choose an edit, and click at some places on the frame. Gives whether it was made."""
        if not self.page.bar.buttons[action].isChecked():
            self.click(self.page.bar.buttons[action])
        for place in places[:-1]:
            self.click_map(place, self.frame())
        return self.outcome(lambda: self.click_map(places[-1], self.frame()))

    def output(self, algorithm, key):
        return self.dock.memory.layer(self.dock.memory.records[algorithm].outputs.get(key))

    def frame(self):
        """The newest frame."""
        name = self.dock.memory.latest(("build_frame", "edit_frame")).algorithm
        return self.output(name, "FRAME" if name == "build_frame" else "FRAME_OUT")

    def along(self, reach_id, share):
        """The place that lies a share of the way down a reach of the newest frame."""
        (line,) = [own.geometry() for own in self.frame().getFeatures() if str(own["reach_id"]) == str(reach_id)]
        return line.interpolate(share * line.length()).asPoint()

    def questions(self):
        return [card.doubt.text for card in self.page.dialog.cards if card.doubt.chosen < 0]

    def answer(self, label):
        """Press the first button in the review whose label has these words."""
        buttons = [button for card in self.page.dialog.cards for button in card.buttons]
        self.click(next(button for button in buttons if label in button.text()))
        self.await_review()

    def read_as(self, role, header, column):
        """Use the picker above a column of the review."""
        self.page.dialog.tabs.setCurrentWidget(self.page.dialog.grids[role])
        self.pick(self.page.dialog.grids[role].pickers[header], column)
        self.await_review()

    def await_review(self):
        while self.page.dialog.reviewer.busy:
            wait(20)
        wait(50)

    def cells(self):
        """The table under Results, as it reads on the screen."""
        model = self.page.results.model
        columns = range(model.columnCount())
        titles = [model.headerData(column, Qt.Orientation.Horizontal) for column in columns]
        return [{titles[c]: model.data(model.index(r, c)) for c in columns} for r in range(model.rowCount())]

    def files(self, algorithm):
        return {Path(path).name: path for path in self.dock.memory.records[algorithm].files.values()}

    def tree(self, node=None):
        node = node or self.project.layerTreeRoot()
        return [{child.name(): self.tree(child)} if child.children() else child.name() for child in node.children()]
