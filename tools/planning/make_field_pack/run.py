"""The year's reaches as GPX and as a GeoPackage with forms."""

from __future__ import annotations

from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....errors import counted
from ....feedback import Gravity, note, progress, warn
from ....records.clues.accounting import question_unread
from ....records.tables.table import Table
from ....records.values.ids import id_ranks
from ....records.values.projection import metric_crs, utm_crs
from ....reports.field_pack.forms import forms_geopackage
from ....reports.field_pack.gpx import reaches_gpx
from ....sampling.draws.roster import State
from ...design.reach_lines import reach_lines
from ...design.sampling_units import sampling_units
from ...design.stored_draw import is_whole_draw, read_roster


def run(reaches: Table, frame: Table | None, species: list[str]) -> dict[str, Any]:
    """Find the reaches' lines and ends, and hand them to the writers."""
    wanted, spare = _to_survey(reaches)
    reaches.tally = {"base reach": len(wanted) - len(spare), "replacement": len(spare)}
    source = frame or reaches
    if not source.has_place:
        raise reaches.error("the reaches have no lines. Give the frame too.")
    if source.data.crs is None:
        raise source.error("the lines have no coordinate system, so they have no latitude and longitude. Give crs.")
    if frame is not None:
        reaches.refuse(
            ~wanted.isin(frame.data["reach_id"]), f"{{values}} is not a reach of {frame.name}. Correct it.", "reach_id"
        )
    elif "subreach_of" not in reaches or reaches.data["subreach_of"].isna().all():
        note("Without the frame, the pack has no sub-reaches. Give it if there are any.")
    progress(0.2)
    lines, channels = reach_lines(source)
    unit_of = sampling_units(source)
    units = lines["reach_id"].map(unit_of)
    chosen = np.flatnonzero(units.isin(wanted.map(unit_of)))
    is_sub = (units != lines["reach_id"]).to_numpy()
    chosen = chosen[np.lexsort((is_sub[chosen], id_ranks(units.iloc[chosen])))]
    if channels.downstream is None:
        question_unread(source, "downstream_id")
        note("Without downstream_id, lines are taken as drawn with the flow: each reach starts where its line ends.")

    progress(0.6)
    upstream = gpd.GeoSeries(channels.lines[chosen], crs=metric_crs(lines))
    table = pd.DataFrame(lines.filter(["reach_id", "stream_name", "length_m"]).iloc[chosen]).reset_index(drop=True)
    table.insert(1, "subreach_of", units.where(is_sub, None).to_numpy()[chosen])
    table.insert(2, "replacement", units.isin(spare).to_numpy()[chosen])
    table = table.assign(length_m=table["length_m"].round(1), **_ends(upstream))
    pack = gpd.GeoDataFrame(table, geometry=shapely.force_2d(lines.geometry.to_numpy()[chosen]), crs=lines.crs)
    names = list(dict.fromkeys([*(name.lower() for name in species), "unknown"]))
    return {
        "reaches": pack,
        "forms": partial(forms_geopackage, pack, names),
        "gpx": partial(reaches_gpx, table, upstream),
    }


def _to_survey(reaches: Table) -> tuple[pd.Series, pd.Series]:
    """Leave in the table the reaches to survey. Give their ids, and those of the replacements among them."""
    spare = np.zeros(len(reaches.data), dtype=bool)
    if "status" in reaches and len(reaches.data):
        roster, rows = read_roster(reaches), reaches.data.index
        spare, base = roster.state == State.WAITING, roster.state == State.BASE
        # A year's list from select_reaches holds just the replacements that were asked for.
        kept = base | (spare & ("draw_format" in reaches and not is_whole_draw(reaches)))
        if not kept.all():
            reaches.drop(rows[~kept], "not a base reach")
            note(f"{reaches.name}: the pack has its {counted(int(base.sum()), 'base reach', 'base reaches')}.")
        if is_whole_draw(reaches) and (roster.every_years[base] > 1).any():
            warn(
                "The pack has the reaches of every rotating panel. For one year's, give the output of select_reaches.",
                Gravity.ASSUMED,
            )
        spare = spare[kept]
    if reaches.data.empty:
        raise reaches.error("there is no reach to survey. Give the year's reaches, or a sample with base reaches.")
    return reaches.data["reach_id"], reaches.data["reach_id"][spare]


def _ends(upstream: gpd.GeoSeries) -> dict[str, Any]:
    """Give the two ends of each line in degrees and in one UTM zone."""
    utm = utm_crs(upstream.to_frame("geometry"))
    columns: dict[str, Any] = {}
    for name, share in (("start", 0), ("end", 1)):
        points = shapely.line_interpolate_point(upstream.to_numpy(), share, normalized=True)
        degrees, metres = (gpd.GeoSeries(points, crs=upstream.crs).to_crs(crs) for crs in ("EPSG:4326", utm))
        columns |= {
            f"{name}_latitude": degrees.y.round(6),
            f"{name}_longitude": degrees.x.round(6),
            f"{name}_easting": metres.x.round(),
            f"{name}_northing": metres.y.round(),
        }
    return columns | {"utm_crs": utm.to_string() if utm else ""}
