"""The window in which a user checks how tables are read, and answers the questions about them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from .... import palette
from ....engine.answers import Doubt
from ...common import tr
from ..tables import AMBER
from .grid import Grid, spoken
from .reviewer import Reviewer

if TYPE_CHECKING:
    from ....engine.review import Review, TableView

_LONGEST_ROW = 90  # letters on a question's buttons, beyond which they stand one above another


def _label(html: str = "") -> QLabel:
    label = QLabel(html, wordWrap=True, textFormat=Qt.TextFormat.RichText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


class Card(QFrame):
    """A question, with a button for each answer. The one given stays pressed."""

    def __init__(self, doubt: Doubt, reviewer: Reviewer, leave: Callable[[], None]) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.doubt, self.buttons = doubt, []
        if doubt.chosen < 0:
            self.setStyleSheet(f"Card {{ background: {AMBER} }} QLabel {{ color: black }}")
        column = QVBoxLayout(self)
        column.addWidget(_label(escape(doubt.text)))
        row = QHBoxLayout() if sum(map(len, doubt.labels)) <= _LONGEST_ROW else QVBoxLayout()
        for position, label in enumerate(doubt.labels):
            button = QPushButton(label.replace("&", "&&"), checkable=True, autoDefault=False, autoExclusive=True)
            if position == doubt.chosen:
                button.setChecked(True)
                button.setIcon(QgsApplication.getThemeIcon("/mIconSuccess.svg"))
            button.clicked.connect(lambda _, position=position: reviewer.answer(doubt, position))
            row.addWidget(button, 0, Qt.AlignmentFlag.AlignLeft)
            self.buttons.append(button)
        self.no_button = QPushButton(tr("No, go back to the form"), autoDefault=False)
        self.no_button.clicked.connect(lambda _: reviewer.decline(doubt))
        self.no_button.clicked.connect(lambda _: leave())
        if len(doubt.labels) == 1:  # an assumption, whose other side is another input or tool
            row.addWidget(self.no_button, 0, Qt.AlignmentFlag.AlignLeft)
        row.addStretch()
        column.addLayout(row)


class ReviewDialog(QDialog):
    """Follows a reviewer. It can be accepted only when the tables can be read and the questions are answered."""

    def __init__(self, reviewer: Reviewer, action: str, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Check how your tables are read"))
        self.reviewer = reviewer
        self.grids: dict[str, Grid] = {}
        self.cards: list[Card] = []
        self.tabs, self.tally, self.error, self.status = QTabWidget(), _label(), _label(), QLabel()
        self._said = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self._said.setWidget(QWidget())
        self._led_to = ""  # the last trouble that the grid was moved to
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.run_button = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        self.run_button.setIcon(QgsApplication.getThemeIcon("/mActionStart.svg"))
        self.cancel_button = buttons.button(QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.afresh_button = QPushButton(tr("Start afresh"), autoDefault=False)
        self.afresh_button.setToolTip(tr("Drop your picks and answers for these tables"))
        self.afresh_button.clicked.connect(lambda _: reviewer.start_afresh())

        upper, bottom = QWidget(), QHBoxLayout()
        column = QVBoxLayout(upper)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tabs, 1)
        column.addWidget(self.tally)
        column.addWidget(self.error)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(upper)
        self._splitter.addWidget(self._said)
        bottom.addWidget(self.afresh_button)
        bottom.addStretch(1)
        bottom.addWidget(self.status)
        bottom.addWidget(buttons, 0)
        layout = QVBoxLayout(self)
        opening = tr(
            "Check what each column is read as, and compare the tally with your field book. Your choices are kept "
            "for every file with the same headers."
        )
        layout.addWidget(_label(escape(opening)))
        layout.addWidget(self._splitter, 1)
        layout.addLayout(bottom)
        self.resize(940, 640)
        self._splitter.setSizes([310, 250])
        reviewer.started.connect(self._show_state)
        reviewer.ready.connect(self._show_review)
        self._show_review()

    def accept(self) -> None:
        if self.run_button.isEnabled():
            super().accept()

    def _show_review(self) -> None:
        found = self.reviewer.found
        if found is not None:
            self._show_tables(found)
            self._show_tally(found)
            self._show_questions(found)
        self._show_state()

    def _show_tables(self, found: Review) -> None:
        labels = {own.name: tr(own.label) for own in self.reviewer.tool.inputs}
        typed = self.reviewer.inputs.options.get("columns", {})
        troubles = []
        for view in sorted(found.tables, key=lambda own: (own.role in ("frame", "sample"), -len(own.choices))):
            if view.role not in self.grids:
                self.grids[view.role] = Grid()
                self.grids[view.role].picked.connect(partial(self.reviewer.pick, view.role))
                self.tabs.addTab(
                    self.grids[view.role], ": ".join(dict.fromkeys((labels[view.role], view.name))).replace("&", "&&")
                )
            texts = _texts_about(view, found, self.reviewer.doubts)
            doubted = [header for text in texts for header in view.cells if f'"{header}"' in text]
            fixed = [header for key, header in typed.items() if key.rpartition(".")[0] in ("", view.role)]
            grid = self.grids[view.role]
            grid.show_table(view, doubted, fixed)
            icon = QgsApplication.getThemeIcon("/mIconWarning.svg") if texts else QIcon()
            self.tabs.setTabIcon(self.tabs.indexOf(grid), icon)
            troubles += [(text != found.error, text, grid, doubted[:1]) for text in texts[:1]]
        for _, text, grid, headers in sorted(troubles, key=lambda own: own[0])[:1]:
            if text != self._led_to:
                self._led_to = text
                self.tabs.setCurrentWidget(grid)
                for header in headers:
                    grid.reveal(header)

    def _show_tally(self, found: Review) -> None:
        views = sorted(found.tables, key=lambda view: self.tabs.indexOf(self.grids[view.role]))
        parts = [view.tally.partition(": ") for view in views if view.tally]
        self.tally.setText("<br>".join(f"<b>{escape(name)}:</b> {escape(text)}" for name, _, text in parts))
        self.tally.setVisible(bool(parts))
        text = escape(found.error)
        for view in found.tables:
            if view.lacking and not found.readable and f"{view.name}:" in found.error:
                wanted = tr("Which column of {table} is the {names}? Pick it in the list above that column.")
                names = tr(", and which the ").join(map(spoken, view.lacking))
                text = f"<b>{escape(wanted.format(table=view.name, names=names))}</b><br>{text}"
        self.error.setText(f'<span style="color:{palette.VERMILION}">{text}</span>')
        self.error.setVisible(bool(found.error))

    def _show_questions(self, found: Review) -> None:
        body = QWidget()
        column = QVBoxLayout(body)
        column.setContentsMargins(0, 4, 0, 0)
        self.cards = []
        if not (found.error or self.reviewer.doubts or self.reviewer.busy):
            column.addWidget(
                _label(escape(tr("No questions left.") if self.reviewer.answered else tr("No questions.")))
            )
        for title, doubts in ((tr("Questions"), self.reviewer.doubts), (tr("Your answers"), self.reviewer.answered)):
            if doubts:
                column.addWidget(_label(f"<b>{title} ({len(doubts)})</b>"))
            for doubt in doubts:
                self.cards.append(Card(doubt, self.reviewer, self.reject))
                column.addWidget(self.cards[-1])
        if found.warnings:
            items = "".join(f"<p>{escape(text)}</p>" for text in found.warnings)
            column.addWidget(_label(f"<b>{tr('Warnings')} ({len(found.warnings)})</b>{items}"))
        column.addStretch()
        self._said.takeWidget().deleteLater()  # not at once: its button may be the caller
        self._said.setWidget(body)

    def _show_state(self, *_: Any) -> None:
        reviewer, found = self.reviewer, self.reviewer.found
        unreadable = found is None or not found.readable
        self.run_button.setEnabled(not (reviewer.busy or unreadable or reviewer.must_answer))
        self.run_button.setDefault(True)
        self.tally.setEnabled(not reviewer.busy)
        self.afresh_button.setVisible(any(own.columns or own.answered for own in reviewer.settled.values()))
        count = len(reviewer.doubts)
        left = tr("1 question to answer") if count == 1 else tr("{count} questions to answer").format(count=count)
        self.status.setText(tr("Reading every row…") if reviewer.busy else left if count else "")


def _texts_about(view: TableView, found: Review, doubts: list[Doubt]) -> list[str]:
    """Give the error and the questions that concern a table."""
    error = [found.error] if found.error.startswith(view.name) or f" {view.name}:" in found.error else []
    return error + [own.text for own in doubts if own.key.partition(".")[0] == view.role]
