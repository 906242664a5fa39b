"""The chart of new redds by survey, with each reach's curve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...estimators.intervals import critical_value
from ...palette import BLACK, BLUE
from ...records.arrays import Floats
from .canvas import literal, png
from .panels import panel_figure

_MOST_PANELS = 24


@dataclass(frozen=True)
class Panel:
    """One reach. `curve` gives ln(new redds) and its standard error at survey numbers."""

    name: str
    new_redds: Floats
    curve: Callable[[Floats], tuple[Floats, Floats]] | None
    estimate: float
    se: float


def curves_chart(panels: Sequence[Panel], confidence: float) -> bytes:
    """Draw the reaches with the most redds, largest first."""
    shown = sorted(panels, key=lambda panel: -panel.estimate)[:_MOST_PANELS]
    part = f"; the {len(shown)} largest of {len(panels)}" if len(shown) < len(panels) else ""
    heading = f"Index reaches with redds: fitted curves with {confidence:.0%} bands{part}"
    figure, axes = panel_figure(len(shown), heading, "Survey number", "New redds")
    for axis, panel in zip(axes, shown):
        last = len(panel.new_redds)
        axis.plot(np.arange(1, last + 1), panel.new_redds, "o", color=BLACK, markersize=4, clip_on=False, zorder=3)
        if panel.curve:
            numbers = np.linspace(0.5, last + 0.5, 200)
            log, se = panel.curve(numbers)
            half = critical_value(confidence) * se
            axis.fill_between(numbers, np.exp(log - half), np.exp(np.minimum(log + half, 50)), color=BLUE, alpha=0.15)
            axis.plot(numbers, np.exp(log), color=BLUE)
        basis = "curve" if panel.curve else "count"
        title = f"{literal(panel.name)}\n{panel.estimate:,.0f} (SE {panel.se:,.1f}), from the {basis}"
        axis.set_title(title, fontsize=10)
        axis.set(xlim=(0.5, last + 0.5), ylim=(0, 1.5 * panel.new_redds.max()))
        axis.locator_params(integer=True)
    return png(figure)
