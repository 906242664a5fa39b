"""build_frame on agencies' own stream layers, against what their attributes say."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal

from reddframe import build_frame
from support.rivers import check_frame, shuffled


def drains_as_drawn(lines, frame):
    """Whether the frame runs along each line, in the direction in which the line is drawn."""
    shapes = lines.to_crs(frame.crs).explode(index_parts=False).geometry.to_numpy()
    first, second = (shapely.line_interpolate_point(shapes, share, normalized=True) for share in (0.5, 0.501))
    reaches = frame.geometry.to_numpy()[shapely.STRtree(frame.geometry.to_numpy()).nearest(first)]
    along = shapely.line_locate_point(reaches, second) - shapely.line_locate_point(reaches, first)
    moved_on = np.where(shapely.distance(reaches, second) < 0.01, along > 0, along >= 0)
    return (shapely.distance(reaches, first) < 0.01) & moved_on


def test_newaukum_needs_no_editing(reference):
    path = reference("newaukum/Newaukum_CohoGRTS_SurveyFrame.shp")
    lines, result = gpd.read_file(path), build_frame(streams=path)
    frame = check_frame(result, lines)
    assert frame["downstream_id"].isna().sum() == 1
    assert frame["stream_name"][0] == "Newaukum River"
    assert frame.geometry[0].coords[-1][0] == pytest.approx(frame.total_bounds[0], abs=100)
    assert set(result.excluded["reason"]) == {"duplicate", "overshoot"}
    assert_geodataframe_equal(build_frame(streams=shuffled(lines, 1)).frame, frame)
    assert build_frame(streams=lines[["geometry"]]).frame.geometry[0].equals(frame.geometry[0])


def test_new_hope_drains_as_nhdplus_says_from_geometry_alone(reference):
    lines = gpd.read_file(reference("new_hope/new_hope.gpkg"), layer="NHDFlowline_Network")
    frame = check_frame(build_frame(streams=shuffled(lines[["geometry"]], 1)), lines)
    assert frame["downstream_id"].isna().sum() == 1
    assert drains_as_drawn(lines[lines["Divergence"] == 0], frame).mean() >= 0.98


def test_new_hope_s_main_stem_rises_where_nhdplus_s_does(reference):
    lines = gpd.read_file(reference("new_hope/new_hope.gpkg"), layer="NHDFlowline_Network")
    frame = build_frame(streams=lines[["GNIS_NAME", "TotDASqKM", "geometry"]]).frame
    lines = lines.sort_values("Hydroseq").to_crs(frame.crs)
    top = lines[lines["LevelPathI"] == lines["LevelPathI"].iloc[0]].geometry.iloc[-1].geoms[0].coords[0]
    assert frame[frame["level"] == 1].geometry.iloc[-1].coords[0] == pytest.approx(top, abs=0.01)


def test_neversink_drains_where_its_attribute_table_says_without_its_canals(reference):
    path = reference("neversink/NHDPlus_HR_1.gdb")
    lines, result = gpd.read_file(path, layer="NHDFlowline"), build_frame(streams=path)
    frame = check_frame(result, lines)
    lines = lines.to_crs(frame.crs)
    excluded = result.excluded.groupby("reason")["length_m"].sum()
    assert excluded["canal or ditch"] == pytest.approx(lines[lines["FType"] == 336].length.sum(), abs=0.05)
    lowest = gpd.read_file(path, layer="NHDPlusFlowlineVAA").sort_values("HydroSeq")["NHDPlusID"].iloc[0]
    end = shapely.get_coordinates(lines.geometry[lines["NHDPlusID"] == lowest].iloc[0])[-1]
    assert shapely.get_coordinates(result.mouths.geometry.to_numpy()).ravel() == pytest.approx(end, abs=0.01)


def test_luxembourg_drains_as_it_is_drawn_without_its_dams_and_lock(reference):
    path = reference("luxembourg_osm/waterways.shp")
    lines, result = gpd.read_file(path), build_frame(streams=path)
    frame = check_frame(result, lines)
    assert {"dam or weir", "lock or fairway"} <= set(result.excluded["reason"])
    assert drains_as_drawn(lines[lines["type"] == "river"], frame).mean() >= 0.9


def share_above(lines, falls):
    """The share of each line that is above any of the falls, by the atlas's route measures and drawing direction."""
    low, high = lines["downstream_route_measure"], lines["upstream_route_measure"]
    share = np.zeros(len(lines))
    for fall in falls.itertuples():
        on_route = lines["blue_line_key"] == fall.blue_line_key
        share = np.maximum(share, on_route * ((high - fall.downstream_route_measure) / (high - low)).clip(0, 1))
    bottoms, tops = (shapely.force_2d(shapely.get_point(lines.geometry.to_numpy(), end)) for end in (0, -1))
    upper, lower = shapely.STRtree(tops).query(bottoms, predicate="intersects")
    share = np.array(share)
    while (share[upper[share[lower] > 0]] < 1).any():
        share[upper[share[lower] > 0]] = 1
    return share


def test_bulkley_loses_what_lies_above_its_blocking_falls(reference):
    folder = reference("bulkley_bc")
    lines, falls = gpd.read_file(folder / "streams.gpkg"), gpd.read_file(folder / "barriers.gpkg", layer="falls")
    result = build_frame(streams=lines, barriers=f"{folder / 'barriers.gpkg'}|layername=falls")
    frame = check_frame(result, lines)
    assert set(result.excluded["reason"]) == {"above a barrier"}
    share = share_above(lines, falls[falls["barrier_ind"]])
    assert result.excluded["length_m"].sum() == pytest.approx((share * lines.length).sum(), abs=1)
    below = gpd.GeoSeries(shapely.reverse(lines.geometry.to_numpy()[share == 0]), crs=lines.crs).to_frame("geometry")
    assert drains_as_drawn(below, frame).all()
    assert frame.loc[frame["level"] == 1, "length_m"].sum() >= 25_350
    assert build_frame(streams=lines, barriers=f"{folder / 'barriers.gpkg'}|layername=crossings").excluded.empty


def test_bulkley_s_elevation_model_gives_gradients_where_it_reaches(reference):
    rasterio = pytest.importorskip("rasterio")
    folder = reference("bulkley_bc")
    lines = gpd.read_file(folder / "streams.gpkg")
    result, by_z = build_frame(streams=lines, dem=folder / "dem.tif"), build_frame(streams=lines).frame
    known = result.frame["gradient"].notna()
    with rasterio.open(folder / "dem.tif") as dem:
        box = shapely.box(*dem.bounds)
    assert known[result.frame.within(box)].mean() > 0.95
    assert not known[result.frame.disjoint(box)].any()
    assert (result.frame["gradient"] - by_z["gradient"])[known].abs().median() < 0.002
    assert any("elevation model does not cover" in note for note in result.notes)
    flat = lines[["geometry"]].set_geometry(shapely.force_2d(lines.geometry.to_numpy()), crs=lines.crs)
    for options in ({"dem": folder / "dem.tif"}, {}):
        mouth = build_frame(streams=flat, **options).frame.geometry[0].coords[-1]
        assert mouth == by_z.geometry[0].coords[-1]
