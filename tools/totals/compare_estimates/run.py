"""One chart of several methods' estimates."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any

import pandas as pd

from ....errors import InputError, counted, listed
from ....feedback import Gravity, gather, note, warn
from ....records.tables.table import Table
from ....records.totals import PLACES, check_totals, text_of
from ....reports.charts.comparison import comparison_chart
from ..stated_uncertainty import uncertainty

_MOST_ROWS = 150
_SAME = ["season", "species", "quantity"]
_UNSTATED = "not stated"


def run(
    totals: Table,
    totals_2: Table | None,
    totals_3: Table | None,
    totals_4: Table | None,
    totals_5: Table | None,
    totals_6: Table | None,
    labels: list[str] | None,
    title: str | None,
) -> dict[str, Any]:
    """Stack the tables, line up their seasons and species, and name each row."""
    tables = [table for table in (totals, totals_2, totals_3, totals_4, totals_5, totals_6) if table is not None]
    if labels and len(labels) != len(tables):
        raise InputError(
            f"labels has {counted(len(labels), 'name')} for {counted(len(tables), 'table')}. Give one each."
        )
    rows = pd.DataFrame([row for table, name in zip(tables, labels or [""] * 6) for row in _rows(table, name)])
    if len(rows) > _MOST_ROWS:
        raise InputError(f"{len(rows):,} estimates are too many for one chart. Keep at most {_MOST_ROWS}.")
    for key in ("season", "species"):
        named = rows[key][rows[key] != ""].unique()
        if len(named) == 1 and (rows[key] == "").any():
            warn(f"Estimates without a {key} are taken to be for {named[0]}, like the others.", Gravity.ASSUMED)
            rows[key] = named[0]
        elif len(named) and (rows[key] == "").any():
            note(f"Some estimates have no {key} and are drawn apart. Add a {key} column to set them beside the others.")
    twins = rows.duplicated([*_SAME, "label"], keep=False)
    rows.loc[twins, "label"] = rows["label"] + " (" + rows["source"] + ")"
    rows = rows.sort_values([*_SAME, "table", "label", "estimate"], kind="stable")
    _note_differences(rows)
    rows = rows.drop(columns=["table", "place"])
    return {"estimates": rows, "chart": lambda: comparison_chart(rows, title or "")}


def _rows(table: Table, name: str) -> list[dict[str, Any]]:
    check_totals(table)
    places = [place for place in PLACES if place in table]
    for place in places:
        whole = table.data[place].astype(str) == "all"
        if whole.any():
            table.set_aside(~whole, f'it is part of the {place} "all"')
    table.tally = {"estimate": len(table.data)}
    methods = table.data["method"].nunique() if "method" in table else 0
    rows = []
    for row in table.data.to_dict("records"):
        level = row.get("confidence", math.nan)
        known = uncertainty(row, level if 0 < level < 1 else 0.95)
        if known is None:
            note(f"{table.name} has an estimate without an interval, which is drawn as a bare point.")
        elif math.isnan(row.get("lower", math.nan) + row.get("upper", math.nan)):
            level = level if 0 < level < 1 else 0.95
            note(f"{table.name} has an estimate with an se but no limits, so it gets a log-normal interval.")
        se, (lower, upper) = known or (math.nan, (math.nan, math.nan))
        method = text_of(row, "method")
        place = ", ".join(filter(lambda text: text not in ("", "all"), (text_of(row, place) for place in places)))
        parts = [name, method.replace("_", " ") if methods > 1 or not name else "", place]
        species = text_of(row, "species")
        rows.append(
            {
                "season": text_of(row, "season"),
                "species": "" if species == "all" else species,
                "quantity": text_of(row, "quantity").lower() or _UNSTATED,
                "label": ", ".join(filter(None, parts)) or table.name,
                "estimate": row["estimate"],
                "se": se,
                "lower": lower,
                "upper": upper,
                "confidence": level,
                "method": method,
                "source": table.role,
                "table": table.role,
                "place": place,
            }
        )
    return rows


def _note_differences(rows: pd.DataFrame) -> None:
    if (rows["quantity"] == _UNSTATED).any():
        note(
            "Some totals do not say what they count, so they have their own axis. Add a quantity column: fish or redds."
        )
    if rows["quantity"].nunique() > 1:
        note(f"The totals count different things ({listed(rows['quantity'].unique())}), each on its own axis.")
    if rows["source"].nunique() > 1 and rows.groupby(["season", "species"])["source"].nunique().max() == 1:
        note("No two tables share a season and species. If they should, write these alike in each.")
    if rows["confidence"].nunique() > 1:
        warn("The intervals have different confidence levels, so their widths cannot be compared.", Gravity.INTERVAL)
    for keys, group in rows.groupby([*_SAME, "place"]):
        pairs = combinations(group.to_dict("records"), 2)
        apart = [
            f"{a['label']} and {b['label']}" for a, b in pairs if a["upper"] < b["lower"] or b["upper"] < a["lower"]
        ]
        if apart:
            gather("The intervals for {cases}.", f"{' '.join(filter(None, keys))} do not overlap: {listed(apart)}")
