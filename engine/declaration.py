"""A tool's declaration, from which its function, command, Processing algorithm and reference page are built."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from . import options
from .parameters import Input, Parameter

Group = Literal["plan", "redds", "fish", "counters", "report"]
GROUPS: dict[Group, str] = {
    "plan": "Frames and samples",
    "redds": "Redds",
    "fish": "Live counts and carcasses",
    "counters": "Counters, harvest and run make-up",
    "report": "Trends and reports",
}


@dataclass(frozen=True)
class Output:
    """A table, a layer or a finished file.

    `run` gives a (Geo)DataFrame for a table or layer (a layer lacks geometry when its input did). For a
    `file` it gives a function that returns the bytes, so that a chart nobody asks for is never drawn.
    """

    name: str
    label: str
    help: str
    geometry: Literal["none", "point", "line", "any"] = "none"
    file: str = ""  # the file's name, such as "chart.png"
    style: str = ""  # the plugin's name for the layer's look
    secondary: bool = False  # QGIS makes it only when asked
    optional: bool = False  # `run` may give None
    protected: bool = False  # never written over without `overwrite`
    shown: tuple[str, ...] = ()  # the columns of a command's summary, which adds any that come before the first


FIGURES = ("estimate", "se", "lower", "upper", "cv")  # what a summary shows of a table that names no others

SETTINGS = Output(
    "settings",
    "Settings",
    "`name` and `value`: the tool, version, options, seed, each input's checksum and row counts, and the notes.",
    secondary=True,
)
SET_ASIDE = Output(
    "set_aside", "Rows set aside", "Each input row that was not used: `table`, `file`, `row`, `reason`.", secondary=True
)
COLUMNS_READ = Output(
    "columns_read",
    "Columns read",
    "Each column of each input: `table`, `header`, what it was `read_as` (blank if unread) and `why`.",
    secondary=True,
)
ACCOUNTS = (SETTINGS, SET_ASIDE, COLUMNS_READ)  # every tool has them


@dataclass(frozen=True)
class Work:
    """A publication. A report lists its `reference` when a methods paragraph holds the `short` form."""

    short: str  # such as "Ricker et al. 2014"
    reference: str


@dataclass(frozen=True)
class Method:
    """A report's paragraph for the totals whose `method` column holds `name`, which no other tool may use.

    A clause in [brackets] is written only if the run's settings hold every {name} in it. Where the wording itself
    depends on the settings, `paragraph` is a function of them.
    """

    name: str
    paragraph: str | Callable[[dict[str, str]], str]
    works: tuple[Work, ...] = ()  # every work that the paragraph can cite


@dataclass(frozen=True)
class Tool:
    """One job. The `run` in its folder takes `parameters` by name and returns `outputs` by name."""

    name: str
    label: str
    group: Group
    help: str  # paragraphs of plain text; the first is one sentence that starts with a command: "Draw ..."
    parameters: tuple[Parameter, ...]
    outputs: tuple[Output, ...]
    page: str = ""  # the page under docs/ that explains the method, such as "methods/draws.md"
    methods: tuple[Method, ...] = ()  # one for each name that the tool writes in its totals' `method`

    @property
    def summary(self) -> str:
        """The first paragraph of the help."""
        return self.help.partition("\n\n")[0]

    @property
    def inputs(self) -> tuple[Input, ...]:
        """The tables and layers."""
        return tuple(parameter for parameter in self.parameters if isinstance(parameter, Input))

    @property
    def all_parameters(self) -> tuple[Parameter, ...]:
        """The tool's own parameters, then those that the runner handles for it."""
        reading = options.READING if self.inputs else ()
        guard = (options.OVERWRITE,) if any(output.protected for output in self.outputs) else ()
        return (*self.parameters, *reading, *guard, *options.DOUBTS)

    @property
    def all_outputs(self) -> tuple[Output, ...]:
        """The tool's own outputs, then those that account for every run."""
        return (*self.outputs, *ACCOUNTS)
