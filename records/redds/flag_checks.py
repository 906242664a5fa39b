"""Checks on the run of sightings of each flagged redd."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...feedback import Gravity, open_question
from ..doubts.repeats import first_twins
from ..tables.table import Table
from .identity import GONE, NEW, SAME_PLACE_M, first_with


def check_histories(redds: Table, marks: pd.DataFrame) -> pd.DataFrame:
    """Report what is odd in the redds' histories, and give `marks` without the repeats of a sighting."""
    _report_unnamed(redds, marks)
    named = np.flatnonzero(marks["name"].to_numpy() >= 0)
    if not len(named):
        return marks
    named = named[np.argsort(marks["redd"].to_numpy()[named], kind="stable")]
    rows = marks.index[named]
    ids, name, reach, species, redd, day, age, x, y = (
        marks[column].to_numpy()[named]
        for column in ("redd_id", "name", "reach", "species_code", "redd", "day", "age", "x", "y")
    )
    opens = np.append(True, redd[1:] != redd[:-1])
    first = np.flatnonzero(opens)[np.cumsum(opens) - 1]
    repeat = ~opens & (day == np.roll(day, 1))

    def warn(mask: np.ndarray, check: str, text: str, gravity: Gravity | None = None) -> None:
        redds.report("warning", check, rows[mask], text, values=ids[mask], gravity=gravity)

    # Where most ids are used again, that is how the crews number. A rare case, or an old redd, may be a slip.
    shared = opens & (np.bincount(name[opens])[name] > 1)
    slip = shared.sum() < opens.sum() / 5 or (age[shared] > NEW).any()
    text = (
        "the id {values} is used in another reach or place, or for a new redd at a later visit. Those are counted as "
        "different redds; if they are one, correct the reach, place or age."
    )
    warn(shared, "id_in_two_places", text, Gravity.ROWS if slip else None)
    moved = np.hypot(x - x[first], y - y[first]) > 2 * SAME_PLACE_M
    moved |= (reach != reach[first]) & (np.minimum(reach, reach[first]) >= 0)
    text = "redd {values} is recorded in another place than at first. It is counted once, where it was first seen."
    warn(moved, "id_in_two_places", text)

    gone_before = np.cumsum(age == GONE) - (age == GONE)
    text = "redd {values} is seen again after it was recorded as gone. It is counted once; check the ages."
    warn((gone_before > gone_before[first]) & (age < GONE) & ~repeat, "back_after_gone", text)
    text = "redd {values} is recorded as new after an earlier sighting. It is counted once; check the id and age."
    warn(~opens & ~repeat & (age == NEW), "new_twice", text, Gravity.ROWS)
    text = "redd {values} is gone or hidden at its first sighting. Check the id, and whether an earlier row is missing."
    warn(opens & (age >= GONE), "never_seen", text)

    settled = species[first_with(redd, species >= 0)]
    text = "redd {values} was given another species earlier. The first identification stands."
    warn((species >= 0) & (species != settled), "species_conflict", text, Gravity.ROWS)

    if "age" not in redds.headers and (~opens & ~repeat).any():
        text = "there is no age column, so every later sighting of a redd is taken as still visible. If a column says "
        text += "which are gone, name it with columns: age=YourHeader."
        redds.report("warning", "no_ages", None, text, gravity=None)
    text = "redd {values} is recorded more than once on this day. The row with the lowest age is used."
    others = repeat & (age == np.roll(age, 1)) & (age > NEW)  # of a redd that is counted already
    if (repeat & ~others).any():
        pairs = np.flatnonzero(repeat | np.roll(repeat, -1))
        twins = first_twins(redds, redds.data.index.get_indexer(rows[pairs]))
        others[pairs[(twins != np.arange(len(pairs))) & ~np.isnan(x[pairs])]] = True  # the very same point
    warn(repeat, "repeated_sighting", text, Gravity.ROWS if (repeat & ~others).any() else None)
    redds.drop(rows[repeat], "repeats a sighting of the same redd on the same day")
    return marks[~marks.index.isin(rows[repeat])].copy() if repeat.any() else marks


def ask_about_missing_ages(redds: Table) -> None:
    """Ask, for an estimate that allows for lost redds, whether redds followed without ages were all still there."""
    followed = any(problem.check == "no_ages" for problem in redds.problems)
    if followed and not open_question(f"{redds.role}.unread_column.age"):
        text = "no age says which redds were gone, so the allowance for lost redds, and the total, may be too low."
        redds.ask("no_ages", None, text, as_read="Take every sighting as visible", gravity=Gravity.ASSUMED)


def _report_unnamed(redds: Table, marks: pd.DataFrame) -> None:
    if (marks["name"].to_numpy() >= 0).all():
        return
    unnamed = marks[marks["name"].to_numpy() < 0]
    text = "a sighting with no id and an age above 1 is taken as a redd seen before, not as a new one."
    redds.report("info", "no_redd_id", unnamed.index[unnamed["age"] > NEW], text)
    if marks["age"].notna().any():
        text = "the sighting has neither id nor age, and is counted as a new redd. Fill in one of them."
        redds.report("warning", "no_redd_id", unnamed.index[unnamed["age"].isna()], text)
    twins = unnamed["x"].notna() & unnamed.duplicated(["day", "x", "y", "age", "species_code"], keep=False)
    if twins.any():  # the reader has asked about those that are alike in every column
        alike = unnamed[twins]
        alike = alike[first_twins(redds, redds.data.index.get_indexer(alike.index)) == np.arange(len(alike))]
        rows = alike.index[alike.duplicated(["day", "x", "y", "age", "species_code"]) & ~(alike["age"] > NEW)]
        text = "another row without an id has the same day and coordinates. Both are counted; remove any repeat."
        redds.report("warning", "repeated_sighting", rows, text)
