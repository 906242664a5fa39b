"""A frame as reaches that know what they flow into, and the ways in which a planner changes it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

SAME_M = 0.01  # places this close are one


@dataclass(eq=False)
class Reach:
    """One reach. Its line is drawn downstream, and places on it are metres up from its lower end."""

    id: str  # "" until it is given one
    line: Any
    row: int  # the row that its other columns come from
    length_m: float  # as the frame states it, so without bridged gaps
    bridged_m: float = 0.0
    order: float = math.nan
    level: float = math.nan
    basin: int = -1
    river_m: float = math.nan  # from the outlet to the lower end
    gradient: float = math.nan
    lake_share: float = math.nan  # of its length
    name: str | None = None
    species: tuple[bool, ...] = ()
    stratum: str | None = None
    down: Reach | None = field(default=None, repr=False)
    joins_m: float = 0.0  # the place on `down` that it flows into
    adjoins: bool = False  # no stream that is out of the frame lies between the two
    unit: str = ""  # the id of its sampling unit, when that was last settled
    held: bool = False  # it stays with that unit however long it is
    split_from: tuple[str, ...] = ()
    merged_from: tuple[str, ...] = ()
    renamed_from: tuple[str, ...] = ()

    @property
    def top_m(self) -> float:
        """The place of the upper end."""
        return float(self.line.length)

    @property
    def at_top(self) -> bool:
        """Whether it flows into the upper end of the reach below."""
        return self.down is not None and self.joins_m >= self.down.top_m - SAME_M

    def forget_where_lakes_are(self) -> None:
        """Make the share of lake unknown, as it is of any part of the reach, unless it is all or nothing."""
        self.lake_share = round(self.lake_share) if abs(abs(self.lake_share - 0.5) - 0.5) < 1e-4 else math.nan

    def point(self, place_m: float) -> Any:
        """Give the point at a place."""
        return self.line.interpolate(max(self.top_m - place_m, 0))

    def place(self, point: Any) -> float:
        """Give the place nearest to a point."""
        return self.top_m - float(self.line.project(point))


@dataclass(frozen=True)
class Change:
    """One thing that happened to a reach."""

    kind: str
    reach_id: str
    earlier_ids: tuple[str, ...]
    name: str | None
    line: Any
    detail: str


@dataclass
class Network:
    """The reaches of a frame. Links and distances are always right; units and order are settled at the end."""

    reaches: list[Reach]
    last_id: int  # the highest number that has ever been an id
    left_out: list[Any] = field(default_factory=list)  # a point on each stretch that a planner took out
    changes: list[Change] = field(default_factory=list)
    unsettled: set[str] = field(default_factory=set)  # units whose reaches have changed
    turned: set[int] = field(default_factory=set)  # basins whose mouth has moved
    unordered: set[int] = field(default_factory=set)  # those of them that have not been ordered since

    def new_id(self) -> str:
        """Give an id that no reach has had."""
        self.last_id += 1
        return str(self.last_id)

    def record(self, kind: str, reach: Reach, detail: str, earlier: Iterable[str] = ()) -> None:
        """Add to the list of changes."""
        self.changes.append(Change(kind, reach.id, tuple(earlier), reach.name, reach.line, detail))

    def record_unit(self, reach: Reach) -> None:
        """Record that a reach has gone to another sampling unit."""
        detail = "It is now a sampling unit." if reach.unit == reach.id else f"It is now surveyed with {reach.unit}."
        self.record("regrouped", reach, detail, [reach.id])

    def inflows(self) -> dict[Reach | None, list[Reach]]:
        """List what flows into each reach, and under None what flows into nothing."""
        found = defaultdict(list)
        for reach in self.reaches:
            found[reach.down].append(reach)
        return found

    def upward(self, starts: Iterable[Reach] | None = None) -> list[Reach]:
        """List some reaches, by default the mouths, each followed by all that lies above it."""
        inflows, found = self.inflows(), []
        waiting = list(inflows[None] if starts is None else starts)[::-1]
        while waiting:
            found.append(waiting.pop())
            waiting += inflows[found[-1]][::-1]
        return found

    def split(self, reach: Reach, place_m: float, new_id: str = "") -> Reach:
        """Cut a reach, and give the upper piece, which has no id unless one is given."""
        top_m = reach.top_m
        above, below = _cut(reach.line, top_m - place_m)
        bridged_m = _bridged_in(above, reach)
        length_m = reach.length_m * (above.length - bridged_m) / (top_m - reach.bridged_m)
        reach.forget_where_lakes_are()
        upper = replace(reach, id=new_id, line=above, length_m=length_m, bridged_m=bridged_m, gradient=math.nan)
        upper.down, upper.joins_m, upper.adjoins, upper.river_m = reach, place_m, True, reach.river_m + place_m
        upper.split_from, upper.merged_from, upper.renamed_from = distinct(reach.id, *reach.split_from), (), ()
        for other in self.reaches:
            if other.down is reach and other.joins_m > place_m + SAME_M:
                other.down, other.joins_m = upper, other.joins_m - place_m
        reach.line, reach.gradient = below, math.nan
        reach.length_m, reach.bridged_m = reach.length_m - length_m, reach.bridged_m - bridged_m
        self.reaches.insert(self.reaches.index(reach) + 1, upper)
        self.unsettled.add(reach.unit)
        return upper

    def merge(self, lower: Reach, upper: Reach) -> None:
        """Add to a reach the one that flows into its upper end."""
        top_m, unit = lower.top_m, upper.unit
        if upper.level != lower.level:  # the stream now runs up what was a tributary
            for other in self.upward([upper]):
                other.level = math.nan if other.level == upper.level and other is not upper else other.level
        for other in self.reaches:
            if other.down is upper:
                other.down, other.joins_m = lower, other.joins_m + top_m
            if other.unit == unit:
                other.unit = lower.unit
        lower.gradient = (lower.gradient * top_m + upper.gradient * upper.top_m) / (top_m + upper.top_m)
        lake_m = lower.lake_share * lower.length_m + upper.lake_share * upper.length_m
        lower.lake_share = lake_m / (lower.length_m + upper.length_m)
        lower.line = joined(upper.line, lower.line)
        lower.length_m, lower.bridged_m = lower.length_m + upper.length_m, lower.bridged_m + upper.bridged_m
        lower.name, lower.held = lower.name or upper.name, False
        lower.merged_from = distinct(*lower.merged_from, upper.id, *upper.merged_from, *upper.renamed_from)
        own = (lower.id, *lower.merged_from, *lower.renamed_from)
        lower.split_from = distinct(*lower.split_from, *(name for name in upper.split_from if name not in own))
        self.reaches.remove(upper)
        self.unsettled.add(lower.unit)

    def remove(self, reaches: Collection[Reach]) -> None:
        """Take reaches out. What flowed into them flows on to the next reach below."""
        gone = set(reaches)
        self.reaches = [reach for reach in self.reaches if reach not in gone]
        self.unsettled |= {reach.unit for reach in gone}
        for reach in self.reaches:
            while reach.down is not None and reach.down in gone:
                reach.joins_m, reach.adjoins, reach.down = reach.down.joins_m, False, reach.down.down

    def turn(self, tip: Reach) -> list[Reach]:
        """Make a basin drain through the upper end of a reach that nothing flows into. Give the reaches reversed.

        A reach that the way to the old mouth enters from the side is cut there, since its parts now flow towards
        each other.
        """
        path = self._way_down(tip)
        basin = self.upward([path[-1]])
        gap_m = {own: max(own.river_m - own.down.river_m - own.joins_m, 0) for own in basin if own.down}
        links = [(own.adjoins, gap_m.get(own, 0.0)) for own in path]
        before = dict(zip(path[1:], path))
        on_path = set(path)
        for own in basin:
            if own in on_path or own.down is None or own.down not in on_path:
                continue
            end, previous = own.point(0), before.get(own.down)
            beside = previous is not None and end.distance(previous.point(0)) <= SAME_M
            if previous is not None and (beside or own.at_top):  # it is now below that reach's lower end
                own.down, own.joins_m, own.adjoins = previous, previous.top_m, beside
                gap_m[own] = 0.0 if beside else gap_m[own] + gap_m[previous]
                self.unsettled |= {own.unit, previous.unit}
            else:
                own.joins_m = own.down.top_m - own.joins_m
        for own, (adjoins, gap) in zip(path[1:], links):
            own.down, own.joins_m, own.adjoins, gap_m[own] = before[own], before[own].top_m, adjoins, gap
        tip.down, tip.adjoins = None, False
        for own in path:
            own.line, own.gradient, own.level = shapely.reverse(own.line), -own.gradient, math.nan
        for own in self.upward([tip]):
            if (
                own.down
                and not own.adjoins
                and own.point(0).distance(own.down.point(own.joins_m)) <= SAME_M < own.joins_m
            ):
                own.adjoins, gap_m[own] = True, 0.0
                self.unsettled |= {own.unit, own.down.unit}
            own.river_m = own.down.river_m + own.joins_m + gap_m[own] if own.down else 0.0
        self.move_mouth(tip.basin)
        return path

    def move_mouth(self, basin: int) -> None:
        """Record that a basin has another mouth, so that it is ordered anew."""
        self.turned.add(basin)
        self.unordered.add(basin)

    def _way_down(self, tip: Reach) -> list[Reach]:
        """List the reaches from a headwater to the mouth, having linked all of the basin to them."""
        path = [tip]
        while (below := path[-1].down) is not None:
            if path[-1].joins_m <= SAME_M and below.down is None:  # the two only share their mouth
                below.down, path[-1].down = path[-1], None
                below.joins_m, below.level, below.adjoins = 0.0, math.nan, False
                break
            if path[-1].joins_m <= SAME_M and below.down is not None:  # it passes only that reach's lower end
                path[-1].down, path[-1].joins_m = below.down, below.joins_m
                continue
            if not path[-1].at_top:
                upper = self.split(below, path[-1].joins_m, self.new_id())
                self.record("split", upper, f"Cut from reach {below.id}, whose flow now turns here.", [below.id])
            path.append(below)
        for own in self.reaches:  # streams that joined it below the frame
            if own.down is None and own.basin == tip.basin and own is not path[-1]:
                own.down, own.joins_m, own.level = path[-1], 0.0, math.nan
                apart_m = path[-1].river_m + own.point(0).distance(path[-1].point(0)) - own.river_m
                for above in self.upward([own]):
                    above.river_m += apart_m
        return path


def distinct(*ids: str) -> tuple[str, ...]:
    """Leave out blanks and repeats.

    >>> distinct("7", "", "5", "7")
    ('7', '5')
    """
    return tuple(dict.fromkeys(filter(None, ids)))


def joined(upper: Any, lower: Any) -> Any:
    """Make one line of two that follow each other."""
    first, second = shapely.get_coordinates(upper), shapely.get_coordinates(lower)
    return shapely.linestrings(np.vstack([first, second[int(math.dist(first[-1], second[0]) < 1e-6) :]]))


def _steps(xy: Any) -> Any:
    return np.hypot(*np.diff(xy, axis=0).T)


def _cut(line: Any, along_m: float) -> tuple[Any, Any]:
    xy = shapely.get_coordinates(line)
    at = np.append(0, np.cumsum(_steps(xy)))
    before, after = at < along_m - 1e-6, at > along_m + 1e-6
    on = xy[~before & ~after][:1]
    middle = on if len(on) else shapely.get_coordinates(line.interpolate(along_m))
    return shapely.linestrings(np.vstack([xy[before], middle])), shapely.linestrings(np.vstack([middle, xy[after]]))


def _bridged_in(upper_part: Any, reach: Reach) -> float:
    """Give a part's share of the bridged gaps: exactly where one straight step is the gap, else by length."""
    steps = _steps(shapely.get_coordinates(reach.line))
    gap = np.flatnonzero(np.abs(steps - reach.bridged_m) < 0.002)
    if len(gap) == 1 and 0 < gap[0] < len(steps) - 1:
        return float(np.clip(upper_part.length - steps[: gap[0]].sum(), 0, reach.bridged_m))
    if len(gap) == 1 and reach.bridged_m + SAME_M < min(upper_part.length, reach.top_m - upper_part.length):
        return reach.bridged_m if gap[0] == 0 else 0.0
    return float(reach.bridged_m * upper_part.length / reach.top_m)
