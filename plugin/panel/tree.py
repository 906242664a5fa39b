"""Keeping results in one tidy group of the layer tree."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from .. import compat
from ..common import tr

_MARK = "reddframe/group"
_RESULT = "reddframe/result"


def is_result(layer: Any) -> bool:
    """Whether the panel made a layer."""
    return bool(layer.customProperty(_RESULT))


def _find(parent: QgsLayerTreeGroup, key: str) -> Any:
    """Find one of the panel's groups, wherever the user has dragged it and whatever it is now called."""
    for group in parent.findGroups():
        if (found := group if group.customProperty(_MARK) == key else _find(group, key)) is not None:
            return found
    return None


def _group(parent: QgsLayerTreeGroup, key: str, name: str, position: int, expanded: bool = True) -> QgsLayerTreeGroup:
    group = _find(parent, key)
    if group is None:
        group = parent.insertGroup(position, name)
        group.setCustomProperty(_MARK, key)
        group.setExpanded(expanded)
    return group


def show_results(project: QgsProject, key: str, name: str, layers: Sequence[tuple[QgsVectorLayer, bool]]) -> None:
    """Put a run's layers, each with whether it is ticked, on top; fold up the other results and hide them."""
    top = _group(project.layerTreeRoot(), "results", "Reddframe", 0)
    top.setItemVisibilityChecked(True)
    for other in top.findGroups() if any(layer.isSpatial() for layer, _ in layers) else ():
        other.setExpanded(False)
        if other.customProperty(_MARK) != "build_frame":  # the streams stay, as a base for the rest
            other.setItemVisibilityChecked(False)
    group = _group(top, key, name, 0)
    group.setItemVisibilityChecked(True)
    group.setExpanded(True)
    for layer, ticked in sorted(
        layers, key=lambda entry: (not entry[0].isSpatial(), entry[0].geometryType() != compat.POINT)
    ):
        layer.setCustomProperty(_RESULT, key)
        project.addMapLayer(layer, False)
        parent = group if layer.isSpatial() else _group(group, "tables", tr("Tables"), -1, expanded=False)
        node = parent.addLayer(layer)
        node.setItemVisibilityChecked(ticked)
        node.setExpanded(ticked)


def retire(project: QgsProject, key: str, layer_ids: Collection[str], kept: Collection[str]) -> None:
    """Take an earlier run's layers off the map. Those in `kept` move to a folded group; no file is deleted."""
    root = project.layerTreeRoot()
    for layer_id in layer_ids:
        node = root.findLayer(layer_id)
        if node is not None and layer_id in kept:
            earlier = _group(_group(root, "results", "Reddframe", 0), "earlier", tr("Earlier results"), -1, False)
            earlier.setItemVisibilityChecked(False)
            node.layer().setName(tr("{name} (earlier)").format(name=node.layer().name()))
            earlier.addChildNode(node.clone())
            node.parent().removeChildNode(node)
        elif project.mapLayer(layer_id) is not None:
            project.removeMapLayer(layer_id)
    group = _find(root, key)
    if group is not None and not group.findLayers():
        group.parent().removeChildNode(group)
