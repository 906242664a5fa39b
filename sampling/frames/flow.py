"""From loose lines to trees that drain to outlets."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...feedback import progress
from .findings import Findings
from .forest import Forest
from .gaps import SMALL_GAP_M, close_gaps, find_gaps, shortest_gaps, side_by_side
from .lines import Array, Lines, least
from .loops import open_loops
from .mouths import SURE_MARGIN, find_mouths
from .network import Network, crossings, rejoined, touching_network

Heights = Callable[[Lines, Array], Array]  # the elevations of places on lines, in metres; NaN where unknown

_STUB_M = 20.0  # a line that ends this soon after a closed gap has missed the junction
_OVERSHOOT = "{:,.1f} m run past the stream that the line joins."
_UPHILL_COST = 200.0  # metres of detour that water takes to avoid a metre of climb


@dataclass(frozen=True)
class Evidence:
    """What is known besides the lines' courses."""

    outlets: Array  # places
    outlet_reach_m: float  # an outlet this close to a loose end means that end
    heights: Sequence[Heights]
    sizes: Sequence[Array]  # by line
    named: Array  # by line


@dataclass(frozen=True)
class Flow:
    """Edge i runs from the place `top[i]` down to `bottom[i]`, and then into the edge `down[i]`, if not negative."""

    lines: Lines
    line: Array  # -1 for a bridge
    bottom: Array
    top: Array
    down: Array
    mouth: Array  # a number shared by the edges that end at one outlet
    basis: Array  # what decided the direction
    in_loop: Array
    side: Array  # whether the edge is of a side channel, which no water from above needs


def drain(lines: Lines, evidence: Evidence, max_gap_m: float, keep_side_channels: bool, found: Findings) -> Flow:
    """Join the lines, close gaps, find the mouths and open loops."""
    network = touching_network(lines)
    outlets = _on_edges(network, evidence.outlets)
    network, outlets = _with_outlets(network, outlets, evidence.outlet_reach_m)
    progress(0.3, "Closing gaps")
    touches = len(network.joins)
    network = _repaired(network, evidence, outlets, max_gap_m, found)
    _leave_out(found, "duplicate", network, network.dropped, "{:,.1f} m repeat another line and are left out.")
    found.add("crossing", crossings(network, _STUB_M), "Lines cross here without a junction, and were not joined.")
    progress(0.6, "Finding the direction of flow")

    given = np.unique(network.node(_on_edges(network, outlets)))
    drops = _drops(network, evidence)
    at_end = given[(network.degree[given] == 1) | network.apex[given]]
    pieces = np.arange(network.piece.max() + 1)
    settled, has_outlet = np.isin(pieces, network.piece[at_end]), np.isin(pieces, network.piece[given])
    mouths = find_mouths(network, drops, _sizes(network, evidence), given, pieces[~settled])
    progress(0.8)

    fall = drops[0] if drops else np.zeros(len(network.a))
    cost = network.length * np.where(_by_edge(network, evidence.named, False), 0.5, 1)
    climbs = (_UPHILL_COST * (sign * fall - 1).clip(0) for sign in (1, -1))
    opened = open_loops(network, np.append(at_end, mouths.node[~settled]), *(cost + climb for climb in climbs))
    lower, way = opened.lower, opened.way
    bottom, top = np.where(lower == network.a, [network.low, network.high], [network.high, network.low])

    spans = np.column_stack([network.low, network.high])
    down = np.where(np.isin(lower, given), -1, way[lower])
    mouth = lower[Forest(down).first_marked(down < 0)]
    piece = network.piece[lower]
    ring = (np.bincount(network.piece, network.degree != 2) == 0)[piece] | (network.a == network.b)
    below = has_outlet[piece] & ~np.isin(mouth, given) & ~ring
    side = opened.side & ~ring & ~below
    _leave_out(found, "closed ring", network, spans[ring], "{:,.0f} m form a ring, and are left out.")
    _leave_out(found, "below the outlet", network, spans[below], "")
    cut = side & (way[opened.upper] != np.arange(len(side)))
    fate = "kept, as a tributary at its lower end" if keep_side_channels else "left out"
    found.add("side channel", network.lines.point(top[cut]), f"A loop was opened here. The side channel is {fate}.")
    side &= not keep_side_channels
    _leave_out(found, "side channel", network, spans[side], "")
    stub = _stubs(network, lower, opened.upper, network.joins[touches:].ravel()) & ~below & (down >= 0)
    _leave_out(found, "overshoot", network, spans[stub], _OVERSHOOT)
    keep = ~(ring | side | below | stub)

    unsure = mouths.node[~settled & (mouths.margin < SURE_MARGIN)]
    found.add(
        "uncertain outlet",
        network.lines.point(network.place[np.intersect1d(unsure, mouth[keep])]),
        "The network's shape only weakly suggests that the basin drains here. Give outlets or an elevation model.",
    )
    return Flow(
        network.lines,
        np.where(network.line < network.drawn, network.line, -1)[keep],
        bottom[keep],
        top[keep],
        np.where(down >= 0, (np.cumsum(keep) - 1)[down], -1)[keep],
        mouth[keep],
        np.where(has_outlet, "outlet", mouths.basis)[piece[keep]],
        opened.in_loop[keep],
        opened.side[keep],
    )


