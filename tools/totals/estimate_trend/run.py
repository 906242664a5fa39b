"""The rate of change of each series in a table of totals."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ....errors import listed
from ....estimators.intervals import log_limits, se_from_limits
from ....estimators.trend import MIN_SEASONS, Trend, fit_trend
from ....feedback import note, progress
from ....records.tables.table import Table
from ....records.totals import check_totals, key_columns, season_years
from ....reports.charts.seasons import seasons_chart

_NAMES = ("population", "species", "season", "method", "quantity")
_NUMBERS = ("estimate", "se", "lower", "upper", "confidence")
_SPAN = ("seasons", "first_season", "last_season")
_RATE = ("change_pct", "se_pct", "lower_pct", "upper_pct", "p_value", "confidence", "model")
_SHORT_SERIES = 6


def run(totals: Table, earlier: Table | None, population: str | None, confidence: float) -> dict[str, Any]:
    """Fit every series that is long enough."""
    tables = [table for table in (earlier, totals) if table is not None]
    parts = list(dict.fromkeys(key for table in tables for key in key_columns(table.data) if key not in _NAMES))
    keys = ["population", "species", *parts, "method", "quantity"]
    rows = pd.concat([_rows(table, keys, confidence) for table in tables], ignore_index=True)
    _name_population(rows, population)
    rows = _each_season_once(rows, keys, tables).sort_values([*keys, "year"]).assign(fitted=np.nan)

    trends = []
    for done, (names, series) in enumerate(groups := rows.groupby(keys)):
        progress(done / len(groups))
        trend = _fitted(series, " ".join(filter(None, names)) or totals.name)
        if trend is not None:
            rows.loc[series.index, "fitted"] = trend.fitted(series["year"])
            span = (len(series), series["season"].iloc[0], series["season"].iloc[-1])
            trends.append((*names, *span, *_rate(trend, confidence)))
    return {
        "trends": pd.DataFrame(trends, columns=[*keys, *_SPAN, *_RATE]),
        "series": rows[["population", "species", *parts, "season", "method", "quantity", *_NUMBERS, "fitted"]],
        "chart": lambda: seasons_chart(rows, keys[:-2]),
    }


def _rows(table: Table, keys: list[str], confidence: float) -> pd.DataFrame:
    """Give a table's rows with every name, a year, a standard error and limits."""
    check_totals(table)
    years = season_years(table)
    rows = table.data.reindex(columns=[*keys, "season", *_NUMBERS]).astype(dict.fromkeys(_NUMBERS, float))
    rows[keys] = rows[keys].astype(object).where(rows[keys].notna(), "").astype(str)
    rows["confidence"] = rows["confidence"].fillna(confidence)
    from_limits = pd.Series(map(se_from_limits, rows["lower"], rows["upper"], rows["confidence"]), rows.index)
    if "cv" in table:
        table.refuse(rows["se"].isna() & (table.data["cv"] > 3), "{values} looks like a percentage. Give se.", "cv")
        rows["se"] = rows["se"].fillna(table.data["cv"] * rows["estimate"])
    if (derived := rows["se"].isna() & from_limits.notna()).any():
        note(f"{table.where(rows.index[derived])}: no standard error, so it is worked out from the limits.")
    rows["se"] = rows["se"].fillna(from_limits)
    table.refuse(rows["se"].isna(), "there is no standard error or interval. Give se, as 0 for a full count.")
    limits = [log_limits(*values) for values in zip(rows["estimate"], rows["se"], rows["confidence"])]
    rows = rows.fillna(pd.DataFrame(limits, rows.index, ["lower", "upper"]).clip(lower=0))
    return rows.assign(year=years, role=table.role, row=rows.index)


def _name_population(rows: pd.DataFrame, population: str | None) -> None:
    """Name the unnamed rows, so that this year's totals continue last year's saved series."""
    named = rows["population"][rows["population"] != ""].unique()
    if population is None and len(named) == 1 and (rows["population"] == "").any():
        population = named[0]
        note(f"Rows without a population are taken to be of {population}, the only one named.")
    rows["population"] = rows["population"].replace("", population or "")


def _each_season_once(rows: pd.DataFrame, keys: list[str], tables: list[Table]) -> pd.DataFrame:
    """Refuse a season that one table has twice; of one that both have, keep the new total."""
    forms = rows["season"].str.fullmatch(r"\d{4}").groupby([rows[key] for key in keys]).transform("nunique")
    if (forms > 1).any():
        # A spring run's 2024 may be the same season as 2023-2024, or the one before 2024-2025.
        mixed = listed(sorted(rows["season"][forms > 1].unique()), 12)
        raise tables[-1].error(f"one series mixes single years with spans ({mixed}). Write its seasons in one way.")
    for table in tables:
        own = rows[rows["role"] == table.role]
        twice = own.duplicated([*keys, "year"], keep=False)
        table.refuse(twice, "one series has {values} twice. Keep one, or add a population column.", "season")
    replaced = rows.duplicated([*keys, "year"], keep="last")
    tables[0].set_aside(tables[0].data.index.isin(rows["row"][replaced]), f"{tables[-1].name} has the same season")
    return rows[~replaced]


def _fitted(series: pd.DataFrame, name: str) -> Trend | None:
    if len(series) < MIN_SEASONS:
        note(f"{name}: no rate of change, since that needs {MIN_SEASONS} seasons and there are {len(series)}.")
        return None
    trend = fit_trend(series["year"], series["estimate"], series["se"])
    zeros = listed(series["season"][series["estimate"] == 0])
    if trend is None:
        note(f"{name}: no rate of change, since too many totals are zero ({zeros}).")
    elif zeros:
        note(f"{name}: a total of zero ({zeros}) has no logarithm, so the rate comes from a quasi-Poisson model.")
    if trend is not None and len(series) < _SHORT_SERIES:
        note(f"{name}: {len(series)} seasons are under two generations, so one strong brood can pass for a trend.")
    return trend


def _rate(trend: Trend, confidence: float) -> tuple[Any, ...]:
    percent = 100 * np.array([trend.rate, trend.rate_se, *trend.rate_limits(confidence)])
    return (*percent, trend.p_value, confidence, trend.model)
