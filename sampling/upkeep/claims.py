"""The stretches of a newer network that the reaches of an earlier frame lay claim to."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..frames.lines import Array, snapped
from ..frames.streams import Streams
from .matching import STEP_M, same_water, tape
from .network import Reach

_PLAY_M = 10.0  # an earlier end this close to a place where a reach must end anyway moves there
_REDRAWN_PLAY_M = 40.0  # and further, where the lines are not the same


@dataclass(eq=False)
class End:
    """One end of a claim."""

    place: float  # on the streams' tape
    on_reach_m: float  # the same place on the earlier reach, up from its lower end
    short_m: float  # how much of the earlier reach lies beyond it
    at_fork: bool  # it was at a confluence, or may be at one


@dataclass(eq=False)
class Claim:
    """A stretch of one stream that is the same water as all or part of an earlier reach."""

    reach: Reach
    stream: int
    low: End
    high: End
    apart_m: float

    @property
    def reversed(self) -> bool:
        """Whether the water now flows the other way."""
        return self.low.on_reach_m > self.high.on_reach_m


def claims_on(streams: Streams, begins: Array, reaches: list[Reach], within_m: float) -> tuple[list[Claim], complex]:
    """Give claims that do not overlap, in the order of the tape, and how far the newer map lies from the earlier.

    Reaches must start at the segments `begins`.
    """
    found = same_water(tape(np.array([own.line for own in reaches])), streams.lines, within_m)
    forks = {own.down for own in reaches if own.down and own.adjoins and own.level != own.down.level and own.at_top}
    claims = []
    stream = streams.lines.line((found.begin + found.finish) / 2)
    rows = (found.earlier, stream, found.begin, found.finish, found.from_m, found.to_m, found.apart_m)
    for index, own, begin, finish, from_m, to_m, apart_m in zip(*(column.tolist() for column in rows)):
        reach = reaches[index]
        top_m = reach.top_m
        upper = End(begin, top_m - from_m, from_m, reach in forks or from_m > 0.01)
        lower = End(finish, top_m - to_m, top_m - to_m, reach.down in forks or top_m - to_m > 0.01)
        claims.append(Claim(reach, own, *((lower, upper) if finish < begin else (upper, lower)), apart_m))
    claims = list(_in_a_row(sorted(claims, key=lambda own: own.low.place), within_m))
    if claims:
        _snap(claims, streams, begins, abs(found.shift), within_m)
    return [own for own in claims if own.high.place > own.low.place], found.shift


def _in_a_row(claims: list[Claim], within_m: float) -> Iterator[Claim]:
    """Make neighbours meet, across any bend that was redrawn too far off to be recognised."""
    if not claims:
        return
    below, of_reach = claims[0], defaultdict(list)
    for claim in claims:
        of_reach[claim.reach].append(claim)
    for above in claims[1:]:
        if above.stream == below.stream:
            gap_m = above.low.place - below.high.place
            shorter_m = min(own.high.place - own.low.place for own in (above, below))
            if above.reach is below.reach:
                missed_m = abs(above.low.on_reach_m - below.high.on_reach_m)
                elsewhere = any(_lies_between(own, below.high, above.low) for own in of_reach[above.reach])
                if gap_m <= 3 * missed_m + 2 * within_m and not elsewhere:
                    below.high = max(below.high, above.high, key=lambda end: end.place)
                    continue
            elif -gap_m > shorter_m / 2 and not _met(above.reach, below.reach):  # two channels that are now one
                below = max(below, above, key=lambda own: (own.high.place - own.low.place) / (own.apart_m + 1))
                continue
            short_m = below.high.short_m + above.low.short_m
            met = _met(above.reach, below.reach) and _faces(below, above, of_reach)
            if gap_m < _PLAY_M or (met and gap_m <= 3 * short_m + 2 * within_m):
                share = below.high.short_m / short_m if short_m > 0.01 else 0.5
                below.high.place = above.low.place = below.high.place + gap_m * share
                if met:
                    for claim, end, other in ((below, below.high, below.low), (above, above.low, above.high)):
                        end.on_reach_m = claim.reach.top_m if end.on_reach_m > other.on_reach_m else 0.0
                        end.short_m = 0.0
                below.high.at_fork = above.low.at_fork = below.high.at_fork or above.low.at_fork
        yield below
        below = above
    yield below


def _faces(below: Claim, above: Claim, of_reach: dict[Reach, list[Claim]]) -> bool:
    """Whether what is missing of two reaches, between their claims, has not been found elsewhere."""
    for claim, end, upward in ((below, below.high, not below.reversed), (above, above.low, above.reversed)):
        beyond = End(0, claim.reach.top_m if upward else 0, 0, False)
        if any(_lies_between(own, end, beyond) for own in of_reach[claim.reach]):
            return False
    return True


def _lies_between(claim: Claim, one: End, other: End) -> bool:
    low_m, high_m = sorted((one.on_reach_m, other.on_reach_m))
    return low_m < (claim.low.on_reach_m + claim.high.on_reach_m) / 2 < high_m


def _met(one: Reach, other: Reach) -> bool:
    """Whether two earlier reaches met end to end."""
    return any(upper.down is lower and upper.adjoins and upper.at_top for upper, lower in ((one, other), (other, one)))


def _snap(claims: list[Claim], streams: Streams, begins: Array, shift_m: float, within_m: float) -> None:
    """Move ends to the places where reaches must end, and those that were at confluences back to them."""
    ends = [end for own in claims for end in (own.low, own.high)]
    places, apart_m = np.array([end.place for end in ends]), np.repeat([own.apart_m for own in claims], 2)
    vague = np.array([end.short_m > 0.01 for end in ends])
    play_m = _PLAY_M + 3 * apart_m + STEP_M / 2 * vague
    wide_m = np.minimum(play_m + (shift_m + _REDRAWN_PLAY_M) * (shift_m + apart_m > 0.5), within_m + STEP_M * vague)
    room_m = np.repeat(np.diff(places)[::2], 2) * 0.45
    shared = np.flatnonzero(places[1:] == places[:-1])

    def moved(marks: Array, metres: Array) -> Array:
        metres = np.minimum(metres, room_m)
        metres[shared] = metres[shared + 1] = np.minimum(metres[shared], metres[shared + 1])
        # A stream's own ends are among the marks, so no end can leave its stream.
        there = snapped(places, marks, np.inf)
        return np.where(np.abs(there - places) <= metres, there, np.nan)

    fixed = np.union1d(streams.low[begins], streams.high[np.append(begins[1:], True)])
    forks = np.union1d(fixed, streams.joins[~np.isnan(streams.joins)])
    at_fork = moved(forks, np.where([end.at_fork for end in ends], play_m, 0))
    # An end that is still at its confluence stays there, though a reach must end a little further on.
    at_fixed = moved(fixed, np.where(np.abs(at_fork - places) < 0.01, 0.01, wide_m))
    final = np.where(np.isnan(at_fixed), np.where(np.isnan(at_fork), places, at_fork), at_fixed)
    for end, place in zip(ends, final.tolist()):
        end.place = place
