"""Tools as Python functions."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from itertools import takewhile
from typing import Any

from . import options
from .declaration import Tool
from .parameters import Input, Parameter
from .result import Result


def by_position(parameter: Parameter) -> bool:
    """Whether a function takes the parameter by position as well as by name."""
    return parameter.required or (isinstance(parameter, Input) and parameter.keeps_position)


def function_parameters(tool: Tool) -> list[Parameter]:
    """Give the parameters in the order of the function's signature: those taken by position first."""
    return sorted((*tool.all_parameters, *options.WRITING), key=lambda parameter: not by_position(parameter))


def without_default(tool: Tool) -> list[Parameter]:
    """Give the required parameters that Python can require, which are those before any optional one."""
    return list(takewhile(lambda parameter: parameter.required, function_parameters(tool)))


def as_function(tool: Tool) -> Callable[..., Result]:
    """Build the function of a tool. Required parameters may be given by position, the others by name."""
    parameters, bare = function_parameters(tool), without_default(tool)
    signature = inspect.Signature(
        [
            inspect.Parameter(
                parameter.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD if by_position(parameter) else inspect.Parameter.KEYWORD_ONLY,
                default=inspect.Parameter.empty if parameter in bare else parameter.default,
            )
            for parameter in parameters
        ]
    )

    def function(*args: Any, **kwargs: Any) -> Result:
        from .runner import execute

        return execute(tool, signature.bind_partial(*args, **kwargs).arguments)

    takes = "\n".join(f"    {parameter.name}: {parameter.help}" for parameter in parameters)
    gives = "\n".join(f"    {output.name}: {output.help}" for output in tool.all_outputs)
    function.__doc__ = f"{tool.help}\n\nParameters:\n{takes}\n\nThe result has `notes`, `warnings` and:\n{gives}"
    function.__name__ = function.__qualname__ = tool.name
    function.__module__ = "reddframe"
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function
