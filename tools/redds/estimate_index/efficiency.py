"""Observer efficiency for the stratified index: as given, from flagged redds, or from the conditions of surveys."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.redds.efficiency import (
    LEAST_PREDICTED,
    efficiency_from_conditions,
    efficiency_from_flags,
    flag_chances,
    mean_efficiency,
)
from ....feedback import Gravity, gather, note
from ....records.clues.accounting import missing_columns, question_unread
from ....records.redds.field_records import FieldRecords
from ....records.tables.table import Table
from ...by_species import BySpecies, for_species
from .declaration import CONDITIONS

_FEW_CHANCES = 10


@dataclass(frozen=True)
class Efficiency:
    """The share of redds seen, and where the figure came from."""

    value: float
    se: float
    source: str


class Efficiencies:
    """Observer efficiency by season and species, from the source that the user chose."""

    def __init__(
        self, source: str, given: BySpecies | None, given_se: BySpecies, surveys: Table, records: FieldRecords
    ) -> None:
        if given is None and (source == "given" or given_se):
            raise InputError("efficiency is blank. Give the share of redds that crews see, such as 0.74.")
        if given is not None and source in ("flags", "conditions"):
            raise InputError(f"efficiency is given, but efficiency_from is {source}. Leave one of them out.")
        self.source, self.given, self.given_se, self.surveys, self.records = source, given, given_se, surveys, records

    def of_season(self, season: str, species: Sequence[str], redds: pd.DataFrame, units: pd.Series) -> list[Efficiency]:
        """Give the efficiency of each species. `redds` is `records.redds` with every species assigned."""
        if self.given is not None:
            return [self._given(self.given, name) for name in species]
        if self.source != "conditions":
            chances = self._chances(season, units)
            if len(chances) >= (_FEW_CHANCES if self.source == "auto" else 1):
                owners = redds["species"].to_numpy()[chances["redd"]]
                return [_from_flags(chances, owners == name, f"{name}, {season}") for name in species]
            if self.source == "flags":
                raise InputError(
                    f"No flagged redd was followed long enough in {season} to show how often one is missed. That "
                    "needs redd ids with later sightings. Give efficiency, or choose another efficiency_from."
                )
        return [self._from_conditions(season)] * len(species)

    def _given(self, given: BySpecies, species: str) -> Efficiency:
        value = for_species("efficiency", given, species)
        if value == 0:
            raise InputError("efficiency is 0. Give the share of redds that crews see: above 0, and at most 1.")
        return Efficiency(value, for_species("efficiency_se", self.given_se, species), "given")

    def _chances(self, season: str, units: pd.Series) -> pd.DataFrame:
        sightings, visits = self.records.sightings, self.records.visits
        if len(sightings) == len(self.records.redds):  # nothing was seen twice
            return pd.DataFrame()
        sightings = sightings.loc[(sightings["season"] == season) & (sightings["redd"] >= 0)]
        marks = pd.DataFrame({name: sightings[name] for name in ("redd", "date", "age")})
        visits = visits[visits["season"] == season]
        return flag_chances(
            marks.assign(unit=sightings["reach_id"].map(units).astype(object)),
            visits.assign(unit=visits["reach_id"].map(units).astype(object)),
        )

    @cached_property
    def _conditions(self) -> dict[str, pd.DataFrame]:
        """The flow and visibility of each visit, by season."""
        data, columns = self.surveys.data, ["discharge_m3s", "visibility_m"]
        if not all(name in data for name in columns):
            return {}
        visits = data.groupby([self.records.seasons.labels(data["date"]).rename("season"), "reach_id", "date"])
        return dict(iter(visits[columns].mean().groupby(level=0)))

    def _from_conditions(self, season: str) -> Efficiency:
        visits = self._conditions.get(season, pd.DataFrame())
        usable = visits.dropna()
        if usable.empty:
            absent = [column for column in CONDITIONS if column.name not in self.surveys]
            if self.source == "conditions" and absent:
                raise missing_columns(
                    self.surveys, absent, ", and efficiency by conditions needs discharge_m3s and visibility_m"
                )
            if len(absent) == 1:  # one alone is of no use
                question_unread(self.surveys, absent[0].name)
            if self.source == "conditions":
                raise self.surveys.error(
                    f"no survey of {season} has both discharge_m3s and visibility_m. Fill them in, or name their "
                    "columns with columns, or choose another efficiency_from."
                )
            gather(
                "{cases}: the records tell nothing of observer efficiency, so missed redds are not allowed for "
                "and the totals may be low. Give efficiency if you know it.",
                season,
                Gravity.ASSUMED,
            )
            return Efficiency(1.0, 0.0, "none")
        predicted = efficiency_from_conditions(usable["discharge_m3s"], usable["visibility_m"])
        value, se = mean_efficiency(predicted)
        limited = int(((predicted == 1) | (predicted == LEAST_PREDICTED)).sum())
        cautions = {"lack them": len(visits) - len(usable), "are held within 0.05 to 1": limited}
        detail = listed(f"{number:,} {what}" for what, number in cautions.items() if number)
        gather(
            "{cases}: that is by an equation for small coastal streams, whose own error is not in the interval. Give "
            "efficiency if you know it.",
            f"In {season} observer efficiency is {value:.2f}, from the flow and visibility of "
            f"{counted(len(usable), 'survey')}{f' ({detail})' if detail else ''}",
            Gravity.ASSUMED,
        )
        return Efficiency(value, se, "conditions")


def _from_flags(chances: pd.DataFrame, own: np.ndarray, label: str) -> Efficiency:
    enough = own.all() or (own.sum() >= _FEW_CHANCES and chances["seen"][own].any())
    used = chances[own] if enough else chances
    value, se = efficiency_from_flags(used)
    if value == 0:
        raise InputError(f"{label}: no flagged redd was seen again, so efficiency would be 0. Give efficiency.")
    note("Observer efficiency comes from how often flagged redds were seen again. The totals list it.")
    if not enough or len(used) < _FEW_CHANCES:
        gather(
            "{cases}: with so few chances to see its flagged redds again, efficiency rests on those of all species.",
            f"{label} ({counted(int(own.sum()), 'chance')}, of {len(used):,})",
            Gravity.ASSUMED,
        )
    return Efficiency(value, se, "flags")
