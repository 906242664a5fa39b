"""build_frame on lines that say which way they flow, by a column or by how they are drawn."""

import numpy as np
import pandas as pd
import pytest
import shapely

from reddframe import build_frame
from support.rivers import ORIGIN, check_frame, dendritic, layer, mouths, shuffled


def build(lines, **options):
    result = build_frame(streams=lines, **options)
    check_frame(result, lines)
    return result


def turned(lines, rows=slice(None)):
    shapes = lines.geometry.to_numpy().copy()
    shapes[rows] = shapely.reverse(shapes[rows])
    return lines.set_geometry(shapes, crs=lines.crs)


EAST = [[(0, 0), (2000, 0)], [(2000, 0), (5000, 0)]]
NODES = {"FromNode": [1, 2], "ToNode": [2, 3]}


@pytest.mark.parametrize(
    "lines",
    [
        layer(EAST, FLOWDIR=["With Digitized"] * 2, **NODES),
        layer(EAST, FlowDir=[1.0, 0.0]),
        turned(layer(EAST, flow=["in opposite direction"] * 2)),
        turned(layer(EAST, **NODES)),
        turned(layer(EAST, from_node=["a", "b"], to_node=["b", "c"]), [1]),
    ],
    ids=["NHDPlus", "one line unknown", "against the drawing", "nodes", "nodes against the drawing"],
)
def test_a_stated_direction_is_believed(lines):
    result = build(lines, barriers=layer([(1000, 0)], blocks=["yes"]))
    assert mouths(result.frame) == [[5000, 0]]
    assert result.frame["length_m"].sum() == 4000
    assert result.mouths["sure"].tolist() == [True]


@pytest.mark.parametrize("flow", [[1, 1], [3.5, 1.0]])
def test_a_discharge_or_a_code_is_no_direction(flow):
    assert mouths(build(layer(EAST, Flow=flow, drainage_km2=[9, 3])).frame) == [[0, 0]]


def test_a_stated_direction_against_stream_size_is_a_doubt():
    assert "much larger" in build(layer(EAST, FlowDir=[1, 1], drainage_km2=[9, 3])).repairs["detail"][0]


def test_one_stated_line_does_not_make_a_guess_sure():
    lines = dendritic(100, 1)[0]
    lines = pd.concat([shuffled(lines[:-1], 1), lines[-1:].assign(FlowDir=1)], ignore_index=True)
    assert not build(lines).mouths["sure"].any()


def test_an_unforked_stream_is_taken_as_drawn_but_doubted():
    for lines, mouth in ((layer(EAST), [5000, 0]), (turned(layer(EAST)), [0, 0])):
        result = build(lines)
        assert mouths(result.frame) == [mouth]
        assert result.mouths["sure"].tolist() == [False]
        assert result.repairs[["kind", "severity"]].to_numpy().tolist() == [["uncertain outlet", "high"]]


def barbed(forks):
    """A river that flows west to (0, 0), whose tributaries all point the wrong way, as after a capture."""
    stem = [[(x + 2000, 0), (x, 0)] for x in range(0, 2000 * forks + 1, 2000)]
    return layer(stem + [[(2000 * i - 1200, 900 * (-1) ** i), (2000 * i, 0)] for i in range(1, forks + 1)])


@pytest.mark.parametrize("upstream", [False, True])
@pytest.mark.parametrize("forks", [4, 12])
def test_a_consistent_drawing_comes_before_shape(forks, upstream):
    assert mouths(build(shuffled(barbed(forks), 1)).frame) != [[0, 0]]
    result = build(turned(barbed(forks)) if upstream else barbed(forks))
    assert mouths(result.frame) == [[0, 0]]
    assert set(result.frame["direction_from"]) == {"drawn direction"}


def test_each_of_two_merged_maps_keeps_its_own_sense():
    other = turned(barbed(12))
    lines = pd.concat([barbed(12), other.set_geometry(other.translate(0, 9000))], ignore_index=True)
    assert mouths(build(lines).frame) == [[0, 9000], [0, 0]]


@pytest.mark.parametrize("seed", range(8))
def test_a_few_lines_drawn_the_wrong_way_change_nothing(seed):
    lines, _ = dendritic(200, seed)
    spoiled = turned(lines, np.random.default_rng(seed).choice(len(lines), 6, replace=False))
    for columns in ({}, {"FlowDir": 1}):
        frame = build(spoiled.assign(**columns)).frame
        assert mouths(frame) == [[0, 0]]
        assert frame.geometry.geom_equals(build(lines).frame.geometry).all()


