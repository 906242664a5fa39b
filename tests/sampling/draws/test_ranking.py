import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from reddframe.sampling.draws.chance import Dice
from reddframe.sampling.draws.ranking import ranking


@pytest.mark.parametrize(("method", "target"), [("grts", 0.17), ("stream_order", 0.21), ("pivotal", 0.125)])
def test_balance_on_the_newaukum_frame(reference, method, target):
    places = pd.read_csv(reference("spsurvey_reference/frame_newaukum_1km.csv"))[["x", "y"]].to_numpy()
    where = np.arange(243.0) if method == "stream_order" else places

    def imbalance(rows):
        shares = np.bincount(KDTree(places[rows]).query(places)[1]) * len(rows) / 243
        return np.mean((shares - 1) ** 2)

    orders = [ranking(method, where, np.full(243, 25 / 243), Dice(seed)) for seed in range(300)]
    assert np.mean([imbalance(order[:25]) for order in orders]) <= target
    for part in (slice(10), slice(10, 20), slice(35)):  # simple random samples give 0.35 to 0.41
        assert np.mean([imbalance(order[part]) for order in orders[:100]]) < 0.3
