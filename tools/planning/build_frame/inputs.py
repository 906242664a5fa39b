"""The stream lines of `build_frame`, with their attributes and elevations, as its kernels take them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer

from ....errors import InputError
from ....feedback import Gravity, note, warn
from ....records.frames.elevation import in_feet, open_elevations, vertical_unit
from ....records.tables.table import Table
from ....records.values.projection import in_crs, metric_crs
from ....records.values.units import FOOT_M
from ....sampling.frames.drainage.evidence import Heights
from ....sampling.frames.gradients import Rise, rise_by_line
from ....sampling.frames.lines import Array, Lines, single_parts, standard_lines
from ....sampling.frames.streams import Streams

_NO_NAME = re.compile(r"un-?named|no name|unknown|^(trib(utary)?|none|null|n/a)$")


@dataclass(frozen=True)
class Hydrography:
    """The user's table of lines, and the system in which a unit of theirs is a true metre."""

    table: Table
    crs: CRS | None
    row: Array  # by line: the position of its row in the table
    drawn: Array  # by line: 1 if the user drew it along the tape, and else -1

    def numbers(self, column: str) -> Array:
        """Give a column by line. Negative values, which layers use for "no data", become NaN."""
        if column not in self.table:
            return np.full(len(self.row), np.nan)
        values = self.table.data[column].astype("Float64").to_numpy(dtype=float, na_value=np.nan)[self.row]
        return np.where(values >= 0, values, np.nan)

    def texts(self, column: str) -> Array:
        """Give a column of text by line, None where blank."""
        if column not in self.table:
            return np.full(len(self.row), None)
        return self.table.data[column].to_numpy(dtype=object, na_value=None)[self.row]

    def codes(self, column: str) -> Array:
        """Number a column's values in sorted order, by line; -1 where blank."""
        return np.asarray(pd.factorize(self.texts(column), sort=True)[0])

    def name_codes(self) -> Array:
        """Number the stream names, by line; -1 for none and for the likes of "Unnamed tributary"."""
        codes, names = pd.factorize(self.texts("stream_name"))
        plain = [None if _NO_NAME.search(name.casefold()) else " ".join(name.casefold().split()) for name in names]
        return np.asarray(pd.factorize(np.array([*plain, None], dtype=object))[0][codes])

    def northward(self, xy: Array) -> Array:
        """Give the latitude of points, or their northing on an unnamed grid."""
        if self.crs is None:
            return xy.imag
        to_degrees = Transformer.from_crs(self.crs, self.crs.geodetic_crs, always_xy=True)
        return np.array(to_degrees.transform(xy.real.tolist(), xy.imag.tolist())[1])

    def refuse_degrees(self, table: Table) -> None:
        """Stop if another layer is in degrees, and so cannot be laid on lines that have no coordinate system."""
        if self.crs is None and table.data.crs is not None and table.data.crs.is_geographic:
            raise self.table.error(f"the lines have no coordinate system, but {table.name} is in degrees. Give crs.")

    def shapes_of(self, table: Table) -> Array:
        """Give another layer's shapes in the lines' system, setting aside rows that have none."""
        shapes = table.data.geometry.to_numpy()
        table.set_aside(shapely.is_missing(shapes) | shapely.is_empty(shapes), "no geometry")
        layer = table.data[[table.data.geometry.name]]
        self.refuse_degrees(table)
        shapes = shapely.force_2d(in_crs(layer, self.crs).geometry.to_numpy())
        table.refuse(~np.isfinite(shapely.bounds(shapes)).all(axis=1), "the place is not on the map. Correct it.")
        return np.asarray(shapes)


