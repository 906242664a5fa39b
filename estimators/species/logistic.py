"""Species from a redd's size, substrate and date (Gallagher and Gallagher 2005, equations 1 and 2)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import special

from ...records.arrays import Floats, Ints
from ..nested import Prior, Rows
from .multinomial import fit_multinomial
from .neighbours import z_scores

PUBLISHED_SPECIES = ("chinook", "coho", "steelhead")
_WEAK_SD = 5.0  # per SD of a trait: only enough to keep a fit finite where the species do not overlap
_NONE = 1e-6


def published(day: Floats, area_m2: Floats, substrate_cm: Floats, names: Sequence[str]) -> tuple[Floats, Ints]:
    """Give the probabilities of the species named, and the one that the paper's two steps choose.

    logit P(steelhead) = -4.074 + 0.13 day - 0.918 area. Of the rest, logit P(Chinook) = -5.962 + 0.441 substrate
    + 0.253 area. Each step is decided at 0.5, and is skipped where `names` leaves it nothing to decide.

    >>> chances, choice = published(np.array([101.8]), np.array([1.78]), np.array([3.3]), PUBLISHED_SPECIES)
    >>> PUBLISHED_SPECIES[choice[0]], round(float(chances[0, 2]), 4)
    ('steelhead', 0.9995)
    """
    steelhead = special.expit(-4.074 + 0.13 * day - 0.918 * area_m2)
    chinook = special.expit(-5.962 + 0.441 * substrate_cm + 0.253 * area_m2)
    if "steelhead" not in names or len(names) == 1:
        steelhead = np.full(len(day), float("steelhead" in names))
    if "chinook" not in names or "coho" not in names:
        chinook = np.full(len(day), float("chinook" in names))
    chances = np.column_stack([(1 - steelhead) * chinook, (1 - steelhead) * (1 - chinook), steelhead])
    columns = [PUBLISHED_SPECIES.index(name) for name in names]
    choice = np.where(steelhead >= 0.5, 2, np.where(chinook >= 0.5, 0, 1))
    return chances[:, columns], (choice[:, None] == columns).argmax(axis=1)


def refitted(traits: Floats, species: Ints, kinds: int) -> Floats:
    """Fit one multinomial logit, linear in the traits, to the redds whose `species` is not -1.

    An identified redd's probabilities are those with that redd left out.
    """
    x = np.column_stack([np.ones(len(traits)), z_scores(traits)])
    rows = Rows(x, np.zeros(len(x), dtype=int), np.zeros(1, dtype=int))
    prior = Prior(np.array([2 * _WEAK_SD, *[_WEAK_SD] * traits.shape[1]]), _NONE, _NONE)
    return fit_multinomial(rows, species, np.ones((len(x), kinds), dtype=bool), [prior], rows.inner).probabilities
