"""Pointing at a reach, and at a place on it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from .... import palette
from ....engine.pickers import frame_headers
from ... import compat
from ...layers import plain
from ...processing.definitions import as_text

_REACH_PIXELS = 12  # how near the pointer must be to a reach
_END_PIXELS = 6  # within which a place moves to the end of a reach, or to a confluence


@dataclass(frozen=True)
class Pick:
    """A reach under the pointer. Its points are on its line, in the frame's coordinates."""

    reach_id: str
    stream_name: str
    place: QgsPointXY
    middle: QgsPointXY  # by which the reach as a whole is found again, however its ends have moved
    crs: QgsCoordinateReferenceSystem
    on_map: tuple[QgsGeometry, QgsPointXY]  # the line and the place, in the map's coordinates


class ReachTool(QgsMapTool):
    """Lights up the reach under the pointer, and reports a click on it."""

    picked = pyqtSignal(object)  # a Pick, or None for a click beside every reach
    given_up = pyqtSignal()

    def __init__(self, canvas: Any, frame: Callable[[], QgsVectorLayer | None]) -> None:
        """`frame` gives the layer to point at, which every edit replaces."""
        super().__init__(canvas)
        self._frame = frame
        self.at_a_place = False  # whether the place matters, or only the reach
        self._bands: dict[str, QgsRubberBand] = {}
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasMoveEvent(self, event: Any) -> None:
        pick = self._pick(event.mapPoint())
        self._light("reach", pick and pick.on_map[0], palette.YELLOW)
        place = QgsGeometry.fromPointXY(pick.on_map[1]) if pick and self.at_a_place else None
        self._light("place", place, palette.BLACK)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(self._pick(event.mapPoint()))
        elif event.button() == Qt.MouseButton.RightButton:
            self.given_up.emit()

    def keyReleaseEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.given_up.emit()

    def deactivate(self) -> None:
        self.put_out()
        super().deactivate()

    def hold(self, pick: Pick) -> None:
        """Keep a reach lit while the pointer moves on."""
        self._light("held", pick.on_map[0], palette.PURPLE)

    def put_out(self) -> None:
        """Take every light off the map."""
        for name in list(self._bands):
            self._light(name, None, "")

    def _light(self, name: str, shape: QgsGeometry | None, colour: str) -> None:
        if name in self._bands:
            self.canvas().scene().removeItem(self._bands.pop(name))
        if shape is not None:
            is_line = shape.type() == compat.LINE
            band = self._bands[name] = QgsRubberBand(self.canvas(), shape.type())
            tint = QColor(colour)
            tint.setAlpha(150 if is_line else 255)
            band.setColor(tint)
            band.setWidth(9 if is_line else 1)
            band.setIconSize(9)
            band.addGeometry(shape, None)

    def _pick(self, point: QgsPointXY) -> Pick | None:
        frame, settings = self._frame(), self.canvas().mapSettings()
        if frame is None:
            return None
        pixel, pointer = settings.mapUnitsPerPixel(), QgsGeometry.fromPointXY(point)
        to_map = settings.layerTransform(frame)
        box = QgsRectangle(point, point).buffered(_REACH_PIXELS * pixel)
        try:
            features = frame.getFeatures(settings.mapToLayerCoordinates(frame, box))
            near = [(own, _transformed(own.geometry(), to_map)) for own in features if own.hasGeometry()]
        except QgsCsException:  # the pointer is beyond where the frame's coordinates are defined
            return None
        if not near:
            return None
        feature, line = min(near, key=lambda each: each[1].distance(pointer))
        if line.distance(pointer) > _REACH_PIXELS * pixel:
            return None
        place = line.nearestPoint(pointer).asPoint()
        ends = [end for _, other in near for end in _ends(other) if end.distance(place) <= _END_PIXELS * pixel]
        ends = [end for end in ends if line.distance(QgsGeometry.fromPointXY(end)) < pixel / 10]
        place = min(ends, key=place.distance, default=place)
        own = feature.geometry()
        on_line = own.nearestPoint(QgsGeometry.fromPointXY(settings.mapToLayerCoordinates(frame, place))).asPoint()
        middle = own.interpolate(own.length() / 2)
        middle = on_line if middle.isNull() else middle.asPoint()
        return Pick(
            _text(feature, "reach_id"), _text(feature, "stream_name"), on_line, middle, frame.crs(), (line, place)
        )


def _transformed(shape: QgsGeometry, transform: QgsCoordinateTransform) -> QgsGeometry:
    if transform.isValid():
        shape.transform(transform)
    return shape


def _ends(line: QgsGeometry) -> list[QgsPointXY]:
    return [QgsPointXY(end) for part in line.constParts() for end in (part.startPoint(), part.endPoint())]


def _text(feature: QgsFeature, column: str) -> str:
    header = frame_headers(feature.fields().names()).get(column)
    value = plain(feature[header]) if header else None
    return "" if value is None else as_text(value)
