"""Which way the lines say that they flow, by a column or by how they are drawn, and how far to believe it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse, special
from scipy.sparse import csgraph

from ..lines import Array, Lines, changes, greatest
from ..network import Network

# How far a direction is believed. It breaks ties; it beats shape; it beats elevation too; a column states it.
FAINT, FAIR, FIRM, STATED = 1, 2, 3, 4
_FAIR_BITS, _FIRM_BITS = 3.0, 10.0  # lines drawn at random agree so well once in 8, and once in 1,000
_FAULTY = 0.12  # extra mouths per line; lines drawn at random have about 0.3
_OWN_LINES = 3.0  # so many lines are not all drawn the wrong way by a slip
_OWN_M = 1000.0


def ways_by_nodes(lines: Lines, nodes: Array, drawn: Array) -> Array:
    """Give each line's way from its from node to its to node, by where the other lines with those nodes end.

    Ways are 1 along the tape and -1 against it. A line that meets no other is taken as `drawn`, if the rest are.
    """
    ends = lines.xy[np.column_stack([lines.first, lines.last])].round(1)
    node, xy = np.repeat(nodes, 2, axis=1).ravel(), np.tile(ends, 2).ravel()
    order = np.lexsort((xy, node))
    group = np.empty(len(order), dtype=int)
    group[order] = np.cumsum(changes(node[order], xy[order]))
    met = np.where(node >= 0, np.bincount(group)[group], 1).reshape(-1, 4)
    way = np.sign(met @ np.array([1, -1, -1, 1]))
    as_drawn = (way == drawn).sum() >= 0.9 * (way != 0).sum()
    return np.where(way != 0, way, drawn * as_drawn) * (nodes >= 0).all(axis=1) * (nodes[:, 0] != nodes[:, 1])


@dataclass(frozen=True)
class Directions:
    """Edge i flows from a to b if `way[i]` is 1, from b to a if it is -1, and either way if it is 0."""

    network: Network
    way: Array
    trust: Array  # by piece

    @cached_property
    def ends(self) -> tuple[Array, Array]:
        """The upper and lower node of each edge."""
        a, b = self.network.a, self.network.b
        return np.where(self.way < 0, b, a), np.where(self.way < 0, a, b)

    @cached_property
    def pool(self) -> Array:
        """Number the groups of nodes among which water may pass either way."""
        (upper, lower), free, size = self.ends, self.way == 0, len(self.network.place)
        pairs = (np.append(upper, lower[free]), np.append(lower, upper[free]))
        links = sparse.csr_matrix((np.ones(len(pairs[0]), dtype=bool), pairs), shape=(size, size))
        return np.asarray(csgraph.connected_components(links, connection="strong")[1])

    @cached_property
    def _passing(self) -> tuple[Array, Array]:
        """Mark the nodes whose pool water leaves, and those whose pool it enters."""
        upper, lower = (self.pool[end] for end in self.ends)
        leaves, enters = (np.bincount(end[upper != lower], minlength=len(self.pool)) > 0 for end in (upper, lower))
        return leaves[self.pool], enters[self.pool]

    @property
    def sink(self) -> Array:
        """Mark the nodes from which water has no way on."""
        return ~self._passing[0]

    @property
    def firm(self) -> Array:
        """`way`, where it is believed even against elevation."""
        return np.asarray(self.way * (self.trust >= FIRM)[self.network.piece[self.network.a]])

    @property
    def share(self) -> Array:
        """The share of its line that each edge is."""
        lines = self.network.lines
        return np.asarray(self.network.length / (lines.end - lines.start)[self.network.line])

    def tally(self) -> Array:
        """Count, by piece: mouths beyond the first, the same if all flowed backwards, and lines that could show one."""
        network = self.network
        piece, size = network.piece, network.piece.max() + 1
        first = np.unique(self.pool, return_index=True)[1]
        extra = [np.bincount(piece[first], ~passing[first], size) - 1 for passing in self._passing]
        lines = np.bincount(piece[network.a], self.share * (self.way != 0), size)
        mouths = np.bincount(piece, network.degree == 1, size).clip(2)
        return np.array([*extra, (lines - np.log2(mouths)).clip(0)])

    def own_basins(self, toll: Array) -> Array:
        """Mark the sinks with streams of their own: mouths, and not dead ends or lines that are drawn wrongly.

        Where water parts, only the edges of least `toll` count as its way on.
        """
        network, is_sink = self.network, self.sink & (self.trust >= FIRM)[self.network.piece]
        sinks = np.flatnonzero(is_sink)
        if len(np.unique(self.pool[sinks])) == len(np.unique(network.piece[sinks])):
            return np.asarray(is_sink)
        (upper, lower), size = self.ends, len(self.pool)
        taken = (self.way == 0) | (toll <= -greatest(-toll[self.way != 0], upper[self.way != 0], size)[upper])
        pool = np.append(self.pool, -1)[self._upstream_of(sinks, taken)]
        parts = pool[upper] != pool[lower]
        shared = (self._upstream_of(upper[parts & taken], taken) >= 0) | (pool < 0)
        own = ~shared[lower]
        heads = np.bincount(pool[lower[own]], ~self._passing[1][upper[own]], size)[self.pool]
        length_m = np.bincount(pool[lower[own]], network.length[own], size)[self.pool]
        lines = network.ways(np.unique(upper[parts]), self.share, self.share)[0] if parts.any() else np.inf
        is_end = np.bincount(self.pool, network.degree == 1, size)[self.pool] > 0
        stated = (self.trust == STATED)[network.piece] & is_end & (length_m >= _OWN_M)
        return np.asarray(is_sink & (heads > 0) & (stated | (lines >= _OWN_LINES - 0.01)))

    def _upstream_of(self, nodes: Array, edges: Array) -> Array:
        """Give each node one of `nodes` that it can flow to along the marked `edges`, or -1."""
        (upper, lower), free, size = self.ends, self.way == 0, len(self.pool)
        if not len(nodes):
            return np.full(size, -1)
        pairs = (np.append(lower[edges], upper[free]), np.append(upper[edges], lower[free]))
        links = sparse.csr_matrix((np.ones(len(pairs[0])), pairs), shape=(size, size))
        return np.asarray(csgraph.dijkstra(links, indices=nodes, min_only=True, return_predecessors=True)[2].clip(-1))


def _trust(faults: Array, contrary: Array, lines: Array) -> Array:
    """Say how far to believe a direction that makes `faults` extra mouths, where its reverse makes `contrary`."""
    faults = np.minimum(faults, lines)
    orders = special.gammaln(lines + 1) - special.gammaln(faults + 1) - special.gammaln(lines - faults + 1)
    bits = lines - 1 - orders / np.log(2)
    sound = faults <= _FAULTY * lines
    forked = sound & (contrary > 2 * faults)  # an unforked stream may as well be drawn upstream
    return np.select([forked & (bits >= _FIRM_BITS), forked & (bits >= _FAIR_BITS), sound], [FIRM, FAIR, FAINT], 0)


def believed(network: Network, stated: Sequence[Array], drawn: Array) -> tuple[Directions, int]:
    """Take the first of the `stated` ways that the network bears out, or else the way in which the lines are `drawn`.

    Also says how many stated ways were passed over. A piece is judged by its own lines if they are enough, and else
    by all, since a layer may be merged from one map that is drawn upstream and one that is drawn down.
    """
    piece, nothing = network.piece[network.a], np.zeros(network.piece.max() + 1, dtype=int)
    as_drawn = Directions(network, network.by_edge(drawn, 0), nothing)
    down, up, lines = by_piece = as_drawn.tally()
    whole = by_piece.sum(axis=1)
    own = np.array([_trust(down, up, lines), _trust(up, down, lines) * (up < down)])
    shared = np.array([_trust(*whole), _trust(*whole[[1, 0, 2]])])
    shared[1] *= shared[1] >= FAIR
    own[1] *= own[1] >= FAIR
    trusts = np.where(own.max(axis=0) >= np.clip(shared.max(), FAIR, FIRM), own, shared[:, None])
    trust, sense = trusts.max(axis=0), np.where(trusts[1] > trusts[0], -1, 1)
    way, passed = as_drawn.way * (sense * (trust > 0))[piece], 0
    for by_line in stated:
        told = Directions(network, network.by_edge(by_line, 0), nothing)
        down, up, lines = told.tally().sum(axis=1)
        if down <= 2 * _FAULTY * lines + 2 and _trust(up, down, lines) < FAIR:
            known, whole_m = (np.bincount(piece, network.length * own, len(trust)) for own in (told.way != 0, 1))
            has = known > np.where(trust >= FAIR, whole_m / 2, 0)
            way, trust = np.where(has[piece], told.way, way), np.where(has, STATED, trust)
            break
        passed += 1
    return Directions(network, way, trust), passed
