"""edit_frame on a basin worked by hand, and random edits on random basins."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import reddframe
from reddframe.errors import InputError
from support.kept_frames import check_upkeep, redrawn, rows, streams
from support.rivers import CRS, ORIGIN, dendritic, layer, mouths


@pytest.fixture(scope="module")
def frame():
    """Reaches 1 to 3 of Big River and 4 and 5 of Elk Creek, each of 2 km, and 6, a sub-reach of 3."""
    return reddframe.build_frame(streams(), outlets=layer([(0, 0)])).frame


def small_case(folder):
    reddframe.build_frame(streams(), outlets=layer([(0, 0)])).frame.to_file(folder / "reaches.gpkg")
    layer([(0, 3000), (3000, 2000)], action=["split", "drop"]).to_file(folder / "wanted.gpkg")
    return {"frame": str(folder / "reaches.gpkg"), "edits": str(folder / "wanted.gpkg")}


def edited(frame, *edits, **options):
    """Make edits, each an action, a point or None, and further cells."""
    cells = pd.DataFrame([{"action": action, **(more[0] if more else {})} for action, _, *more in edits])
    result = reddframe.edit_frame(frame, edits=layer([edit[1] for edit in edits], **cells), **options)
    again = reddframe.edit_frame(result.frame, edits=result.edits, **options)
    assert again.frame.equals(result.frame) and again.changes.empty and not again.warnings
    return result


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


def test_an_upper_limit_takes_out_all_above_and_leaves_the_id_below(frame):
    result = edited(frame, ("upper limit", (0, 3500)))
    assert rows(result.frame, "length_m") == [(1, 2000), (2, 1500), (4, 2000), (5, 2000)]
    assert rows(result.changes, "change", "earlier_ids", "length_m") == [
        (None, "lost", "2", 500),
        (3, "lost", "3", 2000),
        (6, "lost", "6", 400),
    ]
    assert edited(result.frame, ("split", (0, 1000))).frame["reach_id"].tolist() == [1, 7, 2, 4, 5]


def test_an_upper_limit_at_a_tributary_s_mouth_never_cuts_the_river(frame):
    assert edited(frame, ("upper_limit", (5, 2000))).frame["reach_id"].tolist() == [1, 2, 3, 6]


def test_a_mouth_in_mid_stream_cuts_off_what_lies_below(frame):
    result = reddframe.edit_frame(frame, edits=layer([(0, 2500)], action=["mouth"]))
    assert rows(result.frame) == [(2, None, None, 1500, 0, 1), (3, 2, None, 2000, 1.5, 1), (6, 3, 3, 400, 2.5, 2)]
    assert "more than half" in result.warnings[0]


def test_a_mouth_at_a_headwater_turns_the_flow(frame):
    result = edited(frame, ("mouth", (3980, 2010)))
    assert mouths(result.frame) == [[4000, 2000]]
    assert rows(result.frame) == [
        (5, None, None, 2000, 0, 1),
        (4, 5, None, 2000, 2, 1),
        (2, 4, None, 2000, 4, 1),
        (3, 2, None, 2000, 6, 1),
        (1, 4, None, 2000, 4, 2),
        (6, 3, 3, 400, 7, 2),
    ]
    assert sorted(result.changes["reach_id"]) == [1, 4, 5] and set(result.frame["direction_from"]) == {"edit"}


def test_a_moved_mouth_takes_along_the_streams_that_joined_below_the_frame(frame):
    result = edited(frame, ("drop", (0, 900)), ("mouth", (4000, 2000)))
    assert rows(result.frame, "downstream_id", "river_km") == [(5, None, 0), (4, 5, 2), (2, 4, 4), (3, 2, 6), (6, 3, 7)]


def test_what_cannot_be_shared_out_between_pieces_is_left_blank(frame):
    measured = frame.assign(lake_m=[500.0, 0, 0, 2000, 100, 0], gradient=[0.01, 0.01, 0.01, 0.02, 0.04, 0.1])
    after = edited(measured, ("split", (0, 900)), ("split", (0, 3000)), ("merge", (2000, 2000))).frame
    assert rows(after, "lake_m", "gradient")[:6] == [
        (1, None, None),
        (7, None, None),
        (2, 0, None),
        (8, 0, None),
        (3, 0, 0.01),
        (4, 2100, 0.03),
    ]


def test_a_merge_up_a_tributary_makes_that_the_main_stem(frame):
    result = edited(frame, ("merge", None, {"reach_id": 1, "to": 4}))
    assert rows(result.frame, "downstream_id", "level") == [(1, None, 1), (5, 1, 1), (2, 1, 2), (3, 2, 2), (6, 3, 3)]


def test_a_rename_changes_a_whole_stream_s_name_or_one_id(frame):
    result = edited(frame, ("rename", (900, 2000), {"stream_name": "Wapiti"}), ("rename", (0, 4400), {"to": "TOP"}))
    assert rows(result.frame, "downstream_id", "subreach_of", "stream_name", "renamed_from")[2:] == [
        ("TOP", "2", None, "Big River", "3"),
        ("4", "1", None, "Wapiti", None),
        ("5", "4", None, "Wapiti", None),
        ("6", "TOP", "TOP", "Short Creek", None),
    ]


def test_edits_that_undo_each_other_change_nothing_the_second_time(frame):
    edits = [("merge", (0, 2000)), ("split", (0, 2000)), ("split", (1000, 2000)), ("merge", (1000, 2000))]
    assert edited(frame, *edits).frame["reach_id"].tolist() == [1, 7, 3, 4, 5, 6]


def test_a_drop_made_again_never_takes_a_neighbour(frame):
    wanted = layer([(-50, 5000)], action=["drop"])
    first = reddframe.edit_frame(frame, edits=wanted)
    for edits in (wanted, first.edits):
        assert reddframe.edit_frame(first.frame, edits=edits).frame["reach_id"].tolist() == [1, 2, 3, 4, 5]


def test_kept_edits_find_their_water_on_newer_lines_cut_another_way(frame, tmp_path):
    edits = [("split", (0, 700)), ("drop", (1000, 2000)), ("upper_limit", (0, 4600))]
    reddframe.edit_frame(frame, edits=edited(frame, *edits).edits, out=tmp_path)
    newer = reddframe.build_frame(redrawn(streams(), 1, (12, -9), 3), outlets=layer([(0, 0)]), reach_length_m=3500)
    result = reddframe.edit_frame(newer.frame.to_crs(4326), edits=tmp_path / "edits.gpkg")
    assert result.frame.crs == 4326 and set(result.edits["result"]) == {"applied"} and not result.warnings
    check_upkeep(after := result.frame.to_crs(CRS))
    assert after["length_m"].iloc[0] == pytest.approx(700, abs=20)
    assert after.groupby("stream_name")["length_m"].sum().tolist() == pytest.approx([4600, 2000], abs=25)
    assert after.geometry.iloc[-1].bounds[0] - ORIGIN[0] == pytest.approx(2000, abs=20)


def test_a_kept_edit_whose_stream_is_gone_is_passed_over_with_a_warning(frame):
    kept = edited(frame, ("drop", (1000, 2000)), ("split", (0, 1000))).edits
    result = reddframe.edit_frame(reddframe.build_frame(streams()[:1], outlets=layer([(0, 0)])).frame, edits=kept)
    assert result.edits["result"].tolist() == ["not applied", "applied"] and result.frame["length_m"].sum() == 6000
    assert "the drop was not made" in result.warnings[0]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("bend", (0, 0)), "bend is not an action"),
        (("split", (900, 900)), "no reach is within 100 m"),
        (("split", None, {"reach_id": 1}), "split needs a point"),
        (("drop", (0, 900), {"reach_id": 3}), "3,100 m from reach 3"),
        (("drop", None, {"reach_id": 77}), "reach 77 is not in the frame"),
        (("merge", None, {"reach_id": 3, "to": 6}), "do not meet end to end"),
        (("merge", None, {"reach_id": 1, "to": 2}), "different strata"),
        (("rename", None, {"reach_id": 1, "to": 5}), "a number above 6"),
        (("rename", None, {"reach_id": 1}), "needs the new id"),
        (("upper_limit", (0, 0)), "no reach in the frame"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(frame, edit, words):
    with pytest.raises(InputError, match=words):
        edited(frame.assign(stratum=list("ABBBBB")), edit)


def by_hand(frame, lines):
    """Give some reaches other lines, as QGIS does: every piece has a copy of the cells. A new one has only an id."""
    parts = [frame[~frame["reach_id"].isin(list(lines))]]
    for name, own in lines.items():
        cells = frame[frame["reach_id"] == name]
        cells = cells if len(cells) else cells.reindex([0]).assign(reach_id=name)
        parts += [cells.set_geometry([layer([line]).geometry[0]], crs=CRS) for line in own]
    return gpd.GeoDataFrame(pd.concat([part.dropna(axis=1, how="all") for part in parts]), crs=CRS).reindex(
        columns=frame.columns
    )


HAND_EDITS = {
    "split": (
        {3: [[(0, 6000), (0, 4800)], [(0, 4800), (0, 4000)]]},
        {3: (2, 7, 800, 4, 1), 7: (3, None, 1200, 4.8, 1), 6: (7, 7, 400, 5, 2)},
        "names more than one reach",
    ),
    "deleted": ({2: []}, {3: (1, None, 2000, 4, 1)}, "below is gone (reach 3)"),
    "deleted tributary": ({4: []}, {5: (1, None, 2000, 4, 2)}, "below is gone (reach 5)"),
    "deleted unit": ({3: []}, {6: (2, None, 400, 5, 2)}, "3 is not a reach of the frame"),
    "reshaped": (
        {2: [[(0, 4000), (-750, 3000), (0, 2000)]]},
        {2: (1, None, 2500, 2, 1), 3: (2, None, 2000, 4.5, 1), 6: (3, 3, 400, 5.5, 2)},
        "as long as length_m (reach 2)",
    ),
    "lengthened": ({6: [[(-1400, 5000), (0, 5000)]]}, {6: (3, None, 1400, 5, 2)}, "length_m (reach 6)"),
    "merged": (
        {1: [shapely.MultiLineString([[(0, 2000), (0, 0)], [(0, 4000), (0, 2000)]])], 2: []},
        {1: (None, None, 4000, 0, 1), 3: (1, None, 2000, 4, 1)},
        "length_m (reach 1)",
    ),
    "turned": ({2: [[(0, 2000), (0, 4000)]]}, {}, "not end on the reach below (reach 2)"),
    "drawn": ({20: [[(-300, 1000), (0, 1000)]]}, {20: (1, 1, 300, 1, 2)}, "is blank (reach 20)"),
}


@pytest.mark.parametrize("name", HAND_EDITS)
def test_a_frame_edited_by_hand_is_called_stale_and_is_mended(frame, name):
    lines, changed, words = HAND_EDITS[name]
    stale = by_hand(frame, lines)
    try:
        said = " ".join(reddframe.draw_sample(stale, n=2, seed=1).warnings)
    except InputError as error:
        said = str(error)
    assert words in said and "edit_frame" in said
    mended = reddframe.edit_frame(stale).frame
    check_upkeep(mended)
    expected = {row[0]: row[1:] for row in rows(frame) if lines.get(row[0]) != []} | changed
    assert {row[0]: row[1:] for row in rows(mended)} == expected
    assert mended["merged_from"].dropna().tolist() == (["2"] if name == "merged" else [])
    assert not any("stale" in text for text in reddframe.draw_sample(mended, n=2, seed=1).notes)


def test_the_id_of_a_reach_deleted_by_hand_is_not_used_again(frame):
    assert edited(frame[:-1], ("split", (0, 1000))).frame["reach_id"].tolist() == [1, 7, 2, 3, 4, 5]


def test_the_tools_that_follow_a_draw_say_that_the_frame_is_stale(frame):
    stale = by_hand(frame, {6: [[(-1400, 5000), (0, 5000)]]})
    sample = reddframe.draw_sample(frame, n=3, seed=1).sample
    due = reddframe.select_reaches(sample, frame=stale)
    for result in (due, reddframe.make_field_pack(due.reaches, frame=stale)):
        assert any("are stale" in text and "edit_frame" in text for text in result.warnings)


def test_a_deleted_headwater_leaves_only_the_order_stale(frame):
    result = reddframe.draw_sample(by_hand(frame, {5: []}), n=2, seed=1)
    assert "order is stale" in " ".join(result.notes) and not result.warnings


def test_a_line_drawn_upstream_without_an_id_becomes_a_reach(frame):
    drawn = by_hand(frame, {20: [[(0, 1000), (-1300, 1000)]]})
    mended = reddframe.edit_frame(drawn.assign(reach_id=drawn["reach_id"].replace(20, np.nan))).frame
    check_upkeep(mended)
    assert rows(mended)[3] == (7, 1, None, 1300, 1, 2)


def test_a_reach_pasted_twice_is_refused(frame):
    with pytest.raises(InputError, match="reach 2 is there twice"):
        reddframe.edit_frame(by_hand(frame, {2: [[(0, 4000), (0, 2000)]] * 2}))


@pytest.mark.parametrize("crs", [CRS, 4326, 3857, 5070, 2225])
def test_a_sound_frame_is_not_called_stale_in_any_system(frame, crs):
    assert not any("stale" in text for text in reddframe.draw_sample(frame.to_crs(crs), n=2, seed=1).notes)


def test_an_agency_s_own_frame_keeps_its_measured_lengths_and_its_order(frame):
    own = frame[["reach_id", "geometry"]].assign(length_m=frame["length_m"] * 1.2, frame_order=[6, 5, 4, 3, 2, 1])
    assert not any("stale" in text for text in reddframe.draw_sample(own, n=2, seed=1).notes)
    assert rows(edited(own, ("split", (0, 500))).frame, "length_m", "downstream_id") == [
        (6, 480, 3),
        (5, 2400, 4),
        (4, 2400, 7),
        (3, 2400, 2),
        (2, 2400, 7),
        (1, 600, None),
        (7, 1800, 1),
    ]
    with pytest.raises(InputError, match="may be drawn upstream"):
        reddframe.edit_frame(own.set_geometry(shapely.reverse(own.geometry.to_numpy()), crs=CRS))


def test_a_frame_of_short_reaches_keeps_its_own_limit_for_sub_reaches():
    short = reddframe.build_frame(streams(), outlets=layer([(0, 0)]), reach_length_m=500).frame
    after = edited(short, ("split", (0, 400))).frame
    assert rows(after[after["subreach_of"].notna()], "subreach_of", "length_m") == [(len(short) + 1, 1, 100)]


def random_edit(frame, random):
    """An edit that can be made, at a random place."""
    reach = frame.iloc[random.integers(len(frame))]
    action = random.choice(
        ["split", "merge", "drop", "upper_limit", "mouth", "rename"], p=[0.3, 0.25, 0.2, 0.1, 0.05, 0.1]
    )
    cells = {"action": action, "reach_id": reach["reach_id"], "to": None, "stream_name": None}
    point = reach.geometry.interpolate(random.uniform(0.2, 0.8), normalized=True)
    top = shapely.Point(reach.geometry.coords[0])
    above = frame[frame["downstream_id"].eq(reach["reach_id"]).fillna(False) & (frame.distance(top) < 0.001)]
    if action == "merge" and len(above):
        cells["to"] = random.choice(above["reach_id"])
    elif action == "rename":
        cells |= (
            {"stream_name": f"Creek {random.integers(1000)}"} if random.random() < 0.5 else {"to": reach["last_id"] + 3}
        )
    elif action == "mouth" and not (frame["downstream_id"] == reach["reach_id"]).any():
        point = top
    elif action in ("merge", "mouth") or (action == "upper_limit" and reach["level"] == 1):
        cells["action"] = "split"
    return gpd.GeoDataFrame([cells], geometry=[point], crs=frame.crs)


def check_random_edits(start, seed, count=12):
    random, frame, kept, gone = np.random.default_rng(seed), start, [], set()
    for _ in range(count):
        result = reddframe.edit_frame(frame, edits=random_edit(frame, random))
        check_upkeep(result.frame)
        lost_m = result.changes["length_m"][result.changes["change"] == "lost"].sum()
        assert result.frame.length.sum() + lost_m == pytest.approx(frame.length.sum(), abs=0.1)
        assert not gone & set(result.frame["reach_id"])
        gone |= set(frame["reach_id"]) - set(result.frame["reach_id"])
        frame, kept = result.frame, [*kept, result.edits]
    edits = pd.concat(kept, ignore_index=True)
    for source in (start, frame):  # all at once, and again on what they gave
        again = reddframe.edit_frame(source, edits=edits)
        assert rows(again.frame, "downstream_id", "stream_name") == rows(frame, "downstream_id", "stream_name")
        assert np.allclose(again.frame[["length_m", "river_km"]], frame[["length_m", "river_km"]], atol=0.05)
        check_upkeep(again.frame)
    assert again.changes.empty
    return frame, edits


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_keep_a_frame_sound(seed):
    check_random_edits(reddframe.build_frame(dendritic(120, seed)[0], outlets=layer([(0, 0)])).frame, seed)
