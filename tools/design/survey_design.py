"""From a frame, a stored draw and the reaches visited to the design that estimators expand by."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from ...estimators.design import Design
from ...feedback import Gravity, gather, warn
from ...records.tables.table import Table
from ...records.values.projection import ground_crs, places_m
from ...records.values.seasons import season_year
from ...sampling.draws.roster import Roster, group_name
from ...sampling.draws.weights import Weights, in_sample, weigh
from ..by_species import frame_column
from .earlier_seasons import in_range
from .frame_changes import warn_of_reopened
from .frame_roster import frame_roster
from .stored_draw import check_weights_year, is_balanced


@dataclass(frozen=True)
class _Plan:
    """What every season and species of one run share."""

    frame: pd.DataFrame
    sample: pd.DataFrame | None
    roster: Roster
    rows: NDArray[np.int64]  # of the frame
    index: pd.Index
    balanced: bool
    places: NDArray[np.float64] | None


def survey_design(
    frame: Table, sample: Table | None, surveyed: Collection[str], *, season: str = "", species: str = ""
) -> Design:
    """Weigh the sampling units `surveyed` in a season, within the frame of a species if it has its own.

    Surveyed units that do not count towards this total are absent from the design.
    """
    plan = _plan(frame, sample)
    roster, year = plan.roster, season_year(season)
    if year is None and roster.dated:
        raise InputError(f"The frame differs from year to year, but season {season} names none. Name it by its year.")
    if sample is not None:
        check_weights_year(sample, year)
        warn_of_reopened(frame, frame.closed_water, year)
    rows = plan.index.get_indexer(np.array(list(surveyed), dtype=object))
    seen = np.zeros(len(roster.ids), dtype=bool)
    seen[rows[rows >= 0]] = True
    prefix = f"Season {season}: " if season else ""
    if sample is None and seen.all():
        gather(
            f"{'Season {cases}: ' if season else ''}every reach of {frame.name} was surveyed, so the total is a "
            "census of those reaches, with no sampling error. If they are a sample, give the whole frame.",
            season,
        )
    counts = in_sample(roster, seen, year, prefix)
    inside = np.ones(len(seen), dtype=bool)
    if column := frame_column(frame, species):
        inside = in_range(frame, sample, column, season)[plan.rows]
        if (blank := frame.data[column].isna().to_numpy()[plan.rows]).any():
            warn(f"{frame.where(column=column)}: blank for {roster.named(blank)}, which was taken as no.", Gravity.ROWS)
        prefix = f"Season {season}, {species}: " if season else f"{species}: "
    return as_design(roster, weigh(roster, counts, inside, year, prefix), plan.places, plan.balanced, prefix)


def open_units(frame: Table, sample: Table | None, season: str) -> NDArray[np.object_]:
    """Give the ids of the sampling units that were habitat in a season."""
    roster = _plan(frame, sample).roster
    return roster.ids[roster.in_frame(season_year(season))]


def as_design(
    roster: Roster, weighed: Weights, places: NDArray[np.float64] | None, balanced: bool, prefix: str = ""
) -> Design:
    """Put the weighed reaches in the order of their ids, and say what a stratum with one reach does to the variance."""
    order = np.argsort(roster.ids[weighed.rows], kind="stable")
    rows, (groups, strata) = weighed.rows[order], np.unique(weighed.groups[order], return_inverse=True)
    places = None if places is None or np.isnan(places[rows]).any() else places[rows]
    size_cv2 = weighed.size_cv2[order] if weighed.size_cv2.any() else None
    design = Design(roster.ids[rows], strata, weighed.weights[order], places, balanced, size_cv2)
    for code in np.flatnonzero(np.bincount(strata[design.sampled]) == 1):
        lone = f"{prefix}only {roster.named(rows[design.sampled & (strata == code)])} was surveyed"
        lone += f" in the sample of {group_name(roster, groups[code])}"
        if len(rows) == 1:
            raise InputError(f"{lone}, and one reach gives no standard error. Give at least two surveyed reaches.")
        text = "{cases}, so its variance was taken from the differences among all the surveyed reaches."
        gather(text, lone, Gravity.INTERVAL)
    return design


def _plan(frame: Table, sample: Table | None) -> _Plan:
    """Set the sample against the frame once, and keep the result with the frame for as long as both stay the same."""
    plan: _Plan | None = vars(frame).get("_plan")
    data = None if sample is None else sample.data
    if plan is None or plan.frame is not frame.data or plan.sample is not data:
        roster, rows = frame_roster(frame, sample)
        balanced = sample is not None and is_balanced(sample)
        places = places_m(frame.data, ground_crs(frame.data))[rows] if balanced and frame.has_place else None
        index = pd.Index(roster.ids, dtype=object)
        plan = vars(frame)["_plan"] = _Plan(frame.data, data, roster, rows, index, balanced, places)
    return plan
