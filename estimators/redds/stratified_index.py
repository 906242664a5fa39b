"""Density in the surveyed reaches times the length of habitat (Gallagher and Gallagher 2005)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...records.arrays import Floats, Ints
from ..intervals import Limits, log_limits, satterthwaite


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


@dataclass(frozen=True)
class Expanded:
    """A quantity in each stratum, as if every redd present had been seen."""

    estimates: Floats
    variances: Floats
    dfs: Ints
    shared_variance: float  # of an error that all strata have in common
    seen: float  # in the surveyed reaches

    @property
    def estimate(self) -> float:
        """The total over all strata."""
        return float(self.estimates.sum())


class Strata:
    """A species' habitat and its surveyed reaches in one season.

    `habitat_m` and `frame_reaches` have an entry per stratum. The other arrays, and the values that are expanded,
    have one per surveyed reach, whose `stratum` is a position in the first two. The values of a reach of which only
    a share was `walked` are divided by that share.
    """

    def __init__(
        self,
        habitat_m: Floats,
        frame_reaches: Ints,
        stratum: Ints,
        lengths_m: Floats,
        weights: Floats,
        size_cv2: Floats,
        walked: Floats | float = 1.0,
    ) -> None:
        self._members = [np.flatnonzero(stratum == code) for code in range(len(habitat_m))]
        self._strata = [
            Stratum(length / 1000, size, lengths_m[rows] / 1000, weights[rows])
            for length, size, rows in zip(habitat_m.tolist(), frame_reaches.tolist(), self._members)
        ]
        self._lengths_m, self._weights, self._walked = lengths_m, weights, walked
        self._size_cv2 = np.array([size_cv2[rows].max() for rows in self._members])
        self.sampled = np.zeros(len(stratum), dtype=bool)  # per reach: whether it stands for others
        for own, rows in zip(self._strata, self._members):
            self.sampled[rows] = own.sampled
        self.sample_sizes = np.bincount(stratum[self.sampled], minlength=len(habitat_m))

    def totals(self, values: Floats, pooled: bool) -> list[float]:
        """Give each stratum's total."""
        return [own.total((values / self._walked)[rows], pooled) for own, rows in zip(self._strata, self._members)]

    def expanded(self, values: Floats, pooled: bool, shared_ses: Floats | None = None) -> Expanded:
        """Expand by stratum. One with a single sampled reach borrows the spread of density among all reaches.

        `shared_ses` are errors of the values that have one source, such as the mean given to unmeasured redds, and so
        add before they are squared. A reach scaled up by f adds f (f - 1) times its value, times its weight.
        """
        whole = values / self._walked
        unwalked = self._weights * (1 / self._walked - 1) * whole
        borrowed = float((whole / self._lengths_m * 1000).var(ddof=1)) if len(values) > 1 else 0.0
        estimates = np.array(self.totals(values, pooled))
        between = [own.variance(whole[rows], pooled, borrowed) for own, rows in zip(self._strata, self._members)]
        return Expanded(
            estimates,
            np.array(between) + estimates**2 * self._size_cv2 + [unwalked[rows].sum() for rows in self._members],
            np.where(self.sample_sizes == 1, len(values) - 1, self.sample_sizes - 1),
            0.0 if shared_ses is None else sum(self.totals(shared_ses, pooled)) ** 2,
            float(values.sum()),
        )


def corrected_total(
    base: Expanded, efficiency: tuple[float, float], males_per_female: tuple[float, float], confidence: float
) -> tuple[float, float, Limits]:
    """Give base (1 + males) / efficiency, its standard error and log-scale limits. The squared cvs add.

    Efficiency and males each come with their standard error.
    """
    (seen, seen_se), (males, males_se) = efficiency, males_per_female
    factor = (1 + males) / seen
    estimate = base.estimate * factor
    of_factor = estimate**2 * ((seen_se / seen) ** 2 + (males_se / (1 + males)) ** 2)
    variances = [*(variance * factor**2 for variance in (*base.variances, base.shared_variance)), of_factor]
    se = math.sqrt(sum(variances))
    return estimate, se, log_limits(estimate, se, confidence, satterthwaite(variances, [*base.dfs, math.inf, math.inf]))


def most_unseen(chance_seen: float, males_per_female: float, confidence: float) -> float:
    """Give the most redds, with their males, that would all escape notice with probability 1 - confidence.

    >>> round(most_unseen(0.5, 0, 0.875), 9)
    3.0
    """
    return (1 + males_per_female) * math.log(1 - confidence) / math.log1p(-chance_seen)


def in_target_shares(groups: pd.Series, weights: pd.Series) -> pd.Series:
    """Give the share of each unit that is habitat, where reaches found to be out of target have lowered the weights.

    `groups` has each unit's stratum of the draw, and `weights` the surveyed units' weights, both by id. A surveyed
    unit counts in full. The others share what the surveyed ones stand for beyond themselves.
    """
    stood_for = (weights - 1).groupby(groups).sum()
    unsurveyed = groups[~groups.index.isin(weights.index)]
    shares = unsurveyed.map(stood_for / unsurveyed.value_counts()).clip(upper=1)
    return shares.reindex(groups.index, fill_value=1.0)


def performance_curve(densities: ArrayLike) -> tuple[Floats, Floats]:
    """Give the mean of the first 1, 2, ... densities and its standard error, which one reach does not have.

    >>> [part.tolist() for part in performance_curve([2, 4])]
    [[2.0, 3.0], [nan, 1.0]]
    """
    values = np.asarray(densities, dtype=float)
    n, shifted = np.arange(1, len(values) + 1), values - values[0]
    squares = np.maximum(np.cumsum(shifted**2) - np.cumsum(shifted) ** 2 / n, 0)
    return np.cumsum(values) / n, np.sqrt(squares / np.where(n > 1, n * (n - 1), np.nan))
