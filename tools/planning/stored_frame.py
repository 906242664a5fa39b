"""A frame's table as linked reaches, and back again, for the tools that change a frame."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from ...errors import listed
from ...feedback import note
from ...records.frames.staleness import is_built, mismeasured, numbers_in
from ...records.tables.table import Table
from ...records.values.projection import in_crs, metric_crs, transformed
from ...sampling.frames.lines import Array, single_parts
from ...sampling.frames.subreaches import final_units
from ...sampling.upkeep.linking import Stated, Unlinkable, link
from ...sampling.upkeep.network import Change, Network, Reach

LINEAGE = ("split_from", "merged_from", "renamed_from")
_FIRST = ("reach_id", "frame_order", "downstream_id", "subreach_of", "level", "stream_name", "length_m")
_NEXT = ("basin", "river_km", "gradient", "direction_from", "bridged_m", "channel", "lake_m")


@dataclass(frozen=True)
class StoredFrame:
    """A frame whose links, lengths and ids have been brought up to date with its lines."""

    table: Table
    crs: CRS | None  # of the network's lines
    network: Network
    stated_m: Array  # by row: the length that the table gives


def read_frame(table: Table, within_m: float, crs: CRS | None = None) -> StoredFrame:
    """Link a frame's reaches, in `crs` or else in true metres."""
    table.set_aside(~(shapely.length(table.data.geometry.to_numpy()) > 0), "no line", severity="warning")
    if not len(table.data):
        raise table.error("the frame has no reaches with a line. Give the frame's map layer.")
    data, own_crs = table.data, metric_crs(table.data)
    lines = shapely.force_2d(in_crs(data[[data.geometry.name]], own_crs).geometry.to_numpy())
    ids, line_m = _texts(data, "reach_id"), shapely.length(lines)
    stated_m, bridged_m = numbers_in(data, "length_m"), np.nan_to_num(numbers_in(data, "bridged_m"))
    changed, length_m = _lengths(data, ids, line_m, stated_m, bridged_m)
    if crs is not None and crs != own_crs:
        lines = shapely.force_2d(in_crs(data[[data.geometry.name]], crs).geometry.to_numpy())
    reaches = _reaches_of(data, lines, length_m)
    was_m = np.where(changed & (stated_m > 0), stated_m + bridged_m, line_m)
    stated = Stated(_texts(data, "downstream_id") if "downstream_id" in table else None, was_m.tolist())
    network = Network([], _last_id(data), list(shapely.get_parts(from_text(table, "left_out", crs or own_crs))))
    for reach in reaches:
        if not reach.id:
            reach.order = reach.level = reach.river_m = np.nan
        parts = _parts(reach)
        if changed[reach.row] or len(parts) > 1:
            stated.changed.update(parts)
            for part in parts:
                part.gradient, part.held = np.nan, False
                part.forget_where_lakes_are()
                part.bridged_m = max(part.top_m - part.length_m, 0) if part.bridged_m else 0.0
        network.reaches += parts
    try:
        link(network, stated, within_m)
    except Unlinkable as error:
        raise table.error(str(error), data.index[error.rows]) from None
    return StoredFrame(table, crs or own_crs, network, np.where(stated_m > 0, stated_m, line_m))


def built_network(frame: gpd.GeoDataFrame) -> Network:
    """Link a frame that has just been built."""
    lines = frame.geometry.to_numpy()
    network = Network(_reaches_of(frame, lines, frame["length_m"].to_numpy()), 0)
    link(network, Stated(_texts(frame, "downstream_id"), shapely.length(lines).tolist()), 0)
    return network


def _reaches_of(data: pd.DataFrame, lines: Array, length_m: Array) -> list[Reach]:
    """Make an unlinked reach of each row."""
    blank = np.full(len(data), np.nan)
    level, river_km, gradient = (
        numbers_in(data, name) if is_built(data) else blank for name in ("level", "river_km", "gradient")
    )
    ids, units = _texts(data, "reach_id"), _units(data)
    held = [unit != own and metres >= 1000 for unit, own, metres in zip(units, ids, length_m)]
    species = data[species_columns(data)].astype("boolean").fillna(True).to_numpy(dtype=bool)
    columns = {
        "id": ids,
        "line": lines,
        "row": range(len(data)),
        "length_m": length_m.tolist(),
        "bridged_m": np.nan_to_num(numbers_in(data, "bridged_m")).tolist(),
        "order": numbers_in(data, "frame_order").tolist(),
        "level": level.tolist(),
        "basin": pd.factorize(data["basin"])[0].tolist() if is_built(data) and "basin" in data else [-1] * len(data),
        "river_m": (river_km * 1000).tolist(),
        "gradient": gradient.tolist(),
        "lake_share": (numbers_in(data, "lake_m") / numbers_in(data, "length_m").clip(1e-6)).tolist(),
        "name": [name or None for name in _texts(data, "stream_name")],
        "species": map(tuple, species.tolist()),
        "stratum": [name or None for name in _texts(data, "stratum")],
        "unit": units,
        "held": held,
        **{name: [_ids_in(text) for text in _texts(data, name)] for name in LINEAGE},
    }
    return [Reach(**dict(zip(columns, values))) for values in zip(*columns.values())]


