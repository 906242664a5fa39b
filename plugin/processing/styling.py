"""Giving Processing's outputs their look as they are loaded."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingLayerPostProcessorInterface
from qgis.PyQt import sip

from ..styles.outputs import apply_style

# Python would otherwise collect a post-processor before QGIS calls it.
_waiting: list[_Styler] = []


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str) -> None:
        super().__init__()
        self._style = style

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        apply_style(layer, self._style)


def style_when_loaded(where: str, style: str, context: QgsProcessingContext) -> None:
    """Style an output once it is in the project; or now, if it is a scratch layer that goes back to a script."""
    if context.willLoadLayerOnCompletion(where):
        styler = _Styler(style)
        _waiting[:] = [*(other for other in _waiting if not sip.isdeleted(other)), styler]
        context.layerToLoadOnCompletionDetails(where).setPostProcessor(styler)
    elif (layer := context.temporaryLayerStore().mapLayer(where)) is not None:
        apply_style(layer, style)
