"""GPS tracks as the surveys, from a layer of QGIS."""

import pandas as pd
import pytest

from reddframe.engine import catalog
from support.river_miles import gpx_log
from support.small_basin import frame

core = pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")


def test_a_gpx_files_layer_of_tracks_gives_visits(run, tmp_path):
    frame().to_file(tmp_path / "frame.gpkg")
    pd.DataFrame({"reach_id": ["A"], "date": "2023-12-04"}).to_csv(tmp_path / "redds.csv", index=False)
    tracks = core.QgsVectorLayer(f"{gpx_log(tmp_path)}|layername=tracks", "tracks", "ogr")
    files = {"FRAME": "frame.gpkg", "REDDS": "redds.csv", "TOTALS": "totals.csv"}
    run("count_redds", SURVEYS=tracks, **{key: str(tmp_path / name) for key, name in files.items()})
    assert pd.read_csv(tmp_path / "totals.csv")[["visits", "length_m"]].to_numpy().tolist() == [[2, 4000]]


def test_the_panel_asks_no_reach_of_dated_lines_or_spans(project):
    from reddframe.plugin.panel.guessing import missing_columns

    surveys = next(table for table in catalog.find("estimate_redds").inputs if table.name == "surveys")
    for fields, missing in (
        ("LineString?field=date:date", []),
        ("None?field=date:date&field=rm_lower:double&field=rm_upper:double", []),
        ("None?field=date:date&field=rm_lower:double", ["reach_id"]),
    ):
        assert missing_columns(surveys, core.QgsVectorLayer(fields, "walks", "memory")) == missing
