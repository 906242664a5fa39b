"""Regression with normal priors and two nested levels of random intercepts, by Laplace's approximation.

Row i has a predictor of D numbers, eta_i = x_i B + u[outer_i] + v[inner_i]. The random intercepts are eliminated
group by group (Schur complements), so the cost grows in proportion to the number of reaches.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..feedback import progress
from ..records.arrays import Floats, Ints

# From predictors (N, D) and an index of their rows to the log-likelihood, gradients (N, D) and information (N, D, D).
Likelihood = Callable[[Floats, Any], tuple[float, Floats, Floats]]
_Bound = Callable[[Floats], tuple[float, Floats, Floats]]

_MAX_STEPS = 60
_SETTLED = 1e-2  # a step this short, in squared standard errors, leaves about its square still to go
_MOST_GROUPS = 500  # enough outer groups to choose a prior by


@dataclass(frozen=True)
class Rows:
    """Covariates (N, G), each row's inner group, and each inner group's outer one."""

    x: Floats
    inner: Ints
    outer_of: Ints

    def take(self, which: NDArray[np.generic]) -> Rows:
        """Give some of the rows, with the same groups."""
        return Rows(self.x[which], self.inner[which], self.outer_of)


@dataclass(frozen=True)
class Prior:
    """Standard deviations of the coefficients (G) and of the intercepts, and the log weight of this choice of them."""

    coefficients: Floats
    inner: float
    outer: float
    log_weight: float = 0.0


@dataclass(frozen=True)
class _Level:
    """What eliminating one level's intercepts leaves, per group."""

    variance: Floats  # (D, D), given the levels above
    passed: Floats  # (D, D): how much of a change in the intercept above remains once this one has adjusted
    pull: Floats  # (D, G D): how far the intercept moves against a change in the coefficients


@dataclass(frozen=True)
class Posterior:
    """The mode, and the normal approximation around it."""

    mode: tuple[Floats, Floats, Floats]  # coefficients (G, D), inner and outer intercepts
    covariance: Floats  # of the coefficients
    levels: tuple[_Level, _Level]
    log_evidence: float

    def predictors(self, rows: Rows) -> Floats:
        """Give eta at the mode."""
        return _predictors(rows, self.mode)

    def covariances(self, rows: Rows) -> Floats:
        """Give the covariance (D, D) of each row's eta."""
        inner, outer = self.levels
        up = rows.outer_of
        own = inner.variance + inner.passed @ outer.variance[up] @ inner.passed.transpose(0, 2, 1)
        pull = inner.pull + inner.passed @ outer.pull[up]
        size = own.shape[1]
        direct = (rows.x[:, None, :, None] * np.eye(size)[:, None, :]).reshape(len(rows.x), size, -1)
        loading = direct - pull[rows.inner]
        scaled = (loading.reshape(-1, loading.shape[2]) @ self.covariance).reshape(loading.shape)
        return np.asarray(np.einsum("nag,nbg->nab", scaled, loading) + own[rows.inner])

    def errors(self, rows: Rows, slopes: Floats) -> Errors:
        """Describe the error of sum(slope_i . eta_i) within each outer group."""
        inner, outer = self.levels
        gather, lift = _adder(rows.inner, len(rows.outer_of)), _adder(rows.outer_of, len(outer.variance))
        slope = gather @ slopes
        loading = gather @ (rows.x[:, :, None] * slopes[:, None, :]).reshape(len(slopes), len(self.covariance))
        own = lift @ np.einsum("ca,cab,cb->c", slope, inner.variance, slope)
        loading = lift @ (loading - np.einsum("ca,cag->cg", slope, inner.pull))
        slope = lift @ np.einsum("ca,cab->cb", slope, inner.passed)
        own += np.einsum("ca,cab,cb->c", slope, outer.variance, slope)
        loading -= np.einsum("ca,cag->cg", slope, outer.pull)
        return Errors(own, loading @ np.linalg.cholesky(self.covariance))


@dataclass(frozen=True)
class Errors:
    """The errors of several quantities: each has a variance of its own, and loadings on shared standard normals."""

    own: Floats
    shared: Floats

    @property
    def variances(self) -> Floats:
        """The variance of each."""
        return np.asarray(self.own + (self.shared**2).sum(axis=1))

    def of_sum(self, weights: Floats) -> float:
        """Give the variance of their weighted sum."""
        return float(weights**2 @ self.own + ((weights @ self.shared) ** 2).sum())


