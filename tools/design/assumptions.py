"""What a total takes for granted when it is expanded from the surveyed reaches to the frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import counted, listed
from ...feedback import Gravity, ask
from ...records.arrays import Floats
from ...records.tables.table import Table

_FEW_REACHES = 5  # so few seldom include the rare crowded reach, which leaves both the total and its interval low
_MANY_EACH = 5


@dataclass(frozen=True)
class Expansion:
    """One total, before and after it is expanded."""

    label: str  # such as "coho, 2022"
    weights: Floats  # of the surveyed reaches that count
    found: float  # in those reaches
    estimate: float

    @property
    def sampled(self) -> Floats:
        """The weights of the reaches that stand for others."""
        return self.weights[np.abs(self.weights - 1) > 1e-9]


def question_expansions(frame: Table, sample: Table | None, totals: Sequence[Expansion], noun: str = "redds") -> None:
    """Ask, once for all seasons and species, whether the surveyed reaches can stand for the rest. A census can."""
    expanded = [total for total in totals if len(total.sampled)]
    if expanded and sample is None:
        plain = "use count_redds" if noun == "redds" else "leave frame out"
        ask(
            "frame.random_sample",
            f"No sample is given, so the surveyed reaches are taken as drawn at random from {frame.name}: "
            f"{_figures(expanded, noun)}. If they were chosen by hand, as index reaches are, the expanded figure is "
            f"likely to be too high: {plain} for the total of the surveyed reaches alone. If they were drawn, give "
            "the draw as sample.",
            as_read="Confirm that they were drawn at random",
            gravity=Gravity.ASSUMED,
        )
    thin = [own for own in expanded if len(own.sampled) <= _FEW_REACHES and own.sampled.mean() >= _MANY_EACH]
    if thin:
        ask(
            "frame.few_reaches",
            f"Very few reaches stand for very many: {_figures(thin, noun)}. One unusual reach decides such a total, "
            "and its interval cannot be relied on. Survey more reaches, or report only what was found in these.",
            as_read="Expand these few reaches all the same",
            gravity=Gravity.ASSUMED,
        )


def _figures(totals: Sequence[Expansion], noun: str) -> str:
    """Give the largest total in full, and name the others."""
    largest = max(totals, key=lambda total: total.estimate)
    text = (
        f"{largest.found:,.0f} {noun} in {counted(len(largest.weights), 'reach', 'reaches')} become "
        f"{largest.estimate:,.0f} in {largest.weights.sum():,.0f} ({largest.label})"
    )
    others = [f"({total.label})" for total in totals if total is not largest]
    return f"{text}, and likewise {listed(others, 3)}" if others else text
