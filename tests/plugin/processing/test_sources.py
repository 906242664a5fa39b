"""Layers that show less than their files hold, and several files as one input."""

import json

import pytest

core = pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")


def summary(run, **parameters):
    result = run("check_records", SUMMARY="memory:", **parameters)
    return next(result["SUMMARY"].getFeatures())["rows_read"], result["NOTES"]


@pytest.fixture
def points(project, tmp_path):
    path = tmp_path / "redds.csv"
    rows = ["a,A,2021-11-01,-123.5,44.1", "b,A,2021-11-01,NA,NA", "c,B,2021-11-01,NA,NA", "d,B,2021-11-01,-123.6,44.1"]
    path.write_text("\n".join(["redd_id,reach_id,date,lon,lat", *rows]))
    layer = core.QgsVectorLayer(f"{path.as_uri()}?xField=lon&yField=lat&crs=EPSG:4326", "redds", "delimitedtext")
    return project.addMapLayer(layer)


def test_rows_without_coordinates_are_read_though_qgis_discards_them(run, points):
    assert points.featureCount() == 2
    rows, notes = summary(run, REDDS=points)
    assert rows == 4 and "QGIS does not show 2 rows" in notes
    points.setSubsetString("reach_id = 'A'")
    assert summary(run, REDDS=points)[0] == 2


def test_selected_features_only_needs_a_selection(run, points):
    selected = core.QgsProcessingFeatureSourceDefinition(points.id(), True)
    with pytest.raises(core.QgsProcessingException, match="nothing is selected in redds"):
        summary(run, REDDS=selected)
    points.selectByExpression("redd_id = 'a'")
    assert summary(run, REDDS=selected)[0] == 1


def test_a_layer_s_times_keep_their_zone(run, tmp_path):
    place = {"type": "Point", "coordinates": [-123.5, 44.1]}
    stamps = ("2021-10-05T00:30:00Z", "2021-10-04T06:30:00-07:00")
    features = [{"type": "Feature", "geometry": place, "properties": {"date": stamp}} for stamp in stamps]
    path = tmp_path / "redds.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    notes = summary(run, REDDS=core.QgsVectorLayer(str(path), "redds"))[1]
    assert 'redds, row 1, column "date": the times are in UTC, so 1 row of 2' in notes


def test_a_list_or_a_pattern_of_files(run, tmp_path):
    paths = [tmp_path / f"week {day}.csv" for day in (1, 8)]
    for path in paths:
        path.write_text(f"reach_id,date\nA,2021-11-0{path.stem[-1]}\n")
    for source in (list(map(str, paths)), f"{tmp_path}|layername=week *"):
        assert summary(run, REDDS=source)[0] == 2
        with pytest.raises(core.QgsProcessingException, match="is an input of this run"):
            run("check_records", REDDS=source, SUMMARY=str(paths[1]))
