"""Outlets, landmarks and barriers: where on the streams a user's points belong, and which to doubt."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from .findings import Findings
from .lines import Array, Lines, snapped
from .streams import Streams

_OFFSHORE_M = 1000.0
_LANDMARK_SLACK_M = 10.0  # a landmark this close to a confluence or to the end of a reach means that place


def outlet_places(lines: Lines, shapes: Array, within_m: float, tiers: Sequence[Array]) -> tuple[Array, Array, Array]:
    """Give each outlet's place (NaN if it is astray), its distance, and whether it is offshore.

    One that lies off the end of a line, as in an estuary, is offshore, and may be further away than `within_m`.
    `tiers` mark the lines that are tried, in turn: an outlet beside a stream is not meant for a ditch that is nearer.
    """
    places, apart = np.full((2, len(shapes)), np.nan)
    for reach_m, among in [(own, tier) for own in (within_m, max(within_m, _OFFSHORE_M)) for tier in tiers]:
        if (left := np.flatnonzero(np.isnan(places))).size:
            place, away = lines.nearest(shapes[left], reach_m, among)
            good = (away <= within_m) | np.isin(place, np.append(lines.start, lines.end))
            places[left[good]], apart[left[good]] = place[good], away[good]
    return places, apart, apart > within_m


def landmark_cuts(streams: Streams, places: Array, begins: Array) -> Array:
    """Give the places at which landmarks end a reach, without those at which a segment `begins` one anyway."""
    confluences = np.append(streams.joins[streams.level > 1], streams.lines.end)
    places = np.unique(snapped(places, np.unique(confluences), _LANDMARK_SLACK_M))
    drawn = streams.drawn(places)
    ends = streams.drawn(np.union1d(streams.low[begins], streams.lines.end))
    apart = np.abs(snapped(drawn, ends, np.inf) - drawn) > _LANDMARK_SLACK_M
    return places[apart & (np.diff(drawn, prepend=-np.inf) > _LANDMARK_SLACK_M)]


def barriers_aside(shapes: Array, apart: Array, within_m: float, found: Findings) -> Array:
    """Mark and record the barriers on a channel that is left out, which must not jump to the stream beside it.

    `apart` is each one's distance from the streams, NaN beyond `within_m`.
    """
    left = [(reason in found.works, lines) for reason, lines, _ in found.stretches if reason not in found.dry]
    index = shapely.STRtree(np.concatenate([lines for _, lines in left]))
    (near, line), distance = index.query_nearest(shapes, within_m, return_distance=True, all_matches=False)
    off = ~(apart[near] <= distance + 1)
    near, on_works = near[off], np.concatenate([np.full(len(lines), works) for works, lines in left])[line[off]]
    beside = on_works & ~np.isnan(apart[near])
    centres = shapely.get_coordinates(shapely.centroid(shapes[near])) @ np.array([1, 1j])
    found.add("barrier off the frame", centres[~beside], "It is on a channel that is left out, so it blocks nothing.")
    details = (
        f"It is nearer to a canal or pipe that is left out than to the stream, {away:,.0f} m off, so it blocks "
        "nothing. If it is on the stream, move it there."
        for away in apart[near[beside]]
    )
    found.add("barrier beside the stream", centres[beside], details)
    return np.isin(np.arange(len(shapes)), near)


def record_barriers(
    streams: Streams, shapes: Array, places: Array, apart: Array, names: list[frozenset[str]], found: Findings
) -> None:
    """Record what each barrier cuts off, and doubt those that might belong to another channel."""
    xy, segment = streams.lines.point(places), streams.segment(places)
    above_m = streams.tree.upstream_sum(streams.length_m)[segment]
    above_m -= streams.drawn(places) - streams.drawn(streams.low[segment])
    details = (
        f"Blocks {', '.join(sorted(own)) or 'all species'} from {above / 1000:,.2f} km of stream. "
        f"The point is {distance:,.0f} m from the line."
        for own, above, distance in zip(names, above_m, apart)
    )
    found.add("barrier", xy, details)
    barrier, vertex, pieces = streams.lines.pieces_near(shapes, 1.5 * apart + 0.5)
    rival = shapely.distance(shapes[barrier], pieces) <= 1.5 * apart[barrier] + 0.5
    rivals = np.unique([barrier[rival], streams.lines.line(streams.lines.at[vertex[rival]])], axis=1)[0]
    found.add(
        "barrier at a confluence",
        xy[np.bincount(rivals, minlength=len(xy)) > 1],
        "Another stream is about as near. If the barrier is on one branch only, move it onto that branch.",
    )
    found.add(
        "barrier on a braid",
        xy[streams.in_loop[segment]],
        "Another channel runs round it. It blocks what lies above it in the frame: check that against the map.",
    )
