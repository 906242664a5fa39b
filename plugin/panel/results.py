"""The lower half of the panel: a run's tables, chart, notes and files."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsRectangle
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QTableView,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...errors import InputError
from ..common import tr
from ..layers import location
from ..styles.outputs import style_of
from ..styles.symbols import values
from .chart import IntervalChart, Picture
from .memory import Memory, Record
from .notes import Headline, Notes, Said
from .tables import ResultTable, is_totals, place_of, save_copy, small_font

_TABLE, _CHART, _NOTES = range(3)
_COLUMNS_READ = "COLUMNS_READ"
_POINT_SCALE = 8000  # to which the map zooms for a single point
_WIDEST_COLUMN = 320


class Results(QWidget):
    """Shows the last run of a step. Choosing a row zooms the map to it."""

    def __init__(self, canvas: Any, memory: Memory) -> None:
        super().__init__()
        self._canvas, self._memory = canvas, memory
        self._record: Record | None = None
        self.model: ResultTable | None = None
        self.outputs = QComboBox()
        self.outputs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.outputs.currentIndexChanged.connect(self._show_table)
        save = QToolButton(text=tr("Save as…"), toolTip=tr("Save this table as CSV, Excel or GeoPackage"))
        save.clicked.connect(self._ask_to_save)
        self.table = QTableView(wordWrap=False, alternatingRowColors=True)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.setFont(small_font(self))
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.table.fontMetrics().height() + 4)
        self.table.horizontalHeader().setMaximumSectionSize(_WIDEST_COLUMN)
        self.table.horizontalHeader().setResizeContentsPrecision(50)
        self.chart, self.notes = QScrollArea(widgetResizable=True), Notes()
        self.notes.anchorClicked.connect(self._follow)
        self.headline = Headline()
        self.files = QLabel(wordWrap=True, openExternalLinks=True, textFormat=Qt.TextFormat.RichText)

        page = QWidget()
        bar, column = QHBoxLayout(), QVBoxLayout(page)
        bar.addWidget(self.outputs, 1)
        bar.addWidget(save)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(2)
        column.addLayout(bar)
        column.addWidget(self.table)
        self.tabs = QTabWidget()
        for widget, title in ((page, tr("Results")), (self.chart, tr("Chart")), (self.notes, tr("Notes"))):
            self.tabs.addTab(widget, title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self.tabs.currentChanged.connect(self._show_headline)
        for label in (self.headline.tally, self.headline.warning):
            label.linkActivated.connect(lambda _: self.tabs.setCurrentIndex(_NOTES))
        layout.setSpacing(3)
        layout.addWidget(self.files)
        layout.addWidget(self.headline)
        layout.addWidget(self.tabs, 1)

    def show_run(self, record: Record | None, tables_of: Record | None, amended: Record | None = None) -> None:
        """Show a run's notes and files, with the tables of `tables_of` (a report has none of its own).

        A run that has `amended` a frame also offers that frame's doubts, which the user is working through.
        """
        self._record = tables_of
        layers = [self._memory.layer(each) for each in (tables_of.outputs.values() if tables_of else ())]
        doubts = [self._memory.layer(each) for each in (amended.outputs.values() if amended else ())]
        layers += [
            layer for layer in doubts if layer is not None and style_of(layer) in ("repairs", "mouths", "changes")
        ]
        self._list([layer for layer in layers if layer is not None], stay=amended is not None)
        # A rebuild that went straight on to the edits has not shown what it said.
        unseen = amended if amended and record and amended.number + 1 == record.number else None
        rows = self.model.rows if self.model is not None else []
        paths = [self._memory.found(path) for path in record.files.values()] if record else []
        pictures = [path for path in paths if path.suffix == ".png" and self.model is not None]
        self.chart.setWidget(
            IntervalChart(rows) if is_totals(rows) else Picture(pictures[0]) if pictures else QWidget()
        )
        self.tabs.setTabVisible(_CHART, is_totals(rows) or bool(pictures))
        self._show_notes(self._said([run for run in (tables_of, record, unseen) if run]))
        links = [_link(path, path.name) for path in paths]
        if links:
            self.files.setText(
                tr("Open: {files}").format(files=", ".join([*links, _link(paths[0].parent, tr("the folder"))]))
            )
        elif self.model is not None and not rows:
            self.files.setText(
                escape(tr("{table}: none.").format(table=self.outputs.currentText().rpartition(" (")[0]))
            )
        self.files.setVisible(bool(links) or (self.model is not None and not rows))
        self.tabs.setCurrentIndex(_TABLE if self.outputs.count() else _NOTES)
        self._show_headline()
        self.setVisible(record is not None)

    def _list(self, layers: list[Any], stay: bool) -> None:
        """Offer some tables, and show the one that matters most; or `stay` on the one that is shown."""
        shown, title = self.outputs.currentData(), self.outputs.currentText()
        self.outputs.blockSignals(True)
        self.outputs.clear()
        for layer in layers:
            self.outputs.addItem(f"{layer.name()} ({layer.featureCount():,})", layer.id())
        staying = stay and self.outputs.findData(shown) >= 0
        first = shown if staying else next((layer.id() for layer in layers if _comes_first(layer)), None)
        self.outputs.setCurrentIndex(self.outputs.findData(first) if first else 0)
        self.outputs.blockSignals(False)
        if not staying or self.outputs.currentText() != title:  # its count of rows has changed
            self._show_table()

    def show_error(self, message: str, warnings: list[str]) -> None:
        """Show why a run stopped, in place of results that are no longer those of the form."""
        self.show_run(None, None)
        self._show_notes(Said(warnings, warnings, error=message))
        self.show()

    def _said(self, runs: list[Record]) -> Said:
        """Join what a run said to what the run behind its tables did."""
        notes = list(dict.fromkeys(text for run in runs for text in run.notes))
        ranked = [self._memory.ranked.get(run.algorithm, {}) for run in runs]
        if any(own.get("number") != run.number for own, run in zip(ranked, runs)):
            return Said(notes)
        warnings, answers = (
            list(dict.fromkeys(text for own in ranked for text in own.get(name, ())))
            for name in ("warnings", "answers")
        )
        return Said(notes, warnings, answers)

    def _show_notes(self, said: Said) -> None:
        self.headline.show_said(said)
        self.notes.show_said(said, self._columns_read() >= 0)
        pressing = said.notes if said.warnings is None else said.warnings
        title = tr("Warnings ({count})").format(count=len(said.warnings)) if said.warnings else tr("Notes")
        self.tabs.setTabText(_NOTES, tr("Stopped") if said.error else title)
        icon = QgsApplication.getThemeIcon("/mIconWarning.svg") if said.error or pressing else QIcon()
        self.tabs.setTabIcon(_NOTES, icon)

    def _show_headline(self, *_: Any) -> None:
        self.headline.setVisible(self.tabs.currentIndex() != _NOTES)

    def _columns_read(self) -> int:
        """Find that output in the list; -1 if it is not there."""
        return int(self.outputs.findData(self._record.outputs.get(_COLUMNS_READ, ""))) if self._record else -1

    def _follow(self, link: QUrl) -> None:
        if link.toString() == "columns":
            self.outputs.setCurrentIndex(self._columns_read())
            self.tabs.setCurrentIndex(_TABLE)

    def _show_table(self, *_: Any) -> None:
        layer = self._memory.layer(self.outputs.currentData())
        model = None if layer is None else ResultTable(layer)
        self.table.setModel(model)
        self.model = model
        if model is not None:
            self.table.resizeColumnsToContents()
            self.table.selectionModel().selectionChanged.connect(self._zoom)

    def _zoom(self, *_: Any) -> None:
        layer, chosen = self._memory.layer(self.outputs.currentData()), self.table.selectionModel().selectedRows()
        if layer is None or not chosen or self.model is None or self._record is None:
            return
        row = chosen[0].row()
        if message := self.model.rows[row].get("message") or self.model.rows[row].get(
            "detail"
        ):  # too long for its cell
            self.files.setText(escape(str(message)))
            self.files.show()
        others = [self._memory.layer(each) for each in (*self._record.outputs.values(), *self._record.inputs.values())]
        target, ids = place_of(layer, self.model.ids[row], self.model.rows[row], others)
        if ids:
            self._canvas.zoomToFeatureIds(target, ids)
            if len(ids) == 1 and target.getFeature(ids[0]).geometry().length() <= 0:
                self._canvas.zoomScale(_POINT_SCALE)
            elif len(ids) == 1:
                self._canvas.zoomByFactor(1.4)
            self._canvas.flashFeatureIds(target, ids)

    def _ask_to_save(self) -> None:
        layer = self._memory.layer(self.outputs.currentData())
        if layer is None:
            return
        kinds = {"CSV (*.csv)": ".csv", "Excel (*.xlsx)": ".xlsx", "GeoPackage (*.gpkg)": ".gpkg"}
        start = self._memory.results_folder() / layer.name()
        name, kind = QFileDialog.getSaveFileName(self, tr("Save the table"), str(start), ";;".join(kinds))
        if name:
            self.save_table(Path(name if Path(name).suffix.lower() in kinds.values() else name + kinds[kind]))

    def save_table(self, path: Path) -> None:
        """Save the table that is shown, but never over a layer of the project."""
        in_use = [location(layer)[0] for layer in self._memory.project.mapLayers().values()]
        try:
            if path.exists() and any(other is not None and path.samefile(other) for other in in_use):
                raise InputError(tr("{path} is a layer of this project. Choose another name.").format(path=path))
            save_copy(self._memory.layer(self.outputs.currentData()), path)
        except InputError as error:
            self.files.setText(escape(str(error)))
        else:
            self.files.setText(tr("Open: {files}").format(files=_link(path, path.name)))
        self.files.show()


def _comes_first(layer: Any) -> bool:
    """Whether a table matters more than the frame that it comes with."""
    if style_of(layer) == "repairs":
        return bool({"high", "medium"} & set(values(layer, "severity")))
    return style_of(layer) == "edits" and layer.featureCount() > 0


def zoom_to_layer(canvas: Any, layer: Any) -> None:
    """Show the whole of a layer, with a margin."""
    extent = QgsRectangle(canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent()))
    if not extent.isEmpty():
        extent.scale(1.08)
        canvas.setExtent(extent)
        canvas.refresh()


def _link(path: Path, text: str) -> str:
    return f'<a href="{escape(bytes(QUrl.fromLocalFile(str(path)).toEncoded()).decode())}">{escape(text)}</a>'
