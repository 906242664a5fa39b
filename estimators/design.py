"""Totals for a frame from the reaches that were surveyed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Design:
    """The surveyed sampling units of one season and one frame. The arrays have an entry for each."""

    reach_ids: NDArray[np.object_]
    strata: NDArray[np.int_]  # codes from 0; census reaches form a stratum of their own, with weight 1
    weights: NDArray[np.float64]  # how many of the frame's units each stands for, after non-response
    places: NDArray[np.float64] | None = None  # x and y in metres
    balanced: bool = False  # the sample says that it is spatially balanced, so local variance is valid


@dataclass(frozen=True)
class Total:
    """An expanded total, with the two parts of its variance."""

    estimate: float
    between: float  # from having surveyed only some of the reaches
    within: float  # from having estimated each reach's value
    df: float

    @property
    def se(self) -> float:
        """The standard error."""
        return float(np.sqrt(self.between + self.within))


def expand(
    design: Design, values: ArrayLike, within: ArrayLike = 0.0, variance: Literal["srs", "local"] = "srs"
) -> Total:
    """Sum weight x value, given each value's own variance (Ricker et al. 2014, equations 6 and 7, by stratum)."""
    expanded = design.weights * np.asarray(values, dtype=float)
    between, df = 0.0, 0
    for stratum in np.unique(design.strata):
        here = design.strata == stratum
        n, size = int(here.sum()), design.weights[here].sum()
        if n < size:
            between += (1 - n / size) * n * expanded[here].var(ddof=1)
            df += n - 1
    return Total(
        float(expanded.sum()), float(between), float(np.sum(design.weights * np.asarray(within))), df or np.inf
    )
