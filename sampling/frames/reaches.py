"""Cutting streams into reaches near a target length, and joining short ones to sampling units."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...feedback import progress
from .forest import Forest
from .lines import Array, changes, least
from .streams import Streams

# Costs, beside ln(length / target)^2 for each reach.
_PLAIN_CUT = 0.35  # ending a reach where there is nothing to see
_PAST_TRIBUTARY = 0.25  # running past a tributary long enough to be a sampling unit
_PAST_FORK = 2.0  # running past one with at least _FORK_SHARE of the stream above the confluence
_FORK_SHARE = 0.2
_SLACK_M = 1e-7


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


def reach_ends(streams: Streams, kept: Array, begins: Array, target_m: float, shortest_m: float) -> Array:
    """Choose further places at which to cut the `kept` segments. A reach must start at each of `begins`."""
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
    long = np.flatnonzero(kept[begins] & (top - low + _SLACK_M >= max(2 * shortest_m, target_m / 2)))
    for done, index in enumerate(long.tolist()):
        if done % 2000 == 0:
            progress(done / len(long))
        own = marks[first[index] : first[index + 1]]
        places = [float(low[index]), *high[own].tolist(), float(top[index])]
        cuts += best_cuts(places, [0, *toll[own].tolist(), 0], target_m, shortest_m)
    chosen = np.array(cuts)
    segment = np.searchsorted(high, chosen).clip(0, size - 1)
    return streams.high[segment] - (high[segment] - chosen)


def sampling_units(down: Array, adjoins: Array, length_m: Array, species: Array, shortest_m: float) -> Array:
    """Give the sampling unit that each reach is surveyed with; a unit has itself. Reaches are in frame order.

    A short reach goes with the unit that it flows into, through any other short ones. Failing that, as at an
    outlet, it goes with the first unit that flows into it. A unit must be in the frame of all the `species`
    (a column for each) of its sub-reaches. Short reaches with no such unit make one together.
    """
    unit = np.where(length_m >= shortest_m, np.arange(len(down)), -1).tolist()
    links = [(reach, below) for reach, below in enumerate(down.tolist()) if below >= 0 and adjoins[reach]]
    sets = [frozenset(np.flatnonzero(row).tolist()) for row in np.unique(species, axis=0)]
    holds = [sets[kind] for kind in np.unique(species, axis=0, return_inverse=True)[1].ravel()]

    def attach(reach: int, neighbour: int) -> None:
        if unit[reach] < 0 <= unit[neighbour] and holds[reach] <= holds[unit[neighbour]]:
            unit[reach] = unit[neighbour]

    for reach, below in links:
        attach(reach, below)
    orphans = [(reach, below) for reach, below in links if unit[reach] < 0 or unit[below] < 0]
    while True:
        left = unit.count(-1)
        for reach, below in orphans:
            attach(below, reach)
            attach(reach, below)
        if unit.count(-1) == left:
            break
    below_of = dict(orphans)
    for reach in [reach for reach, own in enumerate(unit) if own < 0]:
        attach(reach, below_of.get(reach, reach))
        if unit[reach] < 0:
            unit[reach] = reach
    return np.array(unit)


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
