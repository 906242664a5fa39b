"""edit_frame on a basin worked by hand."""

import pandas as pd
import pytest

import reddframe
from support.rivers import layer


def streams():
    """Big River runs 6 km south to (0, 0). Elk Creek (4 km) joins it at 2 km, and Short Creek (400 m) at 5 km."""
    lines = [[(0, 6000), (0, 0)], [(4000, 2000), (0, 2000)], [(-400, 5000), (0, 5000)]]
    return layer(lines, stream_name=["Big River", "Elk Creek", "Short Creek"])


@pytest.fixture(scope="module")
def frame():
    """Reaches 1 to 3 of Big River and 4 and 5 of Elk Creek, each of 2 km, and 6, a sub-reach of 3."""
    return reddframe.build_frame(streams(), outlets=layer([(0, 0)])).frame


def small_case(folder):
    reddframe.build_frame(streams(), outlets=layer([(0, 0)])).frame.to_file(folder / "reaches.gpkg")
    layer([(0, 3000), (3000, 2000)], action=["split", "drop"]).to_file(folder / "wanted.gpkg")
    return {"frame": folder / "reaches.gpkg", "edits": folder / "wanted.gpkg"}


def rows(frame, *columns):
    cells = frame[["reach_id", *(columns or ("downstream_id", "subreach_of", "length_m", "river_km", "level"))]]
    return [tuple(None if pd.isna(cell) else cell for cell in row) for row in cells.astype(object).to_numpy()]


def test_a_split_gives_the_upper_piece_a_new_id_and_its_tributaries(frame):
    result = reddframe.edit_frame(frame, edits=layer([(20, 3000), (0, 4500)], action=["split", "Split"]))
    assert rows(result.frame) == [
        (1, None, None, 2000, 0, 1),
        (2, 1, None, 1000, 2, 1),
        (7, 2, None, 1000, 3, 1),
        (3, 7, 8, 500, 4, 1),
        (8, 3, None, 1500, 4.5, 1),
        (4, 1, None, 2000, 2, 2),
        (5, 4, None, 2000, 4, 2),
        (6, 8, 8, 400, 5, 2),
    ]
    assert rows(result.frame[result.frame["split_from"].notna()], "split_from") == [(7, "2"), (8, "3")]
    assert not result.warnings


def test_a_merge_keeps_the_lower_id_and_a_drop_keeps_what_lies_above(frame):
    edits = pd.DataFrame({"action": ["merge", "drop"], "reach_id": [3, 4], "to": [2, None]})
    result = reddframe.edit_frame(frame, edits=edits)
    assert rows(result.frame) == [
        (1, None, None, 2000, 0, 1),
        (2, 1, None, 4000, 2, 1),
        (5, 1, None, 2000, 4, 2),
        (6, 2, 2, 400, 5, 2),
    ]
    assert rows(result.changes, "change", "earlier_ids") == [(2, "merged", "2, 3"), (4, "lost", "4")]
    for again in (edits, result.edits):
        second = reddframe.edit_frame(result.frame, edits=again)
        assert second.frame.equals(result.frame) and set(second.edits["result"]) == {"already holds"}
