import numpy as np
import pytest

from reddframe.sampling.draws.draw import Units, draw
from support.draws import METHODS, grid_frame


@pytest.mark.parametrize("method", METHODS)
def test_frequencies_match_the_stated_probabilities(method):
    """With strata and unequal sizes: for the base, for one panel, and for as many replacements again."""
    frame, repeats = grid_frame(30), 1500
    strata = (np.arange(30) >= 12).astype(int)
    sizes = np.where(strata == 0, 1.0, 1 + np.arange(30) % 3)
    where = frame["frame_order"] if method == "stream_order" else frame[["easting", "northing"]]
    units = Units(where.to_numpy(dtype=float), strata, ["a", "b"], sizes, np.zeros(30, bool), np.zeros(30, bool))
    expected = np.where(strata == 0, 2 / 12, 4 * sizes / 36)
    seen = np.zeros((3, 30))
    for seed in range(repeats):
        drawn = draw(units, [1, 2], method, {2: 1}, seed)
        for tally, count in zip(seen, (3, 6, 12)):
            tally[drawn.index[:count]] += 1
    assert np.allclose(drawn["inclusion_prob"].sort_index(), expected)
    chance = np.outer([0.5, 1, 2], expected)
    assert np.abs((seen / repeats - chance) / np.sqrt(chance * (1 - chance) / repeats)).max() < 4
