"""How often the shape of a real network, with nothing else known, finds its mouth. Prints a Markdown table.

Every tributary basin that has a fork, in two public networks, is cut out and built alone.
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
    rows = []
    for name, (shapes, crs, is_main) in networks.items():
        for lines, mouth in basins(gpd.GeoSeries(shapes, crs=crs), is_main):
            result = build_frame(streams=lines.to_frame("geometry"), reach_length_m=200, subreach_length_m=0)
            frame = result.frame
            right = shapely.Point(frame.geometry[0].coords[-1]).distance(mouth) < 1
            # What lies between the true mouth and the one found runs the wrong way.
            reach = frame.loc[frame.distance(mouth).idxmin()]
            reversed_share = (reach["river_km"] * 1000 + reach["length_m"]) / frame["length_m"].sum()
            doubted = "uncertain outlet" in set(result.repairs["kind"])
            rows.append((name, "under 30" if len(lines) < 30 else "30 or more", right, doubted, reversed_share))
    table = pd.DataFrame(rows, columns=["network", "lines", "right", "doubted", "reversed"])
    print(
        "| Network | Lines | Basins | Mouth found | Wrong, marked uncertain | Wrong, not marked | Reversed if wrong |"
    )
    print("|---" * 7 + "|")
    for (name, size), own in table.groupby(["network", "lines"]):
        wrong = own[~own["right"]]
        cells = (name, size, len(own), f"{own['right'].mean():.0%}", wrong["doubted"].sum(), (~wrong["doubted"]).sum())
        print("|", " | ".join(map(str, cells)), f"| {wrong['reversed'].median():.0%} |")


if __name__ == "__main__":
    main()
