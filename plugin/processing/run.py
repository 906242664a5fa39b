"""One run of a tool in Processing: layers in, the tool in a thread of its own, outputs back."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
)

from ...engine.declaration import Tool
from ...engine.parameters import Input, Parameter, Raster
from ...errors import Cancelled, InputError
from ...feedback import Feedback, listening
from ..common import tr
from ..layers import location
from . import sources
from .arguments import given, options
from .definitions import FOLDER, NOTES
from .destinations import Destination, check_all, destinations, folder_of, staging, taken_tables
from .elevation import ElevationModel, Sampler
from .loading import load_styled
from .sinks import Written
from .worker import Worker


class Run:
    """Made on the thread that owns the layers; `results` may then be called on any other."""

    def __init__(
        self, tool: Tool, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self._algorithm, self._tool, self._parameters = algorithm, tool, parameters
        self._options = options(tool, algorithm, parameters, context)
        self._files: list[tuple[Path, str]] = []
        self._inputs: dict[str, str | list[Any] | sources.Features | ElevationModel] = {}
        for parameter in self._tool.parameters:
            value = given(parameters.get(parameter.name.upper()), context)
            if value is not None and isinstance(parameter, Input):
                self._inputs[parameter.name] = self._table(parameter, value, context)
            elif value is not None and isinstance(parameter, Raster):
                self._inputs[parameter.name] = self._raster(parameter, value, context)
        self._folder = folder_of(tool, parameters, context)
        self._destinations = destinations(tool, parameters, context, self._folder)
        self._taken = taken_tables(self._destinations)

    def release(self) -> None:
        """Let go of the input files, which Windows keeps locked until then."""
        self._inputs.clear()

    def _table(self, parameter: Input, value: Any, context: QgsProcessingContext) -> str | list[Any] | sources.Features:
        name, narrowed = parameter.name.upper(), sources.is_narrowed(value)
        bare = given(value.source, context) if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        if isinstance(bare, (list, tuple)):  # some small tables can be given as a list of values
            return list(bare)
        if isinstance(bare, str) and sources.is_plain_table(bare) and not narrowed:
            path, _, sheet = bare.partition("|layername=")
            if Path(path).is_file() and "|" not in sheet and not self._is_loaded(bare, context):
                self._files.append((Path(path), ""))
                return bare
        layer = self._algorithm.parameterAsVectorLayer({name: bare}, name, context)
        features = self._algorithm.parameterAsSource({name: value}, name, context)
        if features is None or (layer is not None and not layer.isValid()):
            raise _unopened(parameter, bare)
        if layer is not None:
            self._note_file(layer)
            if not narrowed and sources.is_plain_table(whole := sources.whole_file(layer)):
                return whole
        label = layer.name() if layer is not None else features.sourceName()
        if narrowed:
            label = tr("{layer} (chosen features)").format(layer=label)
        return sources.Features(features, layer, label, sources.named_headers(self._options))

    @staticmethod
    def _is_loaded(source: str, context: QgsProcessingContext) -> bool:
        """Whether a file is a layer of the project, which may hold edits or a filter that the file lacks."""
        layers = context.project().mapLayers().values() if context.project() else ()
        return any(layer.source() == source for layer in layers)

    def _raster(self, parameter: Raster, value: Any, context: QgsProcessingContext) -> ElevationModel:
        name = parameter.name.upper()
        layer = self._algorithm.parameterAsRasterLayer({name: value}, name, context)
        if layer is None or not layer.isValid():
            raise _unopened(parameter, value)
        self._note_file(layer)
        return ElevationModel(layer)

    def _note_file(self, layer: Any) -> None:
        path, table = location(layer)
        if path is not None:
            self._files.append((path, table))

    def results(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        """Run the tool, write its outputs, and give Processing's results."""

        def check() -> None:
            if feedback.isCanceled():
                raise Cancelled

        for name in sorted(self._parameters.keys() - {own.name() for own in self._algorithm.parameterDefinitions()}):
            feedback.pushWarning(tr("{name} is not a parameter of this algorithm, and is not used.").format(name=name))
        worker = Worker()
        arguments = dict(self._options)
        for name, source in self._inputs.items():
            if isinstance(source, sources.Features):
                arguments[name] = source.rows(check)
            else:
                arguments[name] = Sampler(source, worker) if isinstance(source, ElevationModel) else source
        heard = Feedback(_Progress(worker, feedback), feedback.isCanceled)
        with staging(self._destinations) as staged:
            try:
                tables, seed = worker.run(partial(self._compute, arguments, heard, staged))
            finally:
                for text in heard.notes:
                    feedback.pushWarning(text)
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
        return {**made, **({FOLDER: str(self._folder)} if self._folder else {}), NOTES: "\n".join(heard.notes)}

    def _compute(
        self, arguments: dict[str, Any], heard: Feedback, staged: dict[str, Path]
    ) -> tuple[dict[str, Written], str]:
        """In the worker's thread: run the tool, and stage the files that need nothing of QGIS."""
        from ...engine.runner import execute, write_files
        from .data_frames import as_layer, as_written

        check_all(self._destinations, self._taken, self._files, self._options.get("overwrite", False))
        with listening(heard):
            layers = {
                table.name: as_layer(arguments[table.name], table, self._options.get("columns", {}))
                for table in self._tool.inputs
                if isinstance(arguments.get(table.name), sources.Rows)
            }
        result = execute(self._tool, arguments | layers, heard)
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


def _unopened(parameter: Parameter, value: Any) -> InputError:
    text = tr("{label} ({name}): {value} cannot be opened. Check the path, or choose a layer of the project.")
    return InputError(text.format(label=tr(parameter.label), name=parameter.name.upper(), value=value))
