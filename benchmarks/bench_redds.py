"""Time and memory of species assignment and redd totals, from data frames through the public functions."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import shapely
from measure import measure, show
from redd_seasons_simulated import Scenario, as_tables, simulate

import reddframe

CRS = "EPSG:26910"


def season(method, scale):
    """A basin of 80 reaches with 24 surveyed, times `scale`."""
    scenario = Scenario(redds=(450 * scale, 100 * scale, 600 * scale), frame=80 * scale, surveyed=24 * scale)
    tables = as_tables(simulate(scenario, 1))
    return lambda: reddframe.estimate_redds(**tables, method=method, replicates=2000, seed=1)


def region(method):
    """100,000 redds with coordinates but no reach, and their re-sightings, on 10,000 surveyed lines."""
    scenario = Scenario(redds=(45_000, 10_000, 57_000), frame=10_000, surveyed=10_000, storms=0)
    made = simulate(scenario, 1)
    tables = as_tables(made)
    # The simulated network crosses itself at this size, so the reaches are laid out on a grid.
    corner = np.column_stack(np.divmod(np.arange(10_000), 100)) * 2500.0 + (380_000, 4_300_000)
    lines = shapely.linestrings(corner[:, None] + np.array([[0, 0], [1000, 20], [2000, 0]]))
    frame = gpd.GeoDataFrame(tables["frame"][["reach_id"]], geometry=lines, crs=CRS)
    redds = tables["redds"][
        tables["redds"]["redd_id"].isin(np.random.default_rng(1).permutation(len(made.redds))[:100_000])
    ]
    along = np.random.default_rng(2).uniform(0, 2000, len(made.redds))[redds["redd_id"]]
    x, y = corner[redds["reach_id"] - 1].T
    redds = redds.drop(columns="reach_id").assign(easting=x + along, northing=y)
    return lambda: reddframe.estimate_redds(frame=frame, surveys=tables["surveys"], redds=redds, method=method, crs=CRS)


def dates_alone(method):
    """100,000 redds without places, on fewer than 200 days."""
    made = simulate(Scenario(redds=(45_000, 10_000, 57_000), frame=100, surveyed=100, storms=0), 1)
    redds = as_tables(made)["redds"].iloc[:100_000][["date", "species"]]
    return lambda: reddframe.assign_species(redds=redds, method=method)


if __name__ == "__main__":
    for name in ("protocol", "calibrated"):
        show(f"estimate_redds, {name}: 24 reaches", measure(season, name, 1, repeats=5), "target 0.15 s")
        show(f"estimate_redds, {name}: 240 reaches", measure(season, name, 10))
        cost = measure(region, name, repeats=1)
        show(f"estimate_redds, {name}: 100,000 redds, 10,000 reaches", cost, "target 10 s, 1,000 MB")
    for name in ("knn", "calibrated"):
        show(f"assign_species, {name}: 100,000 redds by date alone", measure(dates_alone, name, repeats=2))
