"""Species and ages in the usual words, and in a programme's own codes."""

import pandas as pd
import pytest

from reddframe import InputError
from support.reading import column, read, read_all


def test_species_and_their_frames():
    written = ["COHO SALMON", "O. kisutch", "SH", "O. mykiss", "SALMONID SP", "Unknown", "Kokanee", "46.6"]
    assert column(written, "species").tolist() == [
        "coho",
        "coho",
        "steelhead",
        "steelhead",
        None,
        None,
        "kokanee",
        None,
    ]
    assert "chinok=chinook" in read(pd.DataFrame({"date": ["2021-01-01"], "species": "Chinok"})).notes
    frame = pd.DataFrame({"reach_id": [1], "In Coho": "Y", "in_steelhe": 0, "in_stream": "Mill Creek"})
    data = read_all(frame=frame)[0]["frame"].data
    assert data[["in_coho", "in_steelhead", "in_stream"]].values.tolist() == [[True, False, "Mill Creek"]]


def test_a_programmes_own_codes():
    assert column(["NR", "SV", "NV", "1 - New", 3.0], "age").tolist() == [1, 2, 4, 1, 3]
    assert column([2, 3, 4, 5], "age", codes={"age": {2: 1, 3: 2, 4: 3, 5: 4}}).tolist() == [1, 2, 3, 4]
    assert column(["ss", "SH", "NA"], "species", codes="SS=Coho, SH=chum, NA=pink").tolist() == ["coho", "chum", "pink"]
    assert column(["M1"], "reach_id", codes="reach_id.M1=MIL 1").tolist() == ["MIL 1"]
    with pytest.raises(InputError, match="Give an age from 1 to 5"):
        column(["A"], "age", codes="age.A=9")