def _by_edge(network: Network, by_line: Array, for_bridges: float) -> Array:
    return np.where(network.line < network.drawn, by_line[network.line.clip(0, network.drawn - 1)], for_bridges)


def _on_edges(network: Network, places: Array) -> Array:
    """Move places that lie on stretches left out to the nearest node."""
    places = places.copy()
    nodes = np.append(network.low, network.high)
    for lost in np.flatnonzero(network.edge(places) < 0):
        places[lost] = nodes[np.abs(network.lines.point(nodes) - network.lines.point(places[lost])).argmin()]
    return places


def _with_outlets(network: Network, outlets: Array, reach_m: float) -> tuple[Network, Array]:
    """Move each outlet to a loose end close by, or else make it a node."""
    if not len(outlets):
        return network, outlets
    network = rejoined(network, np.column_stack([outlets, outlets]))
    away, before, _ = network.ways(np.flatnonzero(network.degree == 1), network.length, network.length)
    nodes = network.node(outlets)
    ends = Forest(before).first_marked(before < 0)[nodes]
    return network, np.where(away[nodes] <= reach_m, network.place[ends], outlets)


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


def _sizes(network: Network, evidence: Evidence) -> list[Array]:
    return [_by_edge(network, size, np.nan) for size in evidence.sizes]


def _repaired(network: Network, evidence: Evidence, outlets: Array, max_gap_m: float, found: Findings) -> Network:
    """Close the gaps through which a piece may drain. A headwater near another basin is no such gap."""
    gaps = find_gaps(network, max_gap_m)
    if not len(gaps.node):
        return network
    given = network.node(outlets)
    barred = np.isin(network.piece[gaps.node], network.piece[given]) | side_by_side(network, gaps)
    wide = network.piece[gaps.node[gaps.width > SMALL_GAP_M]]
    if evidence.heights or len(wide):
        mouths = find_mouths(network, _drops(network, evidence), _sizes(network, evidence), given[:0], wide)
        target = network.node(gaps.finish)
        head_to_head = mouths.too_high[target] & (network.degree[target] == 1) & (gaps.width > 1)
        barred |= mouths.too_high[gaps.node] & (head_to_head | (gaps.width > SMALL_GAP_M))
        barred |= mouths.misshapen[gaps.node] & (gaps.width > SMALL_GAP_M)
    closed, bridges, overshoots = close_gaps(network, shortest_gaps(network, gaps[~barred]), max_gap_m)

    ends = closed.lines.point(bridges)
    widths = np.abs(ends[:, 0] - ends[:, 1])
    found.add("gap bridged", ends.mean(axis=1), (f"A gap of {width:,.2f} m was closed." for width in widths))
    _leave_out(found, "overshoot", closed, overshoots, _OVERSHOOT)
    left = gaps[barred]
    left = left[closed.piece[closed.node(left.begin)] != closed.piece[closed.node(left.finish)]]
    left = left[least(left.node, left.width)]
    details = (
        f"Another basin is {width:,.1f} m away, but this end does not seem to drain into it." for width in left.width
    )
    found.add("gap left open", closed.lines.point(left.begin), details)
    return closed


def _stubs(network: Network, lower: Array, upper: Array, repaired: Array) -> Array:
    """Mark the short tips of lines that stick out beyond the place where a gap was closed."""
    is_part = np.bincount(network.line)[network.line] > 1
    beside_gap = np.isin(lower, network.node(repaired[network.edge(repaired) >= 0]))
    return is_part & beside_gap & (network.degree[upper] == 1) & (network.length < _STUB_M)


def _leave_out(found: Findings, reason: str, network: Network, spans: Array, detail: str) -> None:
    """Record stretches of the user's lines (rows of low and high places), joined up where they follow one another."""
    lines = network.lines
    low, high = spans[lines.line(spans[:, 0]) < network.drawn].T
    low, high = np.setdiff1d(low, high), np.setdiff1d(high, low)
    found.stretches.append((reason, lines.cut(low, high), lines.line(low)))
    if detail:
        found.add(reason, lines.point((low + high) / 2), map(detail.format, high - low))
