"""Each reach's part in a sample: base, waiting or lost, when it is due, and who takes whose place."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ...errors import listed
from ...records.arrays import Floats, Rows

Mask = NDArray[np.bool_]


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
    opened: Floats = field(default_factory=lambda: np.zeros(0))  # its first year in the frame; NaN if it always was
    closed: Floats = field(default_factory=lambda: np.zeros(0))  # its first year out of it; NaN if it still is
    size_cv: Floats = field(default_factory=lambda: np.zeros(0))  # of its stratum's size, from losses not listed here

    def __post_init__(self) -> None:
        for name in ("opened", "closed", "size_cv"):
            if not len(getattr(self, name)):
                setattr(self, name, np.full(len(self.ids), np.nan))

    @classmethod
    def blank(cls, ids: NDArray[np.object_], strata: Rows, names: list[str], state: State) -> Roster:
        """List a frame's units, all in one state and with equal chances."""
        n = len(ids)
        return cls(
            ids, strata, names, np.ones(len(names), dtype=bool), np.full(n, state, dtype=np.int8), np.ones(n),
            np.zeros(n, dtype=bool), np.zeros(n, dtype=bool), np.full(n, np.nan), np.full(n, np.nan),
            np.full(n, np.nan), np.full(n, -1),
        )  # fmt: skip

    @property
    def groups(self) -> Rows:
        """What reaches are weighed within: 2 x stratum, plus 1 for those taken with certainty."""
        return 2 * self.strata + self.certain

    @property
    def lost(self) -> Mask:
        """The reaches that were refused or are out of target."""
        return (self.state == State.REFUSED) | (self.state == State.OUT_OF_TARGET)

    @property
    def spare(self) -> Mask:
        """The reaches whose turn has not come, with any that were ruled out before it."""
        return ((self.state == State.WAITING) | (self.state == State.UNDRAWN)) & np.isnan(self.closed)

    @property
    def dated(self) -> bool:
        """Whether the frame differs from one year to another."""
        return not (np.isnan(self.opened) & np.isnan(self.closed)).all()

    def in_frame(self, year: int | None) -> Mask:
        """Find the reaches that are habitat in a year; with no year, after the last change."""
        return np.isnan(self.closed) if year is None else ~(self.opened > year) & ~(self.closed <= year)

    def in_year(self, year: int | None) -> Roster:
        """Give the roster in which the reaches that are not in that year's frame have no part."""
        if (inside := self.in_frame(year)).all():
            return self
        state = np.where(inside, self.state, State.UNDRAWN).astype(np.int8)
        return replace(self, state=state, planned=self.planned & inside)

    def laid_on(self, ids: NDArray[np.object_], source: Rows) -> Roster:
        """Give the roster of a frame's units. `source` is each one's row here, or -1 for one that is undrawn."""
        found = source >= 0
        roster = Roster.blank(ids, np.zeros(len(ids), dtype=np.int64), list(self.names), State.UNDRAWN)
        years = ("every_years", "first_year", "opened", "closed")
        for name in ("strata", "state", "chance", "planned", "certain", "order", "size_cv", *years):
            getattr(roster, name)[found] = getattr(self, name)[source[found]]
        moved_to = np.full(len(self.ids) + 1, -1)
        moved_to[source[found]] = np.flatnonzero(found)
        roster.replaces[found] = moved_to[self.replaces[source[found]]]
        return roster

    def strike_early_losses(self) -> None:
        """Leave out replacements that were ruled out before their turn: they are no random part of the frame."""
        lost = self.lost
        for stratum in np.unique(self.strata[lost]):
            here = self.strata == stratum
            uncalled = lost & here & (self.replaces < 0)
            early = np.zeros(len(lost), dtype=bool)
            if len(queue := self.in_year(None).queue(stratum)):
                early = uncalled & (self.order > self.order[queue[0]])
            if self.listed[stratum]:  # the head of the queue is told from the end of the base by the base's size
                called = here & ((self.state == State.BASE) | (self.replaces >= 0))
                first = np.flatnonzero((uncalled | called) & (self.replaces < 0))
                beyond = first[np.argsort(self.order[first], kind="stable")][self.base_size(stratum) :]
                early[beyond] |= uncalled[beyond] & (self.order[beyond] > self.order[called].max(initial=0))
            self.state[early], self.planned[early] = State.UNDRAWN, False

    def base_size(self, stratum: int) -> int:
        """Give the number of reaches that were drawn for the base of a stratum that is `listed`."""
        return round(float(self.chance[self.strata == stratum].sum()))

    def due(self, year: int | None) -> Mask:
        """Find the drawn reaches whose panel is surveyed in a year; with no year, those of every panel."""
        drawn = ((self.state == State.BASE) | self.lost) & self.in_frame(year)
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
        return reaches_named(self.ids[rows])


def reaches_named(ids: Iterable[str]) -> str:
    """Name some reaches by their ids, for a message."""
    names = sorted(ids, key=lambda text: (len(text), text))
    return f"{'reach' if len(names) == 1 else 'reaches'} {listed(names, 12)}"


def tally_by_state(state: NDArray[np.int8]) -> dict[str, int]:
    """Count a sample's reaches by their part in it, for the run's tally."""
    nouns = {
        "base reach": [State.BASE],
        "replacement": [State.WAITING],
        "lost reach": [State.REFUSED, State.OUT_OF_TARGET],
    }
    return {noun: number for noun, states in nouns.items() if (number := int(np.isin(state, states).sum()))}


def group_name(roster: Roster, group: int) -> str:
    """Name a stratum, or its census part, for a message."""
    stratum = f"stratum {roster.names[group // 2]}" if len(roster.names) > 1 else "the frame"
    return f"the census part of {stratum}" if group % 2 else stratum


def successors(roster: Roster, vacant: Sequence[int], willing: Mask) -> list[list[int]]:
    """Give, for each vacant row in turn, the spare reaches of its stratum that are called until one is `willing`.

    One that is already ruled out takes its turn, and is replaced at once. Where the stratum runs out, none of the
    reaches listed is willing.
    """
    line = np.flatnonzero(roster.spare)
    line = line[np.argsort(roster.order[line], kind="stable")]
    queues = {stratum: iter(line[roster.strata[line] == stratum]) for stratum in set(roster.strata[list(vacant)])}
    called: list[list[int]] = []
    for lost in vacant:
        called.append([])
        for row in queues[roster.strata[lost]]:
            called[-1].append(row)
            if willing[row]:
                break
    return called
