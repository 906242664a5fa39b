"""Speed of the carcass bootstrap, beside R's mra where that is installed, and of the other fish-count tools."""

import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import measure, show

import reddframe

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from support.carcasses import matrix, simulate  # noqa: E402
from support.tagged_fish import dates, study  # noqa: E402

AMERICAN = Path(os.environ.get("REDDFRAME_REFERENCE_DATA", ROOT.parent / "shared" / "data"), "carcass_american")
FILES = {"histories": "AR_2021_CH.csv", "chops": "AR_2021_Chops.csv", "covariates": "AR_2021_Covariates.csv"}
REPLICATES = 1000

# mra at its best: length centred and scaled, the cheap variance of N, and each replicate started at the estimate.
PEER = """
suppressMessages(library(mra)); given <- commandArgs(TRUE); set.seed(1)
tagged <- as.matrix(read.csv(given[1])[, -1]); chops <- unlist(read.csv(given[2])[1, -1]); ns <- ncol(tagged)
codes <- rbind(tagged, 2 * diag(ns)[rep(seq_len(ns), chops), ])
sizes <- (read.csv(given[3])$length - 750) / 100; sizes <- c(sizes, rep(mean(sizes), sum(chops)))
by_length <- given[4] == "length"; terms <- if (by_length) ~ ivar(size, ns) else ~ 1
start <- if (by_length) list(c(-0.21, 0.45), c(-0.02, 0.08)) else list(-0.03, -0.04)
times <- c()
for (replicate in seq_len(as.integer(given[5]))) {
  rows <- sample(nrow(codes), replace = TRUE); size <- sizes[rows]
  spent <- system.time(capture.output(fit <- F.cjs.estim(
    terms, terms, codes[rows, ], cap.init = start[[1]], sur.init = start[[2]], c.hat = 1, nhat.v.meth = 3)))
  times <- c(times, spent[["user.self"]] + spent[["sys.self"]])
}
cat(mean(times), median(times))
"""


def american(terms):
    files = {name: AMERICAN / file for name, file in FILES.items()}
    return partial(reddframe.estimate_carcasses, **files, capture=terms, survival=terms, replicates=REPLICATES, seed=1)


def peer_seconds(terms, replicates):
    """Give the mean and median CPU time of one of mra's replicates, or nothing if mra is absent."""
    rscript = shutil.which("Rscript")
    if not rscript or subprocess.run([rscript, "-e", "library(mra)"], capture_output=True).returncode:
        return None
    given = [*(str(AMERICAN / file) for file in FILES.values()), terms, str(replicates)]
    done = subprocess.run([rscript, "-", *given], input=PEER, capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.split()[-2:]]


def simulated(size, terms, replicates):
    codes, _ = simulate(1, size)
    random = np.random.default_rng(1)
    histories = matrix(codes).assign(
        sex=random.choice(["F", "M"], len(codes)), length=random.normal(780, 90, len(codes)).round()
    )
    return partial(
        reddframe.estimate_carcasses, histories, capture=terms, survival=terms, replicates=replicates, seed=1
    )


def live_counts(reaches, method):
    days = np.tile(np.arange(0, 105, 7), reaches)
    seen = np.random.default_rng(1).poisson(20 * np.exp(-(((days - 50) / 18) ** 2)))
    counts = pd.DataFrame({"reach_id": np.repeat(np.arange(reaches), 15), "date": dates(days), "count": seen})
    return partial(reddframe.estimate_auc, counts, 12, efficiency=0.4, method=method)


def efficiency(size):
    return partial(reddframe.estimate_efficiency, **study(1, size))


if __name__ == "__main__":
    for terms, replicates in (("constant", 20), ("length", 10)) if AMERICAN.is_dir() else ():
        cost = measure(american, terms)
        ours, peer = cost.cpu_s / REPLICATES, peer_seconds(terms, replicates)
        remark = f"{ours * 1000:.2f} ms a replicate; mra is not installed"
        if peer:
            remark = (
                f"{ours * 1000:.2f} ms a replicate; mra's mean is {peer[0]:.3f} s ({peer[0] / ours:.0f}x) and its "
                f"median {peer[1]:.3f} s ({peer[1] / ours:.0f}x); target 20x"
            )
        show(f"American River, {terms}, {REPLICATES:,} replicates", cost, remark)
    if not AMERICAN.is_dir():
        print("The American River files are absent; set REDDFRAME_REFERENCE_DATA.")
    for size in (10_000, 100_000):
        for name, terms, replicates in (
            ("nine models", "constant, sex, length", 0),
            ("length, 1,000 replicates", "length", REPLICATES),
            ("time, 1,000 replicates", "time", REPLICATES),
        ):
            show(f"{size:,} carcasses, {name}", measure(simulated, size, terms, replicates, repeats=1))
    for reaches in (50, 500):
        for method in ("trapezoid", "gaussian"):
            show(f"Live counts of {reaches} reaches, {method}", measure(live_counts, reaches, method, repeats=2))
    for size in (200, 2000):
        show(f"Observer efficiency from {size:,} tagged fish", measure(efficiency, size, repeats=2))
