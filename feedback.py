"""Notes, progress and cancelling for the run under way, whichever front end started it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from .errors import Cancelled


@dataclass
class Feedback:
    """What a front end hears from a run."""

    on_progress: Callable[[float, str], None] = lambda fraction, text: None
    is_cancelled: Callable[[], bool] = lambda: False
    notes: list[str] = field(default_factory=list)
    span: tuple[float, float] = (0.0, 1.0)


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
    """Tell the user something that bears on the result. A repeated note is kept once."""
    feedback = _current.get()
    if feedback is not None and text not in feedback.notes:
        feedback.notes.append(text)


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
