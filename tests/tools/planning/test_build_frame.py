"""build_frame on untidy lines whose true network is known."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal

from reddframe import InputError, build_frame
from support.rivers import check_frame, dendritic, layer, mouths, shuffled

# A river that flows west to (0, 0). Alder Creek has a short fork, and Cedar Creek is short itself.
RIVER = {
    "Elk River": [(0, 0), (2000, 0), (4000, 0), (6000, 0), (10_000, 0)],
    "Alder Creek": [(2000, 0), (3200, 1600), (4400, 3200)],
    "Alder Fork": [(3200, 1600), (3200, 2100)],
    "Bear Creek": [(4000, 0), (5200, -1600)],
    "Cedar Creek": [(6000, 0), (6480, 640)],
}
COURSES = list(RIVER.values())
# Worked by hand: stream, level, length, downstream reach, sampling unit of a sub-reach, river km.
EXPECTED = [
    ("Elk River", 1, 2000, 0, 0, 0),
    ("Elk River", 1, 2000, 1, 0, 2),
    ("Elk River", 1, 2000, 2, 0, 4),
    ("Elk River", 1, 2000, 3, 0, 6),
    ("Elk River", 1, 2000, 4, 0, 8),
    ("Alder Creek", 2, 2000, 1, 0, 2),
    ("Alder Creek", 2, 2000, 6, 0, 4),
    ("Alder Fork", 3, 500, 6, 6, 4),
    ("Bear Creek", 2, 2000, 2, 0, 4),
    ("Cedar Creek", 2, 800, 3, 3, 6),
]
COLUMNS = ["level", "length_m", "downstream_id", "subreach_of", "river_km"]


def small_case(folder):
    """A river with two tributaries, one short of it by 4 m and one with a barrier to Chinook, then to all."""
    east, north = 420_000, 4_450_000
    courses = {
        "Elk River": [(0, 0), (3000, 100), (6000, 0), (9000, 200)],
        "Alder Creek": [(5200, 2400), (3000, 104)],
        "Bear Creek": [(6000, 0), (7500, -1500), (9000, -2600)],
    }
    lines = [shapely.LineString([(east + x, north + y) for x, y in course]) for course in courses.values()]
    gpd.GeoDataFrame({"stream_name": list(courses)}, geometry=lines, crs=26910).to_file(folder / "streams.gpkg")
    falls = [shapely.Point(east + 7000, north - 1000), shapely.Point(east + 8700, north - 2380)]
    gpd.GeoDataFrame({"blocks": ["chinook", "yes"]}, geometry=falls, crs=26910).to_file(folder / "barriers.gpkg")
    return {"streams": str(folder / "streams.gpkg"), "barriers": str(folder / "barriers.gpkg")}


def build(lines, shortest_m=1000, **options):
    result = build_frame(streams=lines, **options)
    check_frame(result, lines, shortest_m)
    return result


def assert_is_the_river(frame, slack_m=0.001):
    found = frame[COLUMNS].astype(float).fillna(0).to_numpy()
    assert found.shape == (len(EXPECTED), len(COLUMNS))
    assert (np.abs(found - [row[1:] for row in EXPECTED]) <= [0, slack_m, 0, 0, 2 * slack_m / 1000]).all()


def excluded_m(result):
    return result.excluded.groupby("reason")["length_m"].sum().round(1).to_dict()


def test_a_river_worked_by_hand():
    result = build(layer(COURSES, stream_name=list(RIVER)))
    assert_is_the_river(result.frame)
    assert result.frame["stream_name"].tolist() == [row[0] for row in EXPECTED]
    assert result.frame["reach_id"].tolist() == list(range(1, 11))
    assert set(result.frame["direction_from"]) == {"shape"}
    assert mouths(result.frame) == [[0, 0]]
    assert result.excluded.empty
    assert result.repairs.empty


FORMS = {
    "reversed": lambda: layer([course[::-1] for course in COURSES]),
    "split": lambda: layer([pair for course in COURSES for pair in zip(course, course[1:])]),
    "no vertex at confluences": lambda: layer([[course[0], course[-1]] for course in COURSES]),
    "one multipart": lambda: layer([shapely.MultiLineString(COURSES)]),
    "repeated vertices": lambda: layer([np.repeat(course, 2, axis=0) for course in COURSES]),
    "zero Z": lambda: layer([[(x, y, 0) for x, y in course] for course in COURSES]),
    "degrees": lambda: layer(COURSES).to_crs(4269),
    "feet": lambda: layer(COURSES).to_crs(2225),
    "web mercator": lambda: layer(COURSES).to_crs(3857),
    "unnamed grid": lambda: layer([shapely.LineString(course) for course in COURSES]).pipe(without_crs),
}


def without_crs(lines):
    return type(lines)(geometry=list(lines.geometry))


@pytest.mark.parametrize("form", FORMS)
def test_any_form_of_the_lines_gives_the_same_reaches(form):
    assert_is_the_river(build(FORMS[form]()).frame, slack_m=0.1)


def test_a_layer_with_measures_and_heights(tmp_path):
    ogr = pytest.importorskip("osgeo.ogr")
    source = ogr.GetDriverByName("GPKG").CreateDataSource(str(tmp_path / "zm.gpkg"))
    lines = source.CreateLayer("streams", geom_type=ogr.wkbLineStringZM)
    for course in COURSES:
        feature = ogr.Feature(lines.GetLayerDefn())
        vertices = ", ".join(f"{x} {y} {(x + abs(y)) / 100} {-x}" for x, y in course)
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"LINESTRING ZM ({vertices})"))
        lines.CreateFeature(feature)
    source = None
    frame = build_frame(streams=tmp_path / "zm.gpkg").frame
    assert_is_the_river(frame)
    assert set(frame["direction_from"]) == {"elevation"}
    assert frame["gradient"][:5].tolist() == [0.01] * 5


def test_gaps_are_closed_but_not_counted():
    courses = [[(0, 0), (4996, 0)], [(5004, 0), (10_000, 0)], *COURSES[1:3], [(4006, -8), (5200, -1600)], COURSES[4]]
    result = build(layer(courses))
    assert result.frame["length_m"].tolist() == [2000, 2006, 1986, 2000, 2000, 2000, 2000, 500, 1990, 800]
    assert result.frame["bridged_m"].sum() == pytest.approx(16)
    assert result.repairs["kind"].tolist() == ["gap bridged"] * 2
    assert build(layer(courses), max_gap_m=5).frame["basin"].max() == 3


def test_an_overshoot_joins_where_it_crosses():
    result = build(layer([*COURSES[:3], [(3994, 8), (5200, -1600)], COURSES[4]]))
    assert_is_the_river(result.frame)
    assert excluded_m(result) == {"overshoot": 10}


@pytest.mark.parametrize(
    ("copy", "length_m"),
    [
        ([(4000, 0), (5200, -1600)], 2000),
        ([(5200, -1600), (4000, 0)], 2000),
        ([(1500, 0), (4500, 0)], 3000),
        ([(1500, 1), (4500, 1)], 3000),
        ([(1000, 0), (2000, 0), (2600, 800)], 2000),
    ],
    ids=["exact", "reversed", "part", "a metre off", "along two lines"],
)
def test_a_duplicate_counts_once(copy, length_m):
    result = build(layer([copy, *COURSES], stream_name=[None, *RIVER]))
    assert_is_the_river(result.frame)
    assert result.frame["stream_name"].tolist() == [row[0] for row in EXPECTED]
    assert excluded_m(result) == {"duplicate": length_m}


@pytest.mark.parametrize("off_m", [0, 0.3, 2.5])
def test_two_lines_that_overlap_in_part_count_it_once(off_m):
    result = build(layer([[(0, 0), (3000, 0)], [(2000, off_m), (6000, off_m)]]), outlets=layer([(0, 0)]))
    assert result.frame["length_m"].sum() == pytest.approx(6000)
    assert set(result.frame["level"]) == {1}
    assert excluded_m(result) == {"duplicate": 1000}


def test_a_side_channel_is_left_out_or_kept_as_asked():
    lines = layer([*COURSES, [(7000, 0), (7300, -400)], [(7300, -400), (7600, 0)]])
    result = build(lines, side_channels="exclude")
    assert_is_the_river(result.frame)
    assert excluded_m(result) == {"side channel": 1000}
    kept = build(lines)
    assert kept.excluded.empty
    assert kept.frame.iloc[-1][["level", "length_m", "river_km"]].tolist() == [2, 1000, 7]
    assert kept.repairs["kind"].tolist() == ["side channel"]


def test_a_side_channel_stays_where_it_carries_a_tributary():
    result = build(
        layer([*COURSES, [(7000, 0), (7300, -400), (7600, 0)], [(7300, -400), (8500, -2000)]]), side_channels="exclude"
    )
    assert excluded_m(result) == {"side channel": 500}
    assert result.frame["length_m"].sum() == pytest.approx(17_300 + 500 + 2000)


def test_a_stream_that_ends_in_a_loop_is_kept():
    result = build(
        layer([*COURSES, [(10_000, 0), (10_300, 400), (10_600, 0)], [(10_000, 0), (10_600, 0)]]),
        side_channels="exclude",
    )
    assert result.frame["length_m"].sum() == 17_300 + 600
    assert mouths(result.frame) == [[0, 0]]
    assert set(result.excluded["reason"]) == {"side channel"}


def test_rings_scraps_and_empty_rows_are_accounted_for():
    ring = [(0, 5000), (900, 5000), (900, 5900), (0, 5900), (0, 5000)]
    nothing = [None, shapely.LineString(), [(5, 5), (5, 5)]]
    result = build(layer([*nothing, *COURSES, ring, [(0, -3000), (200, -3000)]], source=["survey"] * 10))
    assert_is_the_river(result.frame)
    assert excluded_m(result) == {"closed ring": 3600, "isolated and shorter than a reach": 200}
    assert result.set_aside["row"].tolist() == [1, 2, 3]
    with pytest.raises(InputError, match="closed rings"):
        build_frame(streams=layer([ring]))


def test_lines_that_only_cross_are_not_joined():
    result = build(layer([*COURSES, [(8000, -900), (8000, 900)]]))
    assert result.frame["basin"].max() == 2
    assert "crossing" in set(result.repairs["kind"])


def test_a_single_line_is_cut_evenly_and_its_direction_doubted():
    result = build(layer([[(0, 0), (6300, 0)]]))
    assert result.frame["length_m"].tolist() == [2100] * 3
    assert result.repairs["kind"].tolist() == ["uncertain outlet"]
    short = build(layer([[(0, 0), (400, 0)]]))
    assert short.frame["subreach_of"].isna().all()
    assert "short unit" in set(short.repairs["kind"])


def moved(dx, dy, flip=1):
    return [[(dx + flip * x, dy + y) for x, y in course] for course in COURSES]


def test_basins_run_north_to_south_by_their_mouths():
    frame = build(layer([*moved(0, 0), *moved(0, 20_000), *moved(500, 10_000)])).frame
    assert mouths(frame) == [[0, 20_000], [500, 10_000], [0, 0]]
    assert frame["basin"].tolist() == [1] * 10 + [2] * 10 + [3] * 10


def test_headwaters_that_nearly_meet_do_not_join_two_basins():
    result = build(layer([*COURSES, *moved(20_030, 0, flip=-1)]))
    assert sorted(mouths(result.frame)) == [[0, 0], [20_030, 0]]
    assert set(result.repairs["kind"]) == {"gap left open"}


@pytest.mark.parametrize(("mouth", "basins"), [((0, 30), 2), ((0, 0), 1), ((8, 3), 1)])
def test_a_creek_that_arrives_beside_the_mouth_does_not_turn_the_river_round(mouth, basins):
    frame = build(layer([*COURSES, [mouth, (1200, 1600)]])).frame
    assert len(mouths(frame)) == basins
    assert [0, 0] in mouths(frame)
    assert [1200, 1600] not in mouths(frame)


def test_a_tip_beyond_a_closed_gap_is_no_reach():
    result = build(layer([[(0, 0), (3015, 0)], [(3000, 2), (3000, 2000)]]), outlets=layer([(0, 0)]))
    assert excluded_m(result) == {"overshoot": 15}
    assert result.frame["subreach_of"].isna().all()


def test_a_landmark_on_a_gap_makes_no_empty_reach():
    lines = layer([[(0, 0), (3000, 0)], [(3040, 0), (6040, 0)]])
    frame = build(lines, outlets=layer([(0, 0)]), landmarks=layer([(3005, 0), (3035, 0)])).frame
    assert frame["length_m"].tolist() == [3000, 3000]


def test_outlets_overrule_elevation_which_overrules_shape():
    tilted = layer([[(x, y, 500 - x / 100) for x, y in course] for course in COURSES])
    frame = build(tilted).frame
    assert (mouths(frame), frame["direction_from"][0]) == ([[10_000, 0]], "elevation")
    frame = build(tilted, outlets=layer([(5230, -1620)])).frame
    assert (mouths(frame), frame["direction_from"][0]) == ([[5200, -1600]], "outlet")


def test_stream_size_gives_the_direction():
    frame = build(layer([[(0, 0), (2000, 0)], [(2000, 0), (4000, 0)]], drainage_km2=[3, 9])).frame
    assert (mouths(frame), frame["direction_from"][0]) == ([[4000, 0]], "stream size")


def test_stream_below_an_outlet_is_excluded():
    result = build(layer(COURSES), outlets=layer([(3000, 20)]))
    assert mouths(result.frame) == [[3000, 0]]
    assert excluded_m(result) == {"below the outlet": 3000 + 4000 + 500}
    assert mouths(build(layer(COURSES), outlets=layer([(10_500, 0)])).frame) == [[10_000, 0]]
    with pytest.raises(InputError, match="max_snap_m"):
        build_frame(streams=layer(COURSES), outlets=layer([(8000, 500)]))


def test_two_outlets_part_basins_that_touch():
    result = build(layer([*COURSES, *moved(20_000, 0, flip=-1)]), outlets=layer([(0, 0), (20_000, 0)]))
    assert sorted(mouths(result.frame)) == [[0, 0], [20_000, 0]]
    assert result.excluded.empty


def test_streams_that_meet_at_the_outlet_are_one_basin():
    frame = build(layer([[(0, 0), (3000, 0)], [(0, 0), (1200, 1600)]]), outlets=layer([(0, 0)])).frame
    assert mouths(frame) == [[0, 0]]
    assert frame["level"].tolist()[-1] == 2


FORK = [[(0, 0), (2000, 0)], [(2000, 0), (2400, 300)], [(2400, 300), (3600, 1200)], [(2000, 0), (5200, -2400)]]


@pytest.mark.parametrize(
    ("columns", "main_m"),
    [
        ({}, 6000),
        ({"stream_name": ["Elk", "ELK", "Elk", "Bear"]}, 4000),
        ({"stream_name": ["Elk", None, "Elk", "Bear"]}, 4000),
        ({"stream_name": ["Unnamed", "Unnamed", "Unnamed", None]}, 6000),
        ({"drainage_km2": [30, 20, 15, 9]}, 4000),
        ({"drainage_km2": [30, 20, 15, 9], "stream_name": ["Elk", "Bear", "Bear", "Elk"]}, 6000),
    ],
)
def test_names_then_drainage_then_length_choose_the_main_stem(columns, main_m):
    frame = build(layer(FORK, **columns), outlets=layer([(0, 0)])).frame
    assert frame.loc[frame["level"] == 1, "length_m"].sum() == pytest.approx(main_m)


def test_close_confluences_leave_no_short_reach_on_the_main_stem():
    creeks = [[(x, 0), (x + 900, 1200 * (-1) ** i)] for i, x in enumerate(range(300, 8000, 350))]
    frame = build(layer([[(0, 0), (10_000, 0)], *creeks])).frame
    stem = frame[frame["level"] == 1]
    assert stem["length_m"].between(1400, 2800).all()
    assert np.isin((stem["river_km"][1:] * 1000).round(), range(300, 8000, 350)).all()
    assert frame["subreach_of"].isna().all()


def test_landmarks_end_reaches_and_short_ones_find_a_unit():
    marks = layer([(300, 30), (700, 0), (3000, 0), (3400, 0), (3800, 0), (9000, 4000)])
    result = build(layer([[(0, 0), (6000, 0)]]), outlets=layer([(0, 0)]), landmarks=marks)
    assert result.frame["length_m"].tolist() == [300, 400, 2300, 400, 400, 2200]
    assert result.frame["subreach_of"].fillna(0).tolist() == [3, 3, 0, 3, 3, 0]
    assert result.set_aside["row"].tolist() == [6]


@pytest.mark.parametrize("target_m", [400, 1000, 1500, 3000])
def test_units_of_a_dense_network_are_near_the_target(target_m):
    lines, _ = dendritic(600, seed=1)
    frame = build(lines, 1000 if target_m >= 1000 else target_m / 2, reach_length_m=target_m).frame
    stem = frame.loc[frame["level"] == 1, "length_m"]
    assert 0.65 * target_m < stem.median() < 1.35 * target_m
    assert frame["length_m"].max() <= 2 * target_m


def spoiled(lines, seed):
    """Pull some mouths up to 8 m short, copy some lines and add some side channels."""
    random = np.random.default_rng(seed)
    xy = shapely.get_coordinates(lines.geometry.to_numpy()).reshape(len(lines), -1, 2)
    step = xy[:, -2] - xy[:, -1]
    pulled = random.uniform(0, 8, len(xy)) * (random.random(len(xy)) < 0.4)
    xy[:, -1] += step / np.hypot(*step.T)[:, None] * pulled[:, None]
    braided = xy[random.choice(len(xy), 10, replace=False)]
    across = (braided[:, 3] - braided[:, 1])[:, ::-1] * [0.2, -0.2]
    channels = shapely.linestrings(np.stack([braided[:, 1], braided[:, 2] + across * 2, braided[:, 3]], axis=1))
    shapes = shapely.linestrings(xy)
    return type(lines)(geometry=np.concatenate([shapes, shapes[random.choice(len(xy), 10)], channels]), crs=lines.crs)


@pytest.mark.parametrize("seed", range(6))
def test_a_spoiled_random_network_drains_as_it_was_made(seed):
    lines, _ = dendritic(200, seed)
    untidy = spoiled(lines, seed)
    result = build(untidy, side_channels="exclude")
    assert len(mouths(result.frame)) == 1
    assert np.hypot(*mouths(result.frame)[0]) < 9
    ends = [shapely.get_y(shapely.get_point(result.frame.geometry.to_numpy(), end)) for end in (0, -1)]
    assert (ends[0] > ends[1]).all()
    assert result.frame["length_m"].sum() == pytest.approx(untidy[: len(lines)].length.sum(), rel=1e-3)
    result, again = build(untidy), build(shuffled(untidy, seed))
    for name in ("frame", "excluded", "repairs"):
        assert_geodataframe_equal(getattr(again, name), getattr(result, name))


def agency_frame(**columns):
    courses = [[(0, 0), (4500, 0)], [(4500, 0), (7000, 0)], [(10_000, 0), (7000, 0)], COURSES[1], COURSES[4]]
    return layer(courses, **{"reach_id": ["E-10", "E-20", "E-20", "A-1", "C-1"], **columns})


def test_an_agency_frame_keeps_its_ids_boundaries_and_columns():
    frame = build(agency_frame(owner=list("pqqrs"))).frame
    assert frame["reach_id"].tolist() == ["E-10", "E-20", "A-1", "C-1"]
    assert frame["length_m"].tolist() == [4500, 5500, 4000, 800]
    assert frame["downstream_id"].fillna("").tolist() == ["", "E-10", "E-10", "E-20"]
    assert frame["subreach_of"].fillna("").tolist() == ["", "", "", "E-20"]
    assert frame["owner"].tolist() == list("pqrs")
    assert build(agency_frame(), reach_length_m=2000).frame["reach_id"].tolist() == list(range(1, 9))


def test_an_agency_s_own_subreaches_and_branched_reaches():
    own = build(agency_frame(subreach_of=[None, None, None, "E-10", None]), shortest_m=0).frame
    assert own["subreach_of"].fillna("").tolist() == ["", "", "E-10", ""]
    branched = build(agency_frame(reach_id=[7, 8, 8, 7, 9]), shortest_m=0).frame
    assert branched["reach_id"].tolist() == ["7", "8", "7-2", "9"]
    assert branched["subreach_of"].fillna("").tolist() == ["", "", "7", "8"]
    with pytest.raises(InputError, match=r"row 2.*no reach id"):
        build_frame(streams=agency_frame(reach_id=["a", None, "b", "c", "d"]))
    with pytest.raises(InputError, match="of one another"):
        build_frame(streams=agency_frame(subreach_of=["A-1", None, None, "E-10", None]))


def test_a_frame_adopts_itself_unchanged(tmp_path):
    lines, _ = dendritic(100, seed=2)
    falls = lines[20:21].set_geometry(lines[20:21].interpolate(0.5, normalized=True)).assign(blocks="coho")
    first = build_frame(streams=lines, barriers=falls, out=tmp_path).frame
    second = build_frame(streams=tmp_path / "frame.gpkg").frame
    columns = ["reach_id", "in_coho", *COLUMNS]
    pd.testing.assert_frame_equal(second[columns], first[columns], atol=1e-4)


def test_no_reach_crosses_a_stratum():
    frame = build(
        layer([[(0, 0), (1500, 0)], [(1500, 0), (4000, 0)]], stratum=["low", "high"]), outlets=layer([(0, 0)])
    ).frame
    assert frame[["stratum", "length_m"]].to_numpy().tolist() == [["low", 1500], ["high", 2500]]


def test_points_are_not_streams():
    with pytest.raises(InputError, match="lines"):
        build_frame(streams=layer([(0, 0), (500, 500)]))
