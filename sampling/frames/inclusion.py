"""The rules that decide which stream is in a species' frame (Ricker, Lindke and Thompson 2014, section 2)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .lines import Array, changes
from .overlay import Marks
from .streams import Streams

# Where several apply, the first is given. Code 0 is "in the frame".
REASONS = (
    "",
    "removed by an expert",
    "above a barrier",
    "outside the known distribution",
    "above a steep gradient",
    "stream too small",
)
_ISOLATED = "isolated and shorter than a reach"
_ONLY_A_GAP = "only a bridged gap"


@dataclass(frozen=True)
class Rules:
    """One species' rules. Places are on the streams' tape."""

    barriers: Array
    steep: Array | None  # places; None without a limit on gradient
    sizes: list[tuple[Array, float]]  # a size by line, NaN where unknown, and the least allowed
    listed: Array | None  # by line: 1 in the known distribution, 0 outside it, NaN unknown
    known: Marks | None
    additions: Marks | None
    removals: Marks | None
    fill: bool  # whether the stream that `known` skips, below its upper limits, counts as known

    @property
    def modelled(self) -> bool:
        """Whether gradient or size decides where the distribution is not known."""
        return self.steep is not None or bool(self.sizes)

    @property
    def cuts(self) -> Array:
        """Every place at which the verdict may change."""
        marks = [marks.cuts for marks in (self.known, self.additions, self.removals) if marks]
        return np.concatenate([self.barriers, *marks, *([] if self.steep is None else [self.steep])])


def exclusion_codes(streams: Streams, rules: Rules) -> tuple[Array, Array]:
    """Give each segment's index in REASONS, and mark known distribution that lies above a barrier.

    Experts overrule barriers, barriers overrule known distribution, and gradient and size decide only
    where the distribution is not known. `streams` must already be split at the rules' cuts.
    """
    tree, nowhere = streams.tree, np.zeros(len(streams.low), dtype=bool)

    def up_to(marks: Marks | None) -> Array:
        if marks is None:
            return nowhere
        tops = np.isin(streams.high, streams.settled(marks.places))
        return streams.within(marks.stretches) | tree.at_or_below(tops)

    removed = nowhere
    if rules.removals:
        above = tree.at_or_above(streams.just_above(streams.settled(rules.removals.places)))
        removed = above | streams.within(rules.removals.stretches)
    blocked = tree.at_or_above(streams.just_above(streams.settled(rules.barriers)))

    listed = np.full(len(nowhere), np.nan) if rules.listed is None else rules.listed[streams.source]
    mapped = up_to(rules.known)
    skipped = tree.at_or_below(mapped) & ~mapped
    known = mapped | (listed == 1) | (skipped & rules.fill & (listed != 0))
    outside = ~known & ((listed == 0) | skipped | (rules.known is not None and not rules.modelled))
    reached = tree.at_or_below(known)  # fish evidently pass whatever lies below where they are known

    steep = small = nowhere
    if rules.steep is not None:
        steep = tree.at_or_above(np.isin(streams.low, streams.settled(rules.steep)) & ~reached)
    for by_line, least in rules.sizes:
        size = by_line[streams.source]
        small = small | tree.at_or_above((size < least) & ~tree.at_or_below(size >= least) & ~reached)

    added = up_to(rules.additions)
    codes = np.select([removed, added, blocked, outside, steep, small], [1, 0, 2, 3, 4, 5], 0)
    return codes, known & (codes == 2)


@dataclass(frozen=True)
class Verdicts:
    """By segment: why it is left out ("" if it is not), where reaches begin, and each species' frame."""

    reason: Array
    begins: Array
    species: dict[str, Array]


def exclusion_reasons(streams: Streams, codes: Iterable[Array], shortest_m: float) -> Array:
    """Give why each segment is left out, from every species' `exclusion_codes`; "" where it is in for any of them.

    The reason is that of the species which gets furthest. A basin under `shortest_m` is left out too, unless it has
    an outlet or all are so short.
    """
    every = np.array(list(codes))
    reason = np.array(REASONS, dtype=object)[np.where((every == 0).any(axis=0), 0, every.max(axis=0))]
    basin = streams.basin[streams.stream]
    short = np.bincount(basin, streams.length_m).round(6) < shortest_m
    scrap = short[basin] & (streams.basis != "outlet")[streams.stream]
    if not scrap.all():
        reason[scrap & (reason == "")] = _ISOLATED
    return reason


def verdicts_on(streams: Streams, reason: Array, species: dict[str, Array], keys: Iterable[Array]) -> Verdicts:
    """Begin a reach with each stream, and wherever the frame or one of `keys` changes. A bare bridge makes no reach."""
    begins = changes(streams.stream, reason == "", *keys)
    run = np.cumsum(begins) - 1
    reason = reason.copy()
    reason[(np.bincount(run, streams.length_m) == 0)[run]] = _ONLY_A_GAP
    return Verdicts(reason, begins, species)
