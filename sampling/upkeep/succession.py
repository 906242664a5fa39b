"""Handing the ids, units and lineage of an earlier frame on to the reaches of a rebuilt one."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely
from shapely.ops import substring

from ..frames.lines import Array
from ..frames.reaches import Stretches
from .claims import Claim
from .network import SAME_M, Network, Reach, distinct

_NEW = "\0"  # the unit of all added reaches, until they are given their own
_SCRAP_M = 60.0  # the ends of a claim are not known more closely than this
_RESHAPED = 0.1  # a length that changes by this share is listed


def inherit(network: Network, earlier: Network, claims: list[Claim], rows: Stretches) -> dict[Reach, Reach]:
    """Rename the reaches, which were made of these `rows`. Give the earlier reach of each that has one."""
    low, high, stream = rows.low, rows.high, rows.streams.stream[rows.first]
    network.last_id, network.changes = earlier.last_id, list(earlier.changes)
    network.unsettled = {_NEW, *earlier.unsettled}
    starts, middle = np.array([own.low.place for own in claims]), (low + high) / 2
    holder = (np.searchsorted(starts, middle) - 1).tolist()
    pieces: dict[Reach, list[Reach]] = defaultdict(list)
    found: dict[Reach, list[tuple[float, float]]] = defaultdict(list)
    turned = set()
    for reach in sorted(network.reaches, key=lambda own: own.river_m):
        reach.id, reach.unit = "", _NEW
        if holder[reach.row] >= 0 and middle[reach.row] < (claim := claims[holder[reach.row]]).high.place:
            pieces[claim.reach].append(reach)
            found[claim.reach].append(_part_of_earlier(claim, low[reach.row], high[reach.row]))
            turned |= {reach} if claim.reversed else set()
    parents: dict[Reach, Reach] = {}
    for old in earlier.reaches:
        own = _rejoined(network, pieces[old], stream, bool(old.merged_from))
        parents |= dict.fromkeys(own, old)
        for reach in own:
            reach.unit, reach.held, reach.name = old.unit, old.held, reach.name or old.name
            reach.split_from = distinct(old.id, *old.split_from)
        if own:
            own[0].id, own[0].split_from = old.id, old.split_from
            own[0].merged_from, own[0].renamed_from = old.merged_from, old.renamed_from
        whole = not _record_losses(network, old, found[old])
        if not whole or len(own) > 1 or own[0].species != old.species:
            network.unsettled.add(old.unit)
        if len(own) > 1:
            network.record("split", own[0], "The lowest piece, which keeps the id.", [old.id])
        elif whole and abs(own[0].length_m - old.length_m) > max(_RESHAPED * old.length_m, _SCRAP_M):
            network.record("reshaped", own[0], f"It was {old.length_m:,.0f} m long.", [old.id])
    for reach in network.reaches:
        _record_gain(network, reach, parents.get(reach), reach in turned)
    return parents


def _part_of_earlier(claim: Claim, low: float, high: float) -> tuple[float, float]:
    tape, reach = [claim.low.place, claim.high.place], [claim.low.on_reach_m, claim.high.on_reach_m]
    one, other = np.interp([low, high], tape, reach).tolist()
    return min(one, other), max(one, other)


def _rejoined(network: Network, pieces: list[Reach], stream: Array, by_hand: bool) -> list[Reach]:
    """Join the pieces of a reach that a planner merged, or that are apart only because another branch now leads."""
    kept = pieces[:1]
    for before, upper in zip(pieces, pieces[1:]):
        lower = kept[-1]
        alike = (upper.species, upper.stratum) == (lower.species, lower.stratum)
        meet = upper.point(0).distance(lower.point(lower.top_m)) <= SAME_M
        if not (alike and meet and (by_hand or stream[upper.row] != stream[before.row])):
            kept.append(upper)
            continue
        if upper.down is not lower:  # the river had been taken through the other channel of a braid
            above, longer_m = network.upward([upper]), lower.river_m + lower.top_m - upper.river_m
            if lower in above:
                kept.append(upper)
                continue
            for own in above:
                own.river_m += longer_m
        upper.unit = "\0joined"
        network.merge(lower, upper)
    return kept


def _record_losses(network: Network, old: Reach, found: list[tuple[float, float]]) -> bool:
    """List what is gone of an earlier reach, and tell whether anything is."""
    top_m = old.top_m
    if not found:
        network.record("lost", old, "This water is no longer in the frame.", [old.id])
        return True
    edges = [0.0, *(metres for part in sorted(found) for metres in part), top_m]
    gaps = [(low, high) for low, high in zip(edges[::2], edges[1::2]) if high - low > _SCRAP_M]
    for low, high in gaps:
        part = replace(old, line=substring(old.line, top_m - high, top_m - low))
        network.record("lost", part, f"Part of reach {old.id}, which goes on without it.", [old.id])
    return bool(gaps)


def _record_gain(network: Network, reach: Reach, old: Reach | None, turned: bool) -> None:
    if old is None:
        reach.id = network.new_id()
        network.record("added", reach, "This water was not in the earlier frame.")
        return
    if not reach.id:
        reach.id = network.new_id()
        network.record("split", reach, f"Cut from reach {old.id}, where a reach must now end.", [old.id])
    if turned:
        network.record("reversed", reach, "It now flows the other way.", [old.id])
    if old.name and reach.name != old.name:
        network.record("renamed", reach, f"Its stream was {old.name}.", [old.id])


def brought_back(
    network: Network, marks: list[object], added: list[Reach], shift: complex, within_m: float
) -> list[Reach]:
    """Give the added reaches that lie where a planner took stream out. The other marks pass to the network."""
    if not marks or not added:
        network.left_out = marks
        return []
    points = shapely.points(shapely.get_coordinates(marks) + np.array([shift.real, shift.imag]))
    mark, near = shapely.STRtree([own.line for own in added]).query_nearest(points, max_distance=within_m)
    network.left_out = np.delete(np.array(marks), mark).tolist()
    return [added[index] for index in np.unique(near)]
