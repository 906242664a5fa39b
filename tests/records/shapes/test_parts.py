"""Several sheets or files as one table."""

import geopandas as gpd
import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from reddframe.cli import main
from support.reading import X, Y, places, warnings_of

LOWER = "redd_id,reach_id,date,age\na,1,2021-11-01,1\nb,1,2021-11-08,1\n"
UPPER = "Upper river\nAge,Survey Date,Reach,Redd Name\n1,11/15/2021,2,c\n1,11/22/2021,2,d\n,,,Total\n"


@pytest.fixture
def files(saved):
    return [saved(LOWER, "lower.csv"), saved(UPPER, "upper.csv")]


def test_headers_are_matched_by_meaning_and_rows_keep_their_file(files):
    table, warnings = warnings_of(files)
    assert table.data["redd_id"].tolist() == list("abcd") and table.data["date"].dt.day.tolist() == [1, 8, 15, 22]
    assert table.data["part"].tolist() == ["lower", "lower", "upper", "upper"] and warnings == []
    result = reddframe.check_records(redds=files)
    assert result.set_aside[["file", "row"]].to_numpy().tolist() == [["upper.csv", 5]]
    assert ["upper.csv", 5] in result.problems[["file", "row"]].dropna().to_numpy().tolist()
    assert [value.split()[1] for name, value in result.settings.to_numpy() if name == "redds.file"] == [
        "lower.csv",
        "upper.csv",
    ]


def test_an_error_names_the_part_and_its_own_row(files, saved):
    with pytest.raises(InputError, match=r'^late.csv, row 3, column "date": soon is not a date'):
        warnings_of([*files, saved("redd_id,reach_id,date,age\ne,3,2021-12-01,1\nf,3,soon,1\n", "late.csv")])


def test_a_part_that_lacks_a_column_is_named(files, saved):
    _, warnings = warnings_of([files[0], saved("redd_id,reach_id,date\ne,3,2021-12-01\n", "late.csv")])
    assert 'late.csv has no column like "age"' in warnings[0]
    with pytest.raises(InputError, match=r'late.csv has no column like "date"'):
        warnings_of([files[0], saved("redd_id,reach_id,age\ne,3,1\n", "late.csv")])


def test_units_and_coordinate_systems_may_differ(saved):
    parts = [saved(f"date,pot_length_{unit}\n2021-11-0{day},2\n", f"{unit}.csv") for day, unit in ((1, "ft"), (2, "m"))]
    assert warnings_of(parts)[0].data["pot_length_cm"].tolist() == pytest.approx([60.96, 200])
    layer = gpd.GeoDataFrame({"date": ["2021-11-01"]}, geometry=gpd.points_from_xy([X], [Y]), crs=26910)
    table, _ = warnings_of([layer, layer.assign(date="2021-11-08").to_crs(4326)])
    assert places(table, 26910).ravel().tolist() == pytest.approx([X, Y, X, Y], abs=2)


def test_a_file_given_twice_counts_once(files, saved):
    for again, said in ((files[0], "is given twice"), (saved(LOWER, "copy.csv"), "is a copy of lower.csv")):
        table, (warning,) = warnings_of([files[0], again])
        assert len(table.data) == 2 and said in warning


def test_rows_of_an_earlier_export_are_asked_about(files, saved):
    parts = [files[0], saved(LOWER + "c,1,2021-11-15,1\n", "later.csv")]
    assert "later.csv, rows 2, 3" in (warning := warnings_of(parts)[1][0]) and "5 rows; without, 3" in warning
    table, warnings = warnings_of(parts, answers={"redds.repeated_part": "once"})
    assert table.data["redd_id"].tolist() == list("abc") and warnings == []


def test_a_pattern_of_sheets_whose_names_are_the_reaches(saved):
    tally = [["date", "count"], ["2021-11-01", 2]]
    path = saved({"Reach A": tally, "Reach notes": [["Walked by AB"]], "Reach B": tally, "Other": tally}, "a.xlsx")
    table, warnings = warnings_of(f"{path}|layername=reach *", columns="reach_id=part")
    assert table.data["reach_id"].tolist() == ["Reach A"] * 2 + ["Reach B"] * 2 and warnings == []
    with pytest.raises(InputError, match=r'no layer or sheet like "Week \*"'):
        warnings_of(f"{path}|layername=Week *")


def test_revisits_in_two_parts_are_of_different_redds(saved):
    parts = [saved(f"Date,Age,Date 2,Age 2\n2021-11-0{day},1,2021-11-20,2\n", f"{day}.csv") for day in (1, 2)]
    assert sorted(set(warnings_of(parts)[0].data["redd_id"])) == ["1.csv row 2", "2.csv row 2"]


def test_the_command_line_and_a_saved_analysis_take_several(files, tmp_path):
    assert main(["check-records", "--redds", *map(str, files), "--out", str(tmp_path / "typed")]) == 0
    (tmp_path / "a.toml").write_text('[[step]]\ntool = "check_records"\nredds = ["lower.csv", "upper.csv"]\n')
    assert main(["run", str(tmp_path / "a.toml"), "--out", str(tmp_path / "saved")]) == 0
    for folder in ("typed", "saved/check_records"):
        assert pd.read_csv(tmp_path / folder / "summary.csv")["rows_used"].tolist() == [4]


def test_no_part_is_written_over(files, saved, tmp_path):
    path = saved(UPPER, "summary.csv")
    for source in ([files[0], path], f"{tmp_path}|layername=summary"):
        with pytest.raises(InputError, match="is an input of this run"):
            reddframe.check_records(redds=source, out=tmp_path)
    assert path.read_text() == UPPER


def test_columns_that_only_their_place_can_match_are_asked_about(saved):
    one = saved("Reach,Date,Qty,Remarks\nA,2021-11-01,3,clear\n", "one.csv")
    two = saved("Reach,Date,Number of redds,Memo\nA,2021-11-08,4,murky\n", "two.csv")
    table, (warning,) = warnings_of([one, two])
    assert len(table.data) == 7 and '"Qty" of one.csv and "Number of redds" of two.csv' in warning
