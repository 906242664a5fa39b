from shutil import copy

import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, draw_sample, estimate_total, select_reaches, update_sample
from support.draws import STORED_DRAW, grid_frame, noted, redds_in, season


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


def test_a_list_keeps_the_doubt_about_how_much_is_in_target():
    drawn = draw_sample(grid_frame(), 8, seed=1).sample
    after = update_sample(drawn, out_of_target=drawn["reach_id"][:2].tolist(), reason="Dry").sample
    totals = estimate_total(select_reaches(after).reaches.assign(redds=5), "redds", variance="srs").totals
    # 8 of the 10 tried, of 40, are in target. The counts are all alike, so that is the only doubt.
    assert totals[["estimate", "se"]].iloc[0].tolist() == pytest.approx([160, 160 * (0.75 * 0.2 / 0.8 / 9) ** 0.5])


@pytest.mark.parametrize("replace", [True, False])
@pytest.mark.parametrize(
    "design", [{}, {"proportional_to": "length_m"}, {"panels": {1: 1, 2: 1}, "first_year": 2025, "census": "R05"}]
)
def test_a_year_s_list_gives_the_total_and_standard_error_of_its_draw(design, replace):
    frame = grid_frame(96, strata=True)
    drawn = draw_sample(frame, 16, seed=2, **design).sample
    lost = drawn["reach_id"][1:5].tolist()
    after = update_sample(drawn, refused=lost[:1], out_of_target=lost[1:], reason="Lost", replace=replace).sample
    reaches = select_reaches(after, year=2025, replacements=2).reaches
    walked = reaches["reach_id"][reaches["status"] == "base"].tolist()
    figures = []
    for sample in (after, reaches):
        counts = sample["reach_id"].map({reach: redds_in(reach) for reach in walked})
        for result in (estimate_total(sample.assign(redds=counts), "redds", year=2025), season(frame, sample, walked)):
            figures += result.totals[["estimate", "se"]].iloc[0].tolist()
    assert figures[4:] == pytest.approx(figures[:4])
