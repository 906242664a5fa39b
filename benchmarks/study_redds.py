"""Bias, coverage and width of both methods of redd totals over simulated seasons, as a Markdown table.

    python benchmarks/study_redds.py [--seasons 1000] [--first-seed 1000000] [--only Base 15%]

It calls the kernels that `estimate_redds` calls, without reading tables, and with the three species as
`candidates`. A test holds the two to the same figures.
"""

from __future__ import annotations

import argparse

import numpy as np
import pandas as pd
from redd_seasons_simulated import SPECIES, Scenario, Simulated, simulate

from reddframe.estimators.design import Design
from reddframe.estimators.redds.calibrated import Chances, calibrated_total
from reddframe.estimators.redds.flags import follow_flags
from reddframe.estimators.redds.protocol import expansion, protocol_total
from reddframe.estimators.redds.survival import fit_losses
from reddframe.tools.redds.species.classifiers import by_model, by_neighbours

SCENARIOS = (
    Scenario(),
    Scenario("Plentiful coho (300)", redds=(350, 300, 400)),
    Scenario("Very scarce coho (25)", redds=(350, 25, 400)),
    Scenario("15% identified", identified=(0.15,) * 3),
    Scenario("50% identified", identified=(0.5,) * 3),
    Scenario("10 reaches", surveyed=10),
    Scenario("20 reaches", surveyed=20),
    Scenario("40 reaches", surveyed=40),
    Scenario("Strong clumping", clumping=1.6),
    Scenario("No storms", storms=0),
    Scenario("Five storms", storms=5),
    Scenario("Balanced sample", balanced=True),
    Scenario("Two years of training", training_years=2),
    Scenario("Identified 35%, 25%, 10%", identified=(0.35, 0.25, 0.1)),
)


def both_methods(season: Simulated, seed: int = 1) -> np.ndarray:
    """Give estimate, lower and upper limit, by method (protocol, calibrated) and species."""
    count, size = len(season.sample), len(season.places)
    members = np.arange(count)
    flags = follow_flags(season.visits, season.redds, season.later, np.searchsorted(season.sample, np.arange(size)))
    design = Design(season.sample.astype(object), np.zeros(count, dtype=int), np.full(count, size / count))
    pool = pd.concat([season.redds.assign(year=0), season.training], ignore_index=True)
    pool = pool.assign(reach_id=pool["reach"].astype(str), area_m2=np.nan, substrate_cm=np.nan)
    field = pool["species"].to_numpy()
    present = np.unique(field[field >= 0])
    codes = np.where(field < 0, -1, np.searchsorted(present, field))
    rows = np.arange(len(season.redds))
    field, known = field[rows], field[rows] >= 0
    results = np.zeros((2, len(SPECIES), 3))
    if not len(present):  # the tool refuses such a season
        return results
    voted = np.where(known, field, present[by_neighbours(pool, codes, len(present), 3).choice[rows]])
    by = expansion(flags.by_unit(flags.at_risk), flags.by_unit(flags.survived), 2000, seed)
    fitted, losses = by_model(pool, codes, np.ones((len(pool), len(present)), dtype=bool)), fit_losses(flags)
    for species in range(len(SPECIES)):
        chances = Chances(np.zeros(len(rows)), known, rows, None, never_identified=True)
        if species in present:
            code = int(np.searchsorted(present, species))
            shares = np.where(known, field == species, fitted.probabilities[rows, code])
            chances = Chances(shares, known, rows, fitted.model, code)
        protocol = protocol_total(flags, by, voted == species, design, members, "srs", 0.95)
        calibrated = calibrated_total(flags, losses, chances, design, members, "srs", 0.95)
        results[:, species] = [(made.total.estimate, *made.limits) for made in (protocol, calibrated)]
    return results


def main() -> None:
    """Print a row per scenario and species."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=1_000_000)
    parser.add_argument("--only", nargs="+", default=[""], help="run the scenarios whose names start so")
    given = parser.parse_args()
    figures = "Protocol: bias | coverage | width | Calibrated: bias | coverage | width"
    print(f"| Scenario | Species | {figures} | None identified |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    for number, scenario in enumerate(SCENARIOS):
        if not scenario.name.startswith(tuple(given.only)):
            continue
        truths, results = [], []
        for seed in given.first_seed + number * 10_000 + np.arange(given.seasons):
            season = simulate(scenario, int(seed))
            truths.append(season.truth)
            results.append(both_methods(season, int(seed)))
        for species, name in enumerate(SPECIES):
            truth, cells = np.array(truths)[:, species], []
            for estimate, lower, upper in np.array(results)[:, :, species].transpose(1, 2, 0):
                cells += [
                    f"{estimate.sum() / truth.sum() - 1:+.1%}",
                    f"{np.mean((lower <= truth) & (truth <= upper)):.1%}",
                    f"{np.median((upper - lower) / truth):.2f}",
                ]
            label = "" if species else scenario.name
            print(f"| {label} | {name} | {' | '.join(cells)} | {np.mean(estimate == 0):.1%} |", flush=True)


if __name__ == "__main__":
    main()
