"""The algorithms through `processing.run` and `qgis_process`: what goes in, what comes out, and what is refused."""

import datetime
import json
import shutil
import subprocess
import sys
import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import reddframe
from reddframe.engine import catalog

core = pytest.importorskip("qgis.core", reason="qgis cannot be imported by this Python")


def table(layer):
    from reddframe.plugin.layers import plain

    return pd.DataFrame([map(plain, row.attributes()) for row in layer.getFeatures()], columns=layer.fields().names())


def scratch(uri, rows, shapes=()):
    layer = core.QgsVectorLayer(uri, "scratch", "memory")
    for number, row in enumerate(rows):
        feature = core.QgsFeature(layer.fields())
        feature.setAttributes(list(row))
        if shapes:
            feature.setGeometry(core.QgsGeometry.fromWkt(shapes[number]))
        assert layer.dataProvider().addFeature(feature)
    return layer


def text_layer(path, options="geomType=none"):
    return core.QgsVectorLayer(f"{path.as_uri()}?{options}", path.stem, "delimitedtext")


def refused(match):
    return pytest.raises(core.QgsProcessingException, match=match)


@pytest.mark.parametrize("name", catalog.names())
def test_parameters_are_the_declared_names_in_capitals_each_with_help(plugin, name):
    tool, algorithm = catalog.find(name), plugin.provider.algorithm(name)
    own = {parameter.name for parameter in tool.all_parameters}
    outputs = {output.name + "_out" * (output.name in own) for output in tool.all_outputs}
    definitions = algorithm.parameterDefinitions()
    assert {each.name() for each in definitions} >= {each.upper() for each in own | outputs}
    assert all(each.help() for each in definitions)
    assert algorithm.shortHelpString()
    assert algorithm.flags() & core.QgsProcessingAlgorithm.Flag.FlagCanCancel
    assert not algorithm.flags() & core.QgsProcessingAlgorithm.Flag.FlagNoThreading


def test_a_choice_takes_its_word_or_its_position(run, case):
    given = case("draw_sample")
    drawn = {value: table(run("draw_sample", **given, METHOD=value)["SAMPLE"]) for value in ("pivotal", 2, "2", "grts")}
    expected = reddframe.draw_sample(**{name.lower(): value for name, value in given.items()}, method="pivotal").sample
    for value in ("pivotal", 2, "2"):
        assert drawn[value]["reach_id"].tolist() == expected["reach_id"].tolist()
    assert drawn["grts"]["reach_id"].tolist() != expected["reach_id"].tolist()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"METHOD": "best"}, "one of grts, stream_order, pivotal"),
        ({"METHOD": 7}, "one of grts"),
        ({"N": 2.5}, "whole number"),
        ({"N": 31}, "30"),
        ({"N": None}, r"\(N\) is needed"),
        ({"CRS": "nowhere"}, "a coordinate system"),
        ({"FRAME": "/no/such/frame.gpkg"}, "frame.gpkg cannot be opened"),
    ],
)
def test_bad_input_names_the_cause_and_writes_nothing(run, case, tmp_path, change, message):
    with refused(message) as caught:
        run("draw_sample", **case("draw_sample") | change, SAMPLE=str(tmp_path / "new" / "sample.gpkg"))
    assert "Traceback" not in str(caught.value)
    assert [path.name for path in tmp_path.iterdir()] == ["draw_sample"]


@pytest.mark.parametrize(
    "mapping", [{"FRAME_REACH_ID_FIELD": "Unit"}, {"COLUMNS": "reach_id=Unit"}, {"COLUMNS": {"reach_id": "Unit"}}]
)
def test_a_column_is_named_by_its_picker_or_by_columns(run, mapping):
    rows = [(f"U{number}", "same", 1000.0 * number, 0.0) for number in range(6)]
    frame = scratch("None?field=Unit:string&field=reach:string&field=x:double&field=y:double", rows)
    sample = table(run("draw_sample", FRAME=frame, N=2, **mapping)["SAMPLE"])
    assert sorted(sample["reach_id"]) == [row[0] for row in rows]


