"""National stream networks are read as they are downloaded."""

import math
import shutil
import sqlite3
import struct
from contextlib import closing

import pytest

from reddframe import InputError, build_frame
from support.hydrography import X, Y, attributes, fork, nhdplus, zipped
from support.rivers import dendritic

AREAS = [30, 20, 3]  # which show the mouth


def checksum(source):
    return build_frame(source).settings.set_index("name")["value"]["streams.sha256"]


@pytest.mark.parametrize("form", ["folder", "layer", "a file of it", "zip", "zip of its files", "gpkg", "zipped gpkg"])
def test_nhdplus_hr_gives_its_flowlines_with_their_attributes(tmp_path, form):
    path = nhdplus(tmp_path / ("nhd.gpkg" if "gpkg" in form else "nhd.gdb"))
    source = {
        "layer": lambda: f"{path}|layername=NHDFlowline",
        "a file of it": lambda: path / "gdb",
        "zip": lambda: zipped(tmp_path / "NHD_GDB.zip", path.iterdir(), "NHD_GDB.gdb/"),
        "zip of its files": lambda: zipped(tmp_path / "nhd.gdb.zip", path.iterdir()),
        "zipped gpkg": lambda: zipped(tmp_path / "NHD_GPKG.zip", [path]),
    }.get(form, lambda: path)()
    result = build_frame(source, min_drainage_km2=10)
    assert result.frame["length_m"].tolist() == pytest.approx([2000, 2000])
    assert result.excluded.length.sum() == pytest.approx(1500)
    assert '"NHDPlusFlowlineVAA" is joined by NHDPlusID, and gives its attributes to 3 lines.' in "".join(result.notes)
    assert result.warnings == []


def test_a_geodatabase_gives_the_frame_that_its_lines_do(tmp_path):
    lines = fork(name=["Elk", "Elk", "Bear"])
    lines.to_file(tmp_path / "nhd.gdb", driver="OpenFileGDB", layer="NHDFlowline")
    frame, expected = build_frame(f"{tmp_path / 'nhd.gdb'}|layername=NHDFlowline").frame, build_frame(lines).frame
    assert frame.geom_equals_exact(expected, 0.001).all()
    assert frame["stream_name"].tolist() == expected["stream_name"].tolist()


def test_attributes_never_add_or_drop_a_line(tmp_path):
    table = attributes([0, 0, 1, 1, 7], [30.0, 30.0, 20.0, 2.0, 1.0])
    result = build_frame(nhdplus(tmp_path / "nhd.gpkg", table))
    assert result.frame["length_m"].sum() == pytest.approx(5500)
    assert "rows that disagree for 1 line, such as NHDPlusID 10000200000002" in result.warnings[0]
    assert "gives its attributes to 1 line. It has no row for 2 lines." in "".join(result.notes)


def test_the_attributes_of_another_basin_are_not_used(tmp_path):
    assert "is not used" in "".join(build_frame(nhdplus(tmp_path / "nhd.gpkg", attributes([7, 8, 9]))).notes)


def test_two_layers_of_flowlines_are_not_guessed_between(tmp_path):
    for name in ("NHDFlowline", "Flowlines"):
        fork().to_file(tmp_path / "two.gpkg", layer=name)
    with pytest.raises(InputError, match="does not show which layer"):
        build_frame(tmp_path / "two.gpkg")


def test_a_geodatabase_s_checksum_is_of_its_content(tmp_path):
    path = nhdplus(tmp_path / "nhd.gdb")
    copy = shutil.copytree(path, tmp_path / "copy.gdb")
    (copy / "_gdb.laptop.1.sr.lock").write_text("open in ArcGIS")
    assert checksum(copy) == checksum(path) != checksum(nhdplus(tmp_path / "other.gdb", attributes(areas=[1.0] * 3)))


def test_a_database_may_be_larger_than_a_file_that_is_read_whole(tmp_path, monkeypatch):
    path = nhdplus(tmp_path / "nhd.gdb")
    sources = (path, zipped(tmp_path / "nhd.zip", path.iterdir(), "nhd.gdb/"), nhdplus(tmp_path / "nhd.gpkg"))
    monkeypatch.setattr("reddframe.records.files.workbooks.MAX_UNPACKED_BYTES", 1000)
    monkeypatch.setattr("reddframe.records.files.books.MAX_FILE_BYTES", 1000)
    assert [len(build_frame(source).frame) for source in sources] == [3, 3, 3]
    monkeypatch.setattr("reddframe.records.files.books.MAX_DATABASE_BYTES", 1000)
    for source in sources:
        with pytest.raises(InputError, match="the limit is 1,000"):
            build_frame(source)


