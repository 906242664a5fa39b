"""Outputs appear whole or not at all, and users' text stays text."""

import os
import sqlite3

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from reddframe import InputError
from reddframe.records.files.writing import write_files
from reddframe.records.tables.schema import Column, Schema
from support.reading import X, Y, line_frame, read

VALUE = Schema((Column("size", "number", ""),))
AWKWARD = ["=1+1", "+x", "-x", "@x", "'=x", "it's", "-3", "Peña", 'a,"b"\nc', "x'); DROP TABLE t;--"]


@pytest.mark.parametrize("suffix", ["csv", "gpkg"])
def test_our_own_outputs_read_back_unchanged(tmp_path, suffix):
    numbers = np.random.default_rng(1).normal(size=len(AWKWARD)) * 1e3
    path = tmp_path / "Größe" / f"out.{suffix}"
    write_files({path: pd.DataFrame({"=text": AWKWARD, "size": numbers})})
    data = read(path, VALUE).data
    assert data["=text"].tolist() == AWKWARD and data["size"].tolist() == numbers.tolist()
    if suffix == "csv":
        plain = pd.read_csv(path)
        assert plain["'=text"].tolist()[:4] == ["'=1+1", "'+x", "'-x", "'@x"] and plain["size"].dtype == float


def test_a_geopackage_keeps_every_row_and_type(tmp_path):
    table = gpd.GeoDataFrame(
        {
            "fid": [1, 1],
            "geom": ["a", None],
            "Geom": pd.Categorical(["b", "b"]),
            "n": pd.array([2**40, None], dtype="Int64"),
            "yes": pd.array([True, None], dtype="boolean"),
            "day": pd.to_datetime(["2021-01-02", None]),
        },
        geometry=[shapely.Point(X, Y), None],
        crs=26910,
    )
    plain = pd.DataFrame(table.drop(columns="geometry"))
    tables = {"full": table, "empty": table.iloc[:0], "plain": plain, "none": plain.iloc[:0]}
    write_files({tmp_path / f"{name}.gpkg": own for name, own in tables.items()})
    for name, own in tables.items():
        database = sqlite3.connect(tmp_path / f"{name}.gpkg")
        rows = database.execute(f'SELECT fid, geom, Geom_, n, yes, day FROM "{name}"').fetchall()
        database.close()
        assert rows == [(1, "a", "b", 2**40, 1, "2021-01-02"), (1, None, "b", None, None, None)][: len(own)]
    assert gpd.read_file(tmp_path / "full.gpkg").crs == "EPSG:26910"


@pytest.mark.parametrize("failing", ["os.replace", "pathlib.Path.write_bytes"])
def test_a_locked_file_or_full_disk_leaves_the_folder_as_it_was(tmp_path, monkeypatch, failing):
    old = {tmp_path / "a.csv": b"old a", tmp_path / "c.csv": b"old c"}
    write_files(old)
    real = {"os.replace": os.replace, "pathlib.Path.write_bytes": type(tmp_path).write_bytes}[failing]

    def fail_at_c(path, other):
        if path.name == "c.csv":
            raise PermissionError(13, "in use")
        return real(path, other)

    monkeypatch.setattr(failing, fail_at_c)
    with pytest.raises(InputError, match=r"c\.csv \(in use\), so no output was saved"):
        write_files({tmp_path / name: b"new" for name in ("a.csv", "b.csv", "c.csv")})
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == old


def test_a_geopackage_that_is_open_elsewhere_is_not_replaced(tmp_path):
    path = tmp_path / "a.gpkg"
    write_files({path: line_frame()})
    database = sqlite3.connect(path)
    database.execute("PRAGMA journal_mode=WAL")
    database.execute("SELECT * FROM a").fetchall()
    with pytest.raises(InputError, match="open elsewhere"):
        write_files({path: line_frame().iloc[:1]})
    database.close()
    assert len(gpd.read_file(path)) == 3


@pytest.mark.filterwarnings("ignore")  # GDAL's own complaints
def test_a_geopackage_that_lacks_room_for_its_last_page_is_not_kept(tmp_path):
    resource = pytest.importorskip("resource")
    layer = gpd.GeoDataFrame(geometry=shapely.points(np.arange(4000).reshape(-1, 2)), crs=26910)
    write_files({tmp_path / "a.gpkg": layer})
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, ((tmp_path / "a.gpkg").stat().st_size - 8192, before[1]))
    try:
        with pytest.raises(InputError, match="no output was saved"):
            write_files({tmp_path / "full" / "a.gpkg": layer})
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert not (tmp_path / "full").exists()
