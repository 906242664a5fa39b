"""build_frame on lines that have types: which are streams, which only connect them, and which are neither."""

import pytest
import shapely

from reddframe import InputError, build_frame
from support.rivers import check_frame, layer, mouths, shuffled


def build(lines, **options):
    result = build_frame(streams=lines, **options)
    check_frame(result, lines)
    return result


def excluded_m(result):
    return result.excluded.groupby("reason")["length_m"].sum().round().to_dict()


def main_stem(frame):
    stem = frame[frame["level"] == 1]
    return set(stem["stream_name"]), round(stem["length_m"].sum())


MOUTH = layer([(0, 0)])
# By scheme: its header, and its words for a stream, a lake's path, a canal, a pipe and the shore.
SCHEMES = {
    "NHD codes": ("FType", 460, 558, 336, 428, 566),
    "NHD codes with decimals": ("ftype", 460.0, 558.0, 336.0, 428.0, 566.0),
    "NHD long codes": ("FCode", "46006", "55800", "33601", "42813", "56600"),
    "NHDPlus names": ("FTYPE", "StreamRiver", "ArtificialPath", "CanalDitch", "Pipeline", "Coastline"),
    "OpenStreetMap": ("waterway", "river", "flowline", "ditch", "pressurised", "coastline"),
}


def typed(courses, kinds, scheme="NHD codes", **columns):
    header, *words = SCHEMES[scheme]
    return layer(courses, **{header: [words["slcpo".index(kind)] for kind in kinds]}, **columns)


def coast(scheme="NHD codes"):
    shore = [[(0, y + 4000), (0, y)] for y in range(0, 16_000, 4000)]
    creeks = [
        course
        for y in (4000, 8000, 12_000)
        for course in ([(2000, y), (0, y)], [(3600, y + 1200), (2000, y)], [(3600, y - 1200), (2000, y)])
    ]
    return typed(shore + creeks, "o" * 4 + "s" * 9, scheme)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_coastline_is_no_stream_and_each_creek_ends_on_it(scheme):
    result = build(shuffled(coast(scheme), 1))
    assert mouths(result.frame) == [[0, 12_000], [0, 8000], [0, 4000]]
    assert result.frame["length_m"].sum() == pytest.approx(18_000)
    assert excluded_m(result) == {"coastline": 16_000}
    assert result.mouths["sure"].all()
    assert result.repairs.empty


def test_mouths_on_the_coast_are_not_joined_as_a_gap():
    courses = [[(0, -500), (0, 0), (0, 30), (0, 500)], [(2000, -1500), (0, 0)], [(0, 30), (40, 30), (2000, 3000)]]
    assert mouths(build(typed(courses, "oss")).frame) == [[0, 30], [0, 0]]


DITCHED = [[(0, 6000), (0, 4000), (0, 2000), (0, 0)], [(4000, 4000), (0, 4000)], [(-2000, 2000), (0, 2000)]]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_pipes_and_ditches_are_left_out_unless_asked_for(scheme):
    lines = typed(DITCHED, "spc", scheme)
    result = build(lines, outlets=MOUTH)
    assert result.frame["length_m"].tolist() == [2000] * 3
    assert excluded_m(result) == {"canal or ditch": 2000, "pipe or underground conduit": 4000}
    assert any("set channels to stream, lake, canal" in note for note in result.notes)
    kept = build(lines, outlets=MOUTH, channels="stream, lake, canals")
    assert kept.frame.groupby("channel")["length_m"].sum().to_dict() == {"stream": 6000, "canal": 2000}


BEND = [[(0, 10_000), (0, 6000)], [(0, 6000), (1500, 4000), (0, 2000)], [(0, 2000), (0, 0)], [(0, 6000), (0, 2000)]]
BEND_NAMES = ["Alder River"] * 3 + ["Power Canal"]
DAM = layer([(1500, 4000)], blocks=["yes"])


@pytest.mark.parametrize(
    ("lines", "options", "frame_m"),
    [
        (typed(BEND, "sssc", GNIS_Name=BEND_NAMES), {}, 4500),
        (typed(BEND, "sssc", GNIS_Name=BEND_NAMES), {"channels": ["stream", "canal"]}, 8500),
        (typed(BEND, "sssc", GNIS_Name=["Alder River"] * 4), {"channels": ["stream", "canal"]}, 8500),
        (layer(BEND, GNIS_Name=BEND_NAMES), {}, 8500),
        (layer(BEND, GNIS_Name=[*BEND_NAMES[:3], None]), {}, 8500),
    ],
    ids=["left out", "kept", "with the river's name", "known by its name alone", "without name or type"],
)
def test_a_canal_round_a_dam_lets_no_fish_pass(lines, options, frame_m):
    result = build(lines, outlets=MOUTH, barriers=DAM, **options)
    assert main_stem(result.frame) == ({"Alder River"}, 4500)
    assert result.frame["length_m"].sum() == pytest.approx(frame_m)
    assert excluded_m(result)["above a barrier"] == 6500


