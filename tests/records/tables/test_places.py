"""Each row's place, from geometry or from coordinates as crews write them."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from reddframe import InputError
from reddframe.records.tables import standard
from support.reading import X, Y, line_frame, places, read, read_all


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [
        (-120.5, 37.75),
        (120.5, 37.75),
        (37.75, -120.5),
        (37.75, 120.5),
        ("120-30-00.0", "37-45-00"),
        ("120°30'00\"W", "37°45'00\"N"),
        ("W 120 30.0", "N 37 45.0"),
        ("120* 30' 0\"", "37,75"),
    ],
)
def test_degrees(longitude, latitude):
    data = pd.DataFrame({"date": "2021-01-01", "Long": [longitude, 0], "Lat": [latitude, 0]})
    np.testing.assert_allclose(places(read(data)), [[-120.5, 37.75], [np.nan, np.nan]])


@pytest.mark.parametrize("point", [(141.5, 43.2), (10.4, 63.4), ("127.5 E", 37.5), (172.0, -43.5)])
def test_a_true_east_longitude_stays_east(point):
    assert places(read(pd.DataFrame({"date": ["2021-01-01"], "lon": point[0], "lat": point[1]})))[0, 0] > 0


@pytest.mark.parametrize("header", ["UTM Zone", "zone"])
def test_two_utm_zones_in_one_table(header):
    true = gpd.GeoSeries(shapely.points([[-120.01, 39], [-119.99, 39]]), crs=4326)
    west, east = true.to_crs(32610)[0], true.to_crs(32611)[1]
    data = pd.DataFrame({"date": "2021-01-01", "UTME": [west.x, east.x], "UTMN": [west.y, east.y], header: ["10S", 11]})
    np.testing.assert_allclose(places(read(data)), [[-120.01, 39], [-119.99, 39]])


def test_the_system_of_bare_coordinates():
    redds = pd.DataFrame({"date": "2021-01-01", "x": [X + 5, Y], "y": [Y, X + 5], "zone": [1, 2]})
    assert read(redds).data.crs is None
    for frame in (line_frame(), line_frame().to_crs(4326), line_frame().to_crs(2225)):
        tables, notes = read_all(redds=redds, frame=frame)
        np.testing.assert_allclose(places(tables["redds"], 26910), [[X + 5, Y]] * 2, atol=2)
        assert "row 2: the two coordinates are swapped" in notes
    assert read(redds.assign(x=-123.01, y=40.6), crs="EPSG:26910").data.crs == "EPSG:4326"
    with pytest.raises(InputError, match="in degrees, but the coordinates are not"):
        read(redds, crs="EPSG:4326")
    with pytest.raises(InputError, match="too large for degrees"):
        read(redds.rename(columns={"x": "longitude", "y": "latitude"}))
    with pytest.raises(InputError, match="its coordinates are not degrees"):
        read_all(frame=line_frame().set_crs(4326, allow_override=True))


def test_rows_may_have_either_kind_of_coordinates():
    data = pd.DataFrame({"date": "2021-01-01", "UTME": [None, X], "UTMN": [None, Y], "lon": [-123, None]})
    np.testing.assert_allclose(places(read(data.assign(lat=[40.65, None]))), [[-123, 40.65]] * 2, atol=0.01)


def test_a_local_grid_may_start_at_zero():
    frame = read_all(frame=pd.DataFrame({"reach_id": [1, 2], "easting": [0, 1000], "northing": 0}))[0]["frame"]
    assert frame.data.geometry.x.tolist() == [0, 1000] and frame.data.crs is None


def test_the_kind_of_geometry_is_checked():
    with pytest.raises(InputError, match="must be points, not lines"):
        read(line_frame().assign(date="2021-01-01"))
    with pytest.raises(InputError, match="must be lines, not points"):
        read(line_frame().set_geometry(line_frame().centroid), replace(standard.FRAME, place="line"))
