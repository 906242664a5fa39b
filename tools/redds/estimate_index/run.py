"""Redds, females and fish by the stratified index."""

from __future__ import annotations

from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.intervals import total_row
from ....estimators.redds.stratified_index import Expanded, Strata, corrected_total, most_unseen, performance_curve
from ....feedback import Gravity, gather, progress, stage, warn
from ....records.redds.field_records import FieldRecords, field_records
from ....records.redds.first_visits import with_old_redds_of_first_visits
from ....records.tables.table import Table
from ....reports.charts.performance import performance_chart
from ...by_species import BySpecies, for_species
from ...design.assumptions import Expansion, question_expansions
from ...design.drawn_frame import follow_draw
from ...design.partly_walked import LEAST_SHARE, Shares, shares_of, totals_for_parts
from ...design.reach_lines import joined_lines
from ...design.sampling_units import sampling_units
from ..species.assignment import assigned_species
from ..species.assumed import with_species_source
from ..species.pool import species_pool
from .efficiency import Efficiencies, Efficiency
from .females import with_females
from .habitat import habitat_units, surveyed_habitat

_SEEN = ("redds", "females")
_INTERNAL = ["females_se", "sampled", "size_cv2"]
_FEW_WITH_REDDS = 5
_MEANS_DIFFER = 0.1


def run(
    frame: Table,
    surveys: Table,
    redds: Table,
    sample: Table | None,
    assume_species: str | None,
    training: Table | None,
    females_per_redd: str,
    classes: Table | None,
    males_per_female: BySpecies,
    males_per_female_se: BySpecies,
    efficiency_from: str,
    efficiency: BySpecies | None,
    efficiency_se: BySpecies,
    density: str,
    confidence: float,
    season_start: str | None,
    max_snap_m: float,
    unsurveyed: str,
) -> dict[str, Any]:
    """Count redds and females by reach, expand them by stratum, and correct the totals."""
    followed = follow_draw(
        frame, sample, surveys, redds, lenient=unsurveyed != "stop", season_start=season_start, snap_m=max_snap_m
    )
    unit_of = sampling_units(frame)
    units = habitat_units(frame, sample, unit_of)
    with stage(0, 0.4, "Checking the records"):
        records = field_records(
            redds, surveys, frame, season_start=season_start, max_snap_m=max_snap_m, unsurveyed=unsurveyed
        )
        records = with_old_redds_of_first_visits(records, redds, unit_of)
    efficiencies = Efficiencies(efficiency_from, efficiency, efficiency_se, surveys, records)
    with stage(0.4, 0.6, "Measuring the redds"):
        found = _with_species(records, redds, assume_species, training, season_start)
        found = with_females(found, redds, females_per_redd == "area", classes)
    names = sorted(found["species"].unique()) or [(assume_species or "unknown").lower()]
    tallies = pd.DataFrame(found[["season", "species", "females", "females_se"]])
    tallies = tallies.assign(redds=1.0, unit=found["reach_id"].map(unit_of))
    walks, tallies = _of_whole_units(records.visits.assign(unit=records.visits["reach_id"].map(unit_of)), tallies)
    if walks.empty:
        raise surveys.error("only sub-reaches were walked. Add the visits to the reaches that they belong to.")
    visits = walks.groupby("season")
    frame.tally = {"reach": len(frame.data), "sampling unit": len(units), "stratum": units["stratum"].nunique()}

    internal = [*_INTERNAL, *(["share_walked"] if records.walks is None else [])]

    def totalled(shares: Shares) -> dict[str, Any]:
        tables: dict[str, list[pd.DataFrame]] = {"totals": [], "strata": [], "reaches": [], "performance": []}
        expansions = []
        for done, (season, walked) in enumerate(visits):
            first_visits = walked.groupby("unit")["date"].min()
            parts = pd.Series(shares_of(shares, season, first_visits.index), first_visits.index)
            first_visits, counting = first_visits[parts >= LEAST_SHARE], ~(tallies["unit"].map(parts) < LEAST_SHARE)
            then = units.assign(length_m=units["length_m"].add(followed.longer_m(season, unit_of), fill_value=0))
            for species, seen in zip(names, efficiencies.of_season(season, names, found, unit_of)):
                progress(0.6 + 0.4 * done / visits.ngroups)
                habitat, reaches = surveyed_habitat(frame, sample, then, first_visits, season, species)
                followed.warn_of_unknown_habitat(habitat, season)
                own = tallies[counting & (tallies["season"] == season) & (tallies["species"] == species)]
                reaches = _with_counts(reaches.assign(share_walked=parts), own, f"{species}, {season}")
                strata, expanded = _expand(habitat, reaches, density == "pooled", f"{species}, {season}")
                ratio = for_species("males_per_female", males_per_female, species)
                ratio_se = for_species("males_per_female_se", males_per_female_se, species)
                share = _walked_m(reaches).sum() / habitat["length_m"].sum()
                made = {
                    "totals": _totals(expanded, seen, ratio, ratio_se, share, confidence),
                    "strata": strata,
                    "reaches": reaches.drop(columns=internal).rename_axis("reach_id").reset_index(),
                    "performance": _performance(reaches),
                }
                figures = expanded["redds"].seen, made["totals"]["estimate"].iloc[0]
                expansions.append(Expansion(f"{species}, {season}", reaches["weight"].to_numpy(), *figures))
                for name, table in made.items():
                    table.insert(0, "species", species)
                    table.insert(0, "season", season)
                    tables[name].append(table)
        question_expansions(frame, sample, expansions)
        return {
            name: pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
            for name, parts in tables.items()
        }

    outputs = totals_for_parts(records, surveys, frame, unit_of, followed, totalled)
    if frame.has_place:
        lines = joined_lines(frame.data.geometry, unit_of.reindex(frame.data["reach_id"]).to_numpy())
        outputs["reaches"] = gpd.GeoDataFrame(outputs["reaches"], geometry=lines[outputs["reaches"]["reach_id"]].array)
    chart = partial(performance_chart, outputs["performance"]) if len(outputs["performance"]) else None
    return {**outputs, "redds": found.drop(columns=["females_se", "row"]), "chart": chart}


