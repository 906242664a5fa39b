"""Redds on the network, and their density by reach, by segment and along the streams."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from geopandas.array import GeometryArray

from ....errors import InputError, listed
from ....estimators.redds.channels import Channels, Pieces
from ....estimators.redds.counts import KEYS
from ....estimators.redds.network_density import densities, smoothed_per_km
from ....feedback import note, progress, stage
from ....records.arrays import Floats, Ints
from ....records.redds.field_records import FieldRecords, field_records
from ....records.redds.first_visits import with_old_redds_of_first_visits
from ....records.tables.table import Severity, Table
from ....records.values.cells import present
from ....records.values.projection import in_crs, metric_crs
from ...design.reach_lines import joined_lines, reach_lines
from ...design.sampling_units import sampling_units
from ..counting.outputs import as_totals, with_every_species
from .points import DESCRIBED, other_columns, report_no_coordinates, with_last_seen, without_lines
from .sheets import Sheets, map_sheets

_PIECES_PER_BANDWIDTH = 2
_MOST_ROWS = 5_000_000
_REVEALING_M = 200  # a reach shorter than this all but shows where its redds are


def run(
    frame: Table | None,
    redds: Table,
    surveys: Table | None,
    assume_species: str | None,
    by_reach_only: bool,
    segment_length_m: float,
    bandwidth_m: float,
    max_snap_m: float,
    season_start: str | None,
    unsurveyed: str,
) -> dict[str, Any]:
    """Place the redds, then count them on each set of lines."""
    redds.discreet = by_reach_only
    options: dict[str, Any] = {"season_start": season_start, "max_snap_m": max_snap_m, "unsurveyed": unsurveyed}
    if frame is None or not (frame.has_place and (shapely.get_dimensions(frame.data.geometry.to_numpy()) > 0).any()):
        return without_lines(redds, surveys, frame, assume_species, by_reach_only, options)
    reaches, channels = reach_lines(frame)
    with stage(0, 0.4, "Placing the redds"):
        unit_of = sampling_units(frame)
        records = with_old_redds_of_first_visits(field_records(redds, surveys, frame, **options), redds, unit_of)
    if not by_reach_only:
        report_no_coordinates(redds, "so each redd is spread evenly along its reach", gravity=None)
    ids = pd.Index(reaches["reach_id"])
    units = ids.get_indexer(unit_of.reindex(ids))
    found = with_every_species(_in_reaches(records, redds, ids, max_snap_m), assume_species)
    sheets = map_sheets(found, records, surveys is not None, ids, units, redds)
    counts = sheets.by_reach()
    described = _with_lines(reaches.filter(["reach_id", "stream_name", "length_m"]), reaches.geometry.array)
    totals = _totals(sheets, counts, described, found)
    if by_reach_only:
        return {"reaches": _whole_reaches(described, sheets, counts, units), "counts": totals}

    progress(0.45, "Measuring along the reaches")
    points = _points(found, sheets.reach, redds, reaches, channels, max_snap_m)
    along = points["along_m"].to_numpy()
    progress(0.55, "Counting by segment")
    segments = _cut(channels, segment_length_m, sheets, "segment_length_m")
    walked = sheets.pieces_walked(segments, along, metric_crs(reaches))
    by_segment = densities(sheets.by_piece(segments, along, walked), segments.lengths, walked)
    progress(0.7, "Smoothing along the streams")
    pieces = _cut(channels, bandwidth_m / _PIECES_PER_BANDWIDTH, sheets, "bandwidth_m")
    walked = sheets.pieces_walked(pieces, along, metric_crs(reaches))
    seasons = list(sheets.keys.groupby("season").indices.values())
    with stage(0.75, 0.95):
        smooth = smoothed_per_km(pieces, sheets.by_piece(pieces, along, walked), walked, seasons, bandwidth_m)
    progress(0.95)
    by_reach = densities(counts, reaches["length_m"].to_numpy(), sheets.surveyed, sheets.walked)
    return {
        "redds": points,
        "reaches": sheets.layer(described, visits=sheets.visits, **by_reach),
        "segments": sheets.layer(_piece_lines(segments, reaches), **by_segment),
        "density": _density_layer(pieces, smooth, sheets, reaches),
        "counts": totals,
    }


def _in_reaches(records: FieldRecords, redds: Table, ids: pd.Index, max_snap_m: float) -> pd.DataFrame:
    """Give the distinct redds that have a reach, and set the others aside, each for its own reason."""
    sightings = pd.DataFrame(records.sightings)
    found = with_last_seen(records.redds, sightings)
    lost = ~found["reach_id"].isin(ids).to_numpy()
    placed = present(found["geometry"]) if redds.has_place else np.zeros(len(found), dtype=bool)
    recorded = redds.data["reach_id"].reindex(found["row"]).notna().to_numpy()
    reasons: list[tuple[Any, str, Severity]] = [  # the first two have had their warnings
        (placed, f"in no reach of the frame, nor within {max_snap_m:g} m of one", "info"),
        (~placed & recorded, "its reach is not in the frame, and it has no coordinates", "info"),
        (~placed & ~recorded, "neither a reach nor coordinates were read for it", "warning"),
    ]
    for mask, reason, severity in reasons:
        rows = sightings.index[sightings["redd"].isin(found.index[lost & mask])]
        redds.set_aside(redds.data.index.isin(rows), reason, severity=severity)
    if lost.any():
        redds.tally |= {"sighting": len(redds.data), "redd": int((~lost).sum())}
    return found[~lost].reset_index(drop=True)


def _totals(sheets: Sheets, counts: Floats, described: gpd.GeoDataFrame, found: pd.DataFrame) -> pd.DataFrame:
    rows = pd.DataFrame(sheets.layer(described, redds=counts, visits=sheets.visits, surveyed=sheets.surveyed))
    rows["length_m"] *= np.nan_to_num(sheets.walked).T.ravel()
    rows = rows.assign(place=rows["reach_id"], stream=rows.get("stream_name"))
    return as_totals(rows, pd.DataFrame(found[[*KEYS, "date"]]), KEYS)


def _with_lines(table: pd.DataFrame, lines: Any) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(pd.DataFrame(table).reset_index(drop=True), geometry=lines)


def _whole_reaches(described: gpd.GeoDataFrame, sheets: Sheets, counts: Floats, units: Ints) -> gpd.GeoDataFrame:
    """Join sub-reaches to their reach, since a short line with a redd gives its site away."""
    kept, unit = np.unique(units, return_inverse=True)
    lines = joined_lines(described.geometry, unit)
    lengths = np.bincount(unit, described["length_m"]).astype(float)
    totals, surveyed = (pd.DataFrame(values).groupby(unit).sum().to_numpy() for values in (counts, sheets.surveyed))
    walked = 1.0
    if sheets.walks is not None:
        walked_m = described["length_m"].to_numpy()[:, None] * sheets.walked * sheets.surveyed
        walked = (pd.DataFrame(walked_m).groupby(unit).sum().replace(0, np.nan) / lengths[:, None]).to_numpy()
    table = described.iloc[kept].drop(columns="geometry").assign(length_m=lengths)
    short = table["reach_id"][(lengths < _REVEALING_M) & totals.any(axis=1)]
    if len(short):
        note(f"Reaches under {_REVEALING_M} m still show closely where their redds are: {listed(short)}.")
    return sheets.layer(
        _with_lines(table, lines.array), visits=sheets.visits[kept], **densities(totals, lengths, surveyed > 0, walked)
    )


def _river_km(reaches: gpd.GeoDataFrame, reach: Ints, along: Floats) -> Floats:
    lower = reaches["river_km"].to_numpy(dtype=float)[reach] if "river_km" in reaches else np.nan
    return lower + along / 1000


def _points(
    found: pd.DataFrame, reach: Ints, redds: Table, reaches: gpd.GeoDataFrame, channels: Channels, max_snap_m: float
) -> gpd.GeoDataFrame:
    """Move each redd onto its reach. One that is too far from it stays where it was recorded."""
    crs = metric_crs(reaches)
    recorded = np.full(len(found), None, dtype=object)
    if isinstance(found, gpd.GeoDataFrame):
        recorded = shapely.centroid(in_crs(found, crs).geometry.to_numpy())
        recorded[shapely.is_empty(recorded)] = None
    along, snapped = channels.locate(reach, recorded)
    distance = shapely.distance(recorded, snapped)
    near = distance <= max_snap_m
    along[~near] = np.nan
    text = (
        f"a redd without coordinates within {max_snap_m:g} m of its reach is spread evenly along the reach in the "
        "segments and the smoothed density."
    )
    if redds.has_place:
        redds.report("info", "not_placed", found["row"][~near], text)
    if "river_km" not in reaches:
        note("The frame has no river_km, so river kilometres are blank. A frame from build_frame has them.")
    if channels.downstream is None and len(reaches) > 1:
        note(
            "The frame has no downstream_id, so lines are taken as drawn with the flow, and as joined where they touch."
        )
    table = pd.DataFrame(found.filter(DESCRIBED))
    if "stream_name" in reaches:
        table["stream_name"] = reaches["stream_name"].to_numpy()[reach]
    table = table.assign(river_km=_river_km(reaches, reach, along), along_m=along, snap_distance_m=distance)
    shapes = GeometryArray(np.where(near, snapped, recorded), crs=crs)
    return in_crs(_with_lines(table.join(other_columns(found, table)), shapes), reaches.crs)


def _cut(channels: Channels, length_m: float, sheets: Sheets, option: str) -> Pieces:
    rows = channels.lengths.sum() / length_m * len(sheets.keys)
    if rows > _MOST_ROWS:
        raise InputError(
            f"The map would have about {rows:,.0f} pieces of line over all seasons and species. Raise {option}, "
            "or map fewer seasons at once."
        )
    return channels.cut(length_m)


def _piece_lines(pieces: Pieces, reaches: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    table = reaches.filter(["reach_id", "stream_name"]).iloc[pieces.reach]
    table = table.assign(
        river_km=_river_km(reaches, pieces.reach, pieces.along), along_m=pieces.along, length_m=pieces.lengths
    )
    lines = GeometryArray(pieces.lines, crs=metric_crs(reaches))
    return in_crs(_with_lines(table, lines), reaches.crs)


def _density_layer(pieces: Pieces, smooth: Floats, sheets: Sheets, reaches: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Give the surveyed pieces, and each unsurveyed reach in one piece, on which a dashed line can be drawn."""
    values = np.concatenate([smooth, np.full(sheets.surveyed.shape, np.nan)])
    shown = np.concatenate([sheets.surveyed[pieces.reach], ~sheets.surveyed])
    return sheets.layer(
        _piece_lines(pieces.with_whole_reaches(), reaches), shown, surveyed=~np.isnan(values), redds_per_km=values
    )
