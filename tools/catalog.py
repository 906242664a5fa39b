"""The list of tools: every module in `declared`."""

from __future__ import annotations

import importlib
import pkgutil
from typing import TYPE_CHECKING

from . import declared

if TYPE_CHECKING:
    from .declaration import Tool


def names() -> list[str]:
    """Name the tools without loading them."""
    return sorted(module.name for module in pkgutil.iter_modules(declared.__path__))


def find(name: str) -> Tool:
    """Load one declaration."""
    tool: Tool = importlib.import_module(f"{declared.__name__}.{name}").TOOL
    return tool


def tools() -> list[Tool]:
    """Load every declaration, in the order of the groups."""
    from .declaration import GROUPS

    return sorted(map(find, names()), key=lambda tool: list(GROUPS).index(tool.group))
