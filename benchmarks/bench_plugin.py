"""What the plugin adds to QGIS's start, what Processing adds to a tool's run, and how soon the panel answers."""

from __future__ import annotations

import importlib.util
import os
import sys
import tempfile
import time
from pathlib import Path

from measure import measure, show

REVIEWED_ROWS = 100_000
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


def review(folder, kind):
    """From the press of a job's button to the whole tally on the screen, with the libraries already loaded."""
    _start_qgis()
    _load_plugin()
    from qgis.core import QgsProject, QgsVectorLayer
    from qgis.gui import QgsMapCanvas
    from qgis.PyQt.QtCore import QEventLoop, QTimer

    from reddframe.plugin.panel.jobs import STEPS
    from reddframe.plugin.panel.memory import Memory
    from reddframe.plugin.panel.page import Page

    sources = {
        "CSV": (f"{folder}/redds.csv", "redds", "ogr"),
        "GeoPackage": (f"{folder}/redds.gpkg", "redds", "ogr"),
        "CSV as points": (
            f"file://{folder}/redds.csv?xField=easting&yField=northing&crs=EPSG:26910",
            "redds",
            "delimitedtext",
        ),
    }
    QgsProject.instance().addMapLayer(QgsVectorLayer(*sources[kind]))
    page, loop, clock, ticks = Page(STEPS[2], QgsMapCanvas(), Memory(QgsProject.instance())), QEventLoop(), QTimer(), []
    page.open("count_redds")
    page.asking.connect(loop.quit)
    page.ended.connect(loop.quit)
    clock.timeout.connect(lambda: ticks.append(time.perf_counter()))
    clock.start(10)

    def press():
        ticks[:] = [time.perf_counter()]
        page.run_button.click()
        loop.exec()
        opened = time.perf_counter() - ticks[0]
        if page.dialog.reviewer.busy:
            page.dialog.reviewer.ready.connect(loop.quit)
            loop.exec()
        ticks.append(time.perf_counter())
        if f"{REVIEWED_ROWS:,} rows read" not in page.dialog.tally.text():
            raise RuntimeError(page.dialog.error.text())
        pause = max(b - a for a, b in zip(ticks, ticks[1:]))
        Path(folder, "remark.txt").write_text(f"opens in {opened:.2f} s (target 2 s); longest pause {pause:.2f} s")
        page.dialog.reject()
        _running.append(clock)

    press()
    return press


def _frame_layer(basins):
    """The example's frame of 80 reaches, side by side so many times."""
    _start_qgis()
    _load_plugin()
    import geopandas as gpd
    import pandas as pd
    from qgis.core import QgsProject, QgsVectorLayer

    from reddframe.plugin.common import RESOURCES

    one, across = gpd.read_file(RESOURCES / "example" / "frame.gpkg"), round(basins**0.5)
    ids, copies = ["reach_id", "frame_order", "downstream_id", "subreach_of"], []
    for number in range(basins):
        copy = one.set_geometry(one.translate(27_000 * (number % across), 18_000 * (number // across)))
        copies.append(copy.assign(basin=number + 1, **(one[ids].astype("Int64") + len(one) * number)))
    path = str(Path(_running[1].name, "frame.gpkg"))
    pd.concat(copies, ignore_index=True).to_file(path)
    return QgsProject.instance().addMapLayer(QgsVectorLayer(path, "frame"))


def frame_map(basins, share):
    """Draw a share of a frame's width, on a map of 1,400 by 900 pixels."""
    layer = _frame_layer(basins)
    from qgis.core import QgsExpressionContext, QgsExpressionContextUtils, QgsMapRendererSequentialJob, QgsMapSettings
    from qgis.PyQt.QtCore import QSize

    from reddframe.plugin.styles.outputs import apply_style

    apply_style(layer, "frame")
    settings, context, extent = QgsMapSettings(), QgsExpressionContext(), layer.extent()
    extent.scale(share)
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(1400, 900))
    settings.setOutputDpi(96)
    settings.setExtent(extent)
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)

    def render():
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()

    return render


def click(basins):
    """From a click that splits a reach to the edited frame in the project, with the libraries already loaded."""
    layer = _frame_layer(basins)
    from qgis.core import QgsProject
    from qgis.gui import QgsMapCanvas
    from qgis.PyQt.QtCore import QEventLoop

    from reddframe.plugin.panel.correcting.edits import Edit
    from reddframe.plugin.panel.correcting.page import PlanPage
    from reddframe.plugin.panel.jobs import STEPS
    from reddframe.plugin.panel.memory import Memory

    memory, loop = Memory(QgsProject.instance()), QEventLoop()
    memory.view["folder"] = _running[1].name
    page, lines = PlanPage(STEPS[0], QgsMapCanvas(), memory), (own.geometry() for own in layer.getFeatures())
    page.open("edit_frame")
    page.ended.connect(loop.quit)

    def split():
        line = next(lines)
        page.bar.edited.emit(Edit({"action": "split", "reach_id": ""}, line.interpolate(1100).asPoint(), layer.crs()))
        loop.exec()
        if not page.bar.prompt.text().startswith("Done"):
            raise RuntimeError(page.bar.prompt.text())

    split()
    return split


def sightings(folder):
    def write():
        import geopandas as gpd
        import pandas as pd
        from bench_records import write_records

        write_records(folder, REVIEWED_ROWS, 250, untidy=False)
        rows = pd.read_csv(folder / "redds.csv")
        places = gpd.points_from_xy(rows.pop("easting"), rows.pop("northing"), crs=26910)
        gpd.GeoDataFrame(rows, geometry=places).to_file(folder / "redds.gpkg")

    return write


if __name__ == "__main__":
    if importlib.util.find_spec("qgis") is None:
        print("The plugin is not measured: qgis cannot be imported by this Python.")
        sys.exit()
    best = min((measure(start, repeats=1) for _ in range(3)), key=lambda cost: cost.cpu_s)
    show("plugin: load, and add every algorithm", best, "target: under 0.1 s")
    for size in (1_000, 10_000):
        show(f"draw_sample, {size:,} reaches, Python function", measure(draw, size, False))
        show(f"draw_sample, {size:,} reaches, through Processing", measure(draw, size, True))
    for view, share in (("all of it", 1), ("with ids and arrows", 0.07)):
        show(f"map of 50,000 reaches, {view}", measure(frame_map, 625, share))
    for basins in (4, 64):
        show(f"a split by mouse, {80 * basins:,} reaches", measure(click, basins))
    with tempfile.TemporaryDirectory() as scratch:
        measure(sightings, Path(scratch), repeats=1)
        for kind in ("CSV", "GeoPackage", "CSV as points"):
            cost = measure(review, scratch, kind, repeats=2)
            show(f"review, {REVIEWED_ROWS:,} sightings, {kind}", cost, Path(scratch, "remark.txt").read_text())
