"""Sightings become redds, reaches and visits by stated rules."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from reddframe import InputError
from reddframe.feedback import listening
from reddframe.records.redds.field_records import field_records
from support.reading import X, line_frame, read_all
from support.sightings import sightings, visits


def joined(text, surveyed=(1, 2), **options):
    tables, _ = read_all(redds=sightings(text), surveys=visits(*surveyed), frame=line_frame())
    with listening() as heard:
        records = field_records(**tables, **options)
    assert tables["redds"].rows_read == len(records.sightings) + len(tables["redds"].aside)
    return records, "\n".join(heard.notes)


@pytest.mark.parametrize(
    ("text", "reaches"),
    [
        pytest.param("a,1,1,1 a,1,2,2 A,,3,4", ["1"], id="followed"),
        pytest.param("a,1,1,1 a,2,1,1 a,1,2,2 a,2,2,2", ["1", "2"], id="a name in each reach"),
        pytest.param("a,,1,,100,0 a,,2,,900,0", ["1", "1"], id="a name in two places"),
        pytest.param("a,,1,1,990,0 a,,2,2,1015,5", ["1"], id="fixes either side of a reach's end"),
        pytest.param("a,1,1,1,990,0 a,2,2,2,995,0", ["1"], id="a slip in the reach"),
        pytest.param("a,1,1,1,100,0 a,1,2,2,900,0", ["1"], id="a slip in the coordinates"),
        pytest.param("a,1,1,1 a,1,2,4 a,1,3,1", ["1", "1"], id="a flag used again"),
        pytest.param("a,1,1,1 a,1,2,4 a,1,3,2", ["1"], id="back after gone"),
        pytest.param("1,1,1,1 1,1,2,1 1,1,3,1", ["1", "1", "1"], id="numbered afresh at each visit"),
        pytest.param("a,1,1,1 a,1,2,1 a,1,3,2", ["1"], id="new twice"),
        pytest.param("a,1,1,1 a,1,1,1", ["1"], id="entered twice"),
        pytest.param(",1,1,1 ,1,1,1 ,1,2,2 ,1,3,4", ["1", "1"], id="no ids"),
        pytest.param("a,,1,1 a,,2,2,2500,0", ["3"], id="placed at a later sighting, in a sub-reach"),
    ],
)
def test_which_sightings_are_one_redd(text, reaches):
    assert joined(text)[0].redds["reach_id"].tolist() == reaches
    assert joined(" ".join(text.split()[::-1]))[0].redds["reach_id"].tolist() == reaches


def test_a_redd_takes_the_first_species_and_place_recorded():
    records, notes = joined("a,1,1,1 a,1,2,2,100,0,coho a,1,3,2,110,0,SH")
    redd = records.redds.iloc[0]
    assert (redd["species"], redd.geometry.x, redd["row"], redd["age"]) == ("coho", X + 100, 1, 1)
    assert "row 3: redd a was given another species" in notes


def test_a_redd_in_a_reach_never_surveyed():
    text = "a,1,1,1 b,2,2,1"
    with pytest.raises(InputError, match=r"row 2: reach 2 \(season 2020\) was never surveyed.*unsurveyed"):
        joined(text, [1])
    assert joined(text, [1], unsurveyed="set_aside")[0].redds["redd_id"].tolist() == ["a"]
    assert joined(text, [1], unsurveyed="add_visits")[0].visits["reach_id"].tolist() == ["1", "1", "1", "2"]


def test_an_unlisted_day_is_a_visit_and_an_unlisted_season_is_set_aside():
    records, notes = joined("a,1,4,1 b,1,9,1", [1])
    assert records.visits["date"].dt.day.tolist() == [1, 15, 20, 29] and records.redds["redd_id"].tolist() == ["a"]
    assert "so one is added" in notes and "list no visit in season 2019" in notes
    with pytest.raises(InputError, match="the redds are of 2019 but"):
        joined("b,1,9,1")


def test_a_visit_that_was_called_off_is_not_a_zero():
    surveys = visits(1, 2).assign(surveyed=["yes", None, "Y", "no", "N", "No"])
    records = field_records(**read_all(redds=sightings("a,1,1,1"), surveys=surveys)[0])
    assert set(records.visits["reach_id"]) == {"1"}


def test_reaches_from_coordinates():
    records, notes = joined("a,,1,1,500,99 b,,1,1,500,101 c,Mill,1,1,700,0 d,,1,1,1020,0", [1])
    assert records.redds["redd_id"].tolist() == ["a", "d", "c"] and set(records.redds["reach_id"]) == {"1"}
    assert "row 2: the redd lies more than 100 m from every reach" in notes
    assert "Mill is not a reach" in notes and "row 4: the nearest reach was not surveyed" in notes
    assert len(joined("a,,1,1,500,101", max_snap_m=150)[0].redds) == 1


@pytest.mark.parametrize(
    ("text", "surveyed", "message"),
    [
        ("a,9,1,1", [1], "9 is not a reach of the frame"),
        ("a,1,1,1", [1, 9], "surveys table, rows 4, 5, 6.*9 is not a reach"),
        ("a,,1,1", [1], "the redd has no reach"),
        ("a,,1,1,500,900", [1], "more than 100 m from every reach.*max_snap_m"),
        ("a,1,1,1", [], "no visit is listed"),
    ],
)
def test_what_stops_a_run(text, surveyed, message):
    with pytest.raises(InputError, match=message):
        joined(text, surveyed)


def agency_records(**arguments):
    tables, notes = read_all(**arguments)
    return field_records(**tables), tables["redds"], notes


def test_stanislaus_redds_land_on_the_river(reference):
    records, _, _ = agency_records(redds=reference("stanislaus/steelhead-and-lamprey-redd-data-2021-2022.csv"))
    redds = records.redds.sort_values("row")
    assert redds["species"].value_counts().to_dict() == {"pacific lamprey": 14, "steelhead": 8}
    assert redds.geometry.x.between(-120.93, -120.63).all() and redds.geometry.y.between(37.73, 37.87).all()
    # Riffle X3 is written in three notations, which a misreading would put kilometres apart. The crews' sections
    # are numbered from east to west.
    riffle = redds[redds["riffle"] == "X3"].to_crs(32610)
    assert len(riffle) == 5 and riffle.distance(riffle.geometry.iloc[0]).max() < 500
    assert redds.geometry.x.groupby(redds["section"]).mean().is_monotonic_decreasing
    assert redds.iloc[0][["tailspill_width1_cm", "tailspill_width2_cm"]].tolist() == [100, 70]


def test_newaukum_shapefiles(reference):
    records, table, notes = agency_records(redds=reference("newaukum/CohoRedds_2020.shp"))
    assert len(records.redds) == 807 and table.aside == [(808, "a row of totals")]
    assert "rows 151, 153, 205" in notes and set(records.redds["species"]) == {"coho", None}
    for columns in ({}, {"reach_id": ""}):
        records, _, _ = agency_records(redds=reference("newaukum/CohoRedds_2019.shp"), columns=columns)
        # Without the reach, only two pairs of namesakes, of one day and under 50 m apart, cannot be told apart.
        assert len(records.redds) == (771 if columns else 773) and records.redds["redd_id"].nunique() == 136


@pytest.mark.parametrize(
    ("name", "header"),
    [("2021CohoNewRedds_25Apr2022", 0), ("Newaukum_redd_count_coho", 1), ("VisibleCohoRedds25Apr2022", 0)],
)
def test_newaukum_workbooks(reference, name, header):
    path = reference(f"newaukum/{name}.xlsx")
    sheet = pd.read_excel(path, header=header)
    counts = sheet[[week for week in sheet if str(week)[0].isdigit()]].to_numpy(float)
    records, _, _ = agency_records(redds=path, surveys=path, week_year=2021)
    assert len(records.redds) == np.nansum(counts) and len(records.visits) == np.isfinite(counts).sum()
    assert set(records.visits["season"]) == {"2021-2022"}


def test_russian_river(reference):
    path = reference("russian_river/Redds.csv")
    records, _, _ = agency_records(redds=path)
    counts = records.redds.loc[records.redds["age"] == 1, "species"].fillna("unknown").value_counts().to_dict()
    assert counts == {"steelhead": 630, "coho": 324, "unknown": 243, "chinook": 95, "pacific lamprey": 9}
    surveys = reference("russian_river/TripDataFish.csv")
    records, table, _ = agency_records(redds=path, surveys=surveys, columns="reach_id=ReachName")
    assert sorted(set(records.redds["season"])) == ["2014-2015", "2015-2016", "2016-2017"]
    assert len(records.sightings) + len(table.aside) == 4330


def test_clear_creek(reference):
    path = reference("clear_creek/clear_daily_redd.csv")
    for options in ({}, {"codes": "age.2=1, age.3=2, age.4=3, age.5=4, age.6=unknown"}):
        records, table, _ = agency_records(redds=path, **options)
        assert records.redds["species"].value_counts().tolist() == [1495, 39, 6] and len(table.aside) == 208
        assert isinstance(records.redds, gpd.GeoDataFrame) and records.redds.geometry.isna().sum() == 6
