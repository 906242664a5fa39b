"""Main stems and tributaries, in the order of Ricker, Lindke and Thompson (2014, section 2)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .flow import Flow
from .forest import Forest
from .lines import Array, Lines, changes, least, snapped

_SAME_PLACE_M = 0.01


@dataclass(frozen=True)
class Streams:
    """One line per stream, measured from its mouth upward and laid out in frame order, cut into segments.

    Segment i covers the places `low[i]` to `high[i]` and flows into the top of `down[i]`, an earlier segment.
    """

    lines: Lines
    drawn_m: Array  # by vertex: the tape without the bridged gaps
    level: Array  # by stream
    basin: Array  # by stream
    basis: Array  # by stream: what decided the direction
    joins: Array  # by stream: the place that it flows into; NaN for a main stem
    low: Array
    high: Array
    down: Array
    source: Array  # the user's line; a bridge has that of the line above it
    bypassed: Array
    strahler: Array

    @cached_property
    def stream(self) -> Array:
        """The stream of each segment."""
        return self.lines.line(self.low)

    @property
    def tree(self) -> Forest:
        """The segments as a forest."""
        return Forest(self.down)

    @cached_property
    def length_m(self) -> Array:
        """The metres of the user's lines in each segment."""
        return self.drawn(self.high) - self.drawn(self.low)

    def drawn(self, places: Array) -> Array:
        """Give places on the tape that leaves out the bridged gaps."""
        return np.interp(places, self.lines.at, self.drawn_m)

    def settled(self, places: Array) -> Array:
        """Move places to the segment ends that they all but coincide with."""
        return snapped(places, np.union1d(self.low, self.high), _SAME_PLACE_M)

    def segment(self, places: Array) -> Array:
        """Give the segment that holds each place; at a boundary, the lower one."""
        return np.searchsorted(self.high, places)

    def just_above(self, places: Array) -> Array:
        """Mark the segments that begin at these segment ends, in every branch."""
        return np.isin(self.low, places) | np.isin(self.tree.below(self.high, np.nan), places)

    def within(self, stretches: Array) -> Array:
        """Mark the segments inside any of the stretches, given as rows of low and high places."""
        middle = (self.low + self.high) / 2
        return np.searchsorted(np.sort(stretches[:, 0]), middle) > np.searchsorted(np.sort(stretches[:, 1]), middle)

    def split(self, places: Array) -> Streams:
        """Cut the segments at further places."""
        high = np.union1d(self.high, np.setdiff1d(self.settled(places), self.low))
        old = self.segment(high)
        lowest = changes(old)
        last = np.searchsorted(high, self.high)
        low = np.where(lowest, self.low[old], np.roll(high, 1))
        down = np.where(lowest, self.tree.below(last, -1)[old], np.arange(len(high)) - 1)
        by_stream = (self.level, self.basin, self.basis, self.joins)
        by_segment = (self.source[old], self.bypassed[old], self.strahler[old])
        return Streams(self.lines, self.drawn_m, *by_stream, low, high, down, *by_segment)


def order_streams(
    flow: Flow, labels: Sequence[Array], sizes: Sequence[Array], northward: Callable[[Array], Array]
) -> Streams:
    """Chain edges into streams and order them: basins north to south, each stream before its tributaries.

    At a fork the stream continues into the branch that keeps its label (a number by line, such as its name's;
    -1 for none), else the larger by `sizes`, else the one with more stream above it.
    """
    tree = Forest(flow.down)
    above_m = tree.upstream_sum(np.abs(flow.top - flow.bottom) * (flow.line >= 0))
    main, source, strahler = _main_branches(flow, labels, sizes, above_m)

    # Where several streams meet at an outlet, the largest is the main stem.
    roots = np.flatnonzero((flow.down < 0) & (above_m > 0))
    stems = roots[least(flow.mouth[roots], -above_m[roots].round(3))]
    xy = flow.lines.point(flow.bottom[stems])
    stems = stems[np.lexsort((xy.real, -northward(xy)))]
    inflows: list[list[int]] = [[] for _ in main]
    for edge in np.argsort(-above_m.round(3), kind="stable")[: np.count_nonzero(above_m)].tolist():
        if flow.down[edge] >= 0 and main[flow.down[edge]] != edge:
            inflows[flow.down[edge]].append(edge)
    beside: dict[int, list[int]] = {}
    for edge in np.setdiff1d(roots, stems).tolist():
        beside.setdefault(flow.mouth[edge], []).append(edge)

    edges, stream, levels = [], [], []  # type: (list[int], list[int], list[int])
    pending = [(edge, 1) for edge in stems[::-1].tolist()]
    while pending:
        edge, level = pending.pop()
        tributaries = list(beside.get(flow.mouth[edge], [])) if level == 1 else []
        while edge >= 0:
            edges.append(edge)
            stream.append(len(levels))
            tributaries += inflows[edge]
            edge = main[edge]
        levels.append(level)
        pending += [(tributary, level + 1) for tributary in reversed(tributaries)]
    return _laid_out(flow, np.array(edges), np.array(stream), np.array(levels), source, strahler)


