"""Linking a frame's rows by their lines, which may have been split, merged, moved, drawn or deleted by hand."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import shapely

from .network import SAME_M, Network, Reach, distinct

_TOUCH_M = 0.5
_NEAR_M = 5.0  # a reach still adjoins the one that it names, if it ends this close to it


class Unlinkable(Exception):
    """Some reaches make no river. The text says why and what to do."""

    def __init__(self, text: str, reaches: list[Reach]) -> None:
        super().__init__(text)
        self.rows = [reach.row for reach in reaches]


@dataclass
class Stated:
    """What a frame's cells say beside what its lines show."""

    down: list[str] | None  # by row: the id that it flows into, or ""; None if the frame does not say
    line_m: list[float]  # by row: how long the line was
    changed: set[Reach] = field(default_factory=set)  # those whose lines are not what their cells describe

    def below(self, reach: Reach) -> str:
        """Give the id that a reach is said to flow into."""
        return self.down[reach.row] if self.down else ""


def link(network: Network, stated: Stated, within_m: float) -> None:
    """Give every reach its link, distance, basin and an id of its own, and record what was done by hand."""
    pieces: dict[str, list[Reach]] = defaultdict(list)
    for reach in network.reaches:
        if reach.id:
            pieces[reach.id].append(reach)
    _orient(network, stated, pieces)
    _link_touching(network, stated)
    for own in pieces.values():
        _chain(own, pieces.get(stated.below(own[0]), []), stated)
    _link_across_gaps(network, stated, pieces, within_m)
    reaches = network.upward()
    if circular := set(network.reaches) - set(reaches):
        text = "these reaches flow in a circle, or into one. Draw each downstream, and correct its downstream_id."
        raise Unlinkable(text, list(circular))
    _measure(reaches, stated, pieces)
    _name(network, stated, pieces)


def _ends(reaches: list[Reach], index: int) -> np.ndarray:
    return np.asarray(shapely.get_point([reach.line for reach in reaches], index))


@np.errstate(invalid="ignore")  # GEOS raises that flag at a repeated vertex, and answers rightly
def _touches(reaches: list[Reach], end: int) -> list[tuple[Reach, Reach, float]]:
    """List each reach with every other that its upper (0) or lower (-1) end is on, and the place; nearest first."""
    lines, points = np.array([reach.line for reach in reaches]), _ends(reaches, end)
    boxes = shapely.box(*(shapely.bounds(points) + np.array([-1, -1, 1, 1]) * _TOUCH_M).T)
    own, other = shapely.STRtree(lines).query(boxes)
    own, other = own[own != other], other[own != other]
    apart = shapely.distance(points[own], lines[other])
    near = np.lexsort((other, apart.round(3)))[: np.count_nonzero(apart.round(3) <= _TOUCH_M)]
    own, other = own[near], other[near]
    places = shapely.length(lines[other]) - shapely.line_locate_point(lines[other], points[own])
    return [(reaches[i], reaches[j], place) for i, j, place in zip(own.tolist(), other.tolist(), places.tolist())]


def _orient(network: Network, stated: Stated, pieces: dict[str, list[Reach]]) -> None:
    """Turn round the lines that are drawn upstream."""
    reaches = network.reaches
    votes: dict[str | Reach, int] = defaultdict(int)  # above 0 where the line seems to be drawn upstream
    inflow: dict[str | Reach, int] = defaultdict(int)
    for end, vote in ((0, 1), (-1, -1)):
        touches = _touches(reaches, end)
        for name in {own.id for own, other, _ in touches if own.id and other.id == stated.below(own) != ""}:
            votes[name] += vote
        for own in {own for own, _, place in touches if not own.id and place > _TOUCH_M}:
            votes[own] += vote
        for own, other, place in touches:
            goes_on = own.level == other.level or math.isnan(own.level)
            if goes_on and other.id and other.id == stated.below(own) and len(pieces[other.id]) == 1:
                inflow[other.id] += int(place < _TOUCH_M) - int(place > other.top_m - _TOUCH_M)
        if stated.down is None and end == 0:
            _refuse_upstream(touches)
    for reach in reaches:
        key = reach.id or reach
        if (votes[key] if key in votes else inflow[key]) > 0:
            reach.line = shapely.reverse(reach.line)
            if reach.id:
                network.record("reshaped", reach, "Its line was drawn upstream, and has been turned round.")


def _refuse_upstream(tops: list[tuple[Reach, Reach, float]]) -> None:
    if upstream := [own for own, _, place in tops if own.id and place > _TOUCH_M]:
        raise Unlinkable(
            "the frame has no downstream_id, and these lines begin on another, so they may be drawn upstream. Adopt "
            "the frame with build_frame first, which finds the direction of flow.",
            upstream,
        )


def _link_touching(network: Network, stated: Stated) -> None:
    merit: dict[Reach, int] = {}
    for own, other, place in _touches(network.reaches, -1):
        named = bool(other.id) and other.id == stated.below(own)
        # A side channel begins on the river, but the river does not flow into it.
        later = other.order > own.order and not {own, other} & stated.changed and stated.down is not None
        # A basin's mouth may touch a neighbour, as where two outlets part one network.
        later |= other.basin != own.basin and not stated.below(own) and not {own, other} & stated.changed
        rank = 3 if own.id and own.id == other.id else 2 if named else 1
        if place > SAME_M / 2 and (named or not later) and rank > merit.get(own, 0):
            merit[own], own.down, own.joins_m, own.adjoins = rank, other, place, True


