"""Speed and memory of the counter, harvest and make-up tools, at the usual size and ten times it."""

import numpy as np
import pandas as pd
from counters_common import simulated
from measure import measure, show

import reddframe


def passage(seasons, method):
    """Whole years at two ladders, with outages, partial days and trials."""
    rng, tables = np.random.default_rng(1), []
    for year in range(seasons):
        for ladder in ("north", "south"):
            arguments, _ = simulated.counter_season(rng, partial=True, trials=30, days=365)
            dates = pd.date_range(f"{2000 + year}-03-01", periods=365)
            tables.append(arguments["counts"].assign(date=dates, counter=ladder))
    counts = pd.concat(tables, ignore_index=True)
    return lambda: reddframe.estimate_passage(counts, trials=arguments["trials"], method=method, seed=1)


def harvest(sections):
    arguments, _ = simulated.angler_survey(np.random.default_rng(1), sections=sections, months=4)
    return lambda: reddframe.estimate_harvest(**arguments)


def make_up(examined):
    fish, escapement, _ = simulated.sampled_run(np.random.default_rng(1), examined, 10 * examined)
    return lambda: (
        reddframe.estimate_composition(fish, **escapement),
        reddframe.estimate_hatchery(fish, simulated.RELEASES, **escapement),
    )


if __name__ == "__main__":
    for method in ("smooth", "bayesian"):
        case = f"estimate_passage {method}, 2 ladders, 2,000 replicates"
        show(case, measure(passage, 1, method), "one season of 365 days; target: under 5 s")
        show(case, measure(passage, 10, method, repeats=1), "ten seasons")
    for sections in (20, 200):
        show(f"estimate_harvest, {sections} sections, 4 months", measure(harvest, sections, repeats=1))
    for examined in (5_000, 50_000):
        show(f"estimate_composition and _hatchery, {examined:,} fish", measure(make_up, examined))
