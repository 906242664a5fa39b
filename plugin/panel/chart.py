"""Totals with their intervals, drawn by Qt so that the panel needs no plotting library."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPen
from qgis.PyQt.QtWidgets import QWidget

from ... import palette
from .tables import key_columns, shown, small_font

_INK, _GRID = "#333333", "#e0e0e0"


class IntervalChart(QWidget):
    """A dot at each estimate, on a line from its lower limit to its upper; species side by side within a season."""

    def __init__(self, rows: Sequence[dict[str, Any]]) -> None:
        super().__init__()
        self.setFont(small_font(self))
        self.rows = [row for row in rows if row["estimate"] is not None]
        keys = key_columns(rows)
        varied = [key for key in keys if len({row[key] for row in rows}) > 1] or keys
        across = [key for key in varied if key != "species"] or varied
        self._labels = ["\n".join(shown(row[key], key) for key in across) for row in self.rows]
        self._groups = list(dict.fromkeys(self._labels))
        self._colours = palette.species_colours(row["species"] for row in self.rows if row.get("species"))
        self._side_by_side = "species" not in across and len(self._colours) > 1
        numbers = [row.get(name) for row in self.rows for name in ("estimate", "lower", "upper")]
        self._ticks = _ticks([number for number in numbers if number is not None and math.isfinite(number)])
        if all(label[:4].isdigit() and len(label) == 9 for label in self._groups):  # 2023-2024 as 2023-24
            self._names = [label[:5] + label[7:] for label in self._groups]
        else:
            self._names = self._groups
        metrics = self.fontMetrics()
        self._left = max(metrics.horizontalAdvance(f"{tick:,.10g}") for tick in self._ticks) + 10
        self._below = metrics.height() * max(len(across), 1) + 4
        widest = max((metrics.horizontalAdvance(text) for name in self._names for text in name.split("\n")), default=0)
        self.setMinimumSize(self._left + len(self._groups) * (min(widest, 130) + 3), self._below + 70)

    def paintEvent(self, event: Any) -> None:
        painter, line = QPainter(self), self.fontMetrics().height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), QColor("white"))
        top, bottom, ticks = line * (1.7 if self._side_by_side else 0.7), self.height() - self._below, self._ticks
        slot = (self.width() - self._left) / max(len(self._groups), 1)

        def y(number: float) -> float:
            share = (min(max(number, ticks[0]), ticks[-1]) - ticks[0]) / (ticks[-1] - ticks[0])
            return float(bottom - share * (bottom - top))

        for tick in ticks:
            painter.setPen(QColor(_GRID))
            painter.drawLine(QPointF(self._left, y(tick)), QPointF(self.width(), y(tick)))
            painter.setPen(QColor(_INK))
            box = QRectF(0, y(tick) - line / 2, self._left - 4, line)
            painter.drawText(box, Qt.AlignmentFlag.AlignRight, f"{tick:,.10g}")
        for position, name in enumerate(self._names):
            box = QRectF(self._left + position * slot, bottom + 3, slot, self._below)
            painter.drawText(box, Qt.AlignmentFlag.AlignHCenter, name)
        species = list(self._colours)
        for row, label in zip(self.rows, self._labels):
            x = self._left + (self._groups.index(label) + 0.5) * slot
            if self._side_by_side and row["species"] in species:
                x += (species.index(row["species"]) - (len(species) - 1) / 2) * min(slot / (len(species) + 2), 16)
            self._dot(
                painter, QPointF(x, y(row["estimate"])), self._colours.get(row.get("species") or "", palette.BLUE)
            )
            if row.get("lower") is not None and row.get("upper") is not None:
                painter.drawLine(QPointF(x, y(row["lower"])), QPointF(x, y(row["upper"])))
        x = self._left + 4
        for name in species if self._side_by_side else ():
            self._dot(painter, QPointF(x, line * 0.7), self._colours[name])
            painter.setPen(QColor(_INK))
            painter.drawText(QPointF(x + 8, line), name)
            x += self.fontMetrics().horizontalAdvance(name) + 26
        painter.end()

    @staticmethod
    def _dot(painter: QPainter, centre: QPointF, colour: str) -> None:
        painter.setPen(QPen(QColor(colour), 1.6))
        painter.setBrush(QColor(colour))
        painter.drawEllipse(centre, 2.6, 2.6)


class Picture(QWidget):
    """A tool's own chart, as large as fits."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._image = QImage(str(path))

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("white"))
        if not self._image.isNull():
            smooth = Qt.TransformationMode.SmoothTransformation
            fitted = self._image.scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio, smooth)
            painter.drawImage((self.width() - fitted.width()) // 2, 0, fitted)
        painter.end()


def _ticks(numbers: list[float]) -> list[float]:
    """Round steps that span zero and all the numbers."""
    low, high = min([0, *numbers]), max([0, *numbers])
    rough = (high - low or 1) / 4
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    first = math.floor(low / step)
    return [step * number for number in range(first, max(math.ceil(high / step), first + 1) + 1)]
