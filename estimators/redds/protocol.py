"""Redd totals by the protocol of Ricker, Lindke and Thompson (2014), equations 4 to 8."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...feedback import progress
from ...records.arrays import Floats, Ints
from ..design import Design, Total, expand
from ..intervals import Limits, symmetric_limits
from .flags import Flags


@dataclass(frozen=True)
class ReddTotal:
    """One species in one season."""

    total: Total
    limits: Limits
    estimates: Floats  # for every surveyed unit, in the species' frame or not
    variances: Floats
    compared: Floats  # for each entry of the design, the value behind the between-reach variance


@dataclass(frozen=True)
class Expansion:
    """For each sampling unit, what a redd first seen after its reach's first visit stands for."""

    survival: Floats  # equation 4; NaN where no flag was at risk
    factor: Floats  # 1 / sqrt(survival), or 1 where survival is zero or missing
    bootstrap_mean: Floats
    bootstrap_variance: Floats


def expansion(at_risk: Ints, survived: Ints, replicates: int, seed: int) -> Expansion:
    """Pool survival as R / M, and bootstrap 1 / sqrt(S) with R* binomial (the paper's steps 1 to 7).

    Where any replicate has zero survival, all of them use the count, so that the mean is 1 and the variance 0.
    The draws depend on the seed, M and R alone: other reaches and seasons do not change a reach's figures.

    >>> expansion(np.array([100, 4, 0]), np.array([64, 0, 0]), 2000, seed=1).factor.tolist()
    [1.25, 1.0, 1.0]
    """
    survival = np.divide(survived, at_risk, out=np.full(len(at_risk), np.nan), where=at_risk > 0)
    pairs, pair = np.unique(np.column_stack([at_risk, survived]).astype(int), axis=0, return_inverse=True)
    mean, variance = np.ones(len(pairs)), np.zeros(len(pairs))
    for index, (flags, kept) in enumerate(pairs.tolist()):
        if 0 < kept < flags:
            progress(index / len(pairs))
            drawn = np.random.default_rng([seed, flags, kept]).binomial(flags, kept / flags, replicates)
            if drawn.all():
                factors = np.sqrt(flags / drawn)
                mean[index], variance[index] = factors.mean(), factors.var(ddof=1)
    pair = pair.ravel()
    return Expansion(survival, np.where(survived > 0, survival, 1.0) ** -0.5, mean[pair], variance[pair])


def protocol_total(
    flags: Flags,
    by: Expansion,
    of_species: NDArray[np.bool_],
    design: Design,
    members: Ints,
    variance: Literal["srs", "local"],
    confidence: float,
    scale: Floats | float = 1.0,
) -> ReddTotal:
    """Total the redds marked `of_species`. `members` gives the unit of each entry of the design.

    A unit has B0 + B / sqrt(S) redds (equation 5), which equation 6 expands. The variance is equation 7 on the
    means and variances of the replicates, and the interval is symmetric (equation 8).

    A partly walked unit is multiplied by its `scale`, f = whole / walked. Its y redds add f (f - 1) y to its variance,
    as they would if each had lain in the walked part by chance.
    """
    new = np.bincount(flags.redd_visit[of_species], minlength=len(flags.unit))
    first, later = flags.by_unit(new * (flags.days_since == 0)), flags.by_unit(new * (flags.days_since > 0))
    estimates = scale * (first + later * by.factor)
    within = (scale * later) ** 2 * by.bootstrap_variance + (scale - 1) * estimates
    means = (scale * (first + later * by.bootstrap_mean))[members]
    total = expand(design, means, within[members], variance)
    total = replace(total, estimate=float(design.weights @ estimates[members]))
    return ReddTotal(total, symmetric_limits(total.estimate, total.se, confidence, total.df), estimates, within, means)


def variance_split(made: ReddTotal, members: Ints) -> dict[str, float]:
    """Split a total's variance within and between reaches, as in the paper's Table 6 and as it really falls."""
    within = float(made.variances[members].sum())
    between = float(made.compared.var(ddof=1)) if len(members) > 1 else 0.0
    total = made.total
    return {
        "within_variance": within,
        "between_variance": between,
        "within_pct": _percent(within, between),
        "between_pct": _percent(between, within),
        "within_pct_of_total": _percent(total.within, total.between),
        "between_pct_of_total": _percent(total.between, total.within),
    }


def _percent(part: float, rest: float) -> float:
    return 100 * (part / (part + rest)) if part else 0.0
