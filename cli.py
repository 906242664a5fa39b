"""The `reddframe` command: a subcommand for each tool."""

from __future__ import annotations

import argparse
import sys
import textwrap
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from .engine import catalog, flags, options
from .engine.declaration import GROUPS, Tool
from .engine.example import copy_example
from .engine.parameters import Choice, Input, Names, Numbers, Pairs, Parameter, Raster, Switch
from .engine.result import Result
from .errors import InputError, counted
from .feedback import Feedback
from .version import VERSION

_OTHER_COMMANDS = {
    "run": "Repeat a whole analysis from saved settings.",
    "example": "Copy the synthetic example basin into a folder.",
}
_HELP_WIDTH = 100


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
    given |= {own.name: files for own in tool.inputs if len(files := arguments[own.name] or ()) > 1}
    pairs = [own for own in tool.all_parameters if isinstance(own, Pairs) and len(arguments[own.name] or ()) > 1]
    given |= {own.name: flags.merged(own, arguments[own.name]) for own in pairs}
    out, heard = given["out"], Feedback()
    try:
        result = execute(tool, given, heard)
    except InputError as error:
        if named := [asked for asked in heard.questions if asked.remedies in str(error)]:
            raise InputError("\n".join([str(error), *flags.advice(named)])) from None
        raise
    order = {text: place for place, text in enumerate(result.warnings)}
    questions = sorted(heard.questions, key=lambda asked: order.get(asked.text + asked.remedies, 0))
    _show(tool, result, saved=bool(out), advice=flags.advice(questions))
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
    tools = catalog.tools()
    parser = argparse.ArgumentParser(
        prog="reddframe",
        description=_overview(tools),
        epilog="For a command's inputs and options: reddframe COMMAND --help",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"reddframe {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", help="One of the commands above.")
    for tool in tools:
        outputs = ", ".join(output.file or output.name for output in tool.all_outputs)
        command = commands.add_parser(
            tool.name.replace("_", "-"),
            description="\n\n".join(textwrap.fill(paragraph, _HELP_WIDTH) for paragraph in tool.help.split("\n\n")),
            epilog=textwrap.fill(f"outputs: {outputs}", _HELP_WIDTH),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        command.set_defaults(_command=partial(_run_tool, tool))
        for parameter in (*tool.all_parameters, *options.WRITING):
            command.add_argument("--" + parameter.name.replace("_", "-"), **_flag(parameter))
    run = commands.add_parser("run", description=_OTHER_COMMANDS["run"], allow_abbrev=False)
    run.set_defaults(_command=_run_recipe)
    run.add_argument("file", type=Path, metavar="FILE.toml", help="The settings; its paths start from its own folder.")
    run.add_argument("--out", type=Path, help="Gets a folder of outputs for each step. Default: FILE-outputs.")
    run.add_argument("--overwrite", action="store_true", help=options.OVERWRITE.help)
    example = commands.add_parser("example", description=_OTHER_COMMANDS["example"])
    example.set_defaults(_command=_copy_example)
    example.add_argument("folder", type=Path, metavar="FOLDER")
    return parser


def _overview(tools: Sequence[Tool]) -> str:
    """List the commands under the headings of the QGIS toolbox."""
    groups = {
        title: {tool.name.replace("_", "-"): tool.summary for tool in tools if tool.group == group}
        for group, title in GROUPS.items()
    }
    lines = ["Frames, draws, redd maps and escapement estimates for spawning surveys."]
    margin = " " * (max(len(tool.name) for tool in tools) + 4)
    for title, commands in {**groups, "Whole analyses": _OTHER_COMMANDS}.items():
        lines += ["", f"{title}:"]
        for name, text in commands.items():
            start = f"  {name}".ljust(len(margin))
            lines += textwrap.wrap(text, _HELP_WIDTH, initial_indent=start, subsequent_indent=margin)
    return "\n".join(lines)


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
    elif isinstance(parameter, Input):
        flag.update(action="extend", nargs="+", metavar="FILE")
    elif isinstance(parameter, Raster):
        flag["metavar"] = "FILE"
    return flag


def _show(tool: Tool, result: Result, saved: bool, advice: Sequence[str] = ()) -> None:
    """Print the notes, each on one line so that a program can find them, and a summary of the tool's main table."""
    from .engine.summary import summary

    warned = False
    for text in result.notes:
        if (text in result.warnings) != warned:
            warned = not warned
            heading = (
                f"{counted(len(result.warnings), 'warning')} that may change a figure" if warned else "Other notes"
            )
            print(f"{heading}:", file=sys.stderr)
        print(f"note: {text}", file=sys.stderr)
    for line in advice:
        print(line, file=sys.stderr)
    main = next((output for output in tool.outputs if output.shown), tool.outputs[0])
    if not main.file and (table := getattr(result, main.name)) is not None:
        print(summary(main, table, most_rows=10 if saved and main.name != "totals" else 40))
