"""The dialogs of the printing algorithms. What draws the pages is loaded when one is run."""

from __future__ import annotations

import os
import tempfile
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.PyQt.QtGui import QIcon

from ...engine.declaration import GROUPS, Group
from ...errors import Cancelled, InputError
from .. import compat
from ..common import icon, tr

PAPERS = {"letter": (215.9, 279.4), "a4": (210.0, 297.0)}  # in millimetres


class _Printing(QgsProcessingAlgorithm):
    """An algorithm that writes one file, whole or not at all."""

    NAME = LABEL = HELP = OUTPUT = ""
    GROUP: Group = "plan"
    SUFFIXES: tuple[str, ...] = (".pdf",)

    def createInstance(self) -> _Printing:
        return type(self)()

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return tr(self.LABEL)

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return tr(GROUPS[self.GROUP])

    def icon(self) -> QIcon:
        return icon()

    def shortHelpString(self) -> str:
        return "".join(f"<p>{escape(tr(text))}</p>" for text in self.HELP.split("\n\n"))

    def flags(self) -> Any:
        """Layouts belong to the main thread, as in QGIS's own algorithms that export them."""
        return super().flags() | compat.NO_THREADING

    def _add(self, definition: Any, text: str) -> None:
        definition.setHelp(text)
        self.addParameter(definition)

    def _add_layer(self, name: str, label: str, place: str, text: str, optional: bool = True) -> None:
        self._add(QgsProcessingParameterFeatureSource(name, label, [compat.SOURCE_TYPES[place]], None, optional), text)

    def _add_page(self, title: str, output: str) -> None:
        self._add(QgsProcessingParameterString("TITLE", tr("Title"), title, False, True), tr("Printed as typed."))
        self._add(
            QgsProcessingParameterRasterLayer("BACKGROUND", tr("Background map"), None, True),
            tr("A topographic map, photograph or hillshade to draw beneath the streams."),
        )
        self._add(QgsProcessingParameterEnum("PAPER", tr("Paper"), list(PAPERS), False, 0), tr("The size of the page."))
        formats = ";;".join(f"{suffix[1:].upper()} (*{suffix})" for suffix in self.SUFFIXES)
        self._add(QgsProcessingParameterFileDestination(self.OUTPUT, output, formats), tr("The file to write."))

    def draw(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback, path: Path
    ) -> None:
        """Write the pages."""
        raise NotImplementedError

    def _paper(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[float, float]:
        """Give the width and height of the upright page."""
        return list(PAPERS.values())[self.parameterAsEnum(parameters, "PAPER", context)]

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        path = Path(self.parameterAsFileOutput(parameters, self.OUTPUT, context))
        if path.suffix.lower() not in self.SUFFIXES:
            text = tr("{path} has the wrong ending. Give a file that ends in {endings}.")
            raise QgsProcessingException(text.format(path=path, endings=tr(" or ").join(self.SUFFIXES)))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent, prefix=".reddframe-") as aside:
                self.draw(parameters, context, feedback or QgsProcessingFeedback(), Path(aside, path.name))
                os.replace(Path(aside, path.name), path)
            return {self.OUTPUT: str(path)}
        except InputError as error:
            message = str(error)
        except Cancelled:
            message = tr("Cancelled. Nothing was written.")
        except OSError as error:
            text = tr("{path} could not be written: {cause}. Close it if it is open, or write somewhere else.")
            message = text.format(path=path, cause=error)
        raise QgsProcessingException(message)


class PrintAtlas(_Printing):
    """A page for each reach to survey."""

    NAME, LABEL, OUTPUT = "print_atlas", "Print a reach atlas", "ATLAS"
    HELP = (
        "Makes a PDF with a page for each reach to survey.\n\n"
        "A page has the map with a UTM grid, scale and north arrow, the reach's place in the basin, the coordinates "
        "of its start (the lower end) and end, its length, and its sub-reaches."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        text = tr("The year's reaches, a sample (its base reaches are taken), or any list with reach_id.")
        self._add_layer("REACHES", tr("Reaches to survey"), "none", text, optional=False)
        self._add_layer("FRAME", tr("Reach frame"), "line", tr("The whole frame, for sub-reaches and other streams."))
        self._add_page(tr("Spawning survey"), tr("Atlas"))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """Leave the reaches to the field pack's reader, which opens a list of one column where QGIS cannot."""
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            if not (definition.name() == "REACHES" and value) and not definition.checkValueIsAcceptable(value, context):
                return False, tr("{0} is missing or cannot be used. Choose it again.").format(definition.description())
        return True, ""

    def draw(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback, path: Path
    ) -> None:
        from .atlas import print_atlas

        print_atlas(self, parameters, context, feedback, self._paper(parameters, context), path)


class PrintMap(_Printing):
    """A map of where the redds are."""

    NAME, LABEL, OUTPUT, GROUP = "print_map", "Print a redd map", "MAP", "redds"
    SUFFIXES = (".pdf", ".png")
    HELP = (
        "Makes a map of one season's redds, with title, legend and scale, as PDF or PNG.\n\n"
        "Give the redds, their density, or both, from Map redds. For a map that hides redd sites, give only the "
        "density by reach."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self._add_layer("REDDS", tr("Redds"), "point", tr("A point per redd, with its species."))
        text = tr("Reaches, segments or smoothed density: lines with redds_per_km.")
        self._add_layer("REACHES", tr("Redd density"), "line", text)
        self._add_layer("FRAME", tr("Reach frame"), "line", tr("The streams to draw beneath."))
        self._add(
            QgsProcessingParameterString("SEASON", tr("Season"), None, False, True),
            tr("Such as 2023-2024. Left blank, the latest."),
        )
        self._add(
            QgsProcessingParameterString("SPECIES", tr("Species"), None, False, True),
            tr("Such as: coho, steelhead. Left blank, all."),
        )
        self._add_page(tr("Redd distribution"), tr("Map"))

    def draw(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback, path: Path
    ) -> None:
        from .redd_map import print_map

        print_map(self, parameters, context, feedback, self._paper(parameters, context), path)
