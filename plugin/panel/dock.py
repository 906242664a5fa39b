"""The dock: the three steps, and the actions on the whole project."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import (
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...errors import InputError
from ..common import tr
from .correcting.page import PlanPage
from .example import open_example
from .export import export_settings
from .help import Help
from .jobs import STEPS
from .memory import Memory, documents, new_folder
from .page import Page
from .results import zoom_to_layer
from .tables import AMBER, small_font


class _Notice(QFrame):
    """A text above the steps, which stays until it is dismissed. QGIS's message bar would cut it short."""

    def __init__(self) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setStyleSheet(f"QFrame {{ background: {AMBER}; color: black }}")
        self.label, self.button = QLabel(wordWrap=True), QToolButton(text=tr("OK"))
        self.label.setFont(small_font(self))
        self.button.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.addWidget(self.label, 1)
        row.addWidget(self.button)

    def say(self, text: str) -> None:
        """Show a text, or nothing if it is empty."""
        self.label.setText(text)
        self.setVisible(bool(text))


class Dock(QgsDockWidget):
    """The panel, which follows the open project."""

    def __init__(self, iface: Any) -> None:
        super().__init__("Reddframe", iface.mainWindow())
        self.setObjectName("ReddframeDock")
        self._iface, self.memory = iface, Memory(QgsProject.instance())
        self.help, self.notice = Help(self), _Notice()
        self.pages = {
            step.key: (PlanPage if step.key == "plan" else Page)(step, iface.mapCanvas(), self.memory) for step in STEPS
        }
        self.tabs = QTabWidget()
        for page in self.pages.values():
            self.tabs.addTab(page, page.step.title)
        self.tabs.currentChanged.connect(self._show_step)
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(3, 3, 3, 0)
        layout.setSpacing(3)
        layout.addLayout(self._top_bar())
        layout.addWidget(self.notice)
        layout.addWidget(self.tabs, 1)
        self.setWidget(body)

        # One refresh after a burst of changes, and only once the layer tree has caught up with them.
        self._soon = QTimer(self, singleShot=True, interval=50)
        self._soon.timeout.connect(self._refresh)
        project = self.memory.project
        self._connections = [
            (project.cleared, self._take_project),
            (project.readProject, self._take_project),  # unlike `iface.projectRead`, also when a script opens one
            (project.layersAdded, self._refresh_soon),
            (project.layersRemoved, self._refresh_soon),
            (iface.mapCanvas().selectionChanged, self._refresh_soon),
            (self.visibilityChanged, self._refresh_soon),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._take_project()

    def _top_bar(self) -> QHBoxLayout:
        self.example_button = QPushButton(tr("Open the example"))
        self.example_button.setToolTip(tr("A made-up basin with several seasons of surveys, to try every step on"))
        self.example_button.clicked.connect(self.open_example)
        menu = QMenu(self)
        menu.addAction(tr("Export the settings…")).triggered.connect(self._ask_to_export)
        menu.addAction(tr("Open the results folder")).triggered.connect(self._open_folder)
        menu.addAction(tr("Choose the results folder…")).triggered.connect(self._choose_folder)
        files = QPushButton(tr("Files"))
        files.setMenu(menu)
        guide = QToolButton(text=tr("Help"), toolTip=tr("The guide to this step"), autoRaise=True)
        guide.setIcon(QgsApplication.getThemeIcon("/mActionHelpContents.svg"))
        guide.clicked.connect(self.show_help)
        bar = QHBoxLayout()
        bar.addWidget(self.example_button)
        bar.addStretch()
        bar.addWidget(files)
        bar.addWidget(guide)
        return bar

    def release(self) -> None:
        """Stop following the project, before the plugin is unloaded."""
        self._soon.stop()
        for signal, slot in self._connections:
            signal.disconnect(slot)
        for page in self.pages.values():
            page.disown()

    def _take_project(self, *_: Any) -> None:
        self.memory.read()
        self.notice.say(self.memory.notice())
        for page in self.pages.values():
            page.disown()
        key = self.memory.view.get("step", "")
        self.tabs.blockSignals(True)
        self.tabs.setCurrentWidget(self.pages.get(key, self.tabs.widget(0)))
        self.tabs.blockSignals(False)
        self.tabs.currentWidget().restore()

    def _show_step(self, *_: Any) -> None:
        page = self.tabs.currentWidget()
        self.memory.view["step"] = page.step.key
        if self.memory.project.count():  # looking at the panel does not make an empty project one to be saved
            self.memory.write()
        page.restore()

    def _refresh_soon(self, *_: Any) -> None:
        self._soon.start()

    def _refresh(self) -> None:
        if self.isVisible():
            self.tabs.currentWidget().refresh()

    def open_example(self) -> None:
        """Start a project on a fresh copy of the example, after QGIS has offered to save the open one."""
        if not self._iface.newProject(True):
            return
        try:
            frame = open_example(self.memory, new_folder(documents(), "Reddframe example"))
        except (OSError, InputError) as error:
            self._warn(tr("The example could not be copied: {cause}").format(cause=error))
            return
        self._take_project()
        # After QGIS has zoomed to the first layers of a new project by itself.
        QTimer.singleShot(0, lambda: self._keep_view(frame.id()))

    def _keep_view(self, layer_id: str) -> None:
        if (layer := self.memory.layer(layer_id)) is not None:
            zoom_to_layer(self._iface.mapCanvas(), layer)
            self.memory.project.write()

    def show_help(self) -> None:
        """Open the guide to the step that is shown."""
        self.help.show_page(self.tabs.currentWidget().step.guide)

    def _ask_to_export(self) -> None:
        start = self.memory.results_folder().parent / "my analysis.toml"
        name, _ = QFileDialog.getSaveFileName(self, tr("Export the settings"), str(start), "TOML (*.toml)")
        if name:
            self.export(Path(name if name.lower().endswith(".toml") else f"{name}.toml"))

    def export(self, path: Path) -> None:
        """Save the runs of this project for `reddframe run`."""
        try:
            export_settings(self.memory, path)
        except InputError as error:
            self._warn(str(error))
        else:
            text = tr('Saved. To repeat the analysis: reddframe run "{name}"').format(name=path.name)
            self._iface.messageBar().pushSuccess("Reddframe", text)

    def _open_folder(self) -> None:
        if self.memory.results_folder().is_dir():
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.memory.results_folder())))
        else:
            self._warn(tr("There are no results yet. They will go in {path}").format(path=self.memory.results_folder()))

    def _choose_folder(self) -> None:
        start = str(self.memory.results_folder().parent)
        if folder := QFileDialog.getExistingDirectory(self, tr("Choose the results folder"), start):
            self.memory.view["folder"] = folder
            self.memory.write()

    def _warn(self, text: str) -> None:
        self._iface.messageBar().pushWarning("Reddframe", text)
