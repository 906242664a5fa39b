"""Columns that the frame keeps from the lines, or takes from polygons."""

import itertools

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from reddframe import InputError, build_frame
from reddframe.sampling.frames.borders import best_borders
from support.rivers import check_frame, layer, shuffled

LOWER, UPPER = "030300020601", "030300020602"


def river(*ends, **columns):
    """A river that flows west to (0, 0), in lines that end at these distances from its mouth."""
    return layer([[(low, 0), (high, 0)] for low, high in itertools.pairwise((0, *ends))], **columns)


def build(lines, **options):
    result = build_frame(streams=lines, outlets=layer([(0, 0)]), **options)
    check_frame(result, lines)
    return result


def metres_by(result, column):
    return result.frame.groupby(column)["length_m"].sum().round().to_dict()


def test_a_reach_ends_at_a_sub_basin_s_border_and_its_code_stays_as_written(tmp_path):
    river(3300, 8000, HUC12=[LOWER, UPPER], other=[1, 2]).to_file(tmp_path / "streams.shp")
    result = build_frame(streams=tmp_path / "streams.shp", outlets=layer([(0, 0)]), carry="huc12", out=tmp_path / "out")
    assert metres_by(result, "HUC12") == {LOWER: 3300, UPPER: 4700}
    assert "other" not in result.frame
    assert not result.warnings
    assert result.columns_read.set_index("header")["read_as"]["HUC12"] == "HUC12"
    assert set(gpd.read_file(tmp_path / "out" / "frame.gpkg")["HUC12"]) == {LOWER, UPPER}


def test_codes_keep_their_type_and_blanks():
    lines = river(2000, 4000, 6000, huc=[170900010101, None, 170900010103], owner=["NA", " ", "007"], open=[True] * 3)
    result = build(lines, carry="huc, owner, open")
    assert result.frame["huc"].astype(object).tolist() == [170900010101, pd.NA, 170900010103]
    assert result.frame["owner"].tolist() == ["NA", None, "007"]
    assert result.frame["open"].tolist() == [True] * 3
    assert any('"owner": it is blank for 1 reach (2.0 km)' in text for text in result.notes)


def test_a_short_stretch_of_another_value_makes_no_reach_and_is_told_of():
    lines = river(2500, 2800, 8000, owner=["state", "private", "state"])
    result = build(lines, carry="owner")
    assert result.frame.drop(columns="owner").equals(build(lines).frame)
    assert metres_by(result, "owner") == {"state": 8000}
    assert any("0.30 km (3.8% of the frame)" in text for text in result.notes)
    longer = build(river(2500, 3700, 8000, owner=["state", "private", "state"]), carry="owner")
    assert metres_by(longer, "owner") == {"private": 1200, "state": 6800}


def test_a_border_just_below_the_frame_s_end_leaves_no_scrap():
    result = build(river(4800, 8000, HUC12=[LOWER, UPPER]), carry="HUC12", barriers=layer([(5000, 0)]))
    assert metres_by(result, "HUC12") == {LOWER: 5000}


def test_two_columns_whose_borders_are_close_leave_no_scrap_and_the_first_has_its_way():
    lines = river(3000, 3200, 8000, HUC12=[LOWER, UPPER, UPPER], owner=["state", "state", "tribe"])
    assert metres_by(build(lines, carry="HUC12, owner"), "owner") == {"state": 3000, "tribe": 5000}
    assert metres_by(build(lines, carry="owner, HUC12"), "owner") == {"state": 3200, "tribe": 4800}


@pytest.mark.parametrize("line_m", [300, 1300, 2600])
def test_a_value_for_each_line_makes_no_reach_of_each_line(line_m):
    lines = river(*np.arange(1, 13) * line_m, COMID=np.arange(12) + 8_890_000)
    result = build(lines, carry="COMID")
    assert result.frame.drop(columns="COMID").equals(build(lines).frame)
    assert not result.warnings
    for reach in result.frame.itertuples():
        shared = np.minimum(lines.bounds["maxx"], reach.geometry.bounds[2])
        shared -= np.maximum(lines.bounds["minx"], reach.geometry.bounds[0])
        assert shared[lines["COMID"] == reach.COMID].item() == pytest.approx(shared.max())
    assert build(shuffled(lines, 1), carry="COMID").frame.equals(result.frame)


def test_polygons_give_a_column():
    areas = layer([shapely.box(-9, -500, 3300, 500), shapely.box(3300, -500, 6500, 500)], HUC12=[LOWER, UPPER])
    for options in ({"carry": "HUC12"}, {}):
        result = build(river(8000), areas=areas.to_crs(4326), **options)
        assert metres_by(result, "HUC12") == {LOWER: 3300, UPPER: 3200}
        assert result.frame["HUC12"].iloc[-1] is None


