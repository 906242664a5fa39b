"""Processing's own dialog, with the field pickers filled in as the tool's reader would match them."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingFeatureSourceDefinition
from qgis.PyQt.QtWidgets import QComboBox

from ...engine.declaration import Tool
from ...engine.parameters import Input
from ...engine.pickers import likely_headers, single_columns
from .arguments import given
from .definitions import picker_id


def prefilled_dialog(tool: Tool, algorithm: QgsProcessingAlgorithm, parent: Any) -> Any:
    """Make the dialog; or give None, for Processing to make a plain one, in a QGIS that builds it another way."""
    try:
        from processing.gui.AlgorithmDialog import AlgorithmDialog
    except ImportError:
        return None
    dialog = AlgorithmDialog(algorithm.create(), parent=parent)
    panel = dialog.mainWidget()
    for table in tool.inputs:
        fill = partial(_fill_pickers, panel.wrappers, table, panel.processing_context)
        panel.wrappers[table.name.upper()].widgetValueHasChanged.connect(fill)
        fill()
    return dialog


def _fill_pickers(wrappers: dict[str, Any], table: Input, context: Any, *_: Any) -> None:
    """Choose each column's likely field, and hide the pickers of a table that is not given."""
    source = wrappers[table.name.upper()].parameterValue()
    chosen = isinstance(source, QgsProcessingFeatureSourceDefinition) or given(source, context) is not None
    headers = None
    for column in single_columns(table):
        wrapper = wrappers[picker_id(table.name, column.name)]
        picker = wrapper.wrappedWidget()
        picker.setVisible(chosen)
        wrapper.wrappedLabel().setVisible(chosen)
        if chosen and isinstance(picker, QComboBox):
            if headers is None:
                headers = likely_headers(table, [picker.itemText(index) for index in range(picker.count())])
            wrapper.setParameterValue(headers.get(column.name), context)
