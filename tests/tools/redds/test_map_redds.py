import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import stats
from shapely.ops import substring

import reddframe
from reddframe import InputError, map_redds
from support.small_basin import EAST, NORTH, frame, line, redds, surveys

SEEN = redds((3, 400, "coho"), (-4, 450, "coho"), (5, 3600, "chinook"), (-600, 2010, "coho"))


def mapped(seen=SEEN, walked="ABC", lines=None, **options):
    return map_redds(
        frame=frame() if lines is None else lines, redds=seen, surveys=surveys(walked) if walked else None, **options
    )


def by_reach(table, column="redds", species="coho"):
    return table[table["species"] == species].groupby("reach_id")[column].sum(min_count=1).fillna(-1).to_dict()


def smoothed(result):
    density = result.density
    return by_reach(density.assign(redds=density["redds_per_km"] * density["length_m"] / 1000))


def small_case(folder):
    frame().to_file(folder / "frame.gpkg")
    seen = redds((3, 400, "coho"), (-4, 450, "coho"), (5, 3600, "chinook"), (-600, 2010, "coho"), (2, 1500, None))
    seen.to_file(folder / "redds.gpkg")
    surveys("ABC").to_csv(folder / "surveys.csv", index=False)
    return {name.partition(".")[0]: str(folder / name) for name in ("frame.gpkg", "redds.gpkg", "surveys.csv")}


def test_redds_get_their_reach_river_kilometre_and_distance():
    points = mapped().redds.set_index("redd_id").sort_index()
    assert list(points["reach_id"]) == list("AABC")
    assert list(points["river_km"]) == pytest.approx([0.4, 0.45, 3.6, 2.6])
    assert list(points["snap_distance_m"]) == pytest.approx([3, 4, 5, 10])
    assert shapely.get_coordinates(points.geometry["r3"]).tolist() == [[EAST - 600, NORTH + 2000]]


def test_unsurveyed_is_blank_and_surveyed_is_zero():
    result = mapped()
    expected = {"A": 2, "B": 0, "C": 1, "D": 0, "E": -1}  # D is surveyed with C
    assert by_reach(result.reaches) == by_reach(result.segments) == expected
    assert by_reach(result.reaches, "redds_per_km")["C"] == pytest.approx(1 / 1.2)
    for layer in (result.reaches, result.segments, result.density):
        assert list(layer["surveyed"]) == list(layer["reach_id"] != "E") == list(layer["redds_per_km"].notna())


def test_without_surveys_no_empty_reach_is_zero():
    result = mapped(walked="")
    assert by_reach(result.reaches) == {"A": 2, "B": 0, "C": 1, "D": -1, "E": -1}  # B has a Chinook redd
    assert any("left blank, not zero" in text for text in result.notes)


def test_each_season_has_its_own_surveyed_reaches():
    earlier = pd.DataFrame({"reach_id": ["E"], "date": "2022-12-04"})
    reaches = map_redds(frame=frame(), redds=SEEN, surveys=pd.concat([surveys("ABC"), earlier])).reaches
    assert set(reaches[reaches["surveyed"] & (reaches["season"] == "2022-2023")]["reach_id"]) == {"E"}


def test_segments_start_at_the_lower_end_and_a_short_remainder_joins_the_last():
    segments = mapped().segments.query("species == 'coho' and reach_id == 'C'")
    assert segments[["river_km", "length_m", "redds"]].to_numpy().tolist() == [[2, 500, 0], [2.5, 700, 1]]
    assert segments.geometry.iloc[0].equals(line((0, 2000), (-500, 2000)))


def test_on_one_stream_the_smoothed_density_is_a_gaussian_kernel():
    stream = gpd.GeoDataFrame({"reach_id": ["A"]}, geometry=[line((0, 6000), (0, 0))], crs=frame().crs)
    density = mapped(redds((0, 3062.5, "coho")), "A", stream).density
    expected = 1000 * stats.norm(3062.5, 250).pdf(density["along_m"] + 62.5)
    assert np.abs(density["redds_per_km"] - expected).max() < 0.07 * expected.max()


@pytest.mark.parametrize("dropped", [[], ["downstream_id"]])
def test_density_follows_the_water_and_keeps_the_total(dropped):
    lines = frame().drop(columns=dropped)
    beside = smoothed(mapped(redds((0, 3800, "coho")), "ABCE", lines))
    assert beside["B"] == pytest.approx(1, abs=0.002) and beside["E"] == 0  # 60 m away over land
    fork = smoothed(mapped(redds((0, 1950, "coho")), "ABCE", lines))
    assert sum(fork.values()) == pytest.approx(1, abs=0.005)
    assert fork["B"] == pytest.approx(fork["E"], abs=0.002) and fork["B"] > 0.15
    assert smoothed(mapped(redds((0, 1950, "coho")), "A", lines))["A"] == pytest.approx(1, abs=0.002)


