"""A column that would change a total is used, or the user hears of it."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import reddframe
from reddframe import InputError

DAYS = ["2020-12-20", "2021-01-03", "2021-01-17"]
FRAME = pd.DataFrame({"reach_id": range(1, 11)})
SURVEYS = pd.DataFrame([(reach, day) for reach in (1, 2, 3, 4) for day in DAYS], columns=["reach_id", "date"])
REDDS = pd.DataFrame({"reach_id": [1, 1, 2, 3], "date": DAYS[0], "species": "coho"})  # 4 in 4 of 10 reaches: 10
WEEKS = pd.DataFrame({"reach_id": 1, "date": pd.date_range("2020-12-15", periods=5, freq="7D")})
GAUC = WEEKS.assign(stream="Mill", index=True, new_redds=[1, 4, 9, 3, 1], visible_redds=12, length_m=5000).assign(
    experience=30, discharge_cfs=500, thalweg_cv_pct=40
)
PASSAGE = pd.DataFrame({"date": pd.date_range("2020-10-01", periods=10), "count": 10})


def redds(frame=FRAME, surveys=SURVEYS, sightings=REDDS, **options):
    return reddframe.estimate_redds(frame, surveys, sightings, seed=1, **options)


def estimates(result):
    return result.totals["estimate"].round(9).tolist()


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize("key", ["season", "species"])
def test_a_total_never_adds_seasons_or_species_together(key):
    sample = pd.DataFrame({"weight": 3, "y": [1, 2, 3, 4, 5, 9], key: ["chinook"] * 3 + ["coho"] * 3})
    assert estimates(reddframe.estimate_total(sample, "y", variance="srs")) == [18, 54]


def test_chances_given_as_weights_are_queried():
    assert says(reddframe.estimate_total(pd.DataFrame({"weight": 0.2, "y": [1, 2, 3]}), "y"), "weight under 1")


def test_a_run_takes_its_species_frame_and_a_misspelt_frame_is_named():
    half = [1] * 5 + [0] * 5
    assert estimates(redds(FRAME.assign(in_steelhead=half), sightings=REDDS.assign(species="Winter Steelhead"))) == [5]
    assert says(redds(FRAME.assign(in_cohoo=half)), "in_cohoo but no in_coho")


def test_the_index_finds_the_frame_of_a_species_with_two_words():
    frame = FRAME.assign(length_m=1000, in_dolly_varden=[1] * 5 + [0] * 5)
    assert estimates(reddframe.estimate_index(frame, SURVEYS, REDDS.assign(species="Dolly Varden")))[0] == 5


def test_a_polygons_perimeter_is_not_a_reach_length():
    squares = [shapely.box(5e5 + 900 * i, 44e5, 5e5 + 900 * (i + 1), 44e5 + 50) for i in range(10)]
    assert redds(gpd.GeoDataFrame(FRAME, geometry=squares, crs=26910)).reaches["redds_per_km"].isna().all()


def test_counts_of_redds_are_counted():
    assert estimates(redds(sightings=REDDS[1:].assign(count=[5, 8, 0]))) == [32.5]
    assert says(redds(sightings=REDDS.assign(**{"Total Redds": 5})), "redd_count=Total Redds")


def test_ages_under_another_header_are_queried():
    twice = pd.DataFrame({"reach_id": 1, "redd_id": "a", "date": DAYS[:2], "species": "coho", "Status": ["NR", "NV"]})
    result = redds(sightings=twice)
    assert says(result, "age=Status") and says(result, "taken as still visible")


def test_strata_in_the_plural_are_strata():
    # Stratum a is its two reaches, with 3 redds; b has 1 redd in 2 of its 8 reaches.
    assert estimates(redds(FRAME.assign(Strata=list("aabbbbbbbb")))) == [3 + 4]


def test_one_thin_season_leaves_the_others_and_its_stray_date_is_named():
    result = redds(surveys=pd.concat([SURVEYS, pd.DataFrame({"reach_id": [2], "date": ["2020-01-03"]})]))
    assert result.totals["season"].tolist() == ["2020-2021"] and estimates(result) == [10]
    assert says(result, "no total of coho in 2019-2020") and says(result, "row 13")


@pytest.mark.parametrize("method", ["protocol", "calibrated"])
def test_a_one_species_survey_need_not_name_its_species(method):
    result = redds(sightings=REDDS.drop(columns="species"), assume_species="Coho", method=method)
    assert result.totals["species"].tolist() == ["coho"] and estimates(result) == [10]
    assert set(result.redds["species_source"]) == {"assumed"}


def test_fish_going_down_are_subtracted():
    both = pd.concat([PASSAGE.assign(direction="Up"), PASSAGE.assign(direction="down", count=3)])
    assert estimates(reddframe.estimate_passage(both)) == [70]
    with pytest.raises(InputError, match="left is not a direction"):
        reddframe.estimate_passage(PASSAGE.assign(direction="left"))


def test_hours_of_operation_are_queried():
    assert says(reddframe.estimate_passage(PASSAGE.assign(operating_hours=12)), '"operating_hours"')


def test_live_counts_honour_visits_called_off_and_streams():
    counts = WEEKS.assign(count=[0, 10, 0, 10, 0], surveyed=["yes", "yes", "no", "yes", "yes"])
    assert reddframe.estimate_auc(counts, 10).totals["fish_days"].tolist() == [35 + 140 + 35]
    with pytest.raises(InputError, match="more than one stream"):
        reddframe.estimate_auc(counts.assign(Stream=["Mill", "Bear", "Mill", "Bear", "Mill"]), 10)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"date": pd.to_datetime(["2019-12-15", *WEEKS["date"][1:].astype(str)])}, "Check the year and month"),
        ({"date": pd.Timestamp("2020-12-01") + pd.to_timedelta([0, 2, 4, 50, 90], "D")}, "evenly spaced"),
        ({"new_redds": 0, "visible_redds": 0}, "the estimate is 0"),
    ],
)
def test_gauc_says_what_it_cannot_trust(change, words):
    assert says(reddframe.estimate_gauc(GAUC.assign(**change)), words)
    assert not says(reddframe.estimate_gauc(GAUC), words)


def test_a_report_beside_the_totals_leaves_their_settings(tmp_path):
    redds(out=tmp_path)
    before = (tmp_path / "settings.csv").read_bytes()
    reddframe.write_report(tmp_path / "totals.csv", settings=tmp_path / "settings.csv", out=tmp_path)
    assert (tmp_path / "settings.csv").read_bytes() == before
    with pytest.raises(InputError, match="settings of write_report"):
        reddframe.write_report(tmp_path / "totals.csv", settings=tmp_path / "write_report_settings.csv")
