"""Each way of telling species, from the pool of redds to probabilities and cross-validated predictions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import counted
from ..estimators import neighbours
from ..feedback import note, progress

Floats = NDArray[np.float64]
Ints = NDArray[np.int_]


@dataclass(frozen=True)
class Classified:
    """An entry per redd of the pool. An identified redd's is what the method says without being told its species."""

    probabilities: Floats
    choice: Ints


def by_neighbours(pool: pd.DataFrame, species: Ints, kinds: int, k: int) -> Classified:
    """Vote on place and date, or on date alone for a redd without a place. `species` is -1 where unknown."""
    scores = neighbours.z_scores(pool[["x", "y", "day"]].to_numpy(dtype=float))
    known, placed = species >= 0, pool["x"].notna().to_numpy()
    if placed.any() and (known & placed).sum() <= min(k, known.sum() - 1):
        note(
            f"With coordinates for only {counted(int((known & placed).sum()), 'identified redd')}, "
            "species are assigned by date alone."
        )
        placed = np.zeros(len(pool), dtype=bool)
    elif placed.any() and not placed.all():
        note(
            f"{counted(int((~placed & ~known).sum()), 'unknown redd')} without coordinates assigned by date alone. "
            f"Redds with coordinates are compared with the {(known & placed).sum():,} of {known.sum():,} identified "
            "redds that have them."
        )
    tally = np.zeros((len(pool), kinds))
    for asked, voters, traits in ((placed, known & placed, scores), (~placed, known, scores[:, 2:])):
        if asked.any():
            progress(0.5)
            left_out = neighbours.votes_left_out(traits[voters], species[voters], kinds, k)
            tally[asked & known] = left_out[asked[voters]]
            tally[asked & ~known] = neighbours.votes(traits[voters], species[voters], kinds, traits[asked & ~known], k)
    commonness = np.bincount(species[known], minlength=kinds) - (species[:, None] == np.arange(kinds))
    shares = tally / np.maximum(tally.sum(axis=1, keepdims=True), 1)
    return Classified(shares, neighbours.winners(tally, commonness))
