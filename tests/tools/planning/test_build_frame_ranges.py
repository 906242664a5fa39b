"""A known distribution, additions and removals that come from another map than the streams."""

import re

import geopandas as gpd
import numpy as np
import pytest
import shapely

from reddframe import build_frame
from support.rivers import check_frame, dendritic, layer, shuffled

# An 8 km river that flows west to (0, 0), and a 3 km creek that joins it at 2 km.
RIVER, CREEK = [(0, 0), (8000, 0)], [(2000, 0), (3800, 2400)]
# A brook that joins at 4 km, and runs beside the river, 50 m from it, for 900 m.
BROOK = [(4000, 0), (4100, 50), (5000, 50), (5000, 1500)]
BROOK_M = np.hypot(100, 50) + 900 + 1450
SHIFTS = [55 * np.exp(2j * np.pi * (turn + 0.3) / 8) for turn in range(8)]


def build(courses=(RIVER, CREEK), **options):
    lines = layer(courses)
    result = build_frame(streams=lines, outlets=layer([(0, 0)]), **options)
    check_frame(result, lines)
    return result


def metres(result, species=""):
    frame = result.frame
    return round(frame["length_m"][frame[f"in_{species}"]].sum() if species else frame["length_m"].sum())


def moved(lines, shifts):
    """The lines as a coarser map has them: simplified by 25 m, and shifted all alike or each by its own x + iy."""
    shapes = shapely.simplify(lines.geometry.to_numpy(), 25)
    xy, line = shapely.get_coordinates(shapes, return_index=True)
    shift = np.broadcast_to(shifts, len(shapes))[line]
    shapes = shapely.set_coordinates(shapes, xy + np.column_stack([shift.real, shift.imag]))
    return lines.set_geometry(shapes, crs=lines.crs)


def marked(result, kind):
    return result.repairs[result.repairs["kind"] == kind]


@pytest.mark.parametrize("shift", SHIFTS, ids=range(8))
def test_a_range_does_not_leak_up_the_tributaries_that_it_passes(shift):
    result = build([RIVER, CREEK, BROOK], distribution=moved(layer([[(0, 0), (7000, 0)]]), shift))
    assert set(result.frame["level"]) == {1}
    assert metres(result) == pytest.approx(7000, abs=60)
    assert result.frame["length_m"].min() >= 1000
    assert not result.warnings


def test_a_piece_of_range_that_lies_nearer_to_a_brook_is_still_the_river_s():
    pieces = layer([[(0, 0), (4200, 0)], [(4200, 0), (4900, 0)], [(4900, 0), (7000, 0)]])
    result = build([RIVER, BROOK], distribution=moved(pieces, 40j))
    assert (metres(result), set(result.frame["level"])) == (7000, {1})


def test_a_range_that_does_go_up_the_brook_keeps_it():
    result = build([RIVER, BROOK], distribution=moved(layer([RIVER, BROOK]), -40j))
    assert metres(result) == round(8000 + BROOK_M)


@pytest.mark.parametrize("shift", SHIFTS, ids=range(8))
def test_a_range_that_ends_at_a_fork_or_at_falls_ends_there(shift):
    assert metres(build(distribution=moved(layer([[(0, 0), (2000, 0)]]), shift))) == 2000
    result = build(distribution=moved(layer([[(0, 0), (5000, 0)], CREEK]), shift), barriers=layer([(5000, 0)]))
    assert metres(result) == 8000
    assert not len(marked(result, "fish above a barrier"))


def test_an_upper_limit_beside_a_fork_leaves_no_scrap_of_either_branch():
    assert metres(build(distribution=layer([(1985, 45)]))) == 2000


def test_species_whose_ranges_end_together_leave_no_sliver_between_them():
    ranges = layer([[(0, 30), (5000, 30)], [(0, -40), (5025, -40)]], species=["coho", "chinook"])
    result = build(distribution=ranges)
    assert metres(result, "coho") == metres(result, "chinook") == pytest.approx(5000, abs=25)


def test_a_range_runs_unbroken_from_the_mouth_unless_its_gaps_are_kept():
    spawning = layer([[(1000, 0), (3000, 0)], [(4500, 0), (6000, 0)]], species=["coho", "coho"])
    filled = build(distribution=spawning)
    assert metres(filled) == 6000
    assert ["coho skips 2.50 km" in text and "41.7%" in text for text in filled.warnings] == [True]
    assert len(marked(filled, "range gap filled")) == 2
    for limits in ({}, {"min_stream_order": 3}):
        kept = build(distribution=spawning, range_gaps="keep", **limits)
        assert metres(kept) == 3500
        assert not kept.warnings


def test_kept_gaps_are_the_range_s_own_and_not_those_between_two_maps():
    pieces = layer([[(x, 0), (x + 500, 0)] for x in range(0, 6000, 500) if x not in (3000, 3500)])
    result = build(distribution=moved(pieces, np.resize(SHIFTS[::3], len(pieces))), range_gaps="keep")
    assert metres(result) == pytest.approx(5000, abs=150)
    assert result.frame["length_m"].min() >= 1000


def test_filling_overrules_neither_a_barrier_nor_a_column_that_says_no():
    upper = layer([[(6000, 0), (8000, 0)]], species=["coho"])
    assert metres(build(distribution=upper, barriers=layer([(3000, 0)]))) == 3000
    lines = layer([[(0, 0), (1500, 0)], [(1500, 0), (8000, 0)]], in_coho=["no", None])
    assert metres(build_frame(streams=lines, outlets=layer([(0, 0)]), distribution=upper)) == 6500


