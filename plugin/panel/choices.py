"""The value that each parameter has in the panel: chosen, fed by an earlier step, or guessed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import QgsMapLayer, QgsProcessingContext, QgsProcessingFeatureSourceDefinition, QgsVectorLayer

from ...engine.parameters import Input, Parameter, Raster
from ...engine.pickers import single_columns
from .. import compat
from ..processing.algorithm import ToolAlgorithm
from ..processing.arguments import options
from ..processing.definitions import picker_id
from .entry import SELECTED
from .guessing import likely_layers, missing_columns
from .jobs import BUILD, DRAW, DRAWS, EDIT, STEPS, UPDATE, Job, algorithm, job_of
from .memory import Memory, Record
from .tree import is_result

LAYER_TYPES = ("source", "vector", "raster")


def layer_inputs(name: str) -> list[Parameter]:
    """Give an algorithm's tables, layers and rasters as a tool would declare them."""
    found = algorithm(name)
    if isinstance(found, ToolAlgorithm):
        return [own for own in found.tool.parameters if isinstance(own, (Input, Raster))]
    definitions = [own for own in found.parameterDefinitions() if own.type() in LAYER_TYPES]
    return [(Raster if own.type() == "raster" else Input)(own.name().lower(), "", "") for own in definitions]


def values(name: str, memory: Memory, layers_given: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Give the layers, any headers picked for them and the options that the panel would run an algorithm with."""
    inputs = layer_inputs(name)
    layers = _layers(name, inputs, memory) | {key.lower(): own for key, own in (layers_given or {}).items()}
    found = memory.choices.get(name, {}) | {own.name.upper(): layers.get(own.name) for own in inputs}
    for table in inputs:
        layer = layers.get(table.name)
        if isinstance(table, Input) and isinstance(layer, QgsVectorLayer):
            fields = layer.fields().names()
            picked = {
                key: header for key, header in memory.headers.get(layer.id(), {}).items() if header in (*fields, "")
            }
            found |= {picker_id(table.name, own.name): picked.get(own.name) for own in single_columns(table)}
    return found


def parameters(
    name: str, memory: Memory, context: QgsProcessingContext, layers_given: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """Give those values as Processing takes them."""
    chosen, found = values(name, memory, layers_given), algorithm(name)
    given = {key: value for key, value in chosen.items() if value is not None and SELECTED not in key}
    for key, layer in given.items():
        if isinstance(layer, QgsMapLayer) and memory.layer(layer.id()) is not None:
            selected = chosen.get(key + SELECTED) and layer.selectedFeatureCount()
            given[key] = QgsProcessingFeatureSourceDefinition(layer.id(), True) if selected else layer.id()
    if isinstance(found, ToolAlgorithm):
        emptied = {  # Processing would take an empty picker as "find the column"
            f"{table.name}.{column.name}": ""
            for table in found.tool.inputs
            for column in single_columns(table)
            if not column.required and given.get(picker_id(table.name, column.name)) == ""
        }
        if emptied:
            given["COLUMNS"] = emptied | options(found.tool, found, given, context).get("columns", {})
    return given


def _layers(name: str, inputs: list[Parameter], memory: Memory) -> dict[str, Any]:
    """A layer chosen here comes first, then one handed on by another job, and last a guess."""
    job, chosen = job_of(name), memory.choices.get(name, {})
    followed = memory.latest(job.follows)
    if followed is not None and chosen.get("TOTALS") not in (None, _followed(followed, "TOTALS", job, memory)):
        followed = None  # other totals must not be described by the last run's settings and tables
    found = {}
    for own in inputs:
        key = own.name.upper()
        if chosen.get(key) == "" or memory.layer(chosen.get(key)) is not None:
            found[own.name] = memory.layer(chosen[key])
        elif followed is not None:
            layer = memory.layer(_followed(followed, key, job, memory))
            if layer is not None or key not in job.guessed:
                found[own.name] = layer
        elif (name, key) == (BUILD, "PREVIOUS"):
            found[own.name] = _frame_in_use(memory)
        elif not job.follows and (layer_id := _handed_on(own, job, memory)):
            found[own.name] = memory.layer(layer_id)
    nodes = memory.project.layerTreeRoot().findLayers()
    free = [node.layer() for node in nodes if node.layer() is not None and node.layer() not in found.values()]
    free = [layer for layer in free if layer.isValid() and not is_result(layer)]
    guessed = [own for own in inputs if own.name not in found and (own.required or followed or not job.follows)]
    return found | likely_layers(guessed, free, {layer.id(): memory.named_columns(layer) for layer in free})


def draw_in_use(memory: Memory) -> QgsVectorLayer | None:
    """Find the draw that a new one would replace. One from elsewhere counts once it is used or its frame rebuilt."""
    build = memory.records.get(BUILD)
    if memory.latest((*DRAWS, "select_reaches", "make_field_pack")) or (build and build.inputs.get("PREVIOUS")):
        return values(UPDATE, memory)["SAMPLE"]
    return None


def frame_is_newer(memory: Memory) -> bool:
    """Whether the frame has been built or edited since the draw in use was last made, updated or listed."""
    last = memory.latest((BUILD, EDIT, *DRAWS, "select_reaches"))
    return last is not None and last.algorithm in (BUILD, EDIT) and draw_in_use(memory) is not None


def _frame_in_use(memory: Memory) -> QgsVectorLayer | None:
    """Find the frame whose ids a rebuild must keep: the one that a draw would now be made on, but never a guess.

    While nothing rests on the ids, a planner may try other settings and get other reaches.
    """
    name, table = DRAW, next(own for own in layer_inputs(DRAW) if own.name == "frame")
    chosen = memory.choices.get(name, {}).get("FRAME")
    feeders = job_of(name).feeders("FRAME")
    made = memory.latest(tuple(feeders))
    if made is not None and not (memory.edits or made.inputs.get("PREVIOUS") or memory.records.keys() - {BUILD}):
        return None
    for layer in map(memory.layer, (chosen, made.outputs.get(feeders[made.algorithm]) if made else None)):
        if layer is not None and _suits(table, layer, memory) and layer.geometryType() == compat.LINE:
            return layer
    return None


def _followed(record: Record, key: str, job: Job, memory: Memory) -> str | None:
    """Find a run's output or input by name, or what a later run made of its results."""
    later = memory.latest(tuple(job.feeders(key))) if key in job.feeds else None
    if later is not None and later.number > record.number:
        return later.outputs.get(job.feeders(key)[later.algorithm])
    if key == "COMPARISON":
        return record.comparison
    return record.outputs.get(f"{key}_OUT") or record.outputs.get(key) or record.inputs.get(key)


def _handed_on(table: Parameter, job: Job, memory: Memory) -> str | None:
    """Take the layer from this step's own outputs, this step's choices, other steps' outputs, or their choices."""
    feeders = job.feeders(table.name.upper())
    for steps in ([step for step in STEPS if job in step.jobs], STEPS):
        names = [name for step in steps for other in step.jobs if not other.follows for name in other.algorithms]
        record = memory.latest(tuple(name for name in names if name in feeders))
        if record is not None and memory.layer(layer_id := record.outputs.get(feeders[record.algorithm])) is not None:
            return layer_id
        for name in names:
            layer = memory.layer(memory.choices.get(name, {}).get(table.name.upper()))
            if _suits(table, layer, memory) and (table.name != "redds" or not is_result(layer)):
                return str(layer.id())  # type: ignore[union-attr]
    return None


def _suits(table: Parameter, layer: Any, memory: Memory) -> bool:
    """Whether a layer that another job has under the same name has the columns needed here."""
    if not isinstance(table, Input) or not isinstance(layer, QgsVectorLayer):
        return False
    needs_any = any(column.required for column in table.schema.columns) or table.name == "frame"
    return needs_any and not missing_columns(table, layer, memory.named_columns(layer))


def feed_forward(record: Record, memory: Memory) -> None:
    """Let the jobs of the same step take up a new result, even where another layer had been chosen.

    Other steps keep the layers that they were given or last ran with: next year's draw must not slip into last
    year's estimate.
    """
    own = job_of(record.algorithm)
    if not own.follows:
        memory.choices.setdefault(record.algorithm, {}).update(record.inputs)
    for key in own.spent.get(record.algorithm, ()):
        memory.choices[record.algorithm].pop(key, None)
    for job in next(step.jobs for step in STEPS if own in step.jobs):
        for name in memory.choices.keys() & job.algorithms:
            for key in (each.name.upper() for each in layer_inputs(name)):
                if record.algorithm in (*job.follows, *job.feeders(key)):
                    memory.choices[name].pop(key, None)
