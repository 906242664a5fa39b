"""The rate of change of each series in a table of totals."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ....errors import listed
from ....estimators.intervals import log_limits, se_from_limits
from ....estimators.redds.counts import EFFORT, effort_changes, over_streams
from ....estimators.trend import MIN_SEASONS, SHORT_SERIES, Trend, fit_trend
from ....feedback import Gravity, gather, note, progress, warn
from ....records.tables.table import Table
from ....records.totals import COUNT, check_totals, key_columns, season_years
from ....reports.charts.seasons import seasons_chart

_NAMES = ("population", "species", "season", "method", "quantity")
_NUMBERS = ("estimate", "se", "lower", "upper", "confidence")
_SPAN = ("seasons", "first_season", "last_season")
_RATE = ("change_pct", "se_pct", "lower_pct", "upper_pct", "p_value", "confidence", "model")
_ALL = "all"


def run(totals: Table, earlier: Table | None, population: str | None, confidence: float) -> dict[str, Any]:
    """Fit every series that is long enough."""
    tables = [table for table in (earlier, totals) if table is not None]
    for table in tables:
        check_totals(table)
    parts = list(dict.fromkeys(key for table in tables for key in key_columns(table.data) if key not in _NAMES))
    keys = ["population", "species", *parts, "method", "quantity"]
    rows = pd.concat([_rows(table, keys, confidence) for table in tables], ignore_index=True)
    _name_population(rows, population)
    counts = rows["method"] == COUNT
    if "stream" in parts:
        rows["stream"] = rows["stream"].mask(counts & (rows["stream"] == ""), _ALL)
    rows = _each_season_once(rows, keys, tables)
    if "stream" in parts and counts.any():
        rows = _with_all_streams(rows, keys)
    rows = rows.sort_values([*keys, "year"]).assign(fitted=np.nan)

    trends = []
    uneven: list[str] = []
    for done, (names, series) in enumerate(groups := rows.groupby(keys)):
        progress(done / len(groups))
        name = _name(dict(zip(keys, names))) or totals.name
        trend = _fitted(series, name)
        if trend is not None:
            rows.loc[series.index, "fitted"] = trend.fitted(series["year"])
            span = (len(series), series["season"].iloc[0], series["season"].iloc[-1])
            trends.append((*names, *span, *_rate(trend, confidence)))
            if series["method"].iloc[0] == COUNT and (changes := effort_changes(series)):
                uneven.insert(0 if _ALL in names else len(uneven), f"{name} ({', '.join(changes)})")
    if uneven:
        warn(
            f"The water surveyed changes between seasons: {listed(uneven)}. Walking more finds more redds, so the rate "
            "may show the effort and not the run. Count only the streams and reaches surveyed in every season "
            "(keep_rows), or use the rate of each stream that was surveyed alike.",
            Gravity.ASSUMED,
        )
    effort = [name for name in EFFORT if rows[name][rows["method"] == COUNT].notna().any()]
    return {
        "trends": pd.DataFrame(trends, columns=[*keys, *_SPAN, *_RATE]),
        "series": rows[["population", "species", *parts, "season", "method", "quantity", *_NUMBERS, "fitted", *effort]],
        "chart": lambda: seasons_chart(rows, keys[:-2]),
    }


def _rows(table: Table, keys: list[str], confidence: float) -> pd.DataFrame:
    """Give a table's rows with every name, a year, a standard error and limits."""
    years = season_years(table)
    rows = table.data.reindex(columns=[*keys, "season", *_NUMBERS]).astype(dict.fromkeys(_NUMBERS, float))
    rows[list(EFFORT)] = pd.DataFrame(table.data).reindex(columns=list(EFFORT)).apply(pd.to_numeric, errors="coerce")
    rows[keys] = rows[keys].astype(object).where(rows[keys].notna(), "").astype(str)
    plain = (rows["method"] == COUNT) & rows[["se", "lower", "upper"]].isna().all(axis=1)
    rows["confidence"] = rows["confidence"].fillna(confidence).mask(plain)
    from_limits = pd.Series(map(se_from_limits, rows["lower"], rows["upper"], rows["confidence"]), rows.index)
    if "cv" in table:
        table.refuse(rows["se"].isna() & (table.data["cv"] > 3), "{values} looks like a percentage. Give se.", "cv")
        rows["se"] = rows["se"].fillna(table.data["cv"] * rows["estimate"])
    if (derived := rows["se"].isna() & from_limits.notna()).any():
        note(f"{table.where(rows.index[derived])}: no standard error, so it is worked out from the limits.")
    rows["se"] = rows["se"].fillna(from_limits)
    text = "there is no standard error or interval. Give se, as 0 for a full count, or the totals of count_redds."
    table.refuse(rows["se"].isna() & ~plain, text)
    known = rows[~plain]
    limits = [log_limits(*values) for values in zip(known["estimate"], known["se"], known["confidence"])]
    rows = rows.fillna(pd.DataFrame(limits, known.index, ["lower", "upper"], dtype=float).clip(lower=0))
    return rows.assign(year=years, role=table.role, row=rows.index)


def _with_all_streams(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Add the sum of the streams' counts, in each season that lacks it or whose streams have been counted anew."""
    others = [*(key for key in keys if key != "stream"), "season"]
    streams = rows[(rows["method"] == COUNT) & (rows["stream"] != _ALL)]
    if streams["stream"].nunique() < 2:
        return rows
    groups = streams.groupby(others)
    sums = over_streams(streams, others).assign(
        stream=_ALL, year=groups["year"].first().to_numpy(), role=groups["role"].max().to_numpy()
    )
    both = pd.concat([sums, rows], ignore_index=True).sort_values("role", kind="stable")  # "earlier" before "totals"
    return both.drop_duplicates([*keys, "year"], keep="last")


def _name(series: dict[str, str]) -> str:
    """Name a series for a message. The method and quantity of a count go without saying."""
    if series["method"] == COUNT:
        series = {key: text for key, text in series.items() if key not in ("method", "quantity")}
    return " ".join("all streams" if (key, text) == ("stream", _ALL) else text for key, text in series.items() if text)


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
    trend = fit_trend(series["year"], series["estimate"], series["se"].fillna(0))
    zeros = listed(series["season"][series["estimate"] == 0])
    if trend is None:
        note(f"{name}: no rate of change, since too many totals are zero ({zeros}).")
    elif zeros:
        note(f"{name}: a total of zero ({zeros}) has no logarithm, so the rate comes from a quasi-Poisson model.")
    if trend is not None and len(series) < SHORT_SERIES:
        text = "{cases} are under two generations, so one strong brood can pass for a trend. Read the rate with care."
        gather(text, f"{name}: {len(series)} seasons", Gravity.INTERVAL)
    return trend


def _rate(trend: Trend, confidence: float) -> tuple[Any, ...]:
    percent = 100 * np.array([trend.rate, trend.rate_se, *trend.rate_limits(confidence)])
    return (*percent, trend.p_value, confidence, trend.model)