@pytest.mark.parametrize("channels", [None, "stream, canal"])
@pytest.mark.parametrize("seed", [None, 1, 2])
def test_a_diversion_is_not_the_mouth(channels, seed):
    courses = [[(-1800, 6400), (0, 4000)], [(1800, 6400), (0, 4000)], [(0, 4000), (0, 2000)], [(0, 2000), (0, 0)]]
    lines = typed([*courses, [(0, 2000), (4000, 2000)]], "ssssc", TotDASqKM=[45, 45, 100, 103, 106])
    lines = lines.assign(FlowDir=1) if seed is None else shuffled(lines, seed)
    assert mouths(build(lines, channels=channels).frame) == [[0, 0]]


@pytest.mark.parametrize("stated", [True, False])
def test_a_stream_that_passes_through_a_pipe_is_still_above_its_barrier(stated):
    courses = [[(0, 9000), (0, 5000)], [(0, 5000), (0, 4500)], [(0, 4500), (0, 4000)], [(0, 4000), (0, 0)]]
    lines = typed([*courses, [(0, 4500), (3000, 4500)]], "spcsc")
    lines = lines.assign(FlowDir=1) if stated else shuffled(lines, 3)
    result = build(lines, outlets=MOUTH)
    assert result.frame["basin"].max() == 1
    assert result.frame["river_km"].tolist() == [0, 2, 5, 7]
    assert excluded_m(result) == {"canal or ditch": 3500, "pipe or underground conduit": 500}
    assert build(lines, outlets=MOUTH, barriers=layer([(0, 3000)], blocks=["yes"])).frame["length_m"].sum() == 3000


@pytest.mark.parametrize("channels", [None, "stream, canal"])
def test_a_canal_between_two_rivers_does_not_make_them_one(channels):
    courses = [[(0, 6000), (0, 0)], [(5000, 6000), (5000, 0)], [(0, 4000), (5000, 3000)]]
    frame = build(typed(courses, "ssc", FlowDir=[1] * 3), channels=channels).frame
    assert sorted(mouths(frame)) == [[0, 0], [5000, 0]]


@pytest.mark.parametrize("coastal", [True, False])
def test_a_canal_that_arrives_at_a_mouth_is_no_way_out_of_it(coastal):
    courses = [[(0, 6000), (0, 0)], [(5000, 6000), (5000, 0)], [(0, 4000), (5000, 0)], [(-900, 0), (0, 0), (5000, 0)]]
    lines = typed(courses, "ssco", FlowDir=[1] * 4)[: 3 + coastal]
    result = build(lines, barriers=layer([(0, 1500)], blocks=["yes"]))
    assert result.frame.groupby("basin")["length_m"].sum().sort_values().tolist() == [1500, 6000]


def test_a_ditch_between_two_ends_is_doubted_unless_each_has_its_outlet():
    lines = typed([[(0, 6000), (0, 0)], [(5000, 0), (5000, 6000)], [(0, 6000), (5000, 6000)]], "ssc")
    assert "joined by a canal or pipe" in build(lines).warnings[0]
    assert build(lines, outlets=layer([(0, 0), (5000, 0)])).repairs.empty


@pytest.mark.parametrize(
    ("courses", "kinds"),
    [
        ([[(0, 9000), (0, 5000.5)], [(0, 5000), (0, 4000)], [(0, 3999), (0, 0)]], "sps"),
        ([[(900, 9000), (0, 5000)], [(-900, 9000), (0, 5000)], [(0, 5000), (0, 4000)], [(0, 4000), (0, 0)]], "ssps"),
    ],
    ids=["gaps at its ends", "two creeks at its inlet"],
)
@pytest.mark.parametrize("columns", [{}, {"FlowDir": 1}])
def test_an_untidy_pipe_still_carries_its_stream(courses, kinds, columns):
    result = build(typed(courses, kinds, **columns), outlets=MOUTH, barriers=layer([(0, 1500)], blocks=["yes"]))
    assert result.frame["length_m"].sum() == pytest.approx(1500)


def test_a_barrier_on_a_pipe_to_the_sea_closes_its_creek():
    courses = [[(0, 4000), (0, 500)], [(0, 500), (0, 0)], [(-900, 0), (0, 0), (5000, 0)], [(5000, 2000), (5000, 0)]]
    result = build(typed(courses, "spos", FlowDir=[1] * 4), barriers=layer([(0, 200)], blocks=["yes"]))
    assert excluded_m(result)["above a barrier"] == 3500


def test_a_barrier_on_its_dam_s_line_blocks_and_one_on_a_ditch_is_doubted():
    courses, point = [[(0, 6000), (0, 0)], [(-60, 3000), (60, 3000)]], layer([(8, 3000)], blocks=["yes"])
    assert build(layer(courses, type=["river", "dam"]), outlets=MOUTH, barriers=point).frame["length_m"].sum() == 3000
    result = build(layer(courses, type=["river", "ditch"]), outlets=MOUTH, barriers=point)
    assert "barrier beside the stream" in result.warnings[0]


