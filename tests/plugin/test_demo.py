"""`make demo`: through QGIS where there is one, and through the command line elsewhere."""

import importlib.util
import subprocess
import sys

import pandas as pd
import pytest

import reddframe
from support.desktop import ROOT


def demo(folder):
    return subprocess.run([sys.executable, ROOT / "scripts" / "demo.py", folder], capture_output=True, text=True)


@pytest.mark.slow
def test_the_demo_ends_with_the_report_and_has_the_stored_basin_s_totals(tmp_path, example):
    done = demo(tmp_path)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1].split(maxsplit=1) == ["Report:", str(tmp_path / "report.html")]
    with_qgis = importlib.util.find_spec("qgis") is not None
    assert ("through QGIS" if with_qgis else "through the command line") in done.stdout
    assert [(tmp_path / name).exists() for name in ("example.qgz", "map.png")] == [with_qgis] * 2
    files = [example / name for name in ("frame.gpkg", "surveys.csv", "redds.csv")]
    expected = reddframe.estimate_redds(*files, sample=example / "sample.gpkg", crs="EPSG:26910", seed=1).totals
    assert pd.read_csv(tmp_path / "totals.csv")["upper"].tolist() == pytest.approx(expected["upper"].tolist())


def test_the_demo_leaves_a_folder_of_other_files_alone(tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    assert "did not make" in demo(tmp_path).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]