def _chain(pieces: list[Reach], below: list[Reach], stated: Stated) -> None:
    """Put first the piece that is to keep a repeated id, and link those that lie apart from it."""
    if len(pieces) == 1:
        return
    for index, piece in enumerate(pieces):
        for other in pieces[:index]:
            if piece.line.intersection(other.line).length > _NEAR_M:
                raise Unlinkable(f"reach {piece.id} is there twice. Delete one of the copies.", [piece, other])
    lowest = [piece for piece in pieces if piece.down not in pieces] or pieces
    lowest.sort(key=lambda own: (not own.adjoins, min((own.point(0).distance(on.line) for on in below), default=0)))
    if not lowest[0].adjoins and not below:  # the piece whose upper end is nearest to another's lower end is below it
        lowest.sort(key=lambda own: -min(own.point(0).distance(on.point(on.top_m)) for on in pieces if on is not own))
    pieces.sort(key=lambda piece: piece is not lowest[0])
    for piece in lowest[1:]:
        others, end = [own for own in pieces if not _flows_into(own, piece)], piece.point(0)
        nearest = min(others, key=lambda own: end.distance(own.line), default=piece)
        apart_m = piece.point(0).distance(nearest.line)
        if piece.row != nearest.row and not apart_m <= stated.line_m[piece.row]:
            raise Unlinkable(f"{piece.id} names reaches that lie far apart. Give each an id of its own.", pieces)
        if piece.down is None and nearest is not piece:
            piece.down, piece.joins_m = nearest, nearest.place(piece.point(0))
            piece.adjoins, piece.river_m = apart_m <= _NEAR_M, math.nan


def _flows_into(reach: Reach | None, other: Reach) -> bool:
    seen = set()
    while reach is not None and reach is not other and reach not in seen:
        seen.add(reach)
        reach = reach.down
    return reach is other


def _link_across_gaps(network: Network, stated: Stated, pieces: dict[str, list[Reach]], within_m: float) -> None:
    """Link the reaches that end on no other: as stated, or past a deleted reach, or a new line to the nearest."""
    ordered = sorted((own for own in network.reaches if not math.isnan(own.order)), key=lambda own: own.order)
    position = {own: index for index, own in enumerate(ordered)}
    goes_on = {own.down for own in network.reaches if own.adjoins and own.down and own.level == own.down.level}
    for reach in [own for own in network.reaches if own.down is None]:
        name, end = stated.below(reach), reach.point(0)
        if name and name in pieces and name != reach.id:
            choices = pieces[name]
        elif name and reach in position:
            choices = _past_a_deleted_reach(ordered, position[reach])
        else:
            near = () if reach.id else (own for own in network.reaches if end.distance(own.line) <= within_m)
            choices = [own for own in near if not _flows_into(own, reach)]
        if choices:
            below = reach.down = min(choices, key=lambda own: end.distance(own.line))
            reach.joins_m, along_m = below.place(end), reach.river_m - below.river_m
            moved = bool({reach, below} & stated.changed) and along_m <= stated.line_m[below.row] + SAME_M
            near_m = within_m if moved or not reach.id else _NEAR_M if math.isnan(along_m) else -1
            reach.adjoins = reach.joins_m > SAME_M and end.distance(below.line) <= near_m and name in ("", below.id)
            if not reach.adjoins and along_m >= 0 and len(pieces.get(below.id, ())) == 1:
                reach.joins_m = _highest_junction(reach, below, reach.joins_m if below in goes_on else below.top_m)
    _keep_tributaries_in_order(network)


def _highest_junction(reach: Reach, below: Reach, most_m: float) -> float:
    """Give the highest place on the reach below at which a gap of the stated length could end."""
    end, along_m = reach.point(0), reach.river_m - below.river_m + 5 * SAME_M
    low, high = 0.0, most_m
    if reach.level == below.level or high + end.distance(below.point(high)) <= along_m:
        return below.top_m if reach.level == below.level else high
    while high - low > SAME_M:
        middle = (low + high) / 2
        low, high = (middle, high) if middle + end.distance(below.point(middle)) <= along_m else (low, middle)
    return low if low > 6 * SAME_M else 0.0


def _keep_tributaries_in_order(network: Network) -> None:
    """Where a tributary's mouth is out of the frame, its place in the order shows where it joined."""
    for below, inflows in network.inflows().items():
        if below is None or all(own.adjoins for own in inflows):
            continue
        tributaries = sorted((own for own in inflows if own.level > below.level), key=lambda own: own.order)
        low_m, high_m = 0.0, below.top_m
        for own in tributaries[::-1]:
            high_m = own.joins_m = own.joins_m if own.adjoins else min(own.joins_m, high_m)
        for own in tributaries:
            low_m = own.joins_m = own.joins_m if own.adjoins else max(own.joins_m, low_m)