def test_a_bank_that_touches_the_river_is_not_its_mouth():
    river = [(0, 8000, 180), (0, 4000, 140), (0, 0, 100)]
    lines = layer([river, [(-50, 4000, 140), (0, 4000, 140), (50, 4000, 140)]], type=["river", "riverbank"])
    assert mouths(build(lines).frame) == [[0, 0]]


@pytest.mark.parametrize("off_m", [0, 1])
def test_a_stream_along_a_longer_pipe_is_no_duplicate(off_m):
    result = build(typed([[(0, 3000), (0, 0)], [(off_m, 5000), (off_m, -2000)]], "sp"), outlets=MOUTH)
    assert result.frame["length_m"].sum() == pytest.approx(3000)


def test_an_outlet_beside_the_river_is_not_put_on_a_nearer_ditch():
    lines = typed([[(0, 6000), (0, 0)], [(0, 3000), (40, 2000), (40, 0)]], "sc")
    assert mouths(build(lines, outlets=layer([(30, 0)])).frame) == [[0, 0]]


def test_an_outlet_at_the_end_of_a_canal_drains_the_stream_above():
    result = build(typed([[(0, 2000), (0, 6000)], [(0, 2000), (0, 0)]], "sc"), outlets=MOUTH)
    assert result.frame["river_km"].tolist() == [2, 4]
    assert shapely.equals(result.mouths.geometry[0], MOUTH.geometry[0])


LAKE = [[(0, 7000), (0, 5000)], [(0, 5000), (0, 2000)], [(0, 2000), (0, 0)]]


def test_paths_through_lakes_are_marked_and_can_be_left_out():
    lines = typed(LAKE, "sls")
    frame = build(lines, outlets=MOUTH).frame
    assert frame["lake_m"].tolist() == pytest.approx([1000 / 3, 7000 / 3, 1000 / 3], abs=0.001)
    assert frame["channel"].tolist() == ["stream", "lake", "stream"]
    result = build(lines, outlets=MOUTH, channels="stream")
    assert result.frame[["basin", "river_km"]].to_numpy().tolist() == [[1, 0], [1, 5]]
    assert excluded_m(result) == {"path through a lake": 3000}
    added = build(lines, outlets=MOUTH, channels="stream", additions=layer([[(0, 4000), (0, 2000)]]))
    assert excluded_m(added) == {"path through a lake": 1000}
    wide = build(lines.assign(WBAreaType=[None, "StreamRiver", None]), outlets=MOUTH, channels="stream")
    assert wide.excluded.empty


def test_a_dam_across_the_river_is_no_tributary():
    courses = [[(0, 4000), (0, 2000), (0, 0)], [(-600, 2000), (0, 2000), (600, 2000)]]
    result = build(layer(courses, type=["river", "dam"]), outlets=MOUTH)
    assert excluded_m(result) == {"dam or weir": 1200}


def test_types_of_another_scheme_are_not_guessed_at():
    assert build(layer(DITCHED, type=["F", "Np", "drain"]), outlets=MOUTH).excluded.empty
    with pytest.raises(InputError, match="keep_rows"):
        build_frame(streams=layer(DITCHED, type=["F", "Np", "Ns"]), channels="stream")
    with pytest.raises(InputError, match="Choose among"):
        build_frame(streams=typed(DITCHED, "spc"), channels="brooks")
    result = build(layer(DITCHED, waterway=["river", "leat", "ditch"]), outlets=MOUTH)
    assert any("leat" in warning for warning in result.warnings)
    named = build(layer(DITCHED, Art=["river", "pipe", "ditch"]), outlets=MOUTH, columns={"channel_type": "Art"})
    assert named.frame["length_m"].sum() == 6000
    assert build(typed(DITCHED, "spc"), outlets=MOUTH, columns={"channel_type": ""}).excluded.empty


def test_an_adopted_frame_keeps_its_canals():
    frame = build(typed(DITCHED, "ssc", reach_id=["a", "b", "c"]), outlets=MOUTH).frame
    assert sorted(frame["reach_id"]) == ["a", "b", "c"]


@pytest.mark.parametrize("columns", [{}, {"drainage_km2": [900, 870, 30, 10, 8]}])
def test_a_stub_of_a_larger_river_is_not_the_main_stem(columns):
    courses = [[(0, 50), (0, 0)], [(-40, 80), (0, 50)], [(0, 4000), (0, 50)], [(0, 8000), (0, 4000)]]
    names = ["Big River", "Big River", "Sandy Creek", "Sandy Creek", "Fern Creek"]
    frame = build(layer([*courses, [(2400, 7200), (0, 4000)]], GNIS_Name=names, **columns), outlets=MOUTH).frame
    assert main_stem(frame) == ({"Sandy Creek"}, 8000)
