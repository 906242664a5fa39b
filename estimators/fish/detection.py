"""How many fish a counter records for each that passes, and how many of those are the fish wanted.

Bergman, Nielson and Low (2012), appendix A, equations 4 and 8 to 10.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...feedback import progress
from ...records.arrays import Floats
from ...records.values.weeks import nearest_weeks, week_numbers
from ..regression import aicc, fit_glm
from .model_choice import design_matrix, subset_designs

LOWEST_DETECTION = 0.05
_BLOCK = 500


@dataclass(frozen=True)
class Detection:
    """A linear model of counted fish over true fish."""

    terms: tuple[str, ...]
    coefficients: Floats
    replicates: Floats  # coefficients by replicates
    scatter: float  # variance of the count per fish that passes, about the model
    models: pd.DataFrame  # every candidate, the best first

    def predict(self, conditions: Mapping[str, Floats], days: int) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """Give some days' detection and its replicates, none below `LOWEST_DETECTION`, and the days held there.

        Each condition is a matrix with a row per day.
        """
        design = design_matrix(conditions, self.terms, days)
        rate, rates = design @ self.coefficients, design @ self.replicates
        return np.maximum(rate, LOWEST_DETECTION), np.maximum(rates, LOWEST_DETECTION), rate < LOWEST_DETECTION

    def miscounts(self, fish: Floats, rate: Floats, operating: Floats, rng: np.random.Generator) -> Floats:
        """Draw each day's error from the fish that happened to be missed or counted twice at a known rate."""
        spread = np.sqrt(self.scatter * fish / operating) / rate
        return spread[:, None] * rng.standard_normal((len(rate), self.replicates.shape[1]))

    def corrected(self, values: Floats, draws: Floats) -> tuple[Floats, Floats]:
        """Divide values and their replicates by a constant detection and its replicates (equation 10)."""
        rate, rates, _ = self.predict({}, 1)
        return values / rate, draws / rates


def fit_detection(
    true_counts: Floats, counts: Floats, conditions: Mapping[str, Floats], replicates: int, rng: np.random.Generator
) -> Detection:
    """Regress counts / true_counts on each subset of the conditions, keep the lowest AICc, and resample it."""
    ratio, n = counts / true_counts, len(counts)
    candidates = []
    for terms, design in subset_designs(conditions, n):
        parameters = design.shape[1] + 1
        if terms and (n <= parameters + 1 or np.linalg.matrix_rank(design) < design.shape[1]):
            continue
        fit = fit_glm(design, ratio, "gaussian")
        # Models that all fit exactly differ only by rounding, which must not choose among them.
        log_likelihood = min(fit.log_likelihood, -n * (math.log(2 * math.pi * 1e-12) + 1) / 2)
        candidates.append((aicc(log_likelihood, parameters, n), terms, parameters, log_likelihood, fit))
    candidates.sort(key=lambda candidate: candidate[0])
    best, terms, _, _, fit = candidates[0]
    models = pd.DataFrame(
        [(" + ".join(c[1]) or "constant", c[2], c[3], c[0] if math.isfinite(c[0]) else np.nan) for c in candidates],
        columns=["model", "parameters", "log_likelihood", "aicc"],
    )
    models["delta_aicc"] = (models["aicc"] - best).fillna(0.0)
    models["chosen"] = models.index == 0
    design, residuals = design_matrix(conditions, terms, n), ratio - fit.fitted
    return Detection(
        terms,
        fit.coefficients,
        fit.coefficients[:, None] + _resampled_errors(design, residuals, replicates, rng),
        float(true_counts @ residuals**2 / (n - design.shape[1])),
        models,
    )


def _resampled_errors(design: Floats, residuals: Floats, replicates: int, rng: np.random.Generator) -> Floats:
    """Bootstrap the trials with exponential weights (Rubin's bootstrap), under which no resample is singular.

    A bootstrap of few trials is too narrow, so each error is stretched as Student's t stretches the normal.
    """
    n, k = design.shape
    errors = np.empty((replicates, k))
    for start in range(0, replicates, _BLOCK):
        weighted = design.T * rng.exponential(size=(min(_BLOCK, replicates - start), 1, n))
        errors[start : start + _BLOCK] = np.linalg.solve(weighted @ design, weighted @ residuals[:, None])[..., 0]
        progress(0)
    return errors.T * np.sqrt((n + 1) / rng.chisquare(n - k, replicates))


def target_shares(
    dates: pd.DatetimeIndex, identified: pd.DataFrame, replicates: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Give each day's share of target fish (equation 9), its replicates, and the weeks to the sample used.

    `identified` has `date`, `examined` and `target`. Samples are pooled by week, Monday to Sunday, and a week
    without one takes the nearest (the earlier of two). Replicates have the spread of Jeffreys' posterior, which
    does not vanish when every fish examined was a target, and are centred on the share observed.
    """
    weeks = identified.groupby(week_numbers(identified["date"]))[["target", "examined"]].sum()
    hits, n = weeks["target"].to_numpy()[:, None], weeks["examined"].to_numpy()[:, None]
    draws = rng.beta(hits + 0.5, n - hits + 0.5, (len(weeks), replicates)) - (hits + 0.5) / (n + 1) + hits / n
    nearest, apart = nearest_weeks(week_numbers(dates), weeks.index.to_numpy())
    return (hits / n)[nearest, 0], draws[nearest], apart
