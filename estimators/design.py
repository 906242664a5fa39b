"""Totals for a frame from the reaches that were surveyed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..feedback import note
from ..records.arrays import Floats
from .intervals import satterthwaite
from .local_variance import NEIGHBOURS, local_variance

Variance = Literal["srs", "local"]


@dataclass(frozen=True)
class Design:
    """The surveyed sampling units of one season and one frame. The arrays have an entry for each."""

    reach_ids: NDArray[np.object_]
    strata: NDArray[np.int_]  # codes from 0; census reaches form strata of their own, with weight 1
    weights: Floats  # how many of the frame's units each stands for, after non-response
    places: Floats | None = None  # x and y in metres
    balanced: bool = False  # the sample says that it is spatially balanced, so local variance is valid
    size_cv2: Floats | None = None  # squared cv of its stratum's size, where out-of-target reaches make that a guess

    @property
    def sampled(self) -> NDArray[np.bool_]:
        """Whether each unit stands for others, rather than for itself alone."""
        return np.abs(self.weights - 1) > 1e-9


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


@dataclass(frozen=True)
class AreaTotal:
    """The total of a part of the frame, and its mean per unit."""

    total: Total
    size: float  # the frame's units in the area, by the weights of those that fell in it
    mean: float
    mean_se: float


def expand(
    design: Design,
    values: ArrayLike,
    within: ArrayLike = 0.0,
    variance: Variance = "srs",
    *,
    finite: bool = True,
) -> Total:
    """Sum weight x value, given each value's own variance (Ricker et al. 2014, equations 6 and 7, by stratum).

    With equal weights N / n the variance is N^2 (1 - n/N) s^2 / n + (N / n) sum(within). `finite` is the factor
    1 - n/N, which local variance never takes. Strata add, and share their degrees of freedom by Satterthwaite's rule.

    >>> total = expand(Design(np.array(["a", "b"]), np.zeros(2, int), np.full(2, 5.0)), [1, 3])
    >>> total.estimate, round(total.between, 9), total.df
    (20.0, 80.0, 1.0)
    """
    value, weights, sampled = np.asarray(values, dtype=float), design.weights, design.sampled
    places = design.places if variance == "local" and design.balanced else None
    if variance == "local" and places is None:
        lacks = "reaches with places" if design.balanced else "a sample that says it is spatially balanced"
        note(f"Local variance needs {lacks}, so the simple random variance was used.")
    unseen = np.clip(1 - 1 / weights, 0, None) if finite else np.ones(len(weights))
    expanded, parts, freedom = weights * value, [], []
    for stratum in np.unique(design.strata[sampled]):
        here = np.flatnonzero((design.strata == stratum) & sampled)
        part = -1.0
        if len(here) == 1:
            part = float(unseen[here[0]] * weights[here[0]] ** 2) * _borrowed_variance(value, sampled)
        elif places is not None and len(here) >= NEIGHBOURS:
            part = local_variance(places[here], weights[here], value[here])
        if part < 0:
            part = _simple_variance(expanded[here], unseen[here])
        if design.size_cv2 is not None:
            part += float(design.size_cv2[here[0]] * expanded[here].sum() ** 2)
        parts.append(part)
        freedom.append(len(here) - 1 or max(np.count_nonzero(sampled) - 1, 1))
    return Total(
        float(expanded.sum()), float(sum(parts)), float(np.sum(weights * np.asarray(within))), _df(parts, freedom)
    )


def area_total(
    design: Design, values: Floats, inside: NDArray[np.bool_], variance: Variance = "srs", *, finite: bool = True
) -> AreaTotal:
    """Total a sub-area as the whole sample's total of a value that is 0 outside it.

    The mean is a ratio of two such totals, so its standard error is that of the total of the residuals, over the size.

    >>> design = Design(np.array(["a", "b", "c"]), np.zeros(3, int), np.full(3, 5.0))
    >>> area = area_total(design, np.array([1.0, 3.0, 8.0]), np.array([True, True, False]))
    >>> area.total.estimate, area.size, area.mean
    (20.0, 10.0, 2.0)
    """
    total = expand(design, values * inside, variance=variance, finite=finite)
    size = float(design.weights @ inside)
    mean = total.estimate / size
    residual = expand(design, (values - mean) * inside, variance=variance, finite=finite)
    return AreaTotal(total, size, mean, residual.se / size)


def _simple_variance(expanded: Floats, unseen: Floats) -> float:
    """Give n / (n - 1) sum c (z - mean z)^2, the mean weighted by c = 1 - probability."""
    if not unseen.any():
        return 0.0
    centre = unseen @ expanded / unseen.sum() if np.ptp(expanded) else expanded[0]
    return float(unseen @ (expanded - centre) ** 2) * len(expanded) / (len(expanded) - 1)


def _borrowed_variance(value: Floats, sampled: NDArray[np.bool_]) -> float:
    """Give the variance among all the sampled reaches, or failing two of those among all that were surveyed."""
    if len(value) < 2:
        raise InputError("Only one reach was surveyed, which gives no standard error. Give at least two.")
    return float((value[sampled] if np.count_nonzero(sampled) > 1 else value).var(ddof=1))


def _df(parts: list[float], freedom: list[int]) -> float:
    if len(parts) < 2 or not any(parts):
        return float(sum(freedom) or np.inf)
    return satterthwaite(parts, freedom)
