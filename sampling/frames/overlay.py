"""The parts of the streams that another layer's points, lines and polygons mark."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from .lines import (
    Array,
    Lines,
    as_points,
    changes,
    counting,
    in_stretches,
    plane,
    single_parts,
    snapped,
    standard_lines,
)
from .matching import STEP_M, Matcher, Steps
from .streams import Streams

_SAME_MAP_M = 1.0  # a line this close to the streams was drawn on them
_SLACK = 1.5  # an end may be this many times the layer's usual offset from where it is meant
_UNSEEN_M = 60.0  # or up to this far, since a shift along a stream does not show in the offset


@dataclass(frozen=True)
class Marks:
    """Places marked by points, and stretches (rows of low and high places) marked by lines and polygons."""

    places: Array
    place_group: Array  # the group of the shape that each came from
    stretches: Array
    stretch_group: Array

    def of(self, chosen: Array) -> Marks:
        """Keep the marks of the chosen groups."""
        points, spans = chosen[self.place_group], chosen[self.stretch_group]
        return Marks(self.places[points], self.place_group[points], self.stretches[spans], self.stretch_group[spans])

    @property
    def cuts(self) -> Array:
        """Every place at which a mark begins or ends."""
        return np.append(self.places, self.stretches)


@dataclass(frozen=True)
class Fit:
    """How a layer lies on the streams."""

    used: Array  # by shape: whether any of it marks a stream
    offset_m: float  # nine tenths of the lines that follow a stream are nearer to it than this
    strays: Array  # the parts of lines that follow no stream, as LineStrings
    stray_shape: Array


def mark_streams(
    streams: Streams, shapes: Array, group: Array, within_m: float, anchors: Array, is_range: bool
) -> tuple[Marks, Fit]:
    """Lay shapes on the streams. Points and lines may be up to `within_m` away.

    The shapes of a `group` make one whole. Where a line from another map ends near a confluence, or near one of the
    places `anchors`, it is taken to end there. A range is expected to be unbroken, and does not mark a stream that
    a polygon's edge only clips.
    """
    parts, source = single_parts(shapes)
    points, lines, areas = (np.flatnonzero(shapely.get_dimensions(parts) == dimension) for dimension in range(3))
    places, apart = streams.lines.nearest(parts[points], within_m)
    places, apart, points = (own[~np.isnan(places)] for own in (places, apart, source[points]))
    if is_range:
        places = _upper_limits(streams, places, apart, anchors)
    along, along_group, fit = _along_lines(streams, parts[lines], group[source[lines]], within_m, anchors, is_range)
    inside, area = inside_areas(streams, parts[areas])
    marking = ~_clipped(streams, inside, parts[areas], area, within_m) if is_range else np.ones(len(area), dtype=bool)
    area = source[areas[area]]
    stretches = streams.settled(np.vstack([along, inside[marking]]))
    marks = Marks(streams.settled(places), group[points], stretches, np.append(along_group, group[area[marking]]))
    used = np.isin(np.arange(len(shapes)), np.concatenate([points, source[lines[fit.used]], area]))
    return marks, Fit(used, fit.offset_m, fit.strays, source[lines[fit.stray_shape]])


def inside_areas(streams: Streams, shapes: Array) -> tuple[Array, Array]:
    """Give the stretches that lie in polygons, and the polygon of each."""
    if not len(shapes):
        return np.empty((0, 2)), np.empty(0, dtype=int)
    shapes = shapely.make_valid(shapes)
    area, line = streams.lines.index.query(shapes, predicate="intersects")
    shapely.prepare(shapes)
    whole = shapely.contains_properly(shapes[area], streams.lines.shapes[line])
    wholly = np.column_stack([streams.lines.start, streams.lines.end])[line[whole]]
    parts, pair = single_parts(shapely.intersection(streams.lines.shapes[line[~whole]], shapes[area[~whole]]))
    parts, pair = parts[shapely.length(parts) > 0], pair[shapely.length(parts) > 0]
    ends = [streams.lines.locate(line[~whole][pair], shapely.get_point(parts, end)) for end in (0, -1)]
    return np.vstack([wholly, np.sort(ends, axis=0).T]), np.append(area[whole], area[~whole][pair])


def _upper_limits(streams: Streams, places: Array, apart: Array, anchors: Array) -> Array:
    """Move each place to a confluence or anchor that is no further from it than its point is."""
    tape = streams.lines
    places = _to_marks(tape, places[:, None], np.union1d(_junctions(streams), anchors), apart[:, None])[:, 0]
    stream = tape.line(places)
    return np.where((places == tape.start[stream]) & (streams.level[stream] > 1), streams.joins[stream], places)


def _clipped(streams: Streams, stretches: Array, shapes: Array, area: Array, within_m: float) -> Array:
    """Mark the scraps by a polygon's edge that are all it has of their streams, where it has far more of others."""
    if not len(area):
        return np.zeros(0, dtype=bool)
    finer = streams.split(stretches.ravel())
    above_m = finer.tree.upstream_sum(finer.length_m * finer.within(stretches))
    mouth = np.searchsorted(finer.low, streams.lines.start[streams.lines.line(stretches[:, 0])])
    length_m = stretches[:, 1] - stretches[:, 0]
    clipped = above_m[mouth] < np.minimum(2 * within_m, np.bincount(area, length_m)[area] / 5)
    ends = as_points(streams.lines.point(stretches[clipped]).ravel()).reshape(-1, 2)
    clipped[clipped] = shapely.distance(shapely.boundary(shapes)[area[clipped], None], ends).max(axis=1) < within_m
    return clipped


