"""The layers and files of one Processing call, held so that another thread can read them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayer, QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeatureSourceDefinition

from ...engine.declaration import Tool
from ...engine.parameters import Input, Parameter, Raster
from ...errors import InputError
from ..common import tr
from ..layers import location
from . import sources
from .arguments import given, options
from .elevation import ElevationModel, Sampler
from .worker import Worker


class Inputs:
    """Made on the thread that owns the layers; `arguments` may then be called on any other."""

    def __init__(
        self, tool: Tool, algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> None:
        self._algorithm = algorithm
        self.options = options(tool, algorithm, parameters, context)
        self.files: list[tuple[Path, str]] = []
        self._held: dict[str, str | list[Any] | sources.Features | ElevationModel] = {}
        for parameter in tool.parameters:
            value = given(parameters.get(parameter.name.upper()), context)
            if value is not None and isinstance(parameter, Input):
                self._held[parameter.name] = self._table(parameter, value, context)
            elif value is not None and isinstance(parameter, Raster):
                self._held[parameter.name] = self._raster(parameter, value, context)

    def arguments(self, worker: Worker, check: Callable[[], None], most: int = -1) -> dict[str, Any]:
        """Give the options and the inputs, with each layer copied by `Features.rows`."""
        arguments = dict(self.options)
        for name, source in self._held.items():
            if isinstance(source, sources.Features):
                arguments[name] = source.rows(check, most)
            else:
                arguments[name] = Sampler(source, worker) if isinstance(source, ElevationModel) else source
        return arguments

    @property
    def layers(self) -> list[str]:
        """The inputs that are copied feature by feature, which is slower than reading a file."""
        return [name for name, source in self._held.items() if isinstance(source, sources.Features)]

    def release(self) -> None:
        """Let go of the input files, which Windows keeps locked until then."""
        self._held.clear()

    def _table(self, parameter: Input, value: Any, context: QgsProcessingContext) -> str | list[Any] | sources.Features:
        name, narrowed = parameter.name.upper(), sources.is_narrowed(value)
        bare = given(value.source, context) if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        if isinstance(bare, (list, tuple)):  # several files, or the values of a small table
            if any(isinstance(one, QgsMapLayer) for one in bare):
                text = tr(
                    "{label} ({name}) is a list of layers. Give their paths, or join them with Merge vector layers."
                )
                raise InputError(text.format(label=tr(parameter.label), name=name))
            self._note_paths(bare)
            return list(bare)
        is_book = isinstance(bare, str) and sources.is_book(bare, of_streams=parameter.name == "streams")
        if is_book and not narrowed and not self._is_loaded(bare, context):
            self._note_paths([bare])
            return str(bare)
        if isinstance(bare, str) and sources.is_plain_table(bare) and not narrowed:
            path, _, sheet = bare.partition("|layername=")
            if Path(path).is_file() and "|" not in sheet and not self._is_loaded(bare, context):
                self.files.append((Path(path), ""))
                return bare
        layer = self._algorithm.parameterAsVectorLayer({name: bare}, name, context)
        features = self._algorithm.parameterAsSource({name: value}, name, context)
        if features is None or (layer is not None and not layer.isValid()):
            raise _unopened(parameter, bare)
        if layer is not None:
            if narrowed and value.selectedFeaturesOnly and not layer.selectedFeatureCount():
                text = tr(
                    '{label} ({name}): nothing is selected in {layer}. Select some, or untick "Selected features only".'
                )
                raise InputError(text.format(label=tr(parameter.label), name=name, layer=layer.name()))
            self._note_file(layer)
            whole = "" if narrowed else sources.whole_file(layer)
            is_gpx = whole.partition("|")[0].lower().endswith(".gpx")  # whose layer of tracks lacks their times
            if sources.is_plain_table(whole) or (is_gpx and parameter.schema.takes_tracks):
                return whole
        label = layer.name() if layer is not None else features.sourceName()
        if narrowed:
            label = tr("{layer} (chosen features)").format(layer=label)
        return sources.Features(features, layer, label, sources.named_headers(self.options), narrowed)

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

    def _note_paths(self, values: Iterable[Any]) -> None:
        for path in (Path(str(one).partition("|")[0]) for one in values if isinstance(one, (str, os.PathLike))):
            self.files += [(file, "") for file in (path.iterdir() if path.is_dir() else [path])]

    def _note_file(self, layer: Any) -> None:
        path, table = location(layer)
        if path is not None:
            self.files.append((path, table))


def with_data_frames(tool: Tool, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """In a worker's thread: give arguments as the engine takes them."""
    from .data_frames import as_layer

    layers = {
        table.name: as_layer(arguments[table.name], table, arguments.get("columns", {}))
        for table in tool.inputs
        if isinstance(arguments.get(table.name), sources.Rows)
    }
    return {**arguments, **layers}


def _unopened(parameter: Parameter, value: Any) -> InputError:
    text = tr("{label} ({name}): {value} cannot be opened. Check the path, or choose a layer of the project.")
    return InputError(text.format(label=tr(parameter.label), name=parameter.name.upper(), value=value))
