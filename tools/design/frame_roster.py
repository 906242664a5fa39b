"""A sample laid on its frame, and how large each stratum is."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, listed
from ...feedback import Gravity, warn
from ...records.arrays import Rows
from ...records.frames.draw_columns import CENSUS, UNSTRATIFIED, stratum_in_frame
from ...records.tables.columns import parse_column
from ...records.tables.table import Table
from ...sampling.draws.roster import Roster, State
from .sampling_units import marked_units, stratum_codes, unit_rows
from .stored_draw import is_whole_draw, read_roster

_OTHER_UNITS = 10  # weights that miss the frame's size by this factor are not counts of reaches


def refuse_extract(frame: Table) -> None:
    """Stop if what is given as the frame is a year's list or a field pack."""
    from_a_pack = "utm_crs" in frame and "replacement" in frame
    if from_a_pack or ("draw_format" in frame and not is_whole_draw(frame)):
        raise frame.error(
            "these are only the reaches drawn for survey, which as a frame would make the sample look like a census. "
            "Give the whole frame that they were drawn from."
        )


def frame_roster(frame: Table, sample: Table | None) -> tuple[Roster, Rows]:
    """Give a roster of the frame's sampling units, and the position of each in the frame. See `follow_draw` first."""
    refuse_extract(frame)
    parents = unit_rows(frame)
    is_unit = parents == np.arange(len(parents))
    rows, ids = np.flatnonzero(is_unit), frame.data["reach_id"].to_numpy(dtype=object)
    if sample is None:
        roster = Roster.blank(ids[rows], *stratum_codes(frame, is_unit), State.OPEN)
        if CENSUS.name in frame:
            roster.certain = marked_units(frame, parse_column(frame, CENSUS), parents)[rows]
            roster.state[roster.certain] = State.BASE
        return roster, rows

    drawn = read_roster(sample)
    source = pd.Index(drawn.ids, dtype=object).get_indexer(ids[rows])
    found = source >= 0
    if not (drawn.state[source[found]] != State.WAITING).any():
        raise sample.error(
            f"none of its drawn reaches ({listed(drawn.ids[drawn.state != State.WAITING])}) is a sampling unit of "
            f"{frame.name}. Give the frame that the sample was drawn from."
        )
    roster = drawn.laid_on(ids[rows], source)
    placed = _place_in_strata(roster, frame, is_unit, found, "stratum" in sample)
    if "draw_format" in sample and not drawn.listed.all() and drawn.planned.any():
        # The frame cannot tell which of the reaches that are not listed were added, split or merged since the draw.
        recut = frame.data.filter(["split_from", "merged_from"]).notna().any(axis=None)
        placed &= not (drawn.dated or recut)
    return _sized(roster, drawn, frame, sample, found, placed), rows


def _place_in_strata(
    roster: Roster, frame: Table, is_unit: NDArray[np.bool_], found: NDArray[np.bool_], stratified: bool
) -> bool:
    """Give the units that the sample lacks a stratum, and say whether every unit's stratum is then known."""
    if not stratified:
        roster.strata, roster.names = stratum_codes(frame, is_unit)
        return True
    if found.all():
        return True
    if UNSTRATIFIED in roster.names and {*map(stratum_in_frame, roster.names)} == {UNSTRATIFIED}:
        roster.strata[~found] = roster.names.index(UNSTRATIFIED)
        return True
    codes, names = stratum_codes(frame, is_unit)
    if not set(names) & set(roster.names):
        return len(roster.names) == 1
    roster.names = [*roster.names, *(name for name in names if name not in roster.names)]
    roster.strata[~found] = np.array([roster.names.index(name) for name in names])[codes[~found]]
    return True


def _sized(
    roster: Roster, drawn: Roster, frame: Table, sample: Table, found: NDArray[np.bool_], placed: bool
) -> Roster:
    """Take each stratum's size from the frame where the reaches' chances allow it, and else from the weights."""
    if not placed and drawn.listed.all():
        roster.names, placed = [*roster.names, "of the new reaches"], True
        roster.strata[~found] = len(roster.names) - 1
    if not placed and not roster.planned.any():
        raise sample.error("its strata have no sizes. Add a weight column to it, or a stratum column to the frame.")
    adjusted = "replaces" in sample and not drawn.listed.all() and not drawn.lost.any()
    known, whole = np.zeros(len(roster.names), dtype=bool), is_whole_draw(sample)
    for code, name in enumerate(roster.names):
        here = (roster.strata == code) & ~roster.certain
        chances = roster.chance[here & found & ~np.isnan(roster.chance)]
        equal = not len(chances) or np.ptp(chances) <= 1e-4 * chances.max()
        # Weights say more than the frame can when edited in a stored draw, or adjusted in part of one.
        telling = len(chances) and (adjusted or whole)
        known[code] = drawn.listed.all() or (placed and equal and not telling)
        if known[code]:
            roster.chance[here & (~found | np.isnan(roster.chance))] = chances.mean() if len(chances) else 1.0
        size = np.sum(1 / roster.chance[here & roster.planned])
        shrunk = (here & (roster.state == State.OUT_OF_TARGET) & ~roster.planned).any()  # by update_sample
        if known[code] and not (drawn.listed.all() or shrunk) and size and abs(size / here.sum() - 1) > 0.02:
            where = f" of stratum {name}" if len(roster.names) > 1 else ""
            warn(
                f"The weights{where} in {sample.name} sum to {size:,.6g}, but {frame.name} has "
                f"{np.count_nonzero(here):,} such reaches. The frame's count was used.",
                Gravity.ASSUMED,
            )
    roster.chance[np.isnan(roster.chance)] = 1.0
    if not known.any():
        _check_sum(float(np.sum(1 / roster.chance[roster.planned])), len(roster.ids), frame, sample)
    return replace(roster, listed=known)


def _check_sum(size: float, units: int, frame: Table, sample: Table) -> None:
    text = f"The weights in {sample.name} sum to {size:,.6g}, but {frame.name} has {units:,} reaches."
    if not units / _OTHER_UNITS < size < units * _OTHER_UNITS:
        raise InputError(f"{text} Give weights as numbers of reaches, not as lengths.")
    if abs(size / units - 1) > 0.25:
        warn(f"{text} The weights were used as they are: check that they are numbers of reaches.", Gravity.MISREAD)
