"""Estimates and their intervals, season by season."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from ...palette import SERIES
from ..wording import sentence_case
from .canvas import literal, new_figure, png

_MOST_PANELS = 18
_MOST_LABELS = 10
_MARKERS = "osD^vP"


def seasons_chart(totals: pd.DataFrame, keys: list[str]) -> bytes:
    """Draw a panel for each `keys` and `quantity`, and in it each `method` by `year`, with any `fitted` line."""
    panels = list(totals.assign(panel="").groupby([*keys, "panel", "quantity"], sort=False))
    if len(panels) > _MOST_PANELS:
        panels.sort(key=lambda panel: "all" not in panel[0])
    shown = panels[:_MOST_PANELS]
    columns = min(len(shown), 3)
    lines = math.ceil(len(shown) / columns)
    figure, axes = new_figure(lines, columns, (7.5, 3.2 * lines if columns > 1 else 4))
    methods = list(totals["method"].unique())
    seasons = totals.drop_duplicates("year").sort_values("year")
    seasons = seasons.iloc[:: math.ceil(len(seasons) / _MOST_LABELS)]
    handles = {}
    for axis, (names, panel) in zip(axes, shown):
        for method, rows in panel.sort_values("year").groupby("method", sort=False):
            rank = methods.index(method)
            x, colour = rows["year"] + 0.5 * (rank + 0.5) / len(methods) - 0.25, SERIES[rank % len(SERIES)]
            known = rows["lower"].notna() & rows["upper"].notna()
            if known.any():
                axis.vlines(x[known], np.maximum(rows["lower"][known], 0), rows["upper"][known], color=colour, lw=1.2)
            (handles[method],) = axis.plot(x, rows["estimate"], _MARKERS[rank % len(_MARKERS)], color=colour, ms=4.5)
            if "fitted" in rows:
                axis.plot(x, rows["fitted"], "--", color=colour, linewidth=1)
        axis.set_title(literal(sentence_case(", ".join(filter(None, names[: len(keys)])))), fontsize=10, wrap=True)
        axis.set_ylabel(literal(names[-1].replace("_", " ") or "estimate"))
        axis.set_ylim(bottom=0)
        axis.set_xticks(seasons["year"], map(literal, seasons["season"]), rotation=45, ha="right", fontsize=8)
    for axis in axes[len(shown) :]:
        axis.set_visible(False)
    if len(handles) > 1:
        axes[0].legend(handles.values(), map(literal, handles), fontsize=8, loc="lower left")
    if len(panels) > len(shown):
        figure.suptitle(f"The first {len(shown)} of {len(panels)} series", fontsize=10)
    return png(figure)
