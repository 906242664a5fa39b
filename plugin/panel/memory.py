"""What the panel keeps in the QGIS project: the user's choices, and the last run of each algorithm."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QStandardPaths

from ..common import tr
from ..layers import key_fields
from .entry import usable_entry
from .kept_tables import KeptTables


@dataclass
class Record:
    """One finished run. Layers are named by their ids in the project, and everything by its Processing id.

    Release 0.1.0 wipes an entry whose records have any other field, so new facts go at the top level of the entry.
    """

    algorithm: str
    number: int = 0  # rises with each run in the project
    inputs: dict[str, str] = field(default_factory=dict)
    outputs: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)  # finished files, such as a chart or a report
    notes: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)  # as the Python function takes them, with the seed used
    sources: dict[str, str] = field(default_factory=dict)  # by input, a file that holds just what was read
    links: dict[str, list[Any]] = field(default_factory=dict)  # by input, the run's number and output that it was
    checksums: dict[str, str] = field(default_factory=dict)  # of the inputs, as the run's settings have them
    comparison: str = ""  # the layer of totals from the same records by another method
    fingerprints: dict[str, str] = field(default_factory=dict)  # by output, to tell if it has been edited since


class Memory:
    """The panel's entry in a project, which is saved and reopened with it."""

    def __init__(self, project: QgsProject) -> None:
        self.project = project
        self.read()

    def read(self) -> None:
        """Take up what the project holds."""
        self._entry = usable_entry(self.project)
        stored, known = self._entry.content, {own.name for own in fields(Record)}
        self.choices: dict[str, dict[str, Any]] = stored.get("choices", {})  # by algorithm, then parameter
        self.headers: dict[str, dict[str, str]] = stored.get("headers", {})  # by layer, then column
        self.view: dict[str, Any] = stored.get("view", {})
        self.records: dict[str, Record] = {
            name: Record(**{key: value for key, value in record.items() if key in known})
            for name, record in stored.get("records", {}).items()
        }
        self.tables = KeptTables(stored.get("tables", {}))
        self.ranked: dict[str, dict[str, Any]] = stored.get("ranked", {})  # by algorithm: its run's warnings, answers
        self.edits: str = stored.get("edits", "")  # the file of the table of edits, if it has any rows
        self._home: str = stored.get("home", "")

    def write(self) -> None:
        """Put everything into the project."""
        self._home = self._home or self.project.absolutePath()
        records = {name: self._as_read(record) | asdict(record) for name, record in self.records.items()}
        stored: dict[str, Any] = {
            "choices": self.choices,
            "headers": self.headers,
            "view": self.view,
            "records": records,
        }
        stored |= {"home": self._home, "tables": self.tables.stored, "ranked": self.ranked, "edits": self.edits}
        self._entry.write(self.project, stored)

    def _as_read(self, record: Record) -> dict[str, Any]:
        """Give a run as the project had it, with any fields of a later release. They do not pass to the next run."""
        stored: dict[str, Any] = self._entry.content.get("records", {}).get(record.algorithm, {})
        return stored if stored.get("number", 0) == record.number else {}

    def notice(self) -> str:
        """Say what a user who opens this project must know of settings that could not be read; "" if nothing."""
        if "newer" in self._entry.passed_over:
            return tr(
                "This project's panel settings were saved by a newer Reddframe, so this one cannot show those choices "
                "and last results. They stay in the project unchanged, and what you do now is kept apart from them. "
                "To get them back, update Reddframe in Plugins > Manage and Install Plugins. Until then, check every "
                "layer and option before you run a job, and pick your existing sample instead of drawing a new one."
            )
        if self._entry.passed_over and not self._entry.content:  # later openings find the new settings
            return tr(
                "This project's panel settings are damaged, so the panel cannot show your earlier choices and last "
                "results. Your layers and result files are not affected, and the damaged settings stay in the project "
                "unchanged. Open a backup of the project if you have one. Otherwise choose each job's layers and "
                "options again and save the project. Pick your existing sample instead of drawing a new one."
            )
        if options := self._entry.later_options():
            return tr(
                "A newer Reddframe set options in this project that this one cannot follow: {options}. They stay in "
                "the project, but a job that you run here may give other figures. Before you run these jobs, update "
                "Reddframe in Plugins > Manage and Install Plugins."
            ).format(options=", ".join(options))
        return ""

    def named_columns(self, layer: Any) -> set[str]:
        """Name the columns of a layer that the user has pointed out, in it or in a table with its headers."""
        fields = set(layer.fields().names()) - key_fields(layer) if isinstance(layer, QgsVectorLayer) else None
        alike = [own for own in self.tables.stored.values() if set(own.get("headers", ())) == fields]
        return {*self.headers.get(layer.id(), ()), *(name for own in alike for name in own.get("columns", ()))}

    def layer(self, layer_id: str | None) -> QgsMapLayer | None:
        """Find a layer that is still in the project."""
        return self.project.mapLayer(layer_id) if layer_id else None

    def latest(self, algorithms: tuple[str, ...]) -> Record | None:
        """Give the last run of any of these algorithms."""
        records = [self.records[name] for name in algorithms if name in self.records]
        return max(records, key=lambda record: record.number, default=None)

    def found(self, stored: str) -> Path:
        """Give a stored path, following the project's folder if that has been moved."""
        path = Path(stored)
        if self._home and self.project.absolutePath() and path.is_relative_to(self._home):
            moved = Path(self.project.absolutePath(), path.relative_to(self._home))
            return moved if moved.exists() else path
        return path

    def results_folder(self) -> Path:
        """Give the folder for results: the one chosen, else one beside the project, else one among the documents."""
        if self.view.get("folder"):
            return self.found(self.view["folder"])
        return Path(self.project.absolutePath() or documents(), "Reddframe results")


def documents() -> Path:
    """Give the user's folder of documents."""
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return folder if folder.is_dir() else Path.home()


def new_folder(parent: Path, name: str) -> Path:
    """Make a folder that did not exist, so that nothing is ever written over."""
    parent.mkdir(parents=True, exist_ok=True)
    folder, number = parent / name, 1
    while folder.exists():
        number += 1
        folder = parent / f"{name} {number}"
    folder.mkdir()
    return folder
