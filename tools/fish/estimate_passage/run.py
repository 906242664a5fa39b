"""Escapement from a fish counter's daily record."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....errors import counted, listed
from ....estimators.fish.passage import FEWEST_DAYS, daily_passage, peak_days, runs, se_and_limits, with_detection_error
from ....estimators.fish.run_curve import LONG_OUTAGE_DAYS
from ....estimators.intervals import total_row
from ....feedback import Gravity, gather, note, stage, warn
from ....records.arrays import Floats
from ....records.fish.counter import counter_days
from ....records.fish.counter_conditions import shared_conditions
from ....records.tables.id_columns import respell
from ....records.tables.table import Table
from ....reports.charts.passage import passage_chart
from .calibration import Calibration

_BUSY_END = 0.25  # of the best week
_MUCH_FILLED = 0.2
_PARTS = ["counted_passage", "expanded_passage", "filled_passage"]
_DAY_COLUMNS = ["date", "count", "operating", "status", "detection", "target_share", "passage", "se", "lower", "upper"]
_OUTAGE_COLUMNS = ["first_date", "last_date", "days", "passage", "se", "lower", "upper", "covers_peak"]
_KEYS = ["season", "species", "counter"]


@dataclass(frozen=True)
class _Settings:
    method: str
    min_operating: float
    confidence: float
    replicates: int
    rng: np.random.Generator
    calibration: Calibration


def run(
    counts: Table,
    trials: Table | None,
    identified: Table | None,
    identification_trials: Table | None,
    method: str,
    conditions: list[str] | None,
    min_operating: float,
    season_start: str | None,
    confidence: float,
    replicates: int,
    seed: int,
) -> dict[str, Any]:
    """Estimate each season's net passage."""
    respell("counter", *(table for table in (counts, trials) if table is not None))
    names = shared_conditions(counts, trials, conditions or ())
    record = counter_days(counts, names, season_start)
    if identified is not None and record["species"].nunique() > 1:
        raise counts.error("there are several species, but identified gives the share of one. Keep one.", (), "species")
    rng = np.random.default_rng(seed)
    calibration = Calibration(trials, names, identified, identification_trials, replicates, rng)
    calibration.complete(record, counts)
    if identified is not None:
        identified.set_aside(~identified.data["date"].isin(record["date"]), "outside the dates of the counts")
    if trials is None:
        note("Without trials the counter is taken to record every fish; the interval covers only unwatched time.")
    _note_odd_counts(record)
    settings = _Settings(method, min_operating, confidence, replicates, rng, calibration)
    seasons = record.groupby(["season", "species"])
    rows, tables, gaps = [], [], []
    for number, (_, own) in enumerate(seasons):
        with stage(number / len(seasons), (number + 1) / len(seasons), f"Season {own['season'].iloc[0]}"):
            total, table, outages = _season(own, counts, settings)
        rows.append(total)
        tables.append(table)
        gaps += outages
    unused = [key for key in _KEYS if not record[key].any()]
    totals = pd.DataFrame(rows).drop(columns=unused, errors="ignore")
    days = pd.concat(tables, ignore_index=True)[_KEYS + _DAY_COLUMNS + _PARTS].drop(columns=unused)
    return {
        "totals": totals,
        "days": days,
        "outages": pd.DataFrame(gaps, columns=_KEYS + _OUTAGE_COLUMNS).drop(columns=unused),
        "models": None if calibration.detection is None else calibration.detection.models,
        "chart": lambda: passage_chart(days, totals),
    }


def _season(
    record: pd.DataFrame, counts: Table, settings: _Settings
) -> tuple[dict[str, Any], pd.DataFrame, list[dict[str, Any]]]:
    """Add up a season's counters inside each replicate, since all its days share the same fitted models."""
    season, species = record["season"].iloc[0], record["species"].iloc[0]
    dates = pd.DatetimeIndex(record["date"].unique())
    shares = settings.calibration.shares(season, dates)
    seed = int(settings.rng.integers(2**31))
    sums, tables, outages = np.zeros(settings.replicates), [], []
    counters = record.groupby("counter")
    for number, (counter, own) in enumerate(counters):
        with stage(number / len(counters), (number + 1) / len(counters)):
            table, draws = _counter(own, counts, shares, seed, settings)
        sums += draws.sum(axis=0)
        tables.append(table)
        for gap in runs((table["status"] == "filled").to_numpy()):
            passage = table["passage"].to_numpy()[gap].sum()
            spread = se_and_limits(passage, draws[gap].sum(axis=0), settings.confidence)
            values = (season, species, counter, dates[gap][0], dates[gap][-1], len(dates[gap]), passage, *spread)
            outages.append(dict(zip(_KEYS + _OUTAGE_COLUMNS, values)))
    days = pd.concat(tables)
    daily = days.groupby("date")["passage"].sum()
    peak = daily.index[peak_days(daily.to_numpy())]
    for outage in outages:
        outage["covers_peak"] = bool(((peak >= outage["first_date"]) & (peak <= outage["last_date"])).any())
    estimate = float(daily.sum())
    se, lower, upper = se_and_limits(estimate, sums, settings.confidence)
    if settings.calibration.is_neutral and (days["count"].fillna(0) >= 0).all():
        lower = max(lower, days["count"].sum())
    total = {
        "season": season,
        "species": species,
        **total_row(
            estimate, se, (lower, upper), confidence=settings.confidence, method=settings.method, quantity="fish"
        ),
        "count": days["count"].sum(),
        "expanded_share": days["expanded_passage"].sum() / estimate if estimate else 0.0,
        "filled_share": days["filled_passage"].sum() / estimate if estimate else 0.0,
        "first_date": dates[0],
        "last_date": dates[-1],
        "days_filled": days.loc[days["status"] == "filled", "date"].nunique(),
        "replicates": settings.replicates,
    }
    _note_season(f"season {season}" + (f", {species}" if species else ""), total, daily, outages)
    return total, days, outages


