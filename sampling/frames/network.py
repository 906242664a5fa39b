"""Where stream lines meet: a graph of edges and nodes, without direction, from geometry alone."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from .lines import TOUCH_M, Array, Lines, as_points, changes, counting, least, looked_up, plane, snapped

_COPY_M = 3.0  # a line that never strays further than this from another is a copy of it
_COPY_SHARE = 0.02  # nor further than this share of its own length
_OVERLAP_M = 20.0  # a shorter overlap is an overshoot


def components(size: int, a: Array, b: Array) -> Array:
    """Number the groups of items that the pairs (a, b) connect."""
    links = sparse.coo_matrix((np.ones(len(a), dtype=bool), (a, b)), shape=(size, size))
    return np.asarray(csgraph.connected_components(links, directed=False)[1], dtype=np.int64)


def spanning_pairs(one: Array, other: Array) -> Array:
    """Choose, of pairs of items listed best first, those that connect them with no loop: a minimum spanning forest.

    >>> spanning_pairs(np.array([1, 0, 2, 0]), np.array([0, 1, 1, 2])).tolist()
    [0, 2]
    """
    one, other = np.sort([one, other], axis=0)
    size = other.max(initial=0) + 1
    first = np.unique(one * size + other, return_index=True)[1]
    ranks = sparse.csr_matrix((first + 1.0, (one[first], other[first])), shape=(size, size))
    return np.sort(csgraph.minimum_spanning_tree(ranks).data).astype(int) - 1


def is_hairpin(one: Array, other: Array) -> Array:
    """Tell whether two arms, each over 200 m long, lie within 70 degrees of each other."""
    return (np.minimum(np.abs(one), np.abs(other)) > 200) & (np.abs(np.angle(one.conj() * other)) < np.radians(70))


@dataclass(frozen=True)
class Network:
    """Edge i is the stretch of `lines` from place `low[i]`, at node `a[i]`, to place `high[i]`, at node `b[i]`."""

    lines: Lines
    drawn: int  # how many of the lines are the user's; the rest bridge gaps
    joins: Array  # pairs of places that are one node
    low: Array
    high: Array
    a: Array
    b: Array
    place: Array  # a place of each node
    dropped: Array  # the low and high places of duplicate stretches, which are no edges
    spare: Array  # by line of the user's: whether it gives way to another that it repeats

    @cached_property
    def line(self) -> Array:
        """The line of each edge."""
        return self.lines.line(self.low)

    @property
    def length(self) -> Array:
        """The length of each edge."""
        return self.high - self.low

    @cached_property
    def degree(self) -> Array:
        """How many edges end at each node."""
        return np.bincount(np.append(self.a, self.b), minlength=len(self.place))

    @cached_property
    def piece(self) -> Array:
        """The connected piece of each node."""
        return components(len(self.place), self.a, self.b)

    @cached_property
    def joint(self) -> Array:
        """Mark the nodes at which just two lines end."""
        places, nodes = np.append(self.low, self.high), np.append(self.a, self.b)
        line = np.tile(self.line, 2)
        is_tip = (places == self.lines.start[line]) | (places == self.lines.end[line])
        return np.asarray((self.degree == 2) & (np.bincount(nodes, is_tip, len(self.place)) == 2))

    def by_edge(self, by_line: Array, for_bridges: float) -> Array:
        """Give each edge the value of its line."""
        return np.where(self.line < self.drawn, by_line[self.line.clip(0, self.drawn - 1)], for_bridges)

    def edge(self, places: Array) -> Array:
        """Give the edge that holds each place, or -1 on a duplicate."""
        edges = looked_up(lambda own: self.low.searchsorted(own, side="right"), places) - 1
        return np.where((edges >= 0) & (places <= self.high[edges]), edges, -1)

    def node(self, places: Array) -> Array:
        """Give the nearer node of the edge that holds each place."""
        edges = self.edge(places)
        return np.where(places - self.low[edges] <= self.high[edges] - places, self.a[edges], self.b[edges])

    def on_edges(self, places: Array) -> Array:
        """Move places that lie on stretches left out to the nearest node."""
        places, nodes = places.copy(), np.append(self.low, self.high)
        for lost in np.flatnonzero(self.edge(places) < 0):
            places[lost] = nodes[np.abs(self.lines.point(nodes) - self.lines.point(places[lost])).argmin()]
        return places

    def near(self, xy: Array) -> Array:
        """Mark the nodes that touch any of these points."""
        if not len(xy):
            return np.zeros(len(self.place), dtype=bool)
        return np.asarray(KDTree(plane(xy)).query(plane(self.lines.point(self.place)))[0] <= 2 * TOUCH_M)

    def arm(self, tips: Array) -> Array:
        """Give the vector from each end of an edge to the point up to 500 m along that edge."""
        edges = self.edge(tips)
        low, high = self.low[edges], self.high[edges]
        inner = np.where(tips - low < high - tips, np.minimum(low + 500, high), np.maximum(high - 500, low))
        return self.lines.point(inner) - self.lines.point(tips)

    @cached_property
    def apex(self) -> Array:
        """Mark the nodes at which just two lines end, in a sharp V: two streams with one mouth, not one with a bend."""
        places, nodes = np.append(self.low, self.high), np.append(self.a, self.b)
        tips = np.flatnonzero(self.joint[nodes])
        tips = tips[np.argsort(nodes[tips], kind="stable")]
        second = np.flatnonzero(~changes(nodes[tips]))
        sharp = is_hairpin(self.arm(places[tips[second - 1]]), self.arm(places[tips[second]]))
        return np.isin(np.arange(len(self.place)), nodes[tips[second[sharp]]])

    def spanning(self) -> tuple[Array, Array]:
        """Reach each node from its piece's first by the fewest edges: give the node before, and the edge (or -1)."""
        size, roots = len(self.place), np.unique(self.piece, return_index=True)[1]
        pairs = (np.concatenate([self.a, self.b, np.full(len(roots), size)]), np.concatenate([self.b, self.a, roots]))
        links = sparse.csr_matrix((np.ones(len(pairs[0])), pairs), shape=(size + 1, size + 1))
        before = csgraph.breadth_first_order(links, size)[1][:size].astype(np.int64)
        before[roots] = -1
        edge = np.full(size, -1)
        for near, far in ((self.a, self.b), (self.b, self.a)):
            used = np.flatnonzero(before[far] == near)
            edge[far[used]] = used
        return before, edge

    def ways(self, roots: Array, a_to_b: Array, b_to_a: Array) -> tuple[Array, Array, Array]:
        """Find each node's cheapest way from a root: its cost, the node before, and the edge between (or -1)."""
        size = len(self.place)
        tail, head, cost = np.append(self.a, self.b), np.append(self.b, self.a), np.append(a_to_b, b_to_a)
        pair = tail * size + head
        best = least(pair, cost)
        # The small, unequal surcharges settle ties in the same way in every version of SciPy.
        weights = cost[best] + 1e-6 * (1 + np.sqrt(best / len(cost)))
        graph = sparse.csr_matrix((weights, (tail[best], head[best])), shape=(size, size))
        total, before, _ = csgraph.dijkstra(graph, indices=roots, min_only=True, return_predecessors=True)
        before = before.astype(np.int64).clip(-1)
        found = looked_up(pair[best].searchsorted, before * size + np.arange(size))
        return total, before, np.where(before >= 0, best[found.clip(0, len(best) - 1)] % len(self.a), -1)


