"""A whole analysis saved as TOML: a list of steps, each a tool and its arguments. See docs/command-line.md."""

from __future__ import annotations

import json
import numbers
import os
import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError, listed, require
from . import catalog

FORMAT = 1


@dataclass(frozen=True)
class Link:
    """An argument that is the output of an earlier step."""

    step: str
    output: str


@dataclass(frozen=True)
class Step:
    """One run of a tool. `id` names the step in links and its folder of outputs; it defaults to the tool's name."""

    tool: str
    arguments: Mapping[str, Any]
    id: str = ""

    @property
    def name(self) -> str:
        """The step's id."""
        return self.id or self.tool


def recipe_text(steps: Iterable[Step]) -> str:
    """Write steps as TOML. Arguments that are None are left out; paths should be relative to the file."""
    lines = ["# Repeat this analysis with: reddframe run FILE.toml", f"format = {FORMAT}"]
    for step in steps:
        entries = {"tool": step.tool, "id": step.id or None, **step.arguments}
        lines += ["", "[[step]]", *(f"{key} = {_toml(value)}" for key, value in entries.items() if value is not None)]
    return "\n".join(lines) + "\n"


def read_recipe(path: Path) -> list[Step]:
    """Read a saved analysis, and check that its steps name real tools and earlier outputs."""
    toml = require("tomllib" if sys.version_info >= (3, 11) else "tomli", "Reading a saved analysis")
    try:
        document = toml.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path.") from error
    except ValueError as error:
        raise InputError(f"{path.name} is not TOML in UTF-8: {error}. Put paths with \\ in single quotes.") from error
    stated = document.pop("format", FORMAT)
    if stated != FORMAT and not (isinstance(stated, int) and stated > FORMAT):
        raise InputError(f"{path.name}: format must be the number {FORMAT}, without quotes. Write format = {FORMAT}.")
    if stated != FORMAT:
        raise InputError(f"{path.name} is in a format that this release does not know. Update Reddframe.")
    entries = document.pop("step", None)
    if document or not entries or not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
        extra = f" It has {listed(document)} instead." if document else ""
        raise InputError(f"{path.name} must hold a [[step]] table for each tool, and nothing else.{extra}")
    steps: dict[str, Step] = {}
    for number, entry in enumerate(entries, 1):
        step = _step(entry, steps, f"{path.name}, step {number}")
        steps[step.name] = step
    return list(steps.values())


def _step(entry: dict[str, Any], earlier: Mapping[str, Step], where: str) -> Step:
    tool = str(entry.pop("tool", "")).replace("-", "_")
    if tool not in catalog.names():
        raise InputError(f'{where}: tool is "{tool}". Give one of {", ".join(catalog.names())}.')
    name = str(entry.pop("id", tool))
    if name.lower() in map(str.lower, earlier) or not re.fullmatch(r"[\w-]+", name):
        raise InputError(f'{where}: the id "{name}" is taken or unusable. Give an id of letters, digits, _ and -.')
    if "out" in entry:
        raise InputError(f"{where}: a step has no out, since its folder is named by its id. Use --out.")
    inputs = {parameter.name for parameter in catalog.find(tool).inputs}
    for key, value in entry.items():
        if key in inputs and isinstance(value, dict):
            source, _, output = str(value.get("from")).partition(".")
            made = [own.name for own in catalog.find(earlier[source].tool).all_outputs] if source in earlier else []
            if output not in made:
                raise InputError(f'{where}: {key} names no output of an earlier step. Write {{ from = "id.output" }}.')
            entry[key] = Link(source, output)
    return Step(tool, entry, name)


def _toml(value: Any) -> str:
    if isinstance(value, Link):
        return f"{{ from = {_toml(f'{value.step}.{value.output}')} }}"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return str(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_toml(str(key))} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(_toml, value)) + "]"
    text = Path(value).as_posix() if isinstance(value, os.PathLike) else str(value)
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
