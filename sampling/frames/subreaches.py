"""Sampling units: which reach each short one is surveyed with, and the lines that they make together."""

from __future__ import annotations

import numpy as np
import shapely

from .lines import Array, least


def units_by_length(
    down: Array, adjoins: Array, length_m: Array, species: Array, shortest_m: float, settled: Array | None = None
) -> Array:
    """Give the sampling unit that each reach is surveyed with; a unit has itself. Reaches are in frame order.

    A short reach goes with the unit that it flows into, through any other short ones. Failing that, as at an
    outlet, it goes with the first unit that flows into it. A unit must be in the frame of all the `species`
    (a column for each) of its sub-reaches. Short reaches with no such unit make one together, and a long
    chain of them makes several. `settled` gives the units that are to stay as they are, and -1 for other reaches.

    >>> chain = np.arange(6) - 1, np.ones(6, bool), np.full(6, 500), np.ones((6, 1), bool)
    >>> units_by_length(*chain, 1000).tolist()
    [0, 0, 2, 2, 4, 4]
    """
    by_length = np.where(length_m >= shortest_m, np.arange(len(down)), -1)
    unit = (by_length if settled is None else np.where(settled >= 0, settled, by_length)).tolist()
    links = [(reach, below) for reach, below in enumerate(down.tolist()) if below >= 0 and adjoins[reach]]
    sets = [frozenset(np.flatnonzero(row).tolist()) for row in np.unique(species, axis=0)]
    holds = [sets[kind] for kind in np.unique(species, axis=0, return_inverse=True)[1].ravel()]

    def attach(reach: int, neighbour: int) -> None:
        if unit[reach] < 0 <= unit[neighbour] and holds[reach] <= holds[unit[neighbour]]:
            unit[reach] = unit[neighbour]

    short = [(reach, below) for reach, below in links if max(unit[reach], unit[below]) < 0]
    for reach in _heads_of_chains([own for own in short if holds[own[0]] <= holds[own[1]]], length_m, shortest_m):
        unit[reach] = reach
    for reach, below in links:
        attach(reach, below)
    orphans = [(reach, below) for reach, below in links if unit[reach] < 0 or unit[below] < 0]
    while True:
        left = unit.count(-1)
        for reach, below in orphans:
            attach(below, reach)
            attach(reach, below)
        if unit.count(-1) == left:
            break
    below_of = dict(orphans)
    for reach in [reach for reach, own in enumerate(unit) if own < 0]:
        attach(reach, below_of.get(reach, reach))
        if unit[reach] < 0:
            unit[reach] = reach
    return np.array(unit)


def _heads_of_chains(links: list[tuple[int, int]], length_m: Array, shortest_m: float) -> list[int]:
    """Where short reaches follow one another for twice a unit's least length, choose some of them to be units.

    From the top down, a reach is one as soon as it is long enough with the short reaches left above it.
    """
    lowest: dict[int, int] = {}
    along: dict[int, float] = {}
    for reach, below in links:
        lowest[reach] = lowest.setdefault(below, below)
        along[reach] = along.setdefault(below, length_m[below]) + length_m[reach]
    long = {lowest[reach] for reach, metres in along.items() if metres >= 2 * shortest_m}
    gathered = {reach: length_m[reach] for reach in lowest if lowest[reach] in long}
    for reach, below in links[::-1]:
        if reach in gathered and gathered[reach] < shortest_m:
            gathered[below] += gathered[reach]
    return [reach for reach, metres in gathered.items() if metres >= shortest_m]


def final_units(parents: Array) -> tuple[Array, Array]:
    """Follow sub-reaches of sub-reaches to their units, and mark those that lead in a circle. A unit has itself.

    >>> [part.tolist() for part in final_units(np.array([0, 0, 1]))]
    [[0, 0, 0], [False, False, False]]
    """
    is_unit = parents == np.arange(len(parents))
    for _ in range(len(parents).bit_length()):
        parents = parents[parents]
    return parents, ~is_unit[parents]


def longest_parts(reach: Array, length_m: Array) -> tuple[Array, Array]:
    """Give the longest part of each reach, in the order of the reaches' numbers, and again for every part."""
    longest = least(reach, -length_m)
    return longest, longest[np.searchsorted(reach[longest], reach)]


def unit_shapes(shapes: Array, unit: Array) -> Array:
    """Give each unit, numbered from 0, its reaches' lines as one multi-line; for other shapes, the first."""
    order = np.lexsort((*shapely.bounds(shapes).T, unit))
    unit, shapes = unit[order], shapes[order]
    joined = shapes[np.searchsorted(unit, np.arange(unit.max(initial=-1) + 1))]
    lines = np.isin(shapely.get_type_id(shapes), (1, 5))
    parts, owner = shapely.get_parts(shapes[lines], return_index=True)
    if len(parts):
        present, dense = np.unique(unit[lines][owner], return_inverse=True)
        joined[present] = shapely.multilinestrings(parts, indices=dense)
    return joined
