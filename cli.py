"""The `reddframe` command: a subcommand for each tool."""

from __future__ import annotations

import argparse
import sys
import textwrap
from collections.abc import Sequence
from typing import Any

from .errors import InputError
from .tools import catalog, options
from .tools.declaration import Tool
from .tools.parameters import Choice, Input, Names, Numbers, Pairs, Parameter, Raster, Switch
from .tools.result import Result
from .version import VERSION

_ROWS_SHOWN = 40


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0, or 2 for bad input."""
    arguments = vars(_parser().parse_args(argv))
    tool = arguments.pop("_tool")
    from .tools.runner import execute

    given = {name: ",".join(value) if isinstance(value, list) else value for name, value in arguments.items()}
    try:
        _show(tool, execute(tool, given), given["out"])
    except InputError as error:
        print(f"reddframe: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("reddframe: stopped.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="reddframe", description="Frames, draws, redd maps and escapement estimates for spawning surveys."
    )
    parser.add_argument("--version", action="version", version=f"reddframe {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for tool in catalog.tools():
        command = commands.add_parser(
            tool.name.replace("_", "-"),
            help=tool.summary.replace("%", "%%"),
            description="\n\n".join(textwrap.fill(paragraph, 100) for paragraph in tool.help.split("\n\n")),
            epilog="outputs: " + ", ".join(output.file or output.name for output in tool.all_outputs),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        command.set_defaults(_tool=tool)
        for parameter in (*tool.all_parameters, *options.WRITING):
            command.add_argument("--" + parameter.name.replace("_", "-"), **_flag(parameter))
    return parser


def _flag(parameter: Parameter) -> dict[str, Any]:
    text = parameter.help
    if isinstance(parameter, Input) and parameter.schema.columns:
        names = (column.name if column.required else f"[{column.name}]" for column in parameter.schema.columns)
        text += f" Columns: {', '.join(names)}."
    if parameter.default is not None:
        text += f" Default: {parameter.default}."
    flag: dict[str, Any] = {"help": text.replace("%", "%%"), "required": parameter.required}
    if isinstance(parameter, Switch):
        flag["action"] = argparse.BooleanOptionalAction
    elif isinstance(parameter, (Pairs, Names, Numbers)):
        flag.update(action="extend", nargs="+")
    elif isinstance(parameter, Choice):
        flag["metavar"] = "{" + ",".join(parameter.choices) + "}"
    elif isinstance(parameter, (Input, Raster)):
        flag["metavar"] = "FILE"
    return flag


def _show(tool: Tool, result: Result, out: str | None) -> None:
    """Print the notes, the tool's first table, and where the outputs are."""
    for text in result.notes:
        print(f"note: {text}", file=sys.stderr)
    first = tool.outputs[0]
    table = None if first.file else getattr(result, first.name)
    if table is not None and len(table) and (first.name == "totals" or not out):
        shown = table.drop(columns="geometry", errors="ignore")
        print(shown.to_string(index=False, max_rows=_ROWS_SHOWN, float_format="{:.6g}".format, na_rep=""))
    print(
        f"Outputs are in {out}." if out else "Nothing was saved: add --out FOLDER to keep the outputs.", file=sys.stderr
    )