def test_redds_without_coordinates_are_spread_and_an_even_density_stays_even():
    counts = {"A": 20, "B": 20, "C": 12, "D": 3}  # 10 a kilometre
    seen = pd.DataFrame({"reach_id": np.repeat(list(counts), list(counts.values())), "date": "2023-12-04"})
    result = mapped(seen, assume_species="Coho")
    for layer in (result.reaches, result.segments, result.density):
        assert layer["redds_per_km"].dropna().to_numpy() == pytest.approx(10)
    assert result.redds.geometry.isna().all() and set(result.redds["species_source"]) == {"assumed"}
    assert any("spread evenly" in text for text in result.notes)


def test_a_redd_far_from_its_recorded_reach_is_not_moved():
    point = mapped(redds((700, 400, "coho")).assign(reach_id="A")).redds.iloc[0]
    assert (point.geometry.x - EAST, point["snap_distance_m"]) == (700, 700) and np.isnan(point["river_km"])


def test_a_redd_far_from_every_reach_is_set_aside():
    result = mapped(redds((3, 400, "coho"), (900, 400, "coho")), walked="")
    assert list(result.set_aside["row"]) == [2] and len(result.redds) == 1


def test_resightings_are_one_redd():
    again = SEEN.head(1).assign(date="2024-01-08", age=2)
    points = mapped(pd.concat([SEEN.assign(age=1), again])).redds.set_index("redd_id")
    assert len(points) == 4 and points.loc["r0", "last_seen"] == pd.Timestamp("2024-01-08")


def test_assigned_species_keep_their_source():
    seen = pd.concat([SEEN, redds((2, 420, None)).assign(redd_id="x")])
    points = mapped(reddframe.assign_species(redds=seen).redds).redds.set_index("redd_id")
    assert points.loc["x", ["species", "species_source"]].tolist() == ["coho", "predicted"]
    assert mapped(seen).redds.set_index("redd_id").loc["x", "species"] == "unknown"


def as_parts(shape):
    halves = [substring(shape, *ends, normalized=True) for ends in ((0.5, 1), (0, 0.5))]
    return shapely.MultiLineString(halves)


@pytest.mark.parametrize(
    "change",
    [
        lambda lines: lines.iloc[::-1],
        lambda lines: lines.to_crs("EPSG:4326"),
        lambda lines: lines.to_crs("EPSG:3857"),
        lambda lines: lines.set_geometry(shapely.reverse(lines.geometry.to_numpy()), crs=lines.crs),
        lambda lines: lines.set_geometry(shapely.force_3d(lines.geometry.to_numpy()), crs=lines.crs),
        lambda lines: lines.set_geometry([as_parts(shape) for shape in lines.geometry], crs=lines.crs),
    ],
)
def test_how_the_frame_is_stored_changes_nothing(change):
    lines = change(frame())
    plain, other = mapped(), mapped(SEEN.iloc[::-1], lines=lines)
    assert other.redds.crs == other.density.crs == lines.crs
    assert list(other.redds["river_km"]) == pytest.approx(list(plain.redds["river_km"]))
    np.testing.assert_allclose(other.density["redds_per_km"], plain.density["redds_per_km"], atol=0.002)


def test_a_line_with_a_gap_is_measured_part_by_part():
    parts = shapely.MultiLineString([line((0, 3000), (0, 2000)), line((0, 1000), (0, 0))])
    stream = gpd.GeoDataFrame({"reach_id": ["A"]}, geometry=[parts], crs=frame().crs)
    result = mapped(redds((0, 2100, "coho")), "A", stream)
    assert result.redds["along_m"][0] == pytest.approx(1100)
    assert list(result.segments["redds"]) == [0, 0, 1, 0]


def test_by_reach_only_does_not_depend_on_where_in_a_reach_the_redds_are(tmp_path):
    moved = redds((1, 1700, "coho"), (9, 90, "coho"), (-2, 2400, "chinook"), (-1203, 2250, "coho"))  # the last in D
    first, second = mapped(by_reach_only=True, out=tmp_path), mapped(moved, by_reach_only=True)
    assert first.redds is first.segments is first.density is None
    pd.testing.assert_frame_equal(first.reaches, second.reaches)
    assert by_reach(first.reaches, "length_m")["C"] == 1500 and first.notes == second.notes
    assert {path.name for path in tmp_path.iterdir()} == {
        "counts.csv",
        "reaches.gpkg",
        "settings.csv",
        "set_aside.csv",
        "columns_read.csv",
    }


