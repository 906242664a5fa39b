"""Lines that are not streams: which of them a stream needs for its way out, and which only run beside one."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..forest import Forest
from ..lines import Array
from ..network import Network, components, without
from .direction import Directions


def needed_links(directions: Directions, link: Array, anchors: Array) -> Array:
    """Mark the `link` edges, such as pipes, that lead from where a stream ends to another stream or to an outlet.

    `anchors` are the outlets' edges. The shortest links go first, and none makes a loop.
    """
    network, (upper, lower), way = directions.network, directions.ends, directions.firm
    size, stream = len(network.place), ~link
    stream[anchors] = True
    degree = np.bincount(np.append(upper[stream], lower[stream]), minlength=size)
    leaving, entering = (np.bincount(end[stream & (way != 0)], minlength=size) for end in (upper, lower))
    ends = (leaving == 0) & ((degree == 1) | (entering == degree))
    needed = link & stream
    if stream.all() or not stream.any():
        return needed
    links = without(network, stream)
    cost = links.length[None] * np.where(way[~stream] == np.array([[-1], [1]]), 2, 1)
    total, before, edge = links.ways(np.flatnonzero(degree > 0), *cost)
    tree = Forest(before)
    root = tree.first_marked(before < 0)
    piece = components(size, upper[stream], lower[stream])
    one, other = np.sort([piece[root[links.a]], piece[root[links.b]]], axis=0)
    length = total[links.a] + links.length + total[links.b]
    spans = np.flatnonzero((one != other) & np.isfinite(length) & (ends[root[links.a]] | ends[root[links.b]]))
    spans = spans[np.argsort(length[spans], kind="stable")]
    first = np.unique(one[spans] * size + other[spans], return_index=True)[1]
    ranks = sparse.csr_matrix((first + 1.0, (one[spans[first]], other[spans[first]])), shape=(size, size))
    chosen = spans[csgraph.minimum_spanning_tree(ranks).data.astype(int) - 1]
    passed = tree.at_or_below(np.isin(np.arange(size), np.append(links.a[chosen], links.b[chosen])))
    needed[np.flatnonzero(~stream)[np.append(chosen, edge[passed & (edge >= 0)])]] = True
    return needed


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
