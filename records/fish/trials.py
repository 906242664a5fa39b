"""Trials of a counter against a true count."""

from __future__ import annotations

from ..tables.table import Table
from .measures import set_aside_placeholders


def check_trials(trials: Table) -> None:
    """Set aside the trials that lack a count, and tally the others."""
    set_aside_placeholders(trials, "true_count", "count")
    true, recorded = (round(trials.data[name].sum()) for name in ("true_count", "count"))
    trials.tally |= {"trial": len(trials.data), "true fish": true, "recorded fish": recorded}
