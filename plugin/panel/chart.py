"""Totals with their intervals, drawn by Qt so that the panel needs no plotting library."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QWidget

from ... import palette
from .tables import key_columns, shown


class IntervalChart(QWidget):
    """A row for each total: a dot at the estimate, on a line from the lower limit to the upper."""

    def __init__(self, rows: Sequence[dict[str, Any]]) -> None:
        super().__init__()
        keys = key_columns(rows)
        self.rows = sorted(
            (row for row in rows if row["estimate"] is not None), key=lambda row: row.get("species") or ""
        )
        self._labels = [" ".join(shown(row[key], key) for key in keys).strip() for row in self.rows]
        self._colours = palette.species_colours(row["species"] for row in self.rows if row.get("species"))
        self.setMinimumHeight((self.fontMetrics().height() - 1) * (len(self.rows) + 2))

    def paintEvent(self, event: Any) -> None:
        painter, metrics = QPainter(self), self.fontMetrics()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), QColor("white"))
        left = min(max(map(metrics.horizontalAdvance, self._labels), default=0) + 14, self.width() // 2)
        bottom, width = self.height() - metrics.height() - 4, self.width() - left - 22
        height = min((bottom - 4) / max(len(self.rows), 1), 40)
        numbers = [row.get(name) for row in self.rows for name in ("estimate", "lower", "upper")]
        ticks = _ticks([number for number in numbers if number is not None and math.isfinite(number)])

        def x(number: float) -> float:
            return float(left + width * (min(max(number, ticks[0]), ticks[-1]) - ticks[0]) / (ticks[-1] - ticks[0]))

        for tick in ticks:
            painter.setPen(QColor("#e0e0e0"))
            painter.drawLine(QPointF(x(tick), 4), QPointF(x(tick), bottom))
            painter.setPen(QColor("#444444"))
            painter.drawText(
                QRectF(x(tick) - 40, bottom, 80, metrics.height()), Qt.AlignmentFlag.AlignCenter, f"{tick:,.10g}"
            )
        for position, (row, label) in enumerate(zip(self.rows, self._labels)):
            y = 4 + height * (position + 0.5)
            painter.setPen(QColor("#222222"))
            label = metrics.elidedText(label, Qt.TextElideMode.ElideRight, left - 8)
            painter.drawText(QPointF(5, y + metrics.ascent() / 2 - 1), label)
            colour = QColor(self._colours.get(row.get("species") or "", palette.BLUE))
            painter.setPen(QPen(colour, 2))
            painter.setBrush(colour)
            if row.get("lower") is not None and row.get("upper") is not None:
                painter.drawLine(QPointF(x(row["lower"]), y), QPointF(x(row["upper"]), y))
            painter.drawEllipse(QPointF(x(row["estimate"]), y), 3, 3)
        painter.end()


def _ticks(numbers: list[float]) -> list[float]:
    """Round steps that span zero and all the numbers."""
    low, high = min([0, *numbers]), max([0, *numbers])
    rough = (high - low or 1) / 4
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    first = math.floor(low / step)
    return [step * number for number in range(first, max(math.ceil(high / step), first + 1) + 1)]
