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
from ...records.arrays import Rows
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
        if values.dtype == bool and len(self.names) == 1:
            return np.array([np.count_nonzero(values)], dtype=float)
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
    """Give `ranked` as a table, whose index is the unit's position."""
    order, columns = ranked(units, n, method, shares, seed)
    return pd.DataFrame(columns, index=order, copy=False)


def ranked(
    units: Units, n: Sequence[int], method: str, shares: Mapping[int, float], seed: int
) -> tuple[Rows, dict[str, NDArray[Any]]]:
    """Rank the units, given each stratum's reaches a year (legacy ones included): their positions, and the columns.

    `start` is the first year of a reach's panel, from 0.
    """
    count, at_random = len(units.strata), ~(units.census | units.legacy)
    fixed = np.concatenate([np.flatnonzero(units.census), np.flatnonzero(units.legacy & ~units.census)])
    parts, chances, totals = [fixed], [np.ones(len(fixed))], []
    schedule = [(1, 0)] * len(fixed)  # of the base reaches
    for code, name in enumerate(units.names):
        here = units.strata == code
        rows = np.flatnonzero(here & at_random)
        if not len(rows):
            continue
        yearly = n[code] - int(np.count_nonzero(here & units.legacy))
        panels = [(period, year) for period, year, size in panel_sizes(yearly, shares) for _ in range(size)]
        total, where = len(panels), f" in stratum {name}" if len(units.names) > 1 else ""
        if total > len(rows):
            raise InputError(
                f"These panels need {total:,} different reaches{where} to give {yearly:,} a year, but there are only "
                f"{len(rows):,}. Lower n, or put fewer reaches in the long rotations."
            )
        own = rows if len(rows) < count else slice(None)
        chance = inclusion_probabilities(units.sizes[own], total)
        with stage(code / len(units.names), (code + 1) / len(units.names)):
            turn = ranking(method, units.where[own], chance, Dice(seed, name))
        parts.append(rows[turn])
        chances.append(chance[turn])
        totals.append(total)
        schedule += panels
        if method == "given":
            _check_given(units.where[parts[-1]], chances[-1], total, where)

    order, chance = np.concatenate(parts), np.concatenate(chances)
    if len(totals) > 1:  # the strata take turns in proportion
        turns = [(np.arange(len(rows)) + 0.5) / total for rows, total in zip(parts[1:], totals)]
        turn = np.concatenate([np.full(len(fixed), -1.0), *turns])
        merged = np.argsort(turn, kind="stable")
        order, chance = order[merged], chance[merged]
        schedule = [schedule[place] for place in np.argsort(turn[turn < 1], kind="stable")]
    every, start, base = np.ones(count, dtype=np.int64), np.zeros(count, dtype=np.int64), slice(len(schedule))
    every[base], start[base] = np.array(schedule, dtype=np.int64).reshape(-1, 2).T
    rotating = any(gap > 1 for gap, _ in schedule)
    selection = filled(count, "random")
    selection[np.flatnonzero(chance == 1) if not rotating else []] = "certain"
    selection[: len(fixed)] = np.where(units.census[fixed], "census", "legacy").tolist()
    panel, status = filled(count, ANY_PANEL if rotating else ANNUAL), filled(count, "replacement")
    panel[base] = [ANNUAL if gap == 1 else f"{gap}yr-{year + 1:02}" for gap, year in schedule]
    status[base] = "base"
    columns = {"draw_order": np.arange(1, count + 1), "status": status, "panel": panel, "inclusion_prob": chance}
    return order, columns | {"weight": 1 / chance, "selection": selection, "every_years": every, "start": start}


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


def filled(count: int, word: str) -> NDArray[np.object_]:
    """Give a column of one word."""
    column = np.empty(count, dtype=object)
    column.fill(word)
    return column


def fingerprint(ids: NDArray[np.object_], strata: NDArray[np.object_], places: NDArray[np.float64] | None) -> str:
    """Digest the units' ids, strata and layout to 10 m, given in the order of the ids."""
    digest, names = hashlib.sha256("\n".join(ids.tolist()).encode()), strata.tolist()
    alike = names and names.count(names[0]) == len(names)
    digest.update(f"\n{names[0]}".encode() * len(names) if alike else "\n".join(["", *names]).encode())
    if places is not None:
        cells = np.empty(places.shape, dtype="<i8")
        for column, axis in enumerate(places.T):
            layout = axis - axis[0]  # a change of datum shifts them all alike
            layout[np.isnan(layout)] = 0
            layout /= _CELL_M
            layout += _CELL_OFFSET
            cells[:, column] = np.floor(layout, out=layout)
        digest.update(cells.data)
    return "sha256:" + digest.hexdigest()[:16]