def test_by_reach_only_warns_of_sites_left_in_the_folder_by_an_earlier_run(tmp_path):
    assert not any("not from this run" in note for note in mapped(out=tmp_path).notes)
    assert any("redds.gpkg is not from this run" in note for note in mapped(by_reach_only=True, out=tmp_path).notes)


def test_by_reach_only_keeps_coordinates_and_distances_out_of_its_notes():
    seen = pd.concat(
        [SEEN, redds((737, 411, "coho"), (852, 400, "coho")).assign(redd_id=["x", "y"], reach_id=["A", None])]
    )
    result = mapped(seen, by_reach_only=True)
    text = " ".join(
        [*result.notes, *result.settings["value"][result.settings["name"] == "note"], *result.set_aside["reason"]]
    )
    assert "lies [withheld] from" in text and not any(number in text for number in ("737", "852", "500737", "5000411"))


def test_a_season_without_redds_maps_as_zero():
    result = mapped(SEEN.head(0))
    assert by_reach(result.reaches, species="unknown") == {"A": 0, "B": 0, "C": 0, "D": 0, "E": -1}
    assert result.redds.empty


def test_refusals():
    with pytest.raises(InputError, match="line"):
        mapped(lines=frame().set_geometry(frame().centroid))
    with pytest.raises(InputError, match="never surveyed"):
        mapped(walked="AB")
    with pytest.raises(InputError, match="no redds in the frame"):
        mapped(redds((9000, 400, "coho")), walked="")


def test_newaukums_2019_redds_are_mapped_onto_its_frame(reference):
    lines = reddframe.build_frame(streams=reference("newaukum/Newaukum_CohoGRTS_SurveyFrame.shp")).frame
    result = map_redds(frame=lines, redds=reference("newaukum/CohoRedds_2019.shp"), assume_species="coho")
    assert result.redds["season"].value_counts().to_dict() == {"2019-2020": 767, "2018-2019": 6}
    assert result.redds["river_km"].notna().all() and result.redds["snap_distance_m"].median() < 5
    assert result.reaches["redds"].sum() == result.segments["redds"].sum() == 773
    assert sum(max(total, 0) for total in smoothed(result).values()) == pytest.approx(773, abs=0.1)


@pytest.mark.parametrize("lines", [None, pd.DataFrame(frame().drop(columns="geometry"))], ids=["no frame", "a list"])
def test_without_lines_redds_stay_where_they_were_recorded(lines):
    result = map_redds(lines, SEEN.assign(reach_id=list("AABC")))
    points = result.redds.set_index("redd_id").sort_index()
    assert points.geometry.to_numpy().tolist() == SEEN.geometry.tolist() and points.crs == SEEN.crs
    assert [by_reach(result.reaches)[reach] for reach in "ABC"] == [2, 0, 1]
    assert result.segments is None and result.density is None and result.warnings == []
    assert result.counts.set_index("species")["estimate"].to_dict() == {"chinook": 1, "coho": 3}
    assert map_redds(lines, SEEN.assign(reach_id=list("AABC")), by_reach_only=True).redds is None


def test_the_counts_of_a_map_are_those_of_a_count():
    expected = reddframe.count_redds(SEEN, surveys=surveys("ABC"), frame=frame()).totals
    pd.testing.assert_frame_equal(mapped().counts, expected, check_dtype=False)


def test_points_with_only_a_year_are_mapped():
    result = map_redds(redds=SEEN[["geometry"]].assign(Year=[2030, 2030, 2030, 2031]))
    assert result.redds["season"].value_counts().to_dict() == {"2030": 3, "2031": 1} and result.warnings == []


def test_it_says_when_no_coordinates_were_read():
    result = map_redds(redds=pd.DataFrame(SEEN.drop(columns="geometry")))
    assert len(result.redds) == 4 and "no coordinates were read" in result.warnings[0]


def test_each_row_is_set_aside_for_its_own_reason():
    seen = redds((3, 400, "coho"), (900, 400, "coho"), (0, 0, "coho"), (0, 0, "coho"))
    seen = seen.assign(reach_id=["A", None, "Z", None]).set_geometry([*seen.geometry[:2], None, None], crs=seen.crs)
    reasons = mapped(seen, walked="").set_aside.set_index("row")["reason"]
    assert list(reasons.index) == [2, 3, 4]
    assert "within 100 m" in reasons[2] and "not in the frame" in reasons[3] and "neither" in reasons[4]
    assert mapped(SEEN.drop(columns="redd_id").assign(age=2), walked="").set_aside.empty


def test_by_reach_only_keeps_its_warnings():
    seen = redds((3, 400, "coho"), (737, 450, "coho")).assign(reach_id="A")
    (warning,) = mapped(seen, walked="", by_reach_only=True).warnings
    assert "[withheld]" in warning and "737" in mapped(seen, walked="").warnings[0] and "737" not in warning
