"""The planner's options for national downloads, doubts, an agency's own order and new habitat, in the real desktop."""

import geopandas as gpd
import pytest
import shapely
from shapely.affinity import translate

from support.desktop import Desktop
from support.hydrography import X, Y, fork, nhdplus


def layer(path, shapes, **columns):
    moved = [translate(own, X, Y) for own in shapes]
    gpd.GeoDataFrame(columns, geometry=moved, crs=26910).to_file(path)
    return str(path)


@pytest.fixture(scope="module")
def seen(archive, tmp_path_factory):
    folder, line = tmp_path_factory.mktemp("keeping"), shapely.LineString
    download = nhdplus(folder / "nhd.gpkg")
    walls = fork()
    walls.set_geometry(walls.scale(3, 3)).to_file(download, layer="NHDPlusWall")  # longer than the streams
    areas = [shapely.box(-100, -100, 2000, 2000), shapely.box(2000, -100, 4100, 2000)]
    # Of the two tributaries, one stops 10 m short of the stem and one 80 m, which is too far to join.
    untidy = [line([(6000, 0), (0, 0)]), line([(2000, 2000), (2000, 10)]), line([(4000, 2500), (4000, 80)])]
    reaches = [line([(2000 * (own + 1), 0), (2000 * own, 0)]) for own in range(6)]
    (folder / "table.csv").write_text("action,reach_id\ndrop,2\n")
    files = {
        "table": str(folder / "table.csv"),
        "download": str(download),
        "areas": layer(folder / "areas.gpkg", areas, district=["West", "East"]),
        "untidy": layer(folder / "untidy.gpkg", untidy, name=["Elk", "Fir", "Oak"]),
        "agency": layer(folder / "agency.gpkg", reaches, reach_id=list("ABCDEF"), turn=[5, 1, 6, 3, 4, 2]),
    }
    return Desktop("keeping", folder / "qgis", archive, **files).answer(900)


def test_a_download_s_flowlines_are_picked_and_ticked_columns_are_carried(seen):
    assert seen["streams"] == "NHDFlowline"
    assert seen["carry"] == "VPUID, district"
    assert seen["carried"] == [["1801", "West"], ["1801", "East"]]  # the branch drains too little


def test_doubts_are_listed_gravest_first_and_a_click_zooms_to_one(seen):
    assert seen["stored ranks"] != sorted(seen["stored ranks"])
    assert [int(row["Rank"]) for row in seen["doubts"]] == sorted(seen["stored ranks"])
    assert list(seen["doubts"][0])[:3] == ["Severity", "Kind", "Detail"]
    assert (seen["doubts"][0]["Severity"], seen["doubts"][-1]["Severity"]) == ("high", "low")
    assert seen["from the gravest"] < 1
    assert seen["read out"][:20] == seen["doubts"][0]["Detail"][:20]


def test_an_edit_keeps_the_place_in_the_list_of_doubts(seen):
    table, row = seen["after an edit"]
    assert table.startswith("Repairs and doubts") and row == 0


def test_undo_says_so_when_a_rebuild_has_taken_the_edit_in(seen):
    undone, said, unchanged = seen["undo after a rebuild"]
    assert not undone and "Reverse it with another edit" in said and unchanged


def test_another_table_or_none_can_be_applied_and_the_earlier_ones_are_kept(seen):
    pressed, said = seen["before applying"]
    assert not pressed and "Apply them first" in said
    assert seen["applied"] == [2]  # and not the reaches above it
    assert seen["started over"] == [True, False, 2]


def test_an_agency_s_order_is_adopted_from_a_picked_column(seen):
    assert seen["picker"] == [True, True]
    assert seen["adopted"] == [["B"], ["F"], ["D"]]
    assert seen["previous"] == "Our frame"


def test_opened_habitat_is_drawn_from_once_and_the_earlier_draw_stands(seen):
    assert seen["in view"] == [True] * 3
    assert [[name, status] for name, status, year in seen["extended"] if year is None] == seen["first draw"]
    new = [(int(name) > 80, year) for name, status, year in seen["extended"] if year and status == "base"]
    assert new == [(True, 2027)] * 2
    assert seen["left typed"] == ["", ""]


def test_another_reach_length_can_be_tried_until_there_is_a_draw(seen):
    previous, long_reaches, usual_reaches = seen["another length"]
    assert previous is None and long_reaches < usual_reaches == 80  # as the example has when built afresh
    assert seen["before a draw"] == ["draw_sample", ""]
    assert seen["previous after a draw"]


def test_a_rebuild_leads_to_carrying_the_draw_on_and_a_second_draw_is_warned_of(seen):
    form, remark = seen["after a rebuild"]
    assert form == "update_sample" and "first year" in remark
    assert "already have a draw" in seen["a second draw"]


def test_lost_reaches_and_their_reason_are_for_one_run(seen):
    assert sorted(row for row in seen["lost"] if row[1]) == [
        ["out_of_target", "Locked gate"],
        ["refused", "Locked gate"],
    ]
    assert seen["left after a loss"] == [""] * 4


def test_the_frame_s_ids_give_way_to_those_of_the_base_reaches(seen):
    base = {str(name) for name, status in seen["first draw"] if status == "base"}
    assert seen["ids with the sample"] == seen["ids in the example"] == sorted(base)  # the example has the same draw
    assert set(seen["ids without the sample"]) - base


def test_a_reach_is_not_shown_as_both_added_and_lost(seen):
    rebuilt, dropped, undone = seen["added"]
    assert set(rebuilt) - set(dropped) == {81} and undone == rebuilt
