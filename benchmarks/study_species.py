"""How near each method comes to the Russian River's species shares with three quarters of the species hidden.

    python benchmarks/study_species.py [--repeats 100]

It reads russian_river/Redds.csv from REDDFRAME_REFERENCE_DATA, and prints Markdown tables.
"""

from __future__ import annotations

import argparse
import os
from pathlib import Path

import numpy as np
import pandas as pd

import reddframe

SPECIES = ["chinook", "coho", "steelhead"]
BANDS = [0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1]


def known_redds(path: Path) -> pd.DataFrame:
    """Give the new redds that crews identified as a salmonid."""
    rows = pd.read_csv(path)
    rows = rows.assign(species=rows["Species"].str.lower().str.replace(" salmon", ""))
    rows = rows[(rows["ReddAge"] == 1) & rows["species"].isin(SPECIES)]
    table = rows.rename(columns={"Date": "date", "ReachName": "reach_id"})[["date", "reach_id", "species"]]
    return table.assign(truth=table["species"]).reset_index(drop=True)


def hidden_run(redds: pd.DataFrame, method: str, seed: int) -> pd.DataFrame:
    """Hide three quarters of the species, and give each redd's `true_`, `p_` and `is_` (assigned) columns."""
    hidden = np.random.default_rng(seed).permutation(len(redds)) >= len(redds) // 4
    made = reddframe.assign_species(redds=redds.assign(species=redds["species"].mask(hidden)), method=method).redds
    return made.assign(
        **{f"true_{name}": made["truth"] == name for name in SPECIES},
        **{f"is_{name}": made["species"] == name for name in SPECIES},
    )


def share_errors(made: pd.DataFrame, prefix: str) -> tuple[float, float]:
    """Give the mean absolute error of the species' shares in points: of all redds, and within seasons."""
    misses = made.filter(regex=f"^{prefix}_").to_numpy(dtype=float) - made.filter(regex="^true_").to_numpy(dtype=float)
    by_season = pd.DataFrame(misses).groupby(made["season"].to_numpy()).sum().to_numpy()
    return 100 * np.abs(misses.mean(axis=0)).mean(), 100 * np.abs(by_season).sum(axis=0).mean() / len(made)


def main() -> None:
    """Print the errors of the shares, and how often each band of probability came true."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=100)
    repeats = parser.parse_args().repeats
    folder = os.environ.get("REDDFRAME_REFERENCE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data")
    path = Path(folder) / "russian_river" / "Redds.csv"
    if not path.exists():
        raise SystemExit(f"{path} is absent. Set REDDFRAME_REFERENCE_DATA.")
    redds = known_redds(path)
    print(f"{len(redds):,} redds: {redds['species'].value_counts(normalize=True).round(3).to_dict()}\n")
    print("| Method | Shares from | Error, all seasons | Error, within seasons | Hidden redds right |")
    print("|---|---|--:|--:|--:|")
    bands = {}
    for method in ("knn", "calibrated"):
        runs = [hidden_run(redds, method, 1000 + seed) for seed in range(repeats)]
        guessed = pd.concat(runs).query("species_source == 'predicted'")
        right = (guessed["species"] == guessed["truth"]).mean()
        for prefix, source in (("is", "`species`"), ("p", "`p_<species>`")):
            overall, within = np.mean([share_errors(run, prefix) for run in runs], axis=0)
            print(f"| {method} | {source} | {overall:.2f} | {within:.2f} | {right:.1%} |")
        said, true = (guessed.filter(regex=f"^{prefix}_").to_numpy(dtype=float).ravel() for prefix in ("p", "true"))
        band = np.digitize(said, BANDS[1:-1])
        bands[method] = [f"{said[band == i].mean():.3f} | {true[band == i].mean():.3f}" for i in range(len(BANDS) - 1)]
    print("\n| Probability | knn: said | came true | calibrated: said | came true |\n|---|--:|--:|--:|--:|")
    for low, high, *cells in zip(BANDS, BANDS[1:], *bands.values()):
        print(f"| {low} to {high} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
