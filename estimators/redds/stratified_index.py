"""Density in the surveyed reaches times the length of habitat (Gallagher and Gallagher 2005)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...records.arrays import Floats

# The least area of each class in square metres, and the females that one redd of it stands for.
FEMALE_CLASSES: Mapping[str, Sequence[tuple[float, float]]] = {
    "steelhead": ((0, 0.25), (1.52, 0.5), (3.05, 0.75), (4.6, 1.0)),
    "coho": ((0, 0.25), (2.05, 0.5), (5.05, 1.0)),
    "chinook": ((0, 1.0),),
}


def females_by_area(areas_m2: ArrayLike, classes: Sequence[tuple[float, float]]) -> Floats:
    """Give each redd its class's share of a female; NaN where its area is needed and missing.

    >>> females_by_area([1.0, 2.05, 9.0, np.nan], FEMALE_CLASSES["coho"]).tolist()
    [0.25, 0.5, 1.0, nan]
    """
    areas = np.asarray(areas_m2, dtype=float)
    limits, females = np.array(sorted(classes), dtype=float).T
    if np.ptp(females) == 0:
        return np.full(len(areas), females[0])
    return np.where(np.isnan(areas), np.nan, females[np.searchsorted(limits, areas.round(9), side="right") - 1])


@dataclass(frozen=True)
class Stratum:
    """One stratum's surveyed reaches. A reach of weight 1 was certain to be surveyed and stands only for itself."""

    habitat_km: float
    frame_reaches: int
    lengths_km: Floats
    weights: Floats

    @property
    def sampled(self) -> NDArray[np.bool_]:
        """Which reaches stand for the habitat that was not surveyed."""
        if len(self.weights) == self.frame_reaches:
            return np.zeros(len(self.weights), dtype=bool)
        drawn = self.weights > 1 + 1e-9
        return drawn if drawn.any() else np.ones(len(self.weights), dtype=bool)

    @property
    def expanded_km(self) -> float:
        """The habitat that the sampled reaches stand for."""
        return self.habitat_km - float(self.lengths_km[~self.sampled].sum())

    @property
    def unsurveyed_share(self) -> float:
        """The finite population correction, 1 - n / N."""
        spare = self.frame_reaches - len(self.weights)
        return spare / (spare + self.sampled.sum()) if spare else 0.0

    def shares(self, pooled: bool) -> Floats:
        """Give each sampled reach's part in the density: by weight, and if `pooled` by length too."""
        parts = (self.weights * (self.lengths_km if pooled else 1))[self.sampled]
        return parts / parts.sum()

    def total(self, values: Floats, pooled: bool) -> float:
        """Give L sum(a d), with shares a and densities d, plus the values of the reaches that stand for themselves."""
        densities = (values / self.lengths_km)[self.sampled]
        return float(values[~self.sampled].sum() + self.expanded_km * (self.shares(pooled) @ densities))

    def variance(self, values: Floats, pooled: bool, borrowed: float) -> float:
        """Give L^2 (1 - n / N) n / (n - 1) sum(a^2 (d - mean)^2), which is L^2 (1 - n / N) s^2 / n for equal shares.

        A single reach has no spread, and takes `borrowed` for the variance of density.
        """
        densities, shares = (values / self.lengths_km)[self.sampled], self.shares(pooled)
        n = len(shares)
        spread = n / (n - 1) * np.sum((shares * (densities - shares @ densities)) ** 2) if n > 1 else n * borrowed
        return float(self.expanded_km**2 * self.unsurveyed_share * spread)


def performance_curve(densities: ArrayLike) -> tuple[Floats, Floats]:
    """Give the mean of the first 1, 2, ... densities and its standard error, which one reach does not have.

    >>> [part.tolist() for part in performance_curve([2, 4])]
    [[2.0, 3.0], [nan, 1.0]]
    """
    values = np.asarray(densities, dtype=float)
    n, shifted = np.arange(1, len(values) + 1), values - values[0]
    squares = np.maximum(np.cumsum(shifted**2) - np.cumsum(shifted) ** 2 / n, 0)
    return np.cumsum(values) / n, np.sqrt(squares / np.where(n > 1, n * (n - 1), np.nan))
