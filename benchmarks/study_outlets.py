"""How often the bare lines of a real network give its mouth. Prints a Markdown table.

Every tributary basin that has a fork, in two public networks, is cut out and built alone, with some
of its lines reversed.
"""

from __future__ import annotations

import os
from collections import defaultdict
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from reddframe import build_frame

DATA = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
DRAWINGS = {"Downstream": 0, "Upstream": 1, "1 in 20 reversed": 0.05, "At random": 0.5}


def basins(lines: gpd.GeoSeries, main: np.ndarray):
    """Yield the lines above each branch of each confluence, and their mouth. The lines are drawn downstream."""
    tops, bottoms = ([tuple(np.round(line.coords[end], 2)) for line in lines] for end in (0, -1))
    inflows, outflows = defaultdict(list), defaultdict(list)
    for index, (top, bottom) in enumerate(zip(tops, bottoms)):
        inflows[bottom].append(index)
        outflows[top].append(index)
    for last, bottom in enumerate(bottoms):
        above, pending = {last}, [last]
        while pending:
            new = set(inflows[tops[pending.pop()]]) - above
            above |= new
            pending += new
        forked = sum(not inflows[tops[index]] for index in above) > 1
        one_mouth = all(set(outflows[tops[index]]) <= above for index in above)
        if len(inflows[bottom]) > 1 and forked and one_mouth and main[last]:
            yield lines.iloc[sorted(above)], shapely.Point(bottom)


def main() -> None:
    bulkley = gpd.read_file(DATA / "bulkley_bc" / "streams.gpkg")
    new_hope = gpd.read_file(DATA / "new_hope" / "new_hope.gpkg", layer="NHDFlowline_Network").explode(
        index_parts=False
    )
    networks = {
        "Bulkley": (shapely.reverse(shapely.force_2d(bulkley.geometry.to_numpy())), 3005, np.ones(len(bulkley), bool)),
        "New Hope": (new_hope.to_crs(32617).geometry.to_numpy(), 32617, (new_hope["Divergence"] != 2).to_numpy()),
    }
    rows, random = [], np.random.default_rng(1)
    for name, (shapes, crs, is_main) in networks.items():
        for lines, mouth in basins(gpd.GeoSeries(shapes, crs=crs), is_main):
            for drawing, share in DRAWINGS.items():
                own = lines.to_numpy()
                own = gpd.GeoDataFrame(
                    geometry=np.where(random.random(len(own)) < share, shapely.reverse(own), own), crs=crs
                )
                result = build_frame(streams=own, reach_length_m=200, subreach_length_m=0)
                right = len(result.mouths) == 1 and result.mouths.geometry[0].distance(mouth) < 1
                marked = "uncertain outlet" in set(result.repairs["kind"])
                rows.append((drawing, name, right, marked, result.mouths["sure"].all()))
    table = pd.DataFrame(rows, columns=["drawing", "network", "right", "marked", "sure"])
    print("| Drawn | Network | Basins | Mouth found | Called sure | Wrong: a warning | Wrong: not sure | Wrong: sure |")
    print("|---" * 8 + "|")
    for key, own in table.groupby(["drawing", "network"], sort=False):
        wrong = own[~own["right"]]
        counts = (wrong["marked"].sum(), (~wrong["marked"] & ~wrong["sure"]).sum(), wrong["sure"].sum())
        cells = (*key, len(own), f"{own['right'].mean():.0%}", f"{own['sure'].mean():.0%}", *counts)
        print("|", " | ".join(map(str, cells)), "|")


if __name__ == "__main__":
    main()
