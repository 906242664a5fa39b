import json
import zlib

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import reddframe
from reddframe import InputError, draw_sample
from support.draws import METHODS, STORED_DRAW, STORED_SETTINGS, grid_frame, noted, with_status


def small_case(folder):
    rows = [(f"R{i:02}", 500_000 + 900 * (i % 6), 4_450_000 + 1100 * (i // 6) + 37 * i, i) for i in range(30)]
    frame = pd.DataFrame(rows, columns=["reach_id", "easting", "northing", "frame_order"])
    frame.to_csv(folder / "frame.csv", index=False)
    return {"frame": str(folder / "frame.csv"), "n": 8, "seed": 1, "crs": "EPSG:26910"}


def bent_lines(frame):
    lines = [
        shapely.LineString([(x, y), (x + 600, y), (x + 600, y + 300 + 10 * i)])
        for i, (x, y) in enumerate(zip(frame["easting"], frame["northing"]))
    ]
    return gpd.GeoDataFrame(frame.drop(columns=["easting", "northing"]), geometry=lines, crs=26910)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [1, 11, 39, 40])
def test_a_default_draw_ranks_the_whole_frame(method, n):
    sample = draw_sample(grid_frame(), n, method=method, seed=3).sample
    assert sorted(sample["reach_id"]) == grid_frame()["reach_id"].tolist()
    assert sample["draw_order"].tolist() == list(range(1, 41))
    assert sample["status"].tolist() == ["base"] * n + ["replacement"] * (40 - n)
    assert np.allclose(sample["inclusion_prob"], n / 40)
    assert sample["weight"][:n].sum() == pytest.approx(40)


@pytest.mark.parametrize("method", METHODS)
def test_coincident_reaches_and_a_frame_of_one_can_be_drawn(method):
    stacked = grid_frame().assign(easting=500_000.0, northing=4_450_000.0)
    assert len(with_status(draw_sample(stacked, 7, method=method, seed=1).sample)) == 7
    assert with_status(draw_sample(stacked[:1], 1, method=method, seed=1).sample) == ["R00"]


@pytest.mark.parametrize("method", METHODS)
def test_a_very_long_reach_is_always_drawn(method):
    frame = grid_frame(21).assign(length_m=[50_000.0] + [1000.0] * 20)
    sample = draw_sample(frame, 6, method=method, proportional_to="length_m", seed=1).sample.set_index("reach_id")
    assert sample.loc["R00", ["status", "inclusion_prob", "selection"]].tolist() == ["base", 1, "certain"]
    assert np.allclose(sample["inclusion_prob"].drop("R00"), 5 / 20)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("lines", [False, True])
def test_row_order_and_stored_system_do_not_change_the_draw(method, lines):
    frame = grid_frame(strata=True)
    points = gpd.points_from_xy(frame["easting"], frame["northing"], crs=26910)
    layer = (
        bent_lines(frame) if lines else gpd.GeoDataFrame(frame.drop(columns=["easting", "northing"]), geometry=points)
    )
    first = draw_sample(layer, 9, method=method, seed=5).sample
    for other in (layer[::-1], layer.to_crs(4326), layer.to_crs(2226), layer.to_crs(3857)):
        again = draw_sample(other, 9, method=method, seed=5).sample
        assert again["reach_id"].tolist() == first["reach_id"].tolist()
        assert again["frame_fingerprint"][0] == first["frame_fingerprint"][0]
        assert again.crs == other.crs
    assert with_status(draw_sample(layer, 9, method=method, seed=6).sample) != with_status(first)


def test_ids_as_numbers_or_text_give_one_draw():
    ids = np.arange(1, 41)
    draws = [
        draw_sample(grid_frame().assign(reach_id=kind), 9, seed=2).sample for kind in (ids, ids * 1.0, ids.astype(str))
    ]
    assert len({tuple(sample["reach_id"].astype(int)) for sample in draws}) == 1


def test_the_stored_draw_of_format_1_is_drawn_again_from_its_seed():
    stored = pd.read_csv(STORED_DRAW)
    again = draw_sample(grid_frame(strata=True), crs="EPSG:26910", **STORED_SETTINGS).sample
    for name in ("reach_id", "status", "panel", "frame_fingerprint", "draw_settings"):
        assert again[name].tolist() == stored[name].tolist()
    assert json.loads(stored["draw_settings"][0])["first_year"] == 2025


@pytest.mark.parametrize(
    ("method", "first"),
    [
        ("stream_order", "R36 R25 R11 R30 R17 R02 R27 R14 R00 R34 R21 R07"),
        ("pivotal", "R10 R25 R29 R16 R37 R14 R32 R27 R15 R30 R21 R01"),
    ],
)
def test_the_other_methods_keep_the_draws_of_format_1(method, first):
    sample = draw_sample(grid_frame(), 6, method=method, proportional_to="length_m", seed=2025).sample
    assert " ".join(sample["reach_id"][:12]) == first


def test_one_n_is_shared_among_strata():
    result = draw_sample(grid_frame(strata=True), 10, seed=1)
    base = result.sample[:10]
    assert base["stratum"].value_counts().to_dict() == {"tributary": 7, "river": 3}
    assert base.groupby("stratum")["weight"].sum().tolist() == pytest.approx([12, 28])
    assert noted(result, "river=3, tributary=7")
    equal = draw_sample(grid_frame(strata=True), 10, allocation="equal", seed=1).sample[:10]
    assert equal["stratum"].value_counts().tolist() == [5, 5]
    plain = draw_sample(grid_frame(strata=True), 10, allocation="unstratified", seed=1).sample
    assert plain["reach_id"].tolist() == draw_sample(grid_frame(), 10, seed=1).sample["reach_id"].tolist()


def test_census_reaches_come_on_top_of_n_and_legacy_reaches_within_it():
    frame = grid_frame().assign(census=["yes"] * 3 + [""] * 37)
    sample = draw_sample(frame, 8, census=["R03"], legacy="R10, r11", seed=1).sample
    base = sample[sample["status"] == "base"]
    assert base["selection"].tolist() == ["census"] * 4 + ["legacy"] * 2 + ["random"] * 6
    assert base["weight"].tolist() == pytest.approx([1] * 6 + [34 / 6] * 6)


def test_subreaches_are_listed_with_their_reach_and_never_drawn():
    frame = grid_frame().assign(subreach_of=[None, "R00", "R01"] + [None] * 37)
    sample = draw_sample(frame, 19, seed=1).sample.set_index("reach_id")
    assert len(sample) == 38
    assert sample.loc["R00", ["subreaches", "weight"]].tolist() == ["R01, R02", 2]


def test_z_values_are_ignored_and_degrees_are_noted():
    layer = bent_lines(grid_frame())
    raised = layer.set_geometry(shapely.force_3d(layer.geometry.to_numpy(), 120.0), crs=26910).to_crs(4269)
    result = draw_sample(raised, 9, seed=1)
    assert with_status(result.sample) == with_status(draw_sample(layer, 9, seed=1).sample)
    assert noted(result, "degrees", "metres")


def test_stream_order_needs_no_place_and_falls_back_on_the_ids():
    result = draw_sample(grid_frame()[["reach_id"]], 9, method="stream_order", seed=1)
    assert noted(result, "no frame_order")
    assert with_status(result.sample) == with_status(draw_sample(grid_frame(), 9, method="stream_order", seed=1).sample)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {"n": 41}, "n is 41, but the frame has only 40"),
        ({}, {"n": 0}, "at least"),
        ({}, {"n": 1}, "one random reach in each stratum"),
        ({}, {"n": {"river": 3, "tributary": 3, "lake": 2}}, "lake, which is not in the frame.*river, tributary"),
        ({}, {"n": {"river": 3}}, "no size for the stratum tributary"),
        ({}, {"n": {"river": 13, "tributary": 3}}, "n for river is 13.*only 12"),
        ({"stratum": None}, {"n": {"river": 3}}, "no strata"),
        ({"stratum": [None] + ["a"] * 39}, {}, 'row 1, column "stratum".*blank'),
        ({"stratum": ["River."] + ["river"] * 39}, {}, "row 1.*Spell it one way"),
        ({"length_m": [0] + [1] * 39}, {"proportional_to": "length_m"}, "row 1.*never be drawn"),
        ({"reach_id": ["a"] * 40}, {}, "reach_id"),
        ({"subreach_of": ["R01", "R00"] + [None] * 38}, {}, "subreach_of"),
        ({}, {"census": "R99"}, "R99, which is not in"),
        ({}, {"panels": 3}, "first_year"),
        ({}, {"panels": {"often": 3}, "first_year": 2025}, "years between surveys"),
        ({}, {"panels": 12, "first_year": 2025}, "panels need 24 different reaches in stratum river"),
    ],
)
def test_a_draw_that_cannot_be_made_is_refused(change, options, message):
    with pytest.raises(InputError, match=message):
        draw_sample(grid_frame(strata=True).assign(**change), **{"n": 8, **options})


