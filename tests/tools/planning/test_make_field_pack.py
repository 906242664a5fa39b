import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import reddframe
from reddframe import InputError, make_field_pack
from support.small_basin import frame

GPX = {"": "http://www.topografix.com/GPX/1/1"}
LIST = pd.DataFrame({"reach_id": ["C", "A"]})


def small_case(folder):
    frame().to_file(folder / "frame.gpkg")
    sample = pd.DataFrame({"reach_id": list("CABE"), "status": ["base", "base", "replacement", "replacement"]})
    sample.to_csv(folder / "sample.csv", index=False)
    return {"reaches": str(folder / "sample.csv"), "frame": str(folder / "frame.gpkg")}


def test_reaches_bring_their_sub_reaches_and_start_at_the_lower_end():
    lines = frame()
    for source in (lines, lines.set_geometry(shapely.reverse(lines.geometry.to_numpy()), crs=lines.crs).to_crs(2927)):
        pack = make_field_pack(reaches=LIST, frame=source).reaches.set_index("reach_id")
        assert pack["subreach_of"].fillna("").to_dict() == {"A": "", "C": "", "D": "C"}
        ends = ["start_easting", "start_northing", "end_easting", "end_northing"]
        assert pack.loc["C", ends].tolist() == [500_000, 5_002_000, 498_800, 5_002_000]
        # 5,000 km north of the equator on zone 10's central meridian.
        assert pack.loc["A", ["start_latitude", "start_longitude"]].tolist() == pytest.approx([45.153477, -123])


def test_a_draw_gives_its_base_and_a_years_list_its_listed_replacements_too():
    sample = reddframe.draw_sample(frame=frame(), n=2, seed=1).sample
    order = list(sample["reach_id"])

    def units(reaches):
        pack = make_field_pack(reaches=reaches, frame=frame()).reaches
        return pack[pack["subreach_of"].isna()].set_index("reach_id")["replacement"].to_dict()

    assert units(sample) == dict.fromkeys(order[:2], False)
    assert units(reddframe.select_reaches(sample=sample, replacements=1).reaches) == dict(
        zip(order, (False, False, True))
    )


def test_gpx_has_waypoints_and_tracks_and_keeps_names_as_text(tmp_path):
    name = "Río <Seco> & 'Sons'"
    make_field_pack(reaches=LIST, frame=frame().assign(stream_name=name), out=tmp_path)
    root = ElementTree.parse(tmp_path / "reaches.gpx").getroot()
    points = {point.findtext("name", namespaces=GPX): point.attrib for point in root.findall("wpt", GPX)}
    assert list(points) == [f"{reach} {end}" for reach in "ACD" for end in ("start", "end")]
    assert root.find("trk/trkseg/trkpt", GPX).attrib == points["A start"] == {"lat": "45.153477", "lon": "-123.000000"}
    assert root.findall("trk/desc", GPX)[2].text == f"{name}, sub-reach of C, 300 m"


def test_the_geopackage_is_sound_and_its_records_are_read_back(tmp_path):
    make_field_pack(reaches=LIST, frame=frame(), out=tmp_path)
    path = tmp_path / "forms.gpkg"
    assert gpd.read_file(path, layer="redds").crs == gpd.read_file(path, layer="reaches").crs == frame().crs
    with closing(sqlite3.connect(path)) as database, database:
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault"))
        assert {name: ElementTree.fromstring(text).tag for name, text in styles.items()} == dict.fromkeys(
            ("reaches", "surveys", "redds"), "qgis"
        )
        database.execute("INSERT INTO surveys (reach_id, date) VALUES ('A', '2023-12-04'), ('C', '2023-12-04')")
        database.execute("INSERT INTO redds (reach_id, date, age, species) VALUES ('D', '2023-12-04', 1, 'coho')")
    layers = {name: f"{path}|layername={name}" for name in ("surveys", "redds")}
    assert list(reddframe.estimate_redds(frame=frame(), **layers).totals["estimate"]) == [2]  # 1 redd in 2 of 4 reaches


def test_a_years_reaches_cannot_pass_for_the_frame(example):
    year = reddframe.select_reaches(example / "sample.gpkg").reaches
    pack = make_field_pack(year, frame=example / "frame.gpkg").reaches
    surveys = pd.DataFrame({"reach_id": year["reach_id"], "date": "2024-12-01"})
    redds = surveys.assign(species="coho")
    for part in (year, pack):
        with pytest.raises(InputError, match="look like a census"):
            reddframe.estimate_redds(part, surveys, redds)
    assert any("is a census" in note for note in reddframe.estimate_redds(year[["reach_id"]], surveys, redds).notes)
    whole_draw = reddframe.estimate_redds(example / "sample.gpkg", surveys, redds)
    assert whole_draw.totals["estimate"].tolist() == pytest.approx([len(gpd.read_file(example / "sample.gpkg"))])


def test_a_pack_that_may_hold_records_is_not_replaced_unasked(tmp_path):
    first = make_field_pack(reaches=LIST, frame=frame(), out=tmp_path).forms
    with pytest.raises(InputError, match="already exists"):
        make_field_pack(reaches=LIST, frame=frame(), out=tmp_path)
    assert make_field_pack(reaches=LIST, frame=frame(), out=tmp_path, overwrite=True).forms == first


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"reaches": LIST}, "Give the frame"),
        ({"reaches": pd.DataFrame({"reach_id": ["A", "Z"]}), "frame": frame()}, "row 2.*Z is not a reach"),
        ({"reaches": LIST.assign(status="refused"), "frame": frame()}, "no reach to survey"),
        ({"reaches": gpd.GeoDataFrame(frame()[["reach_id"]], geometry=list(frame().geometry))}, "coordinate system"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        make_field_pack(**arguments)