def _counter(
    days: pd.DataFrame, counts: Table, shares: tuple[Floats, Floats], seed: int, settings: _Settings
) -> tuple[pd.DataFrame, Floats]:
    """Give one counter's days in one season, and their replicates."""
    count, operating = days["count"].to_numpy(), days["operating"].to_numpy()
    filled = (operating == 0) | (operating < settings.min_operating)
    if filled.any() and (worked := int((~filled).sum())) < FEWEST_DAYS:
        name = f"counter {days['counter'].iloc[0]}".strip()
        raise counts.error(
            f"in season {days['season'].iloc[0]}, the {name} worked on {counted(worked, 'day')}, too few to fill its "
            f"outages from (at least {FEWEST_DAYS}). Remove those rows, or check season_start."
        )
    rate, rates = settings.calibration.detect(days)
    made = daily_passage(
        count,
        operating,
        filled,
        rate,
        bayesian=settings.method == "bayesian",
        replicates=settings.replicates,
        seed=seed,
        rng=settings.rng,
    )
    draws = with_detection_error(made, operating, filled, rate, rates, settings.calibration.detection, settings.rng)
    draws *= shares[1]
    passage, seen = made.estimate * shares[0], count / rate * shares[0]
    se, lower, upper = se_and_limits(passage, draws, settings.confidence)
    if settings.calibration.is_neutral and (count >= 0).all():
        lower = np.maximum(lower, count)
    table = days[[*_KEYS, "date", "operating"]].assign(
        count=np.where((operating > 0) | (count != 0), count, np.nan),
        status=np.where(filled, "filled", np.where(operating < 1, "expanded", "counted")),
        detection=rate,
        target_share=shares[0],
        passage=passage,
        se=se,
        lower=np.maximum(lower, 0) if (count >= 0).all() else lower,
        upper=upper,
        counted_passage=seen,
        expanded_passage=np.where(filled, 0.0, passage - seen),
        filled_passage=np.where(filled, passage - seen, 0.0),
    )
    return table, draws


def _note_odd_counts(record: pd.DataFrame) -> None:
    if len(back := record[record["count"] < 0]):
        note(
            f"Net passage is negative on {counted(back['date'].nunique(), 'day')}. Those fish "
            f"({-back['count'].sum():,.0f}) are subtracted from the total."
        )
    if len(off := record[(record["operating"] == 0) & (record["count"] != 0)]):
        warn(
            f"{off['count'].sum():,.0f} fish are counted on {counted(off['date'].nunique(), 'day')} when operating is "
            f"0 ({listed(off['date'].dt.strftime('%Y-%m-%d').unique(), 3)}). Those days are filled, with no fewer "
            "fish than were counted.",
            Gravity.ROWS,
        )


def _note_season(name: str, total: dict[str, Any], daily: pd.Series, outages: list[dict[str, Any]]) -> None:
    def spans(chosen: list[dict[str, Any]]) -> str:
        return listed(
            (f"{o['counter']} {o['first_date']:%Y-%m-%d} to {o['last_date']:%Y-%m-%d}".strip() for o in chosen), 3
        )

    if outages:
        gather(
            "Some of the total is filled, not counted: {cases}.",
            f"{name}, {total['filled_share']:.1%} on {counted(total['days_filled'], 'day')} with an outage",
        )
    if total["filled_share"] > _MUCH_FILLED:
        text = "Much of the total rests on outages, in which fish are taken to pass as usual: {cases}."
        gather(text, f"{name}, {total['filled_share']:.0%}", Gravity.ASSUMED)
    if at_peak := [outage for outage in outages if outage["covers_peak"]]:
        text = "An outage covers the peak of the run, where a fill is least sure: {cases}."
        gather(text, f"{name} ({spans(at_peak)})", Gravity.ASSUMED)
    if long := [outage for outage in outages if outage["days"] > LONG_OUTAGE_DAYS]:
        gather(
            f"An outage lasts over {LONG_OUTAGE_DAYS} days, so its fill is rough and a whole wave of fish could be "
            "missed: {cases}.",
            f"{name} ({spans(long)})",
            Gravity.ASSUMED,
        )
    if total["estimate"] < 0:
        text = "More fish went down than up in {cases}, so the total is negative. Check the directions, and for kelts."
        gather(text, name, Gravity.MISREAD)
    weekly = daily.rolling(7).mean().dropna()
    if len(daily) >= 28 and max(weekly.iloc[0], weekly.iloc[-1]) > _BUSY_END * weekly.max() > 0:
        gather(
            "Fish were running strongly at the start or end of the record, and nothing is added outside it: {cases}. "
            "If a run is cut in two, set season_start.",
            f"{name} ({total['first_date']:%Y-%m-%d} to {total['last_date']:%Y-%m-%d})",
            Gravity.ASSUMED,
        )
