"""Synthetic spawning seasons on a frame: the redds built, and what crews would record of them."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import signal

DAYS = 175  # from 1 November
SAFE_FLOW_M3S = 90.0
IDENTIFIED = 0.3  # the share of redds with a fish on them when found
STILL_FLAGGED = 0.97  # a crew can judge a flagged redd this often


@dataclass(frozen=True)
class Run:
    """One species' habits."""

    redds: float  # in the first season
    yearly_change: float
    peak_day: float
    spread_days: float
    best_drainage_km2: float
    pot_cm: float
    fork_length_cm: float
    carcasses_per_redd: float


RUNS = {
    "chinook": Run(620, -0.06, 36, 14, 110, 190, 80, 0.5),
    "coho": Run(150, 0.09, 68, 15, 12, 130, 66, 0.25),
    "steelhead": Run(640, 0.0, 112, 24, 7, 85, 68, 0.02),
}


def daily_flow(rng: np.random.Generator) -> np.ndarray:
    """Give a season's discharge: storms that recede over days, on a base flow that peaks in midwinter."""
    wetness = np.sin(np.pi * (np.arange(DAYS) + 15) / (DAYS + 30))
    storms = (rng.random(DAYS) < 0.11 * wetness) * rng.lognormal(4.0, 0.7, DAYS)
    return 3 + 9 * wetness + signal.lfilter([0.5, 0.5], [1, -0.72], storms)


def habitat(frame: gpd.GeoDataFrame, drainage_km2: np.ndarray, rng: np.random.Generator) -> dict[str, np.ndarray]:
    """Give each reach's lasting appeal to each species."""
    gravel = rng.gamma(5, 1 / 5, len(frame))
    return {
        species: np.exp(-0.5 * (np.log(drainage_km2 / run.best_drainage_km2) / 1.25) ** 2)
        * gravel
        * frame["length_m"].to_numpy()
        * frame[f"in_{species}"].to_numpy(dtype=bool)
        for species, run in RUNS.items()
    }


def built_redds(
    frame: gpd.GeoDataFrame, appeal: dict[str, np.ndarray], flow: np.ndarray, elapsed: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Give every redd of a season, `elapsed` years after the first, with the days it was built and lost."""
    hazard = np.concatenate([[0], np.cumsum(0.012 + 0.00007 * np.maximum(flow - 40, 0) ** 1.2)])
    parts = []
    for species, run in RUNS.items():
        share = appeal[species] * rng.gamma(8, 1 / 8, len(frame))
        expected = run.redds * (1 + run.yearly_change) ** elapsed * rng.lognormal(0, 0.12)
        reach = np.repeat(np.arange(len(frame)), rng.poisson(expected * share / share.sum()))
        built = np.clip(rng.normal(run.peak_day + rng.normal(0, 4), run.spread_days, len(reach)), 0, DAYS - 12)
        lost_at = np.interp(built, np.arange(DAYS + 1), hazard) + rng.exponential(size=len(reach))
        riffles = rng.random((len(frame), 6))[reach, rng.integers(6, size=len(reach))]
        along = np.clip(riffles + rng.normal(0, 0.04, len(reach)), 0.02, 0.98)
        places = shapely.line_interpolate_point(frame.geometry.to_numpy()[reach], along, normalized=True)
        easting, northing = (shapely.get_coordinates(places) + rng.normal(0, 4, (len(reach), 2))).round().astype(int).T
        columns = {
            "species": species,
            "reach_id": frame["reach_id"].to_numpy()[reach],
            "built": built,
            "lost": np.interp(lost_at, hazard, np.arange(DAYS + 1), right=np.inf),
            "easting": easting,
            "northing": northing,
            "pot_length_cm": (run.pot_cm * rng.lognormal(0, 0.22, len(reach))).round(),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True).sort_values("built")


def visit_days(flow: np.ndarray, rng: np.random.Generator) -> list[int]:
    """Return about every twelve days, later when the river is too high."""
    days, day = [], int(rng.integers(3, 12))
    while day < DAYS:
        if flow[day] < SAFE_FLOW_M3S:
            days.append(day)
            day += int(rng.integers(9, 14))
        day += 1
    return days


def sightings(redds: pd.DataFrame, days: list[int], rng: np.random.Generator) -> list[dict]:
    """Flag each redd that is visible at a visit, and age it at later visits until it is gone."""
    rows = []
    for redd in redds.itertuples():
        later = [day for day in days if day >= redd.built]
        if not later or later[0] >= redd.lost:
            continue
        key = {"redd": redd.Index, "reach_id": redd.reach_id}
        sizes = (redd.pot_length_cm * np.array([1, 0.8, 1.3, 0.8, 0.55]) * rng.lognormal(0, 0.08, 5)).round()
        names = ("pot_length_cm", "pot_width_cm", "tailspill_length_cm", "tailspill_width1_cm", "tailspill_width2_cm")
        species = redd.species if rng.random() < IDENTIFIED else "unknown"
        place = {"easting": redd.easting, "northing": redd.northing}
        rows.append({**key, "day": later[0], "age": 1, "species": species, **place, **dict(zip(names, sizes))})
        for day in later[1:]:
            visible = 2 if day - redd.built < 25 else 3
            age = 4 if day >= redd.lost else visible if rng.random() < STILL_FLAGGED else 5
            rows.append({**key, "day": day, "age": age})
            if age == 4:
                break
    return rows


def fish_seen(redds: pd.DataFrame, days: list[int], rng: np.random.Generator) -> list[dict]:
    """Record live fish around the days on which redds were built, and carcasses after."""
    rows = []
    for redd in redds.itertuples():
        run = RUNS[redd.species]
        live = [(day, 1) for day in days if abs(day - redd.built) < 5 for _ in range(rng.binomial(2, 0.3))]
        dead = [(day, 0) for day in days if 8 < day - redd.built < 20 and rng.random() < run.carcasses_per_redd]
        for day, alive in live + dead:
            rows.append(
                {
                    "reach_id": redd.reach_id,
                    "day": day,
                    "species": redd.species if rng.random() < 0.9 else "unknown",
                    "live": alive,
                    "carcasses": 1 - alive,
                    "sex": rng.choice(["female", "male", "unknown"], p=[0.4, 0.45, 0.15]),
                    "fork_length_mm": 10 * round(rng.normal(run.fork_length_cm, 7)),
                }
            )
    return rows
