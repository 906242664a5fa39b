import numpy as np
import pytest

from reddframe.estimators.fish.cjs import Model, Terms
from reddframe.estimators.fish.superpopulation import Histories
from support.carcasses import simulate

CODES = simulate(1, 800)[0]


def test_the_gradient_is_that_of_the_likelihood():
    random = np.random.default_rng(3)
    histories = Histories.merged(CODES, np.ones(len(CODES)), random.normal(size=(len(CODES), 2)).round(1))
    terms = Terms(True, np.zeros((10, 0)), (0,)), Terms(False, random.normal(size=(10, 1)), (0, 1))
    model = Model(histories, random.uniform(3, 12, 10), *terms)
    b, counts = random.normal(size=model.size), model.counts(histories.weights)
    moves = 1e-6 * np.eye(model.size)
    slopes = [(model.log_likelihood(b + m, counts)[0] - model.log_likelihood(b - m, counts)[0]) / 2e-6 for m in moves]
    np.testing.assert_allclose(model.log_likelihood(b, counts)[1], slopes, rtol=1e-5, atol=1e-5)
    assert np.isfinite(model.log_likelihood(b * 500, counts)[1]).all()


@pytest.mark.parametrize("size", [5000, 500, 250])
def test_simulated_seasons_have_little_bias_and_honest_errors(size):
    plain = Terms(False, np.zeros((10, 0)), ())
    totals = []
    for seed in range(120):
        codes = simulate([size, seed], size)[0]
        totals.append(Model(Histories.merged(codes, np.ones(len(codes))), np.ones(10), plain, plain).fit().total)
    estimates, ses = np.transpose(totals)
    assert estimates.mean() == pytest.approx(size, rel=0.05)
    assert ses.mean() == pytest.approx(estimates.std(), rel=0.2)
