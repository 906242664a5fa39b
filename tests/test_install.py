"""Installed outside the checkout, the command line runs the chain without QGIS."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
import zipfile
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


def install(source, folder):
    """Install the last commit in a new environment that borrows this one's dependencies, and give its Python."""
    venv.create(folder / "env", with_pip=True)
    python = folder / "env" / "bin" / "python"
    site = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=folder).strip())
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, target, cwd=folder)
        target = next(folder.glob("reddframe-*.whl"))
    call(python, "-m", "pip", "install", target, cwd=folder)
    assert call(python, "-c", "import reddframe; print(reddframe.__file__)", cwd=folder).startswith(str(site))
    return python


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_runs_the_chain(source, tmp_path):
    command = install(source, tmp_path).with_name("reddframe")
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


PROGRAM = """import numpy
import reddframe

frame = reddframe.build_frame("streams.gpkg", species=["coho"], max_gradient={"coho": 0.08}).frame
result = reddframe.draw_sample(frame, n=3, method="pivotal")
print(result.sample, result.settings, result.notes[0].upper(), reddframe.InputError, reddframe.__version__)
page: bytes = reddframe.write_report("totals.csv").report
reddframe.draw_sample(frame, nn=3)  # wrong
reddframe.draw_sample(frame, n=3, method="pivot")  # wrong
reddframe.draw_sample(frame, n=3, seed="one")  # wrong
reddframe.draw_sample(frame, n=numpy.int64(3))
print(result.totals)  # wrong
reddframe.draw_samples(frame, n=3)  # wrong
"""


def test_the_wheel_has_every_module_and_mypy_sees_its_tools(tmp_path):
    python = install("wheel", tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("reddframe-*.whl"))) as wheel:
        packed = {name.removeprefix("reddframe/") for name in wheel.namelist() if name.endswith(".py")}
    tracked = call("git", "ls-tree", "-r", "--name-only", "HEAD", cwd=ROOT).split()
    left_out = ("plugin/", "tests/", "scripts/", "benchmarks/")
    assert packed == {name for name in tracked if name.endswith(".py") and not name.startswith(left_out)}

    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--python-executable", python, "program.py"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    wrong = {("program.py", str(number)) for number, line in enumerate(PROGRAM.splitlines(), 1) if "# wrong" in line}
    assert set(re.findall(r"^(.*):(\d+): error", said, re.MULTILINE)) == wrong, said
    assert 'Unexpected keyword argument "nn"' in said
