"""The chart that sets estimates side by side."""

from __future__ import annotations

import math
import textwrap
from itertools import cycle

import pandas as pd

from ...palette import SERIES
from .canvas import literal, new_figure, png

_ORDER = {"fish": 0, "females": 1, "redds": 2}


def comparison_chart(rows: pd.DataFrame, title: str = "") -> bytes:
    """Draw a point and an interval for each row, under its season and species, with a panel for each quantity."""
    panels = sorted(rows.groupby("quantity"), key=lambda panel: _ORDER.get(panel[0], len(_ORDER)))
    heights = [len(own) + own.groupby(["season", "species"]).ngroups + 0.4 for _, own in panels]
    figure, axes = new_figure(len(panels), 1, (8.5, 0.6 + 0.7 * len(panels) + 0.3 * sum(heights)))
    axes[0].get_gridspec().set_height_ratios(heights)
    colours = dict(zip(rows["label"].unique(), cycle(SERIES[:7])))
    levels = rows["confidence"].dropna().unique()
    for axis, (quantity, own) in zip(axes, panels):
        labels: dict[int, str] = {}
        line = 0
        beside = axis.get_yaxis_transform()
        for keys, group in own.groupby(["season", "species"]):
            if heading := " ".join(filter(None, keys)):
                axis.text(0.01, line, literal(heading), transform=beside, va="center", weight="bold")
                line += 1
            for row in group.itertuples():
                axis.plot([row.lower, row.upper], [line, line], color=colours[row.label], lw=2)
                axis.plot(row.estimate, line, "o", color=colours[row.label], clip_on=False)
                figures = _number(row.estimate)
                if not math.isnan(row.lower):
                    level = f", {row.confidence:.0%}" if len(levels) > 1 and row.confidence > 0 else ""
                    figures += f"  ({_number(row.lower)} to {_number(row.upper)}{level})"
                axis.text(1.02, line, figures, transform=beside, va="center", size=9)
                labels[line] = literal(textwrap.fill(row.label, 36, max_lines=2))
                line += 1
        axis.set_yticks(list(labels), list(labels.values()), size=9)
        axis.set_ylim(line - 0.3, -0.7)
        axis.set_xlim(left=min(0, own["lower"].min(), own["estimate"].min()))
        axis.tick_params(axis="y", length=0)
        axis.grid(False, axis="y")
        axis.grid(axis="x", color="#e6e6e6")
        axis.locator_params(axis="x", nbins=6)
        axis.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
        name = "Quantity not stated" if quantity == "not stated" else quantity.capitalize()
        axis.set_xlabel(literal(name + (f", with {levels[0] * 100:g}% intervals" if len(levels) == 1 else "")))
    if title:
        figure.suptitle(literal(title), weight="bold")
    return png(figure)


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 else f"{value:.2g}"
