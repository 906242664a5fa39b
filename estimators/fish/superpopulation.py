"""Capture histories, and escapement from abundance and survival (Bergman, Nielson and Low 2012, chapter 3)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...feedback import progress
from ...records.arrays import Floats

Flags = NDArray[np.bool_]
CHOPPED = 2  # in a capture history, where 1 is seen and released


@dataclass(frozen=True)
class Histories:
    """A row per distinct history and a column per occasion. Every row is handled at least once."""

    codes: NDArray[np.int8]  # 0 not seen, 1 seen and released, 2 seen and chopped
    weights: Floats  # how many carcasses share the row
    traits: Floats  # the row's covariates, a column each

    @classmethod
    def merged(cls, codes: NDArray[np.int8], weights: Floats, traits: Floats | None = None) -> Histories:
        """Give identical rows one weighted row, in an order that does not depend on theirs.

        Rows of no weight are left out.
        """
        kept = weights > 0
        rows = codes if traits is None else np.column_stack([codes.astype(float), traits])
        distinct, which = np.unique(rows[kept], axis=0, return_inverse=True)
        occasions = codes.shape[1]
        return cls(
            distinct[:, :occasions].astype(np.int8),
            np.bincount(which.ravel(), weights[kept]).astype(float),
            distinct[:, occasions:].astype(float),
        )

    @cached_property
    def handled(self) -> Flags:
        """Seen on the occasion."""
        return self.codes > 0

    @cached_property
    def seen_before(self) -> Flags:
        """Seen on some earlier occasion."""
        return self.handled.cumsum(axis=1) > self.handled

    @cached_property
    def seen_later(self) -> Flags:
        """Seen on some later occasion."""
        return self.handled[:, ::-1].cumsum(axis=1)[:, ::-1] > self.handled

    @cached_property
    def chopped(self) -> Flags:
        """Removed on the occasion. A carcass that is seen again was not removed, whatever its code."""
        return (self.codes == CHOPPED) & ~self.seen_later

    @cached_property
    def released(self) -> Flags:
        """Left in the river with a tag on the occasion."""
        return self.handled & ~self.chopped

    @cached_property
    def recaptured(self) -> Flags:
        """Seen with a tag from an earlier occasion."""
        return self.handled & self.seen_before

    @cached_property
    def first_seen(self) -> Flags:
        """Seen on the occasion, and on no earlier one."""
        return self.handled & ~self.seen_before

    @cached_property
    def missed(self) -> Flags:
        """Not seen on the occasion, but seen before and after it."""
        return ~self.handled & self.seen_before & self.seen_later

    @property
    def recaptures(self) -> int:
        """The times that a tag was seen again."""
        return int((self.weights @ self.recaptured).sum())


@dataclass(frozen=True)
class Season:
    """The estimates by occasion. NaN marks what the data cannot give; none of those enters the escapement."""

    abundance: Floats  # N_j, for each occasion
    capture: Floats  # p_j, for each occasion
    survival: Floats  # phi_j, over the whole of each interval
    chopped: Floats


def arrival_factor(survival: Floats) -> Floats:
    """Give ln(phi) / (phi - 1), which allows for carcasses that came and went between two surveys.

    >>> arrival_factor(np.array([0.5, 1.0, np.nan])).round(4).tolist()
    [1.3863, 1.0, nan]
    """
    certain = np.abs(survival - 1) < 1e-12
    return np.divide(np.log(survival), survival - 1, out=np.ones_like(survival), where=~certain)


def arrivals(abundance: Floats, survival: Floats, chopped: Floats) -> tuple[Floats, Floats]:
    """Give the births B_j and the adjusted births B*_j for j = 1 to S - 2 (equations 5 and 6), along the last axis.

    B_1 is N_2, everything that had arrived by the second occasion, so that equation 7 is the sum of B*.
    """
    births = abundance[..., 1:-1].copy()
    births[..., 1:] -= survival[..., 1:-1] * (abundance - chopped)[..., 1:-2]
    return births, births * arrival_factor(survival[..., :-1])


def escapement(season: Season) -> Floats:
    """Give N_2 ln(phi_1) / (phi_1 - 1) + B*_2 + ... + B*_(S-2) (equation 7). Negative births are kept."""
    return np.asarray(arrivals(season.abundance, season.survival, season.chopped)[1].sum(axis=-1))


def influence_se(influence: Floats, weights: Floats, estimate: float) -> float:
    """Give the standard error from the change that one more carcass of each row makes to the estimate.

    The variance is that of a multinomial draw of `estimate` carcasses, those never handled having no influence.
    """
    size = max(estimate, weights.sum())
    return float(np.sqrt(max(weights @ influence**2 - (weights @ influence) ** 2 / size, 0.0)))


def bootstrap(
    estimator: Callable[[Floats], float], weights: Floats, estimate: float, replicates: int, seed: int
) -> Floats:
    """Re-estimate from resampled carcasses; NaN for a replicate that gave no estimate.

    The carcasses never handled are resampled too, so the number handled varies as it would between seasons.
    """
    random = np.random.default_rng(seed)
    unseen = max(round(estimate - weights.sum()), 0)
    size = round(weights.sum()) + unseen
    shares = np.append(weights, unseen) / size
    estimates = np.empty(replicates)
    for replicate in range(replicates):
        progress(replicate / replicates, "Resampling the carcasses")
        estimates[replicate] = estimator(random.multinomial(size, shares)[:-1].astype(float))
    return np.where(np.isfinite(estimates) & (estimates > 0), estimates, np.nan)
