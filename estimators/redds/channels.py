"""Positions along reach lines, and the lines cut into pieces, for all reaches at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ...records.arrays import Floats, Ints

Shapes = NDArray[Any]

TOUCHING_M = 10.0  # a line's end this near another line flows into it, where the frame does not say what flows where
_LINKED_M = 100.0  # reaches further apart have a stretch between them that is not in the frame


@dataclass(frozen=True)
class Channels:
    """Reaches in metres, each running upstream, laid end to end on one axis so that a place is a single number."""

    lines: Shapes  # a line or multi-line per reach
    downstream: Ints | None  # the reach that each flows into, -1 for none; None where the frame does not say

    @classmethod
    def of(cls, lines: Shapes, downstream: Ints | None = None) -> Channels:
        """Take lines as drawn with the flow, unless their neighbours in `downstream` show the opposite."""
        lines = shapely.force_2d(lines)
        several = shapely.get_num_geometries(lines) > 1
        merged = shapely.line_merge(lines[several], directed=True)
        lines[several] = np.where(shapely.get_num_geometries(merged) == 1, merged, lines[several])
        upstream = np.zeros(len(lines), dtype=bool)
        if downstream is not None:
            first, last = (shapely.line_interpolate_point(lines, end, normalized=True) for end in (0, 1))
            child = np.flatnonzero(downstream >= 0)
            parent = downstream[child]
            upstream[child] = shapely.distance(first[child], lines[parent]) < shapely.distance(
                last[child], lines[parent]
            )
            # An outlet has nothing below it: its top is the end at which other reaches come in.
            mouths = np.where(upstream, first, last)[child]
            at_first, at_last = (
                np.bincount(parent, shapely.distance(mouths, end[parent]) < TOUCHING_M, len(lines))
                for end in (first, last)
            )
            upstream |= (downstream < 0) & (at_last > 0) & (at_first == 0)
        return cls(np.where(upstream, lines, _reversed(lines)), downstream)

    @cached_property
    def lengths(self) -> Floats:
        """Each reach's length."""
        return shapely.length(self.lines)

    @cached_property
    def starts(self) -> Floats:
        """Where each reach's lower end lies on the axis."""
        return np.cumsum(self.lengths) - self.lengths

    def locate(self, reaches: Ints, points: Shapes) -> tuple[Floats, Shapes]:
        """Give how far above its reach's lower end each point lies, and the nearest point of the reach."""
        along = shapely.line_locate_point(self.lines[reaches], points)
        return along, shapely.get_point(shapely.shortest_line(self.lines[reaches], points), 0)

    def cut(self, length_m: float) -> Pieces:
        """Cut each unbroken line from its lower end. A remainder under half a piece joins the piece before it."""
        parts, reach = shapely.get_parts(self.lines, return_index=True)
        lengths = shapely.length(parts)
        parts, reach, lengths = parts[lengths > 0], reach[lengths > 0], lengths[lengths > 0]
        counts = np.maximum(np.floor(lengths / length_m + 0.5), 1).astype(int)
        part = np.repeat(np.arange(len(parts)), counts)
        number = np.arange(len(part)) - (np.cumsum(counts) - counts)[part]
        low = number * length_m
        high = np.where(number == counts[part] - 1, lengths[part], low + length_m)
        below = np.cumsum(lengths) - lengths
        offset = (below - below[np.searchsorted(reach, reach)])[part]
        return Pieces(self, reach[part], part, offset + low, high - low, _substrings(parts, part, low, high))


