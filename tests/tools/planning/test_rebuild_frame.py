"""build_frame with an earlier frame: the same water keeps its id."""

import numpy as np
import pandas as pd
import pytest
import shapely

import reddframe
from reddframe.errors import InputError
from support.kept_frames import check_upkeep, redrawn, rows, streams
from support.rivers import CRS, check_frame, dendritic, layer, shuffled


def built(lines=None, **options):
    return reddframe.build_frame(streams() if lines is None else lines, outlets=layer([(0, 0)]), **options)


def test_a_dam_s_removal_adds_reaches_and_renumbers_none():
    before = built(barriers=layer([(0, 3500)])).frame
    assert rows(before, "length_m") == [(1, 2000), (2, 1500), (3, 2000), (4, 2000)]
    result = built(previous=before)
    check_frame(result, streams())
    assert rows(result.frame) == [
        (1, None, None, 2000, 0, 1),
        (2, 1, None, 1500, 2, 1),
        (5, 2, None, 2500, 3.5, 1),
        (3, 1, None, 2000, 2, 2),
        (4, 3, None, 2000, 4, 2),
        (6, 5, 5, 400, 5, 2),
    ]
    assert rows(result.changes, "change") == [(5, "added"), (6, "added")] and not result.warnings


def test_a_barrier_to_one_species_that_goes_is_a_change():
    species = ["coho", "steelhead"]
    before = built(barriers=layer([(0, 3500)], blocks=["coho"]), species=species).frame
    result = built(previous=before, species=species)
    opened = before["reach_id"][~before["in_coho"]].tolist()
    assert opened and rows(result.changes, "change") == [(own, "range") for own in opened]
    assert "frame of coho" in result.warnings[0]


def test_a_rebuild_that_doubles_the_frame_is_doubted():
    assert "more than it had" in built(previous=built(barriers=layer([(0, 1500)])).frame).warnings[0]


def test_no_id_comes_back_however_many_rebuilds_lie_between():
    closed = built(previous=built().frame, barriers=layer([(0, 3500)]))
    assert rows(closed.changes, "change", "length_m") == [(2, "lost", 500), (3, "lost", 2000), (6, "lost", 400)]
    still = built(previous=closed.frame, barriers=layer([(0, 3500)]))
    assert still.changes.empty
    assert built(previous=still.frame).frame["reach_id"].tolist() == [1, 2, 7, 4, 5, 8]


def test_a_new_landmark_splits_a_reach_whose_lowest_piece_keeps_the_id():
    result = built(previous=built().frame, landmarks=layer([(3000, 2000)]))
    assert rows(result.frame, "length_m", "split_from")[4:6] == [(5, 1000, None), (7, 1000, "5")]
    assert rows(result.changes, "change", "earlier_ids") == [(5, "split", "5"), (7, "split", "5")]


@pytest.mark.parametrize(("shift", "noise_m", "crs"), [((0, 0), 0, 4326), ((9, -6), 5, CRS), ((-45, 40), 8, 5070)])
def test_reaches_keep_their_ids_units_and_ends_on_redrawn_lines(shift, noise_m, crs):
    lines = dendritic(400, 3)[0]
    before = built(lines).frame
    newer = shuffled(redrawn(lines, 4, shift, noise_m), 5)
    result = built(newer.to_crs(crs), previous=before.to_crs(3857), reach_length_m=3000)
    check_upkeep(result.frame, 0)
    assert result.changes.empty
    after = result.frame.to_crs(CRS).set_index("reach_id").loc[before["reach_id"]].reset_index()
    assert rows(after, "subreach_of") == rows(before, "subreach_of")
    truth = redrawn(before, 4, shift, noise_m).geometry.to_numpy()
    assert shapely.hausdorff_distance(after.geometry.to_numpy(), truth).max() < 1 + 3 * noise_m


def test_a_reach_stays_whole_when_another_branch_becomes_the_main_stem():
    lines = layer([[(0, 2000), (0, 0)], [(1000, 900), (0, 900)]])
    before = built(lines).frame
    assert rows(before, "length_m") == [(1, 2000), (2, 1000)]
    result = built(layer([[(0, 2000), (0, 0)], [(3000, 900), (0, 900)]]), previous=before)
    check_upkeep(result.frame)
    assert rows(result.frame, "length_m", "downstream_id") == [(1, 2000, None), (2, 1000, 1), (3, 2000, 2)]


