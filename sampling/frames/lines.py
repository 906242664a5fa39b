"""Many lines laid end to end on one measuring tape, so that any place on them is a single number."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[Any]

TOUCH_M = 0.05  # lines this close meet
SHORTEST_M = 0.002  # a shorter line is a point
_CLIFF_M, _CLIFF_SLOPE = 30.0, 0.25  # no stream falls to exactly 0 from so high, so steeply
_SPACER_M = 1.0  # tape between one line's end and the next one's start


def as_points(xy: Array) -> Array:
    """Make points from complex coordinates, x + iy."""
    return np.asarray(shapely.points(xy.real, xy.imag))


def counting(counts: Array) -> tuple[Array, Array]:
    """Repeat each index `counts` times, and number the repeats.

    >>> [part.tolist() for part in counting(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def changes(*keys: Array) -> Array:
    """Mark the first item, and each whose keys differ from those of the item before."""
    changed = np.arange(len(keys[0])) == 0
    for key in keys:
        changed[1:] |= key[1:] != key[:-1]
    return changed


def least(groups: Array, *keys: Array) -> Array:
    """Give the index of each group's least item, comparing by the first key, then the next."""
    order = np.lexsort((*keys[::-1], groups))
    return order[changes(groups[order])]


def greatest(values: Array, groups: Array, size: int) -> Array:
    """Give each group's greatest value."""
    most = np.full(size, -np.inf)
    np.maximum.at(most, groups, values)
    return most


def snapped(places: Array, marks: Array, within: Any) -> Array:
    """Move each place to the nearest of the sorted `marks`, if that is close enough."""
    after = np.searchsorted(marks, places).clip(0, len(marks) - 1)
    before = (after - 1).clip(0)
    mark = np.where(places - marks[before] <= marks[after] - places, marks[before], marks[after])
    return np.where(np.abs(mark - places) <= within, mark, places)


class Lines:
    """Vertices `xy` (complex) and `z`, each of the line `owner`, and each at the place `at` on the tape."""

    def __init__(self, xy: Array, z: Array, owner: Array) -> None:
        self.xy, self.z, self.owner = xy, z, owner
        begins = changes(owner)
        self.at = np.cumsum(np.where(begins, _SPACER_M, np.abs(np.diff(xy, prepend=xy[:1]))))
        self.first = np.flatnonzero(begins)
        self.last = np.append(self.first[1:], len(xy)) - 1
        self.start, self.end = self.at[self.first], self.at[self.last]

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def shapes(self) -> Array:
        """The lines as 2D LineStrings."""
        return np.asarray(shapely.linestrings(self.xy.real, self.xy.imag, indices=self.owner))

    @cached_property
    def index(self) -> shapely.STRtree:
        """A spatial index of `shapes`."""
        return shapely.STRtree(self.shapes)

    def line(self, places: Array) -> Array:
        """Give the line that each place is on."""
        return np.searchsorted(self.start, places, side="right") - 1

    def point(self, places: Array) -> Array:
        """Give the coordinates of places."""
        return np.interp(places, self.at, self.xy)

    def height(self, places: Array) -> Array:
        """Give the Z values of places."""
        return np.interp(places, self.at, self.z)

    def locate(self, lines: Array, points: Array) -> Array:
        """Give the place on each line that is nearest to its point."""
        places = self.start[lines] + shapely.line_locate_point(self.shapes[lines], points)
        return snapped(places.clip(self.start[lines], self.end[lines]), self.at, 1e-3)

    def around(self, xy: Array, distance: float) -> tuple[Array, Array]:
        """Pair points with the lines whose bounding boxes come within `distance`, in a fixed order."""
        corners = np.column_stack([xy.real, xy.imag])[:, None] + [[-distance], [distance]]
        points, lines = self.index.query(shapely.linestrings(corners))
        order = np.lexsort((lines, points))
        return points[order], lines[order]

    def nearest(self, shapes: Array, within: float, among: Array | None = None) -> tuple[Array, Array]:
        """Give the place nearest to each shape, and its distance; NaN where none `among` the lines is in reach."""
        index = (
            self.index
            if among is None or among.all()
            else shapely.STRtree(np.where(among, self.shapes, np.array(None)))
        )
        places, distances = np.full((2, len(shapes)), np.nan)
        (found, lines), apart = index.query_nearest(shapes, max_distance=within, return_distance=True)
        chosen = least(found, lines)
        found, lines = found[chosen], lines[chosen]
        feet = shapely.get_point(shapely.shortest_line(self.shapes[lines], shapes[found]), 0)
        places[found], distances[found] = self.locate(lines, feet), apart[chosen]
        return places, distances

    def trace(self, begin: Array, finish: Array) -> tuple[Array, Array]:
        """List the places of the vertices from each `begin` to its `finish`, and the stretch that each is of."""
        low = np.searchsorted(self.at, np.minimum(begin, finish), side="right")
        inner = (np.searchsorted(self.at, np.maximum(begin, finish), side="left") - low).clip(0)
        stretch, step = counting(inner + 2)
        vertex = low[stretch] + np.where((begin <= finish)[stretch], step - 1, inner[stretch] - step)
        places = self.at[vertex.clip(0, len(self.at) - 1)]
        places[step == 0], places[step == inner[stretch] + 1] = begin, finish
        return places, stretch

    def cut(self, begin: Array, finish: Array) -> Array:
        """Make a LineString from each `begin` to its `finish`."""
        if not len(begin):
            return np.empty(0, dtype=object)
        places, stretch = self.trace(begin, finish)
        xy = self.point(places)
        keep = changes(stretch, xy) | np.append(changes(stretch)[1:], True)
        return np.asarray(shapely.linestrings(xy.real[keep], xy.imag[keep], indices=stretch[keep]))

    def extended(self, begin: Array, finish: Array) -> Lines:
        """Add straight lines between pairs of places. Every place keeps its number."""
        ends = np.column_stack([begin, finish]).ravel()
        owner = np.append(self.owner, len(self) + np.arange(len(ends)) // 2)
        return Lines(np.append(self.xy, self.point(ends)), np.append(self.z, self.height(ends)), owner)


def single_parts(shapes: Array) -> tuple[Array, Array]:
    """Break multipart shapes and collections, however nested, into parts; give each part's shape too."""
    source = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) > 3).any():
        shapes, index = shapely.get_parts(shapes, return_index=True)
        source = source[index]
    full = ~(shapely.is_empty(shapes) | shapely.is_missing(shapes))
    return shapes[full], source[full]


def standard_lines(shapes: Array, rank: Array) -> tuple[Lines, Array, Array]:
    """Lay out the line parts of `shapes` in an order and direction that depend only on where they are.

    Identical lines follow the `rank` of their shapes. Also gives the shape that each line came from, and the way in
    which it was drawn: 1 along the tape, -1 against it.
    """
    parts, source = single_parts(shapes)
    usable = (shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > SHORTEST_M)
    parts, source = parts[usable], source[usable]
    xyz, owner = shapely.get_coordinates(parts, include_z=True, return_index=True)
    xy = xyz[:, 0] + 1j * xyz[:, 1]
    moved = changes(owner, xy)
    xy, z, owner = xy[moved], xyz[moved, 2], owner[moved]
    counts = np.bincount(owner)
    last = np.cumsum(counts) - 1
    first = last - counts + 1
    # NumPy orders complex numbers by x, then y.
    backward = np.where(xy[first] == xy[last], xy[first + 1] > xy[last - 1], xy[first] > xy[last])
    head, tail, step = np.where(backward, last, first), np.where(backward, first, last), np.where(backward, -1, 1)
    order = np.lexsort((rank[source], counts, xy[head + step * (counts // 2)], xy[head + step], xy[tail], xy[head]))
    owner, number = counting(counts[order])
    vertex = head[order][owner] + step[order][owner] * number
    lines = Lines(xy[vertex], z[vertex], owner)
    _blank_placeholders(lines)
    return lines, source[order], step[order]


def _blank_placeholders(lines: Lines) -> None:
    """Blank the Z values that stand for "unknown": the likes of -999, a line of zeros, and zeros at a cliff's foot."""
    z, owner = lines.z, lines.owner
    z[(z <= -998) | (z >= 30_000) | (z == -99) | (z == 9999)] = np.nan
    zero = np.flatnonzero(z == 0)
    if not len(zero):
        return
    real = np.flatnonzero(np.nan_to_num(z) != 0)
    false = ~np.isin(owner[zero], owner[real])
    for shift in (-1, 0) if len(real) else ():
        near = real[(np.searchsorted(real, zero) + shift).clip(0, len(real) - 1)]
        cliff = np.maximum(_CLIFF_M, _CLIFF_SLOPE * np.abs(lines.at[near] - lines.at[zero]))
        steep = (owner[near] == owner[zero]) & (np.abs(z[near]) > cliff)
        run = np.cumsum(changes(owner[zero], zero - np.arange(len(zero))))
        false |= np.isin(run, run[steep])
    z[zero[false]] = np.nan
