import numpy as np
import pytest
from scipy import optimize, stats

from reddframe.estimators.fish import run_curve


def test_the_banded_fit_is_the_stated_model():
    """Against a dense likelihood written from the formula, and a general optimiser."""
    y, on = np.array([2.0, 5, 0, 9, 4, 1]), np.array([1, 1, 0, 0.5, 1, 1])
    slope_sd, pulse_sd, rho, k, lasts = 0.3, 0.5, 0.6, 4.0, 5.0
    lag, slopes = np.abs(np.subtract.outer(np.arange(6), np.arange(6))), np.diff(np.eye(6), axis=0)

    def loss(x):
        mean, size = (on * np.exp(x[:6] + x[6:]))[on > 0], on[on > 0] * k
        return -(
            stats.nbinom.logpmf(y[on > 0], size, size / (size + mean)).sum()
            + stats.multivariate_normal.logpdf(slopes @ x[:6], cov=slope_sd**2 * np.exp(-lag[:5, :5] / lasts))
            + stats.multivariate_normal.logpdf(x[6:], cov=pulse_sd**2 * rho**lag)
        )

    expected = optimize.minimize(loss, np.zeros(12)).x
    mode = run_curve.RunCurve(y, on, np.ones(6))._mode(np.log([slope_sd, pulse_sd, rho / (1 - rho), k, lasts]))
    assert np.concatenate([mode.state[::2], mode.state[1::2]]) == pytest.approx(expected, abs=1e-3)
