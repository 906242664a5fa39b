"""Stopping on cancel in code that cannot say how far the run has come."""

from __future__ import annotations

from ..errors import Cancelled
from ..feedback import _current


def stop_if_cancelled() -> None:
    """Stop here if the user has cancelled, leaving the progress as it is."""
    feedback = _current.get()
    if feedback is not None and feedback.is_cancelled():
        raise Cancelled
