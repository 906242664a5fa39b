"""The panel's runs as a file for `reddframe run`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from ...engine import catalog
from ...engine.saved_analysis import Link, Step, recipe_text
from ...errors import InputError
from ..common import tr
from .memory import Memory


def export_settings(memory: Memory, path: Path) -> None:
    """Write the last run of each tool, with the seeds used, so that the command line gives the same numbers."""
    records = [record for record in memory.records.values() if record.algorithm in catalog.names()]
    if not records:
        raise InputError(tr("There is nothing to export yet. Run a step first."))
    records.sort(key=lambda record: record.number)
    names = {record.number: record.algorithm for record in records}
    steps = []
    for record in records:
        arguments: dict[str, Any] = {}
        for role, source in record.sources.items():
            number, output = record.links.get(role, (None, ""))
            # An output that has since been replaced, or edited, is read from its file instead of being made again.
            arguments[role] = Link(names[number], output) if number in names else _relative(source, path.parent, memory)
        steps.append(Step(record.algorithm, arguments | record.options))
    try:
        path.write_text(recipe_text(steps), encoding="utf-8")
    except OSError as error:
        raise InputError(tr("{path} could not be written: {cause}").format(path=path, cause=error.strerror)) from error


def _relative(source: str, folder: Path, memory: Memory) -> str:
    file, separator, table = source.partition("|")
    path = memory.found(file)
    if not path.exists():
        raise InputError(tr("{path} was an input, but is no longer there. Run that step again.").format(path=path))
    try:
        path = Path(os.path.relpath(path.resolve(), folder.resolve()))
    except ValueError:  # on another drive
        path = path.resolve()
    return path.as_posix() + separator + table
