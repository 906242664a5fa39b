"""The escapement that a sample of fish is expanded to, and the rows that the make-up tools report."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, listed
from ...estimators.fish.composition import Estimate, product
from ...estimators.intervals import log_limits, total_row
from ...feedback import Gravity, warn
from ...records.fish.measures import set_aside_placeholders
from ...records.fish.own_columns import account_for, naming_unread
from ...records.tables.table import Table
from ...records.totals import RUN_KEYS

_NOT_FISH = ("redds", "angler_hours", "target_hours")


@dataclass(frozen=True)
class SampledRun:
    """One escapement and the fish examined from it, each row standing for `count` fish."""

    keys: dict[str, str]
    escapement: Estimate
    quantity: str
    fish: pd.DataFrame

    @property
    def population(self) -> float:
        """The fish that the sample was drawn from."""
        return max(self.escapement.value, self.fish["count"].sum())

    def row(self, share: Estimate, confidence: float, method: str, **labels: Any) -> dict[str, Any]:
        """Make the row of `totals` for a share of this run."""
        number = product(self.escapement, share)
        se = math.sqrt(number.variance)
        return {
            **self.keys,
            **labels,
            **total_row(number.value, se, number.limits, confidence=confidence, method=method, quantity=self.quantity),
            "share": share.value,
            "share_se": math.sqrt(share.variance),
            "share_lower": share.limits[0],
            "share_upper": share.limits[1],
        }


def count_fish(fish: Table) -> None:
    """Give each row the `count` of fish that it stands for."""
    if "count" not in fish:
        fish.data["count"] = 1.0
    fish.refuse(fish.data["count"].isna(), "the number of fish is blank. Fill it in.", "count")
    set_aside_placeholders(fish, "count")
    fish.tally["fish"] = int(fish.data["count"].sum())


def sampled_runs(
    fish: Table,
    totals: Table | None,
    escapement: float | None,
    escapement_se: float | None,
    select: Mapping[str, str] | None,
    confidence: float,
) -> list[SampledRun]:
    """Pair the fish of each season and species with their one row of `totals`, or with `escapement`."""
    keys = [key for key in RUN_KEYS if key in fish and fish.data[key].notna().any()]
    rows = _escapements(totals, escapement, escapement_se, select or {})
    for key in keys:
        fish.set_aside(fish.data[key].isna(), f"no {key}", severity="warning")
        if key in rows:
            _match(fish, rows, key)
    data = fish.data[fish.data["count"] > 0]
    if data.empty:
        raise fish.error("there are no fish to take shares from. Give a row for each fish examined.")
    fish.tally["fish"] = int(data["count"].sum())
    runs, used = [], set()
    for _, own in data.groupby(data.groupby(keys).ngroup() if keys else np.zeros(len(data))):
        found, named = rows, {key: own[key].iloc[0] for key in keys}
        for key in keys:
            found = found[found[key] == named[key]] if key in rows else found
        row = _only_row(found, totals, named)
        if row.name in used:
            raise fish.error(f"the fish differ in {' or '.join(keys)}, but there is one escapement. Keep one run's.")
        used.add(row.name)
        named = {key: value for key in RUN_KEYS if pd.notna(value := named.get(key, row.get(key)))}
        runs.append(
            _run(row, named, own, confidence, "" if totals is None or "se" in totals else naming_unread(totals))
        )
    return runs


def _escapements(
    totals: Table | None, escapement: float | None, se: float | None, select: Mapping[str, str]
) -> pd.DataFrame:
    if (totals is None) == (escapement is None):
        raise InputError("Give either totals, the table from another tool, or escapement, a number of fish.")
    if totals is None:
        if select:
            raise InputError("select chooses a row of totals, which is not given. Leave it out.")
        return pd.DataFrame({"estimate": [escapement], "se": [math.nan if se is None else se]})
    if se is not None:
        raise InputError("escapement_se goes with escapement; totals has its own se column. Leave it out.")
    rows = totals.data.drop(columns=[key for key in RUN_KEYS if key in totals and totals.data[key].isna().all()])
    for name, value in select.items():
        if name not in rows:
            raise totals.error(f'select names "{name}", which is not a column. The columns are {listed(rows, 30)}.')
        text = rows[name].astype(str).str.strip().str.lower()
        if not (text == value.lower()).any():
            raise totals.error(f'select asks for "{value}". Choose one of {listed(text.unique(), 30)}.', column=name)
        rows = rows[text == value.lower()]
        account_for(totals, name, "select", "named by select")
    if len(below := rows.index[rows["estimate"] < 0]):
        raise totals.error("a negative escapement cannot be shared out. Leave that row out.", below, "estimate")
    return rows


def _match(fish: Table, rows: pd.DataFrame, key: str) -> None:
    missing = ~fish.data[key].isin(rows[key])
    if missing.all():
        fish.refuse(missing, f"totals has no row for {{values}}, only {listed(rows[key].unique())}. Match them.", key)
    fish.set_aside(missing, f"its {key} has no escapement in totals", severity="warning")


def _only_row(found: pd.DataFrame, totals: Table | None, named: Mapping[str, str]) -> pd.Series:
    if totals is not None and found.empty:
        raise totals.error(f"there is no row for {', '.join(named.values()) or 'the run'}. Add it.")
    if totals is not None and len(found) > 1:
        labels = [name for name in found if not pd.api.types.is_float_dtype(found[name]) and found[name].nunique() > 1]
        example = f", such as {labels[0]}={found[labels[0]].iloc[-1]}" if labels else ""
        raise totals.error(
            f"several rows could be the escapement. Choose one with select{example}, or give the fish a season or "
            "species column.",
            found.index,
        )
    return found.iloc[0]


def _run(row: pd.Series, keys: dict[str, str], fish: pd.DataFrame, confidence: float, unread: str) -> SampledRun:
    estimate, se, name = float(row["estimate"]), row.get("se", math.nan), ", ".join(keys.values()) or "the run"
    if pd.isna(se):
        warn(
            f"The escapement of {name} has no standard error, so the intervals take it as exact.{unread}",
            Gravity.INTERVAL,
        )
        se = 0.0
    lower, upper = log_limits(estimate, se, confidence)
    if row.get("confidence") == confidence and 0 < row.get("lower", 0) <= estimate <= row.get("upper", 0):
        lower, upper = row["lower"], row["upper"]  # these know the estimate's own skew and degrees of freedom
    quantity = row["quantity"] if pd.notna(row.get("quantity")) else "fish"
    if quantity in _NOT_FISH:
        warn(
            f"The total of {name} is of {quantity}, not of fish, and so are the numbers made from it.", Gravity.MISREAD
        )
    if fish["count"].sum() > estimate:
        warn(
            f"More fish were examined ({fish['count'].sum():,.0f}) than the escapement of {name}. Check both.",
            Gravity.MISREAD,
        )
    return SampledRun(keys, Estimate(estimate, se**2, (max(lower, 0.0), upper)), quantity, fish)
