"""Escapement from a carcass mark-recapture survey."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.fish.jolly_seber import JollySeber
from ....estimators.fish.superpopulation import Histories, Season, arrivals, bootstrap, escapement
from ....estimators.intervals import Limits, log_limits, percentile_limits, total_row
from ....feedback import Gravity, note, stage, warn, warn_if
from ....records.arrays import Floats
from ....records.fish.covariates import match_covariates
from ....records.fish.histories import Captures, read_captures
from ....records.fish.survey_intervals import interval_lengths
from ....records.tables.table import Table
from .models import Candidate, Covariates, coefficient_table, model_table

_FEW_RECAPTURES = 20
_FEW_REPLICATES = 200
_LARGE_SHARE = 0.1


@dataclass(frozen=True)
class _Estimator:
    """The method that gives the estimate."""

    method: str
    formulas: tuple[str, str]
    season: Season
    se: float  # approximate
    weights: Floats
    refit: Callable[[Floats], float]


def run(
    histories: Table,
    chops: Table | None,
    covariates: Table | None,
    intervals: Table | None,
    capture: list[str],
    survival: list[str],
    method: str,
    replicates: int,
    confidence: float,
    seed: int,
) -> dict[str, Any]:
    """Fit the models, take the best or Jolly-Seber, and resample it."""
    if replicates == 1:
        raise InputError("replicates is 1. Give 0 to skip the bootstrap, or at least 2; 1,000 is usual.")
    captures = read_captures(histories, chops)
    plain = Histories.merged(captures.codes, captures.weights)
    _check(histories, plain)
    lengths = interval_lengths(intervals, captures)
    sources = [(histories, captures.owners)]
    if covariates is not None:
        sources.insert(0, (covariates, match_covariates(covariates, histories, captures)))
    candidates = []
    if method == "cjs":
        with stage(0, 0.15):
            candidates = Covariates(captures, sources, intervals, lengths).candidates(capture, survival)
    elif {*capture, *survival} - {"constant", "time"}:
        warn("Jolly-Seber takes no covariates, so capture and survival were not used.", Gravity.ASSUMED)
    chosen = _best(candidates, captures.occasions) or _jolly_seber(histories, plain, lengths, captures.occasions)
    estimate = float(escapement(chosen.season))
    with stage(0.15, 1):
        se, limits, failed = _uncertainty(chosen, estimate, replicates, confidence, seed)
    handled = int(plain.weights.sum())
    if estimate < handled:
        warn(
            f"The estimate is below the {handled:,} carcasses handled, which is the least that the escapement can be. "
            "The method leaves out arrivals after the last occasion but one.",
            Gravity.ASSUMED,
        )
    row = total_row(estimate, se, limits, confidence=confidence, method=chosen.method, quantity="fish")
    details = {
        "capture": chosen.formulas[0],
        "survival": chosen.formulas[1],
        "handled": handled,
        "recaptures": plain.recaptures,
        "replicates": replicates,
        "failed_replicates": failed,
    }
    return {
        "totals": pd.DataFrame([captures.labels | row | details]),
        "models": model_table(candidates),
        "occasions": _occasion_table(captures, plain, chosen.season),
        "coefficients": coefficient_table(candidates, captures.occasions),
    }


def _check(table: Table, histories: Histories) -> None:
    """Refuse a survey that can give no estimate, and warn of one that started late or stopped early."""
    occasions = histories.codes.shape[1]
    if occasions < 3:
        raise table.error(
            f"there {'is' if occasions == 1 else 'are'} only {counted(occasions, 'occasion')}, and an open population "
            "needs at least 3. For two occasions, use estimate_recaptures."
        )
    recaptures = histories.recaptures
    if not recaptures:
        raise table.error(
            "there are no recaptures, so the share of carcasses found cannot be estimated. Check that tags seen again "
            f"are recorded. The {int(histories.weights.sum()):,} carcasses handled are a minimum count."
        )
    if recaptures < _FEW_RECAPTURES:
        warn(
            f"With only {counted(recaptures, 'recapture')}, the estimate and its interval are unreliable.",
            Gravity.ASSUMED,
        )
    shares = histories.weights @ histories.first_seen / histories.weights.sum()
    for share, end, fault in ((shares[0], "first", "started late"), (shares[-1], "last", "stopped early")):
        if share > _LARGE_SHARE:
            warn(
                f"{share:.0%} of the carcasses were first found on the {end} occasion. If the surveys {fault}, the "
                "estimate is too low.",
                Gravity.ASSUMED,
            )


def _best(candidates: list[Candidate], occasions: list[str]) -> _Estimator | None:
    for candidate in candidates:
        if candidate.problem:
            names = f"capture {candidate.capture.name} and survival {candidate.survival.name}"
            note(f"The model with {names} gives no estimate: {candidate.problem}.")
    if not candidates:
        return None
    best = candidates[0]
    if best.problem:
        warn(
            "No Cormack-Jolly-Seber model gave an estimate, so the Jolly-Seber estimator was used instead.",
            Gravity.ASSUMED,
        )
        return None
    fit = best.fit
    for name, formula, rate, labels in (
        ("Capture on", best.capture, fit.model.capture, occasions[1:]),
        ("Survival after", best.survival, fit.model.survival, occasions[:-1]),
    ):
        shared = [label for label, period in zip(labels, rate.periods) if np.count_nonzero(rate.periods == period) > 1]
        if formula.terms.by_time and shared:
            note(f"{name} occasions {listed(shared, 60)} is shared between neighbours, for want of recaptures.")
    if best.capture.terms.by_time and fit.capture_bias_exceeds(_LARGE_SHARE):
        warn(
            "Each occasion's capture rate rests on few recaptures, which makes the estimate too high. Compare it "
            "with a constant capture rate, or with jolly_seber.",
            Gravity.ASSUMED,
        )
    if not best.survival.terms.by_time and fit.season.survival.min() > 0.999:
        warn("Survival is estimated as 1: the recaptures give no sign that carcasses leave the river.", Gravity.ASSUMED)
    weights = fit.model.histories.weights
    return _Estimator("cjs", (best.capture.name, best.survival.name), fit.season, fit.total[1], weights, fit.refit)


def _jolly_seber(table: Table, histories: Histories, lengths: Floats, occasions: list[str]) -> _Estimator:
    estimator = JollySeber(histories, lengths)
    if not estimator.estimate(histories.weights) > 0:
        raise table.error(
            "the recaptures are too few, or too late in the season, for either method to give an estimate. The "
            f"{int(histories.weights.sum()):,} carcasses handled are a minimum count."
        )
    season, thin = estimator.season()
    if thin.any():
        note(
            f"No tag is known to have been in the river on occasion {listed(np.array(occasions)[thin], 60)}, so "
            "Jolly-Seber uses the season's pooled rates there."
        )
    return _Estimator("jolly_seber", ("time", "time"), season, estimator.se(), histories.weights, estimator.estimate)


def _uncertainty(
    chosen: _Estimator, estimate: float, replicates: int, confidence: float, seed: int
) -> tuple[float, Limits, int]:
    """Give the standard error, the limits and the number of replicates that failed."""
    estimates = bootstrap(chosen.refit, chosen.weights, estimate, replicates, seed)
    good = estimates[np.isfinite(estimates)]
    failed = replicates - len(good)
    if failed:
        caution = " The interval is probably too narrow." if failed > replicates * (1 - confidence) / 2 else ""
        warn_if(
            bool(caution),
            f"{failed:,} of {replicates:,} bootstrap replicates failed to give an estimate and are left out.{caution}",
            Gravity.INTERVAL,
        )
    if len(good) < 2:
        note("Without a bootstrap, the standard error is a linear approximation and the interval is log-normal.")
        return chosen.se, log_limits(estimate, chosen.se, confidence), failed
    if len(good) < _FEW_REPLICATES:
        warn(
            f"{len(good)} replicates give only a rough interval. Use 1,000 or more for a figure that is reported.",
            Gravity.INTERVAL,
        )
    return float(good.std(ddof=1)), percentile_limits(good, confidence), failed


def _occasion_table(captures: Captures, histories: Histories, season: Season) -> pd.DataFrame:
    births, adjusted = arrivals(season.abundance, season.survival, season.chopped)
    if (births < 0).any():
        after = listed(np.array(captures.occasions[:-2])[births < 0])
        note(f"Estimated births are negative after occasion {after}. They are kept: dropping them would add bias.")
    handled, chopped = (histories.weights @ histories.handled).astype(int), season.chopped.astype(int)
    return pd.DataFrame(
        {
            "occasion": np.arange(1, len(captures.occasions) + 1),
            "label": captures.occasions,
            "handled": handled,
            "recaptured": (histories.weights @ histories.recaptured).astype(int),
            "released": handled - chopped,
            "chopped": chopped,
            "capture_prob": season.capture,
            "abundance": season.abundance,
            "survival_prob": np.append(season.survival, math.nan),
            "births": np.append(births, [math.nan] * 2),
            "adjusted_births": np.append(adjusted, [math.nan] * 2),
        }
    )
