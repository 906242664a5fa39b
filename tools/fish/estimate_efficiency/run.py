"""Observer efficiency for live counts, by Poxon's comparison and solution methods."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.fish.efficiency import compared_efficiencies, solved_efficiency
from ....estimators.intervals import total_row
from ....feedback import Gravity, note, warn
from ....records.fish.live_counts import counts_by_visit
from ....records.fish.own_columns import naming_unread
from ....records.tables.table import Table
from ..fish_days import reach_areas
from .tagged_fish import tagged_present


def run(
    counts: Table | None,
    method: str,
    tags: Table | None,
    detections: Table | None,
    life_covariates: list[str] | None,
    life_interval: str,
    escapement: float | None,
    escapement_se: float,
    residence_days: float | None,
    residence_se_days: float,
    fish_days: float | None,
    confidence: float,
) -> dict[str, Any]:
    """Check that the method has its inputs, and apply it."""
    if counts is not None and "species" in counts and counts.data["species"].nunique() > 1:
        species = listed(sorted(counts.data["species"].dropna().unique()))
        raise counts.error(f"there are several species ({species}). Run one at a time.", column="species")
    if method == "solution":
        if escapement is None or residence_days is None:
            raise InputError("The solution method needs escapement and residence_days. Give both.")
        area = _fish_days(counts, fish_days, residence_days)
        row = _solution(area, (escapement, escapement_se), (residence_days, residence_se_days), confidence)
        return {"efficiency": pd.DataFrame([row])}
    if counts is None or "tagged_seen" not in counts or (tags is None and "base_present" not in counts):
        unread = "" if counts is None else naming_unread(counts)
        raise InputError(
            "The comparison method needs counts with a tagged_seen column, and either tags and detections or a "
            "base_present column. To work back from a known escapement instead, set method to solution." + unread
        )
    surveys = counts_by_visit(counts, None, "tagged_seen")[["reach_id", "date", "tagged_seen"]]
    outputs: dict[str, Any] = {}
    if tags is None:
        surveys = surveys.merge(_stated_present(counts))
    else:
        base, high, outputs = tagged_present(
            surveys, tags, detections, life_covariates or [], life_interval, confidence
        )
        surveys = surveys.assign(base_present=base, high_present=high)
    surveys = _with_efficiencies(counts, surveys)
    return {"efficiency": _comparison(surveys, confidence), "surveys": surveys, **outputs}


def _fish_days(counts: Table | None, fish_days: float | None, residence_days: float) -> float:
    if fish_days is not None and counts is None:
        return fish_days
    if counts is None or fish_days is not None or "count" not in counts:
        unread = "" if counts is None or "count" in counts else naming_unread(counts)
        raise InputError(
            f"The solution method needs either counts with a count column, or fish_days. Give one.{unread}"
        )
    visits = counts_by_visit(counts, None)
    if visits["season"].nunique() > 1:
        raise counts.error(f"there are several seasons ({listed(visits['season'].unique())}). Run one at a time.")
    if not visits["count"].any():
        raise counts.error("no fish was counted, so there is no efficiency to solve for. Check the count column.")
    total = 0.0
    for _, own in visits.groupby("species"):  # one species, and any fish not identified
        total += reach_areas(own, residence_days, 1.0, "trapezoid", "as_counted", "Fish-days: ")["fish_days"].sum()
    return total


def _solution(
    fish_days: float, escapement: tuple[float, float], stay: tuple[float, float], confidence: float
) -> dict[str, Any]:
    estimate, se, limits = solved_efficiency(fish_days, escapement, stay, confidence)
    if estimate > 1:
        warn(
            "The efficiency is above 1: more fish-days were counted than this escapement and residence time allow.",
            Gravity.ASSUMED,
        )
    if not se:
        warn("With escapement_se and residence_se_days at 0, the efficiency has no interval.", Gravity.INTERVAL)
    row = total_row(estimate, se, limits, confidence=confidence, method="solution", quantity="efficiency")
    return row | {"fish_days": fish_days}


def _stated_present(counts: Table) -> pd.DataFrame:
    base = counts.data["base_present"]
    counts.refuse(base.isna(), "the cell is blank. Write 0 if no tagged fish was present.", "base_present")
    high = counts.data["high_present"].fillna(base) if "high_present" in counts else base
    counts.refuse(high < base, "the high count is below the base count. Correct it.", "high_present")
    return counts.data[["reach_id", "date", "base_present"]].assign(high_present=high)


def _with_efficiencies(counts: Table, surveys: pd.DataFrame) -> pd.DataFrame:
    seen, names = surveys["tagged_seen"], surveys["reach_id"] + surveys["date"].dt.strftime(" on %Y-%m-%d")
    used = surveys["high_present"] > 0
    if not used.any():
        raise counts.error("no tagged fish was present on any survey. Check that reaches and dates match the tags'.")
    if (stray := ~used & (seen > 0)).any():
        warn(
            f"Tagged fish were seen in reach {listed(names[stray])}, where none should be. Those surveys are not used.",
            Gravity.ROWS,
        )
    if (extra := used & (seen > surveys["base_present"])).any():
        warn(
            f"More tagged fish were seen than the base count in reach {listed(names[extra])}, so it was raised.",
            Gravity.ROWS,
        )
    note(f"{int(used.sum())} of {counted(len(surveys), 'survey')} had tagged fish present and give an efficiency.")
    for basis in ("base", "high"):
        surveys[f"{basis}_present"] = np.maximum(surveys[f"{basis}_present"], seen * used)
    for basis in ("base", "high"):
        surveys[f"{basis}_efficiency"] = seen / surveys[f"{basis}_present"].where(surveys[f"{basis}_present"] > 0)
    return surveys.astype(dict.fromkeys(("tagged_seen", "base_present", "high_present"), int))


def _comparison(surveys: pd.DataFrame, confidence: float) -> pd.DataFrame:
    seen, base, high = (surveys[name].to_numpy(dtype=float) for name in ("tagged_seen", "base_present", "high_present"))
    rows = []
    for basis, own in compared_efficiencies(seen, base, high, confidence).items():
        row = total_row(
            own.estimate, own.se, own.limits, confidence=confidence, method="comparison", quantity="efficiency"
        )
        each = own.by_survey
        rows.append({"basis": basis, **row, "median": np.median(each), "mean": each.mean(), "surveys": len(each)})
    return pd.DataFrame(rows)
