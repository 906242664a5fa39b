"""Bringing a run's outputs into the project, each with its look."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface, QgsProcessingOutputLayerDefinition
from qgis.PyQt import sip

from ..common import tr
from ..styles.outputs import apply_style
from .destinations import Destination

# Python would otherwise collect a post-processor before QGIS calls it.
_waiting: list[_Styler] = []


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str) -> None:
        super().__init__()
        self._style = style

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        apply_style(layer, self._style)


def load_styled(destination: Destination, where: str, context: QgsProcessingContext) -> None:
    """Have QGIS load a new file if the user asked for that, and give any output its declared look."""
    value = destination.value
    if destination.is_new_file and isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject:
        name = value.destinationName or tr(destination.output.label)
        context.addLayerToLoadOnCompletion(
            where, QgsProcessingContext.LayerDetails(name, value.destinationProject, destination.id)
        )
    if destination.output.style:
        _style_when_loaded(where, destination.output.style, context)


def _style_when_loaded(where: str, style: str, context: QgsProcessingContext) -> None:
    """Style an output once it is in the project; or now, if it is a scratch layer that goes back to a script."""
    if context.willLoadLayerOnCompletion(where):
        styler = _Styler(style)
        _waiting[:] = [*(other for other in _waiting if not sip.isdeleted(other)), styler]
        context.layerToLoadOnCompletionDetails(where).setPostProcessor(styler)
    elif (layer := context.temporaryLayerStore().mapLayer(where)) is not None:
        apply_style(layer, style)
