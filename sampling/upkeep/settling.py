"""The order, levels and sampling units of a frame after changes. What the changes did not touch stays as it was."""

from __future__ import annotations

import math
from collections import Counter, defaultdict

import numpy as np

from ..frames.lines import Array
from ..frames.subreaches import units_by_length
from .network import Network, Reach

USUAL_SHORTEST_M = 1000.0  # Ricker, Lindke and Thompson (2014)


def settle_order(network: Network, by_streams: bool) -> None:
    """Put the reaches in frame order. `by_streams`: the frame is ordered by stream, and must be so still."""
    reaches = network.reaches
    reaches.sort(key=lambda own: (math.inf if math.isnan(own.order) else own.order, own.river_m))
    anew = network.unordered | {own.basin for own in reaches if math.isnan(own.order)}
    network.unordered.clear()
    going_on = Counter(own.down for own in reaches if own.adjoins and own.down and own.level == own.down.level)
    wrong = {own.basin for own in reaches if not _in_step(own) or going_on[own] > 1}
    if not anew | wrong:
        return
    laid_out = _by_streams(network, anew | wrong)
    anew |= wrong if by_streams else set()
    network.reaches = []
    for own in reaches:
        network.reaches += laid_out.pop(own.basin, []) if own.basin in anew else [own]
    for number, own in enumerate(network.reaches):
        own.order = number


def _in_step(reach: Reach) -> bool:
    """Whether a reach's level and order are those of a stream's next reach, or of a tributary."""
    below = reach.down
    if below is None or math.isnan(reach.level):
        return not math.isnan(reach.level)
    if reach.order < below.order:
        return False
    return not reach.adjoins or reach.level == below.level + 1 or (reach.level == below.level and reach.at_top)


def _by_streams(network: Network, basins: set[int]) -> dict[int, list[Reach]]:
    """Order some basins, each stream before its tributaries from the lowest up, and give their reaches levels."""
    inflows = network.inflows()
    mouths = sorted((own for own in inflows[None] if own.basin in basins), key=lambda own: own.river_m)
    reaches = network.upward(mouths)
    above_m: dict[Reach | None, float] = defaultdict(float)
    for own in reaches[::-1]:
        above_m[own] += own.top_m
        above_m[own.down] += above_m[own]

    def next_above(reach: Reach) -> Reach | None:
        branches = [own for own in inflows[reach] if own.at_top and not own.level > reach.level]
        return max(
            branches,
            key=lambda own: (own.level == reach.level, bool(own.name) and own.name == reach.name, above_m[own]),
            default=None,
        )

    following = {own: next_above(own) for own in reaches}
    found = defaultdict(list)
    waiting = [(own, 1.0 if math.isnan(own.level) or not own.river_m else own.level) for own in mouths[::-1]]
    while waiting:
        reach: Reach | None
        (reach, level), tributaries = waiting.pop(), []
        while reach is not None:
            reach.level = level
            found[reach.basin].append(reach)
            others = (own for own in inflows[reach] if own is not following[reach])
            tributaries += sorted(others, key=lambda own: (round(own.joins_m, 2), own.order))
            reach = following[reach]
        waiting += [(own, level + 1) for own in tributaries[::-1]]
    return found


def shortest_unit_m(network: Network, stated_m: Array) -> float:
    """Give the length under which a frame's reaches have been made sub-reaches, as far as the frame shows it.

    That is the usual length, unless there are shorter units that could have been surveyed with a neighbour.
    `stated_m` has the lengths by row, from before any edit.
    """
    by_id = {own.id: own for own in network.reaches}
    rows: dict[str, set[int]] = defaultdict(set)
    for own in network.reaches:
        rows[own.unit].add(own.row)
    unit_m = {name: sum(stated_m[row] for row in own) for name, own in rows.items() if name in by_id}
    free = [
        metres
        for name, metres in unit_m.items()
        if metres < USUAL_SHORTEST_M and name not in network.unsettled and _could_join(by_id[name], by_id)
    ]
    half_m = float(np.nanmedian([*unit_m.values(), 2 * USUAL_SHORTEST_M])) / 2
    if not free:
        return USUAL_SHORTEST_M if 2 * half_m >= USUAL_SHORTEST_M else half_m
    short = [stated_m[own.row] for own in network.reaches if own.unit != own.id and stated_m[own.row] < min(free)]
    return float(min(*free, max([half_m, *(metres + 1 for metres in short)])))


def _could_join(reach: Reach, by_id: dict[str, Reach]) -> bool:
    host = by_id.get(reach.down.unit) if reach.down and reach.adjoins else None
    return host is not None and host is not reach and _within(reach, host)


def _within(reach: Reach, host: Reach) -> bool:
    return all(theirs or not own for own, theirs in zip(reach.species, host.species))


def settle_units(network: Network, shortest_m: float) -> None:
    """Make units of the reaches of the unsettled ones: among themselves, or else with the units that they adjoin."""
    reaches = network.upward()
    if not any(own.unit in network.unsettled for own in reaches):
        return
    number = {own: index for index, own in enumerate(reaches)}
    by_id = {own.id: index for index, own in enumerate(reaches)}
    down = np.array([number[own.down] if own.down else -1 for own in reaches])
    adjoins = np.array([own.adjoins for own in reaches])
    length_m = np.array([own.length_m for own in reaches]).round(6)
    species = np.array([(True, *own.species) for own in reaches])
    before = np.array([own.unit for own in reaches], dtype=object)
    host = np.array([by_id.get(name, -1) for name in before])
    loose = np.array([name in network.unsettled for name in before]) | (host < 0)
    unit = units_by_length(
        down, adjoins & (before == before[down]), length_m, species, shortest_m, np.where(loose, -1, host)
    )
    held = np.array([own.held for own in reaches]) & loose & (host >= 0)
    unit = np.where(held[unit], unit[host[unit]], unit)
    short = loose & (np.bincount(unit, length_m, len(unit))[unit] < shortest_m)
    unit = units_by_length(down, adjoins, length_m, species, shortest_m, np.where(short, -1, unit))
    for own, index in zip(reaches, unit.tolist()):
        own.unit = reaches[index].id
    network.unsettled.clear()
