"""The fish-days of each reach, with a note wherever a rule stood in for missing surveys."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ...errors import listed
from ...estimators.fish import auc
from ...feedback import Gravity, note, progress, warn, warn_if

_LARGE_SHARE = 0.05


def reach_areas(
    visits: pd.DataFrame, residence_days: float, efficiency: float, method: str, ends: str, prefix: str
) -> pd.DataFrame:
    """Give a row per reach for one season and species, and say where a rule stood in for missing surveys."""
    all_days = (visits["date"] - visits["date"].min()).dt.days.to_numpy(dtype=float)
    all_counts, rows = visits["count"].to_numpy(dtype=float), []
    members = visits.groupby("reach_id").indices
    for done, (reach, places) in enumerate(members.items()):
        progress(done / len(members))
        days, counts = all_days[places], all_counts[places]
        area = auc.gaussian(days, counts, efficiency) if method == "gaussian" else None
        area = area or auc.trapezoid(days, counts, residence_days, efficiency, ends == "extend" or len(days) == 1)
        row: dict[str, Any] = {"reach_id": reach, "visits": len(days)}
        row |= {"first_count": counts[0], "peak_count": counts.max(), "last_count": counts[-1]}
        row |= {"fish_days": area.fish_days, "variance": area.variance, "basis": area.basis}
        rows.append(row | {"straight": auc.between_surveys(days, counts), "tails": auc.tails(counts, residence_days)})
    reaches = pd.DataFrame(rows)
    _note_rules(reaches, method, ends, prefix)
    return reaches.drop(columns=["straight", "tails"])


def _note_rules(reaches: pd.DataFrame, method: str, ends: str, prefix: str) -> None:
    ids, once, curved = reaches["reach_id"], reaches["visits"] == 1, reaches["basis"] == "gaussian"
    if once.any():
        warn(
            f"{prefix}reach {listed(ids[once])} was visited once, which gives no curve. Its fish-days are its count "
            "times the residence time, which is a minimum.",
            Gravity.ASSUMED,
        )
    open_ended = (reaches["tails"] > 0) & ~once
    if (cut := open_ended & ~curved).any():
        days = f"{reaches['tails'][cut].sum():,.1f} fish-days"
        rule = (
            f"Extending them to zero added {days} to the {reaches['straight'].sum():,.1f} between surveys."
            if ends == "extend"
            else f"Fish outside the surveyed days are left out, so the estimate is low; ends=extend would add {days} "
            f"to the {reaches['fish_days'].sum():,.1f} counted."
        )
        warn_if(
            reaches["tails"][cut].sum() > _LARGE_SHARE * reaches["straight"].sum(),
            f"{prefix}the counts of reach {listed(ids[cut])} do not start and end at zero. {rule}",
            Gravity.ASSUMED,
        )
    if (open_ended & curved).any():
        note(
            f"{prefix}the counts of reach {listed(ids[open_ended & curved])} do not start and end at zero. The "
            "Gaussian curve fills in the ends."
        )
    if (wide := curved & (reaches["fish_days"] > 1.5 * reaches["straight"])).any():
        warn(
            f"{prefix}the curve of reach {listed(ids[wide])} holds over 1.5 times the trapezoid's area. Check it.",
            Gravity.ASSUMED,
        )
    if method == "gaussian" and (plain := ~curved & (reaches["peak_count"] > 0)).any():
        note(
            f"{prefix}reach {listed(ids[plain])} has fewer than three counts above zero, or no peak, so the trapezoid "
            "was used instead of a Gaussian curve."
        )
