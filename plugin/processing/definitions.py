"""A declaration's parameters and outputs as Processing definitions."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from pathlib import PurePath
from typing import Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ...engine.declaration import Output, Tool
from ...engine.parameters import Choice, Crs, Field, Input, Number, Numbers, Parameter, Raster, Switch
from ...engine.pickers import single_columns
from .. import compat
from ..common import tr

FOLDER = "OUT"
NOTES = "NOTES"
WARNINGS = "WARNINGS"
_MOST_PICKERS_IN_VIEW = 3
_LARGEST_INTEGER = 2**31 - 1


def output_id(tool: Tool, output: Output) -> str:
    """Name an output in capitals, with `_OUT` added where a parameter has its name."""
    taken = any(parameter.name == output.name for parameter in tool.all_parameters)
    return output.name.upper() + ("_OUT" if taken else "")


def picker_id(table: str, column: str) -> str:
    """Name the field picker of one column of an input."""
    return f"{table}_{column}_field".upper()


def takes_folder(tool: Tool) -> bool:
    """Whether a tool makes only finished files, so that one folder can stand for their destinations."""
    return all(output.file for output in tool.outputs)


def definitions(tool: Tool) -> Iterator[QgsProcessingParameterDefinition]:
    """Give a tool's parameters, its field pickers and its destinations, in the order of the dialog."""
    rare = []
    for parameter in tool.all_parameters:
        yield _described(_definition(parameter), tr(parameter.help), parameter.advanced)
        if isinstance(parameter, Input):
            for picker in _pickers(parameter):
                if picker.flags() & compat.ADVANCED:
                    rare.append(picker)
                else:
                    yield picker
    yield from rare
    if takes_folder(tool):
        folder = QgsProcessingParameterFolderDestination(FOLDER, tr("Folder for all the files"), None, True, False)
        yield _described(folder, tr("Each file that has no destination of its own is saved here."))
    for output in tool.all_outputs:
        yield _described(_destination(tool, output), tr(output.help))


def _described(definition: Any, text: str, advanced: bool = False) -> QgsProcessingParameterDefinition:
    definition.setHelp(escape(text.replace("`", ""), quote=False))
    if advanced:
        definition.setFlags(definition.flags() | compat.ADVANCED)
    return definition


def _definition(parameter: Parameter) -> QgsProcessingParameterDefinition:
    names = (parameter.name.upper(), tr(parameter.label))
    default = parameter.default
    optional = not parameter.required and default is None
    if isinstance(parameter, Input):
        # Only lines must come as geometry: a plain table can give points by its coordinates.
        lines = parameter.schema.place == "line" and parameter.schema.place_required
        return QgsProcessingParameterFeatureSource(
            *names, [compat.SOURCE_TYPES["line" if lines else "none"]], None, optional
        )
    if isinstance(parameter, Raster):
        return QgsProcessingParameterRasterLayer(*names, None, optional)
    if isinstance(parameter, Field):
        return QgsProcessingParameterField(*names, default, parameter.table.upper(), optional=not parameter.required)
    if isinstance(parameter, Choice):
        position = None if default is None else parameter.choices.index(default)
        return QgsProcessingParameterEnum(*names, list(parameter.choices), False, position, optional)
    if isinstance(parameter, Switch):
        return QgsProcessingParameterBoolean(*names, default, optional)
    if isinstance(parameter, Crs):
        return QgsProcessingParameterCrs(*names, default, optional)
    if isinstance(parameter, Number) and not isinstance(parameter, Numbers):
        number = QgsProcessingParameterNumber(
            *names, compat.INTEGER if parameter.whole else compat.DOUBLE, default, optional
        )
        if parameter.minimum is not None:
            number.setMinimum(parameter.minimum)
        if parameter.maximum is not None:
            number.setMaximum(min(parameter.maximum, _LARGEST_INTEGER) if parameter.whole else parameter.maximum)
        return number
    return QgsProcessingParameterString(
        *names, None if default is None else as_text(default), False, not parameter.required
    )


def as_text(value: Any) -> str:
    """Write an option's value as it would be typed.

    >>> as_text({"river": 10}), as_text(["a", "b"]), as_text(2.0)
    ('river=10', 'a, b', '2')
    """
    if isinstance(value, dict):
        return ", ".join(f"{key}={as_text(item)}" for key, item in value.items())
    if isinstance(value, (list, tuple)):
        return ", ".join(map(as_text, value))
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _pickers(table: Input) -> Iterator[QgsProcessingParameterDefinition]:
    columns = single_columns(table)
    usual = table.required or table.keeps_position
    few = usual and sum(column.required for column in columns) <= _MOST_PICKERS_IN_VIEW
    for column in columns:
        label = tr("{table}: {column} column").format(table=tr(table.label), column=column.name)
        picker = QgsProcessingParameterField(
            picker_id(table.name, column.name), label, column.name, table.name.upper(), optional=True
        )
        text = tr(column.help) + " " + tr("Left blank, it is found by its header.")
        yield _described(picker, text, advanced=not (few and column.required))


def _destination(tool: Tool, output: Output) -> QgsProcessingParameterDefinition:
    names = (output_id(tool, output), tr(output.label))
    if output.file:
        suffix = PurePath(output.file).suffix[1:]
        kinds = f"{suffix.upper()} files (*.{suffix})"
        return QgsProcessingParameterFileDestination(*names, kinds, None, True, not output.secondary)
    kind = compat.SOURCE_TYPES[output.geometry]
    return QgsProcessingParameterFeatureSink(*names, kind, None, True, not output.secondary)