def test_a_stream_that_is_gone_does_not_pass_for_its_neighbour():
    river, beside = [(0, 6000), (0, 0)], [(40, 4000), (40, 2040), (0, 2000)]
    result = built(layer([river]), previous=built(layer([river, beside]), max_gap_m=0).frame)
    assert rows(result.frame, "length_m") == [(1, 2000), (2, 2000), (3, 2000)]
    assert rows(result.changes, "change") == [(4, "lost")]


def test_a_redrawn_bend_leaves_the_reaches_whole():
    newer = layer([[(0, 6000), (0, 2300), (-250, 2200), (-250, 1800), (0, 1700), (0, 0)]])
    result = built(newer, previous=built(streams()[:1]).frame)
    assert result.frame["reach_id"].tolist() == [1, 2, 3] and set(result.changes["change"]) <= {"reshaped"}


def test_a_planner_s_edits_and_columns_outlast_a_rebuild_or_are_called_undone():
    bridge = layer([(0, 4000)])
    edits = layer([(0, 1000), (0, 4000), (3000, 2000), (0, 500)], action=["split", "merge", "drop", "rename"])
    first = built(landmarks=bridge).frame.assign(census=[True] + [False] * 5)
    edited = reddframe.edit_frame(first, edits=edits.assign(to=[None, None, None, "LOW"]))
    rebuilt = built(redrawn(streams(), 2, (7, 7), 2), previous=edited.frame, landmarks=bridge)
    assert "is back in the frame, at reach 8" in rebuilt.warnings[0]
    assert rebuilt.frame["census"].isna().tolist() == [False] * 4 + [True, False]
    again = reddframe.edit_frame(rebuilt.frame, edits=edited.edits)
    assert again.edits["result"].tolist() == ["already holds", "already holds", "applied", "already holds"]
    columns = ("downstream_id", "subreach_of", "split_from", "merged_from", "renamed_from", "census")
    assert rows(again.frame, *columns) == rows(edited.frame, *columns)
    assert np.allclose(again.frame["length_m"], edited.frame["length_m"], atol=10)


def test_a_moved_mouth_is_not_undone_in_silence():
    edited = reddframe.edit_frame(built().frame, edits=layer([(0, 6000)], action=["mouth"]))
    rebuilt = built(previous=edited.frame)
    assert "flowed the other way" in rebuilt.warnings[0]
    assert rows(reddframe.edit_frame(rebuilt.frame, edits=edited.edits).frame) == rows(edited.frame)


def test_an_earlier_frame_of_other_streams_is_refused():
    with pytest.raises(InputError, match="none of its reaches lies within 100 m"):
        built(previous=redrawn(built().frame, 1, (9000, 0)))


def test_options_that_an_earlier_frame_overrules_or_that_overrule_it_are_named():
    assert any("is not used" in note for note in built(built().frame, previous=built().frame).notes)
    assert any("cut all afresh" in note for note in built(previous=built().frame, reach_length_m=1000).notes)


def test_a_basin_whose_outlet_is_on_another_stays_apart():
    lines, outlets = layer([[(0, -6000), (0, 0)], [(3000, -4000), (0, -3000)]]), layer([(0, 0), (0, -3000)])
    first = reddframe.build_frame(lines, outlets=outlets).frame
    again = reddframe.build_frame(lines, outlets=outlets, previous=first).frame
    for frame in (first, again, reddframe.edit_frame(first).frame):
        assert frame["downstream_id"].isna().sum() == 2


def test_an_adopted_frame_of_short_reaches_is_not_made_one_unit():
    chain = layer([[(0, 500 * (n + 1)), (0, 500 * n)] for n in range(40)], reach_id=range(1, 41))
    assert built(chain).frame["subreach_of"].isna().all()
    paired = built(chain, subreach_length_m=1000).frame
    assert paired["subreach_of"].fillna(paired["reach_id"]).tolist() == pd.Series(range(1, 41, 2)).repeat(2).tolist()
