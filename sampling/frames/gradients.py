"""Stream gradient, from elevations or from a gradient given for each line."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...feedback import stop_if_cancelled
from .lines import Array, batches, changes, counting
from .streams import Streams

Rise = Callable[[Array], Array]  # the climb from each place to the next in a list; NaN where unknown

_STEPS = 8  # samples within the distance over which a gradient must hold
_PIT_M = 3.0  # a shallower hollow is within the error of an elevation model


def rise_by_line(streams: Streams, gradient: Array) -> Rise:
    """Climb at each line's own gradient."""
    own, length = gradient[streams.source], streams.high - streams.low
    places = np.column_stack([streams.low, streams.high]).ravel()
    unknown, climbed = (
        np.cumsum(np.column_stack([np.zeros(len(own)), length * rate])) for rate in (np.isnan(own), np.nan_to_num(own))
    )
    return lambda at: np.where(
        np.diff(np.interp(at, places, unknown)) > 1e-3, np.nan, np.diff(np.interp(at, places, climbed))
    )


@dataclass(frozen=True)
class Steepness:
    """What the streams' profiles show."""

    places: dict[float, Array]  # for each limit, where streams are too steep
    pits: Array  # the place of each pit that was passed over
    unknown_m: float  # of stream without heights


def steepness(streams: Streams, rise: Rise, limits: Collection[float], distance_m: float) -> Steepness:
    """Find where streams climb faster than each limit over a distance: at the first step that does so too.

    Near the top of a stream, and where elevations are missing, the unknown part counts as level.
    """
    lines, step_m = streams.lines, distance_m / _STEPS
    counts = np.ceil((lines.end - lines.start) / step_m).astype(int) + 1
    found: dict[float, list[Array]] = {limit: [] for limit in limits}
    pits, unknown_m = [], 0.0
    for part in batches(counts):
        stop_if_cancelled()
        stream, step = counting(counts[part])
        places = np.minimum(lines.start[part][stream] + step * step_m, lines.end[part][stream])
        inner, climb = step[1:] > 0, rise(places)
        height = np.append(0, np.cumsum(np.nan_to_num(climb) * inner))
        pit = _pits(height, stream)
        pit |= _below_the_river(height, stream, step, _sunk_m(streams, rise, streams.joins[part], step_m))
        pits.append(places[pit & changes(stream, pit)])
        climb = np.where(np.isnan(climb), np.nan, np.diff(_bed(height, stream, pit)))[inner]
        places, length, stream = places[:-1][inner], np.diff(places)[inner], stream[1:][inner]
        unknown_m += length[np.isnan(climb)].sum()
        climbed = np.append(0, np.cumsum(np.nan_to_num(climb)))
        end = np.minimum(np.arange(len(places)) + _STEPS, np.cumsum(counts[part] - 1)[stream])
        for limit, own in found.items():
            failing = np.flatnonzero(climbed[end] - climbed[:-1] > limit * distance_m + 1e-6)
            steep = np.flatnonzero(climb > limit * length)
            own.append(np.unique(places[steep[np.searchsorted(steep, failing)]]))
    return Steepness({limit: np.concatenate(own) for limit, own in found.items()}, np.concatenate(pits), unknown_m)


def _pits(height: Array, stream: Array) -> Array:
    """Mark the samples that lie well below most of those downstream of them, and below most of those around them."""
    raised = height + stream * (np.ptp(height) + 1)
    sample = np.flatnonzero(raised < np.maximum.accumulate(raised) - _PIT_M)

    def usual(offsets: Array) -> Array:
        others = (sample[:, None] + offsets).clip(0, len(height) - 1)
        return np.nanmedian(np.where(stream[others] == stream[sample, None], height[others], np.nan), axis=1)

    pit = np.zeros(len(height), dtype=bool)
    if len(sample):
        ground = np.minimum(usual(np.arange(-2 * _STEPS, 0)), usual(np.arange(-_STEPS, _STEPS + 1)))
        pit[sample] = height[sample] < ground - _PIT_M
    return pit


def _sunk_m(streams: Streams, rise: Rise, joins: Array, step_m: float) -> Array:
    """Give how far each confluence lies below the river a little further down; NaN where that is unknown."""
    sunk, known = np.full(len(joins), np.nan), ~np.isnan(joins)
    if known.any():
        joins = joins[known, None]
        below = np.maximum(joins - step_m * np.array([8, 4, 2, 0]), streams.lines.start[streams.lines.line(joins)])
        climbs = np.append(rise(below.ravel()), 0).reshape(-1, 4)[:, 2::-1]
        sunk[known] = -np.median(np.cumsum(climbs, axis=1), axis=1)
    return sunk


def _below_the_river(height: Array, stream: Array, step: Array, sunk_m: Array) -> Array:
    """Mark the first samples of the tributaries whose mouths are in a pit."""
    climbed = height - height[step == 0][stream]
    return (step < _STEPS) & (sunk_m > _PIT_M)[stream] & (climbed < sunk_m[stream] - _PIT_M)


def _bed(height: Array, stream: Array, pit: Array) -> Array:
    """Bridge the pits, then cut away each bump, as where a line meets a road fill: water never runs uphill."""
    if pit.any():
        sound = pd.DataFrame({"height": height, "number": np.arange(len(pit))}).mask(np.column_stack([pit, pit]))
        below, above = sound.groupby(stream).ffill(), sound.groupby(stream).bfill()
        below, above = below.fillna(above).to_numpy()[pit], above.fillna(below).to_numpy()[pit]
        share = (np.flatnonzero(pit) - below[:, 1]) / np.maximum(above[:, 1] - below[:, 1], 1)
        height = height.copy()
        height[pit] = np.nan_to_num(below[:, 0] + share * (above[:, 0] - below[:, 0]))
    return np.asarray(pd.Series(height[::-1]).groupby(stream[::-1]).cummin().to_numpy()[::-1])


def mean_gradients(rise: Rise, low: Array, high: Array) -> Array:
    """Give the climb over the length of each stretch; NaN where it is unknown."""
    return rise(np.column_stack([low, high]).ravel())[::2] / (high - low)