def connect(lines: Lines, spare: Array, joins: Array, copies: Array) -> Network:
    """Cut the lines at their joins. The lines marked as `copies`, and stretches that repeat others, are dropped."""
    places = np.unique(np.concatenate([lines.start, lines.end, joins.ravel()]))
    places = places[np.diff(places, prepend=0) > 1e-4]
    node = components(
        len(places), *(looked_up(lambda own: places.searchsorted(own, side="right"), ends) - 1 for ends in joins.T)
    )
    line = lines.line(places)
    edge = np.flatnonzero(line[:-1] == line[1:])
    low, high, a, b = places[edge], places[edge + 1], node[edge], node[edge + 1]
    repeat = np.isin(line[edge], copies) | ((a == b) & (high - low < 4 * TOUCH_M))
    pair = np.where(repeat, -1 - np.arange(len(a)), np.minimum(a, b) * len(places) + np.maximum(a, b))
    middle = lines.point((low + high) / 2)
    order = np.argsort(pair)
    twinned = ~changes(pair[order])
    order = np.sort(order[twinned | np.append(twinned[1:], False)])
    order = order[np.lexsort((middle[order], pair[order]))]
    slack = (_COPY_SHARE * (high - low)).clip(_COPY_M / 3, _COPY_M)
    same = ~changes(pair[order]) & (np.abs(np.diff(middle[order], prepend=0)) < slack[order])
    twins = np.cumsum(~same)
    repeat[np.delete(order, least(twins, spare.take(line[edge[order]], mode="clip"), order))] = True
    keep = ~repeat
    _, first, ends = np.unique(np.append(a[keep], b[keep]), return_index=True, return_inverse=True)
    a, b = ends.reshape(2, -1)
    place = np.append(low[keep], high[keep])[first]
    dropped = np.column_stack([low[repeat], high[repeat]])
    return Network(lines, len(spare), joins, low[keep], high[keep], a, b, place, dropped, spare)


def rejoined(network: Network, joins: Array, lines: Lines | None = None) -> Network:
    """Add joins to a network, perhaps with further lines. A place joined to itself only cuts its line."""
    copies = np.flatnonzero(np.bincount(network.line, minlength=len(network.lines)) == 0)
    return connect(lines or network.lines, network.spare, np.vstack([network.joins, joins]), copies)


def without_lines(network: Network, lines: Array) -> Network:
    """Take the marked lines out of a network for good. They are among its `dropped` stretches."""
    return rejoined(without(network, lines[network.line]), network.joins[:0])


