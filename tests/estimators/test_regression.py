import numpy as np
import pytest
from scipy import stats

from reddframe.estimators.regression import fit_glm

X = np.column_stack([np.ones(5), np.arange(5)])


def test_gaussian_fit_is_least_squares():
    y = [1.0, 3.5, 2.0, 8.0, 9.5]
    fit, peer = fit_glm(X, y, "gaussian"), stats.linregress(X[:, 1], y)
    assert fit.coefficients == pytest.approx([peer.intercept, peer.slope])
    assert np.sqrt(fit.dispersion * fit.unscaled_covariance[1, 1]) == pytest.approx(peer.stderr)


def test_poisson_fit_matches_r():
    # glm(c(1, 3, 2, 8, 9) ~ I(0:4), family = poisson) in R 4.2
    fit = fit_glm(X, [1, 3, 2, 8, 9], "poisson")
    assert fit.coefficients == pytest.approx([0.2738065, 0.5050135], abs=1e-6)
    assert fit.log_likelihood == pytest.approx(-8.7578811, abs=1e-6)


@pytest.mark.parametrize("unit", [1, 1e5])
def test_binomial_fit_matches_r_in_any_unit(unit):
    # glm(cbind(k, 10 - k) ~ I(0:4), family = binomial) in R 4.2
    fit = fit_glm(X * [1, unit], np.array([1, 3, 2, 8, 9]) / 10, "binomial", weights=10)
    assert fit.converged
    assert fit.coefficients * [1, unit] == pytest.approx([-2.4751870, 1.1122260], abs=1e-6)
    assert fit.log_likelihood == pytest.approx(-7.4242626, abs=1e-6)


def test_separated_or_repeated_columns_do_not_converge():
    assert not fit_glm(X, [0, 0, 1, 1, 1], "binomial").converged
    assert not fit_glm(X[:, [0, 1, 1]], [1, 3, 2, 8, 9], "poisson").converged
