"""Redd totals by season and species."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import InputError, counted, listed
from ....estimators.design import Design
from ....estimators.intervals import total_row
from ....estimators.redds.flags import Columns
from ....estimators.redds.protocol import ReddTotal, variance_split
from ....feedback import Gravity, gather, progress, stage
from ....records.frames.lengths import known_lengths_m
from ....records.redds.field_records import field_records
from ....records.redds.first_visits import with_old_redds_of_first_visits
from ....records.redds.flag_checks import ask_about_missing_ages
from ....records.redds.visits import report_blanks_of_one_species, visits_in_tallies
from ....records.tables.table import Table
from ...design.assumptions import Expansion, question_expansions
from ...design.drawn_frame import follow_draw
from ...design.earlier_seasons import Followed
from ...design.partly_walked import LEAST_SHARE, Shares, shares_of, totals_for_parts
from ...design.sampling_units import sampling_units
from ...design.survey_design import survey_design
from ..species.assignment import assigned_species
from ..species.assumed import with_species_source
from .season_estimators import SeasonEstimator, calibrated, protocol
from .seasons import Season, surveyed_seasons


def run(
    frame: Table,
    surveys: Table | None,
    redds: Table,
    sample: Table | None,
    training: Table | None,
    assume_species: str | None,
    method: str,
    variance: str,
    species_method: str,
    k: int,
    candidates: list[str] | None,
    refit: bool,
    day_one: str,
    season_start: str | None,
    max_snap_m: float,
    unsurveyed: str,
    replicates: int,
    confidence: float,
    seed: int,
) -> dict[str, Any]:
    """Assign species, correct each surveyed unit for lost redds, and expand to the frame."""
    if method == "calibrated" and species_method != "knn":
        raise InputError("Method calibrated has its own model of species. Leave species_method out, or use protocol.")
    followed = follow_draw(
        frame, sample, surveys, redds, lenient=unsurveyed != "stop", season_start=season_start, snap_m=max_snap_m
    )
    surveys = surveys or visits_in_tallies(redds, frame)
    with stage(0, 0.4, "Checking the records"):
        records = field_records(
            redds, surveys, frame, season_start=season_start, max_snap_m=max_snap_m, unsurveyed=unsurveyed
        )
        ask_about_missing_ages(redds)
        report_blanks_of_one_species(redds, records.visits)
        unit_of = sampling_units(frame)
        records = with_old_redds_of_first_visits(records, redds, unit_of)
        if assume_species:
            records = replace(records, redds=with_species_source(records.redds, assume_species))
        seasons = list(surveyed_seasons(records, unit_of))
    if not seasons:
        raise surveys.error("only sub-reaches were walked. Add the visits to the reaches that they belong to.")
    with stage(0.4, 0.7, "Assigning species"):
        assignment = assigned_species(
            records,
            redds,
            training,
            method=species_method if method == "protocol" else method,
            k=k,
            candidates=candidates,
            season_start=season_start,
            keep_predicted=method == "protocol",
            refit=refit,
            day_one=day_one,
            frame=frame,
            sample=sample,
        )
    in_field = assignment.redds["species_source"].to_numpy(dtype=object) == "field"
    with stage(0.7, 0.85, "Following the flags"):
        estimators = []
        for done, season in enumerate(seasons):
            with stage(done / len(seasons), (done + 1) / len(seasons)):
                by = (
                    protocol(season, assignment, replicates, seed)
                    if method == "protocol"
                    else calibrated(season, assignment)
                )
                estimators.append((season, by))

    def totalled(shares: Shares) -> dict[str, Any]:
        totals, reaches, refusals, expansions = [], [], [], []
        for done, (season, by) in enumerate(estimators):
            walked = shares_of(shares, season.name, season.units)
            enough = walked >= LEAST_SHARE
            for name in assignment.names or ["all"]:
                progress(0.85 + 0.15 * done / len(seasons), f"Totalling {season.name}")
                try:
                    design = survey_design(frame, sample, season.units[enough], season=season.name, species=name)
                except InputError as error:  # one thin season or species must not hold back the others
                    refusals.append(error)
                    gather("There is no total of {cases}", f"{name} in {season.name}. {error}", Gravity.ROWS)
                    continue
                members = season.units.get_indexer(design.reach_ids)
                made = by.total(name, design, members, variance, confidence, 1 / np.where(enough, walked, 1.0))
                by_unit = _reach_rows(season, name, by, made, in_field[season.redds])
                by_unit["weight"] = np.bincount(members, design.weights, len(season.units))
                if records.walks is not None:
                    by_unit["share_walked"] = walked
                    by_unit["estimate"], by_unit["se"] = (
                        np.where(enough, by_unit[own], np.nan) for own in ("estimate", "se")
                    )
                reaches.append(by_unit)
                row = total_row(
                    made.total.estimate,
                    made.total.se,
                    made.limits,
                    confidence=confidence,
                    method=method,
                    quantity="redds",
                )
                row = {"season": season.name, "species": name, **row, **_support(by_unit, design, members, made)}
                totals.append({**row, "replicates": replicates} if method == "protocol" else row)
                _note_total(row, {column: values[enough] for column, values in by_unit.items()})
                label = season.name if name == "all" else f"{name}, {season.name}"
                expansions.append(Expansion(label, design.weights, row["redds_counted"], row["estimate"]))
        if not totals:
            raise refusals[0]
        question_expansions(frame, sample, expansions)
        by_unit = {name: np.concatenate([part[name] for part in reaches]) for name in reaches[0]}
        return {"totals": pd.DataFrame(totals), "reaches": _on_frame(by_unit, frame, unit_of, followed)}

    return {**totals_for_parts(records, surveys, frame, unit_of, followed, totalled), **assignment.outputs}


def _reach_rows(
    season: Season, name: str, by: SeasonEstimator, made: ReddTotal, in_field: NDArray[np.bool_]
) -> Columns:
    flags, size = season.flags, len(season.units)
    unit, shares = flags.unit[flags.redd_visit], by.shares(name)
    count = np.bincount(unit, shares, size)
    return {
        "season": np.full(size, season.name, dtype=object),
        "species": np.full(size, name, dtype=object),
        "reach_id": season.units.to_numpy(),
        "visits": season.visits,
        "redds_counted": count.astype(int) if shares.dtype == bool else count,
        "redds_identified": np.bincount(unit[in_field & (shares == 1)], minlength=size),
        "flags_at_risk": flags.by_unit(flags.at_risk) * bool(flags.revisited.any()),
        "flags_survived": flags.by_unit(flags.survived),
        "survival": by.survival,
        "estimate": made.estimates,
        "se": np.sqrt(made.variances),
    }


def _support(by_unit: Columns, design: Design, members: NDArray[np.int_], made: ReddTotal) -> dict[str, Any]:
    """Give the counts behind a total, and the split of its variance."""
    return {
        "reaches_surveyed": len(members),
        "reaches_in_frame": round(float(design.weights.sum())),
        "redds_counted": by_unit["redds_counted"][members].sum(),
        "redds_identified": int(by_unit["redds_identified"][members].sum()),
        **variance_split(made, members),
    }


def _note_total(row: dict[str, Any], by_unit: Columns) -> None:
    what = f"{'any species' if row['species'] == 'all' else row['species']} in {row['season']}"
    beyond = (by_unit["weight"] == 0) & (by_unit["redds_counted"] > 0.5)
    if beyond.any():
        outside = {name: values[beyond] for name, values in by_unit.items()}
        gather(
            "Some redds lie outside the species' frame or the sample. The total of {cases}.",
            f"{what} leaves out {counted(round(outside['redds_counted'].sum()), 'redd')} "
            f"({outside['redds_identified'].sum():,} identified in the field) in reach {listed(outside['reach_id'])}",
            Gravity.ROWS,
        )
    if not row["upper"]:
        gather(
            "No redd of {cases} was counted, so the estimate is 0. That does not show that there were none"
            + ("; method calibrated gives an upper limit." if row["method"] == "protocol" else "."),
            what,
            Gravity.INTERVAL if row["reaches_surveyed"] < row["reaches_in_frame"] else None,
        )
    elif not row["estimate"]:
        text = "No redd of {cases} was counted, so the estimate is 0. The upper limit tells how many there could be."
        gather(text, what)
    elif row["lower"] < row["redds_identified"] - 1e-9:
        gather(
            "The protocol's lower limit for {cases}. Method calibrated avoids this.",
            f"{what} ({row['lower']:,.1f}) is under the {counted(row['redds_identified'], 'redd')} identified in the "
            "field",
            Gravity.INTERVAL,
        )


def _on_frame(reaches: Columns, frame: Table, unit_of: pd.Series, followed: Followed) -> pd.DataFrame:
    """Add each unit's length in its season, its sub-reaches included, and the frame's geometry."""
    data = frame.data
    lengths = known_lengths_m(frame).to_numpy(dtype=float)
    ids = pd.Index(data["reach_id"].to_numpy(dtype=object), dtype=object)
    at = ids.get_indexer(reaches["reach_id"])
    length_m = np.bincount(ids.get_indexer(unit_of.loc[ids]), lengths, len(ids))[at]
    for season in pd.unique(reaches["season"]) if followed.history else ():
        rows = reaches["season"] == season
        length_m[rows] += followed.longer_m(season, unit_of).reindex(reaches["reach_id"][rows], fill_value=0).to_numpy()
    reaches["length_m"] = np.where(length_m > 0, length_m, np.nan)
    reaches["redds_per_km"] = 1000 * reaches["estimate"] / reaches["length_m"]
    if "stream_name" in frame:
        reaches["stream_name"] = data["stream_name"].to_numpy(dtype=object)[at]
    return gpd.GeoDataFrame(reaches, geometry=data.geometry.array[at]) if frame.has_place else pd.DataFrame(reaches)
