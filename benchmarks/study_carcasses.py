"""Bias and coverage of the carcass and live-count estimates in simulated seasons. Prints the tables in the docs.

.venv/bin/python benchmarks/study_carcasses.py [carcasses] [closed] [live_counts]
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import reddframe
from reddframe.estimators.fish.cjs import Model, Terms
from reddframe.estimators.fish.jolly_seber import JollySeber
from reddframe.estimators.fish.superpopulation import Histories, bootstrap
from reddframe.estimators.intervals import log_limits, percentile_limits

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.carcasses import matrix, simulate
from support.live_counts import season
from support.tagged_fish import study

CARCASS_SEASONS = 1000  # for bias, as in Bergman et al. (2012)
SEASONS = 200  # for everything slower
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


def fitted(size, capture, seed, method):
    """Give a simulated season's estimate, its approximate standard error, and what the bootstrap needs."""
    codes = simulate([size, seed], size, capture)[0]
    histories, lengths = Histories.merged(codes, np.ones(len(codes))), np.ones(codes.shape[1] - 1)
    if method != "jolly_seber":
        terms = Terms(method == "time", np.zeros((len(lengths), 0)), ())
        fit = Model(histories, lengths, terms, terms).fit()
        if np.isfinite(fit.total[0]):
            return *fit.total, fit.refit, histories.weights
    estimator = JollySeber(histories, lengths)
    return estimator.estimate(histories.weights), estimator.se(), estimator.estimate, histories.weights


def carcasses():
    head("Rates", "Carcasses", "Capture", "Bias", "CV", "Approximation holds", "Bootstrap holds", "Failed replicates")
    for method, size, capture in product(("constant", "jolly_seber", "time"), (5000, 500, 250), (0.4, 0.3)):
        rows, held, failed = [], [], []
        for seed in range(SEASONS if method == "time" else CARCASS_SEASONS):
            estimate, se, refit, weights = fitted(size, capture, seed, method)
            rows.append((estimate, *log_limits(estimate, se, 0.95)))
            if seed < SEASONS and method != "time":
                estimates = bootstrap(refit, weights, estimate, REPLICATES, seed)
                lower, upper = percentile_limits(estimates[np.isfinite(estimates)], 0.95)
                held.append(lower <= size <= upper)
                failed.append(np.isnan(estimates).mean())
        resampled = (f"{np.mean(held):.0%}", f"{np.mean(failed):.2%}") if held else ("", "")
        totals = pd.DataFrame(rows, columns=["estimate", "lower", "upper"])
        line(f"`{method}`", f"{size:,}", capture, *scores(totals, size), *resampled)


def closed(seasons=SEASONS // 4):
    head("Closed method on 5,000 carcasses", "Bias", "Found to be open")
    for method in ("petersen", "schnabel", "schaefer"):
        runs = [
            reddframe.estimate_recaptures(histories=matrix(simulate(seed, 5000)[0]), method=method, seed=seed)
            for seed in range(seasons)
        ]
        warned = np.mean([any("looks open" in text for text in run.notes) for run in runs])
        line(f"`{method}`", scores(pd.concat(run.totals for run in runs), 5000)[0], f"{warned:.0%}")


def live_counts(seasons=SEASONS):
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
    studies = {"carcasses": carcasses, "closed": closed, "live_counts": live_counts}
    for name in sys.argv[1:] or studies:
        studies[name]()
