"""Balance, frequencies and interval coverage of draws from the Newaukum frame. Prints the tables of the docs."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import reddframe
from reddframe.sampling.draws.chance import Dice, inclusion_probabilities
from reddframe.sampling.draws.draw import Units, draw
from reddframe.sampling.draws.ranking import ranking

DATA = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
METHODS = ("grts", "stream_order", "pivotal")


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    print("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines), end="\n\n", flush=True)


def where(frame, method):
    return frame["reach_id" if method == "stream_order" else ["x", "y"]].to_numpy(dtype=float)


def balance(frame, draws=300):
    places, size = where(frame, "grts"), len(frame)
    parts = {"base (1-25)": slice(25), "1-10": slice(10), "11-20": slice(10, 20), "1-35": slice(35), "1-50": slice(50)}

    def imbalance(rows):
        return np.mean((np.bincount(KDTree(places[rows]).query(places)[1]) * len(rows) / size - 1) ** 2)

    orders = {"simple random": [np.argsort(Dice(seed).uniform(size)) for seed in range(draws)]}
    for method in METHODS:
        chance = np.full(size, 25 / size)
        orders[method] = [ranking(method, where(frame, method), chance, Dice(seed)) for seed in range(draws)]
    rows = [
        [name, *(f"{np.mean([imbalance(order[part]) for order in made]):.3f}" for part in parts.values())]
        for name, made in orders.items()
    ]
    table(["Method", *parts], rows)


def frequencies(frame, draws=4000):
    """Two strata, with chances in proportion to length; z is a count's distance from its expectation in SDs."""
    strata, names = pd.factorize(frame["stratum"], sort=True)
    sizes, none = frame["length_m"].to_numpy(), np.zeros(len(frame), dtype=bool)
    chance = np.zeros(len(frame))
    for code, n in enumerate((10, 15)):
        chance[strata == code] = inclusion_probabilities(sizes[strata == code], n)
    rows = []
    for method in METHODS:
        units, seen = Units(where(frame, method), strata, list(names), sizes, none, none), np.zeros((2, len(frame)))
        for seed in range(draws):
            order = draw(units, [10, 15], method, {1: 1}, seed).index
            seen[0, order[:25]] += 1
            seen[1, order[:50]] += 1
        expected = np.outer([1, 2], chance)
        z = (seen / draws - expected) / np.sqrt(expected * (1 - expected) / draws)
        rows.append([method, *(f"{figure:.2f}" for row in z for figure in (np.sqrt(np.mean(row**2)), abs(row).max()))])
    table(["Method", "Base: RMS z", "Base: largest z", "First 50: RMS z", "First 50: largest z"], rows)


def with_losses(sample, refused, dry):
    """Replace lost reaches until none is left in the base."""
    while (base := set(sample["reach_id"][sample["status"] == "base"])) & (refused | dry):
        sample = reddframe.update_sample(sample, refused=base & refused, out_of_target=base & dry).sample
    return sample


def coverage(frame, draws=500):
    redds, plain = frame.set_index("reach_id")["redds_2021"], {"n": 30, "allocation": "unstratified"}
    designs = {
        "grts": plain,
        "pivotal": {**plain, "method": "pivotal"},
        "grts, two strata": {"n": {"river": 12, "tributary": 18}},
        "grts, by length": {**plain, "proportional_to": "length_m"},
        "grts, reaches lost": plain,
    }
    rng, rows = np.random.default_rng(1), []
    dry = set(redds.index[redds == 0][::4])
    for name, options in designs.items():
        made = {"local": [], "srs": []}
        for seed in range(draws):
            sample = reddframe.draw_sample(frame, seed=seed, **options).sample
            if name.endswith("lost"):
                sample = with_losses(sample, set(redds.index[rng.random(len(redds)) < 0.15]) - dry, dry)
            sample["redds"] = sample["reach_id"].map(redds).where(sample["status"] == "base")
            for variance, totals in made.items():
                totals.append(reddframe.estimate_total(sample, "redds", variance=variance).totals.iloc[0])
        local, srs = (pd.DataFrame(totals) for totals in made.values())
        row = [name, f"{local['estimate'].mean() / redds.sum() - 1:+.1%}", f"{local['estimate'].std():.0f}"]
        for totals in (local, srs):
            held = (totals["lower"] <= redds.sum()) & (redds.sum() <= totals["upper"])
            row += [f"{np.sqrt(np.mean(totals['se'] ** 2)):.0f}", f"{held.mean():.1%}"]
        rows.append(row)
    table(["Design", "Bias", "SD", "Local SE", "Local coverage", "Simple SE", "Simple coverage"], rows)


if __name__ == "__main__":
    newaukum = pd.read_csv(DATA / "spsurvey_reference" / "frame_newaukum_1km.csv").rename(columns={"unit": "reach_id"})
    for study in (balance, frequencies, coverage):
        study(newaukum)
