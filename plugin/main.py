"""The object that QGIS loads. Nothing that it imports at the start imports a numerical library."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication, Qt, QTranslator

from .common import PROJECT_ENTRY, RESOURCES, icon, tr
from .provider import Provider

if TYPE_CHECKING:
    from .panel.dock import Dock

_MENU = "&Reddframe"
_PANEL_WIDTH = 400


class Plugin:
    """Adds the Processing provider, the menu and the toolbar's button. The panel is made when first asked for."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.dock: Dock | None = None
        self.actions: list[Any] = []
        self._translator = QTranslator()
        if self._translator.load(f"reddframe_{QgsApplication.locale()}", str(RESOURCES / "i18n")):
            QCoreApplication.installTranslator(self._translator)

    def initProcessing(self) -> None:
        """Add the algorithms. `qgis_process` calls only this."""
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        # Qt 6 moved QAction, and QGIS offers it under its Qt 5 name on both.
        from qgis.PyQt.QtWidgets import QAction

        self.initProcessing()
        entries = (
            (icon(), tr("Reddframe panel"), self.toggle_panel),
            (QgsApplication.getThemeIcon("/mActionFileOpen.svg"), tr("Open the example"), self._open_example),
            (QgsApplication.getThemeIcon("/mActionHelpContents.svg"), tr("Help"), self._show_help),
        )
        for picture, text, slot in entries:
            action = QAction(picture, text, self.iface.mainWindow())
            action.triggered.connect(slot)
            self.iface.addPluginToMenu(_MENU, action)
            self.actions.append(action)
        self.actions[0].setObjectName("ReddframePanelAction")
        self.iface.addToolBarIcon(self.actions[0])
        self.iface.projectRead.connect(self._resume)

    def unload(self) -> None:
        if self.actions:
            self.iface.projectRead.disconnect(self._resume)
        if self.dock is not None:
            self.dock.release()
            self.iface.removeDockWidget(self.dock)
            self.dock.deleteLater()
        for action in self.actions:
            self.iface.removePluginMenu(_MENU, action)
            self.iface.removeToolBarIcon(action)
            action.deleteLater()
        if self.provider is not None and not sip.isdeleted(self.provider):
            QgsApplication.processingRegistry().removeProvider(self.provider)
        QCoreApplication.removeTranslator(self._translator)
        self.provider, self.dock, self.actions = None, None, []

    def panel(self) -> Dock:
        """Bring the panel into view."""
        if self.dock is None:
            from .panel.dock import Dock

            self.dock = Dock(self.iface)
            self.iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock, raiseTab=True)
            self.iface.mainWindow().resizeDocks([self.dock], [_PANEL_WIDTH], Qt.Orientation.Horizontal)
        self.dock.setUserVisible(True)
        return self.dock

    def toggle_panel(self) -> None:
        """Show the panel, or hide it if it is in view."""
        if self.dock is not None and self.dock.isUserVisible():
            self.dock.hide()
        else:
            self.panel()

    def _resume(self) -> None:
        """Bring the panel back with a project that was worked on in it."""
        if self.dock is None and QgsProject.instance().readEntry(*PROJECT_ENTRY)[1]:
            self.panel()

    def _open_example(self) -> None:
        self.panel().open_example()

    def _show_help(self) -> None:
        self.panel().show_help()
