"""The chart of live counts through each season."""

from __future__ import annotations

import math

import pandas as pd

from ...errors import require
from ...palette import GREY, SERIES
from .canvas import literal, new_figure, png

_MOST_PANELS = 12
_MOST_NAMED = 7


def counts_chart(visits: pd.DataFrame) -> bytes:
    """Draw each reach's counts in a panel for each of the latest seasons and species. Busy reaches are named."""
    groups = list(visits.groupby(["season", "species"]))
    shown = groups[-_MOST_PANELS:]
    columns = min(len(shown), 2)
    rows = math.ceil(len(shown) / columns)
    figure, axes = new_figure(rows, columns, (7.5 if columns == 1 else 11, 1 + 3 * rows))
    dates = require("matplotlib.dates", "Drawing a chart")
    for axis, ((season, species), own) in zip(axes, shown):
        busiest = own.groupby("reach_id")["count"].sum().sort_values(ascending=False, kind="stable").index
        colours = dict(zip(sorted(busiest[:_MOST_NAMED]), SERIES))
        named: list[object] = []
        for reach, counts in own.groupby("reach_id"):
            look = {"color": colours[reach], "marker": "o"} if reach in colours else {"color": GREY, "zorder": 1}
            lines = axis.plot(
                counts["date"].to_numpy(), counts["count"].to_numpy(), lw=1.2, ms=4, clip_on=False, **look
            )
            named += lines if reach in colours else []
        title = "Reach" if len(busiest) <= _MOST_NAMED else "Busiest reaches"
        axis.legend(named, map(literal, colours), title=title, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
        axis.set_title(literal(f"{season} {species}".strip()), loc="left")
        axis.set_ylabel("Live fish counted")
        axis.set_ylim(bottom=0)
        axis.xaxis.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=7))
        axis.xaxis.set_major_formatter(dates.DateFormatter("%d %b"))
    for axis in axes[len(shown) :]:
        axis.set_visible(False)
    if len(shown) < len(groups):
        figure.suptitle(f"The latest {len(shown)} of {len(groups)} curves")
    return png(figure)
