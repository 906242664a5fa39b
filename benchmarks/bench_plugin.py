"""What the plugin adds to QGIS's start, and what Processing adds to a tool's run."""

from __future__ import annotations

import importlib.util
import os
import sys
import tempfile
from pathlib import Path

from measure import measure, show

_running = []  # QGIS must outlive the call that starts it


def _start_qgis():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    profile = tempfile.TemporaryDirectory()
    os.environ.setdefault("XDG_RUNTIME_DIR", profile.name)
    from qgis.core import QgsApplication

    application = QgsApplication([], True, profile.name)
    application.initQgis()
    sys.path.append(str(Path(application.pkgDataPath(), "python", "plugins")))
    import processing

    _running.extend([application, profile])
    return processing


def _load_plugin():
    import reddframe

    plugin = reddframe.classFactory(None)
    plugin.initProcessing()
    _running.append(plugin)


def start():
    """Everything but three menu entries, in a process that has not imported the plugin."""
    _start_qgis()
    return _load_plugin


def draw(reaches, in_qgis):
    processing = _start_qgis()
    _load_plugin()
    import geopandas as gpd
    import shapely

    import reddframe

    corners = [(500_000 + 1000 * (number % 100), 4_400_000 + 1000 * (number // 100)) for number in range(reaches)]
    lines = [shapely.LineString([(x + 45 * step, y + step % 2) for step in range(20)]) for x, y in corners]
    path = str(Path(_running[1].name, "frame.gpkg"))
    gpd.GeoDataFrame({"reach_id": range(reaches)}, geometry=lines, crs="EPSG:26910").to_file(path)
    if in_qgis:
        return lambda: processing.run("reddframe:draw_sample", {"FRAME": path, "N": 50, "SEED": 1, "SAMPLE": "memory:"})
    return lambda: reddframe.draw_sample(path, 50, seed=1)


if __name__ == "__main__":
    if importlib.util.find_spec("qgis") is None:
        print("The plugin is not measured: qgis cannot be imported by this Python.")
        sys.exit()
    best = min((measure(start, repeats=1) for _ in range(3)), key=lambda cost: cost.cpu_s)
    show("plugin: load, and add every algorithm", best, "target: under 0.1 s")
    for size in (1_000, 10_000):
        show(f"draw_sample, {size:,} reaches, Python function", measure(draw, size, False))
        show(f"draw_sample, {size:,} reaches, through Processing", measure(draw, size, True))
