"""`check_records` lists what breaks the rules of the records."""

import pandas as pd
import pytest

import reddframe
from reddframe import InputError
from support.reading import X, Y, line_frame, read_all
from support.sightings import DAYS, sightings, visits


def small_case(folder):
    tables = {
        "frame": {"reach_id": [1, 2, 3], "easting": [500_500, 501_500, 502_500], "northing": 4_500_000},
        "surveys": {"reach_id": [1, 1, 2], "date": ["2020-12-01", "2021-01-20", "2020-12-01"]},
        "redds": {
            "redd_id": ["a", "a", "b", "c"],
            "reach_id": [1, 1, 2, 3],
            "date": ["2020-12-01", "2020-12-01", "someday", "2020-12-01"],
            "age": 1,
            "species": "COHO SALMON",
            "easting": [500_400, 500_400, 501_400, 502_400],
            "northing": 4_500_000,
        },
    }
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
    return {**{name: str(folder / f"{name}.csv") for name in tables}, "crs": "EPSG:26910"}


def test_every_fault_is_listed_with_its_row_and_place(tmp_path):
    rows = [
        ("a,1,1,1,100,0", None),
        ("a,1,1,1,100,0", "repeated_sighting"),
        ("a,1,2,4,100,0", None),
        ("a,1,3,2,100,0", "back_after_gone"),
        ("b,1,1,1,200,0", "id_in_two_places"),
        ("b,2,1,1,1200,0", "id_in_two_places"),
        ("c,1,4,1,300,0", "sighting_without_visit"),
        ("d,1,1,1,400,700", "far_from_reach"),
        (f"e,1,1,1,{Y - X},{X + 500 - Y}", "swapped_coordinates"),
        ("f,1,1,1,600,0", "impossible_size"),
        ("g,1,1,1,700,0", "bad_date"),
        ("h,1,1,8,800,0", "unknown_code"),
        ("i,1,1,1,900,0", "date_outside_season"),
    ]
    redds = sightings(" ".join(row for row, _ in rows)).assign(pot_length_cm=100)
    redds.loc[9, "pot_length_cm"], redds.loc[10, "date"], redds.loc[12, "date"] = 9000, "soon", "2020-07-01"
    redds.to_csv(tmp_path / "redds.csv", index=False)
    sample = pd.DataFrame({"reach_id": [1, 2, 4, 5], "status": ["base", "base", "base", "replacement"]})
    frame = pd.concat([line_frame(), line_frame().iloc[:2].assign(reach_id=[4, 5])])
    surveys = visits(1, 2).replace({"2020-12-29": "2021-01-20"}).drop(index=2)
    surveys.loc[9] = 1, DAYS[3]
    result = reddframe.check_records(
        redds=tmp_path / "redds.csv", surveys=surveys, frame=frame, sample=sample, season_start="06-01"
    )
    problems = result.problems[result.problems["severity"] != "info"]
    found = set(zip(problems["table"], problems["row"], problems["check"]))
    expected = {("redds", row, check) for row, (_, check) in enumerate(rows, 2) if check}
    expected |= {("redds", 14, "sighting_without_visit"), ("surveys", 5, "visit_gap")}
    assert found - {("surveys", 1, "visit_gap")} == expected | {("sample", 3, "drawn_reach_not_visited")}
    assert problems["check"].tolist()[:2] == ["bad_date", "unknown_code"] and problems.geometry.notna().all()
    assert problems.set_index("check").geometry["bad_date"].x == X + 700 and problems.crs == "EPSG:26910"
    assert result.summary.iloc[0, 1:5].tolist() == ["redds.csv", 13, 11, 2]
    assert result.set_aside["row"].tolist() == [3, 12]


def test_clean_records_have_no_problems():
    result = reddframe.check_records(redds=sightings("a,1,1,1 a,1,2,2"), surveys=visits(1), frame=line_frame())
    assert result.problems.empty and result.notes[1:] == []  # the first is the tally
    with pytest.raises(InputError, match="needs something to check"):
        reddframe.check_records()


def test_a_panel_is_missed_only_in_its_own_years():
    sample = pd.DataFrame({"reach_id": [1, 2, 3], "every_years": [1, 3, 3], "first_year": [2017, 2017, 2018]})
    assert reddframe.check_records(surveys=visits(1), sample=sample).problems["row"].tolist() == [2]


def test_codes_are_saved_for_next_year(tmp_path):
    redds = pd.DataFrame({"reach_id": 1, "date": DAYS[1], "species": ["SS", "SH"], "age": ["A", "2"]})
    reddframe.check_records(redds=redds, codes="SS=coho, A=1, age.2=1, age.Z=4", out=tmp_path)
    assert pd.read_csv(tmp_path / "code_list.csv").values.tolist() == [
        ["age", "2", "1", 1],
        ["age", "A", "1", 1],
        ["age", "Z", "4", 0],
        ["species", "SH", "steelhead", 1],
        ["species", "SS", "coho", 1],
    ]
    data = read_all(redds=redds.assign(age=["Z", 2]), codes=str(tmp_path / "code_list.csv"))[0]["redds"].data
    assert data[["species", "age"]].values.tolist() == [["coho", 4], ["steelhead", 1]]
