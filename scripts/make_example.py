"""Write the synthetic example basin: python scripts/make_example.py resources/example"""

from __future__ import annotations

import sys
from pathlib import Path

import example_seasons as seasons
import example_terrain as terrain
import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio

import reddframe
from reddframe.engine.saved_analysis import read_recipe
from reddframe.records.files.writing import write_files

YEARS = range(2019, 2025)
BARRIERS = (  # stream, share of its length above the barrier, kind, what it blocks
    ("Cedar Creek", 0.25, "falls", "yes"),
    ("Dipper Creek", 0.45, "cascade", "chinook, coho"),
    ("Gravel Creek", 0.4, "dam", "yes"),
    ("Bear Creek", 0.55, "falls", "chinook"),
    ("Elk Creek", 0.7, "culvert", "no"),
)
NODATA = -9999


def write_basin(folder: Path, rng: np.random.Generator) -> gpd.GeoDataFrame:
    """Write the streams, barriers and elevation model."""
    basin = terrain.make_terrain(rng)
    rows = []
    for stream, above, kind, blocks in BARRIERS:
        lines = basin.streams[basin.streams["stream_name"] == stream].geometry[::-1]
        ends = lines.length.cumsum() - above * lines.length.sum()
        line = lines[ends > 0].iloc[0]
        rows.append((f"{stream} {kind}", blocks, line.interpolate(line.length - ends[ends > 0].iloc[0])))
    barriers = gpd.GeoDataFrame(rows, columns=["name", "blocks", "geometry"], crs=terrain.CRS)
    write_files({folder / "streams.gpkg": basin.streams, folder / "barriers.gpkg": barriers})
    grid = {"height": terrain.SHAPE[0], "width": terrain.SHAPE[1], "count": 1, "crs": terrain.CRS}
    grid["transform"] = rasterio.transform.from_origin(terrain.WEST, terrain.NORTH, terrain.CELL_M, terrain.CELL_M)
    with rasterio.open(
        folder / "dem.tif", "w", dtype="int16", nodata=NODATA, compress="deflate", predictor=2, **grid
    ) as dem:
        dem.write(np.nan_to_num(basin.elevation_m, nan=NODATA).round().astype("int16"), 1)
    return basin.streams


def write_plan(folder: Path) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Write the frame and the sample, with the settings of analysis.toml."""
    steps = {step.name: step.arguments for step in read_recipe(folder / "analysis.toml")}
    files = {name: folder / steps["build_frame"][name] for name in ("streams", "dem", "barriers")}
    frame = reddframe.build_frame(**{**steps["build_frame"], **files}).frame
    sample = reddframe.draw_sample(**{**steps["draw_sample"], "frame": frame}).sample
    write_files({folder / "frame.gpkg": frame, folder / "sample.gpkg": sample})
    return frame, sample


def field_season(
    frame: pd.DataFrame, drawn: pd.Series, redds: pd.DataFrame, flow: np.ndarray, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """Survey each drawn reach, with its sub-reaches, through one season."""
    rows: dict[str, list[dict]] = {"surveys": [], "redds": [], "fish": []}
    for unit in drawn:
        reaches = frame["reach_id"][frame["subreach_of"].fillna(frame["reach_id"]) == unit]
        here, days = redds[redds["reach_id"].isin(reaches)], seasons.visit_days(flow, rng)
        rows["surveys"] += [{"reach_id": reach, "day": day} for reach in reaches for day in days]
        rows["redds"] += seasons.sightings(here, days, rng)
        rows["fish"] += seasons.fish_seen(here, days, rng)
    return {name: pd.DataFrame(table).sort_values(["day", "reach_id"], kind="stable") for name, table in rows.items()}


def main(folder: Path) -> None:
    """Write every file but analysis.toml and the README."""
    streams = write_basin(folder, np.random.default_rng(7))
    frame, sample = write_plan(folder)
    rng = np.random.default_rng(2019)
    nearest = streams.sindex.nearest(frame.interpolate(0.5, normalized=True), return_all=False)[1]
    appeal = seasons.habitat(frame, streams["drainage_km2"].to_numpy()[nearest], rng)
    tables: dict[str, list[pd.DataFrame]] = {name: [] for name in ("surveys", "redds", "fish", "flow", "truth")}
    for year in YEARS:
        flow = seasons.daily_flow(rng)
        redds = seasons.built_redds(frame, appeal, flow, year - YEARS[0], rng)
        season = field_season(frame, sample["reach_id"][sample["status"] == "base"], redds, flow, rng)
        season["flow"] = pd.DataFrame({"day": range(seasons.DAYS), "discharge_m3s": flow.round(1)})
        flags = pd.factorize(season["redds"].pop("redd"))[0] + 1
        season["redds"].insert(0, "redd_id", [f"R{year % 100}-{flag:03}" for flag in flags])
        for name, table in season.items():
            table.insert(0, "date", pd.Timestamp(year, 11, 1) + pd.to_timedelta(table.pop("day"), unit="D"))
            tables[name].append(table)
        built = redds.groupby("species").size().rename("redds").reset_index()
        tables["truth"].append(built.assign(season=f"{year}-{year + 1}")[["season", "species", "redds"]])
    for name, parts in tables.items():
        pd.concat(parts).to_csv(folder / f"{name}.csv", index=False, float_format="%.10g")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
