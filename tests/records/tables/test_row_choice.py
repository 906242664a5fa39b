import pandas as pd
import pytest

import reddframe
from support.reading import read, read_all

ROWS = pd.DataFrame(
    {
        "date": ["2021-01-04", "2021-01-04", "no date", "2021-01-04"],
        "Sp.": ["CO", "King", "coho", "coho"],
        "Use": [None, "OK", "Test", "false, by the look"],
    }
)


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"drop_rows": {"Use": ["test", "False, by the look"]}}, [1, 2]),
        ({"drop_rows": "redds.use=TEST"}, [1, 2, 4]),
        ({"keep_rows": "Use=, Use=ok"}, [1, 2]),
        ({"keep_rows": {"Use": [None, "ok"]}, "drop_rows": {"species": "chinook"}}, [1]),
    ],
)
def test_rows_are_chosen_by_value_before_their_cells_are_checked(options, kept):
    table = read(ROWS, **options)
    assert table.data.index.tolist() == kept and len(table.aside) == 4 - len(kept)


def test_a_bare_column_applies_to_every_table_that_has_it():
    visits = pd.DataFrame({"reach_id": [1, 2], "date": "2021-01-04", "Use": ["test", "ok"]})
    tables, _ = read_all(redds=ROWS, surveys=visits, drop_rows="Use=test")
    assert [len(table.aside) for table in tables.values()] == [1, 1]
    tables, _ = read_all(redds=ROWS, surveys=visits, drop_rows="redds.Use=test")
    assert [len(table.aside) for table in tables.values()] == [1, 0]


def test_a_slip_in_the_option_is_never_silent():
    with pytest.raises(reddframe.InputError, match='names the column "Usee"'):
        read(ROWS, drop_rows="Usee=test")
    with pytest.raises(reddframe.InputError, match="leaves no row"):
        read(ROWS, keep_rows="Use=fine")
    assert "drop_rows names tets" in reddframe.check_records(redds=ROWS, drop_rows="Use=tets").warnings[0]
