"""How a frame changes when its species' range comes from another map, on real networks."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from reddframe import build_frame

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
NETWORKS = (  # the name, the lines, their column of stream order if they have one, and the least order of the range
    ("New Hope", "new_hope/new_hope.gpkg|layername=NHDFlowline_Network", "StreamOrde", 3),
    ("Bulkley", "bulkley_bc/streams.gpkg", "stream_order", 3),
    ("Neversink", "neversink/NHDPlus_HR_1.gdb", "", 2),
    ("Newaukum", "newaukum/Newaukum_CohoGRTS_SurveyFrame.shp", "", 2),
)


def other_maps(known: gpd.GeoDataFrame, repeats: int) -> Iterator[gpd.GeoDataFrame]:
    """The lines simplified by 25 m, and moved by 20, 40 and 60 m: all alike, line by line, and by a smooth warp."""
    random = np.random.default_rng(1)
    shapes = shapely.simplify(shapely.force_2d(known.geometry.to_numpy()), 25)
    xy, line = shapely.get_coordinates(shapes, return_index=True)
    for metres in [20, 40, 60] * repeats:
        turned = np.exp(2j * np.pi * random.random(len(shapes)))
        warp = np.exp(1j * (xy @ random.normal(0, 1 / 400, (2, 6)))).sum(axis=1)
        for shift in (turned[0 * line], turned[line], warp / np.quantile(np.abs(warp), 0.95)):
            moved = shapely.set_coordinates(shapes.copy(), xy + metres * np.column_stack([shift.real, shift.imag]))
            yield gpd.GeoDataFrame(geometry=moved, crs=known.crs)


def measured(streams: str, known: gpd.GeoDataFrame) -> list[float]:
    """The frame's length, its short units, and its short reaches of any kind."""
    frame = build_frame(streams=streams, distribution=known).frame
    short = frame["length_m"] < 1000
    return [frame["length_m"].sum(), (short & frame["subreach_of"].isna()).sum(), short.sum()]


if __name__ == "__main__":
    for name, path, column, order in NETWORKS:
        streams = f"{DATA}/{path}"
        known = build_frame(streams=streams, min_stream_order=order, reach_length_m=700, subreach_length_m=0).frame
        if column:
            file, _, name_of_layer = streams.partition("|layername=")
            lines = gpd.read_file(file, layer=name_of_layer or None).to_crs(known.crs)
            known = lines[lines[column] >= order]
        known = known[["geometry"]]
        plain = measured(streams, known)
        moved = np.array([measured(streams, own) for own in other_maps(known, int([*sys.argv, 3][1]))]) - plain
        print(
            f"{name}: {plain[0] / 1000:.1f} km; in {len(moved)} frames, length {moved[:, 0].min() / plain[0]:+.1%} to "
            f"{moved[:, 0].max() / plain[0]:+.1%}, short units at most {moved[:, 1].max():+.0f}, short reaches at most "
            f"{moved[:, 2].max():+.0f}",
            flush=True,
        )
