"""What the importable `reddframe` offers, seen only from outside, as plain data that a release's fixtures can hold.

scripts/record_release.py stores these observations of a release, and tests/contract makes them again of today's code.
"""

import argparse
import contextlib
import datetime
import inspect
import io
import json
import os
import re
import sqlite3
import tempfile
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

import reddframe
from reddframe.cli import main

# Messages may be reworded, and the checksum of a table in memory differs between versions of pandas.
_FREE_TO_CHANGE = {
    "(a sentence)": r".* .*\.",
    "(a checksum)": "[0-9a-f]{64}",
    "(a version)": r"\d+\.\d+\.\d+\S*",
}


@contextlib.contextmanager
def inside(folder):
    home = Path.cwd()
    os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(home)


def functions():
    """Each function's signature, a parameter at a time."""
    tools = {name: getattr(reddframe, name) for name in reddframe.__all__ if name != "InputError"}
    return {
        name: {own.name: _argument(own) for own in inspect.signature(tool).parameters.values()}
        for name, tool in tools.items()
    }


def _argument(parameter):
    taken = {"by_position": parameter.kind is not parameter.KEYWORD_ONLY}
    return taken | ({"required": True} if parameter.default is parameter.empty else {"default": parameter.default})


def commands():
    """Each command's flags and positional arguments, from the parser that `main` builds."""
    watched = mock.patch.object(argparse.ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit)
    with watched as parse, contextlib.suppress(SystemExit):
        main(["--version"])
    top = parse.call_args.args[0]
    parsers = next(action.choices for action in top._actions if action.nargs == argparse.PARSER)
    return {name: _flags(parser) for name, parser in {"reddframe": top, **parsers}.items()}


def _flags(parser):
    actions = [action for action in parser._actions if action.nargs != argparse.PARSER]
    places = iter(range(len(actions)))
    return {
        name: {"values": 1 if action.nargs is None else action.nargs, "required": action.required}
        for action in actions
        for name in action.option_strings or [f"argument {next(places) + 1}"]
    }


def algorithms():
    """Each Processing algorithm's parameters and outputs. QGIS must be running, with the provider loaded."""
    from qgis.core import QgsApplication

    provider = QgsApplication.processingRegistry().providerById("reddframe")
    return {
        algorithm.id(): {
            "group": {"id": algorithm.groupId()},
            **{own.name(): _definition(own) for own in algorithm.parameterDefinitions()},
            **{f"output {own.name()}": {"type": own.type()} for own in algorithm.outputDefinitions()},
        }
        for algorithm in provider.algorithms()
    }


def _definition(definition):
    default = definition.defaultValue()
    seen = {"type": definition.type(), "default": default if isinstance(default, (str, int, float)) else None}
    seen["required"] = seen["default"] is None and not definition.flags() & definition.FlagOptional
    if definition.type() == "number":
        seen |= {"minimum": max(definition.minimum(), -1e18), "maximum": min(definition.maximum(), 1e18)}
    return seen | ({"choices": definition.options()} if definition.type() == "enum" else {})


def untried_choices(functions, algorithms, cases):
    """List each tool, choice or switch, and value that no case runs with. Those common to all are left out."""
    untried = []
    for tool, parameters in functions.items():
        calls = [case["arguments"] for case in cases.values() if case.get("tool") == tool]
        for name in (name for name in parameters if name not in ("date_order", "decimal_mark", "overwrite")):
            definition = algorithms[f"reddframe:{tool}"].get(name.upper(), {})
            values = [True, False] if definition.get("type") == "boolean" else definition.get("choices", [])
            tried = [call.get(name, parameters[name].get("default")) for call in calls]
            untried += [(tool, name, value) for value in values if value not in tried]
    return untried


def figures(case):
    """The outputs of a call or a command, as {table: {column: cells}}. Its paths start from the current folder."""
    return _typed(case["command"]) if "command" in case else _called(case["tool"], case["arguments"])


def _called(tool, arguments):
    result = getattr(reddframe, tool)(**arguments)
    assert all(isinstance(text, str) for text in result.notes)
    tables = {}
    for name in dir(result):
        output = getattr(result, name)
        if isinstance(output, pd.DataFrame):
            tables[name] = _table(output)
        elif isinstance(output, bytes):
            tables |= _file(name, output)
    return tables


