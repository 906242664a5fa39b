"""Cutting streams into reaches near a target length, and how those reaches follow one another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...feedback import progress
from .forest import Forest
from .inclusion import Verdicts
from .lines import Array, changes, least
from .streams import Streams

# Costs, beside ln(length / target)^2 for each reach.
_PLAIN_CUT = 0.35  # ending a reach where there is nothing to see
_PAST_TRIBUTARY = 0.25  # running past a tributary long enough to be a sampling unit
_PAST_FORK = 2.0  # running past one with at least _FORK_SHARE of the stream above the confluence
_FORK_SHARE = 0.2
_SLACK_M = 1e-7


@dataclass(frozen=True)
class Stretches:
    """Runs of segments, such as reaches. Stretch i runs up from the segment `first[i]` to `last[i]`."""

    streams: Streams
    number: Array  # by segment: its stretch, or -1
    first: Array
    last: Array

    @classmethod
    def of(cls, streams: Streams, begins: Array, chosen: Array) -> Stretches:
        """Take the runs of `chosen` segments, each from one that `begins` a run."""
        first, last = np.flatnonzero(begins & chosen), np.flatnonzero(np.append(begins[1:], True) & chosen)
        return cls(streams, np.where(chosen, np.cumsum(begins & chosen) - 1, -1), first, last)

    @property
    def low(self) -> Array:
        """The place of each lower end."""
        return self.streams.low[self.first]

    @property
    def high(self) -> Array:
        """The place of each upper end."""
        return self.streams.high[self.last]

    @property
    def length_m(self) -> Array:
        """The metres of the user's lines in each, so without bridged gaps."""
        return (self.streams.drawn(self.high) - self.streams.drawn(self.low)).round(6)

    def shapes(self) -> Array:
        """Make a LineString of each, running downstream."""
        return self.streams.lines.cut(self.high, self.low)

    def holding(self, marked: Array) -> Array:
        """Mark the stretches that hold a marked segment."""
        inside = self.number >= 0
        return np.bincount(self.number[inside], marked[inside]) > 0

    def chief_lines(self, names: Array) -> Array:
        """Give, for each, a line with the name that most of it has. `names` numbers them by line, -1 for none."""
        inside = np.flatnonzero(self.number >= 0)
        number, source, length_m = self.number[inside], self.streams.source[inside], self.streams.length_m[inside]
        _, group = np.unique(number * (len(names) + 1) + names[source] + 1, return_inverse=True)
        share = np.bincount(group, length_m)[group]
        return source[least(number, names[source] < 0, -share, -length_m)]


def best_cuts(marks: Sequence[float], tolls: Sequence[float], target_m: float, shortest_m: float) -> list[float]:
    """Cut the stretch from the first mark to the last at least cost, by dynamic programming.

    Running past a mark costs its toll. Between the marks chosen, reaches are equal.

    >>> best_cuts([0, 300, 1800, 2100, 5800], [0, 0.25, 2, 0, 0], 2000, 1000)
    [1800, 3800.0]
    """
    costs, choices = [0.0], [(0, 1)]
    far_m = 2 * max(target_m, shortest_m)  # beyond this only the nearest few marks are tried
    for end in range(1, len(marks)):
        best, choice, passed, far = math.inf, (0, 1), 0.0, 0
        for begin in range(end - 1, -1, -1):
            span = marks[end] - marks[begin]
            if span + _SLACK_M >= shortest_m and costs[begin] < math.inf:
                fewer = int(span / target_m) or 1
                for count in (fewer, fewer + 1):
                    if span / count + _SLACK_M >= shortest_m and span > 0:
                        misfit = count * math.log(span / count / target_m) ** 2
                        cost = costs[begin] + passed + misfit + _PLAIN_CUT * (count - 1)
                        if cost < best - 1e-9:
                            best, choice = cost, (begin, count)
                far += span > far_m
                if far > 2:
                    break
            passed += tolls[begin]
        costs.append(best)
        choices.append(choice)
    cuts, end = [], len(marks) - 1
    while end:
        begin, count = choices[end]
        cuts += [marks[begin] + (marks[end] - marks[begin]) * part / count for part in range(count - 1, 0, -1)]
        cuts += [marks[begin]] * (begin > 0)
        end = begin
    return cuts[::-1]


def reach_ends(streams: Streams, kept: Array, begins: Array, target_m: float, shortest_m: float, free: Array) -> Array:
    """Choose further places at which to cut those `kept` segments that are `free`. Reaches must start at `begins`."""
    above = streams.tree.upstream_sum(streams.length_m * kept)
    mouths = np.flatnonzero(changes(streams.stream) & (streams.down >= 0))
    size = len(kept)
    joining = np.bincount(streams.down[mouths], above[mouths], size)
    fork = joining >= _FORK_SHARE * (above - streams.length_m)
    toll = np.where(joining >= shortest_m, np.where(fork, _PAST_FORK, _PAST_TRIBUTARY), 0) * (joining > 0)
    run = np.cumsum(begins) - 1
    ends = np.append(begins[1:], True)
    low, high = streams.drawn(streams.low[begins]), streams.drawn(streams.high)
    # Of confluences very close together only the largest is tried, which bounds the work.
    marks = np.flatnonzero((np.bincount(streams.down[mouths], minlength=size) > 0) & ~ends)
    cell = np.cumsum(changes(run[marks], (high[marks] - low[run[marks]]) // (target_m / 10)))
    marks = marks[least(cell, -joining[marks].round(3))]
    first = np.searchsorted(run[marks], np.arange(len(low) + 1))
    top = high[ends]
    cuts: list[float] = []
    long = np.flatnonzero(free[begins] & (top - low + _SLACK_M >= max(2 * shortest_m, target_m / 2)))
    for done, index in enumerate(long.tolist()):
        if done % 2000 == 0:
            progress(done / len(long))
        own = marks[first[index] : first[index + 1]]
        places = [float(low[index]), *high[own].tolist(), float(top[index])]
        cuts += best_cuts(places, [0, *toll[own].tolist(), 0], target_m, shortest_m)
    chosen = np.array(cuts)
    segment = np.searchsorted(high, chosen).clip(0, size - 1)
    return streams.high[segment] - (high[segment] - chosen)


def cut_at(streams: Streams, verdicts: Verdicts, places: Array) -> tuple[Streams, Verdicts]:
    """Begin further reaches at places."""
    finer = streams.split(places)
    old = streams.segment(finer.high)
    begins = (verdicts.begins[old] & changes(old)) | np.isin(finer.low, finer.settled(places))
    return finer, Verdicts(verdicts.reason[old], begins, {name: own[old] for name, own in verdicts.species.items()})


def downstream_reaches(streams: Streams, reach: Array) -> tuple[Array, Array]:
    """Give the next reach below each reach (or -1), and whether the two adjoin. `reach` is by segment, -1 if none."""
    lowest = np.flatnonzero(changes(reach) & (reach >= 0))
    down = streams.down.copy()
    beside = changes(streams.stream) & (down < 0) & (streams.level[streams.stream] > 1)
    down[beside] = streams.segment(streams.joins[streams.stream[beside]])
    tree = Forest(down)
    below = tree.below(tree.first_marked(reach >= 0), -1)[lowest]
    return np.where(below >= 0, reach[below], -1), (below >= 0) & (below == down[lowest])


def distances_to_outlet(streams: Streams, segments: Array) -> Array:
    """Give the distance in metres from the basin's outlet to the lower end of each segment."""
    length = streams.high - streams.low
    return streams.tree.below(streams.tree.downstream_sum(length), 0)[segments]
