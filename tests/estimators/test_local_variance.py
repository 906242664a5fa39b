import pandas as pd
import pytest

from reddframe.estimators.local_variance import neighbour_weights


def test_neighbour_weights_match_spsurvey(reference):
    sites = pd.read_csv(reference("spsurvey_reference/case4_small.csv"))
    expected = pd.read_csv(reference("spsurvey_reference/case4_small_neighbour_weights.csv"))
    site, neighbour, share = neighbour_weights(sites[["x", "y"]].to_numpy(), sites["weight"].to_numpy())
    assert (site + 1).tolist() == expected["i"].tolist()
    assert (neighbour + 1).tolist() == expected["j"].tolist()
    assert share == pytest.approx(expected["w"].to_numpy(), abs=1e-12)
