"""Bias and coverage on simulated truths: `study_counters.py passage|harvest|make_up|power [SEED] [RUNS]`."""

import sys

import numpy as np
import pandas as pd
from counters_common import header, line, scores, simulated
from scipy import stats

import reddframe

COLUMNS = ("Bias", "Coverage", "Truth below", "Truth above")
LIMITS = ["estimate", "lower", "upper"]


def passage(seed=1, runs=100):
    cases = {f"Outage, {river}": {"river": river} for river in simulated.RIVERS}
    cases["Outage, waves, bayesian"] = {}
    cases["20 partial days"] = {"outage": False, "partial": True}
    cases |= {f"Detection from {n} trials": {"outage": False, "trials": n} for n in (10, 30)}
    cases["Other species"] = {"outage": False, "mixed": True}
    cases["All of these"] = {"partial": True, "trials": 30, "mixed": True}
    header("Season (90% intervals)", *COLUMNS)
    for name, case in cases.items():
        rng, results = np.random.default_rng(seed), []
        for run in range(runs):
            arguments, truth = simulated.counter_season(rng, **case)
            method = "bayesian" if "bayesian" in name else "smooth"
            made = reddframe.estimate_passage(**arguments, method=method, confidence=0.9, replicates=500, seed=run)
            results.append((truth, *made.totals[LIMITS].iloc[0]))
        line(name, *scores(results))


def harvest(seed=1, runs=200):
    cases = {
        "Roving": {},
        "Access": {"kind": "access"},
        "Both": {"kind": "both"},
        "Roving, one count a day": {"counts_a_day": 1},
        "Roving, one section and month": {"sections": 1, "months": 1},
    }
    header("Survey (95% intervals)", "Quantity", *COLUMNS)
    for name, case in cases.items():
        rng = np.random.default_rng(seed)
        surveys, truths = zip(*(simulated.angler_survey(rng, **case, year=1900 + run) for run in range(runs)))
        tables = [pd.concat([survey[key] for survey in surveys], ignore_index=True) for key in ("counts", "interviews")]
        totals = reddframe.estimate_harvest(*tables, day_length_h=12, season_start="01-01").totals
        for quantity in ("kept", "angler_hours"):
            found = totals.loc[totals["quantity"] == quantity, LIMITS]
            line(name, quantity, *scores(np.column_stack([[truth[quantity] for truth in truths], found])))


def make_up(seed=1, runs=200):
    header("Fish examined (95% intervals)", "Number of", *COLUMNS)
    for examined in (100, 1000):
        rng, results = np.random.default_rng(seed), {}
        for _ in range(runs):
            fish, escapement, truth = simulated.sampled_run(rng, examined)
            traits = reddframe.estimate_composition(fish, **escapement).totals.set_index("group")
            tags = reddframe.estimate_hatchery(fish.assign(clipped=fish["true_clip"]), simulated.RELEASES, **escapement)
            found = pd.concat([traits, tags.totals.set_index("origin"), tags.groups.set_index("release_group")])
            for name, true in truth.items():  # a release group without a recovery has no row, and counts as a miss
                results.setdefault(name, []).append((true, *found[LIMITS].reindex([name], fill_value=0).iloc[0]))
        for name, rows in results.items():
            line(examined, name.replace("061002", "a release group of 5%"), *scores(rows))


def power(seed=1, runs=4000):
    rng = np.random.default_rng(seed)
    header("Scatter (SD, fish)", "Trials needed", "Power promised", "Power in simulated tests")
    for scatter in (2, 4, 8):
        true = rng.uniform(10, 70, 2000)
        pilot = pd.DataFrame({"true_count": true + 50, "count": true + 50 + rng.normal(0, scatter, len(true))})
        made = reddframe.plan_trials(pilot)
        needed = made.plan["trials_needed"].iloc[0]
        fits = [
            stats.linregress(x, 0.9 * x + rng.normal(0, scatter, needed)) for x in rng.uniform(10, 70, (runs, needed))
        ]
        found = np.mean([(1 - fit.slope) / fit.stderr > stats.t.ppf(0.95, needed - 2) for fit in fits])
        line(scatter, needed, f"{made.curve.set_index('trials')['power'][needed]:.1%}", f"{found:.1%}")
    header("True CV within an observer", "Mean estimate (10 recordings, 5 viewings)")
    for cv in (0.05, 0.15):
        design = pd.MultiIndex.from_product([range(400), range(10), range(5)], names=["observer", "recording", "view"])
        viewings = design.to_frame(index=False).assign(count=100 * rng.normal(1, cv, len(design)))
        table = reddframe.compare_observers(viewings).variation
        line(cv, f"{table.loc[table['source'] == 'within', 'cv'].mean():.3f}")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (passage, harvest, make_up, power)}
    for name in sys.argv[1:2] or studies:
        studies[name](*map(int, sys.argv[2:]))
