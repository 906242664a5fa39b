"""The ways a run stops short, and the wording that messages share."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterable
from types import ModuleType


class InputError(ValueError):
    """An input or option cannot be used. The message names the cause and the remedy."""


class Cancelled(Exception):
    """The user stopped the run."""


def listed(values: Iterable[object], most: int = 5) -> str:
    """Name the first few values and count the rest.

    >>> listed(range(1, 9), most=3)
    '1, 2, 3 and 5 more'
    """
    items = list(values)
    shown = ", ".join(str(item)[:80] for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(number: int, noun: str, plural: str = "") -> str:
    """Put a number before its noun.

    >>> counted(1, "redd"), counted(1200, "reach", "reaches")
    ('1 redd', '1,200 reaches')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def missing_package(package: str, purpose: str) -> InputError:
    """Say which package is absent and how to add it on this system."""
    if sys.platform == "win32":
        how = f"open the OSGeo4W Shell (or a command prompt, outside QGIS) and run: python -m pip install {package}"
    elif sys.platform == "darwin":
        how = f"in Terminal, run the python3 inside the QGIS application (or your own) with: -m pip install {package}"
    else:
        how = f"install your distribution's python3-{package.lower()} (outside QGIS: pip install {package})"
    return InputError(f"{purpose} needs the Python package {package}, which is not installed. To add it, {how}")


def require(module: str, purpose: str) -> ModuleType:
    """Import a package that a stock QGIS may lack."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise missing_package(module.partition(".")[0], purpose) from error
