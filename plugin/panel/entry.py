"""The format of the panel's entry in a QGIS project, and the rule that one which cannot be read is left as it is."""

from __future__ import annotations

import json
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

from qgis.core import QgsProject

from ..common import PROJECT_ENTRY
from .jobs import STEPS, algorithm

ENTRY_FORMAT = 1  # rises when a field changes its shape or meaning, not when one is added
FORMAT = "/format"  # in the choices, the suffix of a printed file
SELECTED = "/selected"  # added to an input's id, in the choices, where only its selected features are wanted

Trouble = Literal["newer", "damaged"]

# The shapes of the fields that this release uses, as `_fits` takes them.
_TEXTS = {str: str}
_RECORD = {
    "algorithm": str,
    "number": int,
    "inputs": _TEXTS,
    "outputs": _TEXTS,
    "files": _TEXTS,
    "notes": [str],
    "options": dict,
    "sources": _TEXTS,
    "links": {str: (int, str)},
    "checksums": _TEXTS,
    "comparison": str,
    "fingerprints": _TEXTS,
}
_DOUBT = {"key": str, "text": str, "labels": [str], "settings": [{str: dict}], "assumed": bool, "chosen": int}
_SETTLED = {"role": str, "headers": [str], "columns": _TEXTS, "answered": [_DOUBT]}
_ENTRY = {
    "choices": {str: dict},
    "headers": {str: _TEXTS},
    "view": dict.fromkeys(("step", "folder", *(step.key for step in STEPS)), str),
    "records": {str: _RECORD},
    "home": str,
    "edits": str,
    "tables": {str: _SETTLED},
    "ranked": {str: {"number": int, "warnings": [str], "answers": [str]}},
}
# By the type of a Processing parameter. The others are typed in, and checked when the job is run.
_CHOICES = {"source": str, "vector": str, "raster": str, "field": str, "crs": str, "enum": int, "boolean": bool}


@dataclass(frozen=True)
class Entry:
    """The entry that this release may read and write."""

    key: str
    content: dict[str, Any]  # empty if the project does not have it yet
    passed_over: tuple[Trouble, ...]  # what is wrong with each of the entries before it

    def write(self, project: QgsProject, fields: dict[str, Any]) -> None:
        """Store some fields, with every other as it was read."""
        project.writeEntry(PROJECT_ENTRY[0], self.key, json.dumps(self.content | fields | {"format": ENTRY_FORMAT}))

    def later_options(self) -> list[str]:
        """Name each stored option, or choice of one, that a later release added to an algorithm of this one."""
        unknown = []
        for name, chosen in self.content.get("choices", {}).items():
            if (found := algorithm(name)) is None:
                continue
            for key in sorted(chosen.keys() - {FORMAT}):
                own = found.parameterDefinition(key.removesuffix(SELECTED))
                if own is None or (own.type() == "enum" and chosen[key] >= len(own.options())):
                    unknown.append(f"{key.lower()} ({found.displayName()})")
        return unknown


def usable_entry(project: QgsProject) -> Entry:
    """Find the first of `panel`, `panel_2`, `panel_3` and so on that is readable or not yet there."""
    scope, first = PROJECT_ENTRY
    # `readEntry` alone would take an entry that is not a text for an absent one.
    present = {*project.entryList(scope, ""), *project.subkeyList(scope, "")}
    troubles: list[Trouble] = []
    keys = (first if number == 1 else f"{first}_{number}" for number in count(1))
    while (key := next(keys)) in present:
        content = parsed(project.readEntry(scope, key)[0])
        if (trouble := _trouble(content)) is None:
            return Entry(key, content, tuple(troubles))
        troubles.append(trouble)
    return Entry(key, {}, tuple(troubles))


def is_settled(stored: Any) -> bool:
    """Whether what a project or profile holds for a table is whole, so that it can be followed."""
    return (
        _fits(stored, _SETTLED)
        and stored.keys() >= _SETTLED.keys()
        and all(
            own.keys() >= _DOUBT.keys() and 0 <= own["chosen"] < len(own["settings"]) == len(own["labels"])
            for own in stored["answered"]
        )
    )


def parsed(text: str) -> Any:
    """Read JSON, or give None."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _trouble(content: Any) -> Trouble | None:
    number = content.get("format", 1) if isinstance(content, dict) else None
    if type(number) is not int or number < 1:
        return "damaged"
    if number > ENTRY_FORMAT:
        return "newer"
    sound = (
        _fits(content, _ENTRY)
        and all(record.get("algorithm") == name for name, record in content.get("records", {}).items())
        and all(_fits(chosen, _choices_shape(name)) for name, chosen in content.get("choices", {}).items())
    )
    return None if sound else "damaged"


def _choices_shape(name: str) -> dict[str, type]:
    found = algorithm(name)
    definitions = [] if found is None else found.parameterDefinitions()
    shape = {own.name(): _CHOICES[own.type()] for own in definitions if own.type() in _CHOICES}
    return shape | {key + SELECTED: bool for key in shape} | {FORMAT: str}


def _fits(value: Any, shape: Any) -> bool:
    """Whether a value has a shape: a type, `[each]`, `(first, second)`, `{str: each}` or `{"field": its own}`.

    A field may be absent, and one that the shape does not name may hold anything.
    """
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(
            _fits(item, shape.get(key, shape.get(str))) for key, item in value.items() if key in shape or str in shape
        )
    if isinstance(shape, list):
        return isinstance(value, list) and all(_fits(item, shape[0]) for item in value)
    if isinstance(shape, tuple):
        return isinstance(value, list) and len(value) == len(shape) and all(map(_fits, value, shape))
    return type(value) is shape
