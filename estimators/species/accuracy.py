"""How often any of the methods gives an identified redd its own species."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...records.arrays import Ints


def accuracy_tables(field: Ints, predicted: Ints, names: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give the share correct, by species and for all, and the confusion matrix. Species are positions in `names`.

    >>> accuracy, confusion = accuracy_tables(np.array([0, 0, 1, 1]), np.array([0, 1, 1, 1]), ["coho", "steelhead"])
    >>> accuracy["accuracy"].tolist(), confusion["steelhead"].tolist()
    ([0.5, 1.0, 0.75], [1, 2])
    """
    counts = np.zeros((len(names), len(names)), dtype=np.int64)
    np.add.at(counts, (field, predicted), 1)
    tested = counts.sum(axis=1) > 0
    species, correct, counts = np.array(names, dtype=object)[tested], counts.diagonal()[tested], counts[tested]
    confusion = pd.DataFrame({"species": species, **dict(zip(names, counts.T))})
    known = counts.sum(axis=1)
    if tested.any():
        species = np.append(species, "all")
        known, correct = np.append(known, known.sum()), np.append(correct, correct.sum())
    accuracy = pd.DataFrame({"species": species, "known": known, "correct": correct, "accuracy": correct / known})
    return accuracy, confusion