def best_posterior(rows: Rows, likelihood: Likelihood, size: int, priors: Sequence[Prior]) -> Posterior:
    """Fit under the prior that the data support best (empirical Bayes). `size` is D."""
    outer = rows.outer_of[rows.inner]
    present = np.unique(outer)
    if len(present) <= _MOST_GROUPS:
        return _best(rows, lambda eta: likelihood(eta, slice(None)), priors, np.zeros((rows.x.shape[1], size)))[0]
    which = np.flatnonzero(np.isin(outer, present[:: len(present) // _MOST_GROUPS + 1]))
    groups, inner = np.unique(rows.inner[which], return_inverse=True)
    some = Rows(rows.x[which], inner, np.unique(rows.outer_of[groups], return_inverse=True)[1])
    fit, prior = _best(some, lambda eta: likelihood(eta, which), priors, np.zeros((rows.x.shape[1], size)))
    return _best(rows, lambda eta: likelihood(eta, slice(None)), [prior], fit.mode[0])[0]


def _best(rows: Rows, likelihood: _Bound, priors: Sequence[Prior], start: Floats) -> tuple[Posterior, Prior]:
    groups = len(rows.outer_of), int(rows.outer_of.max()) + 1
    adders = _adder(rows.inner, groups[0]), _adder(rows.outer_of, groups[1])
    mode = start, np.zeros((groups[0], start.shape[1])), np.zeros((groups[1], start.shape[1]))
    fits = []
    for prior in priors:
        fits.append((_posterior(rows, likelihood, prior, adders, mode), prior))
        mode = fits[-1][0].mode
    return max(fits, key=lambda fit: fit[0].log_evidence)


def _inverses(blocks: Floats) -> tuple[Floats, float]:
    """Invert a stack of small matrices, and sum their log determinants."""
    if blocks.shape[1] == 1:
        return 1 / blocks, float(np.log(blocks).sum())
    return np.linalg.inv(blocks), float(np.linalg.slogdet(blocks)[1].sum())


def _adder(group: Ints, groups: int) -> sparse.csc_matrix:
    """The matrix that sums rows by group."""
    return sparse.csc_matrix((np.ones(len(group)), group, np.arange(len(group) + 1)), shape=(groups, len(group)))


def _predictors(rows: Rows, mode: tuple[Floats, ...]) -> Floats:
    return np.asarray(rows.x @ mode[0] + (mode[1] + mode[2][rows.outer_of])[rows.inner])


def _posterior(
    rows: Rows, likelihood: _Bound, prior: Prior, adders: tuple[sparse.csc_matrix, ...], start: tuple[Floats, ...]
) -> Posterior:
    """Climb to the mode by Newton's method, halving any step that overshoots. The log posterior is concave."""
    count, (terms, size) = len(rows.x), start[0].shape
    precisions: list[Any] = [prior.coefficients[:, None] ** -2.0, prior.inner**-2, prior.outer**-2]

    def at(mode: tuple[Floats, ...]) -> tuple[float, Floats, Floats]:
        value, gradient, information = likelihood(_predictors(rows, mode))
        return value - sum((p * part**2).sum() for p, part in zip(precisions, mode)) / 2, gradient, information

    mode, (value, gradient, information) = start, at(start)
    for _ in range(_MAX_STEPS):
        progress(0.5)
        cross = (information[:, :, None, :] * rows.x[:, None, :, None]).reshape(count, -1)
        hessian = (rows.x.T @ cross).reshape(terms * size, -1) + np.diag(np.repeat(precisions[0], size))
        score = (rows.x.T @ gradient - precisions[0] * mode[0]).ravel()
        levels, shifts, gain = [], [], 0.0
        log_determinant = -size * np.log(precisions[0]).sum()
        for adder, precision, intercepts in zip(adders, precisions[1:], mode[1:]):
            information = (adder @ information.reshape(-1, size * size)).reshape(-1, size, size)
            cross = (adder @ cross.reshape(adder.shape[1], -1)).reshape(-1, size, terms * size)
            gradient = adder @ gradient
            passed, stiffness = _inverses(information / precision + np.eye(size))
            variance = passed / precision
            level = _Level(variance, passed, variance * cross if size == 1 else variance @ cross)
            own_score = gradient - precision * intercepts
            shift = np.einsum("cab,cb->ca", variance, own_score)
            hessian -= cross.reshape(-1, terms * size).T @ level.pull.reshape(-1, terms * size)
            score -= shift.ravel() @ cross.reshape(-1, terms * size)
            gradient = gradient - np.einsum("cab,cb->ca", information, shift)
            information, cross = level.passed @ information, precision * level.pull
            gain += (shift * own_score).sum()
            log_determinant += stiffness
            levels.append(level)
            shifts.append(shift)
        step = np.linalg.solve(hessian, score)
        outer = shifts[1] - levels[1].pull @ step
        above = outer[rows.outer_of]
        inner = shifts[0] - levels[0].pull @ step + np.einsum("cab,cb->ca", levels[0].passed, above) - above
        for length in 0.5 ** np.arange(30):
            tried = tuple(part + length * change for part, change in zip(mode, (step.reshape(-1, size), inner, outer)))
            reached, gradient, information = at(tried)
            if reached >= value:
                break
        mode, value = tried, reached
        if gain + step @ score < _SETTLED:
            break
    evidence = value - (log_determinant + np.linalg.slogdet(hessian)[1]) / 2 + prior.log_weight
    covariance = np.linalg.inv(hessian)
    return Posterior((mode[0], mode[1], mode[2]), (covariance + covariance.T) / 2, (levels[0], levels[1]), evidence)
