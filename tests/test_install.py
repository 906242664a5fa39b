"""Installed outside the checkout, the command line runs the chain without QGIS."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[1]
pytestmark = pytest.mark.skipif(
    not os.environ.get("REDDFRAME_TEST_INSTALL"), reason="needs pip's index; make test-wheels runs it"
)


def call(*command, cwd):
    done = subprocess.run([str(part) for part in command], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_runs_the_chain(source, tmp_path):
    """The package is that of the last commit; its dependencies are borrowed from this environment."""
    venv.create(tmp_path / "env", with_pip=True)
    python, command = tmp_path / "env" / "bin" / "python", tmp_path / "env" / "bin" / "reddframe"
    site = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=tmp_path).strip())
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, target, cwd=tmp_path)
        target = next(tmp_path.glob("reddframe-*.whl"))
    call(python, "-m", "pip", "install", target, cwd=tmp_path)
    assert call(python, "-c", "import reddframe; print(reddframe.__file__)", cwd=tmp_path).startswith(str(site))

    call(command, "example", "basin", cwd=tmp_path)
    for line in (
        "build-frame --streams basin/streams.gpkg --dem basin/dem.tif --barriers basin/barriers.gpkg "
        "--species chinook coho steelhead --max-gradient 0.08 --out plan",
        "draw-sample --frame plan/frame.gpkg --n 24 --seed 2019 --out plan",
        "assign-species --redds basin/redds.csv --out species",
        "estimate-redds --frame plan/frame.gpkg --sample plan/sample.gpkg --surveys basin/surveys.csv "
        "--redds basin/redds.csv --out totals",
        "write-report --totals totals/totals.csv --reaches totals/reaches.gpkg --out report",
    ):
        call(command, *line.split(), cwd=tmp_path)
    assert len(pd.read_csv(tmp_path / "totals" / "totals.csv")) == 18
    assert "Steelhead: an estimated" in (tmp_path / "report" / "report.html").read_text("utf-8")
