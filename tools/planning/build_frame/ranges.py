"""The known distribution and the experts' edits of `build_frame`: laid on the streams, with what did not fit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ....feedback import Gravity, note, warn_if
from ....records.frames.barriers import species_list
from ....records.tables.table import Table
from ....sampling.frames.findings import Findings
from ....sampling.frames.inclusion import Rules, exclusion_codes
from ....sampling.frames.lines import Array, changes
from ....sampling.frames.overlay import Fit, Marks, mark_streams
from ....sampling.frames.streams import Streams
from .inputs import Hydrography

_MATTERS = 0.02  # of the length that a layer marks
_EFFECTS = {
    "distribution": "If they stand for these streams, the frame is too small",
    "additions": "Nothing is added there",
    "removals": "Nothing is removed there",
}


@dataclass(frozen=True)
class Layer:
    """A layer that marks streams. Its rows are grouped by the species that they name."""

    table: Table
    shapes: Array
    group: Array  # by row
    names: list[frozenset[str]]  # by group; none for all species

    @classmethod
    def of(cls, hydrography: Hydrography, table: Table) -> Layer:
        """Read a layer's shapes and species."""
        shapes = hydrography.shapes_of(table)
        by_row = [species_list(text) for text in table.data.get("species", [None] * len(shapes))]
        number = {names: place for place, names in enumerate(sorted(set(by_row), key=sorted))}
        return cls(table, shapes, np.array([number[names] for names in by_row], dtype=int), list(number))


def lay_on_streams(
    streams: Streams, layers: Mapping[str, Layer], barriers: Array, within_m: float, found: Findings
) -> dict[str, Marks]:
    """Give each layer's marks. A line that ends near a barrier, or near an end in an earlier layer, ends there."""
    laid: dict[str, Marks] = {}
    for role, layer in layers.items():
        anchors = np.concatenate([barriers, *(marks.cuts for marks in laid.values())])
        marks, fit = mark_streams(streams, layer.shapes, layer.group, within_m, anchors, role == "distribution")
        table, rows = layer.table, layer.table.data.index
        if role == "additions":
            table.refuse(
                ~fit.used, "this lies along none of the stream lines. Add the stream itself to the streams layer."
            )
        set_aside_astray(table, ~fit.used, within_m, "not along a stream, or " if len(fit.strays) else "")
        if fit.offset_m:
            note(
                f"{table.name}: the lines lie up to about {fit.offset_m:,.0f} m from the streams, and are taken for "
                "the streams that they follow."
            )
        _report_strays(streams, table, rows, marks, fit, within_m, found)
        if role == "removals":
            _doubt_points(streams, layer.shapes[fit.used], within_m, found)
        laid[role] = marks
    return laid


def set_aside_astray(table: Table, astray: Array, within_m: float, or_else: str = "") -> None:
    """Set aside the rows that are off the streams; refuse outlets or a distribution of which all are."""
    if len(astray) and astray.all() and table.role in ("outlets", "distribution"):
        raise table.error(
            f"nothing in it lies on the streams or within {within_m:g} m of them. Check the layer and its coordinate "
            "system, or raise max_snap_m."
        )
    reason = f"{or_else}not within {within_m:g} m of a stream"
    # An inventory of barriers or of ranges commonly covers more than the basin, so only a total miss is a surprise.
    expected = table.role in ("barriers", "distribution", "landmarks") and not astray.all()
    table.set_aside(astray, reason, severity="info" if expected else "warning")


def _doubt_points(streams: Streams, shapes: Array, within_m: float, found: Findings) -> None:
    """Doubt the points that may be meant for either of two streams."""
    points = shapes[shapely.get_dimensions(shapes) == 0]
    places, apart = streams.lines.nearest(points, within_m)
    point, stream = streams.lines.index.query(shapely.buffer(points, 1.5 * apart), predicate="intersects")
    rivals = np.unique(point[stream != streams.lines.line(places[point])])
    detail = "Another stream is about as near. All above this place is removed: if that is wrong, move the point."
    found.add("removal at a confluence", streams.lines.point(places[rivals]), detail)


def _report_strays(
    streams: Streams, table: Table, rows: Array, marks: Marks, fit: Fit, within_m: float, found: Findings
) -> None:
    """Tell of the parts of lines that follow no stream, and mark those which lie among the streams."""
    length_m = shapely.length(fit.strays)
    long = length_m > within_m
    if not long.any():
        return
    strays, length_m, row = fit.strays[long], length_m[long], np.asarray(rows)[fit.stray_shape[long]]
    # A range goes on below the mouth, and along channels that are left out: neither is a surprise.
    places, _ = streams.lines.nearest(strays, 3 * within_m)
    mouths = streams.lines.start[streams.level == 1]
    among = ~np.isnan(places)
    among[among] = places[among] - mouths[np.searchsorted(mouths, places[among], side="right") - 1] > within_m
    middles = shapely.line_interpolate_point(strays, 0.5, normalized=True)
    left_out = shapely.STRtree(np.concatenate([strays[:0], *(lines for _, lines, _ in found.stretches)]))
    among[left_out.query_nearest(middles, within_m)[0]] = False
    if not among.all():
        note(
            f"{table.where(row[~among])}: {length_m[~among].sum() / 1000:,.1f} km of line lie beyond these streams, "
            "and are not used."
        )
    if among.any():
        remedy = "raise max_snap_m, or add the missing streams to the stream lines"
        kind = "range off the streams" if table.role == "distribution" else "edit off the streams"
        warn_if(
            length_m[among].sum() > _MATTERS * np.diff(marks.stretches).sum(),
            f"{table.where(row[among])}: {length_m[among].sum() / 1000:,.1f} km of line follow no stream within "
            f'{within_m:g} m. {_EFFECTS[table.role]}: see "{kind}" in the repairs layer, and {remedy}.',
            Gravity.ROWS,
        )
        details = (
            f"{own:,.0f} m of {table.name} follow no stream. If they should, {remedy}." for own in length_m[among]
        )
        found.add(kind, shapely.get_coordinates(middles[among]) @ np.array([1, 1j]), details)


def report_gaps(streams: Streams, species: str, rules: Rules, least_m: float, found: Findings) -> None:
    """Say how much stream is in a species' frame, or out of it, only because of `range_gaps`."""
    if rules.known is None or not len(rules.known.stretches):
        return
    streams = streams.split(rules.cuts)
    filled, kept = (exclusion_codes(streams, replace(rules, fill=fill))[0] == 0 for fill in (True, False))
    gaps = filled & ~kept
    if not (total_m := streams.length_m[gaps].sum()) > 1:
        return
    whose = f"The known distribution{f' of {species}' if species else ''}"
    skips = f"{whose} skips {total_m / 1000:,.2f} km of stream below its upper limits."
    if not rules.fill:
        note(f"{skips} They are left out, as range_gaps says.")
    elif not rules.modelled:  # with limits on gradient or size, nobody expects the range to be the whole frame
        share = total_m / streams.length_m[filled].sum()
        warn_if(
            share > _MATTERS,
            f"{skips} Fish must pass there, so they are in the frame, and are {share:.1%} of it. To leave them out, "
            "set range_gaps to keep.",
            Gravity.ASSUMED,
        )
        begins = changes(streams.stream, gaps) & gaps
        gap_m = np.bincount(np.cumsum(begins)[gaps] - 1, streams.length_m[gaps])
        long = gap_m > least_m
        details = (f"{whose} skips {own:,.0f} m here, which are kept in the frame." for own in gap_m[long])
        found.add("range gap filled", streams.lines.point((streams.low[begins] + gap_m / 2)[long]), details)