def merged(stretches: Array, gap_m: Array | float, *keys: Array) -> tuple[Array, Array]:
    """Join the stretches that have the same `keys` and are at most `gap_m` apart. Also give what each became.

    >>> [own.tolist() for own in merged(np.array([[5, 9], [0, 4], [1, 2], [20, 30]]), 1, np.zeros(4))]
    [[[0, 9], [20, 30]], [0, 0, 0, 1]]
    """
    order = np.lexsort((stretches[:, 0], *keys))
    low, high = stretches[order].T
    apart = changes(*(key[order] for key in keys))
    # Ranks, unlike places, can be raised key by key without rounding, so that one running maximum serves for all.
    tops, rank = np.unique(high, return_inverse=True)
    raised = np.cumsum(apart) * len(tops)
    reached = tops[np.maximum.accumulate(rank + raised) - raised]
    begins = apart | (low - np.roll(reached, 1) > np.broadcast_to(gap_m, len(order))[order])
    became = np.empty(len(order), dtype=int)
    became[order] = np.cumsum(begins) - 1
    return np.column_stack([low[begins], reached[np.roll(begins, -1)]]), became


def _along_lines(
    streams: Streams, shapes: Array, group: Array, within_m: float, anchors: Array, is_range: bool
) -> tuple[Array, Array, Fit]:
    """Give the stretches that lines run along, and the group of each."""
    tape = streams.lines
    box = shapely.box(tape.xy.real.min(), tape.xy.imag.min(), tape.xy.real.max(), tape.xy.imag.max())
    near = np.flatnonzero(
        (shapely.distance(shapely.envelope(shapes), box) <= within_m) & (shapely.length(shapes) > 0.01)
    )
    far = np.setdiff1d(np.arange(len(shapes)), near)
    if not len(near):
        return np.empty((0, 2)), near, Fit(np.zeros(len(shapes), dtype=bool), 0.0, shapes, far)
    lines, shape, _ = standard_lines(shapes[near], group[near])
    shape = near[shape]
    steps = Steps.along(lines)
    places = _paired(streams, steps, within_m, is_range)
    run, stretches, turns = _runs(tape, steps, places, within_m)
    on = run >= 0
    offsets = np.abs(tape.point(places[on]) - steps.xy[on])
    line = steps.line[on][changes(run[on])]
    foreign = (np.bincount(steps.line[on], offsets - _SAME_MAP_M, len(lines)) > 0)[line]
    offset_m = float(np.quantile(offsets[foreign[run[on]]], 0.9)) if foreign.any() else 0.0
    slack_m = np.where(foreign, max(_SLACK * offset_m, min(5 * offset_m, _UNSEEN_M, within_m)), _SAME_MAP_M)
    # Where a line turns from one stream into another, its steps stop short of the confluence.
    stretches = np.where(
        turns, _to_marks(tape, stretches, _junctions(streams), STEP_M + _SLACK * slack_m[:, None]), stretches
    )
    stretches, whole = _tidied(streams, stretches, group[shape[line]], slack_m, anchors)
    strays, stray_line = _strays(steps, ~on)
    used = np.isin(np.arange(len(shapes)), shape[line])
    return stretches, whole, Fit(used, offset_m, np.append(strays, shapes[far]), np.append(shape[stray_line], far))


