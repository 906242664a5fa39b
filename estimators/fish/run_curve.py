"""A count model of daily passage, for predicting the fish that passed while a counter was off.

    count(t) ~ negative binomial, with mean operating(t) detection(t) rate(t) and size operating(t) k
    ln rate(t) = curve(t) + pulse(t)

This is the additive model of Bergman, Nielson and Low (2012, appendix A, equations 20 and 31 to 35) with the two
things that real passage adds. `curve` is a penalised spline with a knot on every day, whose slope fades with
time so that it levels off beyond the data. `pulse` is a first-order autoregression: fish come in waves of some
days. k lets single days scatter more than Poisson counts do. Both terms have banded precision matrices, so the
Laplace approximation of the likelihood costs time in proportion to the number of days.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize, special

from ...feedback import progress
from ...records.arrays import Floats

_LEVEL_PRECISION = 1e-4  # the plan's vague prior (equation 33)
# Weak normal priors, which matter only in short or sparse records, on: ln SD of the curve's daily slope,
# ln SD of the pulses, logit of their correlation from one day to the next, ln k, ln days that a slope lasts.
_PRIOR_MEAN = np.array([math.log(0.1), math.log(0.3), 0.5, math.log(10), math.log(10)])
_PRIOR_SD = np.array([1.0, 1.0, 1.0, 2.0, 1.0])
_SETTINGS = len(_PRIOR_MEAN)
_CEILING = 5.0  # no predicted rate exceeds this multiple of the best day counted
_MOST_LIFT = 5.0  # of a fill above the curve, lest one lone spike be taken for a habit of the run
LONG_OUTAGE_DAYS = 14  # the longest for which the intervals have been checked on real counts
_PROPOSALS, _PROPOSAL_DF = 150, 6
_BLOCK = 2000


@dataclass(frozen=True)
class _Mode:
    """The most probable curve and pulses, interleaved, for one setting of the variance parameters."""

    settings: Floats
    state: Floats
    factor: Floats  # banded upper Cholesky factor of the posterior precision
    log_posterior: float


class RunCurve:
    """The model fitted to consecutive days of one counter. `operating` is 0 on the days to predict."""

    def __init__(self, counts: Floats, operating: Floats, detection: Floats) -> None:
        self._seen = operating > 0
        self._counts, self._operating = counts[self._seen], operating[self._seen]
        self._exposure = (operating * detection)[self._seen]
        self._wanted = len(counts)
        self._days = days = max(len(counts), 3)  # the fewest that have two slopes
        self._log_ceiling = math.log(_CEILING * max(float((counts / detection)[self._seen].max()), 1.0))
        self._fade = _fade(self._seen) * _fade(self._seen[::-1])[::-1]
        self._start = np.zeros(2 * days)
        self._start[::2] = math.log((self._counts.sum() + 0.5) / self._exposure.sum())
        found = optimize.minimize(
            lambda scaled: -self._mode(_PRIOR_MEAN + _PRIOR_SD * scaled).log_posterior,
            np.zeros(_SETTINGS),
            method="L-BFGS-B",
            bounds=[(-4, 4)] * _SETTINGS,
            options={"eps": 1e-4, "ftol": 1e-7, "gtol": 1e-2},
        )
        self._best = self._mode(_PRIOR_MEAN + _PRIOR_SD * found.x)

    def expected(self) -> Floats:
        """Give each day's expected passage about the fitted curve.

        The mean of a log-normal is exp(m + v / 2). That factor is held to the ratio of the fish counted to the curve
        beneath them: in a long outage v is mostly ignorance, which should widen the interval and not add fish.
        """
        pick = np.repeat(np.eye(self._days), 2, axis=0)
        variance = (linalg.lapack.dtbtrs(self._best.factor, pick, trans="T")[0] ** 2).sum(axis=0)
        beneath = self._exposure @ np.exp(self._best.state[2 * np.flatnonzero(self._seen)])
        lift = np.minimum(variance / 2, math.log(np.clip(self._counts.sum() / beneath, 1, _MOST_LIFT)))
        return np.exp(np.minimum(_log_rate(self._best.state) + lift, self._log_ceiling))[: self._wanted] * self._fade

    def draws(self, replicates: int, seed: int, bayesian: bool) -> tuple[Floats, Floats]:
        """Draw whole seasons of rates (days by replicates), and k for each replicate.

        `bayesian` averages over the posterior of the variance parameters; otherwise they are held at its mode.
        Curves given the same seed rise and fall together, as the ladders of one dam do.
        """
        rng = np.random.default_rng(seed)
        modes, shares = self._posterior(rng) if bayesian else ([self._best], np.ones(1))
        chosen = rng.choice(len(modes), replicates, p=shares)
        rates = np.empty((self._days, replicates))
        for start in range(0, replicates, _BLOCK):
            block = chosen[start : start + _BLOCK]
            noise = rng.standard_normal((len(block), 2 * self._days))
            for index in np.unique(block):
                columns, mode = np.flatnonzero(block == index), modes[index]
                states = mode.state[:, None] + linalg.lapack.dtbtrs(mode.factor, noise[columns].T)[0]
                rates[:, start + columns] = np.exp(np.minimum(_log_rate(states), self._log_ceiling))
            progress(start / replicates)
        return rates[: self._wanted] * self._fade[:, None], np.exp([mode.settings[3] for mode in modes])[chosen]

    def _posterior(self, rng: np.random.Generator) -> tuple[list[_Mode], Floats]:
        """Sample the variance parameters by importance, from a t distribution matched to their posterior."""
        centre, steps = self._best.settings, 0.1 * np.eye(_SETTINGS)

        def drop(step: Floats) -> float:
            return 2 * self._best.log_posterior - sum(self._mode(centre + s * step).log_posterior for s in (1, -1))

        curvature = np.array([[drop(a + b) - drop(a - b) for a in steps] for b in steps]) / (4 * 0.1**2)
        values, vectors = np.linalg.eigh(curvature)
        root = vectors / np.sqrt(np.maximum(values, _PRIOR_SD.max() ** -2))
        t = rng.standard_normal((_PROPOSALS, _SETTINGS))
        t /= np.sqrt(rng.chisquare(_PROPOSAL_DF, (_PROPOSALS, 1)) / _PROPOSAL_DF)
        t[0] = 0
        proposed = centre + t @ root.T
        inside = (np.abs(proposed - _PRIOR_MEAN) <= 4.001 * _PRIOR_SD).all(axis=1)
        modes = [self._mode(settings) for settings in proposed[inside]]
        log_proposal = -(_PROPOSAL_DF + _SETTINGS) / 2 * np.log1p((t[inside] ** 2).sum(axis=1) / _PROPOSAL_DF)
        return modes, special.softmax(np.array([mode.log_posterior for mode in modes]) - log_proposal)

    def _mode(self, settings: Floats) -> _Mode:
        """Fit the curve and pulses by penalised iteratively reweighted least squares."""
        prior, log_determinant = self._precision(settings)
        y, size = self._counts, self._operating * math.exp(settings[3])
        at = 2 * np.flatnonzero(self._seen)

        def penalised(state: Floats) -> tuple[float, Floats, Floats]:
            log_rate = np.minimum(state[at] + state[at + 1], 50)
            mean = self._exposure * np.exp(log_rate)
            pull = linalg.blas.dsbmv(4, 1.0, prior, state)
            return y @ log_rate - (y + size) @ np.log1p(mean / size) - state @ pull / 2, mean, pull

        state = self._start
        value, mean, pull = penalised(state)
        for _ in range(200):
            score, weight = size * (y - mean) / (size + mean), (y + size) * size * mean / (size + mean) ** 2
            band, gradient = prior.copy(order="F"), -pull
            for offset in (0, 1):
                band[4, at + offset] += weight
                gradient[at + offset] += score
            band[3, at + 1] += weight
            factor = linalg.cholesky_banded(band, overwrite_ab=True, check_finite=False)
            step = linalg.cho_solve_banded((factor, False), gradient, check_finite=False)
            longest = np.abs(step).max()
            if longest < 1e-6:
                break
            step *= min(1, 3 / longest)
            while (tried := penalised(state + step))[0] < value - 1e-7 * (1 + abs(value)):
                step /= 2
            state, (value, mean, pull) = state + step, tried
        self._start = state
        constant = (special.gammaln(y + size) - special.gammaln(size) - y * np.log(size)).sum()
        log_prior = -(((settings - _PRIOR_MEAN) / _PRIOR_SD) ** 2).sum() / 2
        laplace = value + constant + log_determinant / 2 - np.log(factor[4]).sum()
        return _Mode(settings, state, factor, float(laplace + log_prior))

    def _precision(self, settings: Floats) -> tuple[Floats, float]:
        """The prior precision in upper banded form, and its log determinant up to a constant."""
        days, correlation, memory = self._days, special.expit(settings[2]), math.exp(-math.exp(-settings[4]))
        band = np.zeros((5, 2 * days), order="F")
        band[::2, ::2] = _roughness(days, memory) * math.exp(-2 * settings[0])
        band[4, ::2] += _LEVEL_PRECISION / days
        diagonal, beside = _autoregression(days, correlation)
        band[4, 1::2] = diagonal * math.exp(-2 * settings[1])
        band[2, 3::2] = beside * math.exp(-2 * settings[1])
        curve = 2 * (days - 1) * settings[0] + (days - 2) * math.log1p(-(memory**2))
        pulses = 2 * days * settings[1] + (days - 1) * math.log1p(-(correlation**2))
        return band, -curve - pulses


def _fade(seen: NDArray[np.bool_]) -> Floats:
    """Let a run rise from nothing across a long outage that opens its season, where no count holds the curve down.

    >>> _fade(np.arange(19) > 17)[:6].tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0, 1.0]
    """
    beyond = int(seen.argmax()) - LONG_OUTAGE_DAYS
    return np.minimum(np.arange(len(seen)) / beyond, 1.0) if beyond > 0 else np.ones(len(seen))


def _log_rate(state: Floats) -> Floats:
    return state[::2] + state[1::2]


def _autoregression(n: int, correlation: float) -> tuple[Floats, Floats]:
    """The two diagonals of the precision of n >= 2 values of a first-order autoregression with variance 1."""
    diagonal = np.full(n, 1 + correlation**2)
    diagonal[[0, -1]] = 1
    return diagonal / (1 - correlation**2), np.full(n - 1, -correlation / (1 - correlation**2))


def _roughness(days: int, memory: float) -> Floats:
    """The spline's penalty D'TD in upper banded form: D takes daily slopes, and T is their autoregression.

    >>> _roughness(3, 0.0)[1:].tolist()
    [[0.0, -1.0, -1.0], [1.0, 2.0, 1.0]]
    """
    diagonal, beside = _autoregression(days - 1, memory)
    band = np.zeros((3, days))
    band[0, 2:] = -beside
    band[1, 1:] = np.convolve(beside, [1, 1]) - diagonal
    band[2] = np.convolve(diagonal, [1, 1])
    band[2, 1:-1] -= 2 * beside
    return band
