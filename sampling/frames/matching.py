"""Which streams the lines of another map stand for.

The nearest stream is often the wrong one. Each line is followed in short steps, and of all the ways to pair its steps
with places on the streams, Viterbi's algorithm finds that in which the offset between the two is small and steady.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...feedback import stop_if_cancelled
from .lines import Array, Lines, changes, counting, plane

STEP_M = 25.0
_SPACING_M = 15.0  # between the places on a stream that a step may be paired with
_MOST_CHOICES = 96
_BATCH = 500  # lines followed at once

# Costs for each metre of a line. Drawing away from the stream at an angle costs about its sine squared.
_FURTHEST = 0.2  # lying as far off as is allowed; less by the square when nearer
_UNPAIRED = 0.8
_FAVOUR = 0.2  # taken off on a favoured stretch
_OVERLAND = 4.0  # crossing to another stream that is more than a step away
# Costs in metres, each time.
_TURN_M = 10.0  # going from one stream to another
_BREAK_M = 75.0  # leaving the streams, or coming back


@dataclass(frozen=True)
class Steps:
    """Even steps along some lines, with both ends of each."""

    line: Array
    xy: Array
    length_m: Array  # of the line that each stands for

    @classmethod
    def along(cls, lines: Lines) -> Steps:
        """Step along lines."""
        line, places, length_m = spaced(lines, STEP_M)
        return cls(line, lines.point(places), length_m)


def spaced(lines: Lines, most_m: float) -> tuple[Array, Array, Array]:
    """Give even places along each line, ends included: their lines, the places, and the length that each stands for."""
    length = lines.end - lines.start
    count = np.ceil(length / most_m).astype(int).clip(1)
    line, step = counting(count + 1)
    apart = (length / count)[line]
    places = np.minimum(lines.start[line] + step * apart, lines.end[line])
    return line, places, np.where((step == 0) | (step == count[line]), apart / 2, apart)


class Matcher:
    """Pairs steps with places on `streams` that are up to `within_m` away."""

    def __init__(self, streams: Lines, steps: Steps, within_m: float) -> None:
        self.streams, self.steps, self.within_m = streams, steps, within_m
        self.reach_m = within_m + _SPACING_M / 2
        stream, places, _ = spaced(streams, _SPACING_M)
        xy = streams.point(places)
        near = np.isfinite(KDTree(plane(steps.xy)).query(plane(xy), distance_upper_bound=self.reach_m)[0])
        self.stream, self.places, self.xy = stream[near], places[near], xy[near]
        self.index = KDTree(plane(self.xy))

    def pair(self, chosen: Array, favoured: Array | None = None) -> Array:
        """Give the place of each step of the `chosen` lines, or NaN. `favoured` marks some of `self.places`."""
        paired = np.full(len(self.steps.line), np.nan)
        if not len(self.places):
            return paired
        first, count = np.flatnonzero(changes(self.steps.line)), np.bincount(self.steps.line)
        chosen = chosen[np.argsort(-count[chosen], kind="stable")]
        # A batch is limited in its steps as well as in its lines.
        batch = np.cumsum(np.maximum(count[chosen], 40)) // (40 * _BATCH)
        for lines in np.split(chosen, np.flatnonzero(changes(batch))[1:]) if len(chosen) else ():
            stop_if_cancelled()
            line, step = counting(count[lines])
            own = first[lines][line] + step
            paired[own] = self._pair(self.steps.xy[own], self.steps.length_m[own], count[lines], favoured)
        return paired

    def _pair(self, xy: Array, length_m: Array, count: Array, favoured: Array | None) -> Array:
        most = self.index.query_ball_point(plane(xy), self.reach_m, return_length=True).max()
        ranks = np.arange(np.clip(most, 1, _MOST_CHOICES)) + 1
        apart, choice = self.index.query(plane(xy), ranks, distance_upper_bound=self.reach_m)
        real = np.isfinite(apart)
        choice[~real] = 0
        step, own = np.nonzero(real)[0], choice[real]
        places, offset = np.full(real.shape, np.nan), np.zeros(real.shape, dtype=np.complex64)
        places[real] = self._towards(own, xy[step])
        offset[real] = self.streams.point(places[real]) - xy[step]
        rate = _FURTHEST * (np.abs(offset) / max(self.within_m, STEP_M)) ** 2
        if favoured is not None:
            rate -= _FAVOUR * favoured[choice]
        rate[~real | (np.abs(offset) > self.within_m)] = np.inf
        cost = np.column_stack([rate, np.full(len(xy), _UNPAIRED)]) * length_m[:, None]
        best = _cheapest(cost.astype(np.float32), xy, offset, self.stream[choice], real.sum(axis=1), count)
        return np.column_stack([places, np.full(len(xy), np.nan)])[np.arange(len(xy)), best]

    def _towards(self, choice: Array, xy: Array) -> Array:
        """Slide places towards points, no further than half way to the next place."""
        stream, places = self.stream[choice], self.places[choice]
        low = np.maximum(places - _SPACING_M / 2, self.streams.start[stream])
        high = np.minimum(places + _SPACING_M / 2, self.streams.end[stream])
        begin = self.streams.point(low)
        chord = self.streams.point(high) - begin
        share = ((xy - begin) * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-12)
        return low + share.clip(0, 1) * (high - low)


def _cheapest(cost: Array, xy: Array, offset: Array, stream: Array, choices: Array, count: Array) -> Array:
    """Give each step's choice on the cheapest way along its line. The last choice is none.

    The lines follow one another, the longest first, with `count` steps each. Step i has `choices[i]` real choices.
    """
    first, none = np.cumsum(count) - count, cost.shape[1] - 1
    going = np.searchsorted(-count, -np.arange(count[0]))  # how many lines have each step
    came = np.zeros(cost.shape, dtype=np.uint8)
    for step in range(1, count[0]):
        here = first[: going[step]] + step
        before, k = cost[here - 1], max(choices[here].max(), choices[here - 1].max(), 1)
        drift = offset[here, :k, None] - offset[here - 1, None, :k]
        # The spacing of the choices makes some drift of its own, which is free.
        ways = (drift.real**2 + drift.imag**2 - np.float32(_SPACING_M**2 / 2)).clip(0) / np.float32(STEP_M)
        ways += before[:, None, :k]
        turns = stream[here, :k, None] != stream[here - 1, None, :k]
        leap = np.abs((drift + (xy[here] - xy[here - 1]).astype(np.complex64)[:, None, None])[turns])
        ways[turns] += _TURN_M + _OVERLAND * (leap - STEP_M).clip(0)
        way = ways.argmin(axis=2)
        total = np.take_along_axis(ways, way[:, :, None], 2)[:, :, 0]
        back = before[:, none:] + _BREAK_M
        cost[here, :k] += np.minimum(total, back)
        came[here, :k] = np.where(back < total, none, way)
        before[:, :none] += _BREAK_M
        cost[here, none] += before.min(axis=1)
        came[here, none] = before.argmin(axis=1)
    best = cost.argmin(axis=1)  # which is right for each line's last step
    for step in range(count[0] - 1, 0, -1):
        here = first[: going[step]] + step
        best[here - 1] = came[here, best[here]]
    return best
