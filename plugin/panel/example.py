"""A QGIS project on a copy of the synthetic basin, with the panel set as its saved analysis is."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsBilinearRasterResampler, QgsHillshadeRenderer, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl

from ... import palette
from ...engine import catalog
from ...engine.example import copy_example
from ...engine.parameters import Choice, Input, Raster
from ...engine.saved_analysis import Link, read_recipe
from ...errors import InputError
from ..common import tr
from ..styles.frames import put_ids_first
from ..styles.outputs import apply_style
from ..styles.symbols import WHITE, line, marker
from .jobs import STEPS
from .memory import Memory


def open_example(memory: Memory, folder: Path) -> QgsVectorLayer:
    """Copy the example into a folder, fill the (empty) project with it, and give the frame's layer."""
    copy_example(folder)
    project = memory.project
    project.setFileName(str(folder / "example.qgz"))
    project.setTitle(tr("Reddframe example (synthetic data)"))
    layers = _layers(folder)
    project.setCrs(layers["frame"].crs())
    group = project.layerTreeRoot().addGroup(tr("Example basin (synthetic)"))
    tables = None
    for layer in layers.values():
        project.addMapLayer(layer, False)
        if not layer.isSpatial() and tables is None:
            tables = group.addGroup(tr("Tables"))
            tables.setExpanded(False)
        node = (group if layer.isSpatial() else tables).addLayer(layer)  # type: ignore[union-attr]
        node.setExpanded(layer in (layers["redds"], layers["sample"]))
    put_ids_first(memory.project, layers["sample"])
    memory.read()
    _choose(memory, layers, folder / "analysis.toml")
    memory.write()
    return layers["frame"]


def _layers(folder: Path) -> dict[str, Any]:
    """Load and style each file, by the name of the input that it is, from the top of the map down."""
    names = {
        "barriers": tr("Barriers"),
        "sample": tr("Stored sample"),
        "frame": tr("Stored frame"),
        "streams": tr("Streams"),
    }
    files = {role: QgsVectorLayer(str(folder / f"{role}.gpkg"), name, "ogr") for role, name in names.items()}
    points = f"xField=easting&yField=northing&crs={files['frame'].crs().authid()}"
    layers = {"redds": _text_layer(folder / "redds.csv", tr("Redd sightings"), points), **files}
    for role in ("redds", "sample", "frame"):
        apply_style(layers[role], role)
    layers["barriers"].renderer().setSymbol(marker(palette.BLACK, WHITE, 2.6, "diamond"))
    layers["streams"].renderer().setSymbol(line("#7fa8c4", 0.25))
    layers["dem"] = relief = QgsRasterLayer(str(folder / "dem.tif"), tr("Elevation"))
    relief.setRenderer(QgsHillshadeRenderer(relief.dataProvider(), 1, 315, 50))
    relief.renderer().setOpacity(0.3)
    relief.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    relief.resampleFilter().setZoomedOutResampler(QgsBilinearRasterResampler())
    for path in sorted(folder.glob("*.csv")):
        if path.stem not in layers:
            layers[path.stem] = _text_layer(path, path.stem.capitalize(), "geomType=none")
    return layers


def _text_layer(path: Path, name: str, geometry: str) -> QgsVectorLayer:
    url = bytes(QUrl.fromLocalFile(str(path)).toEncoded()).decode()
    return QgsVectorLayer(f"{url}?type=csv&{geometry}", name, "delimitedtext")


def _choose(memory: Memory, layers: dict[str, Any], analysis: Path) -> None:
    """Set each job as the saved analysis has it. The surveys were made on the stored frame and draw, so those stay."""
    for name in ("check_records", "map_redds", "estimate_redds", "estimate_index"):
        roles = {table.name for table in catalog.find(name).inputs} & {"frame", "sample", "surveys", "redds"}
        memory.choices[name] = {role.upper(): layers[role].id() for role in roles}
    offered = {name: job for step in STEPS for job in step.jobs for name in job.algorithms}
    with suppress(InputError):  # a Python too old to read TOML leaves the options at their defaults
        for step in (step for step in read_recipe(analysis) if step.name in offered):
            chosen = memory.choices.setdefault(step.tool, {})
            for parameter in catalog.find(step.tool).parameters:
                key, value = parameter.name.upper(), step.arguments.get(parameter.name)
                if value is None or isinstance(value, Link):
                    continue
                if not isinstance(parameter, (Input, Raster)):
                    chosen[key] = parameter.choices.index(value) if isinstance(parameter, Choice) else value
                elif not offered[step.tool].follows:
                    chosen[key] = layers[Path(value).stem].id()
