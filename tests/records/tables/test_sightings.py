"""Rows of a redd table that are not one sighting each."""

import pandas as pd

from support.reading import read


def test_placeholders_are_visits(saved):
    rows = ["1,,,NO FISH", "2,,-9999,DUMMY REDD", "3,No redds,,", "4,,,", "5,a,1,NO FISH", "6,,,unknown"]
    table = read(saved("reach_id,redd_id,age,species,date\n" + "".join(f"{row},2021-01-01\n" for row in rows)))
    assert table.empty_visits["reach_id"].tolist() == ["1", "2", "3", "4"]
    assert table.data["reach_id"].tolist() == ["5", "6"] and len(table.aside) == 4


def test_a_tally_stands_for_so_many_redds():
    table = read(pd.DataFrame({"reach_id": [1, 2], "date": "2021-01-01", "new_redds": [3, 0]}))
    assert table.data["reach_id"].tolist() == ["1"] * 3 and table.empty_visits["reach_id"].tolist() == ["2"]
