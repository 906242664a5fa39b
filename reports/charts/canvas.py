"""Figures with one look, drawn without pyplot so that they are safe in QGIS's background threads."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from ...errors import require
from ...palette import SERIES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def new_figure(rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.5, 4.2)) -> tuple[Figure, list[Axes]]:
    """Make a figure, `size` in inches, and its axes row by row."""
    figure = require("matplotlib.figure", "Drawing a chart").Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axis in axes:
        axis.set_prop_cycle(color=SERIES)
        axis.spines[["top", "right"]].set_visible(False)
        axis.grid(axis="y", color="#e6e6e6")
        axis.set_axisbelow(True)
    return figure, axes


def label_dates(axis: Axes, most_ticks: int | None = None) -> None:
    """Mark the horizontal axis with days, months or years, as its span needs."""
    dates = require("matplotlib.dates", "Drawing a chart")
    locator = dates.AutoDateLocator(minticks=3, maxticks=most_ticks)
    axis.xaxis.set_major_locator(locator)
    axis.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))


def literal(text: object) -> str:
    """Keep a user's text from being read as a formula."""
    return str(text).replace("$", r"\$")


def png(figure: Figure) -> bytes:
    """Render a figure."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
    return buffer.getvalue()
