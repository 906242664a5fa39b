"""What a network's shape says of where its mouth is.

Streams join like the arms of a Y, whose stem points downstream. So at each fork, the branch that leads to the
mouth should face away from the others.
"""

from __future__ import annotations

import numpy as np

from ....feedback import progress
from ..forest import Forest
from ..lines import Array, least
from ..network import Network
from .loops import open_loops

# The distance over which a branch's bearing is taken, and its weights: with branches alike, and by their size.
_SCALES = ((50.0, 2.0, 2.0), (800.0, 2.0, 2.0), (1e6, 0.0, 1.0))
_RIM_WEIGHT = 1.5
_STUB_M = 10.0  # a branch whose middle is this near has half a say


def shape_scores(network: Network) -> Array:
    """Score each node as its piece's mouth, roughly in log odds."""
    roots = np.unique(network.piece, return_index=True)[1]
    scores = _scores(network, roots)
    if len(network.a) > len(network.place) - len(roots):
        # Which channels of a braid are the lesser ones depends on where the mouth is.
        scores = _scores(network, least(network.piece, network.degree != 1, -scores.round(6)))
    return scores


def _scores(network: Network, roots: Array) -> Array:
    opened = open_loops(network, roots, network.length, network.length)
    edge = opened.way
    tree = Forest(np.where(edge >= 0, opened.lower[edge], -1))
    length = np.where((edge >= 0) & ~opened.side[edge], network.length[edge], 0)
    piece, xy = network.piece, network.lines.point(network.place)
    whole = np.bincount(piece, length)[piece]
    beyond = tree.upstream_sum(length)
    sizes = np.sqrt([beyond, (whole - beyond + length).clip(0)])
    steps = np.zeros(len(edge))
    for scale, alike, by_size in _SCALES:
        progress(0.7)
        bearings = _bearings(network, tree, edge, length, scale) * (length > 0)
        for weight, size in ((alike, 1), (by_size, sizes)):
            steps += weight * _facing(tree, bearings, size * np.array([length > 0] * 2))

    # A mouth lies on the rim of its basin: far, as the crow flies, from the average stream.
    middle, own = network.lines.point((network.low + network.high) / 2), piece[network.a]
    share = network.length / np.bincount(own, network.length)[own]
    centre = _sums(own, middle * share, len(roots))
    spread = np.bincount(own, share * np.abs(middle - centre[own]) ** 2, len(roots))
    rim = np.log(np.abs(xy - centre[piece]) ** 2 + spread[piece] + 1) / 2
    return np.asarray(
        tree.downstream_sum(steps) + _RIM_WEIGHT * rim * (np.bincount(piece, network.degree > 2) > 0)[piece]
    )


def _bearings(network: Network, tree: Forest, edge: Array, length: Array, scale: float) -> Array:
    """Give the bearings of the two branches that hold each node's edge: from the node before, and back from this one.

    A bearing points at the branch's centre of mass, with stream at a distance d weighted by exp(-d / scale).
    """
    lines, before = network.lines, tree.down
    xy = lines.point(network.place)
    fade, mass = np.exp(-length / scale).round(9), -scale * np.expm1(-length / scale)
    from_a = network.a[edge] == before
    near, far = np.where(from_a, [network.low[edge], network.high[edge]], [network.high[edge], network.low[edge]])
    inward = np.where(from_a, 1, -1) * np.minimum(length / 2, scale)

    def moments(places: Array) -> Array:
        return np.column_stack([mass, mass * lines.point(places)])

    ahead = tree.upstream_sum(moments(near + inward), tree.below(fade, 0))
    siblings = np.column_stack([_sums(before, column, len(before)) for column in ahead.T])[before] - ahead
    behind = tree.downstream_sum((moments(far - inward) + fade[:, None] * siblings) * (before >= 0)[:, None], fade)
    branches = np.array([ahead, behind])
    offset = branches[..., 1] / branches[..., 0].real.clip(1e-9) - np.array([xy[before], xy])
    return np.asarray(offset / (np.abs(offset) + _STUB_M))


def _facing(tree: Forest, bearings: Array, weights: Array) -> Array:
    """Give the gain in score when the mouth moves from behind a node's fork into the node's own branch."""
    before, size = tree.down, len(tree.down)
    pull = bearings * weights
    all_pull, all_weight = pull[1] + _sums(before, pull[0], size), weights[1] + _sums(before, weights[0], size).real

    def away_from_the_rest(side: int, fork: Array) -> Array:
        rest = (all_pull[fork] - pull[side]) / (all_weight[fork] - weights[side]).clip(1e-3)
        return -(bearings[side].conj() * rest).real

    gain = away_from_the_rest(0, before) - away_from_the_rest(1, np.arange(size))[before]
    return np.where(before >= 0, gain, 0)


def _sums(groups: Array, values: Array, size: int) -> Array:
    """Sum complex values by group, leaving out negative groups."""
    values, groups = values[groups >= 0], groups[groups >= 0]
    return np.bincount(groups, values.real, size) + 1j * np.bincount(groups, values.imag, size)
