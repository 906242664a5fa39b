"""Eight of twenty reaches, walked five times, with two runs and flags that are revisited."""

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely.geometry import LineString

CRS = "EPSG:26910"


def tables():
    rng = np.random.default_rng(5)
    lines = [LineString([(400_000 + 2000 * i, 4_450_000), (402_000 + 2000 * i, 4_450_000)]) for i in range(20)]
    frame = gpd.GeoDataFrame({"reach_id": range(1, 21), "length_m": 2000.0}, geometry=lines, crs=CRS)
    days = pd.date_range("2022-12-01", periods=5, freq="21D").strftime("%Y-%m-%d")
    surveys = pd.DataFrame([(reach, day) for reach in range(2, 18, 2) for day in days], columns=["reach_id", "date"])
    rows = []
    for number in range(60):
        reach, built = 2 * int(rng.integers(1, 9)), int(rng.integers(5))
        species = "coho" if built + rng.normal(0, 0.7) < 1.8 else "steelhead"
        easting = round(400_000 + 2000 * (reach - rng.uniform(0.1, 0.9)))
        for visit in range(built, 5):
            age = 1 if visit == built else 2 if rng.random() < 0.7 else 4
            seen = species if age == 1 and number % 2 else "unknown"
            rows.append((f"R{number}", reach, days[visit], age, seen, easting))
            if age == 4:
                break
    redds = pd.DataFrame(rows, columns=["redd_id", "reach_id", "date", "age", "species", "x"])
    points = gpd.points_from_xy(redds.pop("x"), np.full(len(redds), 4_450_005), crs=CRS)
    return frame, surveys, gpd.GeoDataFrame(redds, geometry=points)
