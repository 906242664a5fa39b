"""Which of a project's layers most likely is which input."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from qgis.core import QgsFeatureRequest, QgsRasterLayer, QgsVectorLayer

from ...engine.parameters import Input, Parameter
from ...engine.pickers import likely_headers, single_columns
from .. import compat

# Parts of a layer's name that say what it holds. Any other input goes by its own name.
_WORDS = {
    "streams": ("stream", "river", "flowline", "hydro", "nhd", "frame"),
    "dem": ("dem", "elev", "dtm", "srtm"),
    "barriers": ("barrier",),
    "frame": ("frame", "reaches"),
    "sample": ("sample", "draw"),
    "surveys": ("survey", "visit", "trip"),
    "redds": ("redd",),
    "training": ("train",),
    "counts": ("count", "fish"),
    "histories": ("histor", "_ch"),
}
_MOST_LINES_MEASURED = 5000


def likely_layers(
    inputs: Sequence[Parameter], layers: Sequence[Any], headers: Mapping[str, Collection[str]]
) -> dict[str, Any]:
    """Give each input its likeliest layer, and no layer to two inputs.

    `headers` has, by layer id, the columns that the user has already pointed out. An optional input is filled only
    from a layer named for it, because a wrong one would change the result unnoticed.
    """
    scored = [
        (score, own.name, layer)
        for own in inputs
        for layer in layers
        if (score := _score(own, layer, headers.get(layer.id(), ()))) is not None
    ]
    found: dict[str, Any] = {}
    for _, name, layer in sorted(scored, key=lambda entry: entry[0], reverse=True):
        if name not in found and layer not in found.values():
            found[name] = layer
    return found


def missing_columns(table: Input, layer: QgsVectorLayer, known: Collection[str] = ()) -> list[str]:
    """Name the required columns that no header of a layer is taken for."""
    found = {*likely_headers(table, layer.fields().names()), *known}
    lines = ["lines"] if layer.isSpatial() and layer.geometryType() == compat.LINE else []
    needless = {own.name for own in table.schema.given([*found, *lines]).columns if not own.required}
    needless |= {"date"} if table.schema.undated_ok and found & {"season", "redd_count"} else set()
    return [own.name for own in single_columns(table) if own.required and own.name not in found | needless]


def _is_named_for(role: str, layer: Any) -> bool:
    return any(word in layer.name().casefold() for word in _WORDS.get(role, (role.removesuffix("s"),)))


def _is_surely(role: str, layer: Any) -> bool:
    """A national download has many layers of lines that are named for its data set, but only one of flowlines."""
    name = layer.name().casefold()
    return bool(name == role or (role == "streams" and name.endswith("nhdflowline")))


def _score(parameter: Parameter, layer: Any, known: Collection[str]) -> tuple[float, ...] | None:
    named = _is_named_for(parameter.name, layer)
    if not isinstance(parameter, Input):
        return (1, 1) if named and isinstance(layer, QgsRasterLayer) and layer.bandCount() == 1 else None
    if not isinstance(layer, QgsVectorLayer) or not _has_place(parameter, layer):
        return None
    complete = not missing_columns(parameter, layer, known)
    if parameter.name == "redds" and "species_source" in layer.fields().names():
        return None  # an output with a row per redd, where the sightings are wanted
    if named and complete:
        return (2, _is_surely(parameter.name, layer), _size(parameter, layer))
    if not (parameter.required or parameter.keeps_position):
        return None
    if parameter.schema.place == "line" and not layer.isSpatial():
        return None
    if parameter.schema.place == "line" and complete:
        return (1, 0, _size(parameter, layer))
    if any(_is_named_for(role, layer) for role in _WORDS if role != parameter.name):
        return None
    has_needs = any(column.required for column in parameter.schema.columns)
    return (1 if complete else 0, 0, _size(parameter, layer)) if named or (complete and has_needs) else None


def _has_place(table: Input, layer: QgsVectorLayer) -> bool:
    """Whether a layer's geometry, or its lack of one, suits an input."""
    if not layer.isSpatial():
        return not (table.schema.place == "line" and table.schema.place_required)
    if table.schema.place == "line":
        return bool(layer.geometryType() == compat.LINE)
    return bool(table.schema.place != "point" or layer.geometryType() == compat.POINT)


def _size(table: Input, layer: QgsVectorLayer) -> float:
    """Break ties: the longer network, or the table with more of the columns."""
    if table.schema.place != "line" or not layer.isSpatial() or layer.providerType() not in ("ogr", "memory"):
        return len(likely_headers(table, layer.fields().names()))
    request = QgsFeatureRequest().setNoAttributes().setLimit(_MOST_LINES_MEASURED)
    return float(sum(feature.geometry().length() for feature in layer.getFeatures(request)))