def _with_species(
    records: FieldRecords, redds: Table, assumed: str | None, training: Table | None, start: str | None
) -> pd.DataFrame:
    """Give each redd with its species, the source of that, and its area."""
    found = with_species_source(records.redds, assumed)
    if found["species"].isna().any():
        found = assigned_species(records, redds, training, season_start=start, keep_predicted=True).redds
    predicted = int((found["species_source"] == "predicted").sum())
    if predicted and found["species"].nunique() > 1:
        warn(
            f"Predicted species ({predicted:,} of {len(found):,} redds) are taken as known: intervals are too narrow.",
            Gravity.INTERVAL,
        )
    return found.assign(area_m2=species_pool(records, None, start)["area_m2"].to_numpy())


def _of_whole_units(visits: pd.DataFrame, redds: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Leave out each unit of which only a sub-reach was walked, since the rest of its length would count as empty."""
    own = visits["reach_id"] == visits["unit"]
    partial_units = visits[~own.groupby([visits["season"], visits["unit"]]).transform("any").astype(bool)]
    for season, walked in partial_units.groupby("season"):
        lost = (redds["season"] == season) & redds["unit"].isin(walked["unit"])
        gather(
            "A sub-reach was walked but the reach that it belongs to was not, so that unit counts as not surveyed: "
            "{cases}.",
            f"sub-reach {listed(walked['reach_id'].unique())} in {season}, which leaves "
            f"{counted(int(lost.sum()), 'redd')} out of the totals",
            Gravity.ROWS if lost.any() else None,
        )
        redds = redds[~lost]
    return visits.drop(partial_units.index), redds


def _with_counts(reaches: pd.DataFrame, redds: pd.DataFrame, label: str) -> pd.DataFrame:
    outside = redds["unit"][~redds["unit"].isin(reaches.index)]
    if len(outside):
        gather(
            "{cases}: redds in reaches outside the species' frame or the sample are not in the total.",
            f"{label} ({len(outside):,} in reach {listed(sorted(set(outside)))})",
            Gravity.ROWS,
        )
    counts = redds.groupby("unit")[[*_SEEN, "females_se"]].sum().reindex(reaches.index, fill_value=0.0).astype(float)
    reaches = reaches.assign(surveyed=True, sampled=False).join(counts)
    return reaches.assign(**{f"{name}_per_km": reaches[name] / _walked_m(reaches) * 1000 for name in _SEEN})


def _walked_m(reaches: pd.DataFrame) -> pd.Series:
    return reaches["length_m"] * reaches["share_walked"]


def _expand(
    habitat: pd.DataFrame, reaches: pd.DataFrame, pooled: bool, label: str
) -> tuple[pd.DataFrame, dict[str, Expanded]]:
    """Give the table of strata, and the expanded redds and females. Marks the reaches that were `sampled`."""
    sizes = habitat.groupby("stratum")["length_m"].agg(["sum", "size"])
    strata = Strata(
        sizes["sum"].to_numpy(),
        sizes["size"].to_numpy(),
        sizes.index.get_indexer(reaches["stratum"]),
        *(reaches[name].to_numpy() for name in ("length_m", "weight", "size_cv2", "share_walked")),
    )
    reaches["sampled"] = strata.sampled
    if (single := strata.sample_sizes == 1).any():
        if len(reaches) == 1:
            raise InputError(f"{label}: one surveyed reach gives no standard error. Give the surveys of two or more.")
        gather(
            f"{{cases}}: stratum {listed(sizes.index[single])} has one sampled reach, so its standard error "
            "borrows the spread of density among all surveyed reaches.",
            label,
            Gravity.INTERVAL,
        )
    redds, females, females_se = (reaches[name].to_numpy() for name in ("redds", "females", "females_se"))
    expanded = {"redds": strata.expanded(redds, pooled), "females": strata.expanded(females, pooled, females_se)}
    table = pd.DataFrame(
        {
            "habitat_km": sizes["sum"] / 1000,
            "frame_reaches": sizes["size"],
            "surveyed_km": _walked_m(reaches).groupby(reaches["stratum"]).sum() / 1000,
            "surveyed_reaches": reaches.groupby("stratum").size(),
        }
    )
    for quantity, made in expanded.items():
        table[f"{quantity}_per_km"] = made.estimates / table["habitat_km"]
        table[quantity], table[f"{quantity}_se"] = made.estimates, np.sqrt(made.variances)
    _warn(reaches, expanded["redds"], None if pooled else sum(strata.totals(redds, pooled=True)), label)
    return table.reset_index(), expanded


def _warn(reaches: pd.DataFrame, redds: Expanded, pooled: float | None, label: str) -> None:
    occupied = int((reaches["redds"] > 0)[reaches["sampled"]].sum())
    if not redds.seen:
        gather(
            "{cases}: no redds were found. The upper limit is for redds scattered at random; a clump could exceed it.",
            label,
            Gravity.INTERVAL,
        )
    elif reaches["sampled"].any() and occupied < _FEW_WITH_REDDS:
        gather(
            "{cases}: the interval may be too narrow.",
            f"{label} (redds in only {occupied} of the sampled reaches)",
            Gravity.INTERVAL,
        )
    if pooled is not None and abs(redds.estimate - pooled) > _MEANS_DIFFER * pooled:
        gather(
            "{cases}: density varies with the length of the reach, so the two differ (before efficiency). Pooled is "
            "the less "
            "biased: set density to pooled.",
            f"{label} (the mean density gives {redds.estimate:,.0f} redds and the pooled density {pooled:,.0f})",
            Gravity.ASSUMED,
        )


def _totals(
    expanded: dict[str, Expanded], seen: Efficiency, ratio: float, ratio_se: float, share: float, confidence: float
) -> pd.DataFrame:
    """Give the rows of redds, females and fish. `share` is how much of the habitat was surveyed."""
    rows = []
    for quantity, base, males, males_se in (
        ("redds", expanded["redds"], 0.0, 0.0),
        ("females", expanded["females"], 0.0, 0.0),
        ("fish", expanded["females"], ratio, ratio_se),
    ):
        estimate, se, (lower, upper) = corrected_total(base, (seen.value, seen.se), (males, males_se), confidence)
        if quantity == "redds":
            lower = max(lower, min(base.seen, estimate))
        if not expanded["redds"].seen and share * seen.value < 1 - 1e-9:
            upper = most_unseen(share * seen.value, males, confidence)
        row = total_row(
            estimate, se, (lower, upper), confidence=confidence, method="stratified_index", quantity=quantity
        )
        rows.append(row)
    return pd.DataFrame(rows).assign(
        redds_seen=int(expanded["redds"].seen),
        efficiency=seen.value,
        efficiency_se=seen.se,
        efficiency_from=seen.source,
        males_per_female=ratio,
    )


def _performance(reaches: pd.DataFrame) -> pd.DataFrame:
    """Give the curves of the reaches that stand for others, or of all in a stratum surveyed in full."""
    strata, sampled, curves = reaches["stratum"].to_numpy(), reaches["sampled"].to_numpy(), []
    for stratum in dict.fromkeys(strata):
        rows = strata == stratum
        rows = rows & sampled if sampled[rows].any() else rows
        curve = {"stratum": stratum, "reaches": np.arange(2, rows.sum() + 1)}
        for name in _SEEN:
            means, errors = performance_curve(reaches[f"{name}_per_km"].to_numpy()[rows])
            curve |= {f"{name}_per_km": means[1:], f"{name}_per_km_se": errors[1:]}
        curves.append(pd.DataFrame(curve))
    return pd.concat(curves, ignore_index=True)
