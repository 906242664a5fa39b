"""Saved analyses, and the bundled example, which is one."""

import shutil

import geopandas as gpd
import pandas as pd
import pytest

import reddframe
from reddframe import cli
from reddframe.engine.saved_analysis import Link, Step, read_recipe, recipe_text


@pytest.fixture(scope="module")
def outputs(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    assert cli.main(["run", str(example / "analysis.toml"), "--out", str(folder)]) == 0
    return folder


def test_the_example_rebuilds_the_frame_and_draw_that_its_surveys_were_made_on(example, outputs):
    for step, name, columns in (
        ("build_frame", "frame", ["reach_id", "subreach_of", "length_m"]),
        ("draw_sample", "sample", ["reach_id", "draw_order", "status"]),
    ):
        made, stored = (gpd.read_file(path / f"{name}.gpkg")[columns] for path in (outputs / step, example))
        pd.testing.assert_frame_equal(made, stored, check_dtype=False)


def test_the_example_comes_near_its_known_truth(example, outputs):
    totals = pd.read_csv(outputs / "estimate_redds" / "totals.csv").merge(pd.read_csv(example / "truth.csv"))
    assert len(totals) == 18
    assert totals["redds"].between(totals["lower"], totals["upper"]).mean() > 0.8
    assert totals["estimate"].sum() == pytest.approx(totals["redds"].sum(), rel=0.2)
    assert (outputs / "write_report" / "report.html").stat().st_size > 100_000


def test_no_step_of_the_example_has_more_than_three_warnings(outputs):
    steps = {path.parent.name: pd.read_csv(path) for path in outputs.glob("*/settings.csv")}
    assert len(steps) == 6
    for step, settings in steps.items():
        assert (settings["name"] == "warning").sum() <= 3, step


def test_a_saved_analysis_gives_the_numbers_of_the_function(example, outputs):
    files = {name: next(example.glob(f"{name}.*")) for name in ("frame", "sample", "surveys", "redds")}
    direct = reddframe.estimate_redds(**files, crs="EPSG:26910", seed=1).totals
    saved = pd.read_csv(outputs / "estimate_redds" / "totals.csv")
    pd.testing.assert_frame_equal(saved[["estimate", "se"]], direct[["estimate", "se"]])


def test_a_second_run_keeps_the_stored_draw_unless_asked(example, tmp_path, capsys):
    shutil.copy(example / "frame.gpkg", tmp_path)
    (tmp_path / "a.toml").write_text(recipe_text([Step("draw_sample", {"frame": "frame.gpkg", "n": 5})]))
    command = ["run", str(tmp_path / "a.toml"), "--out", str(tmp_path / "out")]
    assert cli.main(command) == 0
    draw = (tmp_path / "out" / "draw_sample" / "sample.gpkg").read_bytes()
    assert cli.main(command) == 2 and "overwrite" in capsys.readouterr().err
    assert (tmp_path / "out" / "draw_sample" / "sample.gpkg").read_bytes() == draw
    assert cli.main([*command, "--overwrite"]) == 0
    assert (tmp_path / "out" / "draw_sample" / "sample.gpkg").read_bytes() != draw


def test_the_example_is_copied_but_never_over_a_users_files(example, tmp_path):
    assert cli.main(["example", str(tmp_path)]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in example.iterdir()}
    (tmp_path / "redds.csv").write_text("mine")
    assert cli.main(["example", str(tmp_path)]) == 2
    assert (tmp_path / "redds.csv").read_text() == "mine"


def test_settings_survive_the_file(tmp_path):
    first = {"frame": 'C:\\Größe\\"a".gpkg', "n": {"a, b": 2}, "census": ["7", "x\ny"], "overwrite": True, "seed": 3}
    steps = [Step("draw_sample", first, "draw"), Step("select_reaches", {"sample": Link("draw", "sample")}, "year")]
    (tmp_path / "a.toml").write_text(recipe_text(steps), encoding="utf-8")
    assert read_recipe(tmp_path / "a.toml") == steps


DRAW = '[[step]]\ntool = "draw_sample"\nframe = "frame.gpkg"\nn = 5\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tool = ", "not TOML"),
        ("format = 2\n" + DRAW, "Update Reddframe"),
        ('format = "1"\n' + DRAW, "format must be the number 1"),
        ('tool = "draw_sample"', "[[step]]"),
        (DRAW.replace("draw_sample", "draw"), 'tool is "draw"'),
        (DRAW + DRAW, "step 2: the id"),
        (DRAW + 'id = "../elsewhere"', "step 1: the id"),
        (DRAW + "sead = 1", "Did you mean seed?"),
        (
            DRAW + '[[step]]\ntool = "select_reaches"\nsample = { from = "draw_sample.frame" }',
            "no output of an earlier",
        ),
        (DRAW + DRAW.replace("n = 5", 'id = "big"\nn = 5000'), "Step big:"),
    ],
)
def test_a_faulty_analysis_is_named_and_writes_nothing(example, tmp_path, capsys, text, message):
    shutil.copy(example / "frame.gpkg", tmp_path)
    (tmp_path / "a.toml").write_text(text)
    assert cli.main(["run", str(tmp_path / "a.toml"), "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