def without(network: Network, edges: Array) -> Network:
    """Take edges out of a network, leaving their nodes."""
    keep = ~edges
    return replace(network, low=network.low[keep], high=network.high[keep], a=network.a[keep], b=network.b[keep])


def touching_network(lines: Lines, spare: Array) -> Network:
    """Join lines that share a vertex, and those of which one ends on another."""
    ends = np.append(lines.first, lines.last)
    end, other = lines.around(lines.xy[ends], _COPY_M)
    foreign = end % len(lines) != other
    end, line, other = ends[end[foreign]], end[foreign] % len(lines), other[foreign]
    apart = np.minimum(*(np.abs(lines.xy[end] - lines.xy[tip[other]]) for tip in (lines.first, lines.last)))
    shared = apart == 0
    apart[~shared] = shapely.distance(as_points(lines.xy[end[~shared]]), lines.shapes[other[~shared]])
    rival = (apart <= _COPY_M) & (spare[line] == spare[other])
    copies = _copies(lines, line[rival], other[rival])
    original = ~np.isin(np.arange(len(lines)), copies)

    meet = ~shared & (apart <= TOUCH_M) & original[line] & original[other]
    feet = snapped(lines.locate(other[meet], as_points(lines.xy[end[meet]])), lines.at, TOUCH_M)
    vertices = _repeated(lines.xy)
    vertices = vertices[original[lines.line(lines.at[vertices])]]
    vertices = vertices[np.argsort(lines.xy[vertices], kind="stable")]
    again = np.flatnonzero(~changes(lines.xy[vertices]))
    joins = [(lines.at[end[meet]], feet), (lines.at[vertices[again - 1]], lines.at[vertices[again]])]
    near = (apart > 0) & rival & original[line] & original[other]
    joins.append(_overlaps(lines, lines.at[end[near]], line[near], other[near]))
    return connect(lines, spare, np.hstack(joins).T, copies)


def _repeated(xy: Array) -> Array:
    """Give the points that have the x of another, which is a far quicker test than that of x and y."""
    order = np.argsort(xy.real)
    same = ~changes(xy.real[order])
    same[:-1] |= same[1:]
    return np.sort(order[same])


def _copies(lines: Lines, line: Array, other: Array) -> Array:
    """Find the lines that run along a longer or earlier one, given the lines that each end is near."""
    pairs, count = np.unique(line * len(lines) + other, return_counts=True)
    line, other = np.divmod(pairs[count == 2], len(lines))
    length = (lines.end - lines.start).round(3)
    lesser = (length[line] < length[other]) | ((length[line] == length[other]) & (line > other))
    line, other = line[lesser], other[lesser]
    return np.unique(line[_runs_along(lines, lines.start[line], lines.end[line], other)])


def _runs_along(lines: Lines, begin: Array, finish: Array, other: Array) -> Array:
    """Tell whether each stretch is a copy of part of its `other` line."""
    pair, step = counting(np.full(len(other), 17))
    samples = lines.point(begin[pair] + (finish - begin)[pair] * step / 16)
    apart = shapely.distance(as_points(samples), lines.shapes[other[pair]]).reshape(-1, 17).max(axis=1)
    return np.asarray(apart <= np.minimum(_COPY_M, _COPY_SHARE * np.abs(finish - begin)))


def _overlaps(lines: Lines, tip: Array, line: Array, other: Array) -> tuple[Array, Array]:
    """Join two lines at both ends of a stretch that they share, given each `tip` of a `line` near an `other`."""
    _, one, two = np.intersect1d(line * len(lines) + other, other * len(lines) + line, return_indices=True)
    foot = lines.locate(other[one], as_points(lines.point(tip[one])))
    back = lines.locate(line[one], as_points(lines.point(tip[two])))
    shared = (np.abs(back - tip[one]) > _OVERLAP_M) & _runs_along(lines, tip[one], back, other[one])
    return tip[one][shared], snapped(foot[shared], lines.at, TOUCH_M)


def crossings(network: Network, margin_m: float) -> Array:
    """Give the coordinates at which the user's lines cross without a junction, or a closed gap within `margin_m`."""
    lines = network.lines
    one, other = lines.index.query(lines.shapes)
    ends = sparse.csr_matrix(
        (np.ones(2 * len(network.a)), (np.tile(network.line, 2), np.append(network.a, network.b))),
        shape=(len(lines), len(network.place)),
    )
    met = (ends @ ends.T).tocoo()
    used = np.isin(np.arange(len(lines)), network.line[network.line < network.drawn])
    pairs = (one * len(lines) + other)[(one < other) & used[one] & used[other]]
    one, other = np.divmod(np.setdiff1d(pairs, met.row.astype(np.int64) * len(lines) + met.col), len(lines))
    cross = shapely.intersects(lines.shapes[one], lines.shapes[other])
    xy = shapely.get_coordinates(shapely.intersection(lines.shapes[one[cross]], lines.shapes[other[cross]]))
    xy = np.unique(xy[:, 0] + 1j * xy[:, 1])
    point, line = lines.around(xy, margin_m)
    return np.delete(xy, point[line >= network.drawn])
