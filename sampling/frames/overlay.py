"""The parts of the streams that another layer's points, lines and polygons mark."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from .lines import Array, changes, counting, single_parts, snapped
from .streams import Streams

_STEP_M = 10.0


@dataclass(frozen=True)
class Marks:
    """Places marked by points, and stretches (rows of low and high places) marked by lines and polygons."""

    places: Array
    place_shape: Array  # the index of the shape that each came from
    stretches: Array
    stretch_shape: Array

    def of(self, chosen: Array) -> Marks:
        """Keep the marks of the chosen shapes."""
        points, spans = chosen[self.place_shape], chosen[self.stretch_shape]
        return Marks(self.places[points], self.place_shape[points], self.stretches[spans], self.stretch_shape[spans])

    @property
    def cuts(self) -> Array:
        """Every place at which a mark begins or ends."""
        return np.append(self.places, self.stretches)


def mark_streams(streams: Streams, shapes: Array, within_m: float) -> Marks:
    """Lay shapes on the streams. Points and lines may be up to `within_m` away."""
    parts, source = single_parts(shapes)
    points, lines, areas = (np.flatnonzero(shapely.get_dimensions(parts) == dimension) for dimension in range(3))
    places = streams.lines.nearest(parts[points], within_m)[0]
    found = ~np.isnan(places)
    along, line = _along_lines(streams, parts[lines], within_m)
    inside, area = _inside_areas(streams, parts[areas])
    stretches = streams.settled(np.vstack([along, inside]))
    return Marks(
        streams.settled(places[found]), source[points[found]], stretches, source[np.append(lines[line], areas[area])]
    )


def _along_lines(streams: Streams, shapes: Array, within_m: float) -> tuple[Array, Array]:
    """Follow each line in short steps, and keep the stretches of stream that it runs along rather than across."""
    steps = np.ceil(shapely.length(shapes) / _STEP_M).astype(int).clip(1)
    shape, step = counting(steps + 1)
    samples = shapely.line_interpolate_point(shapes[shape], step / steps[shape], normalized=True)
    places, offsets = streams.lines.nearest(samples, within_m)
    order = np.lexsort((places, shape))
    order = order[~np.isnan(places[order])]
    if not len(order):
        return np.empty((0, 2)), shape[:0]
    shape, places, offsets = shape[order], places[order], offsets[order]
    tip = (step[order] == 0) | (step[order] == steps[shape])
    begins = changes(shape, streams.lines.line(places)) | (np.diff(places, prepend=0) > 5 * _STEP_M + 4 * within_m)
    first = np.flatnonzero(begins)
    last = np.append(first[1:], len(places)) - 1
    count, span = last - first + 1, places[last] - places[first]
    offset = np.add.reduceat(offsets, first) / count
    walked = (count - 1) * (shapely.length(shapes) / steps)[shape[first]]
    most = count > steps[shape[first]] / 2
    runs_along = (span > walked / 2) & (most | (span > 3 * offset + _STEP_M) | (offset < 0.01))
    # Where a line turns from one stream into another, its samples stop short of the confluence.
    lines = streams.lines
    junctions = np.unique(np.concatenate([lines.start, lines.end, streams.joins[~np.isnan(streams.joins)]]))
    ends = [snapped(places[end], junctions, np.where(tip[end], 1, _STEP_M) + 2 * offset) for end in (first, last)]
    ends = [end.clip(lines.start[lines.line(places[first])], lines.end[lines.line(places[first])]) for end in ends]
    runs_along &= ends[1] > ends[0]
    return np.column_stack(ends)[runs_along], shape[first[runs_along]]


def _inside_areas(streams: Streams, shapes: Array) -> tuple[Array, Array]:
    shapes = shapely.make_valid(shapes)
    area, line = streams.lines.index.query(shapes, predicate="intersects")
    parts, pair = single_parts(shapely.intersection(streams.lines.shapes[line], shapes[area]))
    parts, pair = parts[shapely.length(parts) > 0], pair[shapely.length(parts) > 0]
    ends = [streams.lines.locate(line[pair], shapely.get_point(parts, end)) for end in (0, -1)]
    return np.sort(ends, axis=0).T, area[pair]
