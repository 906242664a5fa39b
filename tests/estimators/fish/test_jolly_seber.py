import numpy as np
import pandas as pd
import pytest

from reddframe.estimators.fish.jolly_seber import season_from_counts
from reddframe.estimators.fish.superpopulation import escapement


def test_jolly_seber_allows_for_losses_on_capture(reference):
    wanted = pd.read_csv(reference("jolly_seber/reference_jolly_capsid.csv"))
    season, thin = season_from_counts(wanted[["n", "m", "R", "r", "z"]].fillna(0).to_numpy().T, np.ones(12))
    assert escapement(season) == pytest.approx(wanted["escapement"][0]) and not thin.any()
