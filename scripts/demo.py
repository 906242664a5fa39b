"""Run the whole chain on the synthetic example basin, through QGIS where there is one: scripts/demo.py FOLDER"""

from __future__ import annotations

import csv
import importlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

MARK = ".reddframe-demo"
CHAIN = (
    "build_frame",
    "draw_sample",
    "assign_species",
    "map_redds",
    "estimate_redds",
    "estimate_trend",
    "write_report",
)


def emptied(folder: Path) -> Path:
    """Clear the folder of an earlier demo, and never any other."""
    if (folder / MARK).exists():
        shutil.rmtree(folder)
    elif folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} holds files that the demo did not make. Give an empty or a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    return folder.resolve()


def through_qgis(folder: Path, profile: str) -> dict[str, Path]:
    """Run each job as the panel does, so that the saved project opens with the panel's results."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.setdefault("XDG_RUNTIME_DIR", profile)
    from qgis.core import Qgis, QgsApplication, QgsProcessingFeedback, QgsProject, QgsReferencedRectangle

    application = QgsApplication([], True, profile)
    application.initQgis()

    from demo_map import draw_map

    import reddframe
    from reddframe.plugin.panel.example import open_example
    from reddframe.plugin.panel.memory import Memory
    from reddframe.plugin.panel.running import PanelRun
    from reddframe.plugin.panel.tables import save_copy

    print(f"Running the chain through QGIS {Qgis.QGIS_VERSION}.")
    plugin = reddframe.classFactory(None)
    plugin.initProcessing()
    project = QgsProject.instance()
    memory = Memory(project)
    frame = open_example(memory, folder)
    (folder / MARK).touch()
    for chosen in memory.choices.values():  # use the frame and draw made here, not the stored ones
        for key in ("FRAME", "SAMPLE"):
            chosen.pop(key, None)
    for name in CHAIN:
        run, feedback = PanelRun(name, memory), QgsProcessingFeedback()
        print(f"  {run.algorithm.displayName()}", flush=True)
        results, succeeded = run.algorithm.run(run.parameters, run.context, feedback)
        if not succeeded:
            sys.exit(feedback.textLog())
        run.finish(results)
    memory.view["step"] = "estimate"
    memory.write()
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(frame.extent().buffered(1500), frame.crs()))
    project.write()
    made = {"QGIS project": Path(project.fileName()), "Map": folder / "map.png", "Totals": folder / "totals.csv"}
    save_copy(memory.layer(memory.records["estimate_redds"].outputs["TOTALS"]), made["Totals"])
    draw_map(memory, made["Map"])
    files = memory.records["write_report"].files
    made |= {
        "Workbook": Path(shutil.copy(files["ESTIMATES"], folder)),
        "Report": Path(shutil.copy(files["REPORT"], folder)),
    }
    project.clear()
    plugin.unload()
    application.exitQgis()
    return made


def through_command_line(folder: Path) -> dict[str, Path]:
    """Run the example's saved analysis."""
    print("QGIS cannot be imported here, so the chain runs through the command line: no QGIS project or map image.")
    command = [sys.executable, "-m", "reddframe"]
    subprocess.run([*command, "example", folder], check=True, capture_output=True)
    (folder / MARK).touch()
    subprocess.run(
        [*command, "run", folder / "analysis.toml", "--out", folder / "results"], check=True, stdout=subprocess.DEVNULL
    )
    names = {
        "Totals": "estimate_redds/totals.csv",
        "Workbook": "write_report/estimates.xlsx",
        "Report": "write_report/report.html",
    }
    return {label: Path(shutil.copy(folder / "results" / name, folder)) for label, name in names.items()}


def show_totals(folder: Path) -> None:
    """Print the last season beside the truth that the basin was made with."""
    totals, truth = (
        list(csv.DictReader((folder / name).read_text("utf-8-sig").splitlines()))
        for name in ("totals.csv", "truth.csv")
    )
    true_redds = {(row["season"], row["species"]): row["redds"] for row in truth}
    season = max(row["season"] for row in totals)
    print(f"\nRedds in {season} (synthetic data)\n{'':12}{'estimate':>9}{'95% interval':>15}{'truth':>8}")
    for row in (row for row in totals if row["season"] == season):
        estimate, lower, upper = (f"{float(row[name]):,.0f}" for name in ("estimate", "lower", "upper"))
        print(f"{row['species']:12}{estimate:>9}{f'{lower} to {upper}':>15}{true_redds[season, row['species']]:>8}")
    print()


def has_qgis() -> bool:
    """Whether this Python can load QGIS."""
    try:
        importlib.import_module("qgis.core")
    except ImportError:
        return False
    return True


def main(folder: Path) -> None:
    folder = emptied(folder)
    with tempfile.TemporaryDirectory() as profile:
        made = through_qgis(folder, profile) if has_qgis() else through_command_line(folder)
    show_totals(folder)
    for label, path in made.items():
        print(f"{label + ':':14}{path}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