def test_a_column_that_the_lines_belie_is_not_used():
    lines = dendritic(200, 1)[0].assign(FlowDir=1)
    for spoiled in (shuffled(lines, 1), turned(lines)):
        result = build(spoiled)
        assert mouths(result.frame) == [[0, 0]]
        assert any('"FlowDir"' in note and "not used" in note for note in result.notes)


TWO_STREAMS = [
    *([(0, 3000), (0, 0)], [(-1800, 5400), (0, 3000)], [(1800, 5400), (0, 3000)]),
    *([(4000, 0), (0, 0)], [(6400, 1800), (4000, 0)], [(6400, -1800), (4000, 0)]),
]


@pytest.mark.parametrize("outlets", [None, layer([(0, 0)])], ids=["no outlet", "outlet"])
@pytest.mark.parametrize(
    "lines",
    [
        layer(TWO_STREAMS, StreamOrde=[2, 1, 1] * 2),
        shuffled(layer(TWO_STREAMS, StreamOrde=[2, 1, 1] * 2), 1),
        layer(TWO_STREAMS, FlowDir=[1] * 6),
    ],
    ids=["order", "order, drawn any way", "stated"],
)
def test_two_streams_share_a_mouth(lines, outlets):
    result = build(lines, outlets=outlets)
    assert mouths(result.frame) == [[0, 0]]
    assert result.frame["length_m"].sum() == pytest.approx(19_000)


def test_bare_lines_that_share_a_mouth_need_an_outlet():
    lines = shuffled(layer(TWO_STREAMS), 1)
    assert not build(lines).mouths["sure"].any()
    assert build(lines, outlets=layer([(0, 0)])).excluded.empty


def test_a_main_stem_drawn_against_its_tributaries_is_no_shared_mouth():
    lines, down = dendritic(200, 3)
    lowest = [0, np.flatnonzero(down == 0)[0]]
    assert mouths(build(turned(lines, lowest)).frame) == [[0, 0]]
    estuary = layer([[(0, -y - 400), (0, -y)] for y in range(0, 12_000, 400)])
    assert mouths(build(pd.concat([lines, estuary], ignore_index=True)).frame) == [[0, -12_000]]


def test_two_basins_that_touch_keep_their_mouths():
    lines, _ = dendritic(60, 1)
    top = lines.geometry.iloc[-1].coords[0]
    mirrored = lines.set_geometry(lines.scale(-1, -1, origin=(top[0] + 2500, top[1])))
    saddle = layer([[np.array(top) - ORIGIN + (2500, 0), np.array(top) - ORIGIN + (dx, 0)] for dx in (0, 5000)])
    result = build(pd.concat([lines, mirrored, saddle], ignore_index=True))
    assert len(mouths(result.frame)) == 2
    assert [0, 0] in mouths(result.frame)


def test_where_a_river_divides_for_two_mouths_is_marked():
    courses = [[(0, 9000), (0, 6000)], [(0, 6000), (0, 0)], [(0, 6000), (8000, 0)]]
    result = build(layer([*courses, [(-2000, 4000), (0, 3000)], [(6000, 5000), (4000, 3000)]], FlowDir=[1] * 5))
    assert sorted(mouths(result.frame)) == [[0, 0], [8000, 0]]
    assert result.repairs["kind"].tolist() == ["divided flow"]


def test_an_outlet_is_believed_against_the_stated_direction():
    result = build(barbed(6).assign(FlowDir=1), outlets=layer([(14_000, 0)]))
    assert mouths(result.frame) == [[14_000, 0]]
    assert not result.mouths["sure"][0]


@pytest.mark.parametrize("placeholder", [0, -999, -9999])
def test_one_unknown_height_does_not_turn_the_river_round(placeholder):
    stem = [(x, 0, 300 + x / 100) for x in range(0, 6001, 500)]
    creek = [(2000, 0, 320), (2600, 800, 350), (2900, 1200, 370), (3200, 1600, placeholder)]
    assert mouths(build(layer([stem, creek])).frame) == [[0, 0]]


def test_elevation_against_the_stated_direction_is_a_doubt():
    result = build(layer([[(0, 0, 100), (2000, 0, 150)], [(2000, 0, 150), (5000, 0, 200)]], FlowDir=[1, 1]))
    assert mouths(result.frame) == [[5000, 0]]
    assert "elevations" in result.repairs["detail"][0]


def test_doubts_are_ranked_by_kind_and_then_by_the_stream_at_stake():
    lines = layer([[(0, 9000), (2000, 9000)], [(0, 0), (3000, 0)], [(3004, 0), (7000, 0)], [(0, -900), (90, -900)]])
    repairs = build(lines).repairs.sort_values("rank")
    assert repairs["severity"].tolist() == ["high", "high", "low", "low"]
    assert (repairs.geometry.y[:2] - ORIGIN[1]).tolist() == [0, 9000]
