"""A basin of five reaches, with builders of its redds and surveys."""

import geopandas as gpd
import pandas as pd
import shapely

EAST, NORTH, CRS = 500_000, 5_000_000, "EPSG:32610"


def line(*points):
    return shapely.LineString([(EAST + x, NORTH + y) for x, y in points])


def frame():
    """A stem A, then B, with the tributary C, its sub-reach D, and E, which runs 60 m from B but flows into A."""
    rows = [
        ("A", None, None, "Alder", 0.0, line((0, 2000), (0, 0))),
        ("B", "A", None, "Alder", 2.0, line((0, 4000), (0, 2000))),
        ("C", "A", None, "Cedar", 2.0, line((-1200, 2000), (0, 2000))),
        ("D", "C", "C", "Dogwood", 3.2, line((-1200, 2300), (-1200, 2000))),
        ("E", "A", None, "Elder", 2.0, line((60, 4000), (60, 2000), (0, 2000))),
    ]
    columns = ["reach_id", "downstream_id", "subreach_of", "stream_name", "river_km", "geometry"]
    return gpd.GeoDataFrame(pd.DataFrame(rows, columns=columns), crs=CRS)


def redds(*rows):
    """Redds from x, y and species, all new on one day."""
    table = pd.DataFrame(
        {"redd_id": [f"r{n}" for n in range(len(rows))], "date": "2023-12-04", "species": [row[2] for row in rows]}
    )
    return gpd.GeoDataFrame(table, geometry=[shapely.Point(EAST + x, NORTH + y) for x, y, _ in rows], crs=CRS)


def surveys(reaches):
    return pd.DataFrame(
        [(reach, day) for reach in reaches for day in ("2023-12-04", "2024-01-08")], columns=["reach_id", "date"]
    )
