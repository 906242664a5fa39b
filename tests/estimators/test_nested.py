"""Nested random intercepts, against dense algebra."""

import numpy as np
import pytest
from scipy import linalg

from reddframe.estimators import nested


def gaussian(y, weights):
    def likelihood(eta, which):
        pull = np.einsum("nab,nb->na", weights[which], y[which] - eta)
        return -(pull * (y[which] - eta)).sum() / 2, pull, weights[which]

    return likelihood


@pytest.mark.parametrize("size", [1, 2])
def test_eliminating_groups_gives_what_dense_algebra_does(size):
    rng = np.random.default_rng(size)
    rows = nested.Rows(rng.normal(size=(40, 3)), rng.integers(0, 8, 40), np.array([0, 0, 1, 1, 1, 2, 3, 3, 4]))
    roots, y, slopes = rng.normal(size=(40, size, size)), rng.normal(size=(40, size)), rng.normal(size=(40, size))
    weights = roots @ roots.transpose(0, 2, 1) + np.eye(size)
    priors = [nested.Prior(np.array([2.0, 1.0, 0.5]), inner, 0.9) for inner in (0.3, 2.0)]
    fit = nested.best_posterior(rows, gaussian(y, weights), size, priors)

    outer = np.eye(5)[rows.outer_of[rows.inner]]
    design = np.kron(np.hstack([rows.x, np.eye(9)[rows.inner], outer]), np.eye(size))
    noise, dense = np.linalg.inv(linalg.block_diag(*weights)), []
    for prior in priors:
        before = design * np.repeat([*prior.coefficients, *[prior.inner] * 9, *[prior.outer] * 5], size) ** 2 @ design.T
        gain = np.linalg.solve(before + noise, before).T
        spread = np.linalg.slogdet(before + noise)[1] - np.linalg.slogdet(noise)[1]
        dense.append(
            (
                -(y.ravel() @ np.linalg.solve(before + noise, y.ravel()) + spread) / 2,
                gain @ y.ravel(),
                before - gain @ before,
            )
        )
    evidence, mean, covariance = max(dense, key=lambda parts: parts[0])
    assert fit.log_evidence == pytest.approx(evidence)
    np.testing.assert_allclose(fit.predictors(rows).ravel(), mean, atol=1e-9)
    np.testing.assert_allclose(
        fit.covariances(rows), np.einsum("nanb->nab", covariance.reshape(40, size, 40, size)), atol=1e-9
    )
    sums = np.repeat(outer, size, axis=0) * slopes.reshape(-1, 1)
    errors, mix = fit.errors(rows, slopes), rng.normal(size=5)
    np.testing.assert_allclose(errors.variances, np.diag(sums.T @ covariance @ sums), atol=1e-9)
    assert errors.of_sum(mix) == pytest.approx(mix @ sums.T @ covariance @ sums @ mix)