def _paired(streams: Streams, steps: Steps, within_m: float, is_range: bool) -> Array:
    """Give each step's place. A range's lines beside a gap in one stream are tried again, with the gap favoured."""
    matcher = Matcher(streams.lines, steps, within_m)
    places = matcher.pair(np.unique(steps.line))
    if not is_range:
        return places
    stretches = _runs(streams.lines, steps, places, within_m)[1]
    spans = merged(stretches, np.inf, streams.lines.line(stretches[:, 0]))[0]
    gaps = in_stretches(matcher.places, spans) & ~in_stretches(matcher.places, stretches)
    if gaps.any():
        apart = KDTree(plane(matcher.xy[gaps])).query(plane(steps.xy), distance_upper_bound=within_m)[0]
        off = ~(np.abs(streams.lines.point(np.nan_to_num(places)) - steps.xy) < _SAME_MAP_M)
        again = np.intersect1d(steps.line[np.isfinite(apart)], np.flatnonzero(_mostly(steps.line, off)))
        places = np.where(np.isin(steps.line, again), matcher.pair(again, gaps), places)
    return places


def _mostly(group: Array, marked: Array) -> Array:
    return 2 * np.bincount(group, marked) > np.bincount(group)


def _runs(tape: Lines, steps: Steps, places: Array, within_m: float) -> tuple[Array, Array, Array]:
    """Find the runs of steps that go along one stream, not across it.

    Gives each step's run or -1, each run's stretch, and which ends of those are not the line's own.
    """
    stream = np.where(np.isnan(places), -1, tape.line(places))
    begins = changes(steps.line, stream) | (np.abs(np.diff(places, prepend=0)) > 2 * STEP_M + 4 * within_m)
    run, first = np.cumsum(begins) - 1, np.flatnonzero(begins)
    last = np.append(first[1:], len(run)) - 1
    tips = changes(steps.line)
    tips |= np.roll(tips, -1)
    exact = tips & (stream >= 0)
    exact[exact] = np.abs(tape.point(places[exact]) - steps.xy[exact]) < STEP_M / 5
    places = places.copy()
    feet = tape.locate(stream[exact], as_points(steps.xy[exact]))
    places[exact] = np.where(np.abs(feet - places[exact]) < STEP_M, feet, places[exact])
    stretches = np.column_stack([np.fmin.reduceat(places, first), np.fmax.reduceat(places, first)])
    walked = np.bincount(run, steps.length_m) - (steps.length_m[first] + steps.length_m[last]) / 2
    along = stretches[:, 1] - stretches[:, 0] > walked / 2
    turns = ~np.column_stack([tips[first], tips[last]])
    turns = np.where((places[first] > places[last])[:, None], turns[:, ::-1], turns)
    return np.where(along, np.cumsum(along) - 1, -1)[run], stretches[along], turns[along]


def _junctions(streams: Streams) -> Array:
    return np.unique(np.concatenate([streams.lines.start, streams.lines.end, streams.joins[~np.isnan(streams.joins)]]))


def _to_marks(tape: Lines, stretches: Array, marks: Array, within_m: Array | float) -> Array:
    """Move the ends of stretches to the nearest of the sorted `marks`, which include the ends of every stream."""
    stream = tape.line(stretches[:, :1])
    return snapped(stretches, marks, within_m).clip(tape.start[stream], tape.end[stream])


