"""What a draw remembers of its frame, so that an earlier season keeps its own lengths and species' ranges."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...feedback import Gravity, gather, warn
from ...records.arrays import Rows
from ...records.frames.lengths import known_lengths_m
from ...records.tables.table import Table
from ...records.values.ids import id_key
from ...records.values.seasons import season_year
from ...sampling.draws.roster import Mask, reaches_named
from .lineage import Lineage

History = dict[int, dict[str, Any]]  # by the year of a change: what held before it, and the ids that came or went
LENGTH, GAINED, LOST, SPLIT = "length_m", "subreaches_gained", "subreaches_lost", "pieces_split"
EARLIER_FRAME = "Total those seasons with the frame of their time and today's draw."


def histories(sample: Table) -> dict[int, History]:
    """Read the column `earlier`, by the position of each row that has it filled."""
    if "earlier" not in sample:
        return {}
    cells = sample.data["earlier"]
    rows = np.flatnonzero(cells.notna() & (cells != ""))
    read = {row: _parsed(sample, "earlier", cells.iloc[row]) for row in rows.tolist()}
    return {row: {int(year): own[year] for year in sorted(own)} for row, own in read.items()}


def held(history: History, name: str, year: int | None) -> Any:
    """Give what held in a year; None if it has not changed since.

    >>> [held({2027: {"in_coho": True}, 2030: {"in_coho": False}}, "in_coho", year) for year in (2026, 2027, 2030)]
    [True, False, None]
    """
    return next((own[name] for since, own in history.items() if year and since > year and name in own), None)


def ids_after(history: History, name: str, year: int | None) -> list[str]:
    """List the ids that came or went after a year."""
    return [id_ for since, own in history.items() if year is not None and since > year for id_ in own.get(name, ())]


def year_of_split(history: History, piece: str) -> int | None:
    """Give the first year in which a piece was apart from its reach, if the draw has it."""
    return next((year for year, own in history.items() if id_key(piece) in map(id_key, own.get(SPLIT, ()))), None)


def range_columns(frame: Table) -> list[str]:
    """Name the frame's `in_<species>` columns."""
    return sorted(name for name in frame.headers if name.startswith("in_") and name in frame)


