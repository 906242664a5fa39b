"""Main stems and tributaries, in the order of Ricker, Lindke and Thompson (2014, section 2)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .drainage.evidence import Evidence
from .flow import Flow
from .forest import Forest
from .lines import Array, Lines, changes, in_stretches, least, snapped

_SAME_PLACE_M = 0.01
_DWARFED = 3.0  # a short branch is a stub beside one with so many times its stream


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
    doubt: Array  # by stream: why the direction may be wrong, or ""
    joins: Array  # by stream: the place that it flows into; NaN for a main stem
    low: Array
    high: Array
    down: Array
    source: Array  # the user's line; a bridge has that of the line above it
    in_loop: Array
    side: Array

    @cached_property
    def stream(self) -> Array:
        """The stream of each segment."""
        return self.lines.line(self.low)

    @cached_property
    def tree(self) -> Forest:
        """The segments as a forest."""
        return Forest(self.down)

    @cached_property
    def length_m(self) -> Array:
        """The metres of the user's lines in each segment."""
        return self.drawn(self.high) - self.drawn(self.low)

    def strahler(self) -> Array:
        """Give each segment's Strahler order: it rises by one where two streams of the same order meet."""
        order, reached = np.zeros(len(self.down)), np.ones(len(self.down), dtype=bool)
        while reached.any():
            order += reached
            inflows = np.bincount(self.down[reached & ~self.side & (self.down >= 0)], minlength=len(order))
            reached = self.tree.at_or_below(inflows > 1)
        return order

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
        return in_stretches((self.low + self.high) / 2, stretches)

    def split(self, places: Array) -> Streams:
        """Cut the segments at further places."""
        high = np.union1d(self.high, np.setdiff1d(self.settled(places), self.low))
        old = self.segment(high)
        lowest = changes(old)
        last = np.searchsorted(high, self.high)
        low = np.where(lowest, self.low[old], np.roll(high, 1))
        down = np.where(lowest, self.tree.below(last, -1)[old], np.arange(len(high)) - 1)
        by_stream = (self.level, self.basin, self.basis, self.doubt, self.joins)
        by_segment = (self.source[old], self.in_loop[old], self.side[old])
        return Streams(self.lines, self.drawn_m, *by_stream, low, high, down, *by_segment)


def order_streams(
    flow: Flow, reaches: Array | None, evidence: Evidence, shortest_m: float, northward: Callable[[Array], Array]
) -> Streams:
    """Chain edges into streams and order them: basins north to south, each stream before its tributaries.

    At a fork the stream continues into the branch that keeps its adopted reach (a number by line), else its name,
    else the larger, else the one with more stream above it. A canal, or a stub under `shortest_m`, comes last.
    """
    tree, drawn = Forest(flow.down), flow.line >= 0
    above_m = tree.upstream_sum(np.abs(flow.top - flow.bottom) * drawn).round(3)
    used = tree.at_or_below(drawn)
    main = _main_branches(tree, flow, reaches, evidence, above_m, shortest_m)
    source = flow.line[Forest(main).first_marked(drawn)]

    is_lowest = used & (tree.below(main, -1) != np.arange(len(main)))
    lowest = np.flatnonzero(is_lowest)
    stream = (np.cumsum(is_lowest) - 1)[tree.first_marked(is_lowest)]
    depth = tree.downstream_sum(np.ones(len(main)))
    parent = tree.below(stream, -1)[lowest]
    # Where several streams meet at an outlet, the largest is the main stem.
    ends = np.flatnonzero(parent < 0)
    mouth = flow.mouth[lowest[ends]]
    largest = least(mouth, -above_m[lowest[ends]])
    parent[ends] = ends[largest][np.searchsorted(mouth[largest], mouth)]
    parent[ends[largest]] = -1

    xy = flow.lines.point(flow.bottom[lowest])
    place = depth[lowest]
    place[parent < 0] = -northward(xy[parent < 0])
    number = _preorder(Forest(parent), np.lexsort((-above_m[lowest], xy.real, place, parent)))
    level = np.empty(len(lowest), dtype=int)
    level[number] = Forest(parent).downstream_sum(np.ones(len(lowest)))
    edges = np.flatnonzero(used)
    edges = edges[np.lexsort((depth[edges], number[stream[edges]]))]
    return _laid_out(flow, edges, number[stream[edges]], level, source)


def _preorder(tree: Forest, order: Array) -> Array:
    """Number items so that each comes before all that flows into it. `order` lists siblings together, in turn.

    >>> _preorder(Forest(np.array([-1, 0, 0, 1])), np.array([0, 1, 2, 3])).tolist()
    [0, 1, 3, 2]
    """
    size = tree.upstream_sum(np.ones(len(order)))[order]
    before = np.cumsum(size) - size
    skipped = np.empty(len(order))
    skipped[order] = before - np.maximum.accumulate(before * changes(tree.down[order]))
    return tree.downstream_sum(skipped + (tree.down >= 0)).astype(int)


