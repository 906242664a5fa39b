"""The panel, driven by clicks in the real QGIS desktop under Xvfb."""

from pathlib import Path

import pandas as pd
import pytest

import reddframe
from reddframe.cli import main
from support.desktop import Desktop

NUMBERS = ["estimate", "se", "lower", "upper"]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("Río Ñ")


@pytest.fixture(scope="module")
def tour(archive, home):
    return Desktop("example_tour", home, archive).answer()


@pytest.fixture(scope="module")
def reopened(archive, home, tour):
    return Desktop("reopened", home, archive, project=tour["project"]).answer()


def assert_same_totals(rows, expected):
    pd.testing.assert_frame_equal(pd.DataFrame(rows)[NUMBERS], expected[NUMBERS], rtol=1e-9, check_dtype=False)


def names(tree):
    return [next(iter(node)) if isinstance(node, dict) else node for node in tree]


def test_starting_qgis_and_opening_the_panel_load_nothing_heavy(tour):
    assert tour["heavy"] == []


def test_layers_are_picked_and_passed_on(tour):
    assert tour["guessed"] == ["Streams", "Elevation", "Barriers", None]
    assert tour["after_frame"] == ["draw_sample", "Reach frame"]
    assert tour["mapped_redds"] == "Redds by species"
    assert tour["estimate_inputs"] == ["Stored frame", "Surveys", "Redd sightings", "Stored sample"]


def test_a_refusal_is_shown_in_place_and_leaves_no_folder(tour):
    assert "5,000" in tour["refusal"]
    assert "Traceback" not in tour["refusal"]
    assert all(any(folder.iterdir()) for folder in Path(tour["project"]).with_name("Reddframe results").iterdir())


def test_choosing_a_row_zooms_to_it(tour):
    share_of_width, metres_from_centre = tour["zoom"]
    assert share_of_width < 0.2
    assert metres_from_centre < 1


def test_the_totals_shown_and_saved_are_the_function_s(tour, home, example):
    files = [example / name for name in ("frame.gpkg", "surveys.csv", "redds.csv")]
    seed = tour["totals"][0]["seed"]
    expected = reddframe.estimate_redds(*files, sample=example / "sample.gpkg", crs="EPSG:26910", seed=seed).totals
    assert_same_totals(tour["totals"], expected)
    assert_same_totals(pd.read_csv(home / "totals.csv"), expected)
    first = expected.iloc[0]
    assert tour["cells"][0]["Estimate"] == f"{first.estimate:,.0f}"
    assert tour["cells"][0]["95% interval"] == f"{first.lower:,.0f} to {first.upper:,.0f}"
    assert tour["chart_rows"] == len(expected)


def test_every_file_is_made_and_the_report_has_the_totals(tour):
    files = tour["pack"] | tour["atlas"] | tour["map"] | tour["report"]
    assert set(files) == {"forms.gpkg", "reaches.gpx", "atlas.pdf", "map.pdf", "report.html", "estimates.xlsx"}
    assert all(Path(path).stat().st_size > 1000 for path in files.values())
    report = Path(files["report.html"]).read_text(encoding="utf-8")
    assert "Winter &lt;runs&gt;" in report
    assert tour["cells"][-1]["Estimate"] in report
    assert "Save the report" in tour["help"]


def test_the_layer_tree_has_one_group_for_each_job(tour):
    assert names(tour["tree"]) == ["Reddframe", "Example basin (synthetic)"]
    groups = {name: content for node in tour["tree"][0]["Reddframe"] for name, content in node.items()}
    assert len(groups) == len(tour["tree"][0]["Reddframe"]) == 8
    assert names(groups["Estimate redd totals"]) == ["Redds by species", "Redds by reach", "Tables"]


def test_exported_settings_give_the_same_numbers(tour, tmp_path):
    assert main(["run", str(Path(tour["project"]).with_name("exported.toml")), "--out", str(tmp_path)]) == 0
    assert_same_totals(tour["totals"], pd.read_csv(tmp_path / "estimate_redds" / "totals.csv"))
    assert (tmp_path / "write_report" / "report.html").exists()


def test_a_reopened_project_has_its_settings_and_results(tour, reopened):
    assert reopened["open"] == ["estimate", "write_report", "Winter <runs>"]
    assert reopened["plan"] == ["4", "Reach frame"]
    assert reopened["cells"] == tour["cells"]


def test_a_new_draw_keeps_the_old_one_and_stays_out_of_the_estimate(reopened):
    assert {"Earlier results": ["Sample (earlier)"]} in reopened["second_draw"]
    assert reopened["kept"] == ["Stored frame", "Stored sample"]


def test_selected_features_and_picked_fields_are_used_and_exported(tour, reopened, example, tmp_path):
    surveys, redds = (pd.read_csv(example / name).query("date < '2020-08-01'") for name in ("surveys.csv", "redds.csv"))
    options = {"sample": example / "sample.gpkg", "crs": "EPSG:26910", "seed": reopened["selected"][0]["seed"]}
    expected = reddframe.estimate_redds(example / "frame.gpkg", surveys, redds, **options).totals
    assert_same_totals(reopened["selected"], expected)
    assert reopened["comparison"] == "Redd totals (earlier)"
    assert main(["run", str(Path(tour["project"]).with_name("selected.toml")), "--out", str(tmp_path)]) == 0
    assert_same_totals(reopened["calibrated"], pd.read_csv(tmp_path / "estimate_redds" / "totals.csv"))


def test_the_dialog_fills_its_pickers_and_hides_those_it_does_not_need(reopened):
    assert reopened["dialog"]["date"] == "Survey Date"
    assert reopened["dialog"]["training_hidden"]


def test_unloading_during_a_run_leaves_nothing_behind(reopened):
    assert reopened["left"] == [False] * 4


def test_each_job_on_the_newaukum_layers_takes_few_choices(archive, reference, tmp_path):
    lines = ("CoreNewaukumCohoSurveys", "Newaukum_CohoGRTS_SurveyFrame", "GRTS_NewaukumLayerNoCore")
    layers = {
        "lines": [str(reference(f"newaukum/{name}.shp")) for name in lines],
        "redds": str(reference("newaukum/CohoRedds_2020.shp")),
    }
    seen = Desktop("newaukum", tmp_path, archive, **layers).answer()
    assert seen["streams"] == "Newaukum_CohoGRTS_SurveyFrame"
    assert seen["base"] == 25
    assert seen["mapped"] == seen["totals"][0]["redds_counted"] > 800
    assert "coho_grts_" in seen["asked"][0]  # may be a range, which costs the planner a click to run again
    assert not any(text.startswith("Redds by species") for text in seen["asked"])  # not again of a job's output
    assert seen["planner"] == [6, "forms.gpkg", "reaches.gpx", "atlas.pdf"]
    assert seen["analyst"] == [4, "map.pdf"]  # one is to accept the review
    assert seen["manager"] == [7, "report.html", "estimates.xlsx"]  # the review, and again for an assumption
    assert seen["problem"] == pytest.approx([0, 8000], abs=0.01, rel=0.01)