def range_cells(frame: Table, rows: Rows) -> dict[str, NDArray[np.object_]]:
    """Give a draw's column `ranges` for some rows of a frame, if that has any."""
    codes, kinds = np.zeros(len(rows), dtype=np.int64), [dict[str, bool]()]
    for name in range_columns(frame):
        codes, found = pd.factorize(2 * codes + frame.data[name].to_numpy(dtype=bool, na_value=False)[rows])
        kinds = [kinds[code // 2] | {name: bool(code % 2)} for code in found]
    return {"ranges": np.array([*map(json.dumps, kinds)], dtype=object)[codes]} if any(kinds) else {}


def recorded_range(sample: Table, column: str) -> NDArray[np.float64]:
    """Give, by row of a draw, 1 or 0 for what it last recorded of a species' range, and NaN if nothing."""
    if "ranges" not in sample:
        return np.full(len(sample.data), np.nan)
    codes, cells = pd.factorize(sample.data["ranges"].to_numpy(dtype=object))
    values = [_parsed(sample, "ranges", cell or "{}").get(column, np.nan) for cell in cells]
    return np.array([*values, np.nan], dtype=float)[codes]


def in_range(frame: Table, sample: Table | None, column: str, season: str) -> Mask:
    """Mark the frame's rows that were in a species' range in a season. See `follow_draw` first."""
    inside = frame.data[column].to_numpy(dtype=bool, na_value=False, copy=True)
    if sample is None or "ranges" not in sample:
        return np.asarray(inside)
    ids = frame.data["reach_id"].to_numpy(dtype=object)
    rows = pd.Index(ids, dtype=object).get_indexer(sample.data["reach_id"].to_numpy(dtype=object))
    undated = (rows >= 0) & (recorded_range(sample, column) == ~inside[rows])
    for row, history in histories(sample).items():
        if rows[row] >= 0 and (then := held(history, column, season_year(season))) is not None:
            inside[rows[row]], undated[row] = then, False
    if undated.any():
        warn(
            f"{frame.name}: {column} of {reaches_named(ids[rows[undated]])} is not what the draw ({sample.name}) has "
            "recorded. The frame's is used in every season, so an earlier total may gain or lose those reaches. Give "
            "the frame to update_sample, with the first_year in which it holds.",
            Gravity.ASSUMED,
        )
    return np.asarray(inside)


@dataclass
class Followed:
    """How the frame that a run was given differs from the frames of its seasons. Ids are those of that frame."""

    pieces: dict[str, str] = field(default_factory=dict)  # for each piece of a split reach, the one that stands for it
    guessed: list[str] = field(default_factory=list)  # the lost reaches whose stratum in the frame is not known
    history: dict[str, History] = field(default_factory=dict)
    lengths: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))  # by reach, if there is any history
    own_m: dict[str, float] = field(default_factory=dict)  # of a unit's pieces, without its sub-reaches

    @classmethod
    def of(cls, lineage: Lineage, guessed: list[str]) -> Followed:
        """Gather this once the frame has been brought into agreement with the draw."""
        units = np.where(lineage.head >= 0, lineage.ids[lineage.head], lineage.drawn)
        rows = np.flatnonzero(lineage.split & lineage.main)
        made = cls(dict(zip(lineage.ids[rows], units[lineage.unit[rows]])), guessed)
        if found := histories(lineage.sample):
            frame, main = lineage.frame, np.flatnonzero(lineage.main)
            made.lengths = known_lengths_m(frame).set_axis(frame.data["reach_id"].to_numpy(dtype=object))
            own = np.bincount(lineage.unit[main], made.lengths.to_numpy(dtype=float)[main], len(units))
            own = np.where(lineage.head >= 0, own, lineage.lengths_then)
            made.history = {units[row]: history for row, history in found.items() if units[row] in made.lengths}
            made.own_m = {units[row]: own[row] for row in found}
        return made

    def not_yet(self, season: str) -> list[str]:
        """List the sub-reaches that opened after a season."""
        keys = {id_key(name) for own in self.history.values() for name in ids_after(own, GAINED, season_year(season))}
        return [name for name in self.lengths.index if id_key(name) in keys] if keys else []

    def longer_m(self, season: str, unit_of: pd.Series) -> pd.Series:
        """Give, for the sampling units that had another length in a season, how much longer they were."""
        then = {unit: held(own, LENGTH, season_year(season)) for unit, own in self.history.items()}
        longer = pd.Series({unit: m - self.own_m[unit] for unit, m in then.items() if m is not None}, dtype=float)
        if later := self.not_yet(season):
            longer = longer.sub(self.lengths[later].groupby(unit_of[later]).sum(), fill_value=0)
        return longer[longer.abs() > 1]

    def warn_of_unknown_habitat(self, habitat: pd.DataFrame, season: str) -> None:
        """Say where an expansion by length and stratum rests on what the frame has lost and the draw never had."""
        if len(guessed := habitat.index.intersection(self.guessed)):
            gather(
                "Neither the frame nor the draw has the stratum of some lost reaches, so they are put in the "
                f"commonest, and the total may be far out: {{cases}}. {EARLIER_FRAME}",
                f"{reaches_named(guessed)} in {season}, as {listed(habitat['stratum'][guessed].unique())}",
                Gravity.ASSUMED,
            )
        units = habitat.index.intersection(list(self.history))
        lost = [name for unit in units for name in ids_after(self.history[unit], LOST, season_year(season))]
        if lost := [name for name in lost if not self.lengths.get(name, 0) > 1]:
            gather(
                "The lengths of sub-reaches that have since been lost are not known, so densities and the length of "
                f"habitat leave them out: {{cases}}. {EARLIER_FRAME}",
                f"{reaches_named(lost)} in {season}",
                Gravity.ASSUMED,
            )


def _parsed(sample: Table, column: str, cell: object) -> dict[str, Any]:
    try:
        value = json.loads(str(cell))
    except ValueError:
        value = None
    if not isinstance(value, dict) or (
        column == "earlier" and not all(year.isdecimal() and isinstance(own, dict) for year, own in value.items())
    ):
        problem = f"{cell} is not as Reddframe wrote it. Give the draw unedited, or clear the cell."
        raise sample.error(problem, sample.data.index[sample.data[column] == cell], column)
    return value
