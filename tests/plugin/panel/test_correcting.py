"""Correcting a frame with the mouse and rebuilding it, in the real QGIS desktop."""

import geopandas as gpd
import pytest
import shapely

import reddframe
from reddframe.cli import main
from support.desktop import Desktop

ACTIONS = ["split", "merge", "drop", "upper_limit", "rename"]
UPPER_PIECE = "81"  # the example's frame has 80 reaches


@pytest.fixture(scope="module")
def seen(archive, tmp_path_factory):
    return Desktop("correcting", tmp_path_factory.mktemp("correcting"), archive).answer(900)


def shapes(texts):
    return {name: shapely.from_wkt(text) for name, text in texts.items()}


def same_water(one, *parts):
    other = shapely.union_all(parts)
    return one.hausdorff_distance(other) < 0.01 and abs(one.length - other.length) < 0.01


def assert_same_frame(texts, expected):
    found = shapes(texts)
    assert found.keys() == expected.keys()
    assert [name for name in found if not same_water(found[name], expected[name])] == []


def test_each_edit_is_made_where_the_mouse_was_and_nowhere_else(seen):
    built, edited = shapes(seen["built"]), shapes(seen["edited"])
    assert seen["made"] == [True] * 5
    assert same_water(built["33"], edited["33"], edited[UPPER_PIECE])
    assert shapely.get_point(edited["33"], 0).distance(shapely.from_wkt(seen["cut"])) < seen["pixel"]
    assert same_water(edited["49"], built["49"], built["50"])
    assert edited["65"].length == pytest.approx(0.6 * built["65"].length, abs=seen["pixel"])
    assert same_water(edited["228"], built["28"]) and seen["names"]["228"] == "Steller Creek"
    assert built.keys() - edited.keys() == {"28", "50", "55"}
    assert {name for name in built.keys() & edited.keys() if not same_water(built[name], edited[name])} == {
        "33",
        "49",
        "65",
    }
    assert not seen["map moved"]


def test_undo_takes_back_a_drop_and_a_moved_mouth(seen):
    said, still_there = seen["dropped a drawn reach"]
    assert "54 is in your sample" in said and not still_there
    frame, said = seen["moved the mouth"]
    assert "Reach 1 is in your sample" in said and "31 is in your sample" in seen["merged drawn reaches"]
    assert seen["edited"].keys() - frame.keys() == {"1", "16"}  # the lowest reach, and its tributary
    assert_same_frame(seen["undone"], shapes(seen["edited"]))
    assert not seen["undo at first"]


def test_a_click_that_cannot_be_followed_says_why_and_adds_no_edit(seen):
    made, said = seen["far apart"]
    assert not made and said.startswith("Reaches 16 and 79")
    running, said = seen["dry land"]
    assert not running and "no reach" in said
    running, said = seen["filtered"]
    assert not running and "Clear the filter" in said
    assert seen["actions"] == ACTIONS
    assert seen["notes"] == ["Two owners", None, None, None, None]


def test_the_map_shows_one_frame_with_the_sample(seen):
    assert {"Edited frame", "Edits made", "Sample"} <= set(seen["ticked"])
    assert "Reach frame" not in seen["ticked"]


def test_the_mouse_is_given_back(seen):
    pressed, tool = seen["mouse given back"]
    assert not pressed and tool == seen["mouse after leaving"] == "QgsMapToolPan"


def test_a_rebuild_starts_from_the_edited_frame_or_says_what_is_lost(seen):
    chosen, remark = seen["previous"]
    assert chosen and "new ids" not in remark
    assert "new ids" in seen["without previous"]
    assert "Reach frame (earlier)" in seen["earlier"][0]  # on which the draw was made


def test_after_a_rebuild_the_drawn_reaches_are_where_they_were(seen, example):
    drawn, rebuilt = shapes(seen["drawn"]), shapes(seen["rebuilt"])
    assert len(drawn) == 24 and "33" in drawn
    pieces = {name: [rebuilt[name], *[rebuilt[UPPER_PIECE]] * (name == "33")] for name in drawn}
    assert [name for name in drawn if not same_water(drawn[name], *pieces[name])] == []
    assert_same_frame(seen["rebuilt"], {name: own for name, own in shapes(seen["edited"]).items() if name != "16"})
    assert seen["actions rebuilt"] == ACTIONS
    assert "keep their ids" in seen["said"] and "back in the frame" not in seen["said"]
    assert seen["names rebuilt"]["228"] == "Steller Creek"

    # The same lines, numbered afresh, would have sent crews elsewhere.
    newer = gpd.read_file(example / "streams.gpkg").query("stream_name != 'Quail Creek'")
    afresh = reddframe.build_frame(
        newer, dem=example / "dem.tif", barriers=example / "barriers.gpkg", max_gradient=0.08
    ).frame
    lines = dict(zip(afresh["reach_id"].astype(str), afresh.geometry))
    assert sum(not same_water(drawn[name], lines[name]) for name in drawn) > 12


def test_what_the_edits_undo_after_a_rebuild_is_not_among_its_changes(seen):
    assert seen["changes"]["Changes to the frame"] == {"16": "lost"}
    assert set(seen["changes"]["Changes made by the edits"].values()) == {"lost", "renamed"}


def test_a_rebuild_with_edits_leads_to_carrying_the_draw_on(seen):
    assert seen["sample's form"] == "update_sample"


def test_the_field_pack_sends_crews_to_the_water_that_was_drawn(seen):
    drawn, packed = shapes(seen["drawn"]), shapes(seen["packed"])
    assert seen["pack's frame is the newest"]
    assert drawn.keys() | {UPPER_PIECE} <= packed.keys()
    assert [name for name in drawn.keys() - {"33"} if not same_water(drawn[name], packed[name])] == []
    assert same_water(drawn["33"], packed["33"], packed[UPPER_PIECE])


def test_the_exported_settings_make_the_same_frame(seen, tmp_path):
    assert main(["run", seen["exported"], "--out", str(tmp_path)]) == 0
    frame = gpd.read_file(tmp_path / "edit_frame" / "frame.gpkg")
    assert_same_frame(seen["rebuilt"], dict(zip(frame["reach_id"].astype(str), frame.geometry)))


def test_the_edits_outlast_their_layer_and_the_session(seen):
    actions, frame = seen["reopened"]
    assert actions == [*ACTIONS, "drop"]
    assert_same_frame(frame, {name: own for name, own in shapes(seen["rebuilt"]).items() if name != "45"})


def test_changes_by_hand_are_never_lost(seen):
    running, said = seen["undo after hand"]
    assert not running and "by hand" in said
    names, layer_kept = seen["by hand"]
    assert names["57"] == "Poplar Creek" and layer_kept
    assert seen["reopened"][1].keys() - names.keys() == {"63"}


def test_a_step_that_holds_an_older_frame_offers_the_newest(seen):
    assert "has since been edited" in seen["older frame"]
    assert seen["took the newest"] == [True, ""]
