import pandas as pd
import pytest

from reddframe import InputError, draw_sample, select_reaches
from support.draws import STORED_DRAW, grid_frame, noted


def test_the_stored_draw_of_format_1_opens():
    result = select_reaches(STORED_DRAW, year=2029, frame=grid_frame(strata=True))
    assert result.reaches["reach_id"].tolist() == ["R00", "R24", "R30", "R17", "R23", "R33", "R11", "R37", "R26"]
    assert result.reaches["weight"].sum() == pytest.approx(40)
    assert not noted(result, "changed")


def test_a_newer_format_is_refused():
    with pytest.raises(InputError, match=r"format 3.*newer Reddframe"):
        select_reaches(pd.read_csv(STORED_DRAW).assign(draw_format=3), year=2025)


def test_a_changed_frame_is_named_reach_by_reach():
    frame = grid_frame(41, strata=True).drop(index=5)
    frame.loc[6, "easting"] += 400
    frame.loc[7, "stratum"] = "river"
    frame.loc[8, "length_m"] *= 2
    result = select_reaches(STORED_DRAW, year=2025, frame=frame)
    said = ("R05: no longer", "R40: new", "R06: in another place", "R07: in another stratum", "R08: of another length")
    assert noted(result, "has changed since the draw", *said)
    assert draw_sample(frame, 8).sample["frame_fingerprint"][0] != pd.read_csv(STORED_DRAW)["frame_fingerprint"][0]
