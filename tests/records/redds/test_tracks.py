"""Visits as GPS tracks, simulated with wander along known routes."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.signal import lfilter

import reddframe
from reddframe import InputError
from support.river_miles import count, gpx_log
from support.small_basin import CRS, frame, line

pytestmark = pytest.mark.slow

DAY = "2023-12-04"
REDD = pd.DataFrame({"reach_id": ["A"], "date": DAY})


def wandering(route, rng, sd_m=12):
    """A fix every 5 m, whose error drifts as it does under trees."""
    fixes = shapely.get_coordinates(shapely.line_interpolate_point(route, np.arange(0, route.length, 5.0)))
    return shapely.LineString(
        fixes + lfilter([sd_m * (1 - 0.9**2) ** 0.5], [1, -0.9], rng.normal(size=fixes.shape), axis=0)
    )


def walked(*tracks, basin=None):
    surveys = gpd.GeoDataFrame({"date": [DAY] * len(tracks)}, geometry=list(tracks), crs=CRS).to_crs(4326)
    reaches = count(REDD, surveys, frame() if basin is None else basin).reaches
    return reaches[reaches["surveyed"]].set_index("reach_id")["length_m"].to_dict()


@pytest.mark.parametrize(
    ("route", "truth"),
    [
        (line((0, 0), (0, 4000)), {"A": 2000, "B": 2000}),  # past C's mouth, and 60 m from E all along
        (line((0, 0), (0, 1200), (0, 0)), {"A": 1200}),  # up and back
        (line((0, 0), (0, 2000), (-1200, 2000)), {"A": 2000, "C": 1200}),
        (line((0, 0), (0, 2100)), {"A": 2000}),  # overshoots
        (line((0, 0), (0, 1000), (-600, 1400), (-600, 2600)), {"A": 1000}),  # out by a path that crosses C
        (line((0, 0), (0, 1000), (-200, 1000), (-200, 1600), (-1000, 2400)), {"A": 1000}),  # and at a slant
    ],
)
def test_a_track_visits_the_reaches_that_it_follows_and_no_others(route, truth):
    rng = np.random.default_rng(1)
    for _ in range(5):
        assert walked(wandering(route, rng)) == pytest.approx(truth, abs=100)


def test_a_winding_stream_is_whole_though_the_crew_cuts_its_bends():
    y = np.arange(0, 2001, 10.0)
    basin = frame().iloc[:1].set_geometry([line(*zip(40 * np.sin(y / 40), y))], crs=CRS)
    assert walked(line((10, 0), (10, 2000)), basin=basin) == pytest.approx({"A": basin.length.item()})


def test_a_track_that_follows_nothing_is_set_aside_with_a_warning():
    tracks = gpd.GeoDataFrame(
        {"date": DAY}, geometry=[line((0, 0), (0, 2000)), line((900, 0), (900, 900))], index=[0, 1], crs=CRS
    )
    result = count(REDD, tracks, frame())
    assert result.set_aside["row"].tolist() == [2]
    assert "follows no reach" in result.warnings[0]
    with pytest.raises(InputError, match="need a frame of lines"):
        count(REDD, tracks)


def test_lines_that_name_their_reach_are_not_tracks():
    surveys = gpd.GeoDataFrame({"reach_id": ["A"], "date": DAY}, geometry=[line((0, 2000), (0, 2500))], crs=CRS)
    assert count(REDD, surveys, frame()).totals["length_m"].item() == 2000


@pytest.mark.parametrize("layer", ["", "|layername=tracks", "|layername=track_points"])
def test_a_gpx_log_gives_a_visit_on_each_local_day(tmp_path, layer):
    path = gpx_log(tmp_path)
    reaches = count(REDD, f"{path}{layer}", frame()).reaches.dropna(subset="visits")
    days = reaches["last_visit"].dt.strftime("%m-%d")
    assert list(zip(reaches["reach_id"], reaches["visits"], days)) == [("A", 1, "12-04"), ("B", 1, "12-11")]


def test_the_examples_first_season_gives_the_same_totals_from_tracks_and_from_river_miles(example):
    basin = gpd.read_file(example / "frame.gpkg")
    surveys, redds = (pd.read_csv(example / f"{name}.csv").query("date < '2020-08'") for name in ("surveys", "redds"))
    visited, rng = basin.set_index("reach_id").loc[surveys["reach_id"]].reset_index(), np.random.default_rng(3)
    dates = surveys["date"].to_numpy()
    tracks = gpd.GeoDataFrame(
        {"date": dates}, geometry=[wandering(own, rng) for own in visited.geometry], crs=basin.crs
    )
    low = (visited["river_km"] - visited["stream_name"].map(basin.groupby("stream_name")["river_km"].min())) / 1.609344
    spans = pd.DataFrame({"Start RM": low, "End RM": low + visited["length_m"] / 1609.344}).round(1)
    spans = spans.assign(Creek=visited["stream_name"], date=dates, reach_id=visited["reach_id"].where(low.isna()))
    options = {"sample": example / "sample.gpkg", "crs": "EPSG:26910", "seed": 1}
    by_id, *others = (reddframe.estimate_redds(basin, own, redds, **options) for own in (surveys, tracks, spans))
    for other in others:
        pd.testing.assert_frame_equal(other.totals, by_id.totals)
        assert other.warnings == by_id.warnings
