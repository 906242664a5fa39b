"""Notes, warnings, questions, progress and cancelling for the run under way, whichever front end started it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import IntEnum

from .errors import Cancelled, InputError
from .questions import AS_READ, Answer, Question


class Gravity(IntEnum):
    """How far a warning may move a figure, gravest first."""

    MISREAD = 0  # a table may mean something else, so the figure may be wrong by any amount
    ASSUMED = 1  # the figure rests on something that the records cannot show, or the method does not suit them
    ROWS = 2  # some rows are left out, or may be counted wrongly
    INTERVAL = 3  # the figure stands, but its interval may not


@dataclass
class Feedback:
    """What a front end hears from a run."""

    on_progress: Callable[[float, str], None] = lambda fraction, text: None
    is_cancelled: Callable[[], bool] = lambda: False
    notes: list[str] = field(default_factory=list)
    span: tuple[float, float] = (0.0, 1.0)
    gravities: dict[str, Gravity] = field(default_factory=dict)  # of those notes that are warnings
    questions: list[Question] = field(default_factory=list)  # those not yet answered; each is a warning too
    answers: Mapping[str, str] = field(default_factory=dict)  # the option of that name
    gathered: dict[str, list[str]] = field(default_factory=dict)  # for each text given to `gather`, its cases

    @property
    def warnings(self) -> list[str]:
        """The notes that may change a figure, gravest first."""
        return sorted(self.gravities, key=self.gravities.__getitem__)


_current: ContextVar[Feedback | None] = ContextVar("feedback", default=None)


@contextmanager
def listening(feedback: Feedback | None = None) -> Iterator[Feedback]:
    """Send the notes and progress of the enclosed code to `feedback`."""
    feedback = feedback or Feedback()
    token = _current.set(feedback)
    try:
        yield feedback
    finally:
        _current.reset(token)


def note(text: str) -> None:
    """Tell the user something that leaves the figures as they are. A repeated note is kept once."""
    feedback = _current.get()
    if feedback is not None and text not in feedback.notes:
        feedback.notes.append(text)


def warn(text: str, gravity: Gravity) -> None:
    """Tell the user something that may change a figure: what was found, what it does to the figure, what to do."""
    note(text)
    if (feedback := _current.get()) is not None:
        feedback.gravities.setdefault(text, gravity)


def gather(text: str, case: str, gravity: Gravity | None = None) -> None:
    """Say once what holds for several seasons, species or reaches, which take the place of `{cases}` in the text.

    It is a warning if any of its cases has a `gravity`.

    >>> with listening() as heard:
    ...     gather("Nothing was found in {cases}.", "2021")
    ...     gather("Nothing was found in {cases}.", "2022")
    >>> heard.notes
    ['Nothing was found in 2021; 2022.']
    """
    feedback = _current.get() or Feedback()
    cases = feedback.gathered.setdefault(text, [])
    if case in cases:
        return
    before, after = (text.replace("{cases}", "; ".join(own)) for own in (cases, [*cases, case]))
    cases.append(case)
    if before in feedback.notes:
        feedback.notes.remove(before)
        gravities = (feedback.gravities.pop(before, None), gravity)
        gravity = min((own for own in gravities if own is not None), default=None)
    if gravity is None:
        note(after)
    else:
        warn(after, gravity)


def warn_if(grave: bool, text: str, gravity: Gravity) -> None:
    """Warn of something where it is large enough to matter, and only note it otherwise."""
    if grave:
        warn(text, gravity)
    else:
        note(text)


def ask(key: str, text: str, *others: Answer, as_read: str, gravity: Gravity = Gravity.MISREAD) -> str:
    """Give the word that the user has answered to a doubt. With none, warn of it and give `AS_READ`.

    `others` are the readings that the run does not take unasked, and `as_read` is the label of the one that it does.
    """
    question = Question(key, text, (*others, Answer(as_read, word=AS_READ)))
    feedback = _current.get() or Feedback()
    if key not in feedback.answers:
        if open_question(key) is None:
            feedback.questions.append(question)
            warn(text + question.remedies, gravity)
        return AS_READ
    labels = {answer.word: answer.label for answer in question.answers if answer.word}
    word = feedback.answers[key].strip().lower()
    if word not in labels:
        raise InputError(f'answers gives "{word}" for {key}. Give {" or ".join(labels)}.')
    note(f"{text} Your answer ({key}): {labels[word][0].lower()}{labels[word][1:]}.")
    return word


def open_question(key: str) -> Question | None:
    """Find a question that this run has put and the user has not answered."""
    return next((asked for asked in (_current.get() or Feedback()).questions if asked.key == key), None)


def stop_if_cancelled() -> None:
    """Stop here if the user has cancelled, leaving the progress as it is."""
    feedback = _current.get()
    if feedback is not None and feedback.is_cancelled():
        raise Cancelled


def progress(fraction: float, text: str = "") -> None:
    """Report how much of the current stage is done, and stop here if the user has cancelled."""
    feedback = _current.get()
    if feedback is None:
        return
    stop_if_cancelled()
    low, high = feedback.span
    feedback.on_progress(low + fraction * (high - low), text)


@contextmanager
def stage(start: float, end: float, text: str = "") -> Iterator[None]:
    """Let the enclosed code report progress from 0 to 1 within a part of the current stage."""
    progress(start, text)
    feedback = _current.get() or Feedback()
    low, high = outer = feedback.span
    feedback.span = (low + start * (high - low), low + end * (high - low))
    try:
        yield
    finally:
        feedback.span = outer