def _typed(words):
    with tempfile.TemporaryDirectory() as out, contextlib.redirect_stdout(io.StringIO()):
        assert main([*words, "--out", out]) == 0
        tables = {}
        for path in sorted(path for path in Path(out).rglob("*") if path.is_file()):
            name = path.relative_to(out).as_posix()
            if path.suffix == ".csv":
                tables[name] = _table(pd.read_csv(path))
            else:
                tables |= _file(name, path.read_bytes())
    return tables


def flags(arguments):
    """Write a function's arguments as they are typed in a command."""
    for name, value in arguments.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            yield f"--{flag}" if value else f"--no-{flag}"
        elif isinstance(value, (list, tuple)):
            yield from (f"--{flag}", *map(str, value))
        else:
            yield f"--{flag}={json.dumps(value) if isinstance(value, dict) else value}"


def _file(name, content):
    """A workbook's sheets, a GeoPackage's layers, a GPX file's points, and for the rest what kind of file it is."""
    if content.startswith(b"PK"):
        sheets = pd.read_excel(io.BytesIO(content), sheet_name=None)
        return {f"{name}:{sheet}": {} if sheet == "about" else _table(table) for sheet, table in sheets.items()}
    if content.startswith(b"SQLite"):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "file.gpkg").write_bytes(content)
            return {f"{name}:{layer}": seen for layer, seen in _layers(Path(folder, "file.gpkg"))}
    if b"<gpx" in content[:300]:
        parts = list(ElementTree.fromstring(content).iter())
        places = {key: [float(part.get(key)) for part in parts if key in part.attrib] for key in ("lat", "lon")}
        return {name: places | {"name": [part.text for part in parts if part.tag.endswith("}name")]}}
    kind = "png" if content.startswith(b"\x89PNG") else "html" if b"<html" in content[:300] else "unknown"
    return {name: {"kind": [kind]}}


def _layers(path):
    """Yield each layer of a GeoPackage, and for a layer with a form of its own, each field's kind of editor."""
    with contextlib.closing(sqlite3.connect(path)) as database:
        for (layer,) in database.execute("SELECT table_name FROM gpkg_contents").fetchall():
            if layer != "layer_styles":
                yield layer, _table(gpd.read_file(path, layer=layer))
                continue
            for styled, text in database.execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault"):
                fields = ElementTree.fromstring(text).findall("fieldConfiguration/field")
                yield f"{styled} form", {field.get("name"): [field.find("editWidget").get("type")] for field in fields}


def _table(table):
    """A run's settings are read by name, since a new option or note adds a row to them."""
    if [name for name in table if name != "geometry"] not in (["name", "value"], ["setting", "value"]):
        return _columns(table)
    rows = zip(table.iloc[:, 0], table["value"])
    return {
        name: [_cell(str(value))] for name, value in rows if name != "note" and not name.startswith("settings.rows")
    }


def _columns(table):
    columns = {str(name): [_cell(value) for value in table[name]] for name in table if name != "geometry"}
    shapes = table["geometry"].to_numpy() if "geometry" in table else []
    if any(shape is not None for shape in shapes):
        # The middle and the first point tell a line that has moved or turned round.
        points = {"middle": shapely.centroid(shapes), "start": shapely.get_point(shapes, 0)}
        measures = {f"{name}.x": shapely.get_x(own) for name, own in points.items()}
        measures |= {f"{name}.y": shapely.get_y(own) for name, own in points.items()}
        measures["length"] = shapely.length(shapes)
        columns |= {f"geometry.{name}": [_cell(value) for value in values] for name, values in measures.items()}
        columns["geometry.crs"] = [table.crs and table.crs.to_epsg()]
    return columns


def _cell(value):
    if pd.isna(value) or (isinstance(value, str) and not value):
        return None
    if isinstance(value, (datetime.date, np.datetime64)):
        return pd.Timestamp(value).strftime("%Y-%m-%d")
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.11g}")
    if not isinstance(value, str):
        return value
    return next((kind for kind, pattern in _FREE_TO_CHANGE.items() if re.fullmatch(pattern, value)), value)
