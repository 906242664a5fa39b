"""GIS files give the same table as a clean text file."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from reddframe import InputError
from support.reading import ROWS, X, Y, check_clean, places, read, read_all


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_gis_files(tmp_path, suffix):
    layer = gpd.GeoDataFrame(pd.DataFrame(ROWS[1:], columns=ROWS[0]), geometry=shapely.points([[X, Y], [X + 9, Y]]))
    path = tmp_path / f"Größe.{suffix}"
    layer.set_crs(26910).to_file(path, encoding="utf-8")
    table = read(path, crs="EPSG:26911")
    check_clean(table)
    assert table.data.crs == "EPSG:26910"
    if suffix == "shp":
        path.with_suffix(".prj").unlink()
        bare = read(path, crs="EPSG:26911")
        assert bare.checksum != table.checksum and bare.data.crs == "EPSG:26911"
        path.with_suffix(".dbf").unlink()
        with pytest.raises(InputError, match=r"lacks its \.dbf"):
            read(path)


@pytest.mark.parametrize("as_in_qgis", [False, True])
@pytest.mark.parametrize(("encoding", "stated"), [("utf-8", "UTF-8"), ("cp1252", "1252"), ("latin1", "88591")])
def test_a_shapefile_is_read_in_the_encoding_that_it_states(tmp_path, monkeypatch, encoding, stated, as_in_qgis):
    layer = gpd.GeoDataFrame({"date": ["2021-01-14"], "reach_id": ["@" * 9]}, geometry=[shapely.Point(X, Y)], crs=26910)
    layer.to_file(tmp_path / "a.shp")
    table = tmp_path / "a.dbf"
    table.write_bytes(table.read_bytes().replace(b"@" * 9, "Peña 1".encode(encoding).ljust(9)))
    (tmp_path / "a.cpg").write_text(stated)
    if as_in_qgis:
        monkeypatch.setenv("SHAPE_ENCODING", "")
    assert read(tmp_path / "a.shp").data["reach_id"].tolist() == ["Peña 1"]


def test_a_geopackage_gives_each_role_its_own_layer(tmp_path):
    path = tmp_path / "pack.gpkg"
    for name, reach in (("surveys", "1"), ("redds", "2")):
        row = {"reach_id": [reach], "date": ["2021-01-01"]}
        gpd.GeoDataFrame(row, geometry=[shapely.Point(X, Y)], crs=26910).to_file(path, layer=name)
    tables, _ = read_all(surveys=path, redds=path)
    assert [table.data["reach_id"].item() for table in tables.values()] == ["1", "2"]
    assert tables["surveys"].text_ids and not tables["surveys"].has_place


def test_gpx_waypoints_are_dated_by_local_time(saved):
    points = "".join(
        f'<wpt lat="40.5" lon="-124.1"><time>{time}</time><name>{name}</name><desc>coho</desc></wpt>'
        for name, time in (("a", "2021-01-05T18:00:00Z"), ("b", "2021-01-06T00:30:00Z"))
    )
    gpx = f'<?xml version="1.0"?><gpx version="1.1" creator="" xmlns="http://www.topografix.com/GPX/1/1">{points}</gpx>'
    table = read(saved(gpx, "day.gpx"), columns="species=desc")
    assert table.data[["redd_id", "species"]].values.tolist() == [["a", "coho"], ["b", "coho"]]
    assert (table.data["date"] == "2021-01-05").all()
    np.testing.assert_allclose(places(table), [[-124.1, 40.5]] * 2)
