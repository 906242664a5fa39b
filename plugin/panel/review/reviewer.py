"""Reading a job's tables in the background, with what the user has settled about them."""

from __future__ import annotations

import traceback
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication, QgsMessageLog, QgsProcessingContext, QgsTask
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ....engine.answers import Doubt, Settled, settled_options
from ....errors import Cancelled, InputError
from ...common import tr
from ...layers import key_fields
from ...processing.algorithm import ToolAlgorithm
from ...processing.arguments import check_arguments
from ...processing.inputs import Inputs, with_data_frames
from ...processing.worker import Worker
from .. import choices
from ..memory import Memory
from ..tree import is_result
from .grid import spoken

if TYPE_CHECKING:
    from ....engine.review import Review

_MANY_FEATURES = 15_000  # to copy more takes so long that their first rows are shown meanwhile
_GLIMPSED_ROWS = 500
_under_way: list[_Reading] = []  # Python must hold a task until it ends, even if the panel has been closed by then


class _Reading(QgsTask):
    """One pass over the tables. It ends with `found`, or else with `failure` unless it was cancelled."""

    def __init__(self, of: Reviewer, glimpse: bool) -> None:
        """A `glimpse` takes only the first rows of each layer."""
        super().__init__(tr("Reading the tables"))
        self._tool, self._inputs, self.arguments = of.tool, of.inputs, of.arguments
        self.settled, self.glimpse = dict(of.settled), glimpse
        self.found: Review | None = None
        self.options: dict[str, Any] = {}
        self.failure = ""

    def run(self) -> bool:
        worker = Worker()
        try:
            most = _GLIMPSED_ROWS if self.glimpse else -1
            self.arguments = self.arguments or self._inputs.arguments(worker, self._check, most)
            self.found = worker.run(self._review)
        except Cancelled:
            pass
        except InputError as error:
            self.failure = str(error)
        except Exception as error:  # raised out of a task, it would leave the panel waiting
            QgsMessageLog.logMessage(traceback.format_exc(), "Reddframe")
            self.failure = tr("The tables could not be read: {cause}").format(cause=repr(error))
        return True

    def _check(self) -> None:
        if self.isCanceled():
            raise Cancelled

    def _review(self) -> Review:
        from ....engine.review import review

        self.options = settled_options(self._tool, self.arguments, self.settled.values())
        arguments = with_data_frames(self._tool, self.arguments | self.options)
        found = review(self._tool, arguments, self.isCanceled)
        if self.glimpse:  # its figures, doubts and errors are not those of the whole tables
            tables = [replace(view, tally="", lacking=[]) for view in found.tables]
            return replace(found, tables=tables, doubts=[], warnings=[], error="", readable=True)
        return found

    def finished(self, result: bool) -> None:
        _under_way[:] = [task for task in _under_way if task is not self]


