"""Precision and power against the number of reaches."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, listed
from ....estimators.intervals import critical_value
from ....feedback import Gravity, gather, note, progress
from ....records.tables.columns import parse_column
from ....records.tables.schema import Column
from ....records.tables.table import Table, by_keys, own_column
from ....records.tally import tally_of
from ....reports.charts.planning import planning_chart
from ....sampling.draws.precision import Spread, TrendGoal, is_census, resized, spread
from ...design.frame_changes import refuse_renumbered
from ...design.sampling_units import sampling_units, stratum_codes
from ...design.stored_draw import numbers
from ...design.survey_design import survey_design

_FEW = 10  # a plan from fewer reaches is rough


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
    if column not in reaches.headers:
        reaches.account(column, "value", "named by value")
    reaches.set_aside(reaches.data["_value"].isna(), "a blank total is a reach that was not surveyed")
    reaches.set_aside(numbers(reaches, "weight") == 0, "a weight of 0 stands for no reach")
    keys = [name for name in ("season", "species") if name in reaches and reaches.data[name].notna().any()]
    parts = by_keys(reaches, keys)
    reaches.tally = tally_of(reaches, reach="reach_id", season="season", species="species")
    trend = TrendGoal(change_pct, years, process_cv, target_power, confidence)
    curves, needed, empty = [], [], []
    for done, (named, data) in enumerate(parts):
        progress(done / len(parts))
        label = " ".join(named.values()) or "these reaches"
        if len(data) < 2 or not data["_value"].any():
            empty.append(label)
            continue
        past = _spread(replace(reaches, data=data), frame, frame_size, named, column == "estimate")
        if len(data) < _FEW:
            gather(
                f"{{cases}}: the plan rests on fewer than {_FEW} reaches. Take it as rough.",
                f"For {label} ({len(data)})",
                Gravity.INTERVAL,
            )
        n = past.sample_sizes()
        se = past.se(n)
        cv = se / past.total
        curve = {
            "n": n,
            "se": se,
            "cv": cv,
            "margin_pct": 100 * se / past.total * [critical_value(confidence, max(k - past.strata, 1)) for k in n],
            "power": trend.power_at(cv),
            "detectable_decline_pct": trend.detectable_decline_pct(cv),
        }
        curves.append(pd.DataFrame({**named, **curve}))
        fewest = {"n_for_cv": past.fewest(target_cv**2), "n_for_power": past.fewest(trend.cv2_allowed())}
        for name, goal in (("n_for_cv", f"a CV of {target_cv:g}"), ("n_for_power", f"a power of {target_power:g}")):
            if fewest[name] is None:
                gather(f"{{cases}}: even all {past.reaches:,} reaches would not give {goal}.", f"For {label}")
        needed.append(
            {**named, "total": past.total, "reaches_surveyed": len(data), "frame_size": past.reaches, **fewest}
        )
    if not curves:
        raise reaches.error("a plan needs at least two reaches, not all of them 0. Give a season with more to go on.")
    if empty:
        note(f"There is no plan for {listed(empty)}: that needs at least two reaches, not all of them 0.")
    precision = pd.concat(curves, ignore_index=True)
    change = f"{change_pct:+g}% a year over {years} years"
    return {
        "precision": precision,
        "needed": pd.DataFrame(needed).astype({"n_for_cv": "Int64", "n_for_power": "Int64"}),
        "chart": lambda: planning_chart(precision, target_cv, target_power, change, process_cv),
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
        refuse_renumbered(frame, part)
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
    census = is_census(weights)
    if np.count_nonzero(~census) < 2 or weights[~census].sum() < 2:
        raise part.error("a plan needs two reaches that are not census reaches. Give a season with more to go on.")
    if census.any():
        note("Census reaches (weight 1) are taken to be surveyed every year, on top of n.")
    return spread(values, variances, resized(weights, frame_size) if frame_size else weights, strata, census)
