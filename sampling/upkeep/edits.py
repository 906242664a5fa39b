"""Finding each of a planner's edits on a frame, and making it unless it already holds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...records.values.ids import id_key
from .matching import same_water, tape
from .network import SAME_M, Network, Reach, distinct, joined

AT_AN_END_M = 10.0  # a point this close to a reach's end or a confluence means that place
_DRAWN_M = 1.0  # how closely an edit's stretch follows the reach


class Unfit(Exception):
    """An edit cannot be made. The text says why and what to do."""


class Gone(Unfit):
    """The water on which an edit was made is not in the frame."""


@dataclass
class Edit:
    """One edit. Making it fills in its reach, point and stretch."""

    action: str
    reach_id: str = ""
    to: str = ""
    name: str = ""
    point: Any = None
    stretch: Any = None  # the line of the reach, if the edit has been made before. Its ids are then not trusted.
    apart_m: float = 0.0  # how far the frame lies from the stretch
    why_not: str = ""


@dataclass(frozen=True)
class _Part:
    """Part of a reach that is the same water as an edit's stretch."""

    reach: Reach
    low_m: float
    high_m: float
    same_way: bool

    @classmethod
    def of(cls, reach: Reach, low_m: float, high_m: float, same_way: bool, play_m: float) -> _Part:
        """Make a part, which runs on to an end of the reach that is within the play."""
        return cls(
            reach,
            0.0 if low_m <= play_m else low_m,
            reach.top_m if reach.top_m - high_m <= play_m else high_m,
            same_way,
        )


