"""Write the tool reference from the declarations: python scripts/make_reference.py docs/reference"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from pathlib import Path

from reddframe.engine import catalog, options
from reddframe.engine.declaration import GROUPS, SET_ASIDE, SETTINGS, Output, Tool
from reddframe.engine.parameters import Choice, Field, Input, Number, Numbers, Parameter

_KINDS = {
    "Input": "table or layer",
    "Raster": "raster",
    "Switch": "true or false",
    "Crs": "coordinate system",
    "Names": "list",
    "Pairs": "name=value pairs",
}
_PLACES = {"point": "points or coordinates", "line": "lines", "any": "geometry or coordinates"}


def pages() -> dict[str, str]:
    """Give each page's text by its file name."""
    tools = catalog.tools()
    return {"README.md": _index(tools), **{f"{tool.name}.md": _page(tool) for tool in tools}}


def _index(tools: list[Tool]) -> str:
    parts = ["# Tool reference", "`make docs` writes these pages from the tools' declarations."]
    for group, title in GROUPS.items():
        rows = [(f"[`{tool.name}`]({tool.name}.md)", tool.summary) for tool in tools if tool.group == group]
        parts += [f"## {title}", _table(("Tool", "Job"), rows)]
    parts += [
        "## Common to every tool",
        "`out` and `out_format` belong to Python and the command line; QGIS has a destination for each output.",
        _parameters((*options.READING, *options.WRITING)),
        _outputs((SETTINGS, SET_ASIDE)),
    ]
    return "\n\n".join(parts) + "\n"


def _page(tool: Tool) -> str:
    names = f"`reddframe.{tool.name}()`, `reddframe {tool.name.replace('_', '-')}`, `reddframe:{tool.name}`"
    parts = [f"# {tool.label}", names + (f". [Method](../{tool.page})." if tool.page else ""), tool.help]
    parts += ["## Parameters", _parameters(own for own in tool.all_parameters if own not in options.READING)]
    parts.append("See also [the options and outputs common to every tool](README.md#common-to-every-tool).")
    for table in tool.inputs:
        if table.schema.columns:
            parts += [f"### Columns of `{table.name}`", _columns(table)]
    parts += ["## Outputs", _outputs(tool.outputs)]
    return "\n\n".join(parts) + "\n"


def _parameters(parameters: Iterable[Parameter]) -> str:
    rows = [
        (f"`{own.name}`", _kind(own), "required" if own.required else _default(own.default), own.help)
        for own in parameters
    ]
    return _table(("Parameter", "Takes", "Default", "Meaning"), rows)


def _default(value: object) -> str:
    if value is None:
        return ""
    return f"{value:g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)


def _kind(parameter: Parameter) -> str:
    if isinstance(parameter, Number):
        return parameter.wanted + (", or one by name" if isinstance(parameter, Numbers) else "")
    if isinstance(parameter, Choice):
        return ", ".join(f"`{choice}`" for choice in parameter.choices)
    if isinstance(parameter, Field):
        return f"a column of `{parameter.table}`"
    if isinstance(parameter, Input) and parameter.schema.place_required:
        return f"layer with {_PLACES[parameter.schema.place]}"
    return _KINDS.get(type(parameter).__name__, "text")


def _columns(table: Input) -> str:
    rows = [(f"`{own.name}`", "yes" if own.required else "", own.help) for own in table.schema.columns]
    return _table(("Column", "Required", "Meaning"), rows)


def _outputs(outputs: Iterable[Output]) -> str:
    rows = [
        (f"`{own.name}`", own.file or ("table" if own.geometry == "none" else "layer"), own.help) for own in outputs
    ]
    return _table(("Output", "Is", "Holds"), rows)


def _table(headers: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [headers, ("---",) * len(headers), *rows]
    return "\n".join("| " + " | ".join(" ".join(c.split()).replace("|", "\\|") for c in line) + " |" for line in lines)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.glob("*.md"):
        stale.unlink()
    for name, text in pages().items():
        (folder / name).write_text(text, encoding="utf-8")
