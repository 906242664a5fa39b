"""A run started from the panel: its folder, its outputs, and the record that lets it be repeated."""

from __future__ import annotations

import datetime
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingContext,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...engine.declaration import COLUMNS_READ, SETTINGS
from ...errors import InputError
from ..common import tr
from ..layers import fingerprint, location
from ..processing import sources
from ..processing.algorithm import ToolAlgorithm
from ..processing.arguments import options
from ..processing.definitions import NOTES, WARNINGS, output_id, takes_folder
from ..processing.sinks import Written
from ..styles.outputs import apply_style, style_of
from . import choices, tree
from .entry import FORMAT
from .jobs import DRAWS, algorithm, job_of
from .memory import Memory, Record, new_folder

_KINDS = {bool: "flag", int: "whole", float: "number", str: "text", datetime.date: "date", datetime.datetime: "time"}


class PanelRun:
    """Give `algorithm`, `parameters` and `context` to Processing; then call `finish` or `abandon`."""

    def __init__(
        self,
        name: str,
        memory: Memory,
        settled: Mapping[str, Any] | None = None,
        answers: Sequence[str] = (),
        given: Mapping[str, Any] | None = None,
    ) -> None:
        """`settled` has the options that the review adds to, and `answers` the labels of those given there.

        `given` has layers to use in place of the form's.
        """
        self.algorithm, self._memory = algorithm(name), memory
        self.context = QgsProcessingContext()
        self.context.setProject(memory.project)
        self._record = Record(name)
        self._outputs = {}
        if isinstance(self.algorithm, ToolAlgorithm):
            self._outputs = {output_id(self.algorithm.tool, own): own for own in self.algorithm.tool.all_outputs}
        self._answers = list(answers)
        self.parameters = choices.parameters(name, memory, self.context, given)
        self.parameters |= {option.upper(): entries for option, entries in (settled or {}).items()}
        values = choices.values(name, memory, given)
        layers = {key: own for key, own in values.items() if isinstance(own, QgsMapLayer)}
        self._layers = layers  # one that is not in the project lasts only while it is held
        self._job = job_of(name)
        # Where the user has passed over what this job last made, this run does not carry it on.
        self._starts_afresh = any(
            name in self._job.feeders(key) for key in memory.choices.get(name, {}).keys() & self._job.feeds
        )
        selected = {key for key in layers if sources.is_narrowed(self.parameters[key])}
        self._record.inputs = {key: layer.id() for key, layer in layers.items()}
        try:
            self.folder = new_folder(
                memory.results_folder() / self._job.folder, f"{datetime.date.today()} {name.replace('_', ' ')}"
            )
        except OSError as error:
            text = tr("The results folder cannot be used: {cause}. Choose another in the panel's menu.")
            raise InputError(text.format(cause=error)) from error
        try:
            self._prepare(layers, selected)
        except InputError:
            self.abandon()
            raise

    def _prepare(self, layers: dict[str, Any], selected: set[str]) -> None:
        suffix = self.parameters.pop(FORMAT, "pdf")
        for own in self.algorithm.destinationParameterDefinitions():
            output = self._outputs.get(own.name())
            if output is not None:
                self.parameters[own.name()] = str(self.folder / (output.file or f"{output.name}.gpkg"))
            elif not self._outputs:
                name = f"{own.name().lower()}.{suffix}"
                self.parameters[own.name()] = str(self.folder / name)
        accepted, message = self.algorithm.checkParameterValues(self.parameters, self.context)
        if not accepted:
            raise InputError(message)
        if isinstance(self.algorithm, ToolAlgorithm):
            self._record.options = options(self.algorithm.tool, self.algorithm, self.parameters, self.context)
            for key, layer in layers.items():
                self._record_source(key, layer, key in selected)

    def _record_source(self, key: str, layer: Any, selected: bool) -> None:
        """Name a file that holds just what this run reads, saving a copy of a layer that is not a whole file."""
        role = key.lower()
        if not isinstance(layer, QgsVectorLayer):
            self._record.sources[role] = str(location(layer)[0] or layer.source())
            return
        columns = self._record.options.get("columns", {})
        # Outside QGIS a file's `fid` is not a column, so one that was picked is copied under another name.
        by_fid = [name for name, header in columns.items() if header == "fid" and name.startswith(f"{role}.")]
        self._record.options |= {"columns": columns | dict.fromkeys(by_fid, "source_fid")} if by_fid else {}
        whole = "" if selected or by_fid else sources.whole_file(layer)
        if not whole:
            whole = str(self.folder / f"input_{role}.gpkg")
            source = self.algorithm.parameterAsSource(self.parameters, key, self.context)
            _as_read(sources.Features(source, layer, "", ["fid"] if by_fid else [], selected).rows(), layer).save(
                Path(whole), "none"
            )
        self._record.sources[role] = whole
        for earlier in () if by_fid else self._memory.records.values():
            for output, layer_id in earlier.outputs.items():
                if layer_id == layer.id() and not selected and earlier.fingerprints.get(output) == fingerprint(layer):
                    self._record.links[role] = [earlier.number, output.lower().removesuffix("_out")]

    def abandon(self) -> None:
        """Remove the folder that this run made."""
        shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):
            self.folder.parent.rmdir()  # only if this was its first run
            if self._job.folder:
                self.folder.parent.parent.rmdir()

    def finish(self, results: dict[str, Any], logged: Sequence[str] = ()) -> Record:
        """Load the outputs in place of the last run's, and pass them on to the next jobs. `logged` are warnings."""
        record, memory = self._record, self._memory
        record.number = 1 + max((earlier.number for earlier in memory.records.values()), default=0)
        warnings = list(dict.fromkeys("\n".join([results.get(WARNINGS) or "", *logged]).strip().splitlines()))
        record.notes = list(dict.fromkeys([*str(results.get(NOTES) or "").splitlines(), *warnings]))
        memory.ranked[record.algorithm] = {"number": record.number, "warnings": warnings, "answers": self._answers}
        layers = []
        for own in self.algorithm.destinationParameterDefinitions():
            key, output = own.name(), self._outputs.get(own.name())
            if not results.get(key):
                continue
            if output is None or output.file:
                record.files[key] = results[key]
                continue
            layer = QgsVectorLayer(results[key], tr(output.label), "ogr")
            if output.name == "settings":
                self._take_settings({row["name"]: row["value"] for row in layer.getFeatures()})
            if output in (SETTINGS, COLUMNS_READ) and takes_folder(self.algorithm.tool):
                continue  # the panel goes on showing the tables that the files were made from
            if layer.featureCount() or output is self.algorithm.tool.outputs[0] or output.style == "edits":
                if output.style:
                    apply_style(layer, output.style)
                record.outputs[key] = layer.id()
                if not (output.secondary and layer.isSpatial()):  # these are large, and no job takes them
                    record.fingerprints[key] = fingerprint(layer)
                layers.append((layer, not output.secondary))
        choices.feed_forward(record, memory)
        self._retire_last()
        memory.records[record.algorithm] = record
        if layers:
            name = self.algorithm.displayName()
            tree.show_results(memory.project, record.algorithm, name, layers, bool(self._job.amends))
        memory.write()
        return record

    def _take_settings(self, settings: dict[str, str]) -> None:
        """Keep the seed used; and the last totals, if only the method differs, for the report to set beside these."""
        record, last = self._record, self._memory.records.get(self._record.algorithm)
        record.checksums = {name: value for name, value in settings.items() if name.endswith(".sha256")}
        if "seed" in settings:
            record.options["seed"] = int(settings["seed"])
        if "method" in settings:
            record.options["method"] = settings["method"]
        if last is not None and last.checksums == record.checksums:
            changed = {
                name for name in {*last.options, *record.options} if last.options.get(name) != record.options.get(name)
            }
            if changed <= {"method", "seed"}:
                record.comparison = last.outputs.get("TOTALS", "") if "method" in changed else last.comparison

    def _retire_last(self) -> None:
        last = self._memory.records.get(self._record.algorithm)
        if last is not None:
            kept = {str(value) for chosen in self._memory.choices.values() for value in chosen.values()}
            kept |= {
                layer for key, layer in last.outputs.items() if key in self._outputs and self._outputs[key].protected
            }
            kept |= {layer for key, layer in last.outputs.items() if self._is_worth_keeping(last, key)}
            kept.add(self._record.comparison)
            earlier = set(last.outputs.values())
            if last.comparison and last.comparison not in kept:  # one that is kept has already been moved
                earlier.add(last.comparison)
            tree.retire(self._memory.project, last.algorithm, earlier, kept)

    def _is_worth_keeping(self, last: Record, key: str) -> bool:
        """Whether an output holds work of the user's, or is the frame that a draw was made on."""
        layer = self._memory.layer(last.outputs[key])
        if layer is None or layer.isModified():
            return layer is not None
        if style_of(layer) not in ("frame", "edits") or not layer.featureCount():
            return False
        draws = (self._memory.records[name] for name in DRAWS if name in self._memory.records)
        return (
            self._starts_afresh
            or any(layer.id() in draw.inputs.values() for draw in draws)
            or fingerprint(layer) != last.fingerprints.get(key)
        )


def _as_read(rows: sources.Rows, layer: QgsVectorLayer) -> Written:
    """Make a copy that holds the very values that the tool is given."""
    columns = {f"source_{name}" if name.lower() == "fid" else name: cells for name, cells in rows.columns.items()}
    kinds = {
        name: next((_KINDS[type(cell)] for cell in cells if cell is not None), "text")
        for name, cells in columns.items()
    }
    flat = QgsWkbTypes.linearType(QgsWkbTypes.dropM(layer.wkbType()))
    return Written(replace(rows, columns=columns), kinds, QgsWkbTypes.displayString(flat))
