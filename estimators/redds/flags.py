"""The fate of flagged redds from each visit to the next (Ricker, Lindke and Thompson 2014, equations 3 and 4)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...records.arrays import Ints

Columns = dict[str, Any]  # arrays by name; a data frame serves too

GONE, HIDDEN = 4, 5  # ages
_DAY_SPAN = 2**24  # more than any day's number, so that a reach and a day make one integer


@dataclass(frozen=True)
class Cohorts:
    """The flags at risk in each interval, split by the visit at which they were first seen."""

    visit: Ints
    flagged_at: Ints  # -1 where redds have no ids
    at_risk: Ints
    survived: Ints


@dataclass(frozen=True)
class Flags:
    """An entry per visit in one season, by reach and then day. Each tells of the interval that the visit ends."""

    reach: Ints
    unit: Ints  # the sampling unit that the reach is surveyed with
    day: Ints
    days_since: Ints  # 0 on a reach's first visit
    at_risk: Ints  # M: visible at the visit before, less those whose fate could not be seen
    survived: Ints  # R: those of them still visible
    cohorts: Cohorts
    revisited: Ints  # sightings of redds already flagged, whatever their age
    surplus: Ints  # old redds without ids beyond those on record at the visit before
    redd_visit: Ints  # not per visit: for each redd, the visit at which it was first seen

    def by_unit(self, per_visit: ArrayLike) -> Ints:
        """Sum a count over each unit's visits, those to its sub-reaches included."""
        return np.bincount(self.unit, per_visit).astype(int)


def follow_flags(visits: Columns, redds: Columns, later: Columns, unit_of_reach: Ints) -> Flags:
    """Count the flags at risk and surviving in each interval.

    Each table has whole numbers `reach` and `day`. `redds` holds first sightings and `later` all others, both with
    `age`. `later` has `redd`, a position in `redds` or -1. A reach with any -1 is worked from its counts of ages.
    """
    keys = [
        np.asarray(table["reach"], dtype=np.int64) * _DAY_SPAN + np.asarray(table["day"])
        for table in (visits, redds, later)
    ]
    calendar = np.unique(np.concatenate(keys))
    reach, day = np.divmod(calendar, _DAY_SPAN)
    first, again = np.searchsorted(calendar, keys[1]), np.searchsorted(calendar, keys[2])
    follows = np.diff(reach, prepend=-1) == 0
    age, redd = np.asarray(later["age"], dtype=float), np.asarray(later["redd"], dtype=int)
    hidden = age == HIDDEN
    visible = ~hidden & (age != GONE)

    def per_visit(at: Ints) -> Ints:
        return np.bincount(at, minlength=len(calendar) + 1)[: len(calendar)]

    # With ids: a redd is visible up to its last sighting, and lost in the next interval unless that one hid it.
    last = first.copy()
    np.maximum.at(last, redd[visible & (redd >= 0)], again[visible & (redd >= 0)])
    flagged = ~(np.asarray(redds["age"], dtype=float) >= GONE)
    lost = np.append(follows, False)[last + 1] & (flagged | (last > first))
    veiled, when = redd[hidden & (redd >= 0)], again[hidden & (redd >= 0)]
    lost[veiled[when == last[veiled] + 1]] = False
    counted = np.isin(reach, reach[again[redd < 0]])
    spans = (last - first + lost) * ~counted[first]
    each = np.repeat(np.arange(len(first)), spans)
    ends = first[each] + 1 + np.arange(len(each)) - (np.cumsum(spans) - spans)[each]
    pairs, pair, sizes = np.unique(ends * len(calendar) + first[each], return_inverse=True, return_counts=True)
    by_id = *np.divmod(pairs, len(calendar)), sizes, np.bincount(pair[ends <= last[each]], minlength=len(pairs))

    # Without ids: an old redd seen now was there before, even if the last visit's records lack it.
    old, unseen = per_visit(again[visible]), per_visit(again[hidden])
    before = np.roll(per_visit(first[flagged]) + old, 1)
    at = np.flatnonzero(counted & follows)
    by_count = at, np.full(len(at), -1), np.maximum(before - unseen, old)[at], old[at]

    cohorts = Cohorts(*(np.concatenate(parts) for parts in zip(by_id, by_count)))
    return Flags(
        reach,
        unit_of_reach[reach],
        day,
        np.diff(day, prepend=0) * follows,
        per_visit(np.repeat(cohorts.visit, cohorts.at_risk)),
        per_visit(np.repeat(cohorts.visit, cohorts.survived)),
        cohorts,
        per_visit(again),
        (counted & follows) * np.maximum(old - before - np.roll(unseen, 1), 0),
        first,
    )