def species_columns(data: pd.DataFrame) -> list[str]:
    """Name the columns that say which species' frames a reach is in."""
    return [name for name in data.columns if str(name).startswith("in_") and pd.api.types.is_bool_dtype(data[name])]


def _texts(data: pd.DataFrame, column: str) -> list[str]:
    if column not in data:
        return [""] * len(data)
    cells = data[column].to_numpy(dtype=object, na_value="")
    return [f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell) for cell in cells]


def _ids_in(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(",") if name.strip()) if text else ()


def _units(data: pd.DataFrame) -> list[str]:
    ids, hosts = _texts(data, "reach_id"), _texts(data, "subreach_of")
    row = {name: index for index, name in enumerate(ids) if name}
    final = final_units(np.array([row.get(host, index) for index, host in enumerate(hosts)]))[0]
    return [hosts[index] or ids[index] for index in final.tolist()]


def _last_id(data: pd.DataFrame) -> int:
    columns = ("reach_id", "downstream_id", "subreach_of", "last_id", *LINEAGE)
    names = (name for column in columns for text in set(_texts(data, column)) for name in _ids_in(text))
    return max((int(name) for name in names if name.isdecimal()), default=0)


def _lengths(data: pd.DataFrame, ids: list[str], line_m: Array, stated_m: Array, gap_m: Array) -> tuple[Array, Array]:
    """Mark the rows whose lines have changed, and give every row's length. One measured in the field is kept."""
    rows = Counter(ids)
    piece = np.array([not name or rows[name] > 1 for name in ids])
    whole_m = pd.Series(line_m).groupby(np.array(ids, dtype=object)).transform("sum").to_numpy()
    copied = pd.Series(stated_m).groupby(np.array(ids, dtype=object)).transform("nunique").to_numpy() == 1
    whole_m = np.where(copied & np.array(ids, dtype=bool), whole_m, line_m)
    differs = mismeasured(whole_m, np.add(stated_m, gap_m))
    if not is_built(data) and differs.mean() >= 0.5:
        differs[:] = False
    measured = differs | ~(stated_m > 0) | ~np.array(ids, dtype=bool)
    by_line = np.where(line_m > gap_m, line_m - gap_m * line_m / whole_m, line_m)
    return differs | piece | (np.isnan(stated_m) & is_built(data)), np.where(
        measured, by_line, stated_m * (line_m / whole_m)
    )


def _parts(reach: Reach) -> list[Reach]:
    """Give a reach as single lines, joining the parts that follow one another."""
    if shapely.get_type_id(reach.line) == 1:
        return [reach]
    given = single_parts(np.array([reach.line]))[0]
    given = given[shapely.length(given) > 0]
    parts = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(given))) if len(given) > 1 else given
    for index, part in enumerate(parts if len(given) > 1 else ()):
        longest = max(given, key=lambda own: (own.interpolate(0.5, normalized=True).distance(part) < 1e-6, own.length))
        if part.project(longest.interpolate(0.25, normalized=True)) > part.project(
            longest.interpolate(0.75, normalized=True)
        ):
            parts[index] = shapely.reverse(part)
    return [replace(reach, line=part, length_m=reach.length_m * part.length / reach.top_m) for part in parts]


def as_text(shapes: Array, crs: CRS | None) -> pd.Series:
    """Write shapes as cells, in degrees so that they hold in whatever system the layer is later saved."""
    if not shapely.is_missing(shapes).all():
        shapes = shapely.transform(shapes, lambda xy: transformed(xy, crs, CRS.from_epsg(4326)))
    return pd.Series(shapely.to_wkt(shapes, rounding_precision=2 if crs is None else 7), dtype=object)


