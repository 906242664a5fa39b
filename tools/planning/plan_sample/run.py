"""Precision and power against the number of reaches."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.intervals import critical_value
from ....feedback import note, progress
from ....records.tables.columns import parse_column
from ....records.tables.schema import Column
from ....records.tables.table import Table, by_keys, own_column
from ....reports.charts.planning import planning_chart
from ....sampling.draws.precision import Spread, cv2_allowed, effect_needed, slope_se, spread, trend_power
from ...design.sampling_units import sampling_units, stratum_codes
from ...design.stored_draw import numbers
from ...design.survey_design import survey_design

_EVERY_N_UP_TO = 300  # beyond this the table steps by about 5%
_FEW = 10


def run(
    reaches: Table,
    value: str | None,
    frame: Table | None,
    frame_size: int | None,
    target_cv: float,
    years: int,
    change_pct: float,
    process_cv: float,
    target_power: float,
    confidence: float,
) -> dict[str, Any]:
    """Work out the curves for each season and species."""
    if not change_pct:
        raise InputError("change_pct is 0, which is no trend. Give the yearly change to be seen, such as -10.")
    column = own_column(reaches, value or "estimate")
    if column not in reaches and value is None:
        raise reaches.error(f"there is no estimate column. Set value to one of {listed(reaches.data.columns, 30)}.")
    reaches.data["_value"] = parse_column(reaches, Column(column, "number", "", minimum=0))
    reaches.set_aside(reaches.data["_value"].isna(), "a blank total is a reach that was not surveyed")
    reaches.set_aside(numbers(reaches, "weight") == 0, "a weight of 0 stands for no reach")
    keys = [name for name in ("season", "species") if name in reaches and reaches.data[name].notna().any()]
    parts = by_keys(reaches, keys)
    slope, effect = np.log1p(change_pct / 100), effect_needed(target_power, years, confidence)
    curves, needed, empty = [], [], []
    for done, (named, data) in enumerate(parts):
        progress(done / len(parts))
        label = " ".join(named.values()) or "these reaches"
        if len(data) < 2 or not data["_value"].any():
            empty.append(label)
            continue
        past = _spread(replace(reaches, data=data), frame, frame_size, named, column == "estimate")
        if len(data) < _FEW:
            note(f"The plan for {label} rests on only {counted(len(data), 'reach', 'reaches')}. Take it as rough.")
        n = _sizes(past)
        se = past.se(n)
        error = np.maximum(slope_se(se / past.total, process_cv, years), 1e-12)
        curve = {
            "n": n,
            "se": se,
            "cv": se / past.total,
            "margin_pct": 100 * se / past.total * [critical_value(confidence, max(k - past.strata, 1)) for k in n],
            "power": trend_power(slope / error, years, confidence),
            "detectable_decline_pct": -100 * np.expm1(-effect * error),
        }
        curves.append(pd.DataFrame({**named, **curve}))
        allowed = cv2_allowed(abs(slope) / max(effect, 1e-6), process_cv, years)
        fewest = {"n_for_cv": _fewest(past, target_cv**2), "n_for_power": _fewest(past, allowed)}
        for name, goal in (("n_for_cv", f"a CV of {target_cv:g}"), ("n_for_power", f"a power of {target_power:g}")):
            if fewest[name] is None:
                note(f"For {label}, even all {past.reaches:,} reaches would not give {goal}.")
        needed.append(
            {**named, "total": past.total, "reaches_surveyed": len(data), "frame_size": past.reaches, **fewest}
        )
    if not curves:
        raise reaches.error("a plan needs at least two reaches, not all of them 0. Give a season with more to go on.")
    if empty:
        note(f"There is no plan for {listed(empty)}: that needs at least two reaches, not all of them 0.")
    precision = pd.concat(curves, ignore_index=True)
    trend = f"{change_pct:+g}% a year over {years} years"
    return {
        "precision": precision,
        "needed": pd.DataFrame(needed).astype({"n_for_cv": "Int64", "n_for_power": "Int64"}),
        "chart": lambda: planning_chart(precision, target_cv, target_power, trend, process_cv),
    }


def _spread(part: Table, frame: Table | None, frame_size: int | None, named: dict[str, str], with_se: bool) -> Spread:
    """Weigh one season's reaches by their own weights, else by the frame, else equally."""
    data, (strata, _) = part.data, stratum_codes(part)
    if "reach_id" in part:
        again = data["reach_id"].duplicated(keep=False) & data["reach_id"].notna()
        part.refuse(again, "{values} occurs more than once. Give one total per reach, season and species.", "reach_id")
    values, weights = data["_value"].to_numpy(), numbers(part, "weight")
    variances = np.nan_to_num(numbers(part, "se")) ** 2 * with_se
    if "weight" in part:
        part.refuse(np.isnan(weights), "the cell is blank. Give every reach a weight, or none of them.", "weight")
    elif frame is not None and "reach_id" in part:
        units = sampling_units(frame)
        problem = f"{{values}} is not a sampling unit of {frame.name}. Add a sub-reach's total to that of its reach."
        part.refuse(~data["reach_id"].isin(units), problem, "reach_id")
        design = survey_design(frame, None, data["reach_id"].tolist(), **named)
        rows = pd.Index(data["reach_id"]).get_indexer(design.reach_ids)
        values, variances, weights, strata = values[rows], variances[rows], design.weights, design.strata
    else:
        frame_size = frame_size or (None if frame is None else sampling_units(frame).nunique())
        if frame_size is None:
            raise part.error("the size of the frame is not known. Give frame or frame_size, or add a weight column.")
        weights = np.full(len(values), frame_size / len(values))
        if frame_size < len(values):
            raise part.error(f"there are {len(values):,} reaches, but the frame has {frame_size:,}. Check its size.")
    census = np.isclose(weights, 1) & ~np.isclose(weights, 1).all()
    if np.count_nonzero(~census) < 2 or weights[~census].sum() < 2:
        raise part.error("a plan needs two reaches that are not census reaches. Give a season with more to go on.")
    if census.any():
        note("Census reaches (weight 1) are taken to be surveyed every year, on top of n.")
    if frame_size:
        weights = np.where(census, 1, weights * frame_size / weights[~census].sum())
    return spread(values, variances, weights, strata, census)


def _sizes(past: Spread) -> np.ndarray:
    """List the numbers of reaches to tabulate, from two a stratum to the whole frame."""
    steps = _EVERY_N_UP_TO * 1.05 ** np.arange(np.log(max(past.reaches / _EVERY_N_UP_TO, 1)) / np.log(1.05) + 1)
    n = np.concatenate([np.arange(2 * past.strata, _EVERY_N_UP_TO), steps.round(-1), [past.reaches]])
    return np.unique(np.clip(n, 2 * past.strata, past.reaches)).astype(np.int64)


def _fewest(past: Spread, cv2: float) -> int | None:
    """Solve equation 7 for the fewest reaches that give a squared CV, if any number does."""
    room = cv2 * past.total**2 - past.within
    if room <= 0:
        return None
    n = past.reaches**2 * past.between / (room + past.reaches * past.between)
    return min(max(int(np.ceil(n - 1e-9)), 2 * past.strata), past.reaches)
