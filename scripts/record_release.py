"""Record what a release offers, stores and computes: python scripts/record_release.py COMMIT

The fixtures go to tests/contract/releases/VERSION, and are never made again. Run it in `.venv`, which has QGIS.
"""

from __future__ import annotations

import io
import json
import os
import runpy
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
RELEASES = ROOT / "tests" / "contract" / "releases"


def record_commit(commit: str) -> None:
    """Unpack the commit, and observe it from a Python that imports it in place of this checkout."""
    with tempfile.TemporaryDirectory() as folder:
        packed = subprocess.check_output(["git", "-C", ROOT, "archive", "--prefix=reddframe/", commit])
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(folder)
        paths = os.pathsep.join([folder, str(ROOT / "tests")])
        subprocess.run([sys.executable, __file__, commit, folder], env=os.environ | {"PYTHONPATH": paths}, check=True)


def record(commit: str, scratch: Path) -> None:
    """Write the fixtures of the `reddframe` that was unpacked in `scratch`."""
    import reddframe
    from support import contract
    from support.desktop import Desktop
    from support.qgis_start import start

    assert Path(reddframe.__file__).is_relative_to(scratch)
    target = RELEASES / reddframe.__version__
    if target.exists():
        sys.exit(f"{target} is the record of a release, and stays as it is. Raise the version first.")
    made, files = scratch / "record", scratch / "files"
    (made / "figures").mkdir(parents=True)
    archive = runpy.run_path(str(scratch / "reddframe" / "scripts" / "make_zip.py"))["write_zip"](scratch)

    cases = _stored_things(files / "stored", lambda **job: Desktop("season_to_store", scratch / "qgis", archive, **job))
    application, plugin = start(scratch / "profile"), reddframe.classFactory(None)
    plugin.initProcessing()
    algorithms = contract.algorithms()
    with contract.inside(files):
        cases |= _calls(_small_cases(scratch / "reddframe", list(contract.functions())), algorithms)
    shutil.make_archive(str(made / "files"), "zip", files)
    moved = shutil.move(files, scratch / "moved")  # as the tests find it: no longer where it was saved
    with contract.inside(moved):
        _figures(cases, made)
    opened = Desktop("stored_project", scratch / "qgis", archive, project=f"{moved}/stored/project.qgz").answer()
    _write(made / "project.json", opened["seen"])
    _write(made / "functions.json", contract.functions())
    _write(made / "commands.json", contract.commands())
    _write(made / "algorithms.json", algorithms)
    (made / "commit.txt").write_text(subprocess.check_output(["git", "-C", ROOT, "rev-parse", commit], text=True))
    shutil.copytree(made, target)
    plugin.unload()
    application.exitQgis()


def _stored_things(home: Path, desktop: Any) -> dict[str, Any]:
    """Work through a season in the panel, and give the calls that open what it stored."""
    import geopandas as gpd
    import pandas as pd
    from shapely import LineString

    import reddframe

    courses = {"Alder River": [(4000 * step, 150 * (step % 2)) for step in range(7)]}
    for step, name in enumerate(("Bear", "Cedar", "Deer", "Elk", "Fern"), 1):
        start, side = courses["Alder River"][step], (-1) ** step
        courses[f"{name} Creek"] = [(start[0] + 1500, side * (600 if step == 3 else 3000 + 900 * step)), start]
    courses["Deer Creek"][0] = (12_300, -500)  # short enough to be a sub-reach
    lines = [LineString([(420_000 + x, 4_450_000 + y) for x, y in course]) for course in courses.values()]
    home.mkdir(parents=True)
    gpd.GeoDataFrame({"stream_name": list(courses)}, geometry=lines, crs=26910).to_file(home / "streams.gpkg")
    outputs = desktop(home=str(home)).answer()

    def stored(tool: str, output: str) -> str:
        return Path(outputs[tool][output]).relative_to(home.parent).as_posix()

    pack = home.parent / stored("make_field_pack", "FORMS")
    reddframe.check_records(redds=f"{pack}|layername=redds", codes={"species.SS": "coho"}, out=home / "checked")
    frame, draw = stored("build_frame", "FRAME"), stored("update_sample", "SAMPLE_OUT")
    table = pd.DataFrame(gpd.read_file(home.parent / draw))
    table.drop(columns="geometry").to_csv(home / "draw.csv", index=False)
    (home / "analysis.toml").write_text(_SAVED_BY_HAND.format(frame=Path(frame).relative_to("stored").as_posix()))
    records = {name: f"{stored('make_field_pack', 'FORMS')}|layername={name}" for name in ("surveys", "redds")}
    season = {"frame": frame, **records, "codes": "stored/checked/code_list.csv"}
    totals = {name.lower(): stored("estimate_redds", name) for name in ("TOTALS", "SETTINGS", "REACHES")}
    refused = str(table.query("status == 'base'")["reach_id"].iloc[-1])
    calls = {
        "frame": ("draw_sample", {"frame": frame, "n": 5, "seed": 3}),
        "frame-mapped": ("map_redds", {**season, "segment_length_m": 2000, "bandwidth_m": 4000}),
        "draw": ("select_reaches", {"sample": draw, "frame": frame, "year": 2026, "replacements": 2}),
        "draw-as-csv": ("select_reaches", {"sample": "stored/draw.csv", "year": 2027}),
        "draw-updated": ("update_sample", {"sample": draw, "refused": refused, "reason": "Landslide"}),
        "field-pack-and-codes": ("estimate_redds", {**season, "sample": draw, "seed": 5}),
        "totals": ("write_report", {**totals, **season}),
    }
    cases: dict[str, Any] = {f"stored-{name}": {"tool": tool, "arguments": own} for name, (tool, own) in calls.items()}
    return cases | {f"stored-{name}": {"command": ["run", f"stored/{name}.toml"]} for name in ("exported", "analysis")}


