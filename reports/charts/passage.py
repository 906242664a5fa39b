"""The chart of daily passage at a counter."""

from __future__ import annotations

import pandas as pd

from ...errors import require
from ...palette import BLUE, SKY, VERMILION
from .canvas import label_dates, literal, new_figure, png

_PARTS = (
    ("counted_passage", "Counted", BLUE),
    ("expanded_passage", "Expanded from part of a day", SKY),
    ("filled_passage", "Filled in an outage", VERMILION),
)
_MOST_PANELS = 40


def passage_chart(days: pd.DataFrame, totals: pd.DataFrame) -> bytes:
    """Stack each day's counted, expanded and filled fish, in a panel for each row of `totals` (the last 40)."""
    dates = require("matplotlib.dates", "Drawing a chart")
    keys = [key for key in ("season", "species") if key in totals]
    totals = totals.tail(_MOST_PANELS)
    columns = 1 if len(totals) <= 3 else 2
    rows = -(-len(totals) // columns)
    figure, axes = new_figure(rows, columns, (4 + 4 * columns, 1.8 + 2 * rows))
    for axis, (_, total) in zip(axes, totals.iterrows()):
        own = days[(days[keys] == total[keys]).all(axis=1)]
        daily = own.groupby("date")[[name for name, _, _ in _PARTS]].sum()
        middles = dates.date2num(daily.index.to_numpy())
        edges = [*(middles - 0.5), middles[-1] + 0.5]
        off = own["status"].eq("filled").groupby(own["date"]).any().to_numpy(dtype=float)
        behind = axis.get_xaxis_transform()
        axis.stairs(off, edges, fill=True, transform=behind, color="#ececec", zorder=0, label="A counter was off")
        base = daily.iloc[:, 0].to_numpy() * 0
        for name, label, colour in _PARTS:
            top = base + daily[name].to_numpy()
            axis.stairs(top, edges, baseline=base, fill=True, color=colour, linewidth=0, label=label)
            base = top
        label_dates(axis)
        axis.set_ylabel("Net fish a day")
        axis.set_title(
            f"{literal(', '.join(total[keys]))}: {total['estimate']:,.0f} fish "
            f"({total['confidence'] * 100:g}% interval {total['lower']:,.0f} to {total['upper']:,.0f}), "
            f"{total['filled_share']:.0%} filled",
            loc="left",
            fontsize=10,
        )
    for axis in axes[len(totals) :]:
        axis.set_visible(False)
    axes[0].legend(loc="upper left", framealpha=0.8, edgecolor="none", fontsize=8)
    return png(figure)
