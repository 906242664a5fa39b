"""One step of the panel: its jobs in order, the form of the chosen one, and the last results."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingFeedback
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QButtonGroup,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...engine.answers import open_doubts
from ...errors import InputError
from ..common import tr
from ..compat import NO_THREADING
from ..processing.algorithm import ToolAlgorithm
from ..processing.run import Log
from .choices import frame_is_newer
from .form import Form
from .jobs import UPDATE, Job, Step, algorithm, job_of
from .memory import Memory, Record
from .results import Results, zoom_to_layer
from .review.dialog import ReviewDialog
from .review.reviewer import Reviewer
from .running import PanelRun

# A task uses its context and feedback until it ends, even if the panel has been closed by then.
_under_way: list[tuple[PanelRun, QgsProcessingFeedback]] = []


class Page(QWidget):
    """Reviews each job's tables, runs it as a background task, and then moves on to the next."""

    asking = pyqtSignal()
    ended = pyqtSignal(bool)

    def __init__(self, step: Step, canvas: Any, memory: Memory, tools: QWidget | None = None) -> None:
        """`tools` go above the form."""
        super().__init__()
        self.step, self._canvas, self._memory = step, canvas, memory
        self.form: Form | None = None
        self._log: Log | None = None
        self._reviewer: Reviewer | None = None
        self.dialog: ReviewDialog | None = None
        self._name = self._action = ""  # the algorithm under way, and its button's text
        self._wanted = False  # whether the run under way still belongs to the open project
        self.jobs, bar = QButtonGroup(self), QHBoxLayout()
        bar.setSpacing(2)
        for number, job in enumerate(step.jobs):
            button = QToolButton(text=f"{number + 1} {job.title}", checkable=True)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.clicked.connect(partial(self._open_job, job))
            self.jobs.addButton(button, number)
            bar.addWidget(button)
        self.methods = QComboBox()
        self.methods.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.methods.activated.connect(lambda _: self.open(self.methods.currentData()))
        self._summary = QLabel(wordWrap=True)
        self._summary.setTextFormat(Qt.TextFormat.PlainText)
        self._scroll = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._progress = QProgressBar(visible=False)
        self.run_button = QPushButton()
        self.run_button.clicked.connect(self._run_or_cancel)
        self.review_button = QPushButton(tr("Columns and answers…"))
        self.review_button.setToolTip(tr("See how the tables are read, and change your picks and answers"))
        self.review_button.clicked.connect(lambda _: self._begin(asked_for=True))
        self.results = Results(canvas, memory)

        upper, last = QWidget(), QHBoxLayout()
        last.addWidget(self._progress, 3)
        last.addWidget(self.review_button)
        last.addWidget(self.run_button, 1)
        column = QVBoxLayout(upper)
        column.setContentsMargins(0, 0, 0, 2)
        column.setSpacing(4)
        column.addLayout(bar)
        for widget in (self.methods, self._summary, *([tools] if tools else ()), self._scroll):
            column.addWidget(widget)
        column.addLayout(last)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(upper)
        self._splitter.addWidget(self.results)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 4)
        layout.addWidget(self._splitter)

    @property
    def job(self) -> Job:
        """The job that is open."""
        return self.step.jobs[self.jobs.checkedId()]

    @property
    def is_running(self) -> bool:
        """Whether a job's tables are being read, or it is being run."""
        return self._log is not None or self._reviewer is not None

    def restore(self) -> None:
        """Show what the project remembers of this step."""
        names = [name for job in self.step.jobs for name in job.algorithms]
        remembered = self._memory.view.get(self.step.key)
        self._show(remembered if remembered in names else self.step.first)
        self._show_results()

    def open(self, name: str) -> None:
        """Open the form of one of this step's algorithms."""
        self._memory.view[self.step.key] = name
        self._memory.write()
        self._show(name)

    def _open_job(self, job: Job, *_: Any) -> None:
        last = self._memory.latest(job.algorithms)
        if UPDATE in job.algorithms and frame_is_newer(self._memory):
            self.open(UPDATE)  # a changed frame calls for the draw to be carried on, not replaced
        else:
            self.open(last.algorithm if last else job.algorithms[0])
        self._show_results(job if last or job.amends else None)

    def _show(self, name: str) -> None:
        number, job = next((number, job) for number, job in enumerate(self.step.jobs) if name in job.algorithms)
        self.jobs.button(number).setChecked(True)
        self.methods.clear()
        for each in job.algorithms:
            self.methods.addItem(algorithm(each).displayName(), each)
        self.methods.setCurrentIndex(job.algorithms.index(name))
        self.methods.setVisible(len(job.algorithms) > 1)
        self.methods.setToolTip(algorithm(name).shortDescription())
        self._summary.setText(job.hint)
        self._summary.setVisible(bool(job.hint))
        self.form = Form(name, self._memory)
        self.form.changed.connect(self._show_state)
        self._scroll.setWidget(self.form)
        self.form.setAutoFillBackground(False)
        self._scroll.viewport().setAutoFillBackground(False)
        self._show_state()

    def _show_state(self) -> None:
        running = self.is_running
        action = self.job.action if self.methods.currentIndex() == 0 else tr("Run")
        self.run_button.setText(tr("Cancel") if running else action)
        self.run_button.setIcon(QgsApplication.getThemeIcon("/mTaskCancel.svg" if running else "/mActionStart.svg"))
        self._progress.setMaximum(0 if self._log is None and self.dialog is None else 100)  # 0: busy, with no measure
        self._progress.setVisible(running and self.dialog is None)
        self._scroll.setEnabled(self._reviewer is None)  # the run must be of what was reviewed
        found = algorithm(self.methods.currentData())
        self.review_button.setVisible(not running and isinstance(found, ToolAlgorithm) and bool(found.tool.inputs))

    def _show_results(self, job: Job | None = None) -> None:
        jobs = [job] if job else self.step.jobs
        record = self._memory.latest(tuple(name for own in jobs for name in (*own.algorithms, own.amends)))
        if record is None:
            self.results.show_run(None, None)
        else:
            job = job_of(record.algorithm)
            tables_of = record if record.outputs else self._memory.latest(job.follows)
            self.results.show_run(record, tables_of, self._memory.records.get(job.amends))
        self._share_height()

    def _share_height(self) -> None:
        """Give the form the height that it needs, up to a little over half, and the results the rest."""
        if self.form is not None:
            upper, total = self._splitter.widget(0), self._splitter.height()
            upper.layout().activate()
            needed = (
                upper.height() - self._scroll.height() + self.form.layout().heightForWidth(self._scroll.width()) + 4
            )
            most = 0.66 if self.job.amends else 0.56
            share = min(needed, int(most * total) - self.results.headline.heightForWidth(self._scroll.width()) * 2 // 3)
            self._splitter.setSizes([share, total - share])

    def refresh(self) -> None:
        """Follow a change in the project's layers."""
        if self.form is not None:
            self.form.refresh()

    def disown(self) -> None:
        """Stop the review or run under way, whose project is being closed."""
        self._wanted = False
        self._end_review()
        if self._log is not None:
            self._log.cancel()

    def _run_or_cancel(self) -> None:
        if self._log is not None:
            self._log.cancel()
        elif self._reviewer is not None:
            self._fail(tr("Cancelled. Nothing was written."), [])
        else:
            self._begin(asked_for=False)

    def _begin(self, asked_for: bool, given: dict[str, Any] | None = None) -> None:
        """Read the open job's tables, and show them if the user has `asked_for` that or must see them.

        `given` has layers to use in place of the form's.
        """
        if self.form is None:
            return
        self.form.refresh()
        self._name, self._action, found = self.form.name, self.run_button.text(), algorithm(self.form.name)
        if not isinstance(found, ToolAlgorithm):
            self._run()
            return
        try:
            self._reviewer = Reviewer(found, self._memory, not asked_for, given)
        except InputError as error:
            self._fail(str(error), [])
            return
        self._reviewer.ready.connect(partial(self._reviewed, asked_for))
        self._reviewer.failed.connect(lambda message: self._fail(message, []))
        self._reviewer.read()
        self._show_state()

    def _reviewed(self, asked_for: bool) -> None:
        reviewer = self._reviewer
        if reviewer is None or reviewer.found is None or self.dialog is not None:
            return
        if reviewer.needs_user or (asked_for and reviewer.found.tables):
            self._ask(reviewer)
        elif reviewer.busy:  # only the first rows are read so far
            return
        elif asked_for:
            self._fail(reviewer.found.error or tr("Choose the job's layers first."), [])
        else:
            reviewer.keep(confirmed=False)
            self._run()

    def _ask(self, reviewer: Reviewer) -> None:
        self.dialog = ReviewDialog(reviewer, self._action, self)
        self.dialog.finished.connect(partial(self._asked, reviewer))
        self.dialog.open()
        self._show_state()
        self.asking.emit()

    def _asked(self, reviewer: Reviewer, accepted: int) -> None:
        if reviewer is not self._reviewer:
            return
        self._close_dialog()
        if accepted:
            reviewer.keep(confirmed=True)
            self._run()
        elif reviewer.found is not None and reviewer.found.error:
            self._fail(reviewer.found.error, [])
        elif reviewer.must_answer:
            text = tr("There is no result until these questions are answered. Choose {action} to answer them.")
            self._fail(text.format(action=self._action), [own.text for own in reviewer.doubts])
        else:
            self._end_review()
            self.ended.emit(False)

    def _close_dialog(self) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog is not None:
            dialog.hide()
            dialog.deleteLater()

    def _end_review(self) -> None:
        reviewer, self._reviewer = self._reviewer, None
        self._close_dialog()
        if reviewer is not None:
            reviewer.release()
            self._show_state()

    def _run(self) -> None:
        reviewer = self._reviewer
        reviewed = (reviewer.options, reviewer.in_words(), reviewer.given) if reviewer else ()
        try:
            self._start(PanelRun(self._name, self._memory, *reviewed))
        except InputError as error:
            self._fail(str(error), [])

    def _start(self, run: PanelRun) -> None:
        log = self._log = Log()
        self._wanted = True
        self._progress.setValue(0)
        log.progressChanged.connect(self._show_progress)
        self._show_state()
        if run.algorithm.flags() & NO_THREADING:
            results, succeeded = run.algorithm.run(run.parameters, run.context, log)
            self._end(run, log, succeeded, results)
            return
        task = QgsProcessingAlgRunnerTask(run.algorithm, run.parameters, run.context, log)
        if task.isCanceled():
            self._end(run, log, False, {})
            return
        _under_way.append((run, log))
        task.executed.connect(partial(self._end, run, log))
        QgsApplication.taskManager().addTask(task)

    def _show_progress(self, percent: float) -> None:
        if self._wanted:
            self._progress.setValue(int(percent))

    def _end(self, run: PanelRun, log: Log, succeeded: bool, results: dict[str, Any]) -> None:
        _under_way[:] = [entry for entry in _under_way if entry[0] is not run]
        self._log = None
        reviewer = self._reviewer
        if reviewer is not None and not log.isCanceled():
            reviewer.raise_doubts(open_doubts(log.heard))
        withheld = reviewer is not None and reviewer.must_answer
        refusal = self._refusal(results) if succeeded and self._wanted and not withheld else ""
        if withheld or refusal or not (succeeded and self._wanted):
            run.abandon()
        if not self._wanted:
            return
        if withheld and reviewer is not None:
            self._ask(reviewer)
            return
        self._end_review()
        self._show_state()
        if refusal or not succeeded:
            self._fail(refusal or "\n".join(log.errors) or tr("Cancelled. Nothing was written."), log.warnings)
            return
        self._finished(run.finish(results, log.warnings))

    def _refusal(self, results: dict[str, Any]) -> str:
        """Say why a run that succeeded is not to be kept; "" if it is."""
        return ""

    def _finished(self, record: Record) -> None:
        if self.form is not None and self.form.name == record.algorithm == self.job.algorithms[0] and self.job.leads_on:
            self._open_job(next(job for job in self.step.jobs[self.jobs.checkedId() + 1 :] if not job.amends))
        self.refresh()
        self._show_results()
        drawn = [layer for layer in map(self._memory.layer, record.outputs.values()) if layer and layer.isSpatial()]
        if drawn and self.step.key != "estimate":
            zoom_to_layer(self._canvas, drawn[0])
        self.ended.emit(True)

    def _fail(self, message: str, warnings: list[str]) -> None:
        self._end_review()
        self.results.show_error(message, warnings)
        self._share_height()
        self.ended.emit(False)
