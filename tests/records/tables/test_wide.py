"""Tables that run across, with a column for each revisit, week or day."""

import pandas as pd
import pytest

from reddframe.records.tables import standard
from reddframe.records.tables.schema import Column, Schema
from support.reading import read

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