def _past_a_deleted_reach(ordered: list[Reach], position: int) -> list[Reach]:
    """Find the next reach below by frame order, in which each stream comes before its tributaries."""
    reach = ordered[position]
    level, following = reach.level, reach
    for other in (ordered[index] for index in range(position - 1, -1, -1)):
        if other.basin != reach.basin:
            break
        gap_m = reach.river_m - other.river_m - other.top_m
        if other.level < level or (other.level == level < reach.level and following.down is other):
            level = other.level
            if other.river_m < reach.river_m - SAME_M:
                stream = [other]  # it is not known where on this stream the deleted reach joined
                while (below := stream[0].down) is not None and below.level == level and below.order < stream[0].order:
                    stream.insert(0, below)
                return stream
        elif other.level == level == following.level and following.order - other.order > 1:
            straight_m = reach.point(0).distance(other.point(other.top_m))
            if straight_m <= gap_m + _TOUCH_M and (other.name == following.name or level == 1):
                return [other]
        following = other
    return []


def _measure(upward: list[Reach], stated: Stated, pieces: dict[str, list[Reach]]) -> None:
    """Give distances from the outlet, and basins. A gap in the frame keeps its length."""
    moved_m: dict[str, float] = defaultdict(float)
    basins = max(own.basin for own in upward) + 1
    for reach in upward:
        below, was_m = reach.down, reach.river_m
        if below is None:
            grown_m = reach.top_m - stated.line_m[reach.row] if stated.below(reach) and reach in stated.changed else 0
            reach.river_m = 0.0 if math.isnan(was_m) else max(was_m - max(grown_m, 0), 0)
            reach.basin, basins = (basins, basins + 1) if reach.basin < 0 else (reach.basin, basins)
        else:
            reach.basin, reach.river_m = below.basin, below.river_m + reach.joins_m
            if math.isnan(was_m) and not reach.adjoins:
                reach.river_m += reach.point(0).distance(below.line)
            elif not reach.adjoins:
                whole = below in stated.changed and reach.at_top and len(pieces.get(below.id, ())) == 1
                grown_m = below.top_m - stated.line_m[below.row] if whole else 0
                reach.river_m = max(reach.river_m, was_m + moved_m[below.id] + grown_m)
            if (
                reach.at_top
                and reach.level == below.level
                and (apart_m := reach.point(0).distance(below.line)) > _TOUCH_M
            ):
                reach.river_m = max(reach.river_m, below.river_m + below.top_m + apart_m - SAME_M)
        if reach.id and pieces[reach.id][0] is reach and not math.isnan(was_m):
            moved_m[reach.id] = reach.river_m - was_m


def _name(network: Network, stated: Stated, pieces: dict[str, list[Reach]]) -> None:
    """Give ids to pieces and new lines, and work out what became of the ids that are named but gone."""
    gone = {name for own in network.reaches for name in (stated.below(own), own.unit) if name and name not in pieces}
    grown = {own for own in stated.changed if own.id and own.top_m > stated.line_m[own.row] + _NEAR_M}
    taken_in: dict[Reach, list[str]] = defaultdict(list)
    for reach in network.reaches:
        if (name := stated.below(reach)) in gone:
            host = reach.down if reach.adjoins and reach.down in grown else reach if reach in grown else None
            if host is not None:
                taken_in[host].append(name)
    for reach in network.upward():
        relinked = stated.down is not None and reach.adjoins and reach.down not in pieces.get(stated.below(reach), ())
        if reach in stated.changed or relinked:
            network.unsettled.add(reach.unit)
        if not reach.id:
            reach.id = reach.unit = network.new_id()
            network.unsettled.add(reach.unit)
            network.record("added", reach, "Drawn by hand.")
        elif reach is not (first := pieces[reach.id][0]):
            reach.split_from, reach.merged_from, reach.renamed_from = distinct(first.id, *reach.split_from), (), ()
            reach.id, reach.held = network.new_id(), reach.row == first.row
            network.record("split", reach, f"Cut from reach {first.id} by hand.", [first.id])
        elif len(pieces[reach.id]) > 1:
            network.record("split", reach, "The lowest piece, which keeps the id.", [reach.id])
        elif reach in taken_in:
            names = distinct(*taken_in[reach])
            reach.merged_from = distinct(*reach.merged_from, *names)
            network.record("merged", reach, "Merged by hand.", (reach.id, *names))
            for other in network.reaches:
                other.unit = reach.unit if other.unit in names else other.unit
        elif (
            reach in stated.changed
            and math.isnan(reach.order)
            and not math.isnan(reach.down.order if reach.down else 0)
        ):
            network.record("added", reach, "Drawn by hand.")
        elif reach in stated.changed:
            network.record("reshaped", reach, f"Its line was {stated.line_m[reach.row]:,.0f} m long.", [reach.id])
    for name in sorted(gone.difference(*taken_in.values())):
        network.unsettled.add(name)
        network.record("lost", Reach(name, None, -1, 0), "Deleted by hand.", [name])
    network.unsettled |= {own.unit for own in network.reaches if stated.below(own) in gone and own.unit != own.id}
