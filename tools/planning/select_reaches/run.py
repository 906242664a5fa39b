"""List one year's reaches from a stored draw."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....errors import InputError, counted
from ....feedback import note
from ....records.tables.table import Table
from ....sampling.draws.roster import State, group_name, tally_by_state
from ....sampling.draws.weights import weigh
from ...design.frame_roster import frame_roster
from ...design.stored_draw import as_stored, read_roster


def run(sample: Table, year: int | None, replacements: int, frame: Table | None) -> dict[str, Any]:
    """Pick the base reaches of the panels that are due, and weigh them for that year."""
    roster = read_roster(sample)
    sample.tally = tally_by_state(roster.state)
    if frame is not None:
        frame_roster(frame, sample)
    if (roster.every_years > 1).any():
        if year is None:
            raise InputError(f"{sample.name} has rotating panels. Give year, the year in which the season starts.")
        if year < (first := int(np.nanmin(roster.first_year))):
            raise InputError(f"year is {year}, but the panels of {sample.name} start in {first}. Give a later year.")
    due = roster.due(year) & (roster.state == State.BASE)
    if not due.any():
        raise sample.error("no base reach is due in that year. Check the year and the status column.")

    rows = np.flatnonzero(due)
    rows = rows[np.lexsort((roster.ids[rows], roster.order[rows]))]
    for stratum in range(len(roster.names) if replacements else 0):
        queue = roster.queue(stratum)
        if np.isnan(roster.order[queue]).any():
            raise sample.error("the replacements have no order. Give each a draw_order.")
        if len(queue) < replacements:
            note(
                f"{counted(replacements, 'replacement')} asked for, but {group_name(roster, 2 * stratum)} has only "
                f"{len(queue):,} left. All of them are listed."
            )
        rows = np.append(rows, queue[:replacements])

    reaches = as_stored(sample)
    if roster.planned.any():
        weighed = weigh(roster, due, np.ones(len(due), dtype=bool), year)
        weights = np.full(len(due), np.nan)
        weights[weighed.rows] = weighed.weights
        reaches["inclusion_prob"], reaches["weight"] = np.minimum(1 / weights, 1), weights
    if year is not None:
        reaches["year"] = year
    return {"reaches": reaches.take(rows).drop(columns="frame_units", errors="ignore")}
