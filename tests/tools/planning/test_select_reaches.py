from shutil import copy

import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, draw_sample, select_reaches
from support.draws import STORED_DRAW, grid_frame, noted


def small_case(folder):
    sample = str(copy(STORED_DRAW, folder / "draw.csv"))
    return {"sample": sample, "year": 2026, "replacements": 2, "crs": "EPSG:26910"}


@pytest.fixture(scope="module")
def sample():
    return draw_sample(grid_frame(), 10, seed=4).sample


def test_panels_return_every_1_3_and_12_years():
    drawn = draw_sample(grid_frame(96), 10, panels="1=40, 3=30, 12=30", first_year=2025, seed=1).sample
    years = [select_reaches(drawn, year=year).reaches for year in range(2025, 2038)]
    assert all(len(reaches) == 10 and np.allclose(reaches["weight"], 9.6) for reaches in years)
    visits = pd.concat(years[:12])["reach_id"].value_counts()
    assert visits.value_counts().to_dict() == {12: 4, 4: 9, 1: 36}
    assert years[12]["reach_id"].tolist() == years[0]["reach_id"].tolist()
    for year, message in ((None, "Give year"), (2024, "start in 2025")):
        with pytest.raises(InputError, match=message):
            select_reaches(drawn, year=year)


def test_more_replacements_than_reaches_lists_what_there_is(sample):
    assert select_reaches(sample, replacements=3).reaches["draw_order"].tolist() == list(range(1, 14))
    result = select_reaches(sample, replacements=500)
    assert len(result.reaches) == 40
    assert noted(result, "500 replacements", "only 30 left")
