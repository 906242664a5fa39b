"""What each surveyed reach stands for, after panels, replacements, non-response and out-of-target reaches."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError, counted
from ...feedback import Gravity, gather, listening
from ...records.arrays import Floats, Rows
from .chance import inclusion_probabilities
from .roster import Mask, Roster, State, group_name

_MOST_PASSED_OVER = 2  # in a row, for the next surveyed replacement still to count as taken in order


@dataclass(frozen=True)
class Weights:
    """The reaches that count towards a total."""

    rows: Rows
    groups: Rows  # as in `Roster.groups`
    weights: Floats
    size_cv2: Floats


def in_sample(roster: Roster, surveyed: Mask, year: int | None, prefix: str = "", *, spare: bool = True) -> Mask:
    """Find the surveyed reaches that count, and say which do not and which drawn ones are missing.

    Unless `spare`, replacements count only as far as they make up for base reaches that are missing.
    """
    if (shut := surveyed & ~roster.in_frame(year)).any():
        gather(
            "{cases}: surveyed, but the sample has it outside the frame of that year, so it was left out of the total. "
            "Check its opened_year and closed_year, which are years in which a season starts.",
            prefix + roster.named(shut),
            Gravity.ROWS,
        )
    roster, surveyed = roster.in_year(year), surveyed & ~shut
    state, due = roster.state, roster.due(year)
    missing = due & ~surveyed & (state == State.BASE)
    if (roster.replaces >= 0).any():
        missing &= ~not_needed(roster, surveyed)
    counts = surveyed & (state != State.UNDRAWN) & (state != State.WAITING)
    if (early := counts & ~due & (state != State.OPEN)).any():
        gather(
            "{cases}: surveyed though not due in this year's panels, and counted as drawn.",
            prefix + roster.named(early),
        )
    if (later := counts & (state == State.REFUSED)).any():
        gather(
            "{cases}: recorded as refused, but surveyed in this season and so counted.", prefix + roster.named(later)
        )
    for stratum in np.unique(roster.strata[surveyed & (state == State.WAITING)]):
        queue = roster.queue(stratum)
        turns = np.flatnonzero(surveyed[queue])
        if not np.isnan(roster.order[queue]).any():
            turns = turns[np.logical_and.accumulate(np.diff(turns, prepend=-1) <= _MOST_PASSED_OVER + 1)]
        gaps = np.count_nonzero(due & ~surveyed & (roster.strata == stratum))
        gaps -= np.count_nonzero((roster.replaces >= 0) & due & (roster.strata == stratum))
        counts[queue[turns if spare else turns[: max(gaps, 0)]]] = True
    if missing.any():
        gather(
            "{cases}: drawn but not surveyed. That is non-response, not a zero: the "
            "surveyed reaches were weighted up in their place.",
            prefix + roster.named(missing),
            Gravity.ASSUMED,
        )
    if (extra := counts & (state == State.WAITING)).any():
        gather(
            "{cases}: surveyed as replacements that the sample does not record, and counted. "
            "Record what they replace with update_sample.",
            prefix + roster.named(extra),
            Gravity.ROWS,
        )
    if (stray := surveyed & ~counts).any():
        gather(
            "{cases}: not in the sample, nor next in line as replacements, so left out of the "
            "total. Record replacements with update_sample, and draw reaches chosen by hand as census reaches.",
            prefix + roster.named(stray),
            Gravity.ROWS,
        )
    return counts


def not_needed(roster: Roster, surveyed: Mask) -> Mask:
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
    groups, inside = roster.groups, inside & roster.in_frame(year)
    absent = roster.due(year) & ~counts
    if (roster.replaces >= 0).any():
        absent &= ~not_needed(roster, counts)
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
        cv2[seen] += np.nan_to_num(np.fmax.reduce(roster.size_cv[everywhere])) ** 2
    rows = np.flatnonzero(counts & inside)
    if not len(rows):
        raise InputError(
            f"{prefix}no surveyed reach is both in the sample and in the frame, so there is no total. Check "
            "the reach ids and any in_<species> column."
        )
    if (void & inside).any():
        gather(
            "{cases}: out of target, so the frame's size was reduced in proportion.",
            prefix + roster.named(void & inside),
        )
    result = Weights(rows, groups[rows], weights[rows], cv2[rows])
    _stand_in(roster, result, {group: size for group, size in empty.items() if size}, prefix)
    return result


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
        gather(
            "{cases}. It was given the mean of the other sampled reaches; the "
            "standard error does not allow for its being different.",
            f"{prefix}no reach was surveyed in {part}",
            Gravity.ASSUMED,
        )


def current_weights(roster: Roster) -> Floats:
    """Give the `weight` column of a draw: 1 / probability, scaled for the reaches lost and brought in.

    Waiting replacements are scaled as their stratum's base is, and lost and closed reaches weigh nothing.
    """
    roster = roster.in_year(None)
    weights, base = 1 / roster.chance, roster.state == State.BASE
    lost, groups = roster.lost, roster.groups
    for group in np.unique(groups[lost | ~roster.in_frame(None)]):
        if (base & (here := groups == group)).any():
            with listening():
                now = weigh(roster, base, here, None)
            weights[here] *= np.median(now.weights / weights[now.rows])
            weights[now.rows] = now.weights
    return np.where(lost | (roster.state == State.UNDRAWN), 0.0, weights)


def are_own_weights(roster: Roster, scale: Floats) -> bool:
    """Whether weights are the draw's own: 1 / probability, or after losses a multiple of it in each stratum.

    `scale` is each reach's weight times its probability.
    """
    live = ((roster.state == State.BASE) | (roster.state == State.WAITING)) & roster.in_frame(None)
    if live.all():
        return bool(np.allclose(scale, 1, rtol=1e-3))
    if np.allclose(scale[live], (current_weights(roster) * roster.chance)[live], rtol=1e-3):
        return True
    typical = pd.Series(scale[live]).groupby(roster.groups[live]).transform("median")
    return bool(np.allclose(scale[live], typical, rtol=1e-3))


def with_stratum_means(chance: Floats, groups: Rows) -> Floats:
    """Give a reach without a weight the mean chance of its stratum. A stratum with no weights at all stays NaN."""
    return np.where(np.isnan(chance), pd.Series(chance).groupby(groups).transform("mean").to_numpy(), chance)
