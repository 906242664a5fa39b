"""Running a saved analysis."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..records.files.writing import write_files
from . import catalog
from .result import Result
from .runner import Layer, checked, execute
from .saved_analysis import Link, Step, read_recipe
from .saving import check_folder, input_paths, planned_files


def replay(path: Path, out: Path, overwrite: bool = False) -> list[tuple[Step, Result]]:
    """Run every step, then write each one's outputs in a folder of its own under `out`.

    Nothing is written unless every step succeeds. The steps run in the file's folder, where its paths start.
    """
    steps, out, home = read_recipe(path), out.resolve(), Path.cwd()
    os.chdir(path.resolve().parent)
    try:
        return _run(steps, out, overwrite)
    finally:
        os.chdir(home)


def _run(steps: list[Step], out: Path, overwrite: bool) -> list[tuple[Step, Result]]:
    tools = {step.name: catalog.find(step.tool) for step in steps}
    values: dict[str, dict[str, Any]] = {}
    results: dict[str, Result] = {}
    try:
        for step in steps:
            values[step.name] = checked(tools[step.name], {**step.arguments, "out": out / step.name})
            values[step.name]["overwrite"] = overwrite or values[step.name].get("overwrite")
            check_folder(tools[step.name], values[step.name])
        for step in steps:
            arguments = {key: _resolved(value, results) for key, value in step.arguments.items()}
            results[step.name] = execute(tools[step.name], arguments)
    except InputError as error:
        raise InputError(f"Step {step.name}: {error}") from error
    inputs = [path for name, tool in tools.items() for path in input_paths(tool, values[name])]
    for files in [planned_files(tool, results[name], values[name], inputs) for name, tool in tools.items()]:
        write_files(files)
    return [(step, results[step.name]) for step in steps]


def _resolved(value: Any, results: Mapping[str, Result]) -> Any:
    if not isinstance(value, Link):
        return value
    output = getattr(results[value.step], value.output)
    return None if output is None else Layer(f"{value.step}.{value.output}", output)
