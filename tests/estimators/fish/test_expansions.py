import numpy as np
import pytest

from reddframe.estimators.fish.expansions import count_ratio


def test_the_variance_of_the_sex_ratio_is_that_of_simulated_samples():
    males = np.random.default_rng(1).binomial(400, 0.45, 20_000)
    assert count_ratio(180, 220).variance == pytest.approx(np.var(males / (400 - males)), rel=0.05)
