"""Reading and checking field records, from one season to a million sightings."""

from __future__ import annotations

import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from measure import measure, show

import reddframe

SIGHTINGS_PER_REDD, VISITS = 4, 12


def write_records(folder: Path, sightings: int, reaches: int, untidy: bool) -> None:
    """Write winding reaches of 2 km, weekly visits, and redds that are each seen four times."""
    rng = np.random.default_rng(1)
    along = np.linspace(0, 2000, 41)
    west, south = 400_000 + np.arange(reaches) % 50 * 2000.0, 4_400_000 + np.arange(reaches) // 50 * 1000.0
    corners = np.stack([west[:, None] + along, south[:, None] + 60 * np.sin(along / 150)], axis=-1)
    frame = gpd.GeoDataFrame({"reach_id": np.arange(reaches) + 1}, geometry=shapely.linestrings(corners), crs=26910)
    frame.to_file(folder / "frame.gpkg")
    days = pd.date_range("2020-11-20", periods=VISITS, freq="7D").strftime("%m/%d/%Y" if untidy else "%Y-%m-%d")
    surveys = pd.DataFrame({"reach_id": frame["reach_id"].repeat(VISITS), "date": np.tile(days, reaches)})
    surveys.to_csv(folder / "surveys.csv", index=False)

    count = sightings // SIGHTINGS_PER_REDD
    redd, turn = np.divmod(np.arange(sightings), SIGHTINGS_PER_REDD)
    reach, metres = rng.integers(reaches, size=count), rng.uniform(0, 2000, count)
    redds = pd.DataFrame(
        {
            "redd_id": pd.Series(reach).groupby(reach).cumcount().to_numpy()[redd] if untidy else redd,
            "reach_id": reach[redd] + 1,
            "date": days[rng.integers(VISITS - SIGHTINGS_PER_REDD + 1, size=count)[redd] + turn],
            "age": turn + 1,
            "species": rng.choice(["COHO SALMON", "Chinook", "SH", "unknown"], count)[redd],
            "easting": ((west[reach] + metres)[redd] + rng.normal(0, 4, sightings)).round(2),
            "northing": ((south[reach] + 60 * np.sin(metres / 150))[redd] + rng.normal(0, 4, sightings)).round(2),
            "pot_length_cm": np.where(turn == 0, rng.integers(40, 300, sightings), np.nan),
        }
    )
    if untidy:
        redds.to_csv(folder / "redds.csv", index=False, sep=";", decimal=",", na_rep="NA", lineterminator="\r\n")
    else:
        redds.to_csv(folder / "redds.csv", index=False)


def checking(folder: Path, options: dict):
    files = {"frame": "frame.gpkg", "surveys": "surveys.csv", "redds": "redds.csv"}
    return lambda: reddframe.check_records(**{role: folder / name for role, name in files.items()}, **options)


def writing(*arguments):
    return lambda: write_records(*arguments)


if __name__ == "__main__":
    target = "target 20 s, 2,000 MB"
    for case, sightings, reaches, untidy, options, remark in (
        ("1,200 sightings", 1200, 24, False, {}, ""),
        ("12,000 sightings", 12_000, 240, False, {}, ""),
        ("a million sightings", 1_000_000, 2500, False, {}, target),
        ("a million, placed by coordinates", 1_000_000, 2500, False, {"columns": "redds.reach_id="}, target),
        ("a million, reused ids, decimal commas", 1_000_000, 2500, True, {}, target),
    ):
        with tempfile.TemporaryDirectory() as scratch:
            measure(writing, Path(scratch), sightings, reaches, untidy, repeats=1)  # apart, to keep out of the peak
            cost = measure(checking, Path(scratch), options, repeats=1 if sightings > 100_000 else 3)
            show(f"check_records, {case}", cost, remark)