@pytest.mark.parametrize("options", ["geomType=none", "xField=x&yField=y&crs=EPSG:26910"])
def test_ids_in_a_text_layer_are_not_read_as_numbers(run, tmp_path, options):
    path = tmp_path / "frame.csv"
    path.write_text("reach_id,x,y\n1.1,500000,4450000\n1.10,501000,4450000\n1.2,502000,4450000\n")
    layer = text_layer(path, options)
    assert table(layer)["reach_id"].tolist() == [1.1, 1.1, 1.2]  # QGIS's own reading
    assert sorted(table(run("draw_sample", FRAME=layer, N=2)["SAMPLE"])["reach_id"]) == ["1.1", "1.10", "1.2"]


def test_a_workbook_layer_is_read_from_its_own_sheet(run, tmp_path):
    path = tmp_path / "frames.xlsx"
    with pd.ExcelWriter(path) as book:
        for sheet in ("old", "new"):
            frame = pd.DataFrame(
                {"reach_id": [f"{sheet}{n}" for n in range(4)], "easting": range(0, 4000, 1000), "northing": 0}
            )
            frame.to_excel(book, sheet_name=sheet, index=False)
    result = run(
        "draw_sample", FRAME=core.QgsVectorLayer(f"{path}|layername=new"), N=2, SAMPLE="memory:", SETTINGS="memory:"
    )
    assert sorted(table(result["SAMPLE"])["reach_id"]) == ["new0", "new1", "new2", "new3"]
    assert "frames.xlsx" in table(result["SETTINGS"]).set_index("name")["value"]["frame"]


def test_a_filter_and_unsaved_edits_are_respected(run, case):
    layer = core.QgsVectorLayer(case("draw_sample")["FRAME"])
    layer.setSubsetString("reach_id < 'R10'")
    assert run("draw_sample", FRAME=layer, N=2)["SAMPLE"].featureCount() == 10
    layer.setSubsetString("")
    layer.startEditing()
    layer.deleteFeatures(layer.allFeatureIds()[:5])
    assert run("draw_sample", FRAME=layer, N=2)["SAMPLE"].featureCount() == 25
    layer.rollBack()


def test_null_dates_curves_and_repeated_fids_all_get_through(run, tmp_path):
    from qgis.PyQt.QtCore import QDate

    rows = [(1, f"R{number}", QDate(2023, 1, 1 + number), [None, "coho"][number % 2]) for number in range(8)]
    shapes = [f"POINT M({500_000 + 10 * number} 4450000 5)" for number in range(8)]
    fields = "field=fid:integer&field=redd_id:string&field=date:date&field=species:string"
    result = run(
        "assign_species",
        REDDS=scratch(f"PointM?crs=EPSG:26910&{fields}", rows, shapes),
        REDDS_OUT=str(tmp_path / "r.gpkg"),
    )
    redds = table(core.QgsVectorLayer(result["REDDS_OUT"])).sort_values("redd_id")
    assert redds["date"].tolist() == [datetime.date(2023, 1, day) for day in range(1, 9)]
    assert redds["species_source"].tolist() == ["predicted", "field"] * 4

    arcs = [f"CIRCULARSTRING({x} 0, {x + 500} 500, {x + 1000} 0)" for x in range(0, 4000, 1000)]
    frame = scratch(
        "CircularString?crs=EPSG:26910&field=fid:integer&field=reach_id:integer", [(7, n) for n in range(4)], arcs
    )
    sample = gpd.read_file(run("draw_sample", FRAME=frame, N=2, SAMPLE=str(tmp_path / "s.gpkg"))["SAMPLE"])
    assert sample.length.tolist() == pytest.approx([np.pi * 500] * 4, rel=1e-3)


