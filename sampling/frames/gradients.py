"""Stream gradient, from elevations or from a gradient given for each line."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .lines import Array, changes, counting
from .streams import Streams

Rise = Callable[[Array], Array]  # the climb from each place to the next in a list; NaN where unknown

_STEPS = 8  # samples within the distance over which a gradient must hold


def rise_by_line(streams: Streams, gradient: Array) -> Rise:
    """Climb at each line's own gradient."""
    own, length = gradient[streams.source], streams.high - streams.low
    places = np.column_stack([streams.low, streams.high]).ravel()

    def running(amounts: Array, at: Array) -> Array:
        totals = np.cumsum(np.column_stack([np.zeros(len(amounts)), amounts]))
        return np.diff(np.interp(at, places, totals))

    return lambda at: np.where(
        running(length * np.isnan(own), at) > 1e-3, np.nan, running(length * np.nan_to_num(own), at)
    )


@dataclass(frozen=True)
class Profile:
    """Even steps up each stream."""

    place: Array  # where each step begins
    length: Array
    rise: Array  # NaN where unknown
    stream: Array
    distance_m: float

    def too_steep(self, limit: float) -> Array:
        """Find where streams climb faster than `limit` over the stated distance: at the first step that does so too.

        Near the top of a stream, and where elevations are missing, the unknown part counts as level.
        """
        climbed = np.append(0, np.cumsum(np.nan_to_num(self.rise)))
        steps = np.arange(len(self.place))
        end = np.minimum(steps + _STEPS, np.searchsorted(self.stream, self.stream, side="right"))
        failing = np.flatnonzero(climbed[end] - climbed[:-1] > limit * self.distance_m + 1e-6)
        steep = np.flatnonzero(self.rise > limit * self.length)
        return np.unique(self.place[steep[np.searchsorted(steep, failing)]])


def stream_profile(streams: Streams, rise: Rise, distance_m: float) -> Profile:
    """Sample every stream from its mouth to its top."""
    lines, step_m = streams.lines, distance_m / _STEPS
    stream, step = counting(np.ceil((lines.end - lines.start) / step_m).astype(int) + 1)
    places = np.minimum(lines.start[stream] + step * step_m, lines.end[stream])
    inner, climb = ~changes(stream)[1:], rise(places)
    # Water never runs uphill, so a bump where the line meets a road fill or strays up a bank is cut away.
    height = np.append(0, np.cumsum(np.nan_to_num(climb) * inner))
    bed = pd.Series(height[::-1]).groupby(stream[::-1]).cummin().to_numpy()[::-1]
    climb = np.where(np.isnan(climb), np.nan, np.diff(bed))
    return Profile(places[:-1][inner], np.diff(places)[inner], climb[inner], stream[1:][inner], distance_m)


def mean_gradients(rise: Rise, low: Array, high: Array) -> Array:
    """Give the climb over the length of each stretch; NaN where it is unknown."""
    return rise(np.column_stack([low, high]).ravel())[::2] / (high - low)
