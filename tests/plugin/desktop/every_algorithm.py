"""Run each algorithm again and again as a background task, on file, scratch and selected-features layers."""

import sys
from itertools import cycle, islice
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFeatureRequest,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, QUrl


def file_layer(path):
    if path.endswith(".csv"):
        layer = QgsVectorLayer(QUrl.fromLocalFile(path).toString() + "?geomType=none", Path(path).name, "delimitedtext")
    else:
        layer = QgsVectorLayer(path, Path(path).name, "ogr")
    return QgsProject.instance().addMapLayer(layer, False)


def scratch_layer(path):
    return QgsProject.instance().addMapLayer(file_layer(path).materialize(QgsFeatureRequest()), False)


def selected_features(path):
    """Every row twice, with the first copy selected."""
    layer = scratch_layer(path)
    wanted = layer.allFeatureIds()
    layer.dataProvider().addFeatures(list(layer.getFeatures()))
    layer.selectByIds(wanted)
    return QgsProcessingFeatureSourceDefinition(layer.id(), True)


def in_background(algorithm, parameters):
    from reddframe.plugin.layers import plain

    context, feedback, loop, ended = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop(), []
    context.setProject(QgsProject.instance())
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    assert not task.isCanceled(), feedback.textLog()  # it would never end
    task.executed.connect(lambda *outcome: (ended.extend(outcome), loop.quit()))
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    if not ended[0]:
        return {"error": feedback.textLog()}
    outputs = {}
    for name, where in ended[1].items():
        layer = context.getMapLayer(where)
        if layer is not None:
            features = sorted(layer.getFeatures(), key=lambda feature: feature.id())
            outputs[name] = {field: [plain(feature[field]) for feature in features] for field in layer.fields().names()}
            if layer.isSpatial():
                outputs[name]["geometry"] = [bytes(feature.geometry().asWkb()).hex() for feature in features]
        elif name not in ("NOTES", "WARNINGS"):
            outputs[name] = Path(where).stat().st_size
    return outputs


def main(job):
    runs = {}
    for tool, arguments in job["cases"].items():
        algorithm = QgsApplication.processingRegistry().algorithmById(f"reddframe:{tool}")
        given = {name.upper(): value for name, value in arguments.items()}
        tables = [name for name in given if algorithm.parameterDefinition(name).type() == "source"]
        kinds = [
            given | {name: kind(given[name]) for name in tables}
            for kind in (file_layer, scratch_layer, selected_features)
        ]
        runs[tool] = [in_background(algorithm, parameters) for parameters in islice(cycle(kinds), job["repeats"])]
        QgsProject.instance().removeAllMapLayers()
    loaded = [name for name in ("sklearn", "rasterio") if sys.modules.get(name)]
    return {"runs": runs, "package": sys.modules["reddframe"].__file__, "loaded": loaded}
