"""The list of tools: each folder `tools/<job>/<name>` that holds a `declaration.py`. Nothing else names them."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from .declaration import GROUPS, Tool

_FOLDER = Path(__file__).parents[1] / "tools"


@cache
def _jobs() -> dict[str, str]:
    return {path.parent.name: path.parents[1].name for path in _FOLDER.glob("*/*/declaration.py")}


def _module(name: str, part: str) -> Any:
    return importlib.import_module(f"..tools.{_jobs()[name]}.{name}.{part}", __package__)


def names() -> list[str]:
    """Name the tools without loading them."""
    return sorted(_jobs())


def find(name: str) -> Tool:
    """Load one declaration."""
    tool: Tool = _module(name, "declaration").TOOL
    return tool


def run_function(name: str) -> Callable[..., dict[str, Any]]:
    """Load the function that does a tool's work, and with it the numerical libraries."""
    run: Callable[..., dict[str, Any]] = _module(name, "run").run
    return run


def tools() -> list[Tool]:
    """Load every declaration, in the order of the groups."""
    return sorted(map(find, names()), key=lambda tool: list(GROUPS).index(tool.group))
