"""What the making of a frame changed, doubted or left out, for the user to inspect."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from .lines import Array


@dataclass
class Findings:
    """Points with their kind and detail, and the stretches that never became part of a stream."""

    points: list[tuple[str, str, complex]] = field(default_factory=list)
    stretches: list[tuple[str, Array, Array]] = field(default_factory=list)  # reason, LineStrings, their lines
    # Of those reasons: the ones for lines that hold no water of their own, and for canals, pipes and the like.
    dry: set[str] = field(default_factory=lambda: {"duplicate", "overshoot"})
    works: set[str] = field(default_factory=set)

    def add(self, kind: str, xy: Array, details: str | Iterable[str]) -> None:
        """Record points of one kind, with one detail for all or one for each."""
        texts = [details] * len(xy) if isinstance(details, str) else details
        self.points += [(kind, text, point) for text, point in zip(texts, np.asarray(xy).tolist())]
