"""The algorithms that need QGIS's print layouts, and so have no command or Python function."""

from __future__ import annotations

from qgis.core import QgsProcessingAlgorithm

from .definitions import PrintAtlas, PrintMap


def algorithms() -> list[QgsProcessingAlgorithm]:
    """Give the algorithms for the provider to add."""
    return [PrintAtlas(), PrintMap()]