class Editor:
    """Makes edits on a network. Each action gives whether it changed anything."""

    def __init__(self, network: Network, within_m: float) -> None:
        self.network, self.within_m = network, within_m

    def make(self, edit: Edit, later: list[Edit]) -> bool:
        """Make an edit that the `later` ones follow, or raise `Unfit`."""
        if edit.stretch is not None and self._is_overruled(edit, [own for own in later if own.stretch is not None]):
            return False
        return bool(getattr(self, f"_{edit.action}")(edit))

    def _is_overruled(self, edit: Edit, later: list[Edit]) -> bool:
        """Whether the frame already has a later edit that took this one back."""
        if edit.action in ("split", "merge"):
            opposite = (own for own in later if own.action in ("split", "merge") and own.action != edit.action)
            undone = any(edit.point.distance(own.point) <= _DRAWN_M for own in opposite)
            return undone and any(edit.to in own.merged_from for own in self.network.reaches)
        later = [own for own in later if own.action == edit.action and (own.action == "mouth" or own.name)]
        if not later or edit.to or not (near := self._near(edit.point)):
            return False
        reach = near[0][1]
        if edit.action == "rename":
            stream = self._stream_of(reach)
            return any(on in stream for own in later if own.name == reach.name for _, on in self._near(own.point)[:1])
        while reach.down is not None:
            reach = reach.down
        turned = not all(part.same_way for part in self._parts(edit))
        return turned and any(own.point.distance(reach.point(0)) <= self.within_m for own in later)

    def _split(self, edit: Edit) -> bool:
        again = bool(edit.stretch)
        reach, place_m = self._place(edit)
        if not 0 < place_m < reach.top_m:
            return False
        own_id = edit.to and not (again and self._is_used(edit.to))
        upper = self.network.split(reach, place_m, self._claimed(edit.to) if own_id else self.network.new_id())
        edit.to = upper.id
        self.network.record("split", reach, "The lower piece, which keeps the id.", [reach.id])
        self.network.record("split", upper, f"Cut from reach {reach.id}.", [reach.id])
        return True

    def _merge(self, edit: Edit) -> bool:
        if (pair := self._pair_again(edit) if edit.stretch else self._pair(edit)) is None:
            return False
        lower, upper = pair
        if lower.stratum != upper.stratum or lower.species != upper.species:
            what = "strata" if lower.stratum != upper.stratum else "species' frames"
            raise Unfit(f"reaches {lower.id} and {upper.id} are in different {what}. Make their cells agree first.")
        if not edit.stretch:
            edit.reach_id, edit.to, edit.point = lower.id, upper.id, upper.point(0)
            edit.stretch = joined(upper.line, lower.line).simplify(_DRAWN_M)
        self.network.merge(lower, upper)
        self.network.record("merged", lower, f"It now holds reach {upper.id} too.", [lower.id, upper.id])
        return True

    def _pair(self, edit: Edit) -> tuple[Reach, Reach] | None:
        """Find the lower and the upper reach of a new merge; None if they are one."""
        if edit.to:
            first, second = self._reach(edit, merged_too=True), self._named(edit.to, merged_too=True)
            if first is second:
                self._remember(edit, first, first.top_m / 2)
                return None
            lower, upper = (second, first) if first.down is second else (first, second)
            if upper.down is not lower or not (upper.adjoins and upper.at_top):
                raise Unfit(
                    f"reaches {first.id} and {second.id} do not meet end to end, so they would not make one line. To "
                    "survey them together, put one's id in the other's subreach_of."
                )
            return lower, upper
        if edit.point is None:
            raise Unfit("a merge needs the other reach in the column to, or a point where the two meet.")
        reach = self._reach(edit)
        ends = [own for own in self.network.reaches if own.adjoins and own.at_top and reach in (own, own.down)]
        ends = [own for own in ends if own.point(0).distance(edit.point) <= self.within_m]
        if not ends:
            self._remember(edit, reach, reach.place(edit.point))
            return None
        upper = min(ends, key=lambda own: (round(own.point(0).distance(edit.point)), own.level, own.order))
        return (upper.down, upper) if upper.down else None

    def _pair_again(self, edit: Edit) -> tuple[Reach, Reach] | None:
        reaches = [part.reach for part in self._parts(edit)]
        for upper in reaches:
            here = upper.point(0).distance(edit.point) <= AT_AN_END_M + 3 * edit.apart_m
            if here and upper.down is not None and upper.down in reaches and upper.adjoins and upper.at_top:
                return upper.down, upper
        return None

    def _drop(self, edit: Edit) -> bool:
        if edit.stretch:
            if self._is_marked(edit.point):
                return False
            gone = [self._isolated(part) for part in self._parts(edit)]
        elif self._was_dropped(edit):
            return False
        else:
            gone = [self._reach(edit)]
            place_m = gone[0].top_m / 2 if edit.point is None else gone[0].place(edit.point)
            self._remember(edit, gone[0], float(np.clip(place_m, gone[0].top_m / 10, gone[0].top_m * 0.9)))
        self._take_out(gone, "Dropped.", edit.point)
        return True

    def _was_dropped(self, edit: Edit) -> bool:
        network = self.network
        if edit.reach_id:
            known = {id_key(name) for own in network.reaches for name in (own.id, *own.merged_from, *own.renamed_from)}
            key = id_key(edit.reach_id)
            return key not in known and key.isdecimal() and int(key) <= network.last_id
        if edit.point is None or not network.left_out:
            return False
        nearest_m = min([self.within_m, *(metres for metres, _ in self._near(edit.point))])
        return bool(shapely.distance(edit.point, network.left_out).min() < nearest_m)

    def _isolated(self, part: _Part) -> Reach:
        """Make a reach of just this part. What is left of the reach keeps the id."""
        reach, network = part.reach, self.network
        if part.high_m < reach.top_m:
            rest = network.split(reach, part.high_m, network.new_id() if part.low_m else "")
            if not part.low_m:
                _hand_over(reach, rest)
            network.record("split", rest, "What is left above the stream dropped.", distinct(reach.id or rest.id))
        return network.split(reach, part.low_m) if part.low_m else reach

    def _upper_limit(self, edit: Edit) -> bool:
        if edit.stretch and self._is_marked(edit.stretch):
            return False
        reach, place_m = self._place(edit)
        if 0 < place_m < reach.top_m:
            self.network.split(reach, place_m)
        above = [own for own in self.network.reaches if own.down is reach and own.at_top] if place_m else [reach]
        gone = self.network.upward(above)
        self._take_out(
            gone, f"Above the upper limit on reach {reach.id}.", *(own.point(own.top_m / 2) for own in above)
        )
        return bool(gone)

    def _mouth(self, edit: Edit) -> bool:
        network, again = self.network, bool(edit.stretch)
        turn = again and not all(part.same_way for part in self._parts(edit))
        reach, place_m = self._place(edit)
        if not again:
            is_tip = not any(own.down is reach and own.at_top for own in network.reaches)
            if turn := is_tip and reach.top_m - place_m <= min(self.within_m, reach.top_m / 2):
                place_m = reach.top_m
                edit.point, edit.stretch = reach.point(place_m), shapely.reverse(edit.stretch)
        if turn:
            if 0 < place_m < reach.top_m:
                network.split(reach, place_m)
            beyond = network.upward(own for own in network.reaches if own.down is reach and own.at_top)
            self._take_out(beyond, "Below the mouth.")
            for own in network.turn(reach):
                network.record("reversed", own, "It now flows the other way.", [own.id])
            return True
        if 0 < place_m < reach.top_m:
            _hand_over(reach, upper := network.split(reach, place_m))
            reach, place_m = upper, 0.0
        mouths = [own for own in network.reaches if own.down is reach and own.at_top] if place_m else [reach]
        if not mouths or mouths[0].down is None or mouths[0].river_m <= SAME_M:
            return False
        kept, start_m = set(network.upward(mouths)), mouths[0].river_m
        gone = [own for own in network.reaches if own.basin == reach.basin and own not in kept]
        self._take_out(gone, "Below the mouth.", mouths[0].down.point(mouths[0].down.top_m / 2))
        for own in kept:
            own.river_m -= start_m
        for own in mouths[1:]:
            own.down, own.joins_m = mouths[0], 0.0
        network.move_mouth(reach.basin)
        return True

    def _rename(self, edit: Edit) -> bool:
        if not edit.to and not edit.name:
            raise Unfit("a rename needs the new id in the column to, or the new name in stream_name.")
        if edit.stretch:
            parts = self._parts(edit)
            named = [part.reach for part in parts if edit.to in (part.reach.id, *_earlier_ids(part.reach))]
            reach = max(parts, key=lambda part: part.high_m - part.low_m).reach
            new_id = "" if named else edit.to
        else:
            done = [own for own in self.network.reaches if own.id == edit.to and edit.reach_id in own.renamed_from]
            reach = done[0] if done else self._reach(edit)
            self._remember(edit, reach, reach.top_m / 2)
            new_id = "" if edit.to == reach.id else edit.to
        if new_id:
            self._give_id(reach, new_id if new_id in reach.renamed_from else self._claimed(new_id))
        renamed = self._stream_of(reach) if edit.name and edit.name != reach.name else []
        for own in renamed:
            was, own.name = own.name, edit.name
            self.network.record("renamed", own, f"Its stream was {was or 'unnamed'}.", [own.id])
        return bool(new_id or renamed)

    def _give_id(self, reach: Reach, name: str) -> None:
        old, network = reach.id, self.network
        reach.id, reach.renamed_from = name, tuple(own for own in distinct(old, *reach.renamed_from) if own != name)
        for own in network.reaches:
            own.unit = name if own.unit == old else own.unit
        if old in network.unsettled:
            network.unsettled.add(name)
        network.record("renamed", reach, f"It was reach {old}.", [old])

    def _stream_of(self, reach: Reach) -> list[Reach]:
        """List the reaches of one stream, up and down from this one, for as long as they share its name."""

        def goes_on(own: Reach) -> bool:
            return own.down is not None and own.level == own.down.level and own.name == own.down.name

        while reach.down is not None and goes_on(reach):
            reach = reach.down
        above = {own.down: own for own in self.network.reaches if goes_on(own)}
        stream = [reach]
        while stream[-1] in above:
            stream.append(above[stream[-1]])
        return stream

    def _is_used(self, name: str) -> bool:
        network, key = self.network, id_key(name)
        if key.isdecimal():
            return int(key) <= network.last_id
        used = {text for own in network.reaches for text in (own.id, *own.split_from, *_earlier_ids(own))}
        return key in map(id_key, used | {own.reach_id for own in network.changes})

    def _claimed(self, name: str) -> str:
        """Check that an id has never been used."""
        network, key = self.network, id_key(name)
        if self._is_used(name):
            raise Unfit(
                f"the id {name} is or may have been another reach's, so records under it would go to the wrong water. "
                f"Choose new text, or a number above {network.last_id}."
            )
        if "," in name:
            raise Unfit(f'the id "{name}" has a comma, which parts ids in lists. Leave it out.')
        network.last_id = max(network.last_id, int(key) if key.isdecimal() else 0)
        return name

    def _take_out(self, reaches: list[Reach], why: str, *marks: Any) -> None:
        if len(reaches) == len(self.network.reaches):
            raise Unfit("this edit would leave no reach in the frame. Check its place.")
        for own in reaches:
            detail = why if own.id else f"Part of reach {own.split_from[0]}. {why}"
            self.network.record("lost", own, detail, [own.id or own.split_from[0]])
        self.network.remove(reaches)
        self.network.left_out += marks if reaches else ()

    def _near(self, shape: Any) -> list[tuple[float, Reach]]:
        """List the reaches within the snapping distance of a shape, the nearest first."""
        reaches = self.network.reaches
        lines = np.array([own.line for own in reaches])
        box, own = shapely.bounds(lines), np.array(shape.bounds)
        near = np.flatnonzero(
            ((box[:, :2] <= own[2:] + self.within_m) & (box[:, 2:] >= own[:2] - self.within_m)).all(1)
        )
        found = [(metres, reaches[index]) for metres, index in zip(shapely.distance(shape, lines[near]), near)]
        return sorted((pair for pair in found if pair[0] <= self.within_m), key=lambda pair: round(pair[0], 2))

    def _named(self, name: str, merged_too: bool = False) -> Reach:
        key, reaches = id_key(name), self.network.reaches
        found = [own for own in reaches if own.id == name] or [own for own in reaches if id_key(own.id) == key]
        found = found or [own for own in reaches if name in (_earlier_ids(own) if merged_too else own.renamed_from)]
        if not found:
            hosts = [own.id for own in reaches if name in own.merged_from]
            remedy = f"It was merged into reach {hosts[0]}." if hosts else "Check the id."
            raise Unfit(f"reach {name} is not in the frame. {remedy}")
        return found[0]

    def _reach(self, edit: Edit, merged_too: bool = False) -> Reach:
        """Find the reach of a new edit. Where it has both an id and a point, they must agree."""
        if edit.point is None:
            if not edit.reach_id:
                raise Unfit("the edit has neither a reach_id nor a point. Give one of them.")
            return self._named(edit.reach_id, merged_too)
        near = self._near(edit.point)
        if not edit.reach_id:
            if not near:
                raise Unfit(f"no reach is within {self.within_m:g} m of the point. Move it, or raise max_snap_m.")
            return near[0][1]
        reach = self._named(edit.reach_id, merged_too)
        # An earlier row may have split the reach, so that the point is now on another piece of it.
        pieces = edit.action in ("split", "upper_limit", "mouth")
        for _, own in near:
            if own is reach or (pieces and reach.id in own.split_from):
                return own
        raise Unfit(
            f"the point is {edit.point.distance(reach.line):,.0f} m from reach {reach.id}. Move it, or correct or "
            "clear the reach_id."
        )

    def _place(self, edit: Edit) -> tuple[Reach, float]:
        """Find the reach and the place of an edit at a point."""
        if edit.point is None:
            raise Unfit(f"{edit.action} needs a point. Give the edits as a point layer, or with coordinates.")
        if not edit.stretch:
            reach = self._reach(edit)
            place_m = self._snapped(reach, reach.place(edit.point), AT_AN_END_M)
            self._remember(edit, reach, place_m)
            return reach, place_m
        found = [(edit.point.distance(part.reach.line), part.reach) for part in self._parts(edit)]
        apart_m, reach = min(found, key=lambda pair: round(pair[0], 2))
        if apart_m > min(AT_AN_END_M + 3 * edit.apart_m, self.within_m):
            raise self._lost()
        return reach, self._snapped(reach, reach.place(edit.point), AT_AN_END_M + 2 * edit.apart_m)

    def _snapped(self, reach: Reach, place_m: float, within_m: float) -> float:
        """Move a place to an end of its reach, or else to a confluence, if one is near."""
        end_m = 0.0 if place_m < reach.top_m / 2 else reach.top_m
        if abs(end_m - place_m) <= within_m:
            return end_m
        joins = [own.joins_m for own in self.network.reaches if own.down is reach and own.adjoins]
        near = [metres for metres in joins if abs(metres - place_m) <= AT_AN_END_M]
        return min(near, key=lambda metres: abs(metres - place_m), default=place_m)

    def _remember(self, edit: Edit, reach: Reach, place_m: float) -> None:
        edit.reach_id = edit.reach_id or reach.id
        edit.point, edit.stretch = reach.point(place_m), reach.line.simplify(_DRAWN_M)

    def _parts(self, edit: Edit) -> list[_Part]:
        """Find an edit's stretch on the frame."""
        reaches = [own for _, own in self._near(edit.stretch)]
        parts = _unmoved(edit.stretch, reaches)
        marked = self._is_marked(edit.stretch)  # what is only near may then be some other water
        if parts and (marked or sum(own.high_m - own.low_m for own in parts) >= edit.stretch.length - AT_AN_END_M):
            return parts
        if marked or not reaches:
            raise self._lost()
        newer = tape(np.array([own.line for own in reaches]))
        found = same_water(tape(np.array([edit.stretch])), newer, self.within_m)
        if (found.to_m - found.from_m).sum() < edit.stretch.length / 2 and not (found.apart_m < AT_AN_END_M).any():
            raise self._lost()
        edit.apart_m = abs(found.shift) + float(found.apart_m.max())
        play_m, parts = AT_AN_END_M + 2 * edit.apart_m, []
        line = newer.line((found.begin + found.finish) / 2)
        for index in dict.fromkeys(line.tolist()):
            begin, finish = found.begin[line == index], found.finish[line == index]
            places_m = newer.end[index] - np.append(begin, finish)
            parts.append(_Part.of(reaches[index], places_m.min(), places_m.max(), begin.sum() < finish.sum(), play_m))
        return parts

    def _is_marked(self, shape: Any) -> bool:
        """Whether the frame says that the stream here was taken out."""
        marks = self.network.left_out
        return bool(marks) and bool(shapely.distance(shape, marks).min() <= 2 * _DRAWN_M)

    def _lost(self) -> Gone:
        return Gone(f"its stream is not in the frame, or lies over {self.within_m:g} m from where it was.")


def _unmoved(stretch: Any, reaches: list[Reach]) -> list[_Part]:
    """Find the parts of reaches that lie right on a stretch."""
    band, parts = stretch.buffer(2 * _DRAWN_M, cap_style="flat"), []
    for reach in reaches:
        inside = shapely.get_parts(reach.line.intersection(band))
        longest = max(inside, key=lambda own: own.length, default=None)
        if longest is None or longest.length < min(2 * AT_AN_END_M, 0.9 * reach.top_m):
            continue
        low_m, high_m = sorted(reach.place(shapely.get_point(longest, end)) for end in (0, -1))
        same_way = stretch.project(reach.point(high_m)) < stretch.project(reach.point(low_m))
        parts.append(_Part.of(reach, low_m, high_m, same_way, AT_AN_END_M))
    return parts


def _earlier_ids(reach: Reach) -> tuple[str, ...]:
    return (*reach.merged_from, *reach.renamed_from)


def _hand_over(lower: Reach, upper: Reach) -> None:
    """Give the id of a piece that is to be taken out to the piece that stays."""
    upper.id, upper.merged_from, upper.renamed_from = lower.id, lower.merged_from, lower.renamed_from
    upper.split_from, lower.split_from, lower.id = lower.split_from, (lower.id,), ""
