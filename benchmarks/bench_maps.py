"""Speed and memory of map_redds, estimate_index, estimate_gauc and make_field_pack."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from measure import measure, show

import reddframe

DAYS = pd.date_range("2023-11-06", periods=10, freq="10D")


def basin(reaches: int, redds: int) -> dict[str, pd.DataFrame]:
    """Streams of 20 winding reaches, 2 km each, and redds of three species with coordinates but no reach."""
    random = np.random.default_rng(1)
    ids, along = np.arange(reaches), np.linspace(1, 0, 41)
    x = 300_000 + (ids // 20 * 600)[:, None] + 60 * np.sin(8 * np.pi * along)
    y = 5_000_000 + 1750 * ((ids % 20)[:, None] + along)
    lines = shapely.linestrings(np.stack([x, y], axis=-1))
    below = pd.Series(ids - 1, dtype="Int64").mask(ids % 20 == 0)
    table = {"reach_id": ids, "downstream_id": below, "river_km": ids % 20 * 2.0, "stratum": ids % 2}
    places = shapely.line_interpolate_point(lines[random.integers(reaches, size=redds)], random.random(redds), True)
    points = shapely.points(shapely.get_coordinates(places) + random.normal(0, 8, (redds, 2)))
    seen = {
        "redd_id": np.arange(redds),
        "date": DAYS[random.integers(len(DAYS), size=redds)],
        "species": random.choice(["chinook", "coho", "steelhead"], redds),
    }
    return {
        "frame": gpd.GeoDataFrame(table, geometry=lines, crs="EPSG:32610"),
        "redds": gpd.GeoDataFrame(seen, geometry=points, crs="EPSG:32610"),
        "surveys": pd.DataFrame({"reach_id": np.repeat(ids, len(DAYS)), "date": np.tile(DAYS, reaches)}),
    }


def redd_tool(name: str, reaches: int, redds: int, options: dict[str, Any]) -> Callable[[], Any]:
    tables = basin(reaches, redds)
    return lambda: getattr(reddframe, name)(**tables, **options)


def gauc(reaches: int) -> Callable[[], Any]:
    random, week = np.random.default_rng(1), np.tile(np.arange(14), reaches)
    new, reach = random.poisson(6 * np.exp(-((week - 7) ** 2) / 12)), np.repeat(np.arange(reaches), 14)
    surveys = pd.DataFrame({"stream": reach // 8, "reach_id": reach, "index": True, "new_redds": new})
    surveys = surveys.assign(date=pd.Timestamp("2024-03-04") + pd.to_timedelta(7 * week, "D"), visible_redds=new)
    surveys = surveys.assign(experience=30, discharge_cfs=900, thalweg_cv_pct=35, length_m=5000)
    return lambda: reddframe.estimate_gauc(surveys=surveys)


def field_pack(reaches: int) -> Callable[[], Any]:
    frame = basin(4 * reaches, 1)["frame"]

    def make() -> Any:
        pack = reddframe.make_field_pack(reaches=frame.iloc[::4], frame=frame)
        return pack.forms, pack.gpx

    return make


if __name__ == "__main__":
    for reaches, redds in ((100, 1_000), (1_000, 10_000), (10_000, 100_000)):
        size, repeats = f"{redds:,} redds, {reaches:,} reaches", 1 if reaches > 1000 else 3
        target = "target 10 s, 1,000 MB" if reaches == 10_000 else ""
        for label, name, options in (
            ("map_redds", "map_redds", {}),
            ("map_redds by reach", "map_redds", {"by_reach_only": True}),
            ("estimate_index", "estimate_index", {}),
        ):
            show(f"{label}, {size}", measure(redd_tool, name, reaches, redds, options, repeats=repeats), target)
    for reaches in (16, 160):
        show(f"estimate_gauc, {reaches} reaches of 14 surveys", measure(gauc, reaches))
    for reaches in (25, 250):
        show(f"make_field_pack, {reaches} reaches", measure(field_pack, reaches))
