"""Times in UTC. Each expected day is that of the clock on the stream."""

import pandas as pd
import pytest

from support.reading import read_all, warnings_of


def days(stamps, longitude=-123.5, header="date", **options):
    data = pd.DataFrame({header: stamps, "redd_id": [f"r{number}" for number in range(len(stamps))]})
    table, warnings = warnings_of(data.assign(longitude=longitude, latitude=44.1) if longitude else data, **options)
    return table.data["date"].dt.day.tolist(), warnings


@pytest.mark.parametrize(
    "stamps",
    [  # 10:15 and 17:30 on 4 October, in Oregon
        ["2021-10-04T17:15:00Z", "2021-10-05T00:30:00.000Z"],
        ["2021-10-04 17:15:00+00:00", "2021-10-05 00:30:00+00"],
        ["2021-10-04 17:15:00 UTC", "2021-10-05 00:30:00 GMT"],
        pd.to_datetime(["2021-10-04 17:15", "2021-10-05 00:30"], utc=True),
        pd.to_datetime(["2021-10-04 17:15", "2021-10-05 00:30"], utc=True).tz_convert("America/Los_Angeles"),
        [1633367700000, 1633393800000],
        ["2021-10-04T10:15:00-07:00", "2021-10-04T17:30:00-07:00"],
    ],
)
def test_an_afternoon_stays_on_its_day(stamps):
    assert days(stamps) == ([4, 4], [])


def test_a_header_may_say_that_the_times_are_in_utc():
    assert days(["2021-10-05 00:30"], header="Date (UTC)") == ([4], [])
    assert days(["2021-10-05 00:30"]) == ([5], [])


@pytest.mark.parametrize(("hour", "longitude"), [("00", -123.5), ("07", -123.5), ("08", -160), ("19", -123.5)])
def test_a_bare_date_stored_as_midnight_or_noon_does_not_move(hour, longitude):
    assert days([f"2021-10-04T{hour}:00:00Z"], longitude) == ([4], [])


def test_without_a_place_the_zone_is_asked():
    stamps = ["2021-10-04T17:15:00Z", "2021-10-05T00:30:00Z"]
    read, (warning,) = days(stamps, None)
    assert read == [4, 5] and "1 row of 2" in warning and "time_zone=pacific" in warning
    assert days(stamps, None, answers={"time_zone": "pacific"}) == ([4, 4], [])
    assert days(stamps[:1], None) == ([4], [])


def test_local_hours_that_are_marked_as_utc_are_asked_about():
    stamps = ["2021-10-04T07:15:00Z", "2021-10-04T11:30:00Z"]
    read, (warning,) = days(stamps)
    assert read == [4, 4] and "look like the local hours" in warning
    assert days(stamps, answers={"redds.utc.date": "utc"}) == ([3, 4], [])


def test_visits_move_with_the_place_of_the_redds():
    visit = pd.DataFrame({"reach_id": ["A"], "date": "2021-10-05T00:30:00Z"})
    tables, _ = read_all(surveys=visit, redds=visit.assign(easting=500_000, northing=4_900_000), crs="EPSG:26910")
    assert [table.data["date"].dt.day.tolist() for table in tables.values()] == [[4], [4]]
