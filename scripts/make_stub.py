"""Write the stub that shows the tools to editors and type checkers: python scripts/make_stub.py __init__.pyi"""

from __future__ import annotations

import sys
import textwrap
from pathlib import Path

import reddframe
from reddframe.engine import catalog
from reddframe.engine import parameters as kinds
from reddframe.engine.declaration import Output, Tool
from reddframe.engine.functions import by_position, function_parameters, without_default

_OPENING = '''# `make docs` writes this file from the tools' declarations.
"""{doc}"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from os import PathLike
from typing import Any, Literal

from geopandas import GeoDataFrame
from numpy import integer, number
from pandas import DataFrame
from pyproj import CRS
from typing_extensions import TypeAlias

from .errors import InputError as InputError

__version__: str
__all__ = [
{names}
]

_Int: TypeAlias = int | integer[Any]
_Float: TypeAlias = float | number[Any]
_Text: TypeAlias = str | _Int | date
_Path: TypeAlias = str | PathLike[str]
_Table: TypeAlias = _Path | DataFrame | Sequence[_Path | DataFrame]
_Layer: TypeAlias = GeoDataFrame | Any  # a plain DataFrame where the inputs had no places

class _Result:
    notes: list[str]
    """The tally of what was read, then the warnings, then how the rest was read or worked out."""
    warnings: list[str]
    """Those of the notes that may change a figure, gravest first. Read them before using the figures."""

def classFactory(iface: Any) -> Any: ...
'''
_TYPES = {
    kinds.Input: "_Table",
    kinds.Raster: "_Path",
    kinds.Switch: "bool",
    kinds.Text: "_Text",
    kinds.Crs: "str | int | CRS",
    kinds.Names: "_Text | Iterable[_Text]",
    kinds.Pairs: "str | Mapping[Any, object]",
}


def stub() -> str:
    """Give the text of `__init__.pyi`."""
    opening = _OPENING.format(doc=reddframe.__doc__, names="\n".join(f'    "{name}",' for name in reddframe.__all__))
    return "\n".join([opening, *map(_tool, catalog.tools())])


def _tool(tool: Tool) -> str:
    result = f"_{tool.name.title().replace('_', '')}Result"
    lines = [f"class {result}(_Result):"]
    for output in tool.all_outputs:
        lines += [f"    {output.name}: {_output_type(output)}", _docstring(output.help)]
    parameters = function_parameters(tool)
    lines += ["", f"def {tool.name}("]
    bare = without_default(tool)
    lines += [f"    {own.name}: {_type(own)}," for own in bare]
    lines += [_with_default(own) for own in parameters if by_position(own) and own not in bare]
    lines += ["    *,", *(_with_default(own) for own in parameters if not by_position(own))]
    described = [f"{own.name}: {own.help}" for own in tool.parameters]
    return "\n".join([*lines, f") -> {result}:", _docstring(*tool.help.split("\n\n"), *described), ""])


def _with_default(parameter: kinds.Parameter) -> str:
    default = " = ..." if parameter.required else f" | None = {parameter.default!r}"
    return f"    {parameter.name}: {_type(parameter)}{default},"


def _type(parameter: kinds.Parameter) -> str:
    return " | ".join(filter(None, (_type_of_kind(parameter), parameter.also_takes)))


def _type_of_kind(parameter: kinds.Parameter) -> str:
    if isinstance(parameter, kinds.Choice):
        return f"Literal[{', '.join(map(repr, parameter.choices))}]"
    if isinstance(parameter, kinds.Number):
        number = "_Int" if parameter.whole else "_Float"
        return f"{number} | Mapping[Any, {number}] | str" if isinstance(parameter, kinds.Numbers) else number
    return next(_TYPES[kind] for kind in type(parameter).__mro__ if kind in _TYPES)


def _output_type(output: Output) -> str:
    kind = "bytes" if output.file else "DataFrame" if output.geometry == "none" else "_Layer"
    return f"{kind} | None" if output.optional else kind


def _docstring(*paragraphs: str) -> str:
    texts = [text.replace("\\", "\\\\").replace('"', '\\"') for text in paragraphs]
    texts[0] = f'"""{texts[0]}'
    return "\n\n".join(textwrap.indent(textwrap.fill(text, 112), "    ") for text in texts) + '"""'


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(stub(), encoding="utf-8")