def test_an_area_without_a_polygon_is_warned_of():
    result = build(river(8000), areas=layer([shapely.box(-9, -9, 3300, 9), None], HUC12=[LOWER, UPPER]))
    assert metres_by(result, "HUC12") == {LOWER: 3300}
    assert ["row 2" in text and "no polygon" in text for text in result.warnings] == [True]


def test_a_border_that_runs_along_the_stream_does_not_shred_it():
    x = np.arange(-100, 8200, 20.0)
    border = list(zip(x, 30 * np.sin(x / 70) + 10))
    banks = [shapely.Polygon([*border, (8200, y), (-100, y)]) for y in (900, -900)]
    result = build(river(8000), areas=layer(banks, county=["north", "south"]))
    assert result.frame["length_m"].tolist() == [2000] * 4
    assert set(result.frame["county"]) == {"south"}
    assert ["not their own" in text for text in result.warnings] == [True]


def test_of_polygons_that_overlap_the_smallest_counts_and_is_warned_of():
    areas = layer([shapely.box(3000, -99, 5000, 99), shapely.box(-9, -500, 9000, 500)], owner=["park", "state"])
    for own in (areas, areas[::-1]):
        result = build(river(8000), areas=own)
        assert metres_by(result, "owner") == {"park": 2000, "state": 6000}
        assert ["2.0 km of stream lie in polygons that overlap" in text for text in result.warnings] == [True]


def test_a_carried_name_never_replaces_one_of_the_frame_s_own():
    lines = river(8000, Basin=["Eel"], name=["Elk Creek"], stratum=["index"])
    areas = layer([shapely.box(-9, -9, 9000, 9)], name=["Elk Flat"], stratum=["coast"], in_park=["yes"])
    frame = build(lines, areas=areas, carry="Basin, name, streams.name, stratum, streams.stratum, in_park").frame
    assert frame.iloc[0].filter(regex="(?i)basin|name|stratum|park").to_dict() == {
        "stream_name": "Elk Creek",
        "basin": 1,
        "stratum": "index",
        "carried_Basin": "Eel",
        "name": "Elk Flat",
        "carried_name": "Elk Creek",
        "carried_stratum": "coast",
        "carried_in_park": "yes",
    }


def test_an_adopted_frame_keeps_its_reaches():
    lines = river(4000, 8000, reach_id=["a", "b"], huc12=["old", "old"])
    areas = layer([shapely.box(-9, -9, 2500, 9), shapely.box(2500, -9, 9000, 9)], HUC12=[LOWER, UPPER])
    frame = build(lines, areas=areas).frame
    assert frame.filter(regex="reach_id|(?i:huc)").to_dict("list") == {"reach_id": ["a", "b"], "HUC12": [LOWER, UPPER]}


def test_what_cannot_be_carried_is_refused():
    box = shapely.box(-9, -9, 9000, 9)
    for options, message in (
        ({"carry": "HUC"}, 'carry names "HUC".*HUC12'),
        ({"areas": layer([box], a=[1], b=[2])}, r"names none of its columns \(a, b\)"),
        ({"areas": layer([(0, 0)], a=[1])}, "must be polygons, not points"),
        ({"areas": pd.DataFrame({"a": [1]})}, "a layer of polygons"),
        ({"areas": layer([shapely.box(0, 500, 900, 900)], a=[1])}, "no stream lies in any"),
    ):
        with pytest.raises(InputError, match=message):
            build(river(8000, HUC12=[LOWER]), **options)


def test_the_borders_are_the_best_of_all_that_leave_no_short_piece():
    def worth(code, length_m, cuts):
        pieces = [slice(*ends) for ends in itertools.pairwise([0, *cuts, len(code)])]
        if min(length_m[piece].sum() for piece in pieces) < 1000:
            return -np.inf
        return sum(np.bincount(code[piece], length_m[piece]).max() for piece in pieces) - 500 * len(cuts)

    random = np.random.default_rng(0)
    every = [cuts for count in range(7) for cuts in itertools.combinations(range(1, 7), count)]
    for _ in range(40):
        code, length_m = random.integers(0, 3, 7), random.uniform(150, 1800, 7)
        best = max(worth(code, length_m, cuts) for cuts in every)
        assert worth(code, length_m, best_borders(code, length_m, 1000, 500)) == pytest.approx(best)


def test_new_hope_s_ids_and_catchments_shred_nothing(reference):
    path = reference("new_hope/new_hope.gpkg")
    lines, areas = (gpd.read_file(path, layer=name) for name in ("NHDFlowline_Network", "CatchmentSP"))
    plain = build_frame(streams=lines).frame
    frame = build_frame(streams=lines, areas=areas, carry="COMID, FEATUREID").frame
    assert (frame["length_m"] < 1000).sum() == (plain["length_m"] < 1000).sum()
    assert len(frame) <= 1.05 * len(plain)
    assert (frame["COMID"] == frame["FEATUREID"]).mean() > 0.9  # a catchment has its line's id