def test_a_reach_without_a_place_is_refused():
    layer = bent_lines(grid_frame())
    layer.loc[4, "geometry"] = None
    with pytest.raises(InputError, match="R04 has no place"):
        draw_sample(layer, 5)


def test_a_stored_draw_keeps_its_seed_and_is_not_overwritten_unasked(tmp_path):
    made = draw_sample(bent_lines(grid_frame()), 9, out=tmp_path).sample
    stored = gpd.read_file(tmp_path / "sample.gpkg")
    assert with_status(draw_sample(bent_lines(grid_frame()), 9, seed=stored["seed"][0]).sample) == with_status(made)
    with pytest.raises(InputError, match="overwrite"):
        draw_sample(grid_frame(), 9, out=tmp_path)
    assert reddframe.select_reaches(tmp_path / "sample.gpkg").reaches["reach_id"].tolist() == with_status(made)


def test_whole_number_ids_draw_as_their_text_does():
    ids = [0, 1, 10, 100, 101, 11, 2, 20, 9, 99, 123_456_789_012_345, *range(300, 340)]
    frame = pd.DataFrame({"reach_id": ids, "easting": 5e5 + 900 * np.arange(len(ids)), "northing": 44e5})
    as_numbers = reddframe.draw_sample(frame, 8, seed=3).sample
    as_text = reddframe.draw_sample(frame.astype({"reach_id": str}), 8, seed=3).sample
    assert as_numbers["reach_id"].astype(str).tolist() == as_text["reach_id"].tolist()
    assert as_numbers["frame_fingerprint"][0] == as_text["frame_fingerprint"][0]


@pytest.mark.parametrize(
    ("west", "options", "order", "fingerprint"),
    [
        (450_000, {"allocation": "unstratified"}, 3645136096, "sha256:67d3c556c2978e54"),
        (730_000, {"proportional_to": "length_m"}, 1421283087, "sha256:4e5bb050759deb91"),  # its middle is in zone 11
    ],
)
def test_a_large_frame_with_shared_places_is_ranked_as_release_0_1_0_ranked_it(west, options, order, fingerprint):
    i = np.arange(20_000)
    points = gpd.points_from_xy(west + i * 7919 % 9973 * 10.0, 4_400_000 + i % 9973 * 10.0, crs=26910)
    columns = {"reach_id": i * 7, "length_m": 1000.0 + i % 977, "stratum": np.where(i % 5, "a", "b")}
    sample = draw_sample(gpd.GeoDataFrame(columns, geometry=points), 100, seed=3, **options).sample
    assert zlib.crc32(",".join(map(str, sample["reach_id"])).encode()) == order
    assert sample["frame_fingerprint"][0] == fingerprint
