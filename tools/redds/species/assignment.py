"""From checked records to a species for every redd, for each tool that needs one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import InputError, counted, listed
from ....estimators.species.accuracy import accuracy_tables
from ....estimators.species.logistic import PUBLISHED_SPECIES
from ....estimators.species.multinomial import SpeciesModel
from ....feedback import Gravity, gather, note, warn
from ....records.arrays import Ints
from ....records.clues.accounting import question_unread
from ....records.redds.field_records import FieldRecords
from ....records.tables.table import Table
from ....records.values.vocabulary import species_named
from ...by_species import frame_column
from ...design.earlier_seasons import in_range
from ...design.sampling_units import sampling_units
from .classifiers import Classified, by_model, by_neighbours, by_size
from .pool import DIMENSIONS, species_pool, with_source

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
    predicted: list[str]  # the species that the method chose among
    model: SpeciesModel | None  # for method calibrated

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
    refit: bool = False,
    day_one: str = "12-01",
    frame: Table | None = None,
    sample: Table | None = None,
) -> Assignment:
    """Predict a species for each redd that has none. Field identifications are never changed.

    With `keep_predicted`, the predictions that an earlier run left in the table stand too, but teach nothing.
    A `frame` tells method calibrated which reaches form one unit, and with the `sample` where each species could be.
    """
    pool = species_pool(records, training, season_start)
    own = len(records.redds)
    earlier, assumed = (with_source(records.redds, source) for source in ("predicted", "assumed"))
    if earlier.any():
        outcome = "keep that species" if keep_predicted else "are predicted afresh"
        note(f"{redds.name}: redds whose species_source is predicted ({earlier.sum():,}) {outcome}.")
    species = pool["species"].to_numpy(dtype=object)[:own].copy()
    identified = pd.notna(species) & ~assumed
    if keep_predicted:
        species[earlier] = records.redds["species"].to_numpy(dtype=object)[earlier]
    asked = pd.isna(species)
    if asked.any():  # an assumption teaches nothing
        pool.loc[np.flatnonzero(assumed), "species"] = None
    wanted = sorted({species_named(name) for name in candidates or ()})
    open_to = _published(wanted) if method == "logistic" and not refit else _identified(pool, wanted, asked.any())
    if asked.any() and not open_to:
        raise redds.error(
            f"no redd is identified in the field as {' or '.join(wanted) or 'a salmonid species'}, so there is nothing "
            "to predict the unknown ones from. Fill in the species where it is known, or give identified redds of "
            "other years as training. For a one-species survey, the estimators and the map take assume_species.",
            column="species",
        )
    if asked.any() and method != "knn" and len(open_to) > 1:
        for table in filter(None, (redds, training)):
            question_unread(table, *DIMENSIONS, "pot_substrate_cm")
    codes = pd.Index(open_to, dtype=object).get_indexer(pool["species"])
    if not open_to or pool.empty:
        made = Classified(np.zeros((len(pool), len(open_to))), codes)
    elif method == "calibrated":
        made = by_model(*_with_frame(pool, codes, open_to, frame, sample, records.redds["season"]))
    elif method == "logistic":
        made = by_size(pool, codes, open_to, refit, day_one, redds)
    else:
        made = by_neighbours(pool, codes, len(open_to), k)
    species[asked] = np.array(open_to, dtype=object)[made.choice[:own][asked]]

    names = sorted({*species, *open_to, *wanted})
    source = np.select([identified, assumed], ["field", "assumed"], "predicted")
    table = records.redds.assign(species=species, species_source=source)
    for name in names:
        predicted = made.probabilities[:own, open_to.index(name)] if name in open_to else 0.0
        table[f"p_{name}"] = np.where(asked, predicted, species == name)
    tested = (codes >= 0) & ~np.pad(assumed, (0, len(pool) - own))
    accuracy, confusion = accuracy_tables(codes[tested], made.choice[tested], open_to)
    if asked.any() and (method != "logistic" or refit):
        _warn(accuracy, int(asked.sum()), method)
        seasons = table["season"].to_numpy(dtype=object)
        if blind := sorted(set(seasons[asked]) - set(seasons[identified])):
            warn(
                f"No redd of {listed(blind, 12)} was identified, so the mix of species is taken from other seasons.",
                Gravity.ASSUMED,
            )
    elif asked.any():
        warn(
            "The published equations come from coastal Mendocino County. Check them in accuracy, or set refit.",
            Gravity.ASSUMED,
        )
    return Assignment(table, names, accuracy, confusion, open_to, made.model)


def _published(wanted: list[str]) -> list[str]:
    if foreign := [name for name in wanted if name not in PUBLISHED_SPECIES]:
        raise InputError(
            f"candidates has {listed(foreign)}, but the published equations know only {listed(PUBLISHED_SPECIES)}. "
            "Set refit to fit your own identified redds."
        )
    return wanted or list(PUBLISHED_SPECIES)


def _identified(pool: pd.DataFrame, wanted: list[str], needed: bool) -> list[str]:
    """Choose, among the species identified in the field, those that an unknown redd can be given."""
    known = sorted(pool["species"].dropna().unique())
    if wanted:
        if absent := [name for name in wanted if name not in known]:
            warn(
                f"No redd is identified as {listed(absent)}, so none can be predicted to be. Training redds would "
                "help.",
                Gravity.ASSUMED,
            )
        return [name for name in wanted if name in known]
    salmonids = [name for name in known if not _NOT_SALMONID.search(name)]
    if needed and len(salmonids) < len(known):
        note(
            f"No unknown redd is assigned to {listed(name for name in known if name not in salmonids)}, "
            "since crews tell such redds from a salmonid's by their shape. List the species in candidates to allow it."
        )
    return salmonids


def _with_frame(
    pool: pd.DataFrame, codes: Ints, names: list[str], frame: Table | None, sample: Table | None, seasons: pd.Series
) -> tuple[pd.DataFrame, Ints, NDArray[np.bool_]]:
    """Put each redd in its sampling unit, and bar a species outside its frame unless it was identified there."""
    allowed = np.ones((len(pool), len(names)), dtype=bool)
    if frame is None:
        return pool, codes, allowed
    if "subreach_of" in frame:
        units = pool["reach_id"].map(sampling_units(frame)).astype(object)
        pool = pool.assign(reach_id=units.where(units.notna(), pool["reach_id"]))
    # Training redds follow the run's own, and take the frame as it is.
    by_season = pool.groupby(np.array([*seasons, *[""] * (len(pool) - len(seasons))], dtype=object)).indices
    for code, name in enumerate(names):
        if column := frame_column(frame, name):
            outside = np.zeros(len(pool), dtype=bool)
            for season, rows in by_season.items():
                beyond = frame.data["reach_id"][~in_range(frame, sample if season else None, column, season)]
                outside[rows] = pool["reach_id"].iloc[rows].isin(beyond)
            allowed[:, code] = ~outside | (outside & (codes == code)).any()
    return pool, codes, allowed | ~allowed.any(axis=1, keepdims=True)


def _warn(accuracy: pd.DataFrame, unknown: int, method: str) -> None:
    """Say where predictions rest on little, or where cross-validation shows that a species is starved."""
    by_species = list(zip(*(accuracy[column].tolist() for column in accuracy)))[:-1]
    if len(by_species) == 1:
        warn(
            f"Only {by_species[0][0]} was identified, so it is the species of "
            f"{counted(unknown, 'unknown redd')}. If others spawn here, give their redds from other years as training.",
            Gravity.ASSUMED,
        )
        return
    for name, known, correct, recall in by_species:
        if recall < _POOR_RECALL and method != "calibrated":
            gather(
                "{cases}: the total of such a species is likely to be biased, and its interval too narrow. "
                "Method calibrated allows for this.",
                f"{name} is poorly recalled (cross-validation gives {correct:,} of "
                f"{counted(known, 'identified redd')} their own species)",
                Gravity.ASSUMED,
            )
        elif known < _FEW_KNOWN:
            gather(
                "{cases}: that is few to go on. Training redds would help.",
                f"Predictions of {name} rest on {counted(known, 'identified redd')}",
                Gravity.INTERVAL,
            )
