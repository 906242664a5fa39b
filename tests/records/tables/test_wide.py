"""Tables that run across, with a column for each revisit, week or day."""

import pandas as pd
import pytest

from reddframe.records.tables import standard
from reddframe.records.tables.schema import Column, Schema
from support.reading import read, warnings_of

COUNTS = Schema((standard.REACH_ID.needed(), standard.DATE, Column("count", "count", "", required=True)))


@pytest.mark.parametrize(
    ("headers", "options"),
    [
        ("Date 1,Age 1,Date 2,Age 2,Date 3,Age 3", {}),
        ("Date,Age,Date2,Age2,Date3,Age3", {"columns": "redds.date=Date, redds.age=Age"}),
        ("Date,Age,Date,Age,Date,Age", {}),
        ("Visit 1 Date,Visit 1 Age,Visit 2 Date,Visit 2 Age,Visit 3 Date,Visit 3 Age", {}),
        ("Day_1,State_1,Day_2,State_2,Day_3,State_3", {"columns": "date=Day, age=State"}),
        ("Date 1,Age 1,Date 2,Age 2,Date 3,Age 3", {"columns": "date=Date 1, age=Age 1"}),
    ],
)
def test_revisits_across_columns(saved, headers, options):
    rows = "coho,90,80,1/2/2021,1,1/16/2021,2,1/30/2021,4\nSH,,,,,1/16/2021,1,,\nTotal,90,80,,,,,,\n"
    table = read(saved(f"species,tail_width_1,tail_width_2,{headers}\n{rows}"), **options)
    data = table.data.sort_values(["redd_id", "date"])
    assert list(zip(data["species"], data["date"].dt.day, data["age"])) == [
        ("coho", 2, 1),
        ("coho", 16, 2),
        ("coho", 30, 4),
        ("steelhead", 16, 1),
    ]
    assert data["redd_id"].nunique() == 2 and data["tailspill_width2_cm"].iloc[0] == 80
    assert table.row_numbers(data.index) == [2, 2, 2, 3] and data.index.is_unique


@pytest.mark.parametrize(
    ("headers", "options"),
    [
        ("52,53-1,2", {"week_year": 2021}),
        ("Week 52,Week 1,Week 2", {"week_year": 2021}),
        ("12/29/21,1/5/22,1/12/22", {}),
    ],
)
def test_counts_by_week_across_columns(saved, headers, options):
    table = read(saved(f"reach,{headers},Total\nA,3,NULL,0,3\nB,,,,\nC,,5,,5\nTotal,3,5,0,8\n"), COUNTS, **options)
    data = table.data.sort_values(["reach_id", "date"])
    assert list(zip(data["reach_id"], data["date"].astype(str), data["count"])) == [
        ("A", "2021-12-29", 3),
        ("A", "2022-01-12", 0),
        ("C", "2022-01-05", 5),
    ]
    assert table.rows_read == len(data) + len(table.aside)


def test_a_second_date_alone_is_not_a_revisit():
    data = pd.DataFrame({"reach_id": [1], "date": "2021-01-01", "date.1": "2021-01-05", "count": 3})
    assert len(read(data, COUNTS).data) == len(read(data.drop(columns="count")).data) == 1
    visits = pd.DataFrame({"reach_id": [1, 2], "Visit 1": "2021-01-01", "Visit 2": ["2021-01-09", None]})
    assert read(visits, standard.SURVEYS).data["reach_id"].tolist() == ["1", "2", "1"]


REVISITS = "A,2031-09-15,1,2031-09-29,2,2031-10-13,4\nA,2031-09-29,1,2031-10-13,3,,\nB,2031-10-13,1,,,,\n"
SIGHTINGS = [("09-15", 1), ("09-29", 2), ("10-13", 4), ("09-29", 1), ("10-13", 3), ("10-13", 1)]


def sightings(table):
    data = table.data.sort_values(["redd_id", "date"])
    return list(zip(data["date"].dt.strftime("%m-%d"), data["age"]))


