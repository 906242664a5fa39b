"""Any declared tool as a Processing algorithm."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputString,
)
from qgis.PyQt.QtGui import QIcon

from ...engine.declaration import GROUPS, Tool
from ...engine.parameters import Input, Parameter
from ...errors import Cancelled, InputError
from ..common import icon, tr
from .definitions import NOTES, WARNINGS, definitions

if TYPE_CHECKING:
    from .run import Run


class ToolAlgorithm(QgsProcessingAlgorithm):
    """The dialog, batch job, model step and `qgis_process` command of one tool."""

    def __init__(self, tool: Tool) -> None:
        super().__init__()
        self.tool = tool
        self._run: Run | InputError | None = None

    def createInstance(self) -> ToolAlgorithm:
        return ToolAlgorithm(self.tool)

    def name(self) -> str:
        return self.tool.name

    def displayName(self) -> str:
        return tr(self.tool.label)

    def groupId(self) -> str:
        return self.tool.group

    def group(self) -> str:
        return tr(GROUPS[self.tool.group])

    def icon(self) -> QIcon:
        return icon()

    def tags(self) -> list[str]:
        return ["salmon", "steelhead", "spawning", *self.tool.name.split("_")]

    def shortDescription(self) -> str:
        return escape(tr(self.tool.summary), quote=False)

    def shortHelpString(self) -> str:
        paragraphs = [escape(" ".join(tr(text).split())) for text in self.tool.help.split("\n\n")]
        entries = [(own.label, tr(own.help) + _columns_help(own)) for own in self.tool.parameters if not own.advanced]
        entries += [(output.label, tr(output.help)) for output in self.tool.outputs]
        paragraphs += [f"<b>{escape(tr(label))}</b>: {escape(text)}" for label, text in entries]
        return "".join(f"<p>{text}</p>" for text in paragraphs).replace("`", "")

    def initAlgorithm(self, configuration: Any = None) -> None:
        for definition in definitions(self.tool):
            self.addParameter(definition)
        self.addOutput(QgsProcessingOutputString(NOTES, tr("Notes, one to a line")))
        self.addOutput(QgsProcessingOutputString(WARNINGS, tr("Notes that may change a figure, gravest first")))

    def createCustomParametersWidget(self, parent: Any = None) -> Any:
        from .dialog import prefilled_dialog

        return prefilled_dialog(self.tool, self, parent)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """Check as the command line does, so that a choice can be a word and a refusal says what is wanted."""
        from .arguments import check_arguments

        try:
            check_arguments(self.tool, self, parameters, context)
        except InputError as error:
            return False, str(error)
        return True, ""

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """Take hold of the layers while still on the thread that owns them."""
        from .run import Run

        try:
            self._run = Run(self.tool, self, parameters, context)
        except InputError as error:
            # Raised here, its text would not reach the caller of `processing.run`.
            self._run = error
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if self._run is None:
            self.prepareAlgorithm(parameters, context, feedback)
        run, self._run = self._run, None
        if run is None or isinstance(run, InputError):
            raise QgsProcessingException(str(run))
        try:
            return run.results(context, feedback or QgsProcessingFeedback())
        except InputError as error:
            message = str(error)
        except Cancelled:
            message = tr("Cancelled. Nothing was written.")
        finally:
            run.release()
        raise QgsProcessingException(message)


def _columns_help(parameter: Parameter) -> str:
    needed = (
        [column.name for column in parameter.schema.columns if column.required] if isinstance(parameter, Input) else []
    )
    return " " + tr("Columns needed: {names}.").format(names=", ".join(needed)) if needed else ""
