"""Many lines laid end to end on one measuring tape, so that any place on them is a single number."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

Array = NDArray[Any]

TOUCH_M = 0.05  # lines this close meet
SHORTEST_M = 0.002  # a shorter line is a point
_CLIFF_M, _CLIFF_SLOPE = 30.0, 0.25  # no stream falls to exactly 0 from so high, so steeply
_BATCH = 50_000  # vertices
_PIECE = 64  # steps from vertex to vertex
_SPACER_M = 1.0  # tape between one line's end and the next one's start


def as_points(xy: Array) -> Array:
    """Make points from complex coordinates, x + iy."""
    return np.asarray(shapely.points(xy.real, xy.imag))


def plane(xy: Array) -> Array:
    """Give complex coordinates as rows of x and y."""
    return np.column_stack([xy.real, xy.imag])


def in_stretches(places: Array, stretches: Array) -> Array:
    """Mark the places inside any of the stretches, given as rows of low and high places."""
    return np.searchsorted(np.sort(stretches[:, 0]), places) > np.searchsorted(np.sort(stretches[:, 1]), places)


def counting(counts: Array) -> tuple[Array, Array]:
    """Repeat each index `counts` times, and number the repeats.

    >>> [part.tolist() for part in counting(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def changes(*keys: Array) -> Array:
    """Mark the first item, and each whose keys differ from those of the item before."""
    changed = np.zeros(len(keys[0]), dtype=bool)
    changed[:1] = True
    for key in keys:
        changed[1:] |= key[1:] != key[:-1]
    return changed


def least(groups: Array, *keys: Array) -> Array:
    """Give the index of each group's least item, comparing by the first key, then the next."""
    order = np.argsort(groups, kind="stable")
    for key in keys:
        if (first := changes(groups[order])).all():
            break
        values = key[order]
        best = np.fmin.reduceat(values, np.flatnonzero(first))[np.cumsum(first) - 1]
        order = order[(values == best) | (best != best)]
    return order[changes(groups[order])]


def looked_up(find: Callable[[Array], Array], places: Array) -> Array:
    """Apply a search of a long sorted array to places in their own order, which spares the processor's cache."""
    if np.ndim(places) != 1 or len(places) < 10_000 or (places[1:] < places[:-1]).mean() < 0.2:
        return find(places)
    order = np.argsort(places)
    found = find(places[order])
    result = np.empty_like(found)
    result[order] = found
    return result


def greatest(values: Array, groups: Array, size: int) -> Array:
    """Give each group's greatest value."""
    most = np.full(size, -np.inf)
    np.maximum.at(most, groups, values)
    return most


def snapped(places: Array, marks: Array, within: Any) -> Array:
    """Move each place to the nearest of the sorted `marks`, if that is close enough."""
    after = looked_up(marks.searchsorted, places).clip(0, len(marks) - 1)
    before = (after - 1).clip(0)
    mark = np.where(places - marks[before] <= marks[after] - places, marks[before], marks[after])
    return np.where(np.abs(mark - places) <= within, mark, places)


def batches(counts: Array) -> list[slice]:
    """Part items into runs of a size whose arrays stay small, given each item's vertices.

    >>> batches(np.array([_BATCH, 5, 5]))
    [slice(0, 1, None), slice(1, 3, None)]
    """
    ends = [*np.flatnonzero(changes((np.cumsum(counts) - counts) // _BATCH)).tolist(), len(counts)]
    return [slice(*pair) for pair in zip(ends, ends[1:])]


class Lines:
    """Vertices `xy` (complex) and `z`, each of the line `owner`, and each at the place `at` on the tape."""

    def __init__(self, xy: Array, z: Array, owner: Array) -> None:
        self.xy, self.z, self.first = xy, z, np.flatnonzero(changes(owner))
        self.last = np.append(self.first[1:], len(xy)) - 1
        self.at = np.empty(len(xy))
        for low in range(1, len(xy), _BATCH):
            self.at[low : low + _BATCH] = np.abs(np.diff(xy[low - 1 : low + _BATCH]))
        self.at[self.first] = _SPACER_M
        np.cumsum(self.at, out=self.at)
        self.start, self.end = self.at[self.first], self.at[self.last]

    @property
    def owner(self) -> Array:
        """The line of each vertex."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.last - self.first + 1)

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def shapes(self) -> Array:
        """The lines as 2D LineStrings."""
        shapes, counts = np.empty(len(self), dtype=object), self.last - self.first + 1
        for part in batches(counts):
            xy = self.xy[self.first[part][0] : self.last[part][-1] + 1]
            shapes[part] = shapely.linestrings(xy.real, xy.imag, indices=counting(counts[part])[0])
        return shapes

    @cached_property
    def index(self) -> shapely.STRtree:
        """A spatial index of `shapes`."""
        return shapely.STRtree(self.shapes)

    def forget_shapes(self) -> None:
        """Free the memory of `shapes` and `index`, which are made again if they are needed."""
        vars(self).pop("shapes", None)
        vars(self).pop("index", None)

    def line(self, places: Array) -> Array:
        """Give the line that each place is on."""
        return looked_up(lambda own: self.start.searchsorted(own, side="right"), places) - 1

    def point(self, places: Array) -> Array:
        """Give the coordinates of places."""
        return looked_up(lambda own: np.interp(own, self.at, self.xy), places)

    def height(self, places: Array) -> Array:
        """Give the Z values of places."""
        return looked_up(lambda own: np.interp(own, self.at, self.z), places)

    def locate(self, lines: Array, points: Array) -> Array:
        """Give the place on each line that is nearest to its point."""
        places = self.start[lines] + shapely.line_locate_point(self.shapes[lines], points)
        return snapped(places.clip(self.start[lines], self.end[lines]), self.at, 1e-3)

    def around(self, xy: Array, distance: float) -> tuple[Array, Array]:
        """Pair points with the lines whose bounding boxes come within `distance`, in a fixed order."""
        corners = plane(xy)[:, None] + [[-distance], [distance]]
        points, lines = self.index.query(shapely.linestrings(corners))
        return np.divmod(np.sort(points * len(self) + lines, kind="stable"), max(len(self), 1))

    def pieces_near(self, shapes: Array, within: Any) -> tuple[Array, Array, Array]:
        """Pair shapes with short pieces of line that may be `within` reach: each one's first vertex, and its course.

        A long, winding line is slow to measure to, and its bounding box holds most of the map.
        """
        line, step = counting(-((self.first - self.last) // _PIECE))
        low = self.first[line] + step * _PIECE
        high = np.minimum(low + _PIECE, self.last[line])
        sides = [
            side(side.reduceat(own, low), own[high])
            for side in (np.minimum, np.maximum)
            for own in (self.xy.real, self.xy.imag)
        ]
        reach = shapely.box(*(shapely.bounds(shapes) + np.multiply.outer(within, [-1, -1, 1, 1])).T)
        piece, shape = shapely.STRtree(reach).query(shapely.box(*sides))
        used, piece = np.unique(piece, return_inverse=True)
        return shape, low[used][piece], self.cut(self.at[low[used]], self.at[high[used]])[piece]

    def nearest(self, shapes: Array, within: float, among: Array | None = None) -> tuple[Array, Array]:
        """Give the place nearest to each shape, and its distance; NaN where none `among` the lines is in reach."""
        places, distances = np.full((2, len(shapes)), np.nan)
        found, vertex, pieces = self.pieces_near(shapes, within)
        apart, line = shapely.distance(pieces, shapes[found]), self.line(self.at[vertex])
        near = np.flatnonzero((apart <= within) & (True if among is None else among[line]))
        near = near[least(found[near], apart[near], vertex[near])]
        found, pieces = found[near], pieces[near]
        feet = shapely.get_point(shapely.shortest_line(pieces, shapes[found]), 0)
        along = self.at[vertex[near]] + shapely.line_locate_point(pieces, feet)
        places[found], distances[found] = snapped(along.clip(max=self.end[line[near]]), self.at, 1e-3), apart[near]
        return places, distances

    def trace(self, begin: Array, finish: Array) -> Iterator[tuple[slice, Array, Array, Array]]:
        """List, in batches, the vertices from each `begin` to its `finish`: their x + iy and z, and their stretch."""
        low = looked_up(lambda own: self.at.searchsorted(own, side="right"), np.minimum(begin, finish))
        inner = (looked_up(self.at.searchsorted, np.maximum(begin, finish)) - low).clip(0)
        ends = [(self.point(own), self.height(own)) for own in (begin, finish)]
        for part in batches(inner + 2):
            stretch, step = counting(inner[part] + 2)
            count = inner[part][stretch]
            vertex = low[part][stretch] + np.where((begin[part] <= finish[part])[stretch], step - 1, count - step)
            xy, z = self.xy.take(vertex, mode="clip"), self.z[vertex.clip(0, len(self.z) - 1)]
            for at_end, (own_xy, own_z) in zip((step == 0, step == count + 1), ends):
                xy[at_end], z[at_end] = own_xy[part], own_z[part]
            yield part, xy, z, stretch

    def cut(self, begin: Array, finish: Array) -> Array:
        """Make a LineString from each `begin` to its `finish`."""
        shapes = np.empty(len(begin), dtype=object)
        for part, xy, _, stretch in self.trace(begin, finish):
            keep = changes(stretch, xy) | np.append(changes(stretch)[1:], True)
            shapes[part] = shapely.linestrings(xy.real[keep], xy.imag[keep], indices=stretch[keep])
        return shapes

    def extended(self, begin: Array, finish: Array) -> Lines:
        """Add straight lines between pairs of places. Every place keeps its number, and the two share their memory."""
        ends, size = np.column_stack([begin, finish]).ravel(), len(self.xy)
        added = self.point(ends)
        xy = np.append(self.xy, added)
        self.xy = xy[:size]
        z = np.append(self.z, self.height(ends))
        self.z = z[:size]
        longer = Lines(xy, z, np.append(self.owner, len(self) + np.arange(len(ends), dtype=np.int32) // 2))
        self.at = longer.at[:size]
        longer.shapes = np.append(self.shapes, shapely.linestrings(plane(added).reshape(-1, 2, 2)))
        self.forget_shapes()
        return longer


def single_parts(shapes: Array) -> tuple[Array, Array]:
    """Break multipart shapes and collections, however nested, into parts; give each part's shape too."""
    source = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) > 3).any():
        shapes, index = shapely.get_parts(shapes, return_index=True)
        source = source[index]
    full = ~(shapely.is_empty(shapes) | shapely.is_missing(shapes))
    return shapes[full], source[full]


def standard_lines(
    shapes: Array, rank: Array, project: Callable[[Array, Array], Array] | None = None
) -> tuple[Lines, Array, Array]:
    """Lay out the line parts of `shapes` in an order and direction that depend only on where they are.

    Identical lines follow the `rank` of their shapes. `project` gives the coordinates in metres of some vertices, from
    their own and their shapes. Also gives the shape that each line came from, and the way in which it was drawn: 1
    along the tape, -1 against it.
    """
    parts, source = single_parts(shapes)
    linear = shapely.get_dimensions(parts) == 1
    parts, source = parts[linear], source[linear]
    counts, filled = shapely.get_num_coordinates(parts).astype(np.int64), 0
    xy, z = np.empty(counts.sum(), dtype=complex), np.empty(counts.sum())
    for part in batches(counts):
        xyz, owner = shapely.get_coordinates(parts[part], include_z=True, return_index=True)
        own = xyz[:, 0] + 1j * xyz[:, 1]
        own = project(own, source[part][owner]) if project else own
        length = np.bincount(owner, np.abs(np.diff(own, prepend=0)) * ~changes(owner))
        moved = changes(owner, own) & (length > SHORTEST_M)[owner]
        counts[part] = np.bincount(owner, moved)
        span = slice(filled, filled := filled + moved.sum())
        xy[span], z[span] = own[moved], xyz[moved, 2]
    source, counts = source[counts > 0], counts[counts > 0]
    last = np.cumsum(counts) - 1
    first = last - counts + 1
    # NumPy orders complex numbers by x, then y.
    backward = np.where(xy[first] == xy[last], xy[first + 1] > xy[last - 1], xy[first] > xy[last])
    head, tail, step = np.where(backward, last, first), np.where(backward, first, last), np.where(backward, -1, 1)
    order = np.lexsort((rank[source], counts, xy[head + step * (counts // 2)], xy[head + step], xy[tail], xy[head]))
    head, step, counts = head[order], step[order], counts[order]
    vertex, filled = np.empty(counts.sum(), dtype=np.int32), 0
    for part in batches(counts):
        owner, number = counting(counts[part])
        vertex[filled : (filled := filled + len(owner))] = head[part][owner] + step[part][owner] * number
    xy = xy[vertex]
    z = z[vertex]
    lines = Lines(xy, z, np.repeat(np.arange(len(counts), dtype=np.int32), counts))
    _blank_placeholders(lines)
    return lines, source[order], step


def _blank_placeholders(lines: Lines) -> None:
    """Blank the Z values that stand for "unknown": the likes of -999, a line of zeros, and zeros at a cliff's foot."""
    z = lines.z
    z[(z <= -998) | (z >= 30_000) | (z == -99) | (z == 9999)] = np.nan
    zero = np.flatnonzero(z == 0)
    if not len(zero):
        return
    real, owner = np.flatnonzero((z > 0) | (z < 0)), lines.owner
    false = ~np.logical_or.reduceat((z > 0) | (z < 0), lines.first)[owner[zero]]
    for shift in (-1, 0) if len(real) else ():
        near = real[(np.searchsorted(real, zero) + shift).clip(0, len(real) - 1)]
        cliff = np.maximum(_CLIFF_M, _CLIFF_SLOPE * np.abs(lines.at[near] - lines.at[zero]))
        steep = (owner[near] == owner[zero]) & (np.abs(z[near]) > cliff)
        run = np.cumsum(changes(owner[zero], zero - np.arange(len(zero))))
        false |= np.isin(run, run[steep])
    z[zero[false]] = np.nan
