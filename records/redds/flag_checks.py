"""Checks on the run of sightings of each flagged redd."""

from __future__ import annotations

import numpy as np
import pandas as pd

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

    def warn(mask: np.ndarray, check: str, text: str) -> None:
        redds.report("warning", check, rows[mask], text, values=ids[mask])

    shared = opens & (np.bincount(name[opens])[name] > 1)
    text = "the id {values} is used in more than one place, or again for a new redd. Each is counted as its own redd."
    warn(shared, "id_in_two_places", text)
    moved = np.hypot(x - x[first], y - y[first]) > 2 * SAME_PLACE_M
    moved |= (reach != reach[first]) & (np.minimum(reach, reach[first]) >= 0)
    text = "redd {values} is recorded in another place than at first. It is counted once, where it was first seen."
    warn(moved, "id_in_two_places", text)

    gone_before = np.cumsum(age == GONE) - (age == GONE)
    text = "redd {values} is seen again after it was recorded as gone. It is counted once; check the ages."
    warn((gone_before > gone_before[first]) & (age < GONE) & ~repeat, "back_after_gone", text)
    text = "redd {values} is recorded as new after an earlier sighting. It is counted once; check the id and age."
    warn(~opens & ~repeat & (age == NEW), "new_twice", text)
    text = "redd {values} is gone or hidden at its first sighting. Check the id, and whether an earlier row is missing."
    warn(opens & (age >= GONE), "never_seen", text)

    settled = species[first_with(redd, species >= 0)]
    text = "redd {values} was given another species earlier. The first identification stands."
    warn((species >= 0) & (species != settled), "species_conflict", text)

    if "age" not in redds.headers and (~opens & ~repeat).any():
        text = "there is no age column, so every later sighting of a redd is taken as still visible. If a column says "
        redds.report("warning", "no_ages", None, text + "which are gone, name it with columns: age=YourHeader.")
    aged = age[opens & ~np.isnan(age)]
    if len(aged) >= 20 and (aged == NEW).mean() < 0.25:
        text = "most redds are older than age 1 (new) when first seen. If your ages mean something else, set codes."
        redds.report("warning", "age_codes", None, text, "age")
    text = "redd {values} is recorded more than once on this day. The row with the lowest age is used."
    warn(repeat, "repeated_sighting", text)
    redds.drop(rows[repeat], "repeats a sighting of the same redd on the same day")
    return marks[~marks.index.isin(rows[repeat])].copy() if repeat.any() else marks


def _report_unnamed(redds: Table, marks: pd.DataFrame) -> None:
    if (marks["name"].to_numpy() >= 0).all():
        return
    unnamed = marks[marks["name"].to_numpy() < 0]
    text = "a sighting with no id and an age above 1 is taken as a redd seen before, not as a new one."
    redds.report("info", "no_redd_id", unnamed.index[unnamed["age"] > NEW], text)
    if marks["age"].notna().any():
        text = "the sighting has neither id nor age, and is counted as a new redd. Fill in one of them."
        redds.report("warning", "no_redd_id", unnamed.index[unnamed["age"].isna()], text)
    twins = unnamed["x"].notna() & unnamed.duplicated(["day", "x", "y", "age", "species_code"])
    twins &= ~unnamed.index.isin(redds.copies)
    text = "another row without an id has the same day and coordinates. Both are counted; remove one if it is a repeat."
    redds.report("warning", "repeated_sighting", unnamed.index[twins], text)