_SAVED_BY_HAND = """format = 1

[[step]]
tool = "draw-sample"
id = "draw"
frame = "{frame}"
n = 6
panels = {{ 1 = 50, 2 = 50 }}
first_year = 2030
seed = 2

[[step]]
tool = "select_reaches"
sample = {{ from = "draw.sample" }}
year = 2031
"""


def _small_cases(release: Path, tools: list[str]) -> dict[str, Any]:
    """Have the release's own tests write each tool's small case in the current folder, and give the arguments."""
    code = "import json, pathlib, sys, support.cases as c\n"
    code += "print(json.dumps({tool: c.arguments(tool, pathlib.Path(tool)) for tool in sys.argv[1:]}))"
    variables = os.environ | {"PYTHONPATH": os.pathsep.join([str(release.parent), str(release / "tests")])}
    small: dict[str, Any] = json.loads(subprocess.check_output([sys.executable, "-c", code, *tools], env=variables))
    return small


def _calls(small: dict[str, Any], algorithms: dict[str, Any]) -> dict[str, Any]:
    """Give each small case as a call and a command, the fuller cases, and one for each choice not yet made."""
    import reddframe
    from support import contract
    from support.fuller_cases import fuller_cases

    Path("fuller").mkdir()
    functions, cases = contract.functions(), {}
    for name, given in (small | {f"fuller-{name}": own for name, own in fuller_cases(small).items()}).items():
        tool = name.removeprefix("fuller-").partition("-")[0]
        given = ({"seed": 1} if "seed" in functions[tool] else {}) | given
        cases[name] = {"tool": tool, "arguments": given}
        if name == tool:
            cases[f"{name}-typed"] = {"command": [tool.replace("_", "-"), *contract.flags(given)]}
    cases["geopackages-typed"] = {"command": [*cases["estimate_total-typed"]["command"], "--out-format", "gpkg"]}
    for tool, option, value in contract.untried_choices(functions, algorithms, cases):
        for name, case in [(name, case) for name, case in cases.items() if case.get("tool") == tool]:
            given = case["arguments"] | {option: value}
            with suppress(reddframe.InputError):
                getattr(reddframe, tool)(**given)
                cases[f"{tool}-{option}-{str(value).lower()}"] = {"tool": tool, "arguments": given, "varies": name}
                break
        else:
            sys.exit(f"No case lets {tool} run with {option}={value}. Add one to tests/support/fuller_cases.py.")
    return cases


def _figures(cases: dict[str, Any], made: Path) -> None:
    """Keep each case's figures: of a variant only those that differ, and of a tool's command only the headers."""
    from support import contract

    seen = {}
    for name, case in cases.items():
        tables = seen[name] = contract.figures(case)
        usual = seen.get(case.pop("varies", None), {})
        tables = {table: columns for table, columns in tables.items() if columns != usual.get(table)}
        if name.endswith("-typed"):
            tables = {table: {column: [] for column in columns} for table, columns in tables.items()}
        _write(made / "figures" / f"{name}.json", tables)
    _write(made / "cases.json", cases)


def _write(path: Path, groups: dict[str, dict[str, Any]]) -> None:
    """Write JSON with a line for each parameter or column."""

    def lines(entries: dict[str, Any]) -> str:
        return ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())

    body = ",\n".join(f" {json.dumps(name)}: {{\n{lines(entries)}\n }}" for name, entries in groups.items())
    path.write_text(f"{{\n{body}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        record(sys.argv[1], Path(sys.argv[2]))
    elif len(sys.argv) == 2:
        record_commit(sys.argv[1])
    else:
        sys.exit(__doc__)
