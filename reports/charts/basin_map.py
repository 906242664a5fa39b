"""The report's map: the frame, and each species' redd density in the surveyed reaches."""

from __future__ import annotations

import math
from itertools import cycle
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import shapely

from ...records.values.projection import centres, in_crs, metric_crs
from ..wording import sentence_case
from .canvas import literal, new_figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 8
_MOST_LABELS = 60
_PALE = "#b4bcc2"


def basin_map(base: gpd.GeoDataFrame, reaches: gpd.GeoDataFrame | None, sites: gpd.GeoDataFrame | None) -> bytes:
    """Draw the surveyed `reaches` by id over `base`, then a panel of `redds_per_km` for each species."""
    crs = metric_crs(base)
    base, reaches, sites = (None if layer is None else in_crs(layer, crs) for layer in (base, reaches, sites))
    panels = []
    if reaches is not None and "redds_per_km" in reaches:
        panels = list(reaches.dropna(subset=["redds_per_km"]).fillna({"species": ""}).groupby("species"))[:_MOST_PANELS]
    west, south, east, north = base.total_bounds
    columns = 2 if panels else 1
    lines = math.ceil((len(panels) + 1) / columns)
    shape = float(np.clip((north - south + 1) / (east - west + 1), 0.45, 1.2))
    figure, axes = new_figure(lines, columns, (7.5, lines * (7 / columns * shape + 0.6)))
    for axis in axes:
        axis.set_axis_off()
    for axis in axes[: len(panels) + 1]:
        _draw(axis, base, 0.8, color=_PALE)
        axis.set_aspect("equal")
    axes[0].set_title("Frame" if reaches is None else "Surveyed reaches", fontsize=10)
    if reaches is not None:
        _label(axes[0], reaches.drop_duplicates("reach_id"))
    for axis, (species, rows) in zip(axes[1:], panels):
        density = rows["redds_per_km"].to_numpy(dtype=float)
        drawn = _draw(axis, rows, 3, values=density, cmap="viridis")
        drawn.set_clim(0, density.max() or 1)
        bar = figure.colorbar(drawn, ax=axis, shrink=0.6, aspect=25, pad=0.01)
        bar.ax.tick_params(labelsize=7)
        axis.set_title(literal(sentence_case(f"{species} redds per km".strip())), fontsize=10)
        if sites is not None:
            _mark(axis, sites[sites["species"] == species] if species and species != "all" else sites)
    if sites is not None and not panels:
        _mark(axes[0], sites)
    _scale_bar(axes[0], west, south, east - west)
    return png(figure)


def sites_map(sites: gpd.GeoDataFrame) -> bytes:
    """Draw redds by species, where there are no lines to draw them on."""
    sites = in_crs(sites, metric_crs(sites))
    west, south, east, north = sites.total_bounds
    width = max(east - west, north - south, 100)
    shape = float(np.clip((north - south + 1) / (east - west + 1), 0.45, 1))
    figure, (axis,) = new_figure(1, 1, (7.5, 6 * shape + 0.6))
    for (species, rows), marker in zip(sites.groupby(sites["species"].fillna("unknown")), cycle("o^sDv")):
        axis.scatter(*centres(rows).T, s=18, marker=marker, linewidths=0, label=literal(sentence_case(species)))
    axis.legend(fontsize=8, frameon=True, loc="upper left", bbox_to_anchor=(1, 1))
    axis.set_axis_off()
    axis.set_aspect("equal", adjustable="datalim")
    _scale_bar(axis, west, south, width)
    return png(figure)


def _draw(axis: Axes, layer: gpd.GeoDataFrame, width: float, values: Any = None, **style: Any) -> Any:
    """Draw lines, or the middles of anything else."""
    from matplotlib.collections import LineCollection

    shapes = layer.geometry.to_numpy()
    if not (shapely.get_dimensions(shapes) == 1).any():
        return axis.scatter(*centres(layer).T, s=8 * width, c=values, linewidths=0, **style)
    parts, owner = shapely.get_parts(shapes, return_index=True)
    paths = [shapely.get_coordinates(part) for part in parts]
    lines = LineCollection(paths, array=None if values is None else values[owner], linewidths=width, **style)
    lines.set_capstyle("round")
    axis.add_collection(lines)
    axis.autoscale_view()
    return lines


def _label(axis: Axes, reaches: gpd.GeoDataFrame) -> None:
    _draw(axis, reaches, 2.2, color="#1c2429")
    if len(reaches) <= _MOST_LABELS:
        box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
        for name, place in zip(reaches["reach_id"], centres(reaches)):
            axis.annotate(literal(name), place, (2, 3), textcoords="offset points", fontsize=6, bbox=box)


def _mark(axis: Axes, sites: gpd.GeoDataFrame) -> None:
    axis.scatter(*centres(sites).T, s=5, facecolors="white", edgecolors="black", linewidths=0.4, zorder=3)


def _scale_bar(axis: Axes, west: float, south: float, width_m: float) -> None:
    quarter = max(width_m / 4, 10)
    power = 10 ** math.floor(math.log10(quarter))
    length = max(step * power for step in (1, 2, 5) if step * power <= quarter)
    y = south - 0.06 * width_m
    axis.plot([west, west + length], [y, y], color="black", linewidth=2, solid_capstyle="butt")
    text = f"{length / 1000:g} km; north is up"
    axis.annotate(text, (west + length, y), (4, 0), textcoords="offset points", fontsize=7, va="center")
