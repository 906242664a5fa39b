"""A chart of small panels that share their axis labels."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from .canvas import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def panel_figure(count: int, title: str, x_label: str, y_label: str) -> tuple[Figure, list[Axes]]:
    """Make a figure with this many panels, up to three across."""
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure, axes = new_figure(rows, columns, (max(7.5, 3.2 * columns), 2.5 * rows + 0.9))
    for axis in axes[count:]:
        axis.set_visible(False)
    figure.suptitle(title, fontsize=11)
    figure.supxlabel(x_label, fontsize=10)
    figure.supylabel(y_label, fontsize=10)
    return figure, axes[:count]
