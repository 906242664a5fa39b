"""Redd totals whose intervals allow for guessed species, estimated survival and skewed counts."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...records.arrays import Floats, Ints
from ..design import Design, Total, expand
from ..intervals import Limits, log_limits
from ..nested import Errors
from ..species.multinomial import SpeciesModel
from .flags import Flags
from .protocol import ReddTotal
from .survival import Losses

_FEWEST_DF = 3.0


@dataclass(frozen=True)
class Chances:
    """What is known of one species, with an entry per redd of the season."""

    probabilities: Floats  # 0 or 1 for a redd identified in the field
    identified: NDArray[np.bool_]
    rows: Ints  # each redd's position in the model
    model: SpeciesModel | None  # None where the species is not one that the model predicts
    species: int = 0
    never_identified: bool = False  # in any season, so that nothing tells which unknown redds it might have built


def calibrated_total(
    flags: Flags,
    losses: Losses,
    chances: Chances,
    design: Design,
    members: Ints,
    variance: Literal["srs", "local"],
    confidence: float,
    scale: Floats | float = 1.0,
) -> ReddTotal:
    """Expand sum(probability x factor) over each unit's redds. `members` gives the unit of each entry of the design.

    The variance is Rubin's rule, worked analytically: the design's variance had every redd's species and every rate
    of loss been known, averaged over what they could be, plus the variance of the total over those possibilities.
    The `scale` of a partly walked unit, whole / walked, is part of the factor of each of its redds.
    """
    units, unit = len(losses.survival), flags.unit[flags.redd_visit]
    scaled = np.broadcast_to(scale, units)[unit]
    factor, p = losses.factors[flags.redd_visit] * scaled, chances.probabilities
    weights = _sums(members, design.weights, units)
    estimates = _sums(unit, factor * p, units)
    missed = _sums(unit, factor * (factor - 1) * p, units)
    errors = (
        Errors(_sums(unit, factor**2 * p * (1 - p), units), np.zeros((units, 0))),
        losses.errors(_sums(flags.redd_visit, p * scaled, len(flags.unit))),
        _model_errors(chances, factor, unit, units),
    )
    doubt = np.sum([part.variances for part in errors], axis=0)
    plain = expand(design, estimates[members], missed[members], variance)
    between = plain.between + float((weights * np.maximum(weights - 1, 0)) @ doubt)
    within = plain.within + sum(part.of_sum(weights) for part in errors)
    clumping = _clumping(plain.between, weights, estimates, _sums(unit, (factor * p) ** 2, units))
    share = plain.between / (between + within) if plain.between else 0.0
    total = Total(plain.estimate, between, within, max(plain.df / (1 + share**2 * clumping), min(plain.df, _FEWEST_DF)))

    counts = weights[unit] > 0
    certain = float(p[counts & chances.identified].sum())
    lower, upper = skewed_limits(total, certain, confidence)
    # However few were seen, the survey cannot rule out the number that would usually leave it with none.
    stands_for = (design.weights * np.broadcast_to(scale, units)[members]).mean() * losses.factors.mean() - 1
    if chances.never_identified and (counts & ~chances.identified).any():
        stands_for = weights[unit] @ factor / max((counts & chances.identified).sum(), 1) - 1
    upper = max(upper, certain - math.log((1 - confidence) / 2) * stands_for)
    return ReddTotal(total, (lower, upper), estimates, missed + doubt, estimates[members])


def skewed_limits(total: Total, certain: float, confidence: float) -> Limits:
    """Give log-scale limits for the redds beyond the `certain` ones, and add those back."""
    lower, upper = log_limits(max(total.estimate - certain, 0.0), total.se, confidence, total.df)
    return certain + max(lower, 0.0), certain + upper


def _sums(group: Ints, values: Floats, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(float)


def _clumping(between: float, weights: Floats, estimates: Floats, poisson: Floats) -> float:
    """Give the squared cv of density among the sampled units, beyond what chance alone would give their counts.

    Among gamma densities with this c^2, an estimated cv is as uncertain as with df / (1 + c^2) normal values.
    """
    unseen = weights * np.maximum(weights - 1, 0)
    if not unseen @ estimates:
        return 0.0
    return max(float((between - unseen @ poisson) * unseen.sum() / (unseen @ estimates) ** 2), 0.0)


def _model_errors(chances: Chances, factor: Floats, unit: Ints, units: int) -> Errors:
    unknown = ~chances.identified
    if chances.model is None or not unknown.any():
        return Errors(np.zeros(units), np.zeros((units, 0)))
    rows = chances.rows[unknown]
    by_reach = chances.model.errors(rows, chances.species, factor[unknown])
    reach = chances.model.rows.outer_of[chances.model.rows.inner[rows]]
    own, shared = np.zeros(units), np.zeros((units, by_reach.shared.shape[1]))
    own[unit[unknown]], shared[unit[unknown]] = by_reach.own[reach], by_reach.shared[reach]
    return Errors(own, shared)
