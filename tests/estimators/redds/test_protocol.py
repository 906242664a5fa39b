"""The protocol's variance, against Ricker, Lindke and Thompson (2014)."""

import math

import numpy as np
from scipy import stats

from reddframe.estimators.design import Design, expand


def test_table_6_steelhead():
    values = stats.zscore(np.arange(23), ddof=1) * math.sqrt(98.312) + 402 / 79
    total = expand(Design(np.arange(23).astype(object), np.zeros(23, int), np.full(23, 79 / 23)), values, 20.975 / 23)
    assert round(total.se, 3) == 137.776
    assert [round(402 + sign * stats.t.ppf(0.975, total.df) * total.se) for sign in (-1, 1)] == [116, 688]
