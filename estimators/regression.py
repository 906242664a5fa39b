"""Generalised linear models with canonical links. A stock QGIS has neither statsmodels nor scikit-learn."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..records.arrays import Floats

Family = Literal["gaussian", "binomial", "poisson"]


@dataclass(frozen=True)
class Fit:
    """A fitted model. Multiply `unscaled_covariance` by `dispersion` for a Gaussian or quasi-likelihood fit."""

    coefficients: Floats
    unscaled_covariance: Floats
    fitted: Floats
    log_likelihood: float
    dispersion: float  # Pearson's; NaN without residual degrees of freedom
    converged: bool  # False too where the coefficients cannot be told apart


def aicc(log_likelihood: float, parameters: float, n: float) -> float:
    """Give -2 ln L + 2 k n / (n - k - 1); infinite where n is too small for the model.

    >>> aicc(-10.0, 2, 7)
    27.0
    """
    spare = n - parameters - 1
    return -2 * log_likelihood + 2 * parameters * n / spare if spare > 0 else math.inf


def fit_glm(x: ArrayLike, y: ArrayLike, family: Family, *, weights: ArrayLike = 1.0, offset: ArrayLike = 0.0) -> Fit:
    """Maximise the log-likelihood. A binomial `y` is a proportion, with the trials as `weights`."""
    design, response = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    weight = np.broadcast_to(np.asarray(weights, dtype=float), response.shape)
    shift = np.asarray(offset, dtype=float)
    scale = np.sqrt((design**2).mean(axis=0))
    scale[scale == 0] = 1
    design = design / scale

    def objective(b: Floats) -> tuple[float, Floats]:
        eta = design @ b + shift
        cumulant, mean, _ = _moments(eta, family)
        return weight @ (cumulant - response * eta), design.T @ (weight * (mean - response))

    def hessian(b: Floats) -> Floats:
        return (design.T * (weight * _moments(design @ b + shift, family)[2])) @ design

    start = np.linalg.lstsq(design, _rough_link(response, family) - shift, rcond=None)[0]
    b = optimize.minimize(objective, start, jac=True, hess=hessian, method="trust-exact", options={"gtol": 1e-6}).x
    # The optimiser stops where the objective's rounding hides progress; one Newton step gives the last digits.
    step = np.linalg.pinv(hessian(b), hermitian=True) @ objective(b)[1]
    settled = bool(np.abs(step).max() < 1e-3 * (1 + (family == "gaussian") * np.abs(b).max()))
    b = b - step if settled else b
    information = hessian(b)
    inverse = np.linalg.pinv(information, hermitian=True)
    _, mean, variance = _moments(design @ b + shift, family)
    rank = float(np.trace(inverse @ information))
    spare = np.count_nonzero(weight) - rank
    pearson = float(weight @ ((response - mean) ** 2 / np.maximum(variance, 1e-300)))
    return Fit(
        b / scale,
        inverse / np.outer(scale, scale),
        mean,
        _log_likelihood(response, mean, weight, family),
        pearson / spare if spare > 1e-6 else math.nan,
        settled and np.linalg.matrix_rank(information, hermitian=True) == len(b),
    )


def _moments(eta: Floats, family: Family) -> tuple[Floats, Floats, Floats]:
    """The cumulant function and its two derivatives, the mean and the variance."""
    if family == "gaussian":
        return eta**2 / 2, eta, np.ones_like(eta)
    if family == "binomial":
        mean = special.expit(eta)
        return np.logaddexp(0, eta), mean, mean * (1 - mean)
    mean = np.exp(np.minimum(eta, 200))
    return mean, mean, mean


def _rough_link(y: Floats, family: Family) -> Floats:
    if family == "gaussian":
        return y
    return special.logit((y + 0.5) / 2) if family == "binomial" else np.log(y + 0.5)


def _log_likelihood(y: Floats, mean: Floats, weight: Floats, family: Family) -> float:
    if family == "poisson":
        return float(weight @ (special.xlogy(y, mean) - mean - special.gammaln(y + 1)))
    if family == "binomial":
        hits, misses = weight * y, weight * (1 - y)
        ways = special.gammaln(weight + 1) - special.gammaln(hits + 1) - special.gammaln(misses + 1)
        return float(np.sum(ways + special.xlogy(hits, mean) + special.xlog1py(misses, -mean)))
    used = weight > 0
    variance = max(float(weight @ (y - mean) ** 2) / used.sum(), 1e-300)
    return float(np.log(weight[used]).sum() - used.sum() * (math.log(2 * math.pi * variance) + 1)) / 2
