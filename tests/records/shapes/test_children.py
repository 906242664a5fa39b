"""Exports of field apps, invented in the layouts of Survey123 and Fulcrum."""

import uuid
import zipfile

import geopandas as gpd
import pandas as pd
import pytest

from reddframe.records.files.writing import write_files
from support.reading import read_all, warnings_of

KEYS = [str(uuid.UUID(int=(number + 1) * 0x9E3779B97F4A7C15F39CC0605CEDC835 % 2**128)) for number in range(12)]
# Two visits on 4 October by the Pacific clock, the second at 17:30, and one a week later that found nothing.
VISITS = pd.DataFrame(
    {
        "ObjectID": [1, 2, 3],
        "GlobalID": KEYS[:3],
        "Survey Date": ["10/4/2021 5:10:00 PM", "10/5/2021 12:30:00 AM", "10/13/2021 6:00:00 PM"],
        "Reach": ["A", "B", "A"],
        "Count": [2, 1, 0],
        "Crew": ["AB", "CD", "AB"],
        "CreationDate": "10/20/2021 4:00:00 PM",
        "x": -123.5,
        "y": 44.1,
    }
)
REDDS = pd.DataFrame(
    {
        "ObjectID": [1, 2, 3],
        "GlobalID": KEYS[3:6],
        "Flag Number": ["a", "b", "c"],
        "ParentGlobalID": ["{" + KEYS[number].upper() + "}" for number in (0, 0, 1)],
        "CreationDate": "10/20/2021 4:00:00 PM",
    }
)
CARCASSES = pd.DataFrame({"ObjectID": [1], "GlobalID": KEYS[6], "Species": "coho", "ParentGlobalID": KEYS[2]})
SHEETS = {"Spawner_Survey_0": VISITS, "redd_repeat_1": REDDS, "carcass_repeat_2": CARCASSES}
RIGHT = [("a", "A", "2021-10-04"), ("b", "A", "2021-10-04"), ("c", "B", "2021-10-04")]


def found(table):
    return list(zip(table.data["redd_id"], table.data["reach_id"], table.data["date"].astype(str)))


def exported(form, folder, saved):
    if form == "xlsx":
        return saved({name: [list(own), *own.to_numpy().tolist()] for name, own in SHEETS.items()}, "export.xlsx")
    path = folder / f"export.{form}"
    if form in ("gpkg", "gdb"):
        for name, own in SHEETS.items():
            layer = gpd.GeoDataFrame(own, geometry=gpd.points_from_xy(-123.5 + own.index / 100, [44.1] * len(own)))
            driver = "GPKG" if form == "gpkg" else "OpenFileGDB"
            layer.drop(columns="ObjectID").set_crs(4326).to_file(path, layer=name, driver=driver)
    elif form == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            for name, own in SHEETS.items():
                archive.writestr(f"{name}.csv", own.to_csv(index=False))
    else:
        write_files({path / f"{name}.csv": own for name, own in SHEETS.items()})
    return path


@pytest.mark.parametrize("form", ["xlsx", "zip", "folder", "gpkg", "gdb"])
def test_one_export_for_the_redds_alone_or_for_both(form, tmp_path, saved):
    path = exported(form, tmp_path, saved)
    table, warnings = warnings_of(path)
    assert found(table) == RIGHT and warnings == []
    assert table.data["Crew"].tolist() == ["AB", "AB", "CD"] and "redd_count" not in table
    tables, _ = read_all(redds=path, surveys=path)
    assert found(tables["redds"]) == RIGHT
    assert tables["surveys"].data["date"].dt.day.tolist() == [4, 4, 13]


def test_a_zipped_geodatabase(tmp_path, saved):
    with zipfile.ZipFile(tmp_path / "export.zip", "w") as archive:
        for file in exported("gdb", tmp_path, saved).iterdir():
            archive.write(file, f"0a1b.gdb/{file.name}")
    assert found(warnings_of(tmp_path / "export.zip")[0]) == RIGHT


@pytest.mark.parametrize(("above", "below"), [("uniquerowid", "parentrowid"), ("col2", "col7")])
def test_the_parent_as_surveys_whatever_the_keys_are_called(above, below):
    visits, redds = VISITS.rename(columns={"GlobalID": above}), REDDS.rename(columns={"ParentGlobalID": below})
    table, warnings = warnings_of(redds, surveys=visits)
    assert found(table) == RIGHT and warnings == [] and table.accounts[below][0] == "key"


def test_fulcrum_whose_form_is_called_redds_and_has_only_stamps(tmp_path):
    visits = pd.DataFrame({"fulcrum_id": KEYS[:2], "reach": ["A", "B"], "latitude": 44.1, "longitude": -123.5})
    visits["created_at"] = ["2021-10-04 17:10:00 UTC", "2021-10-05 00:30:00 UTC"]
    parents = [KEYS[0], KEYS[0], KEYS[1]]
    redds = pd.DataFrame({"fulcrum_id": KEYS[3:6], "fulcrum_parent_id": parents, "fulcrum_record_id": parents})
    redds = redds.assign(created_at="2021-10-20 16:00:00 UTC", redd_id=list("abc"))
    write_files({tmp_path / "redds.csv": visits, tmp_path / "redds_found.csv": redds})
    table, warnings = warnings_of(tmp_path, columns="date=created_at")
    assert found(table) == RIGHT and warnings == [] and not table.has_place
    assert found(warnings_of(tmp_path, columns="redds.date=created_at of the visit")[0]) == RIGHT


