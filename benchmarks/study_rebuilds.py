"""How many reaches keep their ids when a real network is redrawn, and what upkeep costs. Prints Markdown tables."""

from __future__ import annotations

import os
import sys
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from reddframe import build_frame, edit_frame

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from support.kept_frames import redrawn  # noqa: E402
from support.rivers import dendritic, layer  # noqa: E402

DATA = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", ROOT.parent / "shared" / "data"))


def survival() -> None:
    lines = gpd.read_file(DATA / "new_hope" / "new_hope.gpkg", layer="NHDFlowline_Network")
    frame = build_frame(lines).frame
    lines = lines.to_crs(frame.crs)
    newer = {
        "The same, in degrees": (lines.to_crs(4326), (0, 0), 0),
        "Shifted 60 m": (lines, (45, -40), 0),
        "Bent by 5 m": (lines, (0, 0), 5),
        "Bent by 15 m": (lines, (0, 0), 15),
        "Bent by 30 m": (lines, (0, 0), 30),
        "Simplified by 25 m, shifted 28 m": (lines.set_geometry(lines.simplify(25)), (20, 20), 0),
        "The same, without attributes": (lines[["geometry"]], (0, 0), 0),
    }
    print(
        f"| Newer lines | Ids kept, of {len(frame)} | On other water | Split | Lost (m) | Added (m) |\n"
        + "|---" * 6
        + "|"
    )
    for name, (own, shift, noise_m) in newer.items():
        result = build_frame(redrawn(own, 1, shift, noise_m), previous=frame)
        truth = redrawn(frame, 1, shift, noise_m).set_index("reach_id").geometry
        kept = result.frame.to_crs(frame.crs).set_index("reach_id").geometry.filter(truth.index)
        middles = shapely.line_interpolate_point(kept.to_numpy(), 0.5, normalized=True)
        astray = (shapely.distance(middles, truth[kept.index].to_numpy()) > 26).sum()
        changes = result.changes
        split = changes["earlier_ids"][changes["change"] == "split"].nunique()
        lost_m, added_m = (changes["length_m"][changes["change"] == kind].sum() for kind in ("lost", "added"))
        print(f"| {name} | {len(kept)} | {astray} | {split} | {lost_m:,.0f} | {added_m:,.0f} |")


def cost() -> None:
    lines, outlet = dendritic(130_000, 1)[0], layer([(0, 0)])
    newer = redrawn(lines, 1, (9, -6), 5)
    start = time.process_time()
    frame = build_frame(lines, outlets=outlet).frame
    build_s = time.process_time() - start
    middles = frame.sample(100, random_state=1).interpolate(0.5, normalized=True).to_numpy()
    edits = gpd.GeoDataFrame({"action": np.tile(["split", "drop"], 50)}, geometry=middles, crs=frame.crs)
    jobs = {
        "Rebuild on redrawn lines": lambda: build_frame(newer, outlets=outlet, previous=frame),
        "Bring up to date": lambda: edit_frame(frame),
        "100 edits": lambda: edit_frame(frame, edits=edits),
    }
    print(f"\n| {len(frame):,} reaches | CPU seconds | Times the first build |\n|---|---|---|")
    for name, job in jobs.items():
        start = time.process_time()
        job()
        seconds = time.process_time() - start
        print(f"| {name} | {seconds:.0f} | {seconds / build_s:.1f} |")


if __name__ == "__main__":
    survival()
    cost()
