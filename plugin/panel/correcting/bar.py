"""The buttons that correct a frame, and the clicks on the map that each waits for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from ...common import tr
from ..tables import AMBER, small_font
from .edits import Edit
from .map_tool import Pick, ReachTool


@dataclass(frozen=True)
class _Action:
    title: str
    icon: str
    prompt: str
    at_a_place: bool = False  # or else on a whole reach


_ACTIONS = {
    "split": _Action(tr("Split"), "mActionSplitFeatures", tr("Click a reach where it should be cut in two."), True),
    "merge": _Action(tr("Merge"), "mActionMergeFeatures", tr("Click a reach, and then the one to join to it.")),
    "drop": _Action(tr("Drop"), "mActionDeleteSelected", tr("Click a reach to take it out of the frame.")),
    "upper_limit": _Action(
        tr("Upper limit"), "mActionTrimExtendFeature", tr("Click where the frame ends. All above is left out."), True
    ),
    "mouth": _Action(
        tr("Mouth"),
        "mActionReverseLine",
        tr("Click where the water leaves the basin: on a reach, or at its tip to turn the flow."),
        True,
    ),
    "rename": _Action(tr("Rename"), "mActionChangeLabelProperties", tr("Click a reach to change its id or stream.")),
}
_IN_A_ROW = 4


class _Names(QDialog):
    """Asks for a reach's id and its stream's name."""

    def __init__(self, pick: Pick, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Rename reach {id}").format(id=pick.reach_id))
        self.reach_id, self.stream_name = QLineEdit(pick.reach_id), QLineEdit(pick.stream_name)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(tr("Reach id"), self.reach_id)
        form.addRow(tr("Stream name"), self.stream_name)
        form.addRow(self.buttons)
        self.reach_id.selectAll()


class EditBar(QWidget):
    """Turns a button and a click or two into an edit. Its owner makes the edit, and is `busy` meanwhile."""

    chosen = pyqtSignal()  # a button was pressed
    said = pyqtSignal()  # which may have changed its height
    edited = pyqtSignal(object)  # an Edit

    def __init__(self, canvas: Any, frame: Callable[[], QgsVectorLayer | None]) -> None:
        """`frame` gives the layer to click on."""
        super().__init__()
        self._canvas, self._frame = canvas, frame
        self.busy = False
        self._action = ""
        self._first: Pick | None = None  # of the two reaches of a merge
        self._tool: ReachTool | None = None
        self._before: Any = None  # the tool that QGIS had
        self.dialog: _Names | None = None
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        self.buttons = {name: _button(own.title, own.icon, own.prompt) for name, own in _ACTIONS.items()}
        for name, button in self.buttons.items():
            button.setCheckable(True)
            button.clicked.connect(partial(self._choose, name))
        self.undo = _button(tr("Undo"), "mActionUndo", tr("Take back the last edit"))
        for position, button in enumerate([*self.buttons.values(), self.undo]):
            grid.addWidget(button, *divmod(position, _IN_A_ROW))
        self.note = QLineEdit(placeholderText=tr("Why? A note to keep with the next edit"))
        self.prompt = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.prompt.setFont(small_font(self))
        for widget in (self.note, self.prompt):
            grid.addWidget(widget, grid.rowCount(), 0, 1, _IN_A_ROW)
        self.say()

    def say(self, text: str = "", pressing: bool = False) -> None:
        """Show a text, or else what to do next."""
        usual = _ACTIONS[self._action].prompt if self._action else tr("Choose an edit, then click on the map.")
        self.prompt.setText(text or usual)
        self.prompt.setStyleSheet(f"QLabel {{ background: {AMBER}; color: black; padding: 3px }}" if pressing else "")
        self.prompt.setMinimumHeight(0)
        self.prompt.setMinimumHeight(self.prompt.heightForWidth(self.width()) if self.isVisible() else 0)
        self.layout().activate()
        self.said.emit()

    def stop(self) -> None:
        """Give the mouse back to QGIS."""
        if self._action:
            self._canvas.unsetMapTool(self._tool)
            if self._before is not None and not sip.isdeleted(self._before):
                self._canvas.setMapTool(self._before)
        if self.dialog is not None:
            self.dialog.reject()

    def _choose(self, name: str, checked: bool) -> None:
        if not checked:
            self.stop()
            return
        if self._tool is None:
            self._tool = ReachTool(self._canvas, self._frame)
            self._tool.picked.connect(self._take)
            self._tool.given_up.connect(self._give_up)
            self._tool.deactivated.connect(partial(self._show, ""))
        if not self._action:
            self._before = self._canvas.mapTool()
            self._canvas.setMapTool(self._tool)
        self._tool.at_a_place = _ACTIONS[name].at_a_place
        self._show(name)
        self.chosen.emit()

    def _show(self, action: str) -> None:
        self._action, self._first = action, None
        if self._tool is not None:
            self._tool.put_out()
        for name, button in self.buttons.items():
            button.setChecked(name == action)
        self.say()

    def _give_up(self) -> None:
        if self._first is None:
            self.stop()
        else:
            self._show(self._action)

    def _take(self, pick: Pick | None) -> None:
        if self.busy:
            self.say(tr("The last edit is still being made. Click again when it is done."), pressing=True)
        elif pick is None or self._tool is None:
            self.say(tr("There is no reach of the frame there. Click on its line."), pressing=True)
        elif self._action == "rename":
            self.dialog = _Names(pick, self)
            self.dialog.finished.connect(partial(self._rename, pick, self.dialog))
            self.dialog.open()
        elif self._action != "merge":
            self._make(pick)
        elif self._first is None or self._first.middle == pick.middle:
            self._first = pick
            self._tool.hold(pick)
            self.say(tr("Now click the reach to join to {id}.").format(id=pick.reach_id))
        else:
            self._make(self._first, to=pick.reach_id)

    def _rename(self, pick: Pick, dialog: _Names, accepted: int) -> None:
        reach_id, stream_name = dialog.reach_id.text().strip(), dialog.stream_name.text().strip()
        self.dialog = None
        dialog.deleteLater()
        new = {"to": reach_id} if reach_id not in ("", pick.reach_id) else {}
        new |= {"stream_name": stream_name} if stream_name not in ("", pick.stream_name) else {}
        if accepted and new:
            self._make(pick, **new)

    def _make(self, pick: Pick, **cells: str) -> None:
        action = self._action
        cells |= {"action": action, "reach_id": pick.reach_id, "note": self.note.text().strip()}
        self._show(action)
        self.edited.emit(Edit(cells, pick.place if _ACTIONS[action].at_a_place else pick.middle, pick.crs))


def _button(title: str, icon: str, tip: str) -> QToolButton:
    button = QToolButton(text=title, toolTip=tip)
    button.setIcon(QgsApplication.getThemeIcon(f"/{icon}.svg"))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return button
