"""A `sample` table as a roster, whether it is a stored draw, part of one, spsurvey's or made by hand."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...feedback import Gravity, gather
from ...records.frames.draw_columns import (
    BASE,
    DATED_FORMAT,
    METHODS,
    NEWEST_FORMAT,
    OUT_OF_TARGET,
    REFUSED,
    REPLACEMENT,
    STATUSES,
)
from ...records.tables.table import Table
from ...records.values.ids import id_key
from ...records.values.spelling import squeezed
from ...sampling.draws.roster import Roster, State
from ...sampling.draws.weights import are_own_weights, with_stratum_means
from .sampling_units import sampling_units, stratum_codes

_PARTS = {BASE: State.BASE, REPLACEMENT: State.WAITING, REFUSED: State.REFUSED, OUT_OF_TARGET: State.OUT_OF_TARGET}
_STATES = {word: _PARTS[status] for word, status in STATUSES.items()}
_LEADING = ("reach_id", "draw_order", "status", "panel", "inclusion_prob", "weight", "stratum", "replaces", "reason")
_ALONE = ("census", "legacy", "certain")


def read_roster(sample: Table) -> Roster:
    """Check a sample and give its rows' parts in the design. Strata are `listed` only for a whole stored draw."""
    data = sample.data
    if data.empty:
        raise sample.error("the sample has no rows. Give the result of draw_sample, or a row per drawn reach.")
    newer = f"the draw has format {{values}}, and this release reads up to {NEWEST_FORMAT}. Install a newer Reddframe."
    sample.refuse(numbers(sample, "draw_format") > NEWEST_FORMAT, newer, "draw_format")
    if "reach_id" in sample and data["reach_id"].notna().all():
        ids = data["reach_id"].to_numpy(dtype=object)
    else:
        ids = np.array([f"in row {row}" for row in data.index], dtype=object)
    if len(again := np.flatnonzero(pd.Index(ids, dtype=object).duplicated(keep=False))):
        problem = f"{listed(dict.fromkeys(ids[again]))} occurs more than once. Give each reach one row."
        raise sample.error(problem, data.index[again], "reach_id")
    state = states(sample)
    strata, names = stratum_codes(sample)
    weight, stated = numbers(sample, "weight"), numbers(sample, "inclusion_prob")
    with np.errstate(divide="ignore"):
        chance = np.where(weight > 0, 1 / weight, np.where(stated > 0, stated, np.nan))
    if "selection" in sample:
        certain = data["selection"].isin(_ALONE).to_numpy()
    else:
        certain = (chance == 1) & (state != State.WAITING)
    every, first = numbers(sample, "every_years"), numbers(sample, "first_year")
    sample.refuse((every > 1) & np.isnan(first), "a rotating panel needs its first year. Fill it in.", "first_year")
    opened, closed = numbers(sample, "opened_year"), numbers(sample, "closed_year")
    sample.refuse(closed < opened, "the reach closes before its opened_year. Correct one of them.", "closed_year")
    planned = (state != State.WAITING) & (chance > 0) & (weight != 0)
    if planned.any():
        problem = "a base reach needs a weight above 0. Fill it in, or correct the reach's status."
        unweighed = (state == State.BASE) & ~planned & np.isnan(closed)
        sample.refuse(unweighed, problem, "weight" if "weight" in sample else "inclusion_prob")
    roster = Roster(
        ids, strata, names, np.zeros(len(names), dtype=bool), state, chance, planned, certain,
        numbers(sample, "draw_order"), every, first, _replaced_rows(sample, ids), opened, closed,
        numbers(sample, "size_cv"),
    )  # fmt: skip
    roster.strike_early_losses()
    if is_whole_draw(sample) and (stated > 0).all():
        roster.chance, roster.listed[:] = stated, True
        roster.strike_early_losses()
        if "weight" not in sample or are_own_weights(roster, weight * stated):
            return roster
        text = "these are not the draw's own weights; used as they are."
        sample.report("warning", "edited", None, text, "weight", gravity=Gravity.ASSUMED)
        roster.chance, roster.listed[:] = chance, False
    roster.chance = with_stratum_means(chance, roster.groups)
    return roster


def numbers(table: Table, name: str) -> NDArray[np.float64]:
    """Give a column of numbers, all NaN if the table lacks it."""
    return table.data[name].to_numpy(dtype=float, copy=True) if name in table else np.full(len(table.data), np.nan)