def from_text(table: Table, column: str, crs: CRS | None) -> Array:
    """Read the shapes that `as_text` wrote in a column; None where a cell is blank."""
    texts = np.array([text or None for text in _texts(table.data, column)], dtype=object)
    shapes = shapely.from_wkt(texts, on_invalid="ignore")
    cut = "the cell has been changed or cut short, as a shapefile does. Use the GeoPackage, or clear the cell."
    table.refuse(shapely.is_missing(shapes) & texts.astype(bool), cut, column)
    if shapely.is_missing(shapes).all():
        return np.asarray(shapes)
    return np.asarray(shapely.transform(shapes, lambda xy: transformed(xy, crs and CRS.from_epsg(4326), crs)))


def network_layer(network: Network, data: pd.DataFrame, crs: CRS | None) -> gpd.GeoDataFrame:
    """Make a row for each reach, with the other columns of the row of `data` that it came from."""
    reaches, built = network.reaches, is_built(data)
    layer = pd.DataFrame(data.drop(columns=[data.geometry.name, "fid", "left_out"], errors="ignore"))
    layer = layer.iloc[[own.row for own in reaches]].reset_index(drop=True)
    texts = {
        "reach_id": [own.id for own in reaches],
        "downstream_id": [own.down and own.down.id for own in reaches],
        "subreach_of": [None if own.unit == own.id else own.unit for own in reaches],
        "stream_name": [own.name for own in reaches],
        **{name: [", ".join(getattr(own, name)) or None for own in reaches] for name in LINEAGE},
    }
    numbers = {
        "frame_order": np.arange(len(reaches)) + 1,
        "length_m": np.round([own.length_m for own in reaches], 6),
        "level": np.array([own.level for own in reaches]).astype(int),
        "river_km": np.round([own.river_m / 1000 for own in reaches], 6),
    }
    if built:
        numbers["basin"] = pd.factorize(np.array([own.basin for own in reaches]))[0] + 1
        numbers["gradient"] = np.round([own.gradient for own in reaches], 6) + 0.0
        numbers["bridged_m"] = np.round([own.bridged_m for own in reaches], 3) + 0.0
        if "lake_m" in data:
            numbers["lake_m"] = np.round([own.lake_share * own.length_m for own in reaches], 3)
    elif theirs := [name for name in ("level", "river_km") if name in data and "last_id" not in data]:
        layer = layer.rename(columns={name: f"{name}_original" for name in theirs})
        note(
            f"The frame's own {listed(theirs)} may be measured another way, and is kept with _original after its name."
        )
    for name, cells in texts.items():
        layer[name] = pd.Series(cells, dtype=object)
    layer = layer.assign(**numbers, last_id=network.last_id)
    lines = np.array([own.line for own in reaches])
    if network.left_out:
        points = shapely.points(np.unique(shapely.get_coordinates(network.left_out).round(), axis=0))
        nearest = shapely.STRtree(lines).nearest(points)
        marks = shapely.multipoints(
            points[np.argsort(nearest)], indices=np.sort(nearest), out=np.full(len(lines), None)
        )
        layer["left_out"] = as_text(marks, crs)
    species, last = species_columns(data), (*LINEAGE, "last_id", "left_out")
    names = dict.fromkeys([*_FIRST, *species, *_NEXT, *(name for name in layer if name not in last), *last])
    return gpd.GeoDataFrame(layer[[name for name in names if name in layer]], geometry=lines, crs=crs)


def changes_layer(changes: Iterable[Change], crs: CRS | None) -> gpd.GeoDataFrame:
    """Make a row for each change."""
    changes = list(changes)
    lines = np.array([own.line for own in changes], dtype=object)
    texts = {
        "change": [own.kind for own in changes],
        "reach_id": [own.reach_id or None for own in changes],
        "earlier_ids": [", ".join(own.earlier_ids) or None for own in changes],
        "stream_name": [own.name for own in changes],
        "detail": [own.detail for own in changes],
    }
    layer = pd.DataFrame({name: pd.Series(cells, dtype=object) for name, cells in texts.items()})
    layer.insert(4, "length_m", shapely.length(lines).round(3))
    return gpd.GeoDataFrame(layer, geometry=gpd.GeoSeries(lines), crs=crs)


def tally_changes(changes: Iterable[Change]) -> str:
    """Count the changes by kind, for a note. A split counts once, though each piece has a row."""
    cases = dict.fromkeys(
        (own.kind, own.earlier_ids if own.kind == "split" else row) for row, own in enumerate(changes)
    )
    return ", ".join(f"{count:,} {kind}" for kind, count in Counter(kind for kind, _ in cases).items())
