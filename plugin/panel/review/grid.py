"""A table's first rows, with a picker above each column."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from ...common import tr
from ..tables import AMBER, small_font

if TYPE_CHECKING:
    from ....engine.review import TableView

_PICKERS, _HEADERS, _FIRST = range(3)
_WIDEST_COLUMN = 220


def spoken(column: str) -> str:
    """Write a column's name for reading."""
    return column.replace("_", " ")


class _Picker(QComboBox):
    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # scrolling the rows must not change what a column is


class Grid(QTableWidget):
    """Says with `picked` that a header is to be read as a column, and what it was read as."""

    picked = pyqtSignal(str, str, str)

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.pickers: dict[str, QComboBox] = {}
        self._read_as: dict[str, str] = {}
        self.setFont(small_font(self))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)

    def show_table(self, view: TableView, doubted: Collection[str], fixed: Collection[str]) -> None:
        """Show how a table is read. `doubted` headers stand out, and `fixed` ones are set in the job's form."""
        if list(self.pickers) != list(view.cells):
            self._lay_out(view)
        self.setRowCount(_FIRST + len(view.rows))
        self.setVerticalHeaderLabels([tr("Read as"), tr("Header"), *map(str, view.rows)])
        self._read_as = {header: name for header, (name, _) in view.accounts.items()}
        for place, header in enumerate(view.cells):
            self._fill_picker(view, header, header in fixed)
            self._fill_cells(place, [header, *view.cells[header]], header in doubted)
            needed = self.fontMetrics().boundingRect(self.pickers[header].currentText()).width() + 44
            widths = (
                self.fontMetrics().boundingRect(text).width() * 1.2 + 14 for text in (header, *view.cells[header])
            )
            self.setColumnWidth(place, max(needed, min(int(max(widths)), _WIDEST_COLUMN)))

    def reveal(self, header: str) -> None:
        """Scroll to a column."""
        self.scrollToItem(self.item(_HEADERS, list(self.pickers).index(header)))

    def _lay_out(self, view: TableView) -> None:
        self.clear()
        self.setColumnCount(len(view.cells))
        self.setRowCount(_FIRST)
        self.pickers = {header: _Picker(maxVisibleItems=25) for header in view.cells}
        for place, (header, picker) in enumerate(self.pickers.items()):
            picker.setAccessibleName(header)
            picker.activated.connect(partial(self._pick, header))
            self.setCellWidget(_PICKERS, place, picker)
            self.setRowHeight(_PICKERS, picker.sizeHint().height() + 2)

    def _fill_picker(self, view: TableView, header: str, fixed: bool) -> None:
        picker, (read_as, why) = self.pickers[header], view.accounts[header]
        picker.clear()
        picker.addItem(tr("(not used)"), "")
        for column in sorted(view.choices, key=lambda own: not own.required):
            picker.addItem(spoken(column.name), column.name)
            picker.setItemData(picker.count() - 1, tr(column.help), Qt.ItemDataRole.ToolTipRole)
        if picker.findData(read_as) < 0:
            picker.addItem(spoken(read_as), read_as)
        picker.setCurrentIndex(picker.findData(read_as))
        picker.view().setMinimumWidth(picker.view().sizeHintForColumn(0) + 24)
        picker.setEnabled(not fixed)
        why = tr("It is set in the job's form. Change it there.") if fixed else why[:1].upper() + why[1:]
        picker.setToolTip(f"<p>{escape(why)}</p>")

    def _fill_cells(self, place: int, texts: list[str], doubted: bool) -> None:
        faint = self.palette().color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text)
        for row, text in enumerate(texts, _HEADERS):
            item = QTableWidgetItem(text)
            item.setToolTip(f"<p>{escape(text)}</p>" if len(text) > 20 else "")
            if row == _HEADERS:
                font = self.font()
                font.setBold(True)
                item.setFont(font)
                item.setBackground(self.palette().window())
            if doubted:
                item.setBackground(QColor(AMBER))
                item.setForeground(QColor("black"))
            elif row > _HEADERS and not self._read_as[texts[0]]:
                item.setForeground(faint.darker(140))
            self.setItem(row, place, item)

    def _pick(self, header: str, *_: Any) -> None:
        column, was = self.pickers[header].currentData(), self._read_as[header]
        if column != was:
            self._read_as[header] = column
            self.picked.emit(header, column, was)
