"""From loose lines to trees that drain to outlets."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...feedback import progress
from .drainage.direction import believed
from .drainage.doubts import mouth_verdicts, record_doubts
from .drainage.evidence import Evidence, Signs, signs_on
from .drainage.gaps import SMALL_GAP_M, close_gaps, find_gaps, shortest_gaps, side_by_side
from .drainage.loops import Opened, open_loops
from .drainage.mouths import find_mouths, share_a_mouth
from .drainage.waterways import waterways
from .findings import Findings
from .forest import Forest
from .lines import Array, Lines, least
from .network import Network, crossings, rejoined

_STUB_M = 20.0  # a line that ends this soon after a closed gap has missed the junction
_OVERSHOOT = "{:,.1f} m run past the stream that the line joins."
# What water takes a channel to be longer by, when it has a choice of ways:
_UPHILL_COST = 200.0  # metres for each metre of climb
_UPSTREAM_COST = 1e7  # metres for a line that is known to flow the other way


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
    doubt: Array  # why it may be wrong, or ""
    in_loop: Array
    side: Array  # whether the edge is of a side channel, which no water from above needs
    disbelieved: int  # how many of the stated ways the network does not bear out


def drain(lines: Lines, evidence: Evidence, max_gap_m: float, keep_side_channels: bool, found: Findings) -> Flow:
    """Join the lines, close gaps, find the mouths and open loops."""
    network, shore, idle = waterways(lines, evidence, max_gap_m, found)
    outlets = network.on_edges(evidence.outlets)
    network, outlets = _with_outlets(network, outlets, evidence.outlet_reach_m)
    progress(0.3, "Closing gaps")
    touches = len(network.joins)
    network = _repaired(network, evidence, shore, outlets, max_gap_m, found)
    repeats = network.dropped[~np.append(idle, False)[network.lines.line(network.dropped[:, 0]).clip(0, len(idle))]]
    _leave_out(found, "duplicate", network, repeats, "{:,.1f} m repeat another line and are left out.")
    found.add("crossing", crossings(network, _STUB_M), "Lines cross here without a junction, and were not joined.")
    progress(0.6, "Finding the direction of flow")

    directions, disbelieved = believed(network, evidence.stated, evidence.drawn)
    signs = signs_on(directions, evidence, shore)
    given = np.unique(network.node(network.on_edges(outlets)))
    at_end = given[share_a_mouth(signs, given)]
    pieces = np.arange(network.piece.max() + 1)
    settled = np.isin(pieces, network.piece[at_end])
    mouths = find_mouths(signs, given, pieces[~settled])
    progress(0.8)

    chief = np.append(at_end, mouths.node[~settled])
    # A mouth against the lines' direction shows that direction to be of no use in its piece.
    heeded = np.bincount(network.piece[chief], directions.sink[chief], len(pieces)) > 0
    flows = directions.firm * heeded[network.piece[network.a]]
    others = _other_mouths(signs, chief, heeded)
    opened = _opened(signs, np.append(chief, others), flows)
    lower, way = opened.lower, opened.way
    bottom, top = np.where(lower == network.a, [network.low, network.high], [network.high, network.low])

    spans = np.column_stack([network.low, network.high])
    root = lower[Forest(way[lower]).first_marked(way[lower] < 0)]
    down = np.where(np.isin(lower, given), -1, way[lower])
    mouth = lower[Forest(down).first_marked(down < 0)] if len(given) else root
    piece, at_outlet = network.piece[lower], np.isin(mouth, given)
    ring = (np.bincount(network.piece, network.degree != 2) == 0)[piece] | (network.a == network.b)
    below = np.isin(root, root[at_outlet]) & ~at_outlet & ~ring
    side = opened.side & ~ring & ~below
    _leave_out(found, "closed ring", network, spans[ring], "{:,.0f} m form a ring, and are left out.")
    _leave_out(found, "below the outlet", network, spans[below], "")
    opening = way[opened.upper] != np.arange(len(side))
    fate = "kept, as a tributary at its lower end" if keep_side_channels else "left out"
    found.add(
        "side channel", network.lines.point(top[side & opening]), f"A loop was opened here. The side channel is {fate}."
    )
    side &= not keep_side_channels
    _leave_out(found, "side channel", network, spans[side], "")
    stub = _stubs(network, lower, opened.upper, network.joins[touches:].ravel()) & ~below & (down >= 0)
    _leave_out(found, "overshoot", network, spans[stub], _OVERSHOOT)
    keep = ~(ring | side | below | stub)

    basis, doubt = mouth_verdicts(signs, mouths, given, at_end, others)
    record_doubts(signs, opened, flows, keep, root, np.unique(mouth[keep]), doubt, others, found)
    return Flow(
        network.lines,
        np.where(network.line < network.drawn, network.line, -1)[keep],
        bottom[keep],
        top[keep],
        np.where(down >= 0, (np.cumsum(keep) - 1)[down], -1)[keep],
        mouth[keep],
        basis[mouth[keep]],
        doubt[mouth[keep]],
        opened.in_loop[keep],
        opened.side[keep],
        disbelieved,
    )


def _other_mouths(signs: Signs, chief: Array, heeded: Array) -> Array:
    """Give the mouths of the further basins in pieces that drain two ways."""
    network, directions = signs.network, signs.directions
    own = signs.own_basin & heeded[network.piece] & ~np.isin(directions.pool, directions.pool[chief])
    nodes = np.flatnonzero(own)
    return nodes[least(directions.pool[nodes], ~signs.coast[nodes], network.degree[nodes] > 1)]


def _opened(signs: Signs, roots: Array, flows: Array) -> Opened:
    """Let water take the named, natural and falling channel wherever it has a choice."""
    network = signs.network
    fall = signs.drops[0] if signs.drops else 0 * flows
    costs = (
        network.length * signs.toll + _UPHILL_COST * (sign * fall - 1).clip(0) + _UPSTREAM_COST * (flows == sign)
        for sign in (1, -1)
    )
    return open_loops(network, roots, next(costs), next(costs), flows)


def _with_outlets(network: Network, outlets: Array, reach_m: float) -> tuple[Network, Array]:
    """Move each outlet to a loose end close by, or else make it a node."""
    if not len(outlets):
        return network, outlets
    network = rejoined(network, np.column_stack([outlets, outlets]))
    away, before, _ = network.ways(np.flatnonzero(network.degree == 1), network.length, network.length)
    nodes = network.node(outlets)
    ends = Forest(before).first_marked(before < 0)[nodes]
    return network, np.where(away[nodes] <= reach_m, network.place[ends], outlets)


def _repaired(
    network: Network, evidence: Evidence, shore: Array, outlets: Array, max_gap_m: float, found: Findings
) -> Network:
    """Close the gaps through which a piece may drain. A headwater near another basin is no such gap."""
    gaps = find_gaps(network, max_gap_m)
    if not len(gaps.node):
        return network
    given = network.node(outlets)
    barred = np.isin(network.piece[gaps.node], network.piece[given]) | side_by_side(network, gaps)
    wide = network.piece[gaps.node[gaps.width > SMALL_GAP_M]]
    if evidence.heights or len(wide) or len(shore):
        signs = signs_on(believed(network, evidence.stated, evidence.drawn)[0], evidence, shore)
        inland = ~signs.coast[gaps.node]
        gaps, barred = gaps[inland], barred[inland]
        mouths = find_mouths(signs, given[:0], wide)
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
