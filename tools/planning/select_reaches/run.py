"""List one year's reaches from a stored draw."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....errors import InputError, counted, listed
from ....feedback import Gravity, note, warn
from ....records.frames.draw_columns import STATUSES
from ....records.frames.panel_tables import years_between
from ....records.tables.table import Table
from ....records.values.spelling import squeezed
from ....sampling.draws.roster import Mask, Roster, State, group_name, tally_by_state
from ....sampling.draws.weights import not_needed, weigh
from ...design.drawn_frame import check_frame
from ...design.frame_changes import closed_water, restored, warn_of_reopened
from ...design.lineage import Lineage
from ...design.stored_draw import as_stored, check_weights_year, numbers, read_roster


def run(sample: Table, year: int | None, replacements: int, frame: Table | None) -> dict[str, Any]:
    """Pick the base reaches of the panels that are due, and weigh them for that year."""
    roster = read_roster(sample).in_year(year)
    if "frame_units" in sample:
        check_weights_year(sample, year)
    sample.tally = tally_by_state(roster.state)
    if frame is not None:
        check_frame(frame, sample)
        if roster.dated:
            _check_habitat(Lineage(frame, sample), roster, year)
    if (roster.every_years > 1).any():
        if year is None:
            raise InputError(f"{sample.name} has rotating panels. Give year, the year in which the season starts.")
        if year < (first := int(np.nanmin(roster.first_year))):
            raise InputError(f"year is {year}, but the panels of {sample.name} start in {first}. Give a later year.")
    due = roster.due(year) & (roster.state == State.BASE)
    due &= ~not_needed(roster, due & ~np.isnan(roster.closed))  # until the reach that it replaces has closed
    _warn_of_listing_all(sample, due, year)
    if not due.any():
        raise sample.error("no base reach is due in that year. Check the year and the status column.")

    rows = np.flatnonzero(due)
    rows = rows[np.lexsort((roster.ids[rows], roster.order[rows]))]
    for stratum in np.unique(roster.strata[roster.in_frame(year)]) if replacements else ():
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
        if weighed.size_cv2.any():  # the reaches out of target, which show it, are not listed
            doubt = np.full(len(due), np.nan)
            doubt[weighed.rows] = np.sqrt(weighed.size_cv2)
            reaches["size_cv"] = doubt
    if year is not None:
        reaches["year"] = year
    return {"reaches": reaches.take(rows).drop(columns="frame_units", errors="ignore")}


def _check_habitat(lineage: Lineage, roster: Roster, year: int | None) -> None:
    """Warn of what would be right in an earlier frame, but is not in that of the year."""
    warn_of_reopened(lineage.frame, closed_water(lineage), year)
    if (lost := lineage.gone & restored(lineage) & roster.in_frame(year) & np.isnan(roster.closed)).any():
        warn(
            f"{lineage.frame.name} lacks {roster.named(lost)}, which the draw has as added habitat. If it has been "
            "lost again, record that with update_sample (frame and first_year), or totals will still count it.",
            Gravity.ASSUMED,
        )


def _warn_of_listing_all(sample: Table, due: Mask, year: int | None) -> None:
    """Warn where a table made elsewhere does not say which of its reaches wait, or when its panels are due."""
    count = counted(int(due.sum()), "reach", "reaches")
    if "draw_order" in sample and not any(name in sample for name in ("status", "panel", "weight", "inclusion_prob")):
        warn(
            f"{sample.name} has an order but no status, so all its {count} are listed. If it ranks a whole frame, give "
            "it to draw_sample with the method given and your n.",
            Gravity.MISREAD,
        )
    if "draw_format" in sample:
        return
    undated = due & np.isnan(numbers(sample, "every_years"))
    names = sample.data["panel"][undated].dropna().unique() if "panel" in sample else []
    spelled = {squeezed(name): name for name in names}
    panels = [name for word, name in spelled.items() if years_between(name) != 1 and word not in STATUSES]
    starts = {f"{start:.0f}" for start in numbers(sample, "first_year")[undated] if not np.isnan(start)}
    if len(panels) > 1 or any(years_between(name) > 1 for name in panels):
        which = f"the panels {listed(panels)}"
    elif len(starts) > 1:
        which = f"the reaches that start in {listed(sorted(starts))}"
    else:
        return
    lacking = "every_years" if "first_year" in sample else "every_years and first_year"
    text = (
        f"nothing says when {which} are due, so the list{f' for {year}' if year else ''} has them all: {count}. If "
        f"they take turns, add {lacking} to each reach."
    )
    sample.ask("undated_panels", None, text, as_read="List every panel")
