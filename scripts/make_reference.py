"""Write the tool reference from the declarations: python scripts/make_reference.py docs/reference

A table, column or option that several tools share is described once, in tables.md or options.md, and linked to.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from reddframe.engine import catalog, options
from reddframe.engine import parameters as kinds
from reddframe.engine.declaration import ACCOUNTS, GROUPS, Output, Tool
from reddframe.engine.parameters import Input, Parameter
from reddframe.records.frames.draw_columns import SAMPLE
from reddframe.records.tables import standard
from reddframe.records.tables.schema import COORDINATES, Column, Schema
from reddframe.tools.fish.survey_options import HISTORIES

TABLES = {
    "frame": standard.FRAME,
    "sample": SAMPLE,
    "surveys": standard.SURVEYS,
    "redds": standard.REDDS,
    "totals": standard.TOTALS,
    "histories": HISTORIES.schema,
}
_KINDS = {
    kinds.Raster: "raster",
    kinds.Switch: "true/false",
    kinds.Crs: "coordinate system",
    kinds.Names: "list",
    kinds.Pairs: "name=value pairs",
    kinds.Text: "text",
}
_PLACES = {"point": "points or coordinates", "line": "lines", "area": "polygons", "any": "geometry or coordinates"}
_INTRODUCTION = """# Tool reference

`make docs` writes these pages from the tools' declarations. The tool `draw_sample` is `reddframe.draw_sample()` in
Python, the command `reddframe draw-sample`, and `reddframe:draw_sample` in Processing. Names in **bold** are required.
A parameter is a table or layer, and an output a table, unless it says otherwise. A number "by name" can also be given
as name=value pairs. See also the [shared tables](tables.md) and the [shared options and outputs](options.md)."""


def pages() -> dict[str, str]:
    """Give each page's text by its file name."""
    tools = catalog.tools()
    uses = Counter(_option(own) for tool in tools for own in tool.parameters if not isinstance(own, Input))
    shared = [line for line, count in uses.items() if count > 1]
    shared.sort(key=lambda line: line.split("`")[1])
    made = {"README": _index(tools), "tables": _tables(), "options": _options(shared)}
    made |= {tool.name: _page(tool, shared) for tool in tools}
    return {f"{name}.md": "\n\n".join(filter(None, parts)) + "\n" for name, parts in made.items()}


def _index(tools: Sequence[Tool]) -> list[str]:
    parts = [_INTRODUCTION]
    for group, title in GROUPS.items():
        links = (f"[{tool.name}]({tool.name}.md): {tool.label}" for tool in tools if tool.group == group)
        parts += [f"## {title}", _list(links)]
    return parts


def _tables() -> list[str]:
    parts = ["# Shared tables", "Columns in **bold** are required. See also [field records](../records.md)."]
    for name, schema in TABLES.items():
        parts += [f"## {name}", _list(map(_column, schema.columns))]
    placed = "A table of reaches, redds or other points can give its places by these, in place of geometry."
    return [*parts, "## coordinates", placed, _list(map(_column, COORDINATES))]


def _options(shared: Sequence[str]) -> list[str]:
    return [
        "# Shared options and outputs",
        "## Of the tools that name them",
        _list(shared),
        "## Of every tool that reads a table",
        _list(map(_option, options.READING)),
        "## Of every tool",
        "`out` and `out_format` belong to Python and the command line; QGIS has a destination for each output.",
        _list(map(_option, (*options.DOUBTS, *options.WRITING))),
        "Outputs:",
        _list(map(_output, ACCOUNTS)),
    ]


def _page(tool: Tool, shared: Sequence[str]) -> list[str]:
    parts = [f"# {tool.label} (`{tool.name}`)", tool.help + (f" [Method](../{tool.page})." if tool.page else "")]
    common = (*options.READING, *options.DOUBTS)
    settings = [own for own in tool.all_parameters if not isinstance(own, Input) and own not in common]
    names = ", ".join(_name(own) for own in settings if _option(own) in shared)
    lines = [_option(own) for own in settings if _option(own) not in shared]
    lines.append(f"[Shared options](options.md){names and ': '}{names}")
    takes = "\n".join([*map(_input, tool.inputs), _list(lines)]).strip()
    return [*parts, "## Parameters", takes, "## Outputs", _list(map(_output, tool.outputs))]