def is_whole_draw(sample: Table) -> bool:
    """Whether the table has all the rows that draw_sample gave it."""
    return "frame_units" in sample and bool((pd.to_numeric(sample.data["frame_units"]) == len(sample.data)).all())


def check_weights_year(sample: Table, year: int | None) -> None:
    """Stop at an extract of a draw whose frame has changed, and warn of its list for one year used in another."""
    if is_whole_draw(sample) or not (numbers(sample, "draw_format") >= DATED_FORMAT).any():
        return
    if "frame_units" in sample:
        raise sample.error(
            "these are only some rows of a draw whose frame differs from year to year, and do not tell the frame's "
            "size in a season. Give every row of the draw, with any values left blank where there was no survey, or "
            "that year's list from select_reaches."
        )
    years = pd.to_numeric(sample.data["year"], errors="coerce").dropna() if "year" in sample else ()
    if year is not None and year not in {*years}:
        gather(
            f"{sample.name} was not listed for {{cases}}, and the frame differs from year to year, so its weights "
            "may stand for another year's frame. Give the whole draw, or the list that select_reaches makes for that "
            "year.",
            str(year),
            Gravity.MISREAD,
        )


def is_balanced(sample: Table) -> bool:
    """Whether the sample says that it is spatially balanced."""
    return "draw_method" in sample and all(str(word).lower() in METHODS for word in sample.data["draw_method"].unique())


def as_stored(sample: Table) -> pd.DataFrame:
    """Give a copy of a sample, with the whole numbers and column order that it was stored with."""
    data = sample.data.copy()
    years = ("every_years", "first_year", "opened_year", "closed_year")
    for name in ("draw_order", *years, "frame_units", "draw_format", "seed", "length_m"):
        if name in data and (values := pd.to_numeric(data[name], errors="coerce")).count() == data[name].count():
            whole = name != "length_m" and (values.dropna() % 1 == 0).all()
            data[name] = values.astype(("Int64" if values.isna().any() else "int64") if whole else float)
    return data[[name for name in _LEADING if name in data] + [name for name in data if name not in _LEADING]]


def states(sample: Table) -> NDArray[np.int8]:
    """Read the status column. Without one, every row is a base reach."""
    if "status" not in sample:
        return np.full(len(sample.data), State.BASE, dtype=np.int8)
    codes, words = pd.factorize(sample.data["status"].to_numpy(dtype=object))
    state = np.array([*(_STATES.get(squeezed(word), -1) for word in words), -1], dtype=np.int8)[codes]
    sample.refuse(codes < 0, "the cell is blank. Write base, replacement, refused or out_of_target.", "status")
    sample.refuse(state < 0, "{values} is not a status. Write base, replacement, refused or out_of_target.", "status")
    return state


def warn_of_lost_subreaches(frame: Table, sample: Table) -> None:
    """Warn where a sample made by hand marks a sub-reach as lost, though its reach is not."""
    if "draw_format" in sample or "subreach_of" not in frame or "status" not in sample:
        return
    ids = sample.data["reach_id"]
    units, lost = ids.map(sampling_units(frame)), states(sample) >= State.REFUSED
    if (short := lost & units.notna() & ~units.isin(ids[lost])).any():
        text = (
            f"only a whole sampling unit can be lost, so the mark on the sub-reach {listed(ids[short])} is not used, "
            "and it counts as having no redds. If it may have some, mark its reach "
            f"({listed(units[short].unique())}), or give the length walked on its visits as surveyed_m."
        )
        sample.report("warning", "marked_subreach", ids.index[short], text, "status", gravity=Gravity.ASSUMED)


def _replaced_rows(sample: Table, ids: NDArray[np.object_]) -> NDArray[np.int64]:
    rows = np.full(len(ids), -1)
    if "replaces" in sample and (given := sample.data["replaces"].notna().to_numpy()).any():
        named = sample.data["replaces"].to_numpy(dtype=object)[given]
        known = {text: row for row, text in enumerate(ids)}
        if not all(text in known for text in named):
            known = {id_key(text): row for text, row in known.items()} | known
        rows[given] = [known.get(text, known.get(id_key(text), -1)) for text in named]
    return rows
