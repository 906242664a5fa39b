"""Finding the same water on two maps, whose lines may lie some metres apart."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ...feedback import stop_if_cancelled
from ..frames.lines import Array, Lines, changes, counting, plane

STEP_M = 50.0  # between the points at which a line is compared
_FEWEST = 8  # such points on a line
_CLOSER = 5  # times as many, where the line is found only in parts
_PIECE_M = 40.0  # the longest piece of line that one point of the index stands for
_CHUNK = 100_000
_NOISE_M = 2.0


def tape(lines: Array) -> Lines:
    """Lay LineStrings end to end as they are drawn."""
    xy, owner = shapely.get_coordinates(lines, return_index=True)
    return Lines(xy[:, 0] + 1j * xy[:, 1], np.broadcast_to(np.nan, len(xy)), owner)


class Finder:
    """Finds the nearest places on some lines, for millions of points and however long the lines are."""

    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        steps = np.where(changes(lines.owner)[1:], 0, np.diff(lines.at))
        counts = np.ceil(steps / _PIECE_M).astype(int)
        step, part = counting(counts)
        middles = lines.xy[step] + np.diff(lines.xy)[step] * (part + 0.5) / counts[step]
        self._step = step.astype(np.int32)
        self._tree = cKDTree(middles.view(float).reshape(-1, 2), balanced_tree=False, compact_nodes=False)

    def nearest(self, xy: Array, heading: Array | None = None) -> tuple[Array, Array]:
        """Give the place nearest to each point, and how far it is. A line across a point's `heading` seems further."""
        places, apart = np.empty((2, len(xy)))
        for start in range(0, len(xy), _CHUNK):
            stop_if_cancelled()
            own = slice(start, start + _CHUNK)
            near = self._tree.query(plane(xy[own]), range(1, 7))[1]
            step = self._step[np.where(near < len(self._step), near, near[:, :1])]
            run, off = self.lines.xy[step + 1] - self.lines.xy[step], xy[own, None] - self.lines.xy[step]
            share = (off / run).real.clip(0, 1)
            distance = cost = np.abs(off - share * run)
            if heading is not None:
                cost = distance * (1 + 2 * np.abs((run / np.abs(run) / heading[own, None]).imag))
            best = np.arange(len(step)), cost.argmin(axis=1)
            places[own], apart[own] = self.lines.at[step[best]] + share[best] * np.abs(run[best]), distance[best]
        return places, apart


@dataclass(frozen=True)
class Matches:
    """Stretches of the newer lines, each the same water as part of an earlier line. Sorted along the earlier lines."""

    earlier: Array  # the earlier line
    begin: Array  # the place on the newer lines where the stretch begins, going the way that the earlier is drawn
    finish: Array
    from_m: Array  # the part of the earlier line, in metres from its start
    to_m: Array
    apart_m: Array  # how far apart the two usually are, once `shift` is allowed for
    shift: complex  # how far the newer map as a whole lies from the earlier


def same_water(earlier: Lines, newer: Lines, within_m: float) -> Matches:
    """Find the earlier lines on the newer ones.

    Points along each earlier line go to the nearest newer line. A point counts only if no other earlier line is
    much nearer to where it lands, so a stream that is gone does not pass for its neighbour. Points that follow each
    other on both maps make a stretch.
    """
    line, at, step_m, places, apart, shift = _compared(earlier, newer, within_m)
    kept, stream = np.flatnonzero(~np.isnan(apart)), newer.line(places)
    kept = kept[np.lexsort((kept, stream[kept], line[kept]))]
    walked_m, play_m = np.diff(at[kept], prepend=0), 4 * (apart[kept] + np.roll(apart[kept], 1)) + _NOISE_M
    leap = (np.abs(np.diff(places[kept], prepend=0)) > 2 * walked_m + play_m) | (walked_m > 1.5 * step_m[kept] + play_m)
    begins = changes(line[kept], stream[kept]) | leap
    first, last = kept[begins], kept[np.append(begins[1:], True)[: len(kept)]]
    run = np.cumsum(begins) - 1
    points, usual_m = np.bincount(run), np.bincount(run, apart[kept]) / np.bincount(run)
    # A stream that only meets or crosses the line makes no headway along it.
    span_m, own_m = np.abs(places[last] - places[first]), at[last] - at[first]
    sound = (points > 1) & (span_m >= own_m / 2) & (3 * points > last - first)
    sound &= (points * 2 > np.bincount(line)[line[first]]) | (own_m > 6 * usual_m)
    chosen = _without_rivals(np.flatnonzero(sound), first, last, points)
    first, last, usual_m = first[chosen], last[chosen], usual_m[chosen]

    way, own = np.sign(places[last] - places[first]), line[first]
    ends = []
    for point, side, end in ((first, -1, earlier.start[own]), (last, 1, earlier.end[own])):
        # Points near an end may have gone astray at a confluence, so the stretch is carried on to where the line ends.
        outermost = changes(own) if side < 0 else np.append(changes(own)[1:], True)[: len(own)]
        to_end = outermost & (np.abs(end - at[point]) <= step_m[point] + np.minimum(3 * usual_m, within_m))
        target = np.where(to_end, end, at[point] + side * step_m[point] / 2)
        guess = places[point] + way * (target - at[point])
        ends.append((_nearby(newer, stream[point], guess, earlier.point(target) + shift, 3 * usual_m), target))
    (begin, from_at), (finish, to_at) = ends
    return Matches(own, begin, finish, from_at - earlier.start[own], to_at - earlier.start[own], usual_m, shift)