def _input(table: Input) -> str:
    """Name the shared table that an input is, if any, and then how it differs."""
    kind = _shared_table(table.schema)
    usual = {_meaning(own): own for own in TABLES[kind].columns} if kind else {}
    given = {_meaning(own): own for own in table.schema.columns}
    absent = ", ".join(f"`{own.name}`" for key, own in usual.items() if key not in given)
    facts = [_link(kind) + (absent and f" without {absent}")] if kind else []
    facts += [f"needs {_PLACES[table.schema.place]}"] if table.schema.place_required else []
    facts += [
        f"`{own.name}` {'required' if own.required else 'optional'}"
        for key, own in given.items()
        if key in usual and own.required != usual[key].required
    ]
    lines = _columns([own for key, own in given.items() if key not in usual])
    return "\n".join([f"- {_entry(_name(table), facts, table.help)}", *(f"  - {line}" for line in lines)])


def _columns(columns: list[Column]) -> list[str]:
    """Point to a shared table for the columns that it describes, and describe the rest."""
    borrowed = []
    while any((held := _held(columns)).values()):
        name = max(held, key=lambda name: len(held[name]))
        borrowed.append(f"{', '.join(map(_name, held[name]))} as in {_link(name)}")
        columns = [own for own in columns if own not in held[name]]
    return ["; ".join(borrowed)] * bool(borrowed) + [_column(own) for own in columns]


def _held(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """Give, by shared table, those of these columns that it has with the same meaning."""
    meanings = {name: set(map(_meaning, table.columns)) for name, table in TABLES.items()}
    return {name: [own for own in columns if _meaning(own) in meanings[name]] for name in TABLES}


def _shared_table(schema: Schema) -> str:
    """Find the shared table that has most of these columns, if they include over two thirds of its own."""
    held = _held(schema.columns)
    name = max(held, key=lambda name: len(held[name]))
    return name if 3 * len(held[name]) > 2 * len(TABLES[name].columns) else ""


def _link(table: str) -> str:
    return f"[{table}](tables.md#{table})"


def _meaning(column: Column) -> tuple[str, str]:
    return column.name, column.help


def _column(column: Column) -> str:
    return _entry(_name(column), [], column.help)


def _option(parameter: Parameter) -> str:
    facts, default = [_kind(parameter)], parameter.default
    if default is not None:
        facts.append(f"default {default:g}" if isinstance(default, float) else f"default {default}")
    return _entry(_name(parameter), facts, parameter.help)


def _kind(parameter: Parameter) -> str:
    if isinstance(parameter, kinds.Number):
        return _range(parameter) + (", or by name" if isinstance(parameter, kinds.Numbers) else "")
    if isinstance(parameter, kinds.Choice):
        return ", ".join(parameter.choices)
    if isinstance(parameter, kinds.Field):
        return f"column of `{parameter.table}`"
    return next(_KINDS[kind] for kind in type(parameter).__mro__ if kind in _KINDS)


def _range(number: kinds.Number) -> str:
    low, high = ("" if limit is None else f"{limit:.12g}" for limit in (number.minimum, number.maximum))
    if number.exclusive:
        limits = [low and f"above {low}", high and f"below {high}"]
    else:
        limits = [f"{low} to {high}"] if low and high else [low and f"from {low}", high and f"up to {high}"]
    return " ".join(filter(None, ["integer" if number.whole else "number", *limits]))


def _output(output: Output) -> str:
    facts = [output.file] if output.file else [] if output.geometry == "none" else ["layer"]
    return _entry(f"`{output.name}`", facts, output.help)


def _name(item: Parameter | Column) -> str:
    return f"**`{item.name}`**" if item.required else f"`{item.name}`"


def _entry(name: str, facts: Sequence[str], text: str) -> str:
    return name + (f" ({'; '.join(facts)})" if facts else "") + f": {' '.join(text.split())}"


def _list(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.glob("*.md"):
        stale.unlink()
    for name, text in pages().items():
        (folder / name).write_text(text, encoding="utf-8")