@dataclass(frozen=True)
class Pieces:
    """Short stretches, in order of reach and then upstream."""

    channels: Channels
    reach: Ints
    part: Ints  # the unbroken line that the piece was cut from
    along: Floats  # from the reach's lower end to the piece's
    lengths: Floats
    lines: Shapes

    def holding(self, reaches: Ints, along: Floats) -> Ints:
        """Find the piece that holds each position."""
        starts = self.channels.starts
        found = np.searchsorted(starts[self.reach] + self.along, starts[reaches] + along, side="right") - 1
        return np.clip(found, np.searchsorted(self.reach, reaches), np.searchsorted(self.reach, reaches, "right") - 1)

    def with_whole_reaches(self) -> Pieces:
        """Give these pieces and then each reach in one piece, for drawing: the result is out of order."""
        channels, count = self.channels, len(self.channels.lines)
        whole = (np.arange(count), np.arange(count), np.zeros(count), channels.lengths, channels.lines)
        short = (self.reach, self.part, self.along, self.lengths, self.lines)
        return Pieces(channels, *(np.concatenate(pair) for pair in zip(short, whole)))

    def neighbours(self) -> tuple[Ints, Ints]:
        """Pair the pieces between which water flows, each pair once."""
        channels = self.channels
        inner = np.flatnonzero(self.part[1:] == self.part[:-1])
        lowest = np.flatnonzero(np.diff(self.part, prepend=-1))
        highest = np.append(lowest[1:], len(self.part)) - 1
        ends = np.concatenate([shapely.get_point(self.lines[lowest], 0), shapely.get_point(self.lines[highest], -1)])
        owners = np.concatenate([lowest, highest])
        parts = self.part[owners]
        end, near = shapely.STRtree(self.lines).query(shapely.buffer(ends, TOUCHING_M, quad_segs=2), "intersects")
        keep = self.part[near] != parts[end]
        if channels.downstream is not None:
            keep &= self.reach[near] == self.reach[owners[end]]
        end, near = end[keep], near[keep]
        closest = np.argsort(shapely.distance(ends[end], self.lines[near]), kind="stable")
        once = closest[np.unique(np.column_stack([end, self.part[near]])[closest], axis=0, return_index=True)[1]]
        pairs = [np.column_stack([inner, inner + 1]), np.column_stack([owners[end[once]], near[once]])]
        if channels.downstream is not None:
            child = np.flatnonzero(channels.downstream >= 0)
            parent, first = channels.downstream[child], np.searchsorted(self.reach, child)
            mouths = shapely.get_point(self.lines[first], 0)
            along, met = channels.locate(parent, mouths)
            pairs.append(
                np.column_stack([first, self.holding(parent, along)])[shapely.distance(mouths, met) < _LINKED_M]
            )
        codes = np.unique(np.sort(np.concatenate(pairs), axis=1).astype(np.int64) @ [len(self.part), 1])
        return codes // len(self.part), codes % len(self.part)


def _reversed(lines: Shapes) -> Shapes:
    """Turn lines round, and the order of their parts too, which GEOS does or not by version."""
    parts, owner = shapely.get_parts(lines, return_index=True)
    order = np.lexsort((-np.arange(len(parts)), owner))
    joined = shapely.multilinestrings(shapely.reverse(parts)[order], indices=owner)
    return np.where(np.bincount(owner) == 1, shapely.get_geometry(joined, 0), joined)


def _substrings(parts: Shapes, part: Ints, low: Floats, high: Floats) -> Shapes:
    """Give the stretches that tile `parts`. `shapely.ops.substring` takes a Python loop for each."""
    xy, owner = shapely.get_coordinates(parts, return_index=True)
    steps = np.where(np.diff(owner) > 0, 1.0, np.hypot(*np.diff(xy, axis=0).T))  # a gap keeps parts apart on the axis
    axis = np.append(0, np.cumsum(steps))
    first, last = axis[np.searchsorted(owner, part)], axis[np.searchsorted(owner, part, "right") - 1]
    low, high = first + low, np.minimum(first + high, last)
    piece = np.searchsorted(low, axis, side="right") - 1
    inside = (axis > low[piece]) & (axis < high[piece])
    places = np.concatenate([low, axis[inside], high])
    pieces = np.concatenate([np.arange(len(part)), piece[inside], np.arange(len(part))])
    order = np.argsort(pieces, kind="stable")
    x, y = (np.interp(places[order], axis, values) for values in xy.T)
    return shapely.linestrings(x, y, indices=pieces[order])
