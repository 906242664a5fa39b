"""An algorithm's parameters as a compact form, which shows only what a user needs to see."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsVectorLayer
from qgis.gui import QgsFieldComboBox, QgsMapLayerComboBox, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from ...engine.parameters import Input
from ...engine.pickers import single_columns
from .. import compat
from ..common import tr
from ..layers import crs_text, key_fields
from ..processing.definitions import as_text, picker_id
from . import choices
from .entry import FORMAT, SELECTED
from .guessing import missing_columns
from .jobs import algorithm, job_of
from .memory import Memory
from .remarks import remark
from .tables import AMBER, small_font

_LABEL_WIDTH = 135


@dataclass(frozen=True)
class _Row:
    definition: Any
    label: QLabel
    editor: Any


def _listed(editor: QLineEdit) -> list[str]:
    return [name.strip() for name in editor.text().split(",") if name.strip()]


def _tick(editor: QLineEdit, name: str, ticked: bool) -> None:
    editor.setText(", ".join([*(other for other in _listed(editor) if other != name), *[name] * ticked]))


class Form(QWidget):
    """The required parameters, those that are set, and the job's usual ones; the rest under "More options"."""

    changed = pyqtSignal()

    def __init__(self, name: str, memory: Memory) -> None:
        super().__init__()
        self.name, self._memory = name, memory
        self.rows: dict[str, _Row] = {}
        self.selections: dict[str, QCheckBox] = {}
        self.remarks: dict[str, QLabel] = {}
        self._filling = False
        self._tables = {own.name.upper(): own for own in choices.layer_inputs(name) if isinstance(own, Input)}
        self._columns = {
            picker_id(table.name, column.name): (key, column)
            for key, table in self._tables.items()
            for column in single_columns(table)
        }
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        first, *others = algorithm(name).parameterDefinitions()
        # What a run carries on from the last one must not be scrolled out of sight.
        carried = [key for key in job_of(name).feeds if name in job_of(name).feeders(key)]
        for definition in (first, *sorted(others, key=lambda own: own.name() not in carried)):
            if not definition.isDestination() and definition.name() != "OVERWRITE":
                self._add(definition)
            elif definition.type() == "fileDestination" and ";;" in definition.fileFilter():
                self._add_formats(re.findall(r"\*\.(\w+)", definition.fileFilter()))
        self.more = QToolButton(text=tr("More options"), checkable=True, autoRaise=True)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more.toggled.connect(self.refresh)
        self._grid.addWidget(self.more, self._grid.rowCount(), 0, 1, 2)
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        self.refresh()

    def _add(self, definition: Any) -> None:
        key, editor = definition.name(), self._editor(definition)
        if editor is None:
            return
        editor.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        label = QLabel(definition.description(), wordWrap=True)
        label.setFixedWidth(_LABEL_WIDTH)
        label.setBuddy(editor)
        row = self._grid.rowCount()
        for column, widget in enumerate((label, editor)):
            widget.setToolTip(f"<p>{definition.help() or definition.description()}</p>")
            self._grid.addWidget(widget, row, column)
        self.rows[key] = _Row(definition, label, editor)
        if definition.type() == "source":
            box = self.selections[key] = QCheckBox()
            box.toggled.connect(partial(self._choose, key + SELECTED))
            self._grid.addWidget(box, row + 1, 1)
            said = self.remarks[key] = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
            said.setFont(small_font(self))
            said.setStyleSheet(f"QLabel {{ background: {AMBER}; color: black; padding: 2px }}")
            said.linkActivated.connect(partial(self._choose, key))
            self._grid.addWidget(said, row + 2, 0, 1, 2)

    def _add_formats(self, suffixes: list[str]) -> None:
        formats, row = QComboBox(), self._grid.rowCount()
        formats.addItems([suffix.upper() for suffix in suffixes])
        formats.setCurrentText(self._memory.choices.get(self.name, {}).get(FORMAT, "").upper())
        formats.currentTextChanged.connect(lambda text: self._choose(FORMAT, text.lower()))
        self._grid.addWidget(QLabel(tr("Format")), row, 0)
        self._grid.addWidget(formats, row, 1)

    def _editor(self, definition: Any) -> Any:
        kind, choose = definition.type(), partial(self._choose, definition.name())
        editor: Any = None
        if kind in choices.LAYER_TYPES:
            editor = QgsMapLayerComboBox()
            lines = kind != "raster" and definition.dataTypes() == [compat.SOURCE_TYPES["line"]]
            editor.setFilters(
                compat.RASTER_LAYERS if kind == "raster" else compat.LINE_LAYERS if lines else compat.VECTOR_LAYERS
            )
            editor.setAllowEmptyLayer(True)
            # Not `layerChanged`, which also fires when a layer leaves the project.
            editor.activated.connect(lambda _: choose(editor.currentLayer().id() if editor.currentLayer() else ""))
        elif kind == "field":
            editor = QgsFieldComboBox()
            editor.setAllowEmptyFieldName(True)
            editor.activated.connect(lambda _: choose(editor.currentField()))
        elif kind == "enum":
            editor = QComboBox()
            for word in [None] * (definition.defaultValue() is None) + definition.options():
                editor.addItem((word or "").replace("_", " "), word and definition.options().index(word))
            editor.activated.connect(lambda _: choose(editor.currentData()))
        elif kind == "boolean":
            editor = QCheckBox()
            editor.toggled.connect(choose)
        elif kind == "crs":
            editor = QgsProjectionSelectionWidget()
            editor.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
            editor.crsChanged.connect(lambda crs: choose(crs_text(crs) or None))
        elif kind in ("number", "string"):
            default = definition.defaultValue()
            editor = QLineEdit(placeholderText="" if default is None else as_text(default))
            editor.textChanged.connect(lambda text: choose(text.strip() or None, refresh=False))
            if inputs := job_of(self.name).names_columns.get(definition.name()):
                self._offer_columns(editor, inputs)
        return editor

    def _offer_columns(self, editor: QLineEdit, inputs: tuple[str, ...]) -> None:
        """Give a list of names a menu, in which to tick the columns of some inputs."""
        menu = QMenu(editor)

        def fill() -> None:
            menu.clear()
            layers = [self.rows[key].editor.currentLayer() for key in inputs]
            for layer in (layer for layer in layers if layer is not None):
                menu.addSection(layer.name())
                for name in (name for name in layer.fields().names() if name not in key_fields(layer)):
                    entry = menu.addAction(name.replace("&", "&&"))
                    entry.setCheckable(True)
                    entry.setChecked(name in _listed(editor))
                    entry.toggled.connect(partial(_tick, editor, name))

        menu.aboutToShow.connect(fill)
        icon = QgsApplication.getThemeIcon("/mSourceFields.svg")
        button = editor.addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
        button.setToolTip(tr("Choose the columns"))
        button.triggered.connect(lambda _: menu.popup(editor.mapToGlobal(editor.rect().bottomLeft())))

    def _choose(self, key: str, value: Any, refresh: bool = True) -> None:
        if self._filling:
            return
        if key in self._columns:
            table, column = self._columns[key]
            store, key = self._memory.headers.setdefault(self.rows[table].editor.currentLayer().id(), {}), column.name
        else:
            store = self._memory.choices.setdefault(self.name, {})
        store[key] = value
        if value is None:
            del store[key]
        self._memory.write()
        if refresh:
            self.refresh()
            self.changed.emit()

    def refresh(self, *_: Any) -> None:
        """Show the values that a run would use now."""
        values = choices.values(self.name, self._memory)
        self._filling = True
        try:
            for key, label in self.remarks.items():
                label.setText(remark(self.name, key, values[key], self._memory))
                label.setVisible(bool(label.text()))
            for key, row in self.rows.items():
                shown = self._fill(row, values) and self._is_shown(key, values)
                row.label.setVisible(shown)
                row.editor.setVisible(shown)
            for key, box in self.selections.items():
                count = values[key].selectedFeatureCount() if isinstance(values[key], QgsVectorLayer) else 0
                box.setText(tr("Only the {count} selected").format(count=count))
                box.setChecked(bool(values.get(key + SELECTED)))
                box.setVisible(count > 0)
        finally:
            self._filling = False
        self.more.setArrowType(Qt.ArrowType.UpArrow if self.more.isChecked() else Qt.ArrowType.DownArrow)

    def _fill(self, row: _Row, values: dict[str, Any]) -> bool:
        """Put a value in its editor, and say whether the row applies."""
        editor, value = row.editor, values.get(row.definition.name())
        if isinstance(editor, QgsMapLayerComboBox):
            editor.setLayer(value)
        elif isinstance(editor, QgsFieldComboBox):
            layer = values.get(row.definition.parentLayerParameterName())
            editor.setLayer(layer)
            editor.setField(value or "")
            return layer is not None
        elif isinstance(editor, QComboBox):
            editor.setCurrentIndex(max(0, editor.findData(row.definition.defaultValue() if value is None else value)))
        elif isinstance(editor, QCheckBox):
            editor.setChecked(bool(row.definition.defaultValue() if value is None else value))
        elif isinstance(editor, QLineEdit):
            if editor.text().strip() != (text := "" if value is None else as_text(value)):
                editor.setText(text)
        else:
            editor.setCrs(QgsCoordinateReferenceSystem(value or ""))
        return True

    def _is_shown(self, key: str, values: dict[str, Any]) -> bool:
        if key not in self._columns:
            return bool(self.more.isChecked() or self._matters(key, values))
        # Columns are picked in the review, but it does not show a file's feature numbers, which may be the only ids.
        option, word = job_of(self.name).reveals.get(key, ("", ""))
        if option in self.rows and values.get(option) == self.rows[option].definition.options().index(word):
            return True
        table, column = self._columns[key]
        by_number = column.required and column.kind == "id" and key_fields(values[table])
        return values.get(key) is not None or bool(
            by_number
            and column.name
            in missing_columns(self._tables[table], values[table], self._memory.named_columns(values[table]))
        )

    def _matters(self, key: str, values: dict[str, Any]) -> bool:
        definition, job, value = self.rows[key].definition, job_of(self.name), values.get(key)
        needed = not definition.flags() & compat.OPTIONAL and definition.defaultValue() is None
        if definition.type() in choices.LAYER_TYPES and job.follows:
            guessed = key in job.guessed and value is not None
            return needed or guessed or key in job.shown or key in self._memory.choices.get(self.name, {})
        usual = (
            key in job.shown
            if self.name == job.algorithms[0] and job.shown
            else not definition.flags() & compat.ADVANCED
        )
        emptied = key in job.feeds and (key in self._memory.choices.get(self.name, {}) or self.remarks[key].text())
        return bool(needed or usual or emptied or value not in (None, ""))