def _compared(earlier: Lines, newer: Lines, within_m: float) -> tuple[Array, Array, Array, Array, Array, complex]:
    """Give points along the earlier lines, and the shift between the maps.

    Of each point: its line, place and spacing, the place where it lands, and how far off that is (NaN if nowhere).
    """
    length_m = earlier.end - earlier.start
    finder, back_finder = Finder(newer), cache(lambda: Finder(earlier))

    def spaced(counts: Array) -> tuple[Array, Array, Array]:
        line, number = counting(counts)
        step_m = length_m[line] / counts[line]
        return line, earlier.start[line] + (number + 0.5) * step_m, step_m

    def landed(at: Array, step_m: Array) -> tuple[Array, Array]:
        xy = earlier.point(at)
        heading = np.exp(1j * np.angle(earlier.point(at + step_m / 2) - earlier.point(at - step_m / 2)))
        places, apart = finder.nearest(xy + shift, heading)
        apart[apart > within_m] = np.nan
        if (doubtful := np.flatnonzero(apart > _NOISE_M)).size:
            back, back_m = back_finder().nearest(newer.point(places[doubtful]) - shift)
            elsewhere = np.abs(earlier.point(back) - xy[doubtful]) > apart[doubtful] / 2
            apart[doubtful[elsewhere & (back_m < apart[doubtful] / 2)]] = np.nan
        return places, apart

    counts = np.maximum(np.ceil(length_m / STEP_M), _FEWEST).astype(int)
    line, at, step_m = spaced(counts)
    shift = _shift(finder, earlier.point(at[:: len(at) // 5000 + 1]), within_m)
    places, apart = landed(at, step_m)
    # A line that is not found all along one stream gets a closer look.
    parts = np.bincount(line, changes(line, np.where(np.isnan(apart), -1, newer.line(places))))
    finer = spaced(counts * _CLOSER * (parts > 1))
    coarse = parts[line] == 1
    columns = [
        np.append(one[coarse], other)
        for one, other in zip((line, at, step_m, places, apart), (*finer, *landed(*finer[1:])))
    ]
    order = np.argsort(columns[1], kind="stable")
    line, at, step_m, places, apart = (column[order] for column in columns)
    return line, at, step_m, places, apart, shift


def _shift(finder: Finder, xy: Array, within_m: float) -> complex:
    """Give the one move that lays most points on the lines, such as that between two datums."""
    shift = 0j
    for _ in range(12):
        places, apart = finder.nearest(xy + shift)
        near = apart <= within_m
        if near.sum() < _FEWEST or np.median(apart[near]) < 1e-3:
            break
        near &= apart <= 3 * np.median(apart[near])
        off = (finder.lines.point(places) - xy - shift)[near]
        # Only the distance across a line says anything, so this is least squares on the normals.
        normal = np.exp(1j * np.angle(off))
        across = plane(normal)
        shift += complex(*np.linalg.solve(across.T @ across + 0.02 * len(off) * np.eye(2), across.T @ np.abs(off)))
    return shift if abs(shift) <= within_m else 0j


def _without_rivals(runs: Array, first: Array, last: Array, points: Array) -> Array:
    """Sort runs of points, leaving out those that lie within a fuller one, as on a side channel."""
    kept: list[int] = []
    for run in runs[np.argsort(first[runs])].tolist():
        if kept and last[run] <= last[kept[-1]]:
            if points[run] <= points[kept[-1]]:
                continue
            kept.pop()
        kept.append(run)
    return np.array(kept, dtype=int)


@np.errstate(invalid="ignore")  # GEOS raises that flag at a repeated vertex, and answers rightly
def _nearby(lines: Lines, line: Array, guess: Array, xy: Array, play_m: Array) -> Array:
    """Give the place on each line that is nearest to its point, within some play of a guess."""
    guess = guess.clip(lines.start[line], lines.end[line])
    low, high = (np.clip(guess + side * (play_m + 10), lines.start[line], lines.end[line]) for side in (-1, 1))
    if not len(low):
        return low
    return low + shapely.line_locate_point(lines.cut(low, high), shapely.points(xy.real, xy.imag))
