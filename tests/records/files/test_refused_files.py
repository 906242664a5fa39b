"""A file that is damaged or too large is refused with the cause."""

import zipfile

import pytest

from reddframe import InputError
from support.reading import read


@pytest.mark.parametrize("name", ["a.gpkg", "a.xlsx", "a.geojson"])
def test_a_damaged_file(saved, name):
    with pytest.raises(InputError, match=r"(?i)save it again"):
        read(saved("PK\x03\x04 cut short" if name == "a.xlsx" else "{ cut short", name))


def test_limits(saved, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="characters in one row, and the limit is 1,000,000"):
        read(saved("date,note\n2021-01-01," + "x" * 1_000_001))
    with pytest.raises(InputError, match="the limit is 2,000"):
        read(saved("date" + ",x" * 2000 + "\n2021-01-01\n"))
    with pytest.raises(InputError, match="rows, and the limit is 5,000,000"):
        read(saved("date\n" + "1\n" * 5_000_001))
    monkeypatch.setattr("reddframe.records.files.workbooks.MAX_UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 10_001)
    with pytest.raises(InputError, match="bytes once unpacked"):
        read(tmp_path / "big.xlsx")


@pytest.mark.parametrize(("name", "engine"), [("a.mdb", "Jet"), ("a.accdb", "ACE"), ("renamed.dat", "ACE")])
def test_an_access_database_is_told_how_to_export(saved, name, engine):
    with pytest.raises(InputError, match=r"Access database.*External Data > Export > Excel"):
        read(saved(f"\0\1\0\0Standard {engine} DB\0" + "\0" * 100, name))


def test_a_format_that_only_qgis_reads_is_not_taken_for_a_table(saved):
    with pytest.raises(InputError, match="Open it in QGIS"):
        read(saved('<?xml version="1.0"?>\n<gml:coordinates>1,2 3,4</gml:coordinates>', "rivers.gml"))


def test_a_zip_file_with_shapefiles_in_several_folders(tmp_path):
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name in ("new/a.shp", "old/a.shp"):
            archive.writestr(name, "")
    with pytest.raises(InputError, match=r"layers in several places: new.* old\. Unpack it"):
        read(tmp_path / "both.zip")
