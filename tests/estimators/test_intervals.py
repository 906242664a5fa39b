import numpy as np
import pytest

from reddframe.estimators import intervals


def test_limits_worked_by_hand():
    # Ricker et al. (2014), Table 6: steelhead, 402 (116, 688) from 23 reaches.
    assert np.round(intervals.symmetric_limits(402, 137.776, 0.95, 22)).tolist() == [116, 688]
    # cv 0.5: C = exp(1.959964 sqrt(ln 1.25)) = 2.5240
    assert intervals.log_limits(100, 50, 0.95) == pytest.approx((39.62, 252.40), abs=0.01)
    assert intervals.percentile_limits(np.arange(101), 0.9) == pytest.approx((5, 95))
