"""A whole draw: strata, reaches that are always surveyed, rotating panels, and one ranking of the frame."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from ...feedback import stage
from .chance import Dice, apportioned, inclusion_probabilities
from .ranking import ranking

ANNUAL, ANY_PANEL = "annual", "any"
_CELL_M = 10.0
_CELL_OFFSET = 0.318309886  # keeps round coordinates away from the edges of the fingerprint's cells


@dataclass(frozen=True)
class Units:
    """The sampling units of a frame, in the order of their ids."""

    where: NDArray[np.float64]  # x and y in metres, or the rank along the streams or in a given draw
    strata: NDArray[np.int64]  # positions in `names`
    names: Sequence[str]
    sizes: NDArray[np.float64]  # what probabilities are in proportion to
    census: NDArray[np.bool_]
    legacy: NDArray[np.bool_]

    def by_stratum(self, values: NDArray[Any]) -> NDArray[Any]:
        """Sum the units' values within each stratum."""
        return np.bincount(self.strata, values, len(self.names))

    @cached_property
    def most(self) -> NDArray[Any]:
        """The most reaches a year that each stratum can give: all but its census reaches."""
        return self.by_stratum(~self.census)

    def least(self, at_random: int) -> NDArray[Any]:
        """Give each stratum's reaches a year with so many drawn besides its legacy ones, as far as it has them."""
        return np.minimum(self.by_stratum(self.legacy) + at_random, self.most)


def allocated(n: int, units: Units, proportional: bool) -> list[int]:
    """Share n reaches a year among the strata, by size or equally. Each gets two at random if n allows, else one."""
    if not n:
        return [0] * len(units.names)
    shares = units.by_stratum(units.sizes * ~units.census) if proportional else units.most > 0
    two = units.least(2)
    return apportioned(n, shares, two if two.sum() <= n else units.least(1), units.most).tolist()


def panel_sizes(n: int, shares: Mapping[int, float]) -> list[tuple[int, int, int]]:
    """Give the years between visits, first year (from 0) and size of each panel, for n reaches a year.

    >>> panel_sizes(10, {1: 60, 2: 40})
    [(1, 0, 6), (2, 0, 4), (2, 1, 4)]
    """
    periods = sorted(shares)
    counts = apportioned(n, [shares[period] for period in periods]).tolist()
    return [(period, year, count) for period, count in zip(periods, counts) if count for year in range(period)]


def draw(units: Units, n: Sequence[int], method: str, shares: Mapping[int, float], seed: int) -> pd.DataFrame:
    """Rank the units, given each stratum's reaches a year (legacy ones included). The index is the unit's position.

    `start` is the first year of a reach's panel, from 0.
    """
    count = len(units.strata)
    chance, turn = np.ones(count), np.where(units.census, -2.0, -1.0)
    every, start = np.ones(count, dtype=np.int64), np.zeros(count, dtype=np.int64)
    ranked = [np.flatnonzero(units.census | units.legacy)]
    for code, name in enumerate(units.names):
        here = units.strata == code
        rows = np.flatnonzero(here & ~units.census & ~units.legacy)
        if not len(rows):
            continue
        yearly = n[code] - int(np.count_nonzero(here & units.legacy))
        periods, years, sizes = np.array(panel_sizes(yearly, shares)).T
        total = int(sizes.sum())
        where = f" in stratum {name}" if len(units.names) > 1 else ""
        if total > len(rows):
            raise InputError(
                f"These panels need {total:,} different reaches{where} to give {yearly:,} a year, but there are only "
                f"{len(rows):,}. Lower n, or put fewer reaches in the long rotations."
            )
        chance[rows] = inclusion_probabilities(units.sizes[rows], total)
        with stage(code / len(units.names), (code + 1) / len(units.names)):
            rows = rows[ranking(method, units.where[rows], chance[rows], Dice(seed, name))]
        if method == "given":
            _check_given(units.where[rows], chance[rows], total, where)
        ranked.append(rows)
        turn[rows] = (np.arange(len(rows)) + 0.5) / total  # so that the strata take turns in proportion
        every[rows[:total]], start[rows[:total]] = np.repeat(periods, sizes), np.repeat(years, sizes)

    order = np.concatenate(ranked)
    order = order[np.argsort(turn[order], kind="stable")]
    chance, every, start, base = chance[order], every[order], start[order], turn[order] < 1
    rotating = bool((every > 1).any())
    selection = _filled(count, "random")
    selection[(chance == 1) & (not rotating)] = "certain"
    selection[units.legacy[order]], selection[units.census[order]] = "legacy", "census"
    panel, status = _filled(count, ANY_PANEL if rotating else ANNUAL), _filled(count, "replacement")
    panel[base] = [ANNUAL if gap == 1 else f"{gap}yr-{year + 1:02}" for gap, year in zip(every[base], start[base])]
    status[base] = "base"
    columns = {"draw_order": np.arange(1, count + 1), "status": status, "panel": panel, "inclusion_prob": chance}
    columns |= {"weight": 1 / chance, "selection": selection, "every_years": every, "start": start}
    return pd.DataFrame(columns, index=order, copy=False)


def _check_given(ranks: NDArray[np.float64], chance: NDArray[np.float64], total: int, where: str) -> None:
    """Stop where a stratum's order, as it was given, cannot be that of such a draw."""
    if (known := np.count_nonzero(~np.isnan(ranks))) < total:
        raise InputError(
            f"The sample needs {total:,} reaches{where}, but only {known:,} have a draw_order. Lower n, or fill it in."
        )
    if (chance[total:] == 1).any():
        raise InputError(
            f"By proportional_to, a reach{where} could not have been missed, yet it is not among the first {total:,} "
            "of the frame's draw_order. Name the column that your draw used, or none if all had the same chance."
        )


def _filled(count: int, word: str) -> NDArray[np.object_]:
    return np.array([word], dtype=object).repeat(count)


def fingerprint(ids: NDArray[np.object_], strata: NDArray[np.object_], places: NDArray[np.float64] | None) -> str:
    """Digest the units' ids, strata and layout to 10 m, given in the order of the ids."""
    digest = hashlib.sha256("\n".join([*ids.tolist(), *strata.tolist()]).encode())
    if places is not None:
        layout = np.nan_to_num(places - places[0])  # a change of datum shifts them all alike
        digest.update(np.floor(layout / _CELL_M + _CELL_OFFSET).astype("<i8").tobytes())
    return "sha256:" + digest.hexdigest()[:16]
