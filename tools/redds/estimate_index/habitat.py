"""The habitat that the stratified index expands to, and the weight of each surveyed reach in it."""

from __future__ import annotations

import math

import pandas as pd

from ....errors import listed
from ....estimators.redds.stratified_index import in_target_shares
from ....records.clues.accounting import missing_columns
from ....records.frames.draw_columns import CENSUS, added_stratum, stratum_in_frame
from ....records.tables.standard import LENGTH_M
from ....records.tables.table import Table
from ....sampling.draws.roster import State
from ...by_species import frame_column
from ...design.earlier_seasons import in_range
from ...design.reach_lines import known_lengths_m, reach_lengths_m
from ...design.sampling_units import stratum_codes
from ...design.stored_draw import read_roster
from ...design.survey_design import open_units, survey_design


def habitat_units(frame: Table, sample: Table | None, unit_of: pd.Series) -> pd.DataFrame:
    """Give each sampling unit's `length_m`, its sub-reaches included, its `stratum`, and its `draw_order`."""
    if "length_m" not in frame and known_lengths_m(frame).isna().all():
        raise missing_columns(frame, [LENGTH_M], ", and the reaches are not drawn as lines")
    units = reach_lengths_m(frame).groupby(unit_of).sum().to_frame("length_m")
    units["stratum"], units["draw_order"] = "all", math.inf
    if "stratum" in frame and frame.data["stratum"].notna().any():
        blank = frame.data["stratum"].isna() & frame.data["reach_id"].isin(units.index)
        frame.refuse(blank, "the reach has no stratum, though others have. Give it one.", "stratum")
        stratum_codes(frame, frame.data["reach_id"].isin(units.index).to_numpy())  # refuses two spellings of one
        units["stratum"] = frame.data.set_index("reach_id")["stratum"]
    elif sample is not None and "stratum" in sample:
        strata = sample.data.groupby("reach_id")["stratum"].first().reindex(units.index)
        if strata.notna().all():
            units["stratum"] = strata
    if sample is not None and "opened_year" in sample:  # habitat that opened later has a density of its own
        opened = sample.data.groupby("reach_id")["opened_year"].first().reindex(units.index).dropna()
        strata = map(stratum_in_frame, units["stratum"][opened.index])
        units.loc[opened.index, "stratum"] = [added_stratum(name, int(year)) for name, year in zip(strata, opened)]
    if sample is not None and "draw_order" in sample:
        units["draw_order"] = sample.data.groupby("reach_id")["draw_order"].min()
    return units


def surveyed_habitat(
    frame: Table, sample: Table | None, units: pd.DataFrame, first_visits: pd.Series, season: str, species: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give a species' habitat, and the surveyed part of it with weights, in the order of the performance curve."""
    habitat = units if sample is None else units[units.index.isin(open_units(frame, sample, season))]
    if column := frame_column(frame, species):
        habitat = habitat[habitat.index.isin(frame.data["reach_id"][in_range(frame, sample, column, season)])]
    reaches = habitat.join(first_visits, how="inner").rename_axis("unit")
    missed = sorted(set(habitat["stratum"]) - set(reaches["stratum"]))
    if missed or habitat.empty:
        where = f"stratum {listed(missed)}" if len(reaches) else "its frame"
        raise frame.error(
            f"for {species} in {season}, no reach of {where} was surveyed, so its density is unknown. Join that "
            "habitat to a like stratum that was surveyed, or take it out of the frame and report a partial total."
        )
    size_cv2 = 0.0
    if sample is None and CENSUS.name not in frame:
        weights = reaches["stratum"].map(habitat["stratum"].value_counts() / reaches["stratum"].value_counts())
    else:
        design = survey_design(frame, sample, list(first_visits.index), season=season, species=species)
        weights = pd.Series(design.weights, design.reach_ids)
        if design.size_cv2 is not None:
            size_cv2 = pd.Series(design.size_cv2, design.reach_ids)
    reaches = reaches.assign(weight=weights, size_cv2=size_cv2).dropna(subset="weight")
    if missed := sorted(set(habitat["stratum"]) - set(reaches["stratum"])):
        raise frame.error(
            f"for {species} in {season}, no drawn reach of stratum {listed(missed)} was surveyed. Join that habitat "
            "to a like stratum, or leave sample out to use the reaches that were."
        )
    if sample is not None and (void := _out_of_target(sample)):
        habitat = _in_target(habitat, reaches, void, "stratum" in sample and sample.data["stratum"].nunique() > 1)
    reaches = reaches.sort_values(["stratum", "draw_order", "date", "unit"])
    return habitat, reaches[["stratum", "length_m", "weight", "size_cv2"]]


def _out_of_target(sample: Table) -> list[str]:
    roster = read_roster(sample)
    return list(roster.ids[roster.state == State.OUT_OF_TARGET])


def _in_target(habitat: pd.DataFrame, reaches: pd.DataFrame, void: list[str], stratified: bool) -> pd.DataFrame:
    """Shorten the unsurveyed habitat as far as reaches found to be out of target have lowered the weights."""
    habitat = habitat[~habitat.index.isin(void) | habitat.index.isin(reaches.index)]
    groups = habitat["stratum"] if stratified else pd.Series("all", habitat.index)
    return habitat.assign(length_m=habitat["length_m"] * in_target_shares(groups, reaches["weight"]))
