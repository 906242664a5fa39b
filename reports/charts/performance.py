"""Performance curves: how the mean density settles as reaches are added."""

from __future__ import annotations

import pandas as pd

from ...palette import species_colours
from .canvas import literal, png
from .panels import panel_figure

_MOST_PANELS = 18
_MOST_BARS = 60


def performance_chart(performance: pd.DataFrame) -> bytes:
    """Draw a panel for each season, species and stratum, the latest season first."""
    colours = species_colours(performance["species"])
    curves = sorted(performance.groupby(["season", "species", "stratum"]), key=lambda item: item[0][0], reverse=True)
    shown = curves[:_MOST_PANELS]
    part = f"; {len(shown)} of {len(curves)} curves" if len(shown) < len(curves) else ""
    heading = f"Cumulative mean density, with one standard error{part}"
    figure, axes = panel_figure(len(shown), heading, "Reaches surveyed", "Redds per km")
    for axis, ((season, species, stratum), curve) in zip(axes, shown):
        reaches, mean, se = (curve[name].to_numpy() for name in ("reaches", "redds_per_km", "redds_per_km_se"))
        if len(curve) > _MOST_BARS:
            axis.fill_between(reaches, mean - se, mean + se, color=colours[species], alpha=0.2, linewidth=0)
            axis.plot(reaches, mean, color=colours[species])
        else:
            axis.errorbar(reaches, mean, se, color=colours[species], marker="o", markersize=3, elinewidth=0.8)
        axis.set_title(literal(f"{species}, {season}" + ("" if stratum == "all" else f"\n{stratum}")), fontsize=10)
        axis.set(xlim=(1, reaches[-1] + 1), ylim=(0, 1.05 * (mean + se).max() or 1))
        axis.locator_params(axis="x", integer=True)
    return png(figure)