def test_totals_go_to_csv_and_geopackage_under_any_name(run, case, tmp_path):
    given, folder = case("estimate_redds"), tmp_path / "Río Ñ 鮭"
    expected = reddframe.estimate_redds(**{name.lower(): value for name, value in given.items()}).totals
    for name, read in (("año.csv", pd.read_csv), ("año.gpkg", gpd.read_file)):
        totals = read(run("estimate_redds", **given, TOTALS=str(folder / name))["TOTALS"])
        assert totals["se"].tolist() == pytest.approx(expected["se"].tolist(), rel=1e-12)
    assert sorted(path.name for path in folder.iterdir()) == ["año.csv", "año.gpkg"]


@pytest.mark.parametrize(
    "form", ["{}.gpkg", "{}", "{}.gpkg|layername=frame", "ogr:dbname='{}.gpkg' table=\"frame\" (geom)"]
)
def test_an_input_is_never_written_over(run, case, tmp_path, form):
    given, frame = case("estimate_redds"), tmp_path / "estimate_redds" / "frame.gpkg"
    with refused("is an input"):
        run("estimate_redds", **given, REACHES=form.format(frame.with_suffix("")))
    assert len(gpd.read_file(frame)) == 20


def test_a_draw_is_replaced_only_when_asked(run, case, tmp_path):
    given, path = case("draw_sample"), tmp_path / "sample.gpkg"
    run("draw_sample", **given, SAMPLE=str(path))
    stored = path.read_bytes()
    for destination in (str(path), str(path.with_suffix("")), f"{path}|layername=sample"):
        with refused("may hold a draw"):
            run("draw_sample", **given | {"N": 3}, SAMPLE=destination)
    assert path.read_bytes() == stored
    run("draw_sample", **given | {"N": 3}, SAMPLE=f"{path}|layername=second")
    run("draw_sample", **given | {"N": 5}, SAMPLE=f"{path}|layername=sample", OVERWRITE=True)
    assert [(gpd.read_file(path, layer=name)["status"] == "base").sum() for name in ("sample", "second")] == [5, 3]


def test_one_output_that_fails_leaves_the_others_as_they_were(run, case, tmp_path):
    totals = tmp_path / "totals.csv"
    totals.write_text("last year's")
    with refused("could not be"):  # GPX takes no such fields
        run("estimate_redds", **case("estimate_redds"), TOTALS=str(totals), REACHES=str(tmp_path / "reaches.gpx"))
    assert totals.read_text() == "last year's"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["estimate_redds", "totals.csv"]
    with refused("Two outputs"):
        run("estimate_redds", **case("estimate_redds"), TOTALS=str(totals), REACHES=str(totals))


def test_cancelling_stops_the_run_and_writes_nothing(run, case, tmp_path):
    feedback, heard = core.QgsProcessingFeedback(), []
    feedback.progressChanged.connect(lambda percent: (heard.append(percent), percent >= 15 and feedback.cancel()))
    with refused("Cancelled"):
        run("estimate_redds", feedback, **case("estimate_redds"), TOTALS=str(tmp_path / "totals.csv"))
    assert 15 <= max(heard) < 90
    assert not (tmp_path / "totals.csv").exists()


def test_notes_and_the_seed_are_in_the_log_and_the_results(run, case):
    given, feedback = case("map_redds"), core.QgsProcessingFeedback()
    notes = reddframe.map_redds(**{name.lower(): value for name, value in given.items()}).notes
    found = run("map_redds", feedback, **given, MISTYPED=1)["NOTES"].splitlines()
    assert len(found) == len(notes) > 0
    assert all(text in feedback.textLog() for text in [*found, "MISTYPED is not a parameter"])
    first = table(run("draw_sample", feedback, **case("draw_sample") | {"SEED": None})["SAMPLE"])
    seed = feedback.textLog().split("Random seed: ")[1].split(".")[0]
    assert table(run("draw_sample", **case("draw_sample") | {"SEED": seed})["SAMPLE"]).equals(first)


