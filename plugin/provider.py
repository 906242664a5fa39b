"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..engine import catalog
from ..version import VERSION
from .common import PROVIDER_ID, icon
from .printing.algorithms import PrintAtlas, PrintMap
from .processing.algorithm import ToolAlgorithm


class Provider(QgsProcessingProvider):
    """An algorithm for each declared tool, and those that print maps."""

    def id(self) -> str:
        return PROVIDER_ID

    def name(self) -> str:
        return "Reddframe"

    def icon(self) -> QIcon:
        return icon()

    def versionInfo(self) -> str:
        return VERSION

    def loadAlgorithms(self) -> None:
        for tool in catalog.tools():
            self.addAlgorithm(ToolAlgorithm(tool))
        for algorithm in (PrintAtlas(), PrintMap()):
            self.addAlgorithm(algorithm)
