"""From checked records to a species for every redd, for each tool that needs one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError, counted, listed
from ..feedback import note
from ..records.field import FieldRecords
from ..records.table import Table
from .classifiers import Classified, by_neighbours
from .species_pool import species_pool, was_predicted

Ints = NDArray[np.int_]

_NOT_SALMONID = re.compile("lamprey|entosphenus|lampetra|sucker|chub|bass")
_POOR_RECALL = 0.7
_FEW_KNOWN = 5


@dataclass(frozen=True)
class Assignment:
    """The species of `FieldRecords.redds`, in their order."""

    redds: pd.DataFrame  # with species, species_source and p_<species>
    names: list[str]  # every species identified or open to prediction, in alphabetical order
    accuracy: pd.DataFrame
    confusion: pd.DataFrame

    @property
    def outputs(self) -> dict[str, pd.DataFrame]:
        """The three tables that a tool gives."""
        return {"redds": self.redds, "accuracy": self.accuracy, "confusion": self.confusion}


def assigned_species(
    records: FieldRecords,
    redds: Table,
    training: Table | None = None,
    *,
    method: str = "knn",
    k: int = 3,
    candidates: Sequence[str] | None = None,
    season_start: str | None = None,
    keep_predicted: bool = False,
) -> Assignment:
    """Predict a species for each redd that has none. Field identifications are never changed.

    With `keep_predicted`, the predictions that an earlier run left in the table stand too, but teach nothing.
    """
    pool = species_pool(records, training, season_start)
    own = len(records.redds)
    earlier = was_predicted(records.redds).to_numpy()
    if earlier.any():
        outcome = "keep that species" if keep_predicted else "are predicted afresh"
        note(f"{redds.name}: redds whose species_source is predicted ({earlier.sum():,}) {outcome}.")
    species = pool["species"].to_numpy(dtype=object)[:own].copy()
    identified = pd.notna(species)
    if keep_predicted:
        species[earlier] = records.redds["species"].to_numpy(dtype=object)[earlier]
    asked = pd.isna(species)
    open_to = _candidates(pool, candidates, bool(asked.any()))
    if asked.any() and not open_to:
        raise redds.error(
            "no redd has a species identified in the field, so there is nothing to predict the others from. "
            "Fill in the species where it is known (for a one-species survey, on every row), or give identified "
            "redds of other years as training.",
            column="species",
        )
    codes = pd.Index(open_to, dtype=object).get_indexer(pool["species"])
    if open_to:
        made = by_neighbours(pool, codes, len(open_to), k)
    else:
        made = Classified(np.zeros((len(pool), 0)), codes)
    species[asked] = np.array(open_to, dtype=object)[made.choice[:own][asked]]

    names = sorted({*species, *open_to})
    table = records.redds.assign(species=species, species_source=np.where(identified, "field", "predicted"))
    for name in names:
        predicted = made.probabilities[:own, open_to.index(name)] if name in open_to else 0.0
        table[f"p_{name}"] = np.where(asked, predicted, species == name)
    accuracy, confusion = _cross_validation(codes[codes >= 0], made.choice[codes >= 0], open_to)
    if asked.any():
        _warn(accuracy, int(asked.sum()), method)
    return Assignment(table, names, accuracy, confusion)


def _candidates(pool: pd.DataFrame, wanted: Sequence[str] | None, needed: bool) -> list[str]:
    """Choose the species that an unknown redd can be given."""
    known = sorted(pool["species"].dropna().unique())
    if wanted:
        chosen = sorted({name.lower() for name in wanted})
        if absent := [name for name in chosen if name not in known]:
            raise InputError(
                f"candidates has {listed(absent)}, of which no redd is identified. "
                f"Choose from {listed(known, 12) or 'the species identified'}, or add such redds as training."
            )
        return chosen
    salmonids = [name for name in known if not _NOT_SALMONID.search(name)]
    if needed and len(salmonids) < len(known):
        note(
            f"No unknown redd is assigned to {listed(name for name in known if name not in salmonids)}, "
            "since crews tell such redds from a salmonid's by their shape. List the species in candidates to allow it."
        )
    return salmonids


def _cross_validation(field: Ints, predicted: Ints, names: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    counts = np.zeros((len(names), len(names)), dtype=np.int64)
    np.add.at(counts, (field, predicted), 1)
    confusion = pd.DataFrame(counts, columns=names)
    confusion.insert(0, "species", pd.Series(names, dtype=object))
    known, correct = counts.sum(axis=1), counts.diagonal()
    accuracy = pd.DataFrame(
        {
            "species": [*names, "all"],
            "known": np.append(known, known.sum()),
            "correct": np.append(correct, correct.sum()),
        }
    )
    accuracy = accuracy[accuracy["known"] > 0]
    return accuracy.assign(accuracy=accuracy["correct"] / accuracy["known"]), confusion[known > 0]


def _warn(accuracy: pd.DataFrame, unknown: int, method: str) -> None:
    """Say where predictions rest on little, or where cross-validation shows that a species is starved."""
    by_species = accuracy.iloc[:-1]
    if len(by_species) == 1 and method != "logistic":
        note(
            f"Only {by_species['species'].iloc[0]} was identified, so it is the species of "
            f"{counted(unknown, 'unknown redd')}. If others spawn here, give their redds from other years as training."
        )
        return
    for name, known, correct, recall in by_species.itertuples(index=False):
        if recall < _POOR_RECALL and method != "calibrated":
            note(
                f"{name} is poorly recalled: cross-validation gives {correct:,} of {counted(known, 'identified redd')} "
                "their own species. Its total is likely to be biased, and its interval too narrow. "
                "Method calibrated allows for this."
            )
        elif known < _FEW_KNOWN:
            note(f"Predictions of {name} rest on {counted(known, 'identified redd')}. Training redds would help.")
