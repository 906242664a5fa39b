from shutil import copy

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from reddframe import InputError, draw_sample, select_reaches, update_sample
from support.draws import STORED_DRAW, grid_frame, noted, with_status


def small_case(folder):
    sample = str(copy(STORED_DRAW, folder / "draw.csv"))
    return {"sample": sample, "refused": "R03", "out_of_target": "R07", "reason": "Locked gate", "crs": "EPSG:26910"}


@pytest.fixture(scope="module")
def sample():
    return draw_sample(grid_frame(), 10, seed=4).sample


def test_a_refused_reach_gets_the_next_replacement(sample):
    ids = sample["reach_id"].tolist()
    after = update_sample(sample, refused=[ids[6], ids[2]], reason="Locked gate").sample
    assert with_status(after) == [reach for reach in ids[:12] if reach not in (ids[2], ids[6])]
    assert after["replaces"][10:12].tolist() == [ids[2], ids[6]]
    assert after.loc[2, ["status", "reason", "weight"]].tolist() == ["refused", "Locked gate", 0]
    assert np.allclose(after["weight"][after["status"] == "base"], 4)
    assert after["draw_order"].dtype == np.int64


def test_an_out_of_target_reach_shrinks_the_frame(sample):
    after = update_sample(sample, out_of_target=[sample["reach_id"][0]], reason="Dry").sample
    assert after["weight"][after["status"] == "base"].tolist() == pytest.approx([40 / 11] * 10)
    assert select_reaches(after).reaches["weight"].tolist() == pytest.approx([40 / 11] * 10)


def test_without_replacements_the_rest_weigh_more(sample):
    after = update_sample(sample, refused=sample["reach_id"][:2].tolist(), replace=False).sample
    assert after["weight"][after["status"] == "base"].tolist() == pytest.approx([5] * 8)


def test_updates_can_follow_one_another_through_files(sample, tmp_path):
    ids = sample["reach_id"].tolist()
    update_sample(sample, refused=[ids[0]], reason="No answer", out=tmp_path / "a")
    changes = pd.DataFrame(
        {"reach_id": [ids[0], ids[10]], "status": ["Refused", "out of target"], "reason": [None, "Culvert"]}
    )
    result = update_sample(tmp_path / "a" / "sample.gpkg", changes=changes, out=tmp_path / "b")
    after = gpd.read_file(tmp_path / "b" / "sample.gpkg")
    assert with_status(after) == [*ids[1:10], ids[11]]
    assert after["reason"].dropna().tolist() == ["No answer", "Culvert"]
    assert after["weight"][11] == pytest.approx(40 * (11 / 12) / 10)  # 11 of the 12 tried were in target
    assert noted(result, "Already recorded", ids[0])
    assert (after["seed"] == 4).all()


def test_a_replacement_ruled_out_early_counts_only_when_its_turn_comes(sample):
    ids = sample["reach_id"].tolist()
    early = update_sample(sample, out_of_target=[ids[11]], reason="Above falls").sample
    assert early["weight"][:10].tolist() == pytest.approx([4] * 10)
    after = update_sample(early, refused=ids[:2], reason="Sold").sample
    assert with_status(after) == [*ids[2:11], ids[12]]
    assert after["weight"][12] == pytest.approx(40 * (12 / 13) / 10)


def test_the_very_next_replacement_ruled_out_early_does_not_shrink_the_frame(sample):
    ids = sample["reach_id"].tolist()
    early = update_sample(sample, out_of_target=[ids[10]], reason="Above falls").sample
    assert early["weight"][:10].tolist() == select_reaches(early).reaches["weight"].tolist() == pytest.approx([4] * 10)
    after = update_sample(early, refused=[ids[0]], reason="Sold").sample
    assert with_status(after) == [*ids[1:10], ids[11]]
    assert after["weight"][11] == pytest.approx(40 * (11 / 12) / 10)
    last = update_sample(sample, out_of_target=[ids[9]], replace=False).sample  # the end of the base does count
    assert last["weight"][:9].tolist() == pytest.approx([4] * 9)


def test_a_loss_left_unfilled_can_be_replaced_later_but_only_once(sample):
    ids = sample["reach_id"].tolist()
    unfilled = update_sample(sample, refused=[ids[3]], reason="Gate", replace=False).sample
    filled = update_sample(unfilled, refused=[ids[3]]).sample
    assert filled.loc[10, ["status", "replaces", "weight"]].tolist() == ["base", ids[3], pytest.approx(4)]
    by_hand = unfilled.assign(status=unfilled["status"].mask(unfilled.index == 10, "base"))
    for given in (filled, by_hand):
        assert with_status(update_sample(given, refused=[ids[3]]).sample) == with_status(filled)


def test_a_replacement_keeps_the_stratum_and_panel():
    after = update_sample(STORED_DRAW, refused=["R11"], reason="Dogs").sample.set_index("reach_id")
    assert after.loc["R01", ["status", "stratum", "panel", "first_year"]].tolist() == ["base", "river", "3yr-02", 2026]
    assert "R01" in select_reaches(after.reset_index(), year=2026).reaches["reach_id"].tolist()
    assert "R01" not in select_reaches(after.reset_index(), year=2027).reaches["reach_id"].tolist()


def test_running_out_of_replacements_and_losing_a_census_reach_are_said():
    drawn = draw_sample(grid_frame(8), 5, census=["R00", "R01"], seed=1).sample
    result = update_sample(drawn, refused=drawn["reach_id"][1:4].tolist(), reason="Slide")
    assert noted(result, "No replacement is left", drawn["reach_id"][3])
    assert noted(result, "Census reaches are not replaced", "R01")
    assert result.sample["weight"].sum() == pytest.approx(8)


def test_an_spsurvey_sample_can_be_updated():
    sites = pd.DataFrame({"reach_id": list("abcdef"), "siteID": [f"Site-{i}" for i in (1, 2, 3, 4, 10, 9)], "wgt": 10})
    after = update_sample(sites.assign(siteuse=["Base"] * 4 + ["Over"] * 2), out_of_target=["b"], reason="Dry").sample
    assert with_status(after) == ["a", "c", "d", "f"]
    assert after["weight"][after["status"] == "base"].tolist() == pytest.approx([8] * 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "nothing to record"),
        ({"refused": "R77"}, "R77, which is not in"),
        ({"refused": "R01", "out_of_target": "R01"}, "both"),
        ({"changes": pd.DataFrame({"reach_id": ["R01"], "status": ["base"]})}, "not a loss"),
    ],
)
def test_an_update_that_makes_no_sense_is_refused(sample, options, message):
    with pytest.raises(InputError, match=message):
        update_sample(sample, **options)