class Reviewer(QObject):
    """One job's tables, from the press of its button to its run. Call `read`, and wait for `ready` or `failed`."""

    started = pyqtSignal()
    ready = pyqtSignal()
    failed = pyqtSignal(str)

    def __init__(
        self, algorithm: ToolAlgorithm, memory: Memory, complete: bool, given: Mapping[str, Any] | None = None
    ) -> None:
        """If `complete`, a required value that is lacking is refused before anything is read.

        `given` has layers to use in place of the form's.
        """
        super().__init__()
        self.tool, self._memory, self.given = algorithm.tool, memory, given
        self._context = QgsProcessingContext()
        self._context.setProject(memory.project)
        parameters = choices.parameters(self.tool.name, memory, self._context, given)
        if complete:
            check_arguments(self.tool, algorithm, parameters, self._context)
        self.inputs = Inputs(self.tool, algorithm, parameters, self._context)
        self.arguments: dict[str, Any] = {}  # with each layer's rows, which are copied only once
        self.found: Review | None = None
        self.options: dict[str, Any] = {}  # those that the picks and answers add to
        self.settled: dict[str, Settled] = {}  # by role; under the tool's name, what holds for this job and project
        self._unseen: set[str] = set()
        self._raised: list[Doubt] = []  # by the run, and not by reading
        self._task: _Reading | None = None
        values = choices.values(self.tool.name, memory, given)
        layers = {own.name: layer for own in self.tool.inputs if (layer := values.get(own.name.upper())) is not None}
        self._own = {role for role, layer in layers.items() if not is_result(layer)}
        self._slow = sum(layers[role].featureCount() for role in self.inputs.layers) > _MANY_FEATURES
        self._whole_seen = False
        self._take_up(
            {
                role: [name for name in layer.fields().names() if name not in key_fields(layer)]
                for role, layer in layers.items()
            }
        )

    def _take_up(self, headers: dict[str, list[str]]) -> None:
        """Find what is kept for each table whose headers are not those that it was taken to have."""
        every = {role: own.headers for role, own in self.settled.items() if role != self.tool.name} | headers
        whole = [f"{role}.{header}" for role, own in every.items() for header in own]
        for role, own in (headers | {self.tool.name: whole}).items():
            if role not in self.settled or sorted(self.settled[role].headers) != sorted(own):
                kept = self._memory.tables.find(role, own)
                is_output = role != self.tool.name and role not in self._own
                passed_on = self._memory.tables.left_as_read(role) if is_output else []
                self.settled[role] = kept or Settled(role, own, answered=passed_on)
                (self._unseen.discard if kept else self._unseen.add)(role)

    @property
    def busy(self) -> bool:
        """Whether `found` is about to be replaced."""
        return self._task is not None

    @property
    def doubts(self) -> list[Doubt]:
        """The questions without an answer."""
        asked = {own.key: own for own in (*self._raised, *(self.found.doubts if self.found else ()))}
        return [own for own in asked.values() if not any(map(own.is_same, self.answered))]

    @property
    def answered(self) -> list[Doubt]:
        """The questions with one."""
        return [doubt for own in self.settled.values() for doubt in own.answered]

    @property
    def must_answer(self) -> bool:
        """Whether open questions hold the run back. A check gives no figure, and its list helps to answer them."""
        return bool(self.doubts) and not any(own.schema.listing for own in self.tool.inputs)

    @property
    def needs_user(self) -> bool:
        """Whether the tables must be shown: field records not seen before, an unreadable table or a question."""
        if self.found is None or not self.found.tables:
            return self.must_answer
        new = self.tool.group != "plan" and bool(self._unseen & self._own)
        return new or self.must_answer or not self.found.readable

    def in_words(self) -> list[str]:
        """Give each pick and answer as a text."""
        picks = [
            (tr('Read "{header}" as the {name}') if header else tr("Read no {name}")).format(
                header=header, name=spoken(name)
            )
            for own in self.settled.values()
            for name, header in own.columns.items()
        ]
        return [*picks, *(f"{own.text} → {own.labels[own.chosen]}" for own in self.answered)]

    def read(self) -> None:
        """Read the tables with the choices as they now are, in place of any reading under way."""
        self.stop()
        task = self._task = _Reading(self, glimpse=self._slow and self.found is None)
        _under_way.append(task)
        for signal in (task.taskCompleted, task.taskTerminated):
            signal.connect(partial(self._take, task))
        QgsApplication.taskManager().addTask(task)
        self.started.emit()

    def stop(self) -> None:
        """Drop the reading under way."""
        task, self._task = self._task, None
        if task is not None:
            task.cancel()

    def release(self) -> None:
        """Stop, and let go of the layers' rows and files. A reading holds its own until it has ended."""
        if not _under_way:
            self.inputs.release()
        self.stop()
        self.arguments = {}

    def _take(self, task: _Reading) -> None:
        if task is not self._task:
            return
        self._task, self.arguments = None, {} if task.glimpse else task.arguments
        if task.found is None:
            self.failed.emit(task.failure or tr("Cancelled. Nothing was written."))
            return
        if not self._whole_seen:  # the headers were a guess until now: QGIS may have taken a title for them
            self._take_up({view.role: view.headers for view in task.found.tables})
        self.found, self.options, self._whole_seen = task.found, task.options, not task.glimpse
        outdated = any(own.entries() != task.settled[role].entries() for role, own in self.settled.items())
        if outdated or task.glimpse:
            self.read()
        if not outdated:
            self.ready.emit()

    def raise_doubts(self, doubts: list[Doubt]) -> None:
        """Add the questions that only the run could ask."""
        self._raised = doubts

    def pick(self, role: str, header: str, column: str, was: str) -> None:
        """Read a header as another column, or as none."""
        self.settled[role] = self.settled[role].picking(header, column, was)
        self._raised = []  # their figures were of the old reading. The run asks again
        self.read()

    def answer(self, doubt: Doubt, chosen: int) -> None:
        """Answer a question, or change the answer."""
        role = self._owner(doubt)
        self.settled[role] = self.settled[role].answering(doubt, chosen)
        self.read()

    def decline(self, doubt: Doubt) -> None:
        """Leave a question open, and take back any answer that it had."""
        role = self._owner(doubt)
        self.settled[role] = self.settled[role].without(doubt)
        self._raised.append(replace(doubt, chosen=-1))
        if (kept := self._memory.tables.find(role, self.settled[role].headers)) is not None:
            self._memory.tables.keep(kept.without(doubt), role != self.tool.name)
            self._memory.write()

    def _owner(self, doubt: Doubt) -> str:
        """How a survey was made does not follow from one table's headers, so it is kept for this job alone."""
        role = doubt.key.partition(".")[0]
        return role if role in self.settled and not doubt.assumed else self.tool.name

    def start_afresh(self) -> None:
        """Drop every pick and answer."""
        self.settled = {role: replace(own, columns={}, answered=[]) for role, own in self.settled.items()}
        self.read()

    def keep(self, confirmed: bool) -> None:
        """Put the choices in the project; and in the profile, if the user has just seen and `confirmed` them."""
        for role, own in self.settled.items():
            seen = role in self._own and (confirmed or role not in self._unseen)
            if seen or own.columns or own.answered or own.signature in self._memory.tables.stored:
                self._memory.tables.keep(own, confirmed and role != self.tool.name)
                self._unseen.discard(role)
        self._memory.write()