def test_only_what_may_change_a_figure_is_a_warning(run, tmp_path):
    from reddframe.plugin.processing.run import Log

    path, log = tmp_path / "redds.csv", Log()
    path.write_text("redd_id,date,species\nA,2024-11-01,coho\nB,2024-11-01,cohoe\n")
    expected = reddframe.check_records(redds=path)
    found = run("check_records", log, REDDS=str(path))
    assert found["WARNINGS"].splitlines() == log.warnings == expected.warnings
    assert any("cohoe" in text for text in log.warnings)
    assert found["NOTES"].startswith("Tally.")
    assert not any(text.startswith("Tally.") for text in log.warnings)


def test_a_report_goes_to_a_folder_or_to_files(run, case, tmp_path):
    result = run("write_report", **case("write_report"), OUT=str(tmp_path / "out"))
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["estimates.xlsx", "report.html"]
    assert result["REPORT"] == str(tmp_path / "out" / "report.html")
    run("write_report", **case("write_report"), REPORT=str(tmp_path / "mine"))
    assert "Alder Creek" in (tmp_path / "mine.html").read_text(encoding="utf-8")


def test_elevations_are_the_cells_under_the_points(project, tmp_path):
    import rasterio
    from pyproj import CRS, Transformer

    from reddframe.plugin.processing.elevation import ElevationModel, Sampler
    from reddframe.plugin.processing.worker import Worker

    cells = (np.arange(700)[:, None] * 10 + np.arange(600) % 10).astype("int16")  # more than one tile each way
    cells[3, 4] = -9999
    grid = {
        "crs": "EPSG:26910",
        "transform": rasterio.transform.from_origin(500_000, 4_450_000, 10, 10),
        "nodata": -9999,
    }
    with rasterio.open(tmp_path / "dem.tif", "w", "GTiff", 600, 700, 1, dtype="int16", **grid) as raster:
        raster.write(cells, 1)
        raster.units, raster.scales, raster.offsets = ["ft"], [0.5], [100]
    rows, columns = np.array([0, 699, 511, 512, 3, 700]), np.array([0, 599, 512, 511, 4, 0])
    x, y = Transformer.from_crs(26910, 4326, always_xy=True).transform(500_005 + 10 * columns, 4_449_995 - 10 * rows)
    worker, wkt = Worker(), CRS(4326).to_wkt()
    sampler = Sampler(ElevationModel(core.QgsRasterLayer(str(tmp_path / "dem.tif"), "dem")), worker)
    expected = 100 + 0.5 * np.array([0, 6999, 5112, 5121, np.nan, np.nan])
    np.testing.assert_array_equal(worker.run(lambda: sampler(x, y, wkt)), expected)
    assert sampler.unit == "ft"


def test_an_absent_or_old_package_is_named_with_its_remedy(run, case, monkeypatch):
    given = case("draw_sample")
    with monkeypatch.context() as patch, refused("shapely 2.0 or newer, and this QGIS has 1.8.5.*--no-binary"):
        patch.setattr(shapely, "__version__", "1.8.5")
        run("draw_sample", **given)
    with monkeypatch.context() as patch, refused("package geopandas, which is not installed. To add it"):
        patch.setitem(sys.modules, "geopandas", None)
        run("draw_sample", **given)


