"""The network of the lines that carry a stream, without shores, dams, and the canals and pipes that none needs."""

from __future__ import annotations

import numpy as np

from ..findings import Findings
from ..lines import Array, Lines
from ..network import Network, rejoined, touching_network, without_lines
from .direction import believed
from .evidence import Evidence
from .gaps import close_gaps, find_gaps, shortest_gaps
from .links import needed_links


def waterways(lines: Lines, evidence: Evidence, max_gap_m: float, found: Findings) -> tuple[Network, Array, Array]:
    """Join the lines and take out those that are idle. Also gives where lines meet the coast, and marks the idle."""
    network, idle = touching_network(lines, evidence.unwanted != ""), evidence.dry.copy()
    on_coast = evidence.coast[network.line]
    shore = lines.point(network.place[np.union1d(network.a[on_coast], network.b[on_coast])])
    if idle.any():
        network = without_lines(network, idle)
    link = (evidence.unwanted != "") & evidence.artificial & ~idle
    if link[network.line].any():
        link &= ~_carrying(network, link, evidence, shore, max_gap_m, found)
        network, idle = without_lines(network, link), idle | link
    for reason in np.unique(evidence.unwanted[idle]):
        own = np.flatnonzero(idle & (evidence.unwanted == reason))
        found.stretches.append((reason, lines.shapes[own], own))
    found.dry.update(evidence.unwanted[evidence.dry])
    found.works.update(evidence.unwanted[link])
    return network, shore, idle


def _carrying(
    network: Network, link: Array, evidence: Evidence, shore: Array, max_gap_m: float, found: Findings
) -> Array:
    """Mark the lines of `link` that a stream needs, if need be across a gap."""
    outlets = network.on_edges(evidence.outlets)
    network = rejoined(network, np.column_stack([outlets, outlets]))
    if len((gaps := find_gaps(network, max_gap_m)).node):
        network = close_gaps(network, shortest_gaps(network, gaps), max_gap_m)[0]
    exits = network.near(shore)
    exits[network.node(network.on_edges(outlets))] = True
    directions = believed(network, evidence.stated, evidence.drawn)[0]
    needed, guessed = needed_links(directions, network.by_edge(link, True), exits)
    found.add(
        "joined by a canal or pipe",
        network.lines.point((network.low + network.high)[guessed[network.line[guessed] < network.drawn]] / 2),
        "A stream ends here, and is taken to drain through this line. If it begins here, leave the line out with "
        "drop_rows, or give its basin an outlet.",
    )
    return np.isin(np.arange(len(link)), network.line[needed])
