"""Values that lie along the streams, such as sub-basins or owners: where they end a reach, and which a reach takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...feedback import stop_if_cancelled
from .lines import Array, changes, counting, least
from .streams import Streams


@dataclass(frozen=True)
class Values:
    """From the place `begin[i]` to the next, the streams have the value numbered `code[i]`; -1 is a blank."""

    begin: Array
    code: Array

    @classmethod
    def by_segment(cls, streams: Streams, code: Array) -> Values:
        """Take a value for each segment."""
        new = changes(code)
        return cls(streams.low[new], code[new])

    def within(self, streams: Streams, low: Array, high: Array) -> tuple[Array, Array, Array, Array]:
        """Part stretches where the value changes. Gives each part's stretch, lower end, value and length."""
        first = np.searchsorted(self.begin, low, side="right") - 1
        stretch, step = counting(np.searchsorted(self.begin, high) - first)
        own = first[stretch] + step
        begin = np.maximum(self.begin[own], low[stretch])
        end = np.minimum(np.append(self.begin, np.inf)[own + 1], high[stretch])
        return stretch, begin, self.code[own], streams.drawn(end) - streams.drawn(begin)

    def chief(self, streams: Streams, low: Array, high: Array) -> tuple[Array, Array]:
        """Give the value that each stretch has most of, the lowest on a tie, and the metres that have it."""
        stretch, _, code, length_m = self.within(streams, low, high)
        _, group = np.unique(stretch * (self.code.max() + 2) + code + 1, return_inverse=True)
        total_m = np.bincount(group, length_m)[group]
        best = least(stretch, -total_m.round(3))
        return code[best], total_m[best]

    def borders(self, streams: Streams, low: Array, high: Array, shortest_m: float, worth_m: float) -> Array:
        """Give the changes of value at which to cut stretches: see `best_borders`."""
        stretch, begin, code, length_m = self.within(streams, low, high)
        whole_m = np.bincount(stretch, length_m, len(low))
        mixed = (whole_m - self.chief(streams, low, high)[1] > worth_m) & (whole_m >= 2 * shortest_m - 1e-6)
        first = np.searchsorted(stretch, np.arange(len(low) + 1))
        cuts = [np.empty(0)]
        for index in np.flatnonzero(mixed):
            stop_if_cancelled()
            own = slice(first[index], first[index + 1])
            cuts.append(begin[own][best_borders(code[own], length_m[own], shortest_m, worth_m)])
        return np.concatenate(cuts)


def best_borders(code: Array, length_m: Array, shortest_m: float, worth_m: float) -> list[int]:
    """Group a row of parts into pieces, each with the value of most of it, and give the parts that begin a new one.

    No piece is under `shortest_m`. The grouping gives the right value to the most length, less `worth_m` for each cut.

    >>> best_borders(np.array([0, 1, 0, 1, 0, 1]), np.array([3000.0, 200, 300, 2000, 100, 900]), 1000, 500)
    [3]
    """
    values, code = np.unique(code, return_inverse=True)
    at = np.append(0, np.cumsum(length_m))
    # Dynamic programming. `score[i]` is the best for the first i parts, and `opened[v]` the best with which a piece
    # of value v, long enough by now, can have begun, less the length of v before it.
    score, back = np.full(len(at), -np.inf), np.zeros(len(at), dtype=int)
    opened, opened_at = np.full(len(values), -np.inf), np.zeros(len(values), dtype=int)
    passed, before, begin = np.zeros(len(values)), np.zeros(len(values)), 0
    score[0] = 0
    for end in range(1, len(at)):
        passed[code[end - 1]] += length_m[end - 1]
        while begin < end and at[end] - at[begin] >= shortest_m - 1e-6:
            better = score[begin] - before > opened + 1e-6
            opened[better], opened_at[better] = score[begin] - before[better], begin
            before[code[begin]] += length_m[begin]
            begin += 1
        value = np.argmax(opened + passed)
        score[end], back[end] = opened[value] + passed[value] - worth_m, opened_at[value]
    cuts, end = [], len(code)
    while end := int(back[end]):
        cuts.append(end)
    return cuts[::-1]
