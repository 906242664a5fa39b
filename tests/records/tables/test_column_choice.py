"""Which of a user's columns is read as which."""

import pandas as pd
import pytest

from reddframe import InputError
from support.reading import read


def test_a_mapping_wins_and_a_rival_header_is_named():
    data = pd.DataFrame({"date": ["2021-01-01"], "SurveyDate": "2021-01-02", "reach_id": 1, "Site": 2})
    table = read(data, columns={"reach_id": "site"})
    assert table.data[["reach_id", "reach_id_original"]].values.tolist() == [["2", 1]]
    assert 'not "SurveyDate", which differs' in table.notes
    assert "reach_id" not in read(data, columns={"reach_id": ""})
    for wrong, message in (("reach_id=Place", "no input has that pair"), ("reach=Site", "which is none of")):
        with pytest.raises(InputError, match=message):
            read(data, columns=wrong)
