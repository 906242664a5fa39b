"""Which node is the mouth of each piece of a network: by elevation, stream size or shape."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .forest import Forest
from .lines import Array, least
from .network import Network

_NOISE_M = 3.0  # ends that differ less in elevation may be equally low
_SINK_M = 5.0  # how much lower than every loose end an inner node must be to count as the mouth
_CLEARLY_HIGHER_M = 10.0
# The distances over which a branch's bearing is taken, and the weight of each in the log odds.
_SCALES = ((150.0, 1.0), (1000.0, 1.0), (1e6, 1.0))
_CLEARLY_WORSE = 6.0
SURE_MARGIN = 2.0


@dataclass(frozen=True)
class Mouths:
    """The mouth of each piece, and what the evidence says of the other nodes."""

    node: Array  # by piece
    basis: Array  # by piece: what decided
    margin: Array  # by piece: the lead in shape over the next possible node; infinite if there is none
    too_high: Array  # by node
    misshapen: Array  # by node


def _most(values: Array, groups: Array) -> Array:
    return values[least(groups, -values)][groups]


def find_mouths(network: Network, drops: Sequence[Array], sizes: Sequence[Array], hints: Array) -> Mouths:
    """Narrow each piece's nodes by each source of elevation, then by stream size, and let shape pick among the rest.

    `drops` give each edge's fall from a to b, 0 where unknown, and `sizes` its size, NaN where unknown.
    `hints` are nodes near which the mouth is more likely.
    """
    piece, loose = network.piece, network.degree == 1
    _, before, edge = network.ways(np.unique(piece, return_index=True)[1], network.length, network.length)
    tree = Forest(before)
    outward = np.where(edge < 0, 0, np.where(network.a[edge] == before, 1, -1))
    possible, too_high = np.ones(len(piece), dtype=bool), np.zeros(len(piece), dtype=bool)
    verdicts = []
    for drop in drops:
        depth = tree.downstream_sum(drop[edge] * outward)
        noise = np.minimum(_NOISE_M, 0.1 * (_most(depth, piece) + _most(-depth, piece)))
        too_high |= _most(depth, piece) - depth > _CLEARLY_HIGHER_M
        depth = np.where(possible, depth - _SINK_M * ~loose, -np.inf)
        above = _most(depth, piece) - depth
        possible &= above <= noise + 1e-6
        verdicts.append(("elevation", above <= 1e-6))
    possible &= loose | (np.bincount(piece, possible & loose) == 0)[piece]
    for size in sizes:
        at_node = np.zeros(len(piece))
        np.maximum.at(at_node, np.append(network.a, network.b), np.tile(np.nan_to_num(size), 2))
        largest = possible & (at_node == _most(at_node, piece))
        possible &= largest | (np.bincount(piece, largest) == 0)[piece]
        verdicts.append(("stream size", largest))

    score = shape_scores(network, tree, edge)
    misshapen = _most(np.where(possible, score, -np.inf), piece) - score > _CLEARLY_WORSE
    if len(hints):
        away = network.ways(hints, network.length, network.length)[0]
        away[np.isinf(away)] = 0
        score = score - _CLEARLY_WORSE * away / _most(away, piece).clip(1)
    score = np.where(possible, score.round(6), -np.inf)
    xy = network.lines.point(network.place)
    node = least(piece, -score, xy.real, xy.imag)
    rivals = np.where(np.isin(np.arange(len(piece)), node), -np.inf, score)
    margin = score[node] - _most(rivals, piece)[node]

    basis = np.full(len(node), "shape", dtype=object)
    ends = np.bincount(piece, loose)
    for name, best in verdicts[::-1]:
        count = np.bincount(piece, best)
        basis[best[node] & (count < ends) & (basis == "shape")] = f"{name} and shape"
        alone = best[node] & (count == 1)
        basis[alone], margin[alone] = name, np.inf
    return Mouths(node, basis, margin, too_high, misshapen & ~possible | misshapen & np.isfinite(margin)[piece])


def shape_scores(network: Network, tree: Forest, edge: Array) -> Array:
    """Score each node as the mouth, in log odds up to a constant for each piece."""
    return sum(weight * _fork_scores(network, tree, edge, scale) for scale, weight in _SCALES)  # type: ignore[return-value]


def _fork_scores(network: Network, tree: Forest, edge: Array, scale: float) -> Array:
    """Sum, over the forks, how squarely the branch that leads to each node faces away from the other branches.

    Streams join like the arms of a Y, whose stem points downstream. A branch's bearing is that of its centre
    of mass, with stream at a distance d along the network weighted by exp(-d / scale).
    """
    lines, before = network.lines, tree.down
    linked = edge >= 0
    length = np.where(linked, network.length[edge], 0)
    xy = lines.point(network.place)
    fade, mass = np.exp(-length / scale), -scale * np.expm1(-length / scale)
    inward = np.where(network.a[edge] == before, 1, -1) * np.minimum(length / 2, scale)
    near, far = np.where(inward > 0, [network.low[edge], network.high[edge]], [network.high[edge], network.low[edge]])

    def moments(places: Array) -> Array:
        return np.column_stack([mass, mass * lines.point(places)])

    # `ahead` is the branch from the node before through this one; `behind` is the one from this node back.
    own = moments(near + inward)
    ahead = _faded_sum(tree, own, fade)
    children = _by_parent(before, ahead)
    behind = tree.downstream_sum(moments(far - inward) + fade[:, None] * (children[before] - ahead), fade)
    behind[~linked] = 0

    def bearing(branch: Array, origin: Array) -> Array:
        weight = branch[:, 0].real
        offset = branch[:, 1] / weight.clip(1e-9) - origin
        return np.where(weight > 1e-3, offset / (np.abs(offset) + 10), 0)

    out, back = bearing(ahead, xy[before]), bearing(behind, xy)
    total = back + _by_parent(before, out[:, None])[:, 0]

    def facing(branch: Array, all_branches: Array) -> Array:
        return -(branch.conj() * (all_branches - branch)).real

    return tree.downstream_sum(np.where(linked, facing(out, total[before]) - facing(back, total)[before], 0))


def _faded_sum(tree: Forest, own: Array, fade: Array) -> Array:
    """Add to each edge's moments those of the edges beyond it, faded by its length."""
    return tree.upstream_sum(own, tree.below(fade, 0))


def _by_parent(before: Array, values: Array) -> Array:
    """Sum complex columns over the nodes that follow each node."""
    linked, size = before >= 0, len(before)
    sums = [
        np.bincount(before[linked], column.real, size) + 1j * np.bincount(before[linked], column.imag, size)
        for column in values[linked].T
    ]
    return np.column_stack(sums)
