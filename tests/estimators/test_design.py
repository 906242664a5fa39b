from itertools import combinations

import numpy as np
import pytest

from reddframe.estimators.design import Design, expand


def test_equation_7_gives_the_steelhead_se_of_table_6():
    values = np.arange(23.0) * np.sqrt(98.312 / np.arange(23).var(ddof=1))
    total = expand(Design(np.arange(23), np.zeros(23, int), np.full(23, 79 / 23)), values, 20.975 / 23)
    assert (round(total.se, 3), total.df) == (137.776, 22)


def test_the_variance_is_unbiased_over_every_possible_sample():
    frame = np.array([0.0, 1, 1, 4, 9, 20, 2])
    totals = [expand(Design(np.arange(3), np.zeros(3, int), np.full(3, 7 / 3)), y) for y in combinations(frame, 3)]
    assert np.mean([total.estimate for total in totals]) == pytest.approx(37)
    assert np.mean([total.between for total in totals]) == pytest.approx(np.var([total.estimate for total in totals]))
