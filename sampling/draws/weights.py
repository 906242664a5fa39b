"""What each surveyed reach stands for, after panels, replacements, non-response and out-of-target reaches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, counted, listed
from ...feedback import note
from ...records.arrays import Floats, Rows
from .chance import inclusion_probabilities

Mask = NDArray[np.bool_]

_MOST_PASSED_OVER = 2  # in a row, for the next surveyed replacement still to count as taken in order


class State(IntEnum):
    """A reach's part in the sample."""

    BASE = 0
    WAITING = 1  # a replacement not yet brought in
    REFUSED = 2
    OUT_OF_TARGET = 3
    UNDRAWN = 4  # in the frame but not in the sample
    OPEN = 5  # there is no sample, so whatever was surveyed is the sample


@dataclass
class Roster:
    """The reaches of a sample, and of its frame where that is known. Arrays have an entry for each, but `listed`."""

    ids: NDArray[np.object_]
    strata: Rows  # positions in `names`
    names: Sequence[str]
    listed: Mask  # by stratum: all its units are here with their chances, so its size is known
    state: NDArray[np.int8]
    chance: Floats  # of selection; in a listed stratum only the ratios matter
    planned: Mask  # in a stratum not listed, the reaches whose 1 / chance sum to its size
    certain: Mask  # stands for itself alone
    order: Floats  # NaN where unknown, as in the next two
    every_years: Floats
    first_year: Floats
    replaces: Rows  # the row that this one was brought in for, or -1

    def due(self, year: int | None) -> Mask:
        """Find the drawn reaches whose panel is surveyed in a year; with no year, those of every panel."""
        drawn = (self.state == State.BASE) | (self.state == State.REFUSED) | (self.state == State.OUT_OF_TARGET)
        if year is not None:
            rows = np.flatnonzero(self.every_years > 1)
            drawn[rows] &= (year - self.first_year[rows]) % self.every_years[rows] == 0
        return drawn

    def queue(self, stratum: int) -> Rows:
        """List a stratum's waiting replacements, next first."""
        rows = np.flatnonzero((self.state == State.WAITING) & (self.strata == stratum))
        return rows[np.argsort(self.order[rows], kind="stable")]

    def named(self, rows: Mask | Rows) -> str:
        """Name some reaches, for a message."""
        ids = sorted(self.ids[rows], key=lambda text: (len(text), text))
        return f"{'reach' if len(ids) == 1 else 'reaches'} {listed(ids, 12)}"


@dataclass(frozen=True)
class Weights:
    """The reaches that count towards a total."""

    rows: Rows
    groups: Rows  # 2 x stratum, plus 1 for reaches taken with certainty
    weights: Floats
    size_cv2: Floats


def in_sample(roster: Roster, surveyed: Mask, year: int | None, prefix: str = "", *, spare: bool = True) -> Mask:
    """Find the surveyed reaches that count, and say which do not and which drawn ones are missing.

    Unless `spare`, replacements count only as far as they make up for base reaches that are missing.
    """
    state, due = roster.state, roster.due(year)
    missing = due & ~surveyed & (state == State.BASE)
    if (roster.replaces >= 0).any():
        missing &= ~_covered(roster, surveyed)
    counts = surveyed & (state != State.UNDRAWN) & (state != State.WAITING)
    if (early := counts & ~due & (state != State.OPEN)).any():
        note(f"{prefix}{roster.named(early)}: surveyed though not due in this year's panels, and counted as drawn.")
    if (later := counts & (state == State.REFUSED)).any():
        note(f"{prefix}{roster.named(later)}: recorded as refused, but surveyed in this season and so counted.")
    for stratum in np.unique(roster.strata[surveyed & (state == State.WAITING)]):
        queue = roster.queue(stratum)
        turns = np.flatnonzero(surveyed[queue])
        if not np.isnan(roster.order[queue]).any():
            turns = turns[np.logical_and.accumulate(np.diff(turns, prepend=-1) <= _MOST_PASSED_OVER + 1)]
        gaps = np.count_nonzero(due & ~surveyed & (roster.strata == stratum))
        gaps -= np.count_nonzero((roster.replaces >= 0) & due & (roster.strata == stratum))
        counts[queue[turns if spare else turns[: max(gaps, 0)]]] = True
    if missing.any():
        note(
            f"{prefix}{roster.named(missing)}: drawn but not surveyed. That is non-response, not a zero: the "
            "surveyed reaches were weighted up in their place."
        )
    if (extra := counts & (state == State.WAITING)).any():
        note(
            f"{prefix}{roster.named(extra)}: surveyed as replacements that the sample does not record, and counted. "
            "Record what they replace with update_sample."
        )
    if (stray := surveyed & ~counts).any():
        note(
            f"{prefix}{roster.named(stray)}: not in the sample, nor next in line as replacements, so left out of the "
            "total. Record replacements with update_sample, and draw reaches chosen by hand as census reaches."
        )
    return counts