@pytest.mark.parametrize(
    "headers",
    [
        "Date,Age,Date Visit 2,Age Visit 2,Date Visit 3,Age Visit 3",
        "1st date,1st age,2nd date,2nd age,3rd date,3rd age",
        "Survey Date,Redd Age,Date of second visit,Age at second visit,Date of third visit,Age at third visit",
        "Date,Age,Revisit 1 Date,Revisit 1 Age,Revisit2Date,Revisit2Age",
        "Date,Âge,Date de la 2e visite,Âge de la 2e visite,Date visite 3,Âge visite 3",
        "Date,Age,Date Visit,Age Visit,Date Vis_1,Age Visi_1",
        "Date,Age,Recheck date,Recheck age,Final date,Final age",
    ],
)
def test_revisits_however_they_are_headed(saved, headers):
    table, warnings = warnings_of(saved(f"Reach,{headers}\n{REVISITS}"))
    assert sightings(table) == SIGHTINGS and warnings == []
    assert [table.accounts[header][0] for header in headers.split(",")] == ["date", "age"] * 3


@pytest.mark.parametrize(
    ("headers", "columns"),
    [("Date,Age,col4,col5,col6,col7", ""), ("col2,col3,col4,col5,col6,col7", "date=col2, age=col3")],
)
def test_revisits_under_meaningless_headers_are_asked_about(saved, headers, columns):
    path = saved(f"Reach,{headers}\n{REVISITS}")
    table, (warning,) = warnings_of(path, columns=columns)
    assert len(table.data) == 3 and '"col4" with "col5", "col6" with "col7"' in warning and "3 sightings" in warning
    table, warnings = warnings_of(path, columns=columns, answers={"redds.revisits": "revisits"})
    assert sightings(table) == SIGHTINGS and warnings == []


def test_a_date_of_office_work_is_no_revisit(saved):
    rows = "A,2031-09-15,1,2031-12-01,2\nA,2031-09-29,1,2031-12-01,3\n"
    table, warnings = warnings_of(saved(f"Reach,Date,Age,QC Date,Substrate\n{rows}"))
    assert len(table.data) == 2 and warnings == []


def test_a_second_series_of_ages_is_mentioned_only_where_it_differs(saved):
    headers = "Reach,Date,Age,Date 2,Age 2,Date 3,Age 3,Survey 2 Age"
    for ages, expected in (("23 ", 0), ("24 ", 1)):
        rows = "".join(f"{row},{age}\n" for row, age in zip(REVISITS.splitlines(), ages))
        table, warnings = warnings_of(saved(f"{headers}\n{rows}"))
        assert sightings(table) == SIGHTINGS and len(warnings) == expected
    assert 'row 3, column "Survey 2 Age"' in warnings[0]


def test_clear_creek_as_its_crew_keeps_it(reference):
    table = read(reference("clear_creek/Clear_Creek_2022_SCS_redds.csv"))
    assert table.data["redd_id"].nunique() == 43 and len(table.data) == 43 + 59


@pytest.mark.parametrize(
    ("season", "weeks", "cells", "expected"),
    [  # Wednesdays of ISO weeks, from a calendar. 2020 has 53 weeks and 2021 has 52.
        ("2020-2021", "2,3,4", "1,1,1", ["2021-01-13", "2021-01-20", "2021-01-27"]),
        ("2020/21", "44,45,46", "1,1,1", ["2020-10-28", "2020-11-04", "2020-11-11"]),
        ("2020", "2,3,4", "1,1,1", ["2020-01-08", "2020-01-15", "2020-01-22"]),
        ("2020-2021", "52,53,1", "1,1,1", ["2020-12-23", "2020-12-30", "2021-01-06"]),
        ("2020-2021", "51,52,1", "1,1,1", ["2020-12-16", "2020-12-23", "2021-01-06"]),
        ("2021-2022", "52,53,1", "1,,1", ["2021-12-29", "2022-01-05"]),
    ],
)
def test_weeks_fall_in_the_right_year(saved, season, weeks, cells, expected):
    table = read(saved(f"reach,season,{weeks}\nA,{season},{cells}\n"), COUNTS)
    assert table.data["date"].astype(str).tolist() == expected
    assert {table.accounts[week][0] for week in weeks.split(",")} == {"count"}
