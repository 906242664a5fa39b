"""The `reddframe` command: a subcommand for each tool."""

from __future__ import annotations

import argparse
import sys
import textwrap
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from .engine import catalog, options
from .engine.declaration import Tool
from .engine.example import copy_example
from .engine.parameters import Choice, Input, Names, Numbers, Pairs, Parameter, Raster, Switch
from .engine.result import Result
from .errors import InputError
from .version import VERSION

_ROWS_SHOWN = 40


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0, or 2 for bad input."""
    arguments = vars(_parser().parse_args(argv))
    try:
        arguments.pop("_command")(arguments)
    except InputError as error:
        print(f"reddframe: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("reddframe: stopped.", file=sys.stderr)
        return 130
    return 0


def _run_tool(tool: Tool, arguments: dict[str, Any]) -> None:
    from .engine.runner import execute

    given = {name: ",".join(value) if isinstance(value, list) else value for name, value in arguments.items()}
    out = given["out"]
    _show(tool, execute(tool, given), saved=bool(out))
    print(f"Outputs are in {out}." if out else "Nothing was saved: add --out FOLDER to keep it.", file=sys.stderr)


def _run_recipe(arguments: dict[str, Any]) -> None:
    from .engine.replay import replay

    path = arguments["file"]
    out = arguments["out"] or Path(f"{path.stem}-outputs")
    for step, result in replay(path, out, arguments["overwrite"]):
        print(f"== {step.name}", flush=True)
        _show(catalog.find(step.tool), result, saved=True)
    print(f"Outputs are in {out}.", file=sys.stderr)


def _copy_example(arguments: dict[str, Any]) -> None:
    copy_example(arguments["folder"])
    print(f"Try it with: reddframe run {arguments['folder'] / 'analysis.toml'}", file=sys.stderr)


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
        command.set_defaults(_command=partial(_run_tool, tool))
        for parameter in (*tool.all_parameters, *options.WRITING):
            command.add_argument("--" + parameter.name.replace("_", "-"), **_flag(parameter))
    run = commands.add_parser("run", help="Repeat a whole analysis from saved settings.", allow_abbrev=False)
    run.set_defaults(_command=_run_recipe)
    run.add_argument("file", type=Path, metavar="FILE.toml", help="The settings; its paths start from its own folder.")
    run.add_argument("--out", type=Path, help="Gets a folder of outputs for each step. Default: FILE-outputs.")
    run.add_argument("--overwrite", action="store_true", help=options.OVERWRITE.help)
    example = commands.add_parser("example", help="Copy the synthetic example basin into a folder.")
    example.set_defaults(_command=_copy_example)
    example.add_argument("folder", type=Path, metavar="FOLDER")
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


def _show(tool: Tool, result: Result, saved: bool) -> None:
    """Print the notes, and the tool's first table if it is the totals or was not saved."""
    for text in result.notes:
        print(f"note: {text}", file=sys.stderr)
    first = tool.outputs[0]
    table = None if first.file else getattr(result, first.name)
    if table is not None and len(table) and (first.name == "totals" or not saved):
        shown = table.drop(columns="geometry", errors="ignore")
        print(shown.to_string(index=False, max_rows=_ROWS_SHOWN, float_format="{:.6g}".format, na_rep=""))
