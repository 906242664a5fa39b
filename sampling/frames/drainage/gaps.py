"""Closing the gaps between pieces of a network, without ever making a loop."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..lines import Array, as_points, least, snapped
from ..network import Network, is_hairpin, rejoined, spanning_pairs, without

SMALL_GAP_M = 10.0  # a gap that needs no support from the network's shape


@dataclass(frozen=True)
class Gaps:
    """Gap i runs from the end of a line, at node `node[i]` and place `begin[i]`, to the place `finish[i]`."""

    node: Array
    begin: Array
    finish: Array
    width: Array

    def __getitem__(self, chosen: Array) -> Gaps:
        return Gaps(self.node[chosen], self.begin[chosen], self.finish[chosen], self.width[chosen])


def find_gaps(network: Network, max_gap_m: float) -> Gaps:
    """Find each line end's way to every other piece within reach. An end that is not loose must be very near."""
    lines = network.lines
    places, nodes = np.append(network.low, network.high), np.append(network.a, network.b)
    tip = np.isin(places, np.append(lines.start, lines.end)) & (network.piece.max() > 0)
    nodes, first = np.unique(nodes[tip], return_index=True)
    places = places[tip][first]
    piece = np.full(len(lines), -1)
    piece[network.line] = network.piece[network.a]
    end, other = lines.around(lines.point(places), max_gap_m)
    apart = (piece[other] >= 0) & (piece[other] != network.piece[nodes[end]])
    nodes, places, other = nodes[end[apart]], places[end[apart]], other[apart]
    points = as_points(lines.point(places))
    width = shapely.distance(points, lines.shapes[other])
    near = width <= np.where(network.degree[nodes] == 1, max_gap_m, min(max_gap_m, SMALL_GAP_M / 2))
    gaps = Gaps(nodes[near], places[near], lines.locate(other[near], points[near]), width[near])
    return gaps[network.edge(gaps.finish) >= 0]


def _loose_tips(network: Network, gaps: Gaps) -> tuple[Array, Array]:
    """Give the loose end nearest to where each gap lands (or infinity), and whether joining it would make a hairpin."""
    edge, node = network.edge(gaps.finish), network.node(gaps.finish)
    tip = np.where(node == network.a[edge], network.low[edge], network.high[edge])
    loose = network.degree[node] == 1
    return np.where(loose, tip, np.inf), loose & is_hairpin(network.arm(gaps.begin), network.arm(tip))


def side_by_side(network: Network, gaps: Gaps) -> Array:
    """Mark the gaps between the ends of two streams that arrive together, as at a coast. Neither feeds the other."""
    tip, hairpin = _loose_tips(network, gaps)
    return hairpin & (np.abs(tip - gaps.finish) <= 1)


def shortest_gaps(network: Network, gaps: Gaps) -> Gaps:
    """Choose the shortest gaps that connect the pieces, loose ends first: a minimum spanning forest."""
    gaps = gaps[np.lexsort((gaps.finish, gaps.begin, gaps.width, network.degree[gaps.node] > 1))]
    return gaps[spanning_pairs(network.piece[gaps.node], network.piece[network.node(gaps.finish)])]


def close_gaps(network: Network, gaps: Gaps, max_gap_m: float) -> tuple[Network, Array, Array]:
    """Bridge gaps with straight lines, but join a line that overshoots where it crosses.

    Also gives the places of the bridges' ends, and those of the overshoots, whose edges are taken out.
    """
    lines = network.lines
    # Meeting a line just short of its loose end would leave a stub, so go to that end.
    tip, hairpin = _loose_tips(network, gaps)
    to_tip = ~hairpin & (np.abs(tip - gaps.finish) <= np.minimum(2 * gaps.width + 5, max_gap_m))
    finish = np.where(to_tip, tip, snapped(gaps.finish, np.union1d(network.low, network.high), 1.0))

    own, other = lines.line(gaps.begin), lines.line(finish)
    crossed = np.flatnonzero(~to_tip & (network.degree[gaps.node] == 1))
    crossed = crossed[shapely.intersects(lines.shapes[own[crossed]], lines.shapes[other[crossed]])]
    meeting = shapely.intersection(lines.shapes[own[crossed]], lines.shapes[other[crossed]])
    xy, which = shapely.get_coordinates(meeting, return_index=True)
    gap, points = crossed[which], shapely.points(xy)
    here, there = lines.locate(own[gap], points), lines.locate(other[gap], points)
    stub = np.abs(here - gaps.begin[gap])
    best = least(gap, stub)
    best = best[(stub[best] <= max_gap_m) & (network.edge(here[best]) == network.edge(gaps.begin[gap[best]]))]
    best = best[network.edge(there[best]) >= 0]

    bridges = np.delete(np.column_stack([gaps.begin, finish]), gap[best], axis=0)
    longer = lines.extended(*bridges.T)
    joins = [
        (here[best], there[best]),
        (bridges[:, 0], longer.start[len(lines) :]),
        (bridges[:, 1], longer.end[len(lines) :]),
    ]
    closed = rejoined(network, np.hstack(joins).T, longer)
    stubs = closed.edge((here[best] + gaps.begin[gap[best]]) / 2)
    loose = np.minimum(closed.degree[closed.a[stubs]], closed.degree[closed.b[stubs]]) == 1
    stubs = np.unique(stubs[loose & (stubs >= 0)])
    overshoots = np.column_stack([closed.low[stubs], closed.high[stubs]])
    return without(closed, np.isin(np.arange(len(closed.a)), stubs)), bridges, overshoots
