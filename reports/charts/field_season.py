"""Charts of a season's field records (after Ricker et al. 2014, Figures 2 to 4)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...palette import BLUE, GREY, species_colours
from ..summaries import UNIDENTIFIED
from ..wording import proper
from .canvas import label_dates, literal, new_figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _label_dates_and_counts(axis: Axes) -> None:
    label_dates(axis, 9)
    axis.yaxis.get_major_locator().set_params(integer=True)


def _colours(species: set[str]) -> dict[str, str]:
    return {**species_colours(species - {UNIDENTIFIED}), UNIDENTIFIED: GREY}


def effort_chart(surveys: pd.DataFrame, flow: pd.DataFrame | None) -> bytes:
    """Draw the visits made each day, under the river's flow where that is known."""
    figure, axes = new_figure(1 if flow is None else 2, 1, (7.5, 2.2 if flow is None else 3.8))
    visits = surveys[["reach_id", "date"]].drop_duplicates().groupby("date").size()
    axes[-1].bar(visits.index, visits.to_numpy(), width=0.9, color="#4a5861")
    axes[-1].set_ylabel("Reaches visited")
    if flow is not None:
        daily = flow.groupby("date")["discharge_m3s"].mean().asfreq("D")
        axes[0].plot(daily.index, daily.to_numpy(), color=BLUE, linewidth=1.2)
        axes[0].set_ylabel("Discharge (m³/s)")
        axes[0].set_ylim(bottom=0)
    for axis in axes:
        axis.set_xlim(visits.index.min() - pd.Timedelta(days=4), visits.index.max() + pd.Timedelta(days=4))
        _label_dates_and_counts(axis)
    return png(figure)


def weekly_chart(tables: dict[str, pd.DataFrame]) -> bytes:
    """Draw a panel of stacked weekly bars for each table of weeks by species."""
    figure, axes = new_figure(len(tables), 1, (7.5, 0.5 + 1.9 * len(tables)))
    names = {name for table in tables.values() for name in table.columns}
    colours = _colours(names)
    first, last = min(t.index.min() for t in tables.values()), max(t.index.max() for t in tables.values())
    for axis, (label, table) in zip(axes, tables.items()):
        below = np.zeros(len(table))
        for name in table.columns:
            counts = table[name].to_numpy()
            axis.bar(table.index, counts, 6, below, align="edge", color=colours[name], label=literal(proper(name)))
            below = below + counts
        axis.set_ylabel(label)
        axis.set_xlim(first - pd.Timedelta(days=3), last + pd.Timedelta(days=9))
        axis.legend(fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
        _label_dates_and_counts(axis)
    return png(figure)


def length_chart(each: pd.DataFrame) -> bytes:
    """Draw a box of fork lengths for each species and sex."""
    groups = dict(iter(each.dropna(subset=["fork_length_mm"]).groupby(["species", "sex"])["fork_length_mm"]))
    figure, (axis,) = new_figure(size=(7.5, 3.2))
    boxes = axis.boxplot([own.to_numpy() for own in groups.values()], patch_artist=True, medianprops={"color": "black"})
    colours = _colours({species for species, _ in groups})
    for box, (species, _) in zip(boxes["boxes"], groups):
        box.set(facecolor=colours[species], alpha=0.7)
    labels = [literal(f"{proper(species)}\n{sex}\n({len(own)})") for (species, sex), own in groups.items()]
    axis.set_xticks(range(1, len(groups) + 1), labels, fontsize=7)
    axis.set_ylabel("Fork length (mm)")
    return png(figure)
