"""Reach frames, sample draws, redd maps and escapement estimates for salmon and steelhead surveys.

The tools (`reddframe.draw_sample` and the rest), their results and `InputError` are public.
Every submodule is internal.
"""

from __future__ import annotations

from typing import Any

from .engine import catalog as _catalog
from .errors import InputError
from .version import VERSION as __version__  # noqa: F401

__all__ = ["InputError", *_catalog.names()]  # noqa: PLE0604


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .engine.functions import as_function

    function = globals()[name] = as_function(_catalog.find(name))
    return function


def __dir__() -> list[str]:
    return list(__all__)


def classFactory(iface: Any) -> Any:
    """Give QGIS the plugin object."""
    from .plugin.main import Plugin

    return Plugin(iface)