def _main_branches(
    flow: Flow, labels: Sequence[Array], sizes: Sequence[Array], above_m: Array
) -> tuple[list[int], Array, Array]:
    """Give each edge's continuation upstream (or -1), the line whose attributes it has, and its Strahler order."""
    tree, drawn = Forest(flow.down), flow.line >= 0
    own = [np.where(drawn, label[flow.line], -1) for label in labels]
    # Labels carry across unlabelled lines, such as those through lakes.
    behind = [np.append(label, -1)[tree.first_marked(label >= 0)].tolist() for label in own]
    ahead = [label.tolist() for label in own]
    size = [np.where(drawn, values[flow.line], np.nan).tolist() for values in sizes]
    length, down, source = above_m.round(3).tolist(), flow.down.tolist(), flow.line.tolist()
    main, strahler = [-1] * len(down), [1] * len(down)
    branches: list[list[int]] = [[] for _ in down]
    for edge in np.argsort(-tree.downstream_sum(np.ones(len(down))), kind="stable").tolist():
        options = branches[edge]
        if options:
            orders = [strahler[option] for option in options]
            strahler[edge] = max(orders) + (orders.count(max(orders)) > 1)
            for back, forth in zip(behind, ahead):
                options = [option for option in options if forth[option] == back[edge] >= 0] or options
            known = [values for values in size if not any(math.isnan(values[option]) for option in options)]
            best = main[edge] = max(options, key=lambda option: [values[option] for values in (*known, length)])
            for values in (source, *ahead, *size):
                if not values[edge] >= 0:
                    values[edge] = values[best]
        if down[edge] >= 0 and source[edge] >= 0:
            branches[down[edge]].append(edge)
    return main, np.array(source), np.array(strahler)


def _laid_out(flow: Flow, edges: Array, stream: Array, level: Array, source: Array, strahler: Array) -> Streams:
    places, segment = flow.lines.trace(flow.bottom[edges], flow.top[edges])
    xy, begins = flow.lines.point(places), changes(segment)
    moved = ~begins | changes(stream[segment]) | (np.abs(np.diff(xy, prepend=0)) > 1e-6)
    segment, begins = segment[moved], begins[moved]
    lines = Lines(xy[moved], flow.lines.height(places[moved]), stream[segment])
    counted = ~begins & (flow.line[edges] >= 0)[segment]
    drawn_m = np.cumsum(np.where(counted, np.diff(lines.at, prepend=0), 0))
    high = lines.at[np.append(changes(segment)[1:], True)]
    lowest = changes(stream)
    low = np.where(lowest, lines.start[stream], np.roll(high, 1))
    number = np.full(len(flow.down), -1)
    number[edges] = np.arange(len(edges))
    down = Forest(flow.down).below(number, -1)[edges]
    basin = np.cumsum(level == 1)
    at_outlet = lines.start[level == 1][basin - 1]
    joins = np.where(down[lowest] >= 0, high[down[lowest]], np.where(level > 1, at_outlet, np.nan))
    by_stream = (level, basin, flow.basis[edges[lowest]], joins)
    return Streams(lines, drawn_m, *by_stream, low, high, down, source[edges], flow.bypassed[edges], strahler[edges])
