"""A season's passage at one counter: partial days expanded, outages filled."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...records.arrays import Floats
from .detection import Detection
from .run_curve import RunCurve

FEWEST_DAYS = 3  # counted days from which a curve is fitted


@dataclass(frozen=True)
class Passage:
    """Each day's passage, and its replicates (days by replicates)."""

    estimate: Floats
    replicates: Floats


def daily_passage(
    counts: Floats,
    operating: Floats,
    filled: NDArray[np.bool_],
    detection: Floats,
    *,
    bayesian: bool,
    replicates: int,
    seed: int,
    rng: np.random.Generator,
) -> Passage:
    """Expand partial days and predict the `filled` ones, on the scale of fish that truly passed.

    A day that is not filled is count / (operating x detection). Net counts may be negative, which no count model
    allows, so days of net upstream and of net downstream passage are modelled apart and subtracted. `seed` is
    shared by the counters of a site; `rng` gives the scatter that is each counter's own.
    """
    estimate, draws = np.zeros(len(counts)), np.zeros((len(counts), replicates))
    for sign in (1, -1):
        part = np.maximum(sign * counts, 0)
        if sign < 0 and not part.any():
            continue
        seen = part / detection
        point = seen / np.where(filled, 1, operating)
        spread = np.repeat(point[:, None], replicates, axis=1)
        if (operating < 1).any():
            curve = RunCurve(part, operating, detection)
            rates, size = curve.draws(replicates, seed + (sign < 0), bayesian)
            # An expanded day errs by the fish of its unwatched hours, less the expansion that stands in for them.
            partial = ~filled & (operating < 1)
            share = operating[partial, None]
            spread[partial] += _fish(rates[partial], size, 1 - share, rng)
            spread[partial] -= _fish(rates[partial], size, share, rng) * (1 - share) / share
            unseen = _fish(rates[filled], size, 1 - operating[filled, None], rng)
            expected = (rates.mean(axis=1) if bayesian else curve.expected())[filled] * (1 - operating[filled])
            if bayesian:
                expected = _scaled_to_medians(expected, rates[filled] * (1 - operating[filled, None]), filled)
            # Fish counted on a day when the counter is said to be off were seen at unknown hours: they are a floor.
            kept = np.where(operating > 0, seen, 0)[filled]
            point[filled] = np.maximum(kept + expected, seen[filled])
            spread[filled] = np.maximum(kept[:, None] + unseen, seen[filled, None])
        estimate += sign * point
        draws += sign * spread
    return Passage(estimate, draws)


def _fish(rates: Floats, size: Floats, share: Floats, rng: np.random.Generator) -> Floats:
    """Draw the fish that pass in a share of each day: Poisson, with a gamma-distributed mean."""
    return rng.poisson(rng.gamma(share * size, rates / size)).astype(float)


def _scaled_to_medians(means: Floats, rates: Floats, filled: NDArray[np.bool_]) -> Floats:
    """Scale each outage to its posterior median; the mean of a long one rests on a few wild curves."""
    scaled, start = means.copy(), 0
    for run in runs(filled):
        days = slice(start, start := start + run.stop - run.start)
        scaled[days] *= np.median(rates[days].sum(axis=0)) / max(means[days].sum(), 1e-300)
    return scaled


def with_detection_error(
    passage: Passage,
    operating: Floats,
    filled: NDArray[np.bool_],
    rate: Floats,
    rates: Floats,
    model: Detection | None,
    rng: np.random.Generator,
) -> Floats:
    """Give the replicates of passage with the miscounts at a known `rate`, and the error of that rate (`rates`).

    A counted day moves with its own detection, a filled one with that of the days it is predicted from.
    """
    factor = rate[:, None] / rates
    fish = np.where(filled, 0.0, np.abs(passage.estimate))
    factor[filled] = fish @ factor / fish.sum() if fish.any() else 1.0
    miscounts = 0.0 if model is None else model.miscounts(fish, rate, np.where(filled, 1, operating), rng)
    return (passage.replicates + miscounts) * factor


def se_and_limits(estimate: Any, draws: Floats, confidence: float) -> tuple[Any, Any, Any]:
    """Give the SE and percentile limits along the last axis, stretched if need be to reach the estimate."""
    lower, upper = np.quantile(draws, [(1 - confidence) / 2, (1 + confidence) / 2], axis=-1)
    return (draws - draws[..., :1]).std(axis=-1, ddof=1), np.minimum(lower, estimate), np.maximum(upper, estimate)


def runs(flags: NDArray[np.bool_]) -> list[slice]:
    """Find each unbroken run of true values.

    >>> runs(np.array([True, False, True, True]))
    [slice(0, 1, None), slice(2, 4, None)]
    """
    edges = np.flatnonzero(np.diff(np.concatenate([[0], flags, [0]]))).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2])]


def peak_days(passage: Floats) -> NDArray[np.bool_]:
    """Mark the days on which the 15-day running mean of passage is within a quarter of its highest."""
    level = pd.Series(passage).rolling(15, center=True, min_periods=1).mean().to_numpy()
    return (level >= 0.75 * level.max()) & (level > 0)
