"""What barriers, gradient, size, known distribution and experts take out of a frame."""

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from reddframe import InputError, build_frame
from support.rivers import CRS, ORIGIN, check_frame, layer

# An 8 km river that flows west to (0, 0), and a 3 km creek that joins it at 2 km.
COURSES = [[(0, 0), (2000, 0)], [(2000, 0), (8000, 0)], [(2000, 0), (3800, 2400)]]
WHOLE_M = 11_000
AT_5_KM = [(5000, 0)]


def build(lines=None, **options):
    lines = layer(COURSES) if lines is None else lines
    result = build_frame(streams=lines, **options)
    check_frame(result, lines)
    return result


def metres(result, species=""):
    frame = result.frame
    return round(frame["length_m"][frame[f"in_{species}"]].sum() if species else frame["length_m"].sum())


def reasons(result):
    return result.excluded.groupby("reason")["length_m"].sum().round().to_dict()


def noted(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(
    ("column", "blocking", "passable"),
    [
        ("blocks", "yes", "no"),
        ("blocks", "all", "none"),
        ("barrier_ind", True, False),
        ("Barrier", 1, 0),
        ("is_barrier", 1.0, 0.0),
        ("impassable", "Y", "N"),
        ("passable", "no", "yes"),
        ("passable", False, True),
        ("Fish Passage", "None", "Passable"),
        ("PercentFishPassable", 0, 100),
        ("passability", 0.0, 1.0),
        ("barrier_status", "BARRIER", "PASSABLE"),
        ("PassStatus", "Total", "Not a barrier"),
        ("fpbFPasSta", "Blocked", "Passable"),
        ("assessment", "Impassable", "Passable"),
    ],
)
def test_the_ways_of_saying_that_a_barrier_blocks(column, blocking, passable):
    result = build(barriers=layer([(5000, 10), (1000, 0)], **{column: [blocking, passable]}))
    assert reasons(result) == {"above a barrier": 3000}


def test_two_merged_barrier_layers_each_keep_their_column():
    barriers = layer(
        [(5000, 0), (1000, 0), (2900, 1200)],
        barrier_ind=[True, None, None],
        barrier_status=[None, "PASSABLE", "BARRIER"],
    )
    assert metres(build(barriers=barriers)) == WHOLE_M - 3000 - 1500


def test_a_basin_may_have_no_barriers():
    for barriers in (layer(AT_5_KM, blocks=["yes"])[:0], layer([(5000, -9000)], blocks=["yes"])):
        result = build(barriers=barriers)
        assert metres(result) == WHOLE_M
        assert noted(result, "barriers")


def test_barriers_without_a_status_block_and_say_so():
    result = build(barriers=layer(AT_5_KM, name=["Elk Falls"]))
    assert metres(result) == 8000
    assert noted(result, "taken to block")


@pytest.mark.parametrize("status", ["Partial", "POTENTIAL", "unknown", None])
def test_an_uncertain_barrier_is_never_settled_in_silence(status):
    barriers = layer([(5000, 0), (500, 0)], barrier_status=[status, "passable"])
    result = build(barriers=barriers)
    assert metres(result) == WHOLE_M
    assert noted(result, "taken as passable")
    assert "uncertain barrier" in set(result.repairs["kind"])
    assert metres(build(barriers=barriers, uncertain_barriers="block")) == 8000


@pytest.mark.parametrize(
    "columns", [{"blocks": ["sort of"]}, {"blocks": ["not coho"]}, {"barrier": [3]}, {"species": ["CH/XX"]}]
)
def test_an_unknown_code_is_refused(columns):
    with pytest.raises(InputError, match=r"row 1.*column"):
        build(barriers=layer(AT_5_KM, **columns))


@pytest.mark.parametrize(
    "columns",
    [
        {"blocks": ["Chinook salmon", "chinook, coho"]},
        {"blocks": ["yes", "yes"], "species": ["chinook", "CK CO"]},
        {"blocks_chinook": [1, 1], "blocks_coho": [0, 1]},
    ],
)
def test_barriers_by_species(columns):
    barriers = layer([(4000, 0), (6500, 0)], **columns)
    result = build(barriers=barriers)
    assert [metres(result, name) for name in ("chinook", "coho", "")] == [7000, 9500, WHOLE_M]
    only = build(barriers=barriers, species="chinook, coho")
    assert reasons(only) == {"above a barrier": 1500}
    assert metres(build(barriers=barriers, species="steelhead"), "steelhead") == WHOLE_M


def test_a_short_reach_is_never_surveyed_with_a_unit_outside_its_species_frame():
    frame = build(barriers=layer([(400, 0)], blocks=["chinook"])).frame
    assert frame.loc[frame["in_chinook"], "subreach_of"].isna().tolist() == [True]


def test_barriers_in_awkward_places_are_doubted():
    at_fork = build(barriers=layer([(2000, 0)]))
    assert metres(at_fork) == 2000
    assert "barrier at a confluence" in set(at_fork.repairs["kind"])
    braided = layer([*COURSES, [(4700, 0), (5000, -60), (5300, 0)]])
    on_side = build(braided, barriers=layer([(5000, -60)]), side_channels="exclude")
    assert metres(on_side) == WHOLE_M
    assert "barrier off the frame" in set(on_side.repairs["kind"])
    assert "barrier on a braid" in set(build(braided, barriers=layer(AT_5_KM)).repairs["kind"])
    far = build(barriers=layer([(5000, 0), (1000, -400)]).to_crs(4326))
    assert (metres(far), far.set_aside["row"].tolist()) == (8000, [2])
    with pytest.raises(InputError, match="No stream is left"):
        build(barriers=layer([(0, 0)]))


def height(x):
    """1% up to 5 km, 7% to 6.5 km, then 15%; and a 6 m step at 1 km, too short to count."""
    return np.interp(x, [-500, 1000, 1020, 5000, 6500, 9000], np.cumsum([100, 15, 6, 39.8, 105, 375]))


LIMITS = {"coho": 0.05, "steelhead": 0.12}


def assert_gradient_limits(result, slack_m=25):
    assert metres(result, "coho") == pytest.approx(8000, abs=slack_m)
    assert metres(result, "steelhead") == pytest.approx(9500, abs=slack_m)
    assert set(reasons(result)) == {"above a steep gradient"}


def write_dem(path, crs=CRS, cell=10.0, scale=1.0, unit=None, east_m=8500, surface=height):
    rasterio = pytest.importorskip("rasterio")
    corners = ORIGIN + np.array([(-600, -600), (9000, 3000)])
    (west, east), (south, north) = Transformer.from_crs(CRS, crs, always_xy=True).transform(*corners.T)
    xs, ys = np.meshgrid(np.arange(west, east, cell) + cell / 2, np.arange(north, south, -cell) - cell / 2)
    x = Transformer.from_crs(crs, CRS, always_xy=True).transform(xs, ys)[0] - ORIGIN[0]
    cells = np.where(x < east_m, surface(x) * scale, -9999).astype("float32")
    transform = rasterio.Affine(cell, 0, west, 0, -cell, north)
    with rasterio.open(
        path, "w", "GTiff", cells.shape[1], cells.shape[0], 1, f"EPSG:{crs}", transform, "float32"
    ) as dem:
        dem.write(cells, 1)
        if unit:
            dem.units = (unit,)
    return path


@pytest.mark.parametrize(
    ("raster", "options"),
    [
        ({}, {}),
        ({"crs": 4326, "cell": 0.00015}, {}),
        ({"crs": 2225, "cell": 40, "scale": 1 / 0.3048}, {}),
        ({"crs": 2225, "cell": 40, "unit": "metre"}, {}),
        ({"scale": 1 / 0.3048, "unit": "ft"}, {}),
        ({"scale": 1 / 0.3048}, {"elevation_unit": "ft"}),
    ],
    ids=["metres", "degrees", "feet", "stated metres", "stated feet", "feet by option"],
)
def test_gradient_from_an_elevation_model(tmp_path, raster, options):
    result = build(dem=write_dem(tmp_path / "dem.tif", **raster), max_gradient=LIMITS, **options)
    assert_gradient_limits(result)
    assert result.frame["direction_from"][0] == "elevation"
    assert result.frame["gradient"][0] == pytest.approx(25.8 / 2000, abs=2e-4)


def test_gradient_from_a_function_from_z_and_from_a_column():
    assert_gradient_limits(build(dem=lambda x, y, wkt: height(x - ORIGIN[0]), max_gradient=LIMITS), 0)
    dense = shapely.segmentize([shapely.LineString(course) for course in COURSES], 20)
    with_z = layer([[(x, y, height(x)) for x, y in line.coords] for line in dense])
    assert_gradient_limits(build(with_z, max_gradient=LIMITS), 0)
    parts = [COURSES[2], [(0, 0), (5000, 0)], [(6500, 0), (5000, 0)], [(6500, 0), (8000, 0)]]
    for columns in (
        {"gradient": [0.006, 0.01, 0.07, 0.15]},
        {"gradient_pct": [0.6, 1, 7, 15]},
        {"SLOPE": [0.6, 1, 7, 15]},
    ):
        assert_gradient_limits(build(layer(parts, **columns), max_gradient=LIMITS), 0)


def test_the_stated_distance_decides_whether_a_step_counts():
    result = build(dem=lambda x, y, wkt: height(x - ORIGIN[0]), max_gradient=0.05, gradient_distance_m=80)
    assert metres(result) == 1000


def test_a_road_fill_is_not_a_steep_stream():
    def fill(x, y, wkt):
        return (x - ORIGIN[0]) / 100 + 15 * (np.abs(x - ORIGIN[0] - 5000) < 30)

    assert metres(build(dem=fill, max_gradient=0.05)) == WHOLE_M


def test_a_partial_elevation_model_leaves_the_rest_untested(tmp_path):
    result = build(dem=write_dem(tmp_path / "dem.tif", east_m=4500), max_gradient=0.05)
    assert metres(result) == WHOLE_M
    assert result.frame["gradient"].isna().tolist() == [False, False, True, True, False]
    assert noted(result, "3.5 km of stream have no value")


def test_gradient_rules_that_cannot_be_applied_are_refused(tmp_path):
    (tmp_path / "notes.tif").write_text("not a raster")
    for options, message in (
        ({"max_gradient": 0.05}, "needs a dem"),
        ({"max_gradient": 8, "dem": lambda x, y, wkt: x / 1000}, "0.08 for 8%"),
        ({"max_gradient": 0.05, "dem": lambda x, y, wkt: x * np.nan}, "no stream has a value"),
        ({"gradient_from": "z"}, "no Z values"),
        ({"dem": tmp_path / "absent.tif"}, "does not exist"),
        ({"dem": tmp_path / "notes.tif"}, "not a raster|rasterio"),
        ({"min_drainage_km2": 3}, "drainage_km2 column"),
    ):
        with pytest.raises(InputError, match=message):
            build(**options)


def test_stream_size():
    lines = layer(COURSES, drainage_km2=[40, 25, 6], width_m=[1, 5, None])
    result = build(lines, min_drainage_km2={"chinook": 30, "coho": 10})
    assert (metres(result, "chinook"), metres(result, "coho"), reasons(result)) == (
        2000,
        8000,
        {"stream too small": 3000},
    )
    gorge = build(lines, min_width_m=2)
    assert metres(gorge) == WHOLE_M
    assert noted(gorge, "3.0 km of stream have no width_m")
    assert metres(build(min_stream_order=2)) == 2000


@pytest.mark.parametrize(
    "shapes",
    [
        [(5000, 0), (2900, 1200)],
        [[(0, 0), (5000, 0)], [(2000, 0), (2900, 1200)]],
        [[(0, 0), (2000, 0), (2900, 1200)], [(2000, 0), (5000, 0)]],
        [[(0, 20), (5000, 20)], [(1992, 6), (2892, 1206)]],
        [shapely.box(-100, -100, 5000, 1200)],
    ],
    ids=["upper limits", "lines", "a line that turns", "lines from another map", "polygon"],
)
def test_known_distribution(shapes):
    assert reasons(build(distribution=layer(shapes))) == {"outside the known distribution": 3000 + 1500}


def test_limits_apply_only_beyond_the_known_distribution_but_barriers_always():
    options = {"dem": lambda x, y, wkt: height(x - ORIGIN[0]), "max_gradient": LIMITS}
    known = layer([(5800, 0)], species=["coho"])
    result = build(distribution=known, **options)
    assert (metres(result, "coho"), metres(result, "steelhead")) == (8800, 9500)
    blocked = build(distribution=known, barriers=layer([(4000, 0)]), **options)
    assert metres(blocked, "coho") == 7000
    assert "fish above a barrier" in set(blocked.repairs["kind"])


def test_distribution_from_columns_of_the_lines():
    result = build(layer(COURSES, in_coho=[1, 0, 1], in_chinook=["yes", "no", "no"]))
    assert (metres(result, "coho"), metres(result, "chinook")) == (5000, 2000)


def test_experts_overrule_the_other_rules():
    result = build(
        barriers=layer(AT_5_KM),
        additions=layer([(6500, 0)], species=["steelhead"]),
        removals=layer([[(0, 0), (500, 0)], (2900, 1200)]),
        species="coho, steelhead",
    )
    assert reasons(result) == {"above a barrier": 1500, "removed by an expert": 2000}
    assert (metres(result, "coho"), metres(result, "steelhead")) == (6000, 7500)
    assert result.frame["river_km"][0] == 0.5
    with pytest.raises(InputError, match="Add the stream itself"):
        build(additions=layer([[(0, 3000), (900, 3000)]]))


def test_reaches_connect_across_a_removed_lake():
    frame = build(removals=layer([shapely.box(4000, -200, 5000, 200)])).frame
    assert frame["downstream_id"].isna().sum() == 1
    assert frame["length_m"].sum() == 10_000


def test_a_column_that_names_no_fish_is_a_range_only_when_the_user_says_so():
    lines = layer(COURSES).assign(in_park=[1, 1, 0], in_network=1)
    asked = build(lines)
    assert metres(asked) == WHOLE_M
    assert ["in_park" in text for text in asked.warnings if "in_" in text] == [True]
    assert metres(build(lines, columns={"streams.in_park": "in_park"})) == metres(build(lines, species="park")) == 8000
    assert metres(build(lines.rename(columns={"in_park": "in_redband"}))) == 8000


def pitted(ground, at, width_m, depth_m):
    return lambda x, y, wkt: ground(x - ORIGIN[0]) - depth_m * (np.abs(x - ORIGIN[0] - at) < width_m / 2)


@pytest.mark.parametrize(("at", "width_m"), [(7000, 20), (7000, 160), (8000, 20)])
def test_a_pit_does_not_erase_the_steep_stretch_below_it(at, width_m):
    def ground(x):
        return np.interp(x, [0, 5000, 5400, 8000], [100, 150, 190, 216])

    result = build(dem=pitted(ground, at, width_m, 80), outlets=layer([(0, 0)]), max_gradient=0.05)
    assert reasons(result) == {"above a steep gradient": 3000}
    assert noted(result, "1 pit")


@pytest.mark.parametrize("at", [5000, 2000], ids=["in mid-stream", "at a confluence"])
def test_the_way_out_of_a_pit_is_not_a_steep_stream(at):
    dem = pitted(lambda x: 100 + x * 0.04, at, 60, 30)
    assert metres(build(dem=dem, outlets=layer([(0, 0)]), max_gradient=0.05)) == WHOLE_M


def test_a_gradient_that_may_be_in_percent_is_doubted():
    lines = layer(COURSES, gradient=[0.002, 0.008, 0.004])
    doubted = build(lines, max_gradient={"chum": 0.5, "coho": 0.2})
    assert ["0.5 means 50%" in text and "0.005" in text for text in doubted.warnings] == [True]
    assert not build(lines, max_gradient=0.2).warnings
    column = build(layer(COURSES, gradient=[0.01, 0.8, 0.4]), max_gradient=0.05)
    assert ["gradient_pct" in text for text in column.warnings] == [True]
