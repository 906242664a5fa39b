"""The superpopulation Cormack-Jolly-Seber model (Bergman, Nielson and Low 2012, chapter 3).

Rates are arrays with a row per distinct set of covariates and a column per interval: survival over the interval,
and capture on the occasion that ends it. The likelihood needs only four counts in each cell, so its cost does not
grow with the number of carcasses.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse, special
from scipy.linalg.blas import dtbsv

from ...records.arrays import Floats
from ..regression import aicc
from .superpopulation import CHOPPED, Histories, Season, escapement, influence_se

_LEAST_RATE = 1e-4  # a fitted rate below this is on its way to zero, and the escapement to infinity
_MOST_CV = 10.0  # beyond this, the likelihood is flat in a direction that changes the escapement
_START_LIMIT = 3.0  # logits further out are so flat that a search would stay where it started
_CERTAIN = 40.0  # the logit of a probability of 1


@dataclass(frozen=True)
class Terms:
    """What a rate depends on. Covariates must be centred and scaled."""

    by_time: bool  # each occasion has its own intercept
    of_interval: Floats  # a row per interval, a column per covariate
    of_carcass: tuple[int, ...]  # columns of the histories' traits


def standardised(columns: Floats, weights: Floats) -> tuple[Floats, list[float]]:
    """Centre and scale each column by its weighted mean and SD, and give the SDs. An unknown value takes the mean.

    >>> values, scales = standardised(np.array([[600.0], [800], [np.nan]]), np.ones(3))
    >>> values.ravel().tolist(), scales
    ([-1.0, 1.0, 0.0], [100.0])
    """
    values, scales = np.zeros(columns.shape), []
    for place, column in enumerate(columns.T):
        known = np.isfinite(column) & (weights > 0)
        mean = math.fsum(column[known] * weights[known]) / weights[known].sum()
        spread = math.sqrt(math.fsum((column[known] - mean) ** 2 * weights[known]) / weights[known].sum())
        scales.append(spread or 1.0)
        values[known, place] = (column[known] - mean) / scales[-1]
    return values, scales


def trend_times(lengths: Floats, for_capture: bool) -> Floats:
    """Give the time, in median intervals, of each interval's end for capture or of its middle for survival."""
    return np.asarray((lengths.cumsum() - (0 if for_capture else lengths / 2)) / np.median(lengths))


class _Rate:
    """The logit of capture or survival: a part that goes with the interval plus one that goes with the carcass."""

    def __init__(self, terms: Terms, traits: Floats, periods: NDArray[np.int_]) -> None:
        self.periods = periods  # which intercept each interval has; -1 where the rate is fixed at 1
        self.intercepts = int(periods.max()) + 1
        self.of_interval = np.column_stack([periods[:, None] == np.arange(self.intercepts), terms.of_interval])
        self.of_carcass = traits[:, list(terms.of_carcass)]
        self.offset = np.where(periods < 0, _CERTAIN, 0.0)
        self.split = self.of_interval.shape[1]
        self.size = self.split + self.of_carcass.shape[1]

    def logits(self, b: Floats) -> Floats:
        return (self.of_carcass @ b[self.split :])[:, None] + (self.of_interval @ b[: self.split] + self.offset)

    def gradient(self, by_logit: Floats) -> tuple[Floats, Floats]:
        return by_logit.sum(axis=0) @ self.of_interval, by_logit.sum(axis=1) @ self.of_carcass


def shared_periods(evidence: Floats) -> NDArray[np.int_]:
    """Number the intervals, letting one without evidence share the number of the next with some, or of the last.

    >>> shared_periods(np.array([0, 0, 3, 5, 0, 2, 0])).tolist()
    [0, 0, 0, 1, 2, 2, 2]
    """
    has = evidence > 0
    return np.minimum(has.cumsum() - has, max(has.sum() - 1, 0))