def test_a_run_needs_no_standard_error_stream(run, case, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert run("draw_sample", **case("draw_sample"))["SAMPLE"].featureCount() == 30


def test_a_model_passes_one_tool_s_output_to_the_next(project, case):
    import processing

    model, source = core.QgsProcessingModelAlgorithm("chain"), core.QgsProcessingModelChildParameterSource
    steps = {"build_frame": case("build_frame"), "draw_sample": {"N": "2", "METHOD": 1}}
    for name, given in steps.items():
        child = core.QgsProcessingModelChildAlgorithm(f"reddframe:{name}")
        child.setChildId(name)
        for key, value in given.items():
            child.addParameterSources(key, [source.fromStaticValue(value)])
        if name == "draw_sample":
            child.addParameterSources("FRAME", [source.fromChildOutput("build_frame", "FRAME")])
            output = core.QgsProcessingModelOutput("drawn")
            output.setChildId(name)
            output.setChildOutputName("SAMPLE")
            child.setModelOutputs({"drawn": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    name = model.destinationParameterDefinitions()[0].name()
    assert table(processing.run(model, {name: "memory:"})[name])["status"].tolist().count("base") == 2


def test_qgis_process_takes_words_and_numbers(archive, case, tmp_path):
    from support.desktop import environment

    with zipfile.ZipFile(archive) as files:
        files.extractall(tmp_path / "plugins")
    variables = environment(tmp_path) | {"QGIS_PLUGINPATH": str(tmp_path / "plugins"), "QT_QPA_PLATFORM": "offscreen"}
    program = shutil.which("qgis_process.bin") or "qgis_process"  # Debian 12's wrapper passes an unknown flag
    given = case("draw_sample") | {"METHOD": "pivotal"}
    words = [f"{name}={value}" for name, value in given.items()] + [f"SAMPLE={tmp_path / 'sample.gpkg'}"]
    subprocess.run([program, "plugins", "enable", "reddframe"], env=variables, check=True, capture_output=True)
    done = subprocess.run(
        [program, "--json", "run", "reddframe:draw_sample", "--", *words], env=variables, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    expected = reddframe.draw_sample(**{name.lower(): value for name, value in given.items()}).sample
    assert (
        gpd.read_file(json.loads(done.stdout)["results"]["SAMPLE"])["reach_id"].tolist()
        == expected["reach_id"].tolist()
    )


def test_a_panel_run_on_a_picked_fid_and_an_emptied_picker_is_exported_faithfully(project, case, tmp_path):
    from reddframe.cli import main
    from reddframe.plugin.panel.export import export_settings
    from reddframe.plugin.panel.memory import Memory
    from reddframe.plugin.panel.running import PanelRun

    frame = gpd.read_file(case("estimate_redds")["FRAME"]).assign(reach_id="same", stratum=[*"ab"] * 10)
    frame.to_file(tmp_path / "frame.gpkg")
    layer = project.addMapLayer(core.QgsVectorLayer(str(tmp_path / "frame.gpkg"), "frame"))
    memory = Memory(project)
    memory.view["folder"] = str(tmp_path)
    memory.choices["draw_sample"], memory.headers[layer.id()] = {"N": "5"}, {"reach_id": "fid", "stratum": ""}
    run = PanelRun("draw_sample", memory)
    drawn = table(
        memory.layer(
            run.finish(run.algorithm.run(run.parameters, run.context, core.QgsProcessingFeedback())[0]).outputs[
                "SAMPLE"
            ]
        )
    )
    assert sorted(drawn["reach_id"]) == list(range(1, 21))
    assert drawn["stratum"].nunique() == 1
    export_settings(memory, tmp_path / "saved.toml")
    assert main(["run", str(tmp_path / "saved.toml"), "--out", str(tmp_path / "out")]) == 0
    again = gpd.read_file(tmp_path / "out" / "draw_sample" / "sample.gpkg")
    assert again["reach_id"].tolist() == drawn["reach_id"].tolist()


def test_the_panel_s_report_takes_a_run_s_tables_only_with_that_run_s_totals(project, case):
    from reddframe.plugin.panel import choices
    from reddframe.plugin.panel.memory import Memory, Record

    path = case("write_report")["TOTALS"]
    own, settings, other = project.addMapLayers([core.QgsVectorLayer(path, name) for name in "abc"])
    memory = Memory(project)
    memory.records["estimate_redds"] = Record("estimate_redds", outputs={"TOTALS": own.id(), "SETTINGS": settings.id()})
    assert [choices.values("write_report", memory)[key] for key in ("TOTALS", "SETTINGS")] == [own, settings]
    memory.choices["write_report"] = {"TOTALS": other.id()}
    assert [choices.values("write_report", memory)[key] for key in ("TOTALS", "SETTINGS")] == [other, None]
