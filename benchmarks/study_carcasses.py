"""Bias and coverage of the carcass and live-count estimates in simulated seasons. Prints the tables in the docs.

.venv/bin/python benchmarks/study_carcasses.py [SEASONS] [SEASONS_WITH_INTERVALS]
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import reddframe

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.carcasses import matrix, simulate
from support.live_counts import season
from support.tagged_fish import study

REPLICATES = 200


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*names):
    print()
    line(*names)
    line(*["---"] * len(names))


def scores(totals, truth):
    """Give the bias, the cv, and the share of intervals that hold the truth."""
    held = (totals["lower"] <= truth) & (truth <= totals["upper"])
    return (
        f"{totals['estimate'].mean() / truth - 1:+.1%}",
        f"{totals['estimate'].std() / truth:.2f}",
        f"{held.mean():.0%}",
    )


def carcass_totals(seasons, size, chance, **options):
    runs = (
        reddframe.estimate_carcasses(matrix(simulate([size, seed], size, chance)[0]), seed=seed, **options)
        for seed in range(seasons)
    )
    return pd.concat(run.totals for run in runs)


def carcasses(seasons, with_intervals):
    head("Method", "Carcasses", "Capture", "Bias", "CV", "Bootstrap holds", "Approximation holds", "Failed replicates")
    for method in ("cjs", "jolly_seber"):
        for size in (5000, 500, 250):
            for capture in (0.4, 0.3):
                bias, cv, held = scores(carcass_totals(seasons, size, capture, method=method, replicates=0), size)
                resampled = carcass_totals(with_intervals, size, capture, method=method, replicates=REPLICATES)
                failed = f"{resampled['failed_replicates'].mean() / REPLICATES:.2%}"
                line(f"`{method}`", f"{size:,}", capture, bias, cv, scores(resampled, size)[2], held, failed)
    head("Capture and survival by `time`: carcasses", "Capture", "Bias", "CV", "Approximation holds", "Fell back")
    for size in (5000, 500, 250):
        for capture in (0.4, 0.3):
            totals = carcass_totals(with_intervals, size, capture, capture="time", survival="time", replicates=0)
            line(f"{size:,}", capture, *scores(totals, size), f"{(totals['method'] != 'cjs').mean():.1%}")


def closed(seasons):
    head("Closed method on 5,000 carcasses", "Bias", "Found to be open")
    for method in ("petersen", "schnabel", "schaefer"):
        runs = [
            reddframe.estimate_recaptures(histories=matrix(simulate(seed, 5000)[0]), method=method, seed=seed)
            for seed in range(seasons)
        ]
        warned = np.mean([any("looks open" in text for text in run.notes) for run in runs])
        line(f"`{method}`", scores(pd.concat(run.totals for run in runs), 5000)[0], f"{warned:.0%}")


def live_counts(seasons):
    head("Curve", "Days between surveys", "Stay and efficiency", "Bias", "CV", "Interval holds")
    for method in ("trapezoid", "gaussian"):
        for gap, doubt in ((7, 0.0), (14, 0.0), (7, 0.15)):
            runs = (reddframe.estimate_auc(**season(seed, gap, doubt), method=method) for seed in range(seasons))
            totals = pd.concat(run.totals for run in runs)
            line(f"`{method}`", gap, f"each with a CV of {doubt}" if doubt else "exact", *scores(totals, 600))
    head("Count of tagged fish", "Bias", "CV", "Interval holds")
    rows = pd.concat(reddframe.estimate_efficiency(**study(seed)).efficiency for seed in range(seasons))
    for basis, own in rows.groupby("basis"):
        line(f"`{basis}`", *scores(own, 0.25))


if __name__ == "__main__":
    counts = [int(number) for number in sys.argv[1:]]
    seasons, with_intervals = counts + [1000, 300][len(counts) :]
    live_counts(with_intervals)
    closed(with_intervals // 3)
    carcasses(seasons, with_intervals)