@pytest.mark.parametrize("columns", [{"ReachCode": ["02040104000123"] * 3}, {"nzreach": [7, 8, 9], "reachtype": 0}])
def test_a_national_map_s_segments_are_adopted_only_if_asked(columns):
    lines = fork(**columns, drainage_km2=AREAS)
    result = build_frame(lines)
    assert result.frame["reach_id"].tolist() == [1, 2, 3] and result.warnings == []
    header = next(iter(columns))
    assert str(build_frame(lines, columns={"reach_id": header}).frame["reach_id"][0]) == str(columns[header][0])
    assert build_frame(fork(ReachCode=["E1", "E2", "B1"])).frame["reach_id"][0] == "E1"


def test_two_columns_of_names_do_not_stop_a_frame():
    result = build_frame(fork(gnis_name=["Elk", None, "Bear"], River=["Elk", "Elk", "Bear"], drainage_km2=AREAS))
    assert result.frame["stream_name"].tolist() == ["Elk", "Elk", "Bear"] and result.warnings == []
    result = build_frame(fork(gnis_name=["Elk", "Elk", "Bear"], River="Elk", drainage_km2=AREAS))
    assert result.frame["stream_name"].tolist() == ["Elk", "Elk", "Bear"]
    assert '"gnis_name" is read as the stream_name, not "River"' in result.warnings[0]


@pytest.mark.parametrize("curved", [False, True])
def test_curves_and_measures_under_a_compound_system(tmp_path, curved):
    """Three points of a half circle of radius 1 km, which falls 30 m. M runs from 100 to 0, as in NHD."""
    path = tmp_path / "arc.gpkg"
    fork()[:1].set_crs("EPSG:26910+5703", allow_override=True).to_file(path, layer="arc", SPATIAL_INDEX="NO")
    points = (X, Y, 40, 100, X + 1000, Y + 1000, 25, 50, X + 2000, Y, 10, 0)
    kind, many, one = ("MULTICURVE", 3011, 3008) if curved else ("MULTILINESTRING", 3005, 3002)
    with closing(sqlite3.connect(path)) as database, database:
        (system,) = database.execute("SELECT srs_id FROM gpkg_geometry_columns").fetchone()
        shape = struct.pack("<2sBBiBIIBII12d", b"GP", 0, 1, system, 1, many, 1, 1, one, 3, *points)
        database.execute("UPDATE arc SET geom = ?", (shape,))
        database.execute("UPDATE gpkg_geometry_columns SET geometry_type_name = ?, z = 1, m = 1", (kind,))
    frame = build_frame(path, reach_length_m=5000).frame
    length = 1000 * (math.pi if curved else 2 * math.sqrt(2))
    assert frame["length_m"].tolist() == pytest.approx([length], rel=0.001)
    assert frame["gradient"].tolist() == pytest.approx([30 / length], rel=0.01)


def test_a_few_codes_of_location_are_not_asked_about_as_reaches():
    lines, _ = dendritic(100, seed=1)
    lines = lines[["geometry"]].assign(LOC=[8 if row % 3 else 984 for row in range(len(lines))])
    assert "LOC" not in "".join(build_frame(lines).notes)


def test_neversink_s_geodatabase_needs_no_editing(reference):
    result = build_frame(streams=reference("neversink/NHDPlus_HR_1.gdb"), min_stream_order=2)
    assert "gives its attributes to 488 lines" in "".join(result.notes)
    assert result.frame["length_m"].sum() + result.excluded.length.sum() == pytest.approx(244_100, abs=100)


def test_luxembourg_s_names_keep_their_letters(reference):
    result = build_frame(streams=reference("luxembourg_osm/waterways.shp"))
    assert "Péitruss" in set(result.frame["stream_name"])
    assert result.frame["length_m"].sum() + result.excluded.length.sum() == pytest.approx(691_500, abs=100)
