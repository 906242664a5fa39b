"""An id has one spelling in all the tables of a run."""

import pandas as pd
import pytest

from reddframe import InputError
from support.reading import read_all


def test_reach_ids_take_the_spelling_of_the_frame():
    frame = pd.DataFrame({"reach_id": ["007", "MIL 1", "1.10", "1.1"], "subreach_of": [None, 7.0, None, None]})
    surveys = pd.DataFrame({"reach_id": [7, 7.0, " 7 ", "7.0", "mil1", "1.10"], "date": "2021-01-01"})
    tables, _ = read_all(surveys=surveys, frame=frame)
    assert tables["surveys"].data["reach_id"].tolist() == ["007"] * 4 + ["MIL 1", "1.10"]
    assert tables["frame"].data["subreach_of"].tolist() == [None, "007", None, None]


def test_a_frame_may_tell_spellings_apart():
    frame = pd.DataFrame({"reach_id": ["7", "007"]})
    surveys = pd.DataFrame({"reach_id": ["007", "7"], "date": "2021-01-01"})
    assert read_all(frame=frame, surveys=surveys)[0]["surveys"].data["reach_id"].tolist() == ["007", "7"]
    with pytest.raises(InputError, match="07 could be any of 7, 007"):
        read_all(frame=frame, surveys=surveys.assign(reach_id="07"))
    with pytest.raises(InputError, match=r"rows 1, 2.*names more than one reach"):
        read_all(frame=pd.DataFrame({"reach_id": [7, 7]}))
