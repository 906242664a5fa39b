"""Using the panel as a person does: by clicks and keys, which are counted."""

from pathlib import Path

import qgis.utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer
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

    def run(self, succeeds=True):
        """Press the button, and wait for the end. Gives the text under Notes."""
        page, loop, ended = self.page, QEventLoop(), []
        connection = page.ended.connect(lambda success: (ended.append(success), loop.quit()))
        self.click(page.run_button)
        if not ended:
            loop.exec()
        page.ended.disconnect(connection)
        if ended != [succeeds]:
            raise AssertionError(page.results.notes.toPlainText())
        wait(100)
        return page.results.notes.toPlainText()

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
