"""What a user has settled about tables with certain headers, and the options that it comes to.

Imports no numerical library.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..feedback import Feedback, Gravity
from .declaration import Tool


@dataclass(frozen=True)
class Doubt:
    """A question in a form that can be stored, with the position of its answer once it has one."""

    key: str
    text: str
    labels: list[str]
    settings: list[dict[str, dict[str, Any]]]  # for each label, the entries that it adds to each option
    assumed: bool = False  # it is about how the survey was made, which headers do not show
    chosen: int = -1

    def is_same(self, other: Doubt) -> bool:
        """Whether the same answers settle both. Their figures may differ, as in two years' files."""
        return self.key == other.key and self.settings == other.settings

    def mappings(self, taken: bool) -> dict[str, str]:
        """Give the header that the answer `taken`, or else any answer, names for each column."""
        among = [self.settings[self.chosen]] if taken else self.settings
        return {key.rpartition(".")[2]: header for own in among for key, header in own.get("columns", {}).items()}


def open_doubts(heard: Feedback) -> list[Doubt]:
    """Give the questions that a run has left open, gravest first."""
    gravity = {own.key: heard.gravities.get(own.text + own.remedies, Gravity.MISREAD) for own in heard.questions}
    return [
        Doubt(
            own.key,
            own.text,
            [answer.label for answer in own.answers],
            json.loads(json.dumps([own.settings(answer) for answer in own.answers], default=str)),
            gravity[own.key] == Gravity.ASSUMED,
        )
        for own in sorted(heard.questions, key=lambda own: gravity[own.key])
    ]


@dataclass(frozen=True)
class Settled:
    """The user's say on one input of a tool, which holds for every table that has just these headers."""

    role: str
    headers: list[str]
    columns: dict[str, str] = field(default_factory=dict)  # the header picked for a column; "" leaves it unread
    answered: list[Doubt] = field(default_factory=list)

    @property
    def signature(self) -> str:
        """A short name for the role and headers, whatever their order."""
        return hashlib.sha256(json.dumps([self.role, sorted(self.headers)]).encode()).hexdigest()[:24]

    def picking(self, header: str, column: str, was: str) -> Settled:
        """Read a header as `column`, or not at all if that is "". It `was` read as another, or not at all."""
        answered = [
            own
            for own in self.answered
            if header not in own.mappings(taken=False).values() and column not in own.mappings(taken=True)
        ]
        columns = {name: own for name, own in self.columns.items() if own != header}
        if column:
            columns[column] = header
        elif was and self.columns.get(was) != header:
            columns[was] = ""
        return replace(self, columns=columns, answered=answered)

    def answering(self, doubt: Doubt, chosen: int) -> Settled:
        """Answer a question, or change the answer."""
        doubt = replace(doubt, chosen=chosen)
        mapped = doubt.mappings(taken=True)
        columns = {
            name: header
            for name, header in self.columns.items()
            if name not in mapped and not (header and header in mapped.values())
        }
        answered = [doubt if own.is_same(doubt) else own for own in self.answered]
        return replace(self, columns=columns, answered=answered if doubt in answered else [*answered, doubt])

    def without(self, doubt: Doubt) -> Settled:
        """Take an answer back."""
        return replace(self, answered=[own for own in self.answered if not own.is_same(doubt)])

    def entries(self) -> list[dict[str, dict[str, Any]]]:
        """Give what each pick and answer adds to the options."""
        picks = {f"{self.role}.{name}": header for name, header in self.columns.items()}
        return [*(own.settings[own.chosen] for own in self.answered), {"columns": picks}]


def settled_options(tool: Tool, typed: Mapping[str, Any], settled: Iterable[Settled]) -> dict[str, dict[str, Any]]:
    """Give each option that picks and answers add to, with what was `typed` for it, which comes first.

    Entries for a column that this tool does not read are left out, since tools share tables.
    """
    parameters = {own.name: own for own in tool.all_parameters}
    options: dict[str, dict[str, Any]] = {}
    for entries in (entries for own in settled for entries in own.entries()):
        for name in entries.keys() & parameters.keys():
            for key, value in entries[name].items():
                if name not in ("columns", "units") or _is_read(tool, key, name):
                    _add(options.setdefault(name, {}), key, value, name)
    for name in options.keys() & typed.keys():
        given = parameters[name].parse(typed[name])
        if name == "columns":
            options[name] = {
                key: header
                for key, header in options[name].items()
                if key.rpartition(".")[2] not in given and not (header and header in given.values())
            }
        for key, value in given.items():
            _add(options[name], key, value, name)
    return options


def _add(option: dict[str, Any], key: str, value: Any, name: str) -> None:
    if name in ("keep_rows", "drop_rows"):
        value = list(dict.fromkeys([*option.get(key, ()), *(value if isinstance(value, list) else [value])]))
    option[key] = value


def _is_read(tool: Tool, key: str, option: str) -> bool:
    role, _, name = key.rpartition(".")
    if option == "units" and not role:  # a header, or all sizes
        return True
    known = (own.name for table in tool.inputs if role in ("", table.name) for own in table.schema.all_columns)
    return any(name == own or (own.endswith("*") and name.startswith(own[:-1])) for own in known)