def test_a_range_drawn_as_a_band_takes_no_scraps_of_tributaries():
    band = shapely.LineString([(0, 40), (7000, 40)]).buffer(60, cap_style="flat")
    result = build(distribution=layer([band]))
    assert (metres(result), set(result.frame["level"])) == (7000, {1})


def test_range_lines_that_follow_no_stream_are_reported():
    unmapped = [(0, 0), (6000, 0), (6000, -1500)]
    result = build(distribution=layer([unmapped]))
    assert metres(result) == pytest.approx(6000, abs=1)
    assert ["row 1: 1.5 km of line follow no stream" in text for text in result.warnings] == [True]
    assert len(marked(result, "range off the streams")) == 1


def test_a_range_that_goes_on_beyond_the_basin_is_only_noted():
    result = build(distribution=layer([[(-3000, 0), (6000, 0)], [(0, 9000), (2000, 9000)]]))
    assert (metres(result), result.warnings, result.set_aside["row"].tolist()) == (6000, [], [2])
    beyond = re.search(r"rows 1, 2: (.*) km of line lie beyond", " ".join(result.notes))
    assert float(beyond[1]) == pytest.approx(5, abs=0.11)  # what lies within max_snap_m may count as on the river


def test_a_range_further_off_than_max_snap_m_is_warned_of_and_can_be_reached():
    known = moved(layer([[(0, 0), (7000, 0)], CREEK]), np.array([20j, -120 + 90j]))
    assert any("raise max_snap_m" in text for text in build(distribution=known).warnings)
    assert metres(build(distribution=known, max_snap_m=250)) == pytest.approx(10_000, abs=1)


@pytest.mark.parametrize("shift", SHIFTS, ids=range(8))
def test_experts_edits_from_another_map_leave_no_scraps(shift):
    courses = [RIVER, CREEK, BROOK]
    assert metres(build(courses, removals=moved(layer([CREEK, BROOK]), shift))) == 8000
    gorge = build(courses, removals=moved(layer([[(1000, 0), (3000, 0)]]), shift))
    assert gorge.excluded["length_m"].tolist() == [pytest.approx(2000, abs=25)]
    above = build(barriers=layer([(5000, 0)]), additions=moved(layer([[(5000, 0), (8000, 0)]]), shift))
    assert (metres(above), len(above.excluded)) == (11_000, 0)


def test_an_edit_that_is_partly_off_the_streams_or_between_two_is_doubted():
    result = build(removals=layer([[(5000, 0), (6000, 0), (6000, -900)]]))
    assert ["Nothing is removed there" in text for text in result.warnings] == [True]
    assert len(marked(build(removals=layer([(2060, 25)])), "removal at a confluence")) == 1
    assert not len(marked(build(removals=layer([(2060, 0)])), "removal at a confluence"))


def assert_same_frame(streams, known, shifts):
    """The frame has the length of the unshifted range's within 2%, and hardly more short units or sub-reaches."""

    def measured(distribution):
        frame = build_frame(streams=streams, distribution=distribution).frame
        short = frame["length_m"] < 1000
        return frame["length_m"].sum(), (short & frame["subreach_of"].isna()).sum(), short.sum()

    length_m, units, reaches = measured(known)
    unfilled = build_frame(streams=streams, distribution=known, range_gaps="keep").frame
    assert unfilled["length_m"].sum() == pytest.approx(known.length.sum(), rel=1e-5)
    for shift in shifts:
        own = measured(moved(known, shift))
        assert own[0] == pytest.approx(length_m, rel=0.02)
        assert own[1] <= units + 3
        assert own[2] <= reaches + 3


def some_shifts(count):
    """Shifts of 20 to 60 m in eight directions, and two of 60 m in another direction for each line."""
    random = np.random.default_rng(0)
    alike = np.resize([60, 20, 60, 40], 8) * np.exp(2j * np.pi * (np.arange(8) + random.random()) / 8)
    return [*alike, *(60 * np.exp(2j * np.pi * random.random((2, count))))]


def test_a_shifted_range_in_an_invented_basin():
    lines, down = dendritic(200, seed=1)
    above = np.ones(len(down))
    for line in range(len(down) - 1, 0, -1):
        above[down[line]] += above[line]
    known = lines[above >= 5]
    assert_same_frame(lines, known, some_shifts(len(known))[::3])
    other = moved(known, 50j)
    frames = [build_frame(streams=lines, distribution=own).frame for own in (other, shuffled(other, 1))]
    assert frames[0].equals(frames[1])


def test_a_shifted_range_in_new_hope_s_braids(reference):
    lines = gpd.read_file(reference("new_hope/new_hope.gpkg"), layer="NHDFlowline_Network").to_crs(32617)
    known = lines.loc[lines["StreamOrde"] >= 3, ["geometry"]]
    assert_same_frame(lines, known, some_shifts(len(known)))


def test_a_shifted_range_in_the_bulkley(reference):
    lines = gpd.read_file(reference("bulkley_bc/streams.gpkg"))
    known = lines.loc[lines["stream_order"] >= 3, ["geometry"]]
    known = known.set_geometry(shapely.force_2d(known.geometry.to_numpy()), crs=known.crs)
    assert_same_frame(lines[["geometry"]], known, some_shifts(len(known))[::4])