def _covered(roster: Roster, surveyed: Mask) -> Mask:
    """Find the replacements not needed in a season, because it came before their reach was lost."""
    covered, earlier = np.zeros(len(surveyed), dtype=bool), roster.replaces
    for _ in range(np.count_nonzero(earlier >= 0)):  # a replacement may itself have been replaced
        if not (chain := earlier >= 0).any():
            break
        covered[chain] |= surveyed[earlier[chain]]
        earlier = np.where(chain, roster.replaces[earlier], -1)
    return covered


def weigh(roster: Roster, counts: Mask, inside: Mask, year: int | None, prefix: str = "") -> Weights:
    """Weigh the reaches that count so that they stand for the part of the frame that is `inside`."""
    groups = 2 * roster.strata + roster.certain
    absent = roster.due(year) & ~counts
    if (roster.replaces >= 0).any():
        absent &= ~_covered(roster, counts)
    void = absent & (roster.state == State.OUT_OF_TARGET)
    weights, cv2, empty = np.zeros(len(groups)), np.zeros(len(groups)), {}
    for group in np.flatnonzero(np.bincount(groups[inside])):
        everywhere = groups == group
        here = everywhere & inside
        seen, known = here & counts, roster.listed[group // 2]
        if not seen.any():
            lost = here & (roster.state != State.OUT_OF_TARGET)
            empty[group] = np.count_nonzero(lost) if known else np.sum(1 / roster.chance[lost & roster.planned])
            continue
        target, tried = here & (counts | absent) & ~void, (here if known else everywhere) & (counts | absent)
        if known:
            n = np.count_nonzero(seen) * np.count_nonzero(tried) / np.count_nonzero(target)
            weights[seen] = 1 / inclusion_probabilities(roster.chance[here], n)[counts[here]]
            fraction = np.count_nonzero(tried) / np.count_nonzero(here)
        else:
            size, responded, kept, dropped = (
                np.sum(1 / roster.chance[rows])
                for rows in (here & roster.planned, seen, target, here & void & roster.planned)
            )
            weights[seen] = (size or responded) / responded * (kept / (kept + dropped)) / roster.chance[seen]
            fraction = min(float(roster.chance[tried].mean()), 1.0)
        share = np.count_nonzero(target) / np.count_nonzero(tried)
        cv2[seen] = (1 - fraction) * (1 - share) / share / max(np.count_nonzero(tried) - 1, 1)
    rows = np.flatnonzero(counts & inside)
    if not len(rows):
        raise InputError(
            f"{prefix}no surveyed reach is both in the sample and in the frame, so there is no total. Check "
            "the reach ids and any in_<species> column."
        )
    if (void & inside).any():
        note(f"{prefix}{roster.named(void & inside)}: out of target, so the frame's size was reduced in proportion.")
    result = Weights(rows, groups[rows], weights[rows], cv2[rows])
    _stand_in(roster, result, {group: size for group, size in empty.items() if size}, prefix)
    return result


def group_name(roster: Roster, group: int) -> str:
    """Name a stratum, or its census part, for a message."""
    stratum = f"stratum {roster.names[group // 2]}" if len(roster.names) > 1 else "the frame"
    return f"the census part of {stratum}" if group % 2 else stratum


def _stand_in(roster: Roster, result: Weights, empty: dict[int, float], prefix: str) -> None:
    """Let other reaches stand for each group in which nothing was surveyed, unless that is most of the total."""
    before, random = result.weights.copy(), result.groups % 2 == 0
    for group, size in empty.items():
        donors = random & (result.groups // 2 == group // 2)
        if not donors.any():
            donors = random if random.any() or group % 2 == 0 else ~random
        part = f"{group_name(roster, group)} ({counted(round(size), 'reach', 'reaches')})"
        if not donors.any() or sum(empty.values()) > before.sum():
            raise InputError(
                f"{prefix}no sampled reach was surveyed in {part}, and too little else was surveyed to stand in for "
                "it. Add its surveys, join it to a similar stratum, or take it out of the frame."
            )
        result.weights[donors] += before[donors] * size / before[donors].sum()
        note(
            f"{prefix}no reach was surveyed in {part}. It was given the mean of the other sampled reaches; the "
            "standard error does not allow for its being different."
        )
