"""Running a tool: check its options, read its tables, call it, and account for the run."""

from __future__ import annotations

import difflib
import json
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, counted
from ..feedback import Feedback, listening, stage
from ..records.files.writing import write_files
from ..records.reader import read_tables
from ..records.shapes.sources import Layer as Layer
from ..records.tables.id_columns import with_whole_ids
from ..records.tables.preferences import Reading
from ..records.tables.table import Table
from ..records.tally import columns_read, tally
from ..version import VERSION
from . import catalog, options
from .declaration import Tool
from .parameters import Input, Raster
from .result import Result
from .saving import check_folder, input_paths, planned_files


def execute(tool: Tool, arguments: Mapping[str, Any], feedback: Feedback | None = None) -> Result:
    """Run a tool, and write its outputs if `out` is among the arguments."""
    values = checked(tool, arguments)
    if "seed" in values and values["seed"] is None:
        values["seed"] = secrets.randbelow(options.MAX_SEED)
    with listening(feedback) as heard:
        heard.answers = values["answers"] or {}
        if values["out"]:
            check_folder(tool, values)
        with stage(0, 0.15, "Reading the inputs"):
            tables = read_inputs(tool, values)
        with stage(0.15, 0.9, tool.label), _naming_unread_columns(heard):
            run = catalog.run_function(tool.name)
            made = run(**{own.name: tables.get(own.name, values[own.name]) for own in tool.parameters})
        _rank(heard, tables, values["strict"])
        outputs = {
            output.name: made.get(output.name) if output.optional else made[output.name] for output in tool.outputs
        }
        text_ids = next((table.text_ids for table in tables.values() if "reach_id" in table.headers), False)
        for name, output in outputs.items():
            if isinstance(output, pd.DataFrame):
                table = output if output.index.identical(pd.RangeIndex(len(output))) else output.reset_index(drop=True)
                outputs[name] = table if text_ids else with_whole_ids(table)
        if "seed" in values and (totals := outputs.get("totals")) is not None:
            outputs["totals"] = totals.assign(seed=values["seed"])
        outputs["settings"] = _settings(tool, values, tables, heard)
        outputs["set_aside"] = pd.DataFrame(
            [entry for table in tables.values() for entry in _set_aside(table)] or np.empty((0, 4), dtype=object),
            columns=["table", "file", "row", "reason"],
        )
        outputs["columns_read"] = columns_read(tables.values())
        result = Result(outputs, heard.notes, heard.warnings)
        if values["out"]:
            with stage(0.9, 1, "Writing the outputs"):
                write_files(planned_files(tool, result, values, input_paths(tool, values)))
    return result


def checked(tool: Tool, arguments: Mapping[str, Any], complete: bool = True) -> dict[str, Any]:
    """Give every parameter's parsed value, or its default. Unless `complete`, a required one may be lacking."""
    parameters = {parameter.name: parameter for parameter in (*tool.all_parameters, *options.WRITING)}
    for name in arguments.keys() - parameters.keys():
        close = difflib.get_close_matches(name, parameters, 1)
        remedy = f"Did you mean {close[0]}?" if close else f"Its parameters are {', '.join(parameters)}."
        raise InputError(f"{tool.name} has no parameter {name}. {remedy}")
    values = {}
    for name, parameter in parameters.items():
        value = arguments.get(name)
        if value is None or (isinstance(value, str) and not value.strip()):
            if parameter.required and complete:
                raise InputError(f"{tool.name} needs {name}. {parameter.help}")
            value = parameter.default
        values[name] = None if value is None else parameter.parse(value)
    return values


def read_inputs(
    tool: Tool, values: Mapping[str, Any], show: Callable[[Table], None] = lambda _: None
) -> dict[str, Table]:
    """Read the tables among a run's checked values. For `show`, see `read_tables`."""
    sources = {}
    for parameter in tool.inputs:
        source = values[parameter.name]
        if isinstance(source, Layer):
            sources[parameter.name] = (source, source.name, parameter.schema_in(values))
        elif source is not None:
            sources[parameter.name] = (source, "", parameter.schema_in(values))
    given = {option.name: values[option.name] for option in options.READING if values.get(option.name) is not None}
    return read_tables(sources, Reading(**given), show)


def _set_aside(table: Table) -> list[tuple[str, str, int, str]]:
    aside = sorted(table.aside)
    places = table.located(row for row, _ in aside)
    return [(table.role, *place, reason) for place, (_, reason) in zip(places, aside)]


@contextmanager
def _naming_unread_columns(heard: Feedback) -> Iterator[None]:
    """Add to a tool's refusal the open doubts about unread columns, which are often its cause."""
    try:
        yield
    except InputError as error:
        doubts = [asked.text + asked.remedies for asked in heard.questions if ".unread_column." in asked.key]
        if not doubts:
            raise
        raise InputError(f"{error} This may be why: {' '.join(doubts)}") from None


def _rank(heard: Feedback, tables: Mapping[str, Table], strict: bool) -> None:
    """Put the tally first and the warnings after it. A strict run stops here, so that it stops at the gravest."""
    warnings = heard.warnings
    if strict and warnings:
        others = f", of {counted(len(warnings), 'warning')}" if warnings[1:] else ""
        raise InputError(f"{warnings[0]} (strict is set, so the run stops at this{others}.)")
    opening = [tally(tables.values())] if tables else []
    heard.notes[:] = dict.fromkeys([*opening, *warnings, *heard.notes])


def _settings(tool: Tool, values: Mapping[str, Any], tables: Mapping[str, Table], heard: Feedback) -> pd.DataFrame:
    rows: list[tuple[str, Any]] = [("tool", tool.name), ("version", VERSION)]
    for parameter in tool.all_parameters:
        name, value = parameter.name, values[parameter.name]
        if value is None:
            continue
        if isinstance(parameter, Input):
            table = tables[name]
            rows += [
                (name, table.name),
                (f"{name}.sha256", table.checksum),
                (f"{name}.rows_read", table.rows_read),
                (f"{name}.rows_used", table.rows_read - len(table.aside)),
                (f"{name}.rows_set_aside", len(table.aside)),
            ]
            rows += [(f"{name}.file", f"{checksum}  {file}") for file, checksum in table.files.items()]
        elif isinstance(parameter, Raster) or isinstance(value, str):
            rows.append((name, value))
        else:
            rows.append((name, json.dumps(value, ensure_ascii=False)))
    rows += [("note", text) for text in heard.notes] + [("warning", text) for text in heard.warnings]
    return pd.DataFrame(np.array([(name, str(value)) for name, value in rows], dtype=object), columns=["name", "value"])
