"""The variance of a sum of index reaches."""

import numpy as np
import pytest

from reddframe.estimators.redds.gauc import correlated_variance


def test_correlations_by_hand():
    rising, falling, flat = np.array([1.0, 2, 3]), np.array([3.0, 2, 1, 9]), np.zeros(3)
    assert correlated_variance([3, 4], [rising, rising]) == pytest.approx(49)
    assert correlated_variance([3, 4], [rising, falling]) == pytest.approx(1)
    assert correlated_variance([3, 4], [rising, flat]) == pytest.approx(25)
