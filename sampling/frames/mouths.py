"""Which node is the mouth of each piece of a network: by elevation, stream size or shape."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .forest import Forest
from .lines import Array, least
from .network import Network
from .shape import shape_scores

_NOISE_M = 3.0  # ends that differ less in elevation may be equally low
_SINK_M = 5.0  # how much lower than every loose end an inner node must be to count as the mouth
_CLEARLY_HIGHER_M = 10.0
_CLEARLY_WORSE = 8.0  # in the score of shape
_APEX_BONUS = 1.9  # two lines that meet in a V more likely share a mouth than turn a corner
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
    most = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(most, groups, values)
    return most[groups]


def _depths(network: Network, drops: Sequence[Array]) -> list[Array]:
    """Add up the edges' falls into each node's depth below one node of its piece."""
    if not drops:
        return []
    _, before, edge = network.ways(np.unique(network.piece, return_index=True)[1], network.length, network.length)
    outward = np.where(edge < 0, 0, np.where(network.a[edge] == before, 1, -1))
    return [Forest(before).downstream_sum(drop[edge] * outward) for drop in drops]


def find_mouths(network: Network, drops: Sequence[Array], sizes: Sequence[Array], hints: Array, asked: Array) -> Mouths:
    """Narrow each piece's nodes by each source of elevation, then by stream size, and let shape pick among the rest.

    `drops` give each edge's fall from a to b, 0 where unknown, and `sizes` its size, NaN where unknown.
    `hints` are nodes near which the mouth is more likely. Shape is consulted only if one of the pieces `asked`
    about needs it.
    """
    piece, loose = network.piece, (network.degree == 1) | network.apex
    possible, too_high = np.ones(len(piece), dtype=bool), np.zeros(len(piece), dtype=bool)
    verdicts = []
    for depth in _depths(network, drops):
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

    undecided = np.bincount(piece, possible) > 1
    score = shape_scores(network) + _APEX_BONUS * network.apex if undecided[asked].any() else np.zeros(len(piece))
    misshapen = undecided[piece] & (_most(np.where(possible, score, -np.inf), piece) - score > _CLEARLY_WORSE)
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
    return Mouths(node, basis, margin, too_high, misshapen)
