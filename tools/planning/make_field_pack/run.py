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
from ....sampling.draws.roster import Mask, State, reaches_named
from ...design.drawn_frame import as_drawn
from ...design.earlier_seasons import LENGTH, histories
from ...design.frame_changes import described, refuse_merged, refuse_moved, report_changes, restored
from ...design.lineage import Lineage, named_in
from ...design.reach_lines import reach_lines
from ...design.sampling_units import sampling_units
from ...design.stored_draw import is_whole_draw, read_roster


def run(reaches: Table, frame: Table | None, species: list[str]) -> dict[str, Any]:
    """Find the reaches' lines and ends, and hand them to the writers."""
    packed, waiting = _to_survey(reaches)
    source = frame if frame is not None and _follows(frame, reaches, packed) else reaches
    spare = reaches.data["reach_id"][waiting]
    reaches.drop(reaches.data.index[~packed], "not a base reach")
    wanted = reaches.data["reach_id"]
    reaches.tally = {"base reach": len(wanted) - len(spare), "replacement": len(spare)}
    if not source.has_place:
        raise reaches.error("the reaches have no lines. Give the frame too.")
    if source.data.crs is None:
        raise source.error("the lines have no coordinate system, so they have no latitude and longitude. Give crs.")
    if frame is None and ("subreach_of" not in reaches or reaches.data["subreach_of"].isna().all()):
        note("Without the frame, the pack has no sub-reaches. Give it if there are any.")
    if source is reaches:
        _warn_of_old_lines(reaches)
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


def _to_survey(reaches: Table) -> tuple[Mask, Mask]:
    """Mark the rows to survey, and the replacements among them."""
    kept, spare = np.ones(len(reaches.data), dtype=bool), np.zeros(len(reaches.data), dtype=bool)
    if "status" in reaches and len(reaches.data):
        roster = read_roster(reaches)
        if is_whole_draw(reaches):
            roster = roster.in_year(None)
        # A year's list from select_reaches holds just the replacements that were asked for.
        spare = (roster.state == State.WAITING) & ("draw_format" in reaches and not is_whole_draw(reaches))
        base = roster.state == State.BASE
        if not (kept := base | spare).all():
            note(f"{reaches.name}: the pack has its {counted(int(base.sum()), 'base reach', 'base reaches')}.")
        if is_whole_draw(reaches) and (roster.every_years[base] > 1).any():
            warn(
                "The pack has the reaches of every rotating panel. For one year's, give the output of select_reaches.",
                Gravity.ASSUMED,
            )
    if not kept.any():
        raise reaches.error("there is no reach to survey. Give the year's reaches, or a sample with base reaches.")
    return kept, spare


def _follows(frame: Table, reaches: Table, packed: Mask) -> bool:
    """Find the reaches in the frame. If it has other water under their ids, their own lines may have to do."""
    lineage = Lineage(frame, reaches)
    if (moved := lineage.moved & packed).any() and _complete(reaches, packed):
        warn(
            f"{frame.name} does not have {described(lineage, moved)} where {reaches.name} does, so the pack has the "
            "lines that were drawn and nothing from that frame. It may have been numbered anew: for totals, give the "
            "frame that was drawn from, or build it again with that one as previous.",
            Gravity.MISREAD,
        )
        return False
    refuse_moved(lineage, packed)
    refuse_merged(lineage, packed)
    absent = packed & lineage.gone
    problem = (
        f"{{values}} is not a reach of {frame.name}. Correct the id or, if its habitat is lost, record that with "
        "update_sample (frame and first_year)."
    )
    reaches.refuse(absent & ~restored(lineage), problem, "reach_id")
    reaches.refuse(absent, f"{{values}} is not in {frame.name}. Give the frame of the year of the survey.", "reach_id")
    report_changes(lineage)
    as_drawn(lineage, restore=False)
    return True


def _warn_of_old_lines(reaches: Table) -> None:
    """A draw keeps its lines as first drawn, though update_sample records a new length."""
    if rows := [row for row, own in histories(reaches).items() if any(LENGTH in change for change in own.values())]:
        warn(
            f"The length of {reaches_named(reaches.data['reach_id'].iloc[rows])} has changed since the draw, but the "
            "pack has the line and ends that were drawn, so crews would walk the wrong stretch. Give the frame of the "
            "year of the survey.",
            Gravity.MISREAD,
        )


def _complete(reaches: Table, packed: Mask) -> bool:
    """Whether a draw has all the lines that crews must walk. It has none of sub-reaches."""
    if not reaches.has_place or "draw_format" not in reaches:
        return False
    lines = shapely.get_dimensions(reaches.data.geometry.to_numpy()[packed]) == 1
    return bool(lines.all()) and not any(packed[row] for row, _ in named_in(reaches, "subreaches"))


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
