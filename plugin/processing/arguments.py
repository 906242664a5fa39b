"""From the values of a Processing call to the arguments of a tool."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProperty

from ...engine.declaration import Tool
from ...engine.parameters import Choice, Crs, Input, Parameter, Raster
from ...engine.pickers import likely_headers, single_columns
from ...errors import InputError
from .. import compat
from ..common import tr
from ..layers import crs_text
from .definitions import picker_id


def given(value: Any, context: QgsProcessingContext) -> Any:
    """Evaluate a data-defined value, and give None for a blank one."""
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    return None if compat.is_null(value) or (isinstance(value, str) and not value.strip()) else value


def check_arguments(
    tool: Tool, algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], context: QgsProcessingContext
) -> None:
    """Refuse a missing or unusable value before the run starts."""
    for parameter in tool.all_parameters:
        value = given(parameters.get(parameter.name.upper()), context)
        if value is None and parameter.required:
            wanted = tr("{label} ({name}) is needed.").format(label=tr(parameter.label), name=parameter.name.upper())
            raise InputError(f"{wanted} {tr(parameter.help)}")
    options(tool, algorithm, parameters, context)


def options(
    tool: Tool, algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], context: QgsProcessingContext
) -> dict[str, Any]:
    """Give the options that were set, parsed, with the field pickers folded into `columns`."""
    values = {}
    for parameter in tool.all_parameters:
        value = given(parameters.get(parameter.name.upper()), context)
        if value is None or isinstance(parameter, (Input, Raster)):
            continue
        if type(parameter).__module__ != Parameter.__module__:
            # A kind with a parser of its own may read files, which only the worker's thread may do.
            values[parameter.name] = _word(parameter, value)
        elif not isinstance(parameter, Crs):
            values[parameter.name] = parameter.parse(_word(parameter, value))
        elif text := crs_text(algorithm.parameterAsCrs(parameters, parameter.name.upper(), context)):
            values[parameter.name] = text
        elif isinstance(value, str):
            raise parameter.refusal(value, tr("a coordinate system such as EPSG:26910"))
    if columns := _columns(tool, algorithm, parameters, context, values.get("columns", {})):
        values["columns"] = columns
    return values


def _word(parameter: Parameter, value: Any) -> Any:
    """Turn the position of a choice into its word."""
    if isinstance(parameter, Choice) and not (isinstance(value, str) and value in parameter.choices):
        return {str(position): word for position, word in enumerate(parameter.choices)}.get(str(value), value)
    return value


def _columns(
    tool: Tool,
    algorithm: QgsProcessingAlgorithm,
    parameters: Mapping[str, Any],
    context: QgsProcessingContext,
    typed: dict[str, str],
) -> dict[str, str]:
    """Join the pickers to the pairs typed in COLUMNS. A picker left as it was pre-filled adds nothing."""
    pairs: dict[str, str] = {}
    for table in tool.inputs:
        name = table.name.upper()
        picked = {own.name: given(parameters.get(picker_id(name, own.name)), context) for own in single_columns(table)}
        picked = {own: str(header) for own, header in picked.items() if header not in (None, own) and own not in typed}
        if picked and given(parameters.get(name), context) is not None:
            source = algorithm.parameterAsSource({name: parameters[name]}, name, context)
            likely = likely_headers(table, [] if source is None else source.fields().names())
            pairs |= {f"{table.name}.{own}": header for own, header in picked.items() if header != likely.get(own)}
    return pairs | typed