def _main_branches(
    tree: Forest, flow: Flow, reaches: Array | None, evidence: Evidence, above_m: Array, shortest_m: float
) -> Array:
    """Give each edge's continuation upstream, or -1."""
    line = flow.line
    branches = np.flatnonzero(tree.down >= 0)
    fork = tree.down[branches]

    def best(*merits: Array) -> Array:
        chosen = least(fork, *(-merit[branches].astype(float) for merit in merits))
        main = np.full(len(line), -1)
        main[fork[chosen]] = branches[chosen]
        return main

    def keeps(label: Array) -> Array:
        """Mark the branches in which the label goes on, if need be beyond unlabelled lines such as a lake's."""
        behind = np.append(label, -1)[tree.below(tree.first_marked(label >= 0), -1)]
        resumes = (label >= 0) & (label == behind)
        return tree.upstream_sum(resumes.astype(float), tree.below(label < 0, False)) > 0

    # All channels of a braid may bear the river's name and size, so only what lies beyond it is believed.
    telling = (line >= 0) & ~flow.in_loop
    merits = [] if reaches is None else [keeps(np.where(line >= 0, reaches[line], -1))]
    longest_m = above_m[best(above_m)[tree.down]]
    stub = (above_m < shortest_m) & (longest_m >= np.maximum(shortest_m, _DWARFED * above_m))
    natural = tree.at_or_below((line >= 0) & ~evidence.artificial[line])
    merits += [natural, ~flow.side, ~stub, keeps(np.where(telling, evidence.names[line], -1))]
    for by_line in evidence.sizes:
        size = np.where(telling, by_line[line], np.nan)
        size = np.append(size, np.nan)[Forest(best(above_m)).first_marked(~np.isnan(size))]
        comparable = np.bincount(fork, (np.isnan(size) & ~flow.side)[branches], len(line)) == 0
        merits.append(np.where(tree.below(comparable, False), np.nan_to_num(size), 0))
    return best(*merits, above_m, tree.at_or_below(line >= 0))


def _traced(flow: Flow, edges: Array, stream: Array) -> tuple[Lines, Array, Array]:
    """Make a line of each stream's edges, from its mouth up.

    Also gives how many vertices each edge adds, and marks the edges that do not begin where the one before ends.
    """
    old, bottom, top = flow.lines, flow.bottom[edges], flow.top[edges]
    old.forget_shapes()
    follows = ~changes(stream) & (np.abs(old.point(bottom) - np.roll(old.point(top), 1)) <= 1e-6)
    most, counts, filled = len(old.xy) + 2 * len(edges), np.empty(len(edges), dtype=np.int64), 0
    xy, z = np.empty(most, dtype=complex), np.empty(most)
    for part, own_xy, own_z, segment in old.trace(bottom, top):
        new = ~(changes(segment) & follows[part][segment])
        counts[part] = np.bincount(segment, new)
        span = slice(filled, filled := filled + new.sum())
        xy[span], z[span] = own_xy[new], own_z[new]
    return Lines(xy[:filled], z[:filled], np.repeat(stream.astype(np.int32), counts)), counts, ~follows


def _laid_out(flow: Flow, edges: Array, stream: Array, level: Array, source: Array) -> Streams:
    lines, counts, apart = _traced(flow, edges, stream)
    counted = np.repeat(flow.line[edges] >= 0, counts)
    counted[(np.cumsum(counts) - counts)[apart]] = False
    drawn_m = np.diff(lines.at, prepend=0)
    drawn_m *= counted
    np.cumsum(drawn_m, out=drawn_m)
    high = lines.at[np.cumsum(counts) - 1]
    lowest = changes(stream)
    low = np.where(lowest, lines.start[stream], np.roll(high, 1))
    number = np.full(len(flow.down), -1)
    number[edges] = np.arange(len(edges))
    down = Forest(flow.down).below(number, -1)[edges]
    basin = np.cumsum(level == 1)
    at_outlet = lines.start[level == 1][basin - 1]
    joins = np.where(down[lowest] >= 0, high[down[lowest]], np.where(level > 1, at_outlet, np.nan))
    by_stream = (level, basin, flow.basis[edges[lowest]], flow.doubt[edges[lowest]], joins)
    return Streams(lines, drawn_m, *by_stream, low, high, down, source[edges], flow.in_loop[edges], flow.side[edges])
