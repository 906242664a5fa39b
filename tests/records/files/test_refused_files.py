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