def _tidied(streams: Streams, stretches: Array, group: Array, slack_m: Array, anchors: Array) -> tuple[Array, Array]:
    """Close the gaps, drop the stubs and move the ends that are no more than the two maps' disagreement."""
    tape = streams.lines
    if not len(stretches):
        return stretches, group
    stretches, became = merged(stretches, 2 * slack_m, group, tape.line(stretches[:, 0]))
    whole, slack = np.zeros(len(stretches), dtype=int), np.zeros(len(stretches))
    whole[became] = group
    np.maximum.at(slack, became, slack_m)
    keep = ~_stubs(tape, stretches, slack)
    stretches, whole, slack = stretches[keep], whole[keep], slack[keep, None]

    moved = _to_marks(tape, stretches, _junctions(streams), slack)
    # One group's end is commonly another's, or lies at a barrier.
    ends, own = np.unique(stretches, return_index=True)
    loose = (moved == stretches).ravel()[own] & ~np.isin(ends, _junctions(streams))
    leads = ends[loose][np.diff(ends[loose], prepend=-np.inf) > slack.repeat(2)[own][loose]]
    for marks, free in ((leads, moved == stretches), (np.unique(anchors), True)):
        if len(marks):
            mark = snapped(stretches, marks, np.inf)
            close = (np.abs(mark - stretches) <= slack) & (tape.line(mark) == tape.line(stretches))
            moved = np.where(close & free, mark, moved)
    stretches = np.where(moved[:, :1] < moved[:, 1:], moved, stretches)
    foreign = slack[:, 0] > _SAME_MAP_M
    groups = np.unique(whole[foreign])
    sides = [_side_channels(streams, stretches[foreign & (whole == own)], slack.max()) for own in groups]
    return np.vstack([stretches, *sides]), np.append(whole, groups.repeat([len(own) for own in sides]))


def _stubs(tape: Lines, stretches: Array, slack_m: Array) -> Array:
    """Mark the short stretches that never get clear of a longer one on another stream."""
    stubs = (stretches[:, 1] - stretches[:, 0] < _SLACK * slack_m) & (slack_m > _SAME_MAP_M)
    short, long = stretches[stubs].ravel(), stretches[~stubs]
    end, other = _beside(tape, short, long, _SLACK * slack_m.max())
    elsewhere = tape.line(short[end]) != tape.line(long[other, 0])
    stubs[stubs] = np.isin(np.arange(len(short)), end[elsewhere]).reshape(-1, 2).all(axis=1)
    return stubs


def _side_channels(streams: Streams, stretches: Array, slack_m: float) -> Array:
    """Give the side channels that never get clear of the stretches, so that another map cannot tell them apart."""
    sides = np.column_stack([streams.low, streams.high])[streams.side]
    sides = merged(sides, 0, streams.stream[streams.side])[0]
    count = np.ceil((sides[:, 1] - sides[:, 0]) / STEP_M).astype(int) + 1
    side, step = counting(count)
    places = np.minimum(sides[side, 0] + step * STEP_M, sides[side, 1])
    close = np.unique(_beside(streams.lines, places, stretches, slack_m)[0])
    return sides[np.bincount(side[close], minlength=len(sides)) == count]


def _beside(tape: Lines, places: Array, stretches: Array, within_m: float) -> Array:
    """Pair places with the stretches that pass within a distance."""
    circles = shapely.buffer(as_points(tape.point(places)), within_m, quad_segs=4)
    return shapely.STRtree(circles).query(tape.cut(*stretches.T), predicate="intersects")[::-1]


def _strays(steps: Steps, off: Array) -> tuple[Array, Array]:
    """Make a LineString of each run of two or more steps that are `off` the streams, and give its line."""
    first = np.flatnonzero(changes(steps.line, off))
    count = np.diff(first, append=len(off))
    chosen = off[first] & (count > 1)
    if not chosen.any():
        return np.empty(0, dtype=object), first[:0]
    run, step = counting(count[chosen])
    return shapely.linestrings(plane(steps.xy[first[chosen][run] + step]), indices=run), steps.line[first[chosen]]