class Model:
    """One choice of terms for one set of histories. `lengths` are the intervals, in any unit."""

    def __init__(self, histories: Histories, lengths: Floats, capture: Terms, survival: Terms) -> None:
        self.histories, self.terms = histories, (capture, survival)
        # The logit link is not indifferent to the unit of time, so the unit is always the median interval.
        self.lengths = lengths / np.median(lengths)
        self.confounded = capture.by_time and survival.by_time
        traits, groups = np.unique(
            np.column_stack([histories.traits, np.zeros(len(histories.traits))]), axis=0, return_inverse=True
        )
        self._groups = groups.ravel()
        recaptured, missed = histories.recaptured[:, 1:], histories.missed[:, 1:]
        never_again = (histories.released & ~histories.seen_later)[:, :-1]
        flags = np.stack([recaptured | missed, recaptured, missed, never_again, histories.handled[:, 1:]])
        kind, row, interval = np.nonzero(flags)
        self._shape = (len(flags), len(traits), len(lengths))
        cells = np.ravel_multi_index((kind, self._groups[row], interval), self._shape)
        self._tally = sparse.csr_matrix((np.ones(len(row)), (cells, row)), (math.prod(self._shape), len(self._groups)))
        self._chopped = (histories.codes == CHOPPED).astype(float)  # as recorded, even if seen again
        periods = self._periods(self.counts(histories.weights))
        self.capture, self.survival = _Rate(capture, traits, periods[0]), _Rate(survival, traits, periods[1])
        self.size = self.capture.size + self.survival.size

    def counts(self, weights: Floats) -> Floats:
        """Count, in each cell, carcasses known to survive, recaptured, missed, released for good, and handled."""
        return np.asarray(self._tally @ weights).reshape(self._shape)

    def _periods(self, counts: Floats) -> list[NDArray[np.int_]]:
        evidence = counts[1].sum(axis=0), counts[0].sum(axis=0)
        if self.confounded:
            # Only the product of the last survival and the last capture can be estimated; survival holds it.
            capture, survival = (shared_periods(known[:-1]) for known in evidence)
            return [np.append(capture, -1), np.append(survival, survival[-1] + 1)]
        return [shared_periods(known * terms.by_time) for known, terms in zip(evidence, self.terms)]

    def suits(self, counts: Floats) -> bool:
        """Whether each intercept that enters the escapement rests on at least one recapture."""
        used = slice(-1 if self.confounded else None)
        return all(
            np.bincount(rate.periods[used], known.sum(axis=0)[used]).all()
            for rate, known in ((self.capture, counts[1]), (self.survival, counts[0]))
        )

    def _logs(self, b: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Give ln phi, ln p, ln(1 - p), chi, and the band of the system that chi solves.

        chi_j = 1 - phi_j + phi_j (1 - p_(j+1)) chi_(j+1) is the chance of never being seen after occasion j.
        """
        logit = self.capture.logits(b[: self.capture.size])
        log_p = special.log_expit(logit)
        log_q = log_p - logit
        log_phi = special.log_expit(self.survival.logits(b[self.capture.size :])) * self.lengths
        unseen, gone = np.exp(log_phi + log_q), -np.expm1(log_phi)
        gone[:, -1] += unseen[:, -1]
        unseen[:, -1] = 0
        band = np.zeros((2, unseen.size), order="F")
        band[0, 1:] = -unseen.ravel()[:-1]
        chi = dtbsv(1, band, gone.ravel(), diag=1).reshape(gone.shape)
        return log_phi, log_p, log_q, np.maximum(chi, 1e-200), band

    def log_likelihood(self, b: Floats, counts: Floats) -> tuple[float, Floats]:
        """Give ln L = sum of survived ln phi + recaptured ln p + missed ln(1 - p) + lost ln chi, and its gradient."""
        survived, recaptured, missed, lost, _ = counts
        log_phi, log_p, log_q, chi, band = self._logs(b)
        value = (survived * log_phi + recaptured * log_p + missed * log_q + lost * np.log(chi)).sum()
        by_chi = dtbsv(1, band, (lost / chi).ravel(), trans=1, diag=1).reshape(chi.shape)
        by_phi, p, q = by_chi * np.exp(log_phi), np.exp(log_p), np.exp(log_q)
        unseen = by_phi * q
        unseen[:, :-1] *= chi[:, 1:]
        by_capture = recaptured * q - (missed + unseen) * p
        by_survival = (by_phi - survived - unseen) * self.lengths * np.expm1(log_phi / self.lengths)
        return float(value), np.concatenate([*self.capture.gradient(by_capture), *self.survival.gradient(by_survival)])

    def information(self, b: Floats) -> Floats:
        """Give the observed information: minus the derivative of the gradient."""
        counts = self.counts(self.histories.weights)
        hessian = _slopes(lambda at: self.log_likelihood(at, counts)[1], b)
        return -(hessian + hessian.T) / 2

    def rates(self, b: Floats) -> tuple[Floats, Floats]:
        """Give capture and survival in each cell."""
        capture = special.expit(self.capture.logits(b[: self.capture.size]))
        survival = special.expit(self.survival.logits(b[self.capture.size :])) ** self.lengths
        return np.maximum(capture, 1e-30), np.maximum(survival, 1e-30)

    def season(self, b: Floats, weights: Floats, counts: Floats) -> Season:
        """Give N_j, the sum of 1 / p over the carcasses handled, and the rates' means over all carcasses."""
        capture, survival = self.rates(b)
        shares = np.bincount(self._groups, weights) / weights.sum()
        abundance = np.append(np.nan, (counts[4] / capture).sum(axis=0))
        season = Season(abundance, np.append(np.nan, shares @ capture), shares @ survival, weights @ self._chopped)
        if self.confounded:
            season.abundance[-1] = season.capture[-1] = season.survival[-1] = np.nan
        return season

    def estimate(self, b: Floats, weights: Floats, counts: Floats) -> float:
        """Give the escapement, or NaN where a rate that it rests on has gone to zero."""
        season = self.season(b, weights, counts)
        rare = (self.rates(b)[0] < _LEAST_RATE) & (counts[4] > 0)
        if rare[:, :-1].any() or season.survival[:-1].min() < _LEAST_RATE:
            return math.nan
        return float(escapement(season))

    def influence(self, b: Floats, covariance: Floats) -> tuple[Floats, Floats]:
        """Give the escapement's slope in the weight of each row, and in each coefficient."""
        weights, counts = self.histories.weights, self.counts(self.histories.weights)

        def by_row(at: Floats) -> Floats:
            log_phi, log_p, log_q, chi, _ = self._logs(at)
            return np.asarray(self._tally.T @ np.stack([log_phi, log_p, log_q, np.log(chi), 0 * chi]).ravel())

        slope = _slopes(lambda at: escapement(self.season(at, weights, counts)), b)
        season = self.season(b, weights, counts)
        stands_for = self.histories.handled / np.column_stack([np.ones(len(weights)), self.rates(b)[0][self._groups]])
        direct = escapement(Season(stands_for, season.capture, season.survival, self._chopped))
        return direct + slope @ covariance @ _slopes(by_row, b), slope

    def search(self, counts: Floats, start: Floats, axes: Floats, tolerance: float) -> tuple[Floats, float, bool]:
        """Maximise the likelihood along `axes`. Gives the coefficients, ln L and whether the search settled."""

        def objective(steps: Floats) -> tuple[float, Floats]:
            value, gradient = self.log_likelihood(start + axes @ steps, counts)
            return -value, -gradient @ axes

        options = {"gtol": tolerance, "ftol": 1e-15, "maxiter": 1000, "maxcor": 30}
        found = optimize.minimize(objective, np.zeros(self.size), jac=True, method="L-BFGS-B", options=options)
        return start + axes @ found.x, -float(found.fun), bool(np.abs(found.jac).max() < 1e-3)

    def axes(self, b: Floats) -> Floats:
        """Give directions in which the likelihood curves alike near `b`, so that a search takes few steps."""
        curvatures, directions = np.linalg.eigh(self.information(b))
        return np.asarray(directions / np.sqrt(np.maximum(np.abs(curvatures), 1.0)))

    def fit(self) -> Fit:
        """Search from even chances and from low capture with high survival, and keep the higher maximum."""
        counts = self.counts(self.histories.weights)
        found = []
        for capture, survival in ((0.0, 0.0), (-2.0, 1.5)):
            start = np.zeros(self.size)
            start[: self.capture.intercepts] = capture
            start[self.capture.size :][: self.survival.intercepts] = survival
            found.append(self.search(counts, start, self.axes(start), 1e-8))
        return Fit(self, *max(found, key=lambda result: round(result[1], 6)))


@dataclass(frozen=True)
class Fit:
    """A model at its maximum. The coefficients are those of capture, then those of survival."""

    model: Model
    coefficients: Floats
    log_likelihood: float
    converged: bool

    @property
    def aicc(self) -> float:
        """AICc, with n the number of carcasses handled, untagged chops included."""
        return aicc(self.log_likelihood, self.model.size, self.model.histories.weights.sum())

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the information; very large along directions in which the likelihood is flat."""
        curvatures, directions = np.linalg.eigh(self.model.information(self.coefficients))
        return np.asarray((directions / np.maximum(curvatures, 1e-6)) @ directions.T)

    @cached_property
    def season(self) -> Season:
        """The estimates by occasion."""
        weights = self.model.histories.weights
        return self.model.season(self.coefficients, weights, self.model.counts(weights))

    @cached_property
    def total(self) -> tuple[float, float]:
        """The escapement and its linearised standard error; both NaN where the data do not settle it."""
        weights = self.model.histories.weights
        estimate = self.model.estimate(self.coefficients, weights, self.model.counts(weights))
        if self.converged and estimate > 0:
            influence, slope = self.model.influence(self.coefficients, self.covariance)
            if slope @ self.covariance @ slope < (_MOST_CV * estimate) ** 2:
                return estimate, influence_se(influence, weights, estimate)
        return math.nan, math.nan

    def capture_bias_exceeds(self, share: float) -> bool:
        """Whether abundance is too high by this share: a rate from m recaptures inflates 1 / p by about 1 / m."""
        histories, periods = self.model.histories, self.model.capture.periods[:-1]
        recaptured = np.bincount(periods, (histories.weights @ histories.recaptured)[1:-1])
        abundance = self.season.abundance[1:-1]
        return bool((abundance / np.maximum(recaptured[periods], 1)).sum() > share * abundance.sum())

    @cached_property
    def _start(self) -> tuple[Floats, Floats]:
        start = self.coefficients.clip(-_START_LIMIT, _START_LIMIT)
        return start, self.model.axes(start)

    def refit(self, weights: Floats) -> float:
        """Give the escapement under other weights, or NaN."""
        model = self.model
        counts = model.counts(weights)
        if not counts[1].any():
            return math.nan
        if model.suits(counts):
            start, axes = self._start
        else:  # some occasion has lost its recaptures, so the intercepts are shared out afresh
            model = Model(
                Histories(model.histories.codes, weights, model.histories.traits), model.lengths, *model.terms
            )
            start = np.zeros(model.size)
            axes = model.axes(start)
        b, _, converged = model.search(counts, start, axes, 1e-5)
        return model.estimate(b, weights, counts) if converged else math.nan


def _slopes(function: Callable[[Floats], Floats], b: Floats) -> Floats:
    """Differentiate by central differences; a row per coefficient."""
    step = 1e-4
    return np.array([(function(b + move) - function(b - move)) / (2 * step) for move in step * np.eye(len(b))])