def read_hydrography(table: Table) -> tuple[Hydrography, Lines]:
    """Check and project the stream lines."""
    shapes = table.data.geometry.to_numpy()
    parts, source = single_parts(shapes)
    linear = shapely.get_dimensions(parts) == 1
    has_line = np.isin(np.arange(len(shapes)), source[linear & (shapely.length(parts) != 0)])
    if not has_line.any():
        raise table.error("there are no lines. Give a layer of stream lines, not points or polygons.")
    table.set_aside(~has_line, "no line geometry")
    west, south, east, north = table.data.total_bounds
    if table.data.crs is None and max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) <= 90:
        raise table.error("the coordinates look like degrees, but their system is not named. Give crs: EPSG:4326.")
    crs = metric_crs(table.data)
    crs = crs.to_2d() if crs is not None and crs.is_compound and hasattr(crs, "to_2d") else crs
    shapes = table.data.geometry.to_numpy()
    to_metres = Transformer.from_crs(table.data.crs, crs, always_xy=True) if crs != table.data.crs else None
    lost = np.zeros(len(shapes), dtype=bool)

    def project(xy: Array, rows: Array) -> Array:
        """Z is left as it is, because the unit of elevations is settled elsewhere."""
        if to_metres:
            xy.real, xy.imag = to_metres.transform(xy.real, xy.imag)
        lost[rows[~np.isfinite(xy)]] = True
        return np.where(np.isfinite(xy), xy, 0)

    # Of identical lines, the one with the most attributes is kept.
    attributes = table.data[[name for name in table.data.columns if name in table.headers]]
    keys = [pd.factorize(attributes[name], sort=True)[0] for name in attributes.columns[::-1]]
    rank = np.argsort(np.lexsort([*keys, ~shapely.has_z(shapes), attributes.isna().to_numpy().sum(axis=1)]))
    lines, row, drawn = standard_lines(shapes, rank, project)
    table.refuse(lost, "the line has a vertex that is not on the map. Correct it.")
    return Hydrography(table, crs, row, drawn), lines


def elevation_sources(hydrography: Hydrography, z: Array, dem: Any, unit: str, has_limit: bool) -> dict[str, Heights]:
    """Give the sources of elevation that there are, "dem" and "z", each in metres. `has_limit`: on gradient."""
    sources: dict[str, Heights] = {}
    if dem is not None:
        model = open_elevations(dem)
        dem_scale = _metres_per_unit("The elevation model's values", unit, model.stated_unit, model.crs, has_limit)

        def from_dem(lines: Lines, places: Array) -> Array:
            xy = lines.point(places)
            return model.at(xy.real, xy.imag, hydrography.crs) * dem_scale

        sources["dem"] = from_dem
    if len(z) and np.fmin.reduce(z) < np.fmax.reduce(z):
        crs = hydrography.table.data.crs
        z_scale = _metres_per_unit("The lines' Z values", unit, vertical_unit(crs), crs, has_limit and dem is None)
        sources["z"] = lambda lines, places: lines.height(places) * z_scale
    return sources


def _metres_per_unit(what: str, chosen: str, stated: str, crs: CRS | None, matters: bool) -> float:
    unit = stated if chosen == "auto" else chosen
    if not unit and in_feet(crs):
        warn(
            f"{what} are taken as feet, like the coordinates. If they are metres, set elevation_unit to m.",
            Gravity.ASSUMED,
        )
        unit = "ft"
    elif not unit and matters:
        note(f"{what} are taken as metres. If they are feet, set elevation_unit to ft.")
    return FOOT_M if unit == "ft" else 1.0


def gradient_source(
    hydrography: Hydrography, streams: Streams, heights: dict[str, Heights], choice: str
) -> tuple[str, Rise] | None:
    """Give the name of the source of gradients, and the climb between places; None if there is none."""
    field = hydrography.numbers("gradient_pct") / 100
    field = np.where(np.isnan(field), hydrography.numbers("gradient"), field)
    available = [*heights, *(["field"] if not np.isnan(field).all() else [])]
    if choice != "auto" and choice not in available:
        missing = {"dem": "no dem is given", "z": "the lines have no Z values", "field": "there is no gradient column"}
        raise InputError(f"gradient_from is {choice}, but {missing[choice]}. Supply it, or choose auto.")
    if not available:
        return None
    choice = available[0] if choice == "auto" else choice
    if choice != "field":
        name = "the elevation model" if choice == "dem" else "the lines' Z coordinate"
        return name, lambda places: np.diff(heights[choice](streams.lines, places))
    in_percent = np.nanquantile(field, 0.9) > 1 or "%" in hydrography.table.headers.get("gradient", "")
    if in_percent and "gradient_pct" not in hydrography.table:
        note(f"{hydrography.table.where(column='gradient')}: the values are taken as percent.")
        field = field / 100
    return "the gradient column", rise_by_line(streams, field)
