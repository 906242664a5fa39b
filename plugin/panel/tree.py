"""Keeping results in one tidy group of the layer tree."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from .. import compat
from ..common import tr
from ..styles.frames import put_ids_first
from ..styles.outputs import STYLES, shrink_when_far, style_of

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


def show_results(
    project: QgsProject, key: str, name: str, layers: Sequence[tuple[QgsVectorLayer, bool]], amends: bool = False
) -> None:
    """Put a run's layers, each with whether it is ticked, on top, and untick the maps that they take over from.

    A run that `amends` another's frame takes only that frame's place, so that the doubts and the sample stay in view.
    """
    root = project.layerTreeRoot()
    top = _group(root, "results", "Reddframe", 0)
    styles = {style_of(layer) for layer, ticked in layers if ticked and layer.featureCount()} - {""}
    if amends:
        replaced = styles & {"frame"}
    else:
        # A frame stays as a base, except under densities, for which its blues could be taken.
        base = set() if styles & {"reaches", "frame"} else {"frame"}
        replaced = STYLES.keys() - base if styles - {"problems"} else set()
    hide_styles(project, replaced)
    for other in top.findGroups():
        other.setExpanded(False)
    group = _group(top, key, name, 0)
    for layer, ticked in sorted(layers, key=lambda entry: _height(entry[0])):
        layer.setCustomProperty(_RESULT, key)
        if style_of(layer) == "redds" and layer.geometryType() == compat.POINT and "reaches" in styles:
            shrink_when_far(layer)
        if style_of(layer) == "sample":
            put_ids_first(project, layer)
        project.addMapLayer(layer, False)
        parent = group if layer.isSpatial() else _group(group, "tables", tr("Tables"), -1, expanded=False)
        node = parent.addLayer(layer)
        node.setItemVisibilityChecked(ticked)
        node.setExpanded(ticked and style_of(layer) != "reaches")
    for each in (top, group):
        each.setItemVisibilityChecked(True)
        each.setExpanded(False)  # a group made empty is drawn folded, whatever it says
        each.setExpanded(True)


def hide_styles(project: QgsProject, styles: Collection[str]) -> None:
    """Untick every layer that has one of some styles."""
    for node in project.layerTreeRoot().findLayers():
        if node.layer() is not None and style_of(node.layer()) in styles:
            node.setItemVisibilityChecked(False)
            node.setExpanded(False)


def bring_into_view(project: QgsProject, layer: QgsVectorLayer) -> None:
    """Tick a layer and the groups that hold it, in place of any other frame."""
    node = project.layerTreeRoot().findLayer(layer.id())
    if node is not None and not node.isVisible():
        hide_styles(project, {"frame"})
        node.setItemVisibilityCheckedParentRecursive(True)


def _height(layer: QgsVectorLayer) -> tuple[bool, bool]:
    """Points over lines, and tables last."""
    return not layer.isSpatial(), layer.geometryType() != compat.POINT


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
