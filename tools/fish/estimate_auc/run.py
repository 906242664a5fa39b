"""Escapement from counts of live fish, by the area under the curve."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from ....errors import InputError, listed
from ....estimators.design import Total, expand
from ....estimators.fish.auc import escapement
from ....estimators.intervals import quotient, total_row
from ....feedback import Gravity, note, stage, warn
from ....records.fish.live_counts import counts_by_visit
from ....records.tables.table import Table
from ....reports.charts.live_counts import counts_chart
from ...by_species import for_species
from ...design.assumptions import Expansion, question_expansions
from ...design.drawn_frame import follow_draw
from ...design.earlier_seasons import Followed
from ...design.partly_walked import warn_of_unwalked_pieces
from ...design.sampling_units import sampling_units
from ...design.survey_design import survey_design
from ..fish_days import reach_areas


def run(
    counts: Table,
    residence_days: float | dict[str, float],
    residence_se_days: float | dict[str, float],
    efficiency: float | dict[str, float],
    efficiency_se: float | dict[str, float],
    method: str,
    ends: str,
    frame: Table | None,
    sample: Table | None,
    season_start: str | None,
    confidence: float,
) -> dict[str, Any]:
    """Total the fish-days first and divide afterwards, since every reach shares one residence time and efficiency."""
    if frame is None and sample is not None:
        raise InputError("sample is given without frame. Give the frame that it was drawn from too.")
    followed = Followed() if frame is None else follow_draw(frame, sample, counts, season_start=season_start)
    if frame is not None:
        strangers = ~counts.data["reach_id"].isin(frame.data["reach_id"])
        counts.refuse(strangers, f"reach {{values}} is not in {frame.name}. Correct the id or the frame.", "reach_id")
    visits = counts_by_visit(counts, season_start)
    warn_of_unwalked_pieces(followed, visits)
    units = () if frame is None else sampling_units(frame)
    groups = visits.groupby(["season", "species"])
    totals, tables, expansions = [], [], []
    for done, ((season, species), own) in enumerate(groups):
        stay = (
            for_species("residence_days", residence_days, species),
            for_species("residence_se_days", residence_se_days, species),
        )
        seen = for_species("efficiency", efficiency, species), for_species("efficiency_se", efficiency_se, species)
        _check_divisors(stay, seen)
        keys = {"season": season, "species": species} if species else {"season": season}
        prefix = f"Season {', '.join(keys.values())}: "
        with stage(done / len(groups), (done + 1) / len(groups)):
            reaches = reach_areas(own, stay[0], seen[0], method, ends, prefix)
        days, reaches["weight"] = _expanded(reaches, frame, sample, season, species, prefix)
        estimate, se, limits = escapement(days, stay, seen, confidence)
        if not estimate:
            note(f"{prefix}no fish was counted. The estimate is 0, but fish may have been present and not seen.")
        row = total_row(estimate, se, limits, confidence=confidence, method=f"auc_{method}", quantity="fish")
        used = {"fish_days": days.estimate, "residence_days": stay[0], "efficiency": seen[0]}
        totals.append(keys | row | used | {"reaches_surveyed": int((reaches["weight"] > 0).sum())})
        each = [
            quotient(area, math.sqrt(var), stay, seen) for area, var in zip(reaches["fish_days"], reaches["variance"])
        ]
        reaches[["estimate", "se"]] = each
        counting = reaches[reaches["weight"] > 0]
        weights = counting["weight"][counting["reach_id"].isin(units)].to_numpy()
        expansions.append(Expansion(", ".join(keys.values()), weights, counting["estimate"].sum(), estimate))
        tables.append(reaches.assign(**keys)[[*keys, *reaches.columns.drop("variance")]])
    if frame is not None:
        question_expansions(frame, sample, expansions, "fish")
    return {"totals": pd.DataFrame(totals), "reaches": pd.concat(tables), "chart": lambda: counts_chart(visits)}


def _check_divisors(stay: tuple[float, float], seen: tuple[float, float]) -> None:
    if not seen[0]:
        raise InputError("efficiency is 0. Give the share of fish that crews see, above 0 and at most 1.")
    if seen[0] == 1:
        warn(
            "With an efficiency of 1, every live fish is taken as seen. Crews on foot often see fewer than half.",
            Gravity.ASSUMED,
        )
    exact = [name for name, se in (("residence_se_days", stay[1]), ("efficiency_se", seen[1])) if not se]
    if exact:
        warn(
            f"With {' and '.join(exact)} at 0, the interval leaves out that uncertainty and is too narrow.",
            Gravity.INTERVAL,
        )


def _expanded(
    reaches: pd.DataFrame, frame: Table | None, sample: Table | None, season: str, species: str, prefix: str
) -> tuple[Total, Any]:
    """Give the fish-days of the whole frame, and each reach's weight. A sub-reach adds to its sampling unit."""
    if frame is None:
        return Total(float(reaches["fish_days"].sum()), 0.0, float(reaches["variance"].sum()), math.inf), 1.0
    units = reaches["reach_id"].map(sampling_units(frame))
    walked = units[units == reaches["reach_id"]]
    if walked.empty:
        raise InputError(f"{prefix}only sub-reaches were counted. Add the counts of the reaches that they belong to.")
    design = survey_design(frame, sample, list(walked), season=season, species=species)
    weights = units.map(dict(zip(design.reach_ids, design.weights))).astype(float).fillna(0.0)
    if (unused := (weights == 0) & (reaches["fish_days"] > 0)).any():
        warn(
            f"{prefix}the fish of reach {listed(reaches['reach_id'][unused])} are not in the total: it is outside the "
            "sample or the species' frame, or is a sub-reach of a reach that was not counted.",
            Gravity.ROWS,
        )
    by_unit = reaches[["fish_days", "variance"]].groupby(units).sum().loc[design.reach_ids]
    return expand(design, by_unit["fish_days"], by_unit["variance"]), weights
