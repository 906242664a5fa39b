"""The design-based total of any column of a sample."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import listed
from ....estimators.design import Design, Variance, area_total
from ....estimators.intervals import symmetric_limits, total_row
from ....estimators.local_variance import NEIGHBOURS
from ....feedback import note, progress
from ....records.tables.columns import parse_column
from ....records.tables.schema import Column
from ....records.tables.table import Table, by_keys, own_column
from ....records.values.projection import ground_crs, places_m
from ....records.values.seasons import season_year
from ....sampling.draws.roster import Roster, State
from ....sampling.draws.weights import in_sample, weigh
from ...design.stored_draw import is_balanced, read_roster
from ...design.survey_design import as_design

_WHOLE = "all"


def run(
    sample: Table,
    value: str,
    variance: Variance,
    by: str | None,
    finite_correction: bool,
    year: int | None,
    confidence: float,
) -> dict[str, Any]:
    """Expand the values to the frame and to each sub-area."""
    column, by = own_column(sample, value), by and own_column(sample, by)
    if "status" not in sample:
        sample.set_aside(sample.data["weight"] == 0, "a weight of 0 stands for no reach")
    repeated = "reach_id" in sample and sample.data["reach_id"].dropna().duplicated().any()
    keys = [name for name in ("season", "species") if name in sample and (repeated or sample.data[name].nunique() > 1)]
    if (small := sample.data["weight"].between(0, 1 - 1e-9, inclusive="neither")).any():
        text = "a weight under 1 stands for less than its own reach. If these are chances, give 1 / chance."
        sample.report("warning", "bad_value", sample.data.index[small], text, "weight")
    rows = []
    for named, data in by_keys(sample, keys):
        part = replace(sample, data=data)
        prefix = f"{', '.join(named.values())}: " if keys else ""
        values = parse_column(part, Column(column, "number", "")).to_numpy(dtype=float)
        roster = read_roster(part)
        design, used = _design(
            part, roster, values, column, variance, year or season_year(named.get("season", "")), prefix
        )
        kind = _variance(part, design, variance)
        areas = _areas(part, by, used)
        for done, (area, inside) in enumerate(areas.items()):
            progress(done / len(areas))
            made = _row(design, values[used], inside, kind, finite_correction, confidence, value)
            rows.append({**named, "area": area, **made})
    return {"totals": pd.DataFrame(rows)}


def _design(
    sample: Table,
    roster: Roster,
    values: NDArray[np.float64],
    column: str,
    variance: Variance,
    year: int | None,
    prefix: str,
) -> tuple[Design, NDArray[np.int64]]:
    """Give the design of the rows that have values, and their positions."""
    if not roster.planned.any():
        raise sample.error("no base reach has a weight above 0. Give each its weight.", column="weight")
    lost = (roster.state == State.REFUSED) | (roster.state == State.OUT_OF_TARGET)
    if (unused := lost & ~np.isnan(values)).any():
        note(f"{prefix}{roster.named(unused)}: refused or out of target, so the value given was not used.")
    measured = ~np.isnan(values) & ~lost
    if not measured.any():
        raise sample.error("no sampled reach has a value. Fill them in, writing 0 where there was none.", column=column)
    counts = in_sample(roster, measured, year, prefix, spare=False)
    weighed = weigh(roster, counts, np.ones(len(counts), dtype=bool), year, prefix)
    places = places_m(sample.data, ground_crs(sample.data)) if variance == "local" and sample.has_place else None
    design = as_design(roster, weighed, places, "draw_method" not in sample or is_balanced(sample), prefix)
    if not design.sampled.all() and "selection" not in sample:
        alone = roster.named(np.isin(roster.ids, design.reach_ids[~design.sampled]))
        note(f"{prefix}{alone}: a weight of 1 was taken as a census, which adds nothing to the standard error.")
    return design, pd.Index(roster.ids, dtype=object).get_indexer(design.reach_ids)


def _variance(sample: Table, design: Design, wanted: Variance) -> Variance:
    """Give the kind of variance that can be had, and say if it is not what was asked for."""
    if wanted == "srs" or not design.sampled.any():
        return wanted
    sizes = np.unique(design.strata[design.sampled], return_counts=True)[1]
    for lacking, what in (
        (not design.balanced, "a spatially balanced sample, and its draw_method names none"),
        (design.places is None, "a place for every reach"),
        (sizes.max() < NEIGHBOURS, f"at least {NEIGHBOURS} reaches in a stratum"),
    ):
        if lacking:
            note(f"{sample.name}: local variance needs {what}, so the simple random variance was used.")
            return "srs"
    if sizes.min() < NEIGHBOURS:
        note(f"The simple random variance was used for each stratum with fewer than {NEIGHBOURS} reaches.")
    if not is_balanced(sample):
        note(f"Local variance takes {sample.name} to be spatially balanced. If it is not, set variance to srs.")
    return "local"


def _areas(sample: Table, by: str | None, used: NDArray[np.int64]) -> dict[str, NDArray[np.bool_]]:
    areas = {}
    if by:
        labels = parse_column(sample, Column(by, "id", "")).to_numpy(dtype=object)
        counted = np.isin(np.arange(len(labels)), used)
        sample.refuse(pd.isna(labels) & counted, "the cell is blank. Give every surveyed reach a sub-area.", by)
        areas = {name: labels[used] == name for name in sorted(set(labels[used]))}
        if len(areas) > 1:
            sample.refuse(labels == _WHOLE, f'"{_WHOLE}" is the name of the whole frame. Rename that sub-area.', by)
        if unseen := sorted(set(labels[~pd.isna(labels)]) - set(areas)):
            note(f"No reach was surveyed in {listed(unseen)}, so there is no total for it. That is not a zero.")
    return {**areas, _WHOLE: np.ones(len(used), dtype=bool)}


def _row(
    design: Design,
    values: NDArray[np.float64],
    inside: NDArray[np.bool_],
    variance: Variance,
    finite: bool,
    confidence: float,
    quantity: str,
) -> dict[str, Any]:
    area = area_total(design, values, inside, variance, finite=finite)
    total = area.total
    lower, upper = symmetric_limits(total.estimate, total.se, confidence, total.df)
    limits = (max(lower, 0.0) if values.min() >= 0 else lower, upper)
    if not values[inside].any() and design.sampled.any():
        note(f"Where {quantity} is 0 in every surveyed reach the standard error is 0 too, but others may hold some.")
    return {
        **total_row(total.estimate, total.se, limits, confidence=confidence, method=variance, quantity=quantity),
        "mean": area.mean,
        "mean_se": area.mean_se,
        "reaches_surveyed": int(inside.sum()),
        "reaches_in_frame": area.size,
    }
