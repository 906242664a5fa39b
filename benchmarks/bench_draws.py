"""Time and memory of draws and design-based totals, beside spsurvey where R has it."""

from __future__ import annotations

import shutil
import subprocess

import geopandas as gpd
import numpy as np
import shapely
from measure import measure, show

import reddframe
from reddframe.sampling.draws.draw import Units, draw

N = 100
REPEATS = 9  # for both sides: a single timing varies by half on a shared machine
ROUNDS = 5
SPSURVEY = """
suppressMessages(library(spsurvey))
set.seed(1)
points <- data.frame(x = 5e5 + runif({units}, 0, 1e5), y = 44e5 + runif({units}, 0, 1e5))
frame <- st_as_sf(points, coords = c("x", "y"), crs = 26910)
cat(min(replicate({repeats}, sum(system.time(grts(frame, n_base = {n}))[1:2]))))
"""


def frame_of(units, lines=False):
    places = np.random.default_rng(1).uniform(0, 100_000, (units, 2)) + np.array([500_000, 4_400_000])
    shapes = shapely.linestrings(np.stack([places, places + 700], axis=1)) if lines else shapely.points(places)
    return gpd.GeoDataFrame({"reach_id": np.arange(units), "frame_order": np.arange(units)}, geometry=shapes, crs=26910)


def drawing(units, method, lines=False):
    frame = frame_of(units, lines).drop(columns=[] if method == "stream_order" else "frame_order")
    return lambda: reddframe.draw_sample(frame, N, method=method, seed=1)


def selecting(units):
    """The draw itself, without reading and checking the frame or building the layer."""
    places, none = shapely.get_coordinates(frame_of(units).geometry.to_numpy()), np.zeros(units, dtype=bool)
    frame = Units(places, np.zeros(units, dtype=int), ["all"], np.ones(units), none, none)
    return lambda: draw(frame, [N], "grts", {1: 1}, seed=1)


def totalling(reaches):
    sample = frame_of(reaches).assign(weight=10.0, redds=np.arange(reaches) % 13)
    return lambda: reddframe.estimate_total(sample, "redds")


def spsurvey_cpu_s(units):
    """Time grts() on a frame already in memory, as draw_sample is timed. None without R or the package."""
    if not shutil.which("Rscript"):
        return None
    script = SPSURVEY.format(units=units, n=N, repeats=REPEATS)
    done = subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, check=False)
    return float(done.stdout.split()[-1]) if done.returncode == 0 else None


def beside_spsurvey(units):
    """Time the two in turns and keep the best of each, so that a busy spell of the machine slows neither alone."""
    rounds = [(measure(drawing, units, "grts", repeats=REPEATS), spsurvey_cpu_s(units)) for _ in range(ROUNDS)]
    costs, peers = zip(*rounds)
    return min(costs, key=lambda cost: cost.cpu_s), min(filter(None, peers), default=None)


def main():
    for method in ("grts", "stream_order", "pivotal"):
        before = None
        for units in (10_000, 100_000, 1_000_000) if method == "grts" else (10_000, 100_000):
            if method == "grts" and units <= 100_000:
                cost, peer = beside_spsurvey(units)
            else:
                cost, peer = measure(drawing, units, method, repeats=REPEATS), None
            remarks = [f"{cost.cpu_s / before.cpu_s:.1f} x the time (target 13)"] if before else []
            if peer:
                remarks.append(f"spsurvey {peer:.3f} s CPU, {peer / cost.cpu_s:.1f} x as long (target 15)")
            show(f"draw_sample, {method}, {N} of {units:,} points", cost, "; ".join(remarks))
            before = cost
    show(f"the grts ranking alone, {N} of 100,000 points", measure(selecting, 100_000))
    show(f"draw_sample, grts, {N} of 100,000 lines", measure(drawing, 100_000, "grts", True))
    for reaches in (100, 1_000):
        show(f"estimate_total, local variance, {reaches:,} reaches", measure(totalling, reaches))


if __name__ == "__main__":
    main()