def test_whole_numbers_as_keys():
    visits = pd.DataFrame({"ID": [1, 2, 3], "SurveyID": [7, 8, 9], "date": "2021-10-04", "reach": list("ABC")})
    redds = pd.DataFrame({"ID": [1, 2, 3], "survey_id": [7, 7, 8], "redd_id": list("abc")})
    table, warnings = warnings_of(redds, surveys=visits)
    assert found(table) == RIGHT and warnings == []
    table, warnings = warnings_of(redds.rename(columns={"survey_id": "col7"}), surveys=visits)
    assert found(table) == RIGHT and '"col7" under "SurveyID"' in warnings[0]
    with pytest.raises(ValueError, match="date"):
        warnings_of(redds.drop(columns="survey_id"), surveys=visits)


def test_an_orphan_is_set_aside_with_a_warning():
    table, (warning,) = warnings_of(REDDS, surveys=VISITS.drop(index=1))
    assert found(table) == RIGHT[:2] and [row for row, _ in table.aside] == [3] and "1 row of 3 left out" in warning


def test_rows_are_chosen_by_a_column_of_the_parent():
    assert found(warnings_of(REDDS, surveys=VISITS, drop_rows={"Crew": ["CD"]})[0]) == RIGHT[:2]


def workbook(saved, **sheets):
    return saved({name: [list(own), *own.to_numpy().tolist()] for name, own in sheets.items()}, "export.xlsx")


def test_a_child_sheet_that_does_not_say_redds_is_asked_about(saved):
    visits, child = VISITS.drop(columns="Count"), REDDS.drop(columns="Flag Number").assign(Species="coho")
    path = workbook(saved, survey_0=visits.assign(Crew=list("abc")), repeat_1=child[1:])
    table, (warning,) = warnings_of(path)
    assert len(table.data) == 2 and '"repeat_1" is read as the redds, with 2 rows; "survey_0" has 3' in warning
    assert len(warnings_of(path, answers={"redds.child_sheet": "parent"})[0].data) == 3


def test_sheets_of_a_database_linked_by_whole_numbers(saved):
    visits = pd.DataFrame({"SurveyID": [1, 2, 3], "Date": "2021-10-04", "Reach": list("ABC")})
    redds = pd.DataFrame({"ID": [1, 2, 3], "SurveyID": [1, 1, 2], "redd_id": list("abc")})
    path = workbook(saved, Surveys=visits, Redds=redds)
    table, warnings = warnings_of(path, surveys=path)
    assert found(table) == RIGHT and warnings == []


def test_a_child_alone_does_not_take_its_stamp_for_the_date():
    with pytest.raises(ValueError, match='"ParentGlobalID" points to another table'):
        warnings_of(REDDS)


def test_a_table_of_photos_is_not_the_redds(saved):
    photos = pd.DataFrame({"GlobalID": KEYS[7:9], "ParentGlobalID": KEYS[0], "Taken": "10/4/2021", "Species": "coho"})
    path = workbook(saved, spawn=VISITS, spawn_redds=REDDS, spawn_redds_photos=photos)
    assert found(warnings_of(path)[0]) == RIGHT


def test_fish_on_redds_are_not_the_redds(saved):
    fish = REDDS.drop(columns="Flag Number").assign(**{"Species": "coho", "Fish on redd?": "yes"})
    visits = VISITS.drop(columns="Count").assign(**{"Total redds": [5, 2, 0]})
    table, warnings = warnings_of(workbook(saved, survey_0=visits, fish_1=fish))
    assert table.data["redd_count"].sum() == 7 and "fish_1" in warnings[0]


def test_visits_beside_an_empty_table_of_redds_are_asked_about(saved):
    path = workbook(saved, survey_0=VISITS.drop(columns="Count"), redd_repeat_1=REDDS[:0])
    assert "If those are visits, no redd was found" in warnings_of(path)[1][0]


def test_a_visit_that_counts_more_redds_than_have_rows_is_asked_about():
    visits = pd.DataFrame({"GlobalID": KEYS[:2], "date": "2021-10-04", "reach": ["A", "B"], "Total redds": [2, 3]})
    redds = pd.DataFrame({"ParentGlobalID": [KEYS[0], KEYS[0], KEYS[1]], "redd_id": list("abc")})
    assert "counts 2 more redds" in warnings_of(redds, surveys=visits)[1][0]
    assert warnings_of(redds, surveys=visits.assign(**{"Total redds": [2, 1]}))[1] == []
