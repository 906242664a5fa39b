"""What is known of the lines besides their courses, and what it comes to on the edges and nodes of a network."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..forest import Forest
from ..lines import Array, Lines, greatest
from ..network import Network
from .direction import Directions
from .links import bypasses
from .shape import shape_scores

Heights = Callable[[Lines, Array], Array]  # the elevations of places on lines, in metres; NaN where unknown

_NAMED, _ARTIFICIAL = 0.1, 20.0  # tolls, beside 1 for a stream without a name
_APEX_BONUS = 1.9  # two lines that meet in a V more likely share a mouth than turn a corner


@dataclass(frozen=True)
class Evidence:
    """What is known besides the lines' courses. Ways are 1 along the tape, -1 against it and 0 if unknown."""

    outlets: Array  # places
    outlet_reach_m: float  # an outlet this close to a loose end means that end
    heights: Sequence[Heights]
    # By line:
    sizes: Sequence[Array]
    names: Array  # numbers, -1 for none
    drawn: Array  # the way in which it is drawn
    stated: Sequence[Array]  # the ways that columns give
    artificial: Array  # whether it is a canal, a pipe or another work
    unwanted: Array  # why it is not surveyed, or ""
    dry: Array  # whether it is unwanted and carries no stream either
    coast: Array


@dataclass(frozen=True)
class Signs:
    """What speaks of where a network drains."""

    directions: Directions
    drops: Sequence[Array]  # each edge's fall from a to b, 0 where unknown
    sizes: Sequence[Array]  # by edge, NaN where unknown
    coast: Array  # by node: whether it is on a coastline
    artificial: Array  # by edge: a canal, pipe or the like
    toll: Array  # by edge: what water takes a metre of it for, when it has a choice of ways

    @property
    def network(self) -> Network:
        """The network."""
        return self.directions.network

    @cached_property
    def is_end(self) -> Array:
        """Mark the nodes that look like a head or a mouth."""
        return np.asarray((self.network.degree == 1) | self.network.apex | self.coast)

    @cached_property
    def own_basin(self) -> Array:
        """Mark the nodes that the lines' direction shows to be mouths."""
        return self.directions.own_basins(self.toll)

    @cached_property
    def shape(self) -> Array:
        """Each node's score by the network's shape."""
        return np.asarray(shape_scores(self.network) + _APEX_BONUS * self.network.apex)

    @cached_property
    def depths(self) -> list[Array]:
        """Each node's depth below one node of its piece: in lines that run towards it, then by each of `drops`."""
        network, drops = self.network, [self.directions.way * self.directions.share, *self.drops]
        if not any(drop.any() for drop in drops):
            return [np.zeros(len(network.place))] * len(drops)
        before, edge = network.spanning()
        outward, tree = np.where(edge < 0, 0, np.where(network.a[edge] == before, 1, -1)), Forest(before)
        return [tree.downstream_sum(drop[edge] * outward) for drop in drops]

    def at_nodes(self, by_edge: Array) -> Array:
        """Give each node the greatest value of its edges, and 0 for none."""
        network = self.network
        return greatest(np.tile(by_edge, 2), np.append(network.a, network.b), len(network.place)).clip(0)


def signs_on(directions: Directions, evidence: Evidence, shore: Array) -> Signs:
    """Lay the evidence on a network. `shore` has the coordinates at which lines meet the coast."""
    network = directions.network
    sizes = [network.by_edge(size, np.nan) for size in evidence.sizes]
    names, artificial = network.by_edge(evidence.names, -1), network.by_edge(evidence.artificial, False)
    toll = np.where(artificial | bypasses(network, names), _ARTIFICIAL, np.where(names >= 0, _NAMED, 1))
    return Signs(directions, _drops(network, evidence), sizes, network.near(shore), artificial, toll)


def _drops(network: Network, evidence: Evidence) -> list[Array]:
    """Give, for each source of elevation, each edge's fall from a to b over the part that the source covers."""
    drops = []
    for heights in evidence.heights:
        drop = heights(network.lines, network.low) - heights(network.lines, network.high)
        partly = np.isnan(drop)
        places = np.linspace(network.low[partly], network.high[partly], 9, axis=1)
        profiles = heights(network.lines, places.ravel()).reshape(places.shape)
        drop[partly] = -np.nansum(np.diff(profiles, axis=1), axis=1)
        drops.append(drop)
    return drops
