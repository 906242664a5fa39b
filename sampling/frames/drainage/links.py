"""Lines that are not streams: which of them a stream needs for its way out, and which only run beside one."""

from __future__ import annotations

import numpy as np

from ..forest import Forest
from ..lines import Array
from ..network import Network, components, spanning_pairs, without
from .direction import FAIR, Directions

_NO_WAY_M = 1e9


def needed_links(directions: Directions, link: Array, exits: Array) -> tuple[Array, Array]:
    """Mark the `link` edges, such as pipes, that lead from where a stream ends to another stream or to one of `exits`.

    Also gives an edge of each such way that is a guess, since nothing says that the stream ends there and not begins.
    """
    network, (upper, lower), size = directions.network, directions.ends, len(exits)
    way = directions.way * (directions.trust >= FAIR)[network.piece[upper]]
    needed, edges = np.zeros(len(link), dtype=bool), np.flatnonzero(link)
    if link.all() or not link.any():
        return needed, edges[:0]
    streams, links = without(network, link), without(network, ~link)
    leaving, entering = (np.bincount(end[~link & (way != 0)], minlength=size) for end in (upper, lower))
    stops = (entering == streams.degree) & (entering > 0) & ~exits
    may_stop = ((streams.degree == 1) | streams.apex) & (leaving + entering == 0) & ~exits
    on_stream = (streams.degree > 0) | exits

    if (on_stream & ~stops).any():
        costs = (links.length + _NO_WAY_M * (way[link] == sign) for sign in (1, -1))
        total, before, edge = links.ways(np.flatnonzero(on_stream & ~stops), *costs)
        needed[edges[edge[Forest(before).at_or_below(stops & (total < _NO_WAY_M)) & (edge >= 0)]]] = True

    total, before, edge = links.ways(np.flatnonzero(on_stream), links.length, links.length)
    tree = Forest(before)
    root = tree.first_marked(before < 0)
    piece = np.where(exits, size, streams.piece)[root]
    one, other = piece[links.a], piece[links.b]
    # A piece that is known to drain elsewhere needs no way out.
    lost = (may_stop & ~np.isin(streams.piece, streams.piece[exits]))[root]
    length = total[links.a] + links.length + total[links.b]
    spans = np.flatnonzero((one != other) & np.isfinite(length) & (lost[links.a] | lost[links.b]))
    spans = spans[np.argsort(length[spans], kind="stable")]
    chosen = spans[spanning_pairs(one[spans], other[spans])]
    passed = tree.at_or_below(np.isin(np.arange(size), np.append(links.a[chosen], links.b[chosen])))
    needed[edges[np.append(chosen, edge[passed & (edge >= 0)])]] = True
    return needed, edges[chosen]


def bypasses(network: Network, names: Array) -> Array:
    """Mark the edges of a named channel that leaves a stream of another name, and ends on one. `names`: by edge."""
    named = np.flatnonzero(names >= 0)
    if not len(named):
        return names >= 0
    size = len(network.place)
    pairs, ends, count = np.unique(
        np.tile(names[named], 2) * size + np.append(network.a[named], network.b[named]),
        return_inverse=True,
        return_counts=True,
    )
    run, node = components(len(pairs), *ends.reshape(2, -1)), pairs % size
    on_another = np.isin(node, node[count > 1])
    tips, strays = (np.bincount(run, (count == 1) & own) for own in (True, ~on_another))
    marked = np.zeros(len(names), dtype=bool)
    marked[named] = ((tips > 1) & (strays == 0))[run[ends[: len(named)]]]
    return marked
