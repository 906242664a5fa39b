"""Opening the braids and loops of a network, so that each edge drains one way."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..forest import Forest
from ..lines import Array, least
from ..network import Network, components


@dataclass(frozen=True)
class Opened:
    """Edge i flows from its node `upper[i]` to `lower[i]`. Node j drains by the edge `way[j]`, or is a root (-1)."""

    lower: Array
    upper: Array
    way: Array
    in_loop: Array
    side: Array  # the edges of loops that no water from above needs


def open_loops(network: Network, roots: Array, a_to_b: Array, b_to_a: Array, flows: Any = 0) -> Opened:
    """Let every node drain by its cheapest way to a root, given the costs of going up each edge either way.

    An edge that is on no such way keeps the direction in `flows`: 1 from a to b, -1 from b to a, 0 for none.
    """
    total, _, way = network.ways(roots, a_to_b, b_to_a)
    edges, a, b = np.arange(len(network.a)), network.a, network.b
    from_a = (way[b] == edges) | ((way[a] != edges) & np.where(flows == 0, total[a] <= total[b], flows < 0))
    lower, upper = np.where(from_a, [a, b], [b, a])
    tree, in_tree = Forest(way[lower]), way[upper] == edges
    outlet = lower[tree.first_marked(tree.down < 0)]
    closing = ~in_tree & (outlet == np.where(way[upper] >= 0, outlet[way[upper]], upper))
    if not closing.any():
        return Opened(lower, upper, way, closing, closing)
    # Tag the two ends of each closing edge with opposite numbers: they cancel below the loop, and only there.
    tags = np.random.default_rng(0).integers(1, 2**30, closing.sum()).astype(float)
    at_node = np.bincount(upper[closing], tags, len(way)) - np.bincount(lower[closing], tags, len(way))
    in_loop = closing | (tree.upstream_sum(np.where(in_tree, at_node[upper], 0)) != 0)
    needed = tree.at_or_below(~in_loop)
    # A braid with no stream above it keeps one channel.
    braid = components(len(way), lower[in_loop], upper[in_loop])[lower]
    unfed = np.flatnonzero(in_loop & in_tree & ~np.isin(braid, braid[in_loop & needed]))
    needed[unfed[least(braid[unfed], -total[upper[unfed]])]] = True
    return Opened(lower, upper, way, in_loop, ~tree.at_or_below(needed))
