"""One run of a tool in Processing: layers in, the tool in a thread of its own, outputs back."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
)

from ...engine.declaration import Tool
from ...errors import Cancelled, InputError
from ...feedback import Feedback, listening
from ..common import tr
from .definitions import FOLDER, NOTES, WARNINGS
from .destinations import Destination, check_all, destinations, folder_of, staging, taken_tables
from .inputs import Inputs, with_data_frames
from .loading import load_styled
from .sinks import Written
from .worker import Worker


class Log(QgsProcessingFeedback):
    """Keeps a run's errors, warnings and open questions, for a caller that shows them itself."""

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.heard = Feedback()

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error.strip())

    def pushWarning(self, warning: str) -> None:
        self.warnings.append(warning)


class Run:
    """Made on the thread that owns the layers; `results` may then be called on any other."""

    def __init__(
        self, tool: Tool, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self._algorithm, self._tool, self._parameters = algorithm, tool, parameters
        self._inputs = Inputs(tool, algorithm, parameters, context)
        self._folder = folder_of(tool, parameters, context)
        self._destinations = destinations(tool, parameters, context, self._folder)
        self._taken = taken_tables(self._destinations)

    def release(self) -> None:
        """Let go of the input files, which Windows keeps locked until then."""
        self._inputs.release()

    def results(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        """Run the tool, write its outputs, and give Processing's results."""

        def check() -> None:
            if feedback.isCanceled():
                raise Cancelled

        for name in sorted(self._parameters.keys() - {own.name() for own in self._algorithm.parameterDefinitions()}):
            feedback.pushWarning(tr("{name} is not a parameter of this algorithm, and is not used.").format(name=name))
        worker = Worker()
        arguments = self._inputs.arguments(worker, check)
        heard = Feedback(_Progress(worker, feedback), feedback.isCanceled)
        with staging(self._destinations) as staged:
            try:
                tables, seed = worker.run(partial(self._compute, arguments, heard, staged))
            finally:
                _tell(heard, feedback)
            for each in self._destinations:
                check()
                if each.id in tables and each.is_new_file:
                    tables[each.id].save(staged[each.id], each.output.geometry)
            check()
            made = {
                each.id: str(each.path) for each in self._destinations if each.id in staged and staged[each.id].exists()
            }
            for each in self._destinations:
                if each.id in tables and not each.is_new_file:
                    made[each.id] = self._to_sink(each, tables[each.id], context)
        for each in self._destinations:
            if each.id in made and not each.output.file:
                load_styled(each, made[each.id], context)
        if seed:
            feedback.pushInfo(tr("Random seed: {seed}. Give it again to repeat this run.").format(seed=seed))
        feedback.setProgress(100)
        said = {NOTES: "\n".join(heard.notes), WARNINGS: "\n".join(heard.warnings)}
        return made | ({FOLDER: str(self._folder)} if self._folder else {}) | said

    def _compute(
        self, arguments: dict[str, Any], heard: Feedback, staged: dict[str, Path]
    ) -> tuple[dict[str, Written], str]:
        """In the worker's thread: run the tool, and stage the files that need nothing of QGIS."""
        from ...engine.runner import execute, write_files
        from .data_frames import as_written

        check_all(self._destinations, self._taken, self._inputs.files, arguments.get("overwrite", False))
        with listening(heard):
            arguments = with_data_frames(self._tool, arguments)
        result = execute(self._tool, arguments, heard)
        if any(path.suffix.lower() == ".shp" for path in staged.values()):
            heard.notes.append(tr("A shapefile cuts names to 10 letters and text to 254. A GeoPackage keeps all."))
        tables = {}
        for each in self._destinations:
            with listening(heard):
                content = getattr(result, each.output.name)
            if isinstance(content, bytes):
                staged[each.id].write_bytes(content)
            elif content is not None:
                if each.id in staged and staged[each.id].suffix == ".csv" and "geometry" not in content:
                    write_files({staged[each.id]: content})  # the same bytes as the command line writes
                else:
                    tables[each.id] = as_written(content)
        return tables, dict(zip(result.settings["name"], result.settings["value"])).get("seed", "")

    def _to_sink(self, destination: Destination, table: Written, context: QgsProcessingContext) -> str:
        fields, geometry_type, crs = table.layout(destination.output.geometry)
        name = destination.id
        sink, where = self._algorithm.parameterAsSink(
            {name: destination.value}, name, context, fields, geometry_type, crs
        )
        if sink is None:
            raise InputError(self._algorithm.invalidSinkError({name: destination.value}, name))
        table.fill(sink, fields, tr(destination.output.label))
        if hasattr(sink, "finalize"):
            sink.finalize()
        return str(where)


def _tell(heard: Feedback, feedback: QgsProcessingFeedback) -> None:
    """Put the notes in the log, where only those that may change a figure are warnings."""
    for text in heard.notes:
        (feedback.pushWarning if text in heard.gravities else feedback.pushInfo)(text)
    if isinstance(feedback, Log):
        feedback.heard = heard


class _Progress:
    """Passes progress on to Processing, and each stage's text once."""

    def __init__(self, worker: Worker, feedback: QgsProcessingFeedback) -> None:
        self._worker, self._feedback = worker, feedback
        self._percent = -1
        self._text = ""

    def __call__(self, fraction: float, text: str) -> None:
        if text and text != self._text:
            self._text = text
            self._worker.tell(partial(self._feedback.setProgressText, tr(text)))
        if int(100 * fraction) > self._percent:
            self._percent = int(100 * fraction)
            self._worker.tell(partial(self._feedback.setProgress, self._percent)).result()
