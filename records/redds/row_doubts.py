"""Doubts about which sightings are one redd: ids that may not name a redd, and ages that may mean something else."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, listed
from ...feedback import Gravity
from ...questions import Answer
from ..arrays import Rows
from ..tables.table import Table
from ..values import vocabulary as words
from ..values.cells import Cells
from .identity import NEW, redd_numbers

Marks = Mapping[str, np.ndarray]
_SAME_FIX_M = 0.5
_MOST = 0.8


def settled_numbers(redds: Table, marks: Marks, order: Rows) -> Rows:
    """Give `redd_numbers`, after asking where the ids or ages may mislead. `order` sorts the table as `marks` is."""
    redd = redd_numbers(marks)
    if (marks["name"] >= 0).any():
        for doubt in (_ask_about_words, _ask_about_one_day, _ask_about_restarts):
            redd = doubt(redds, marks, order, redd)
    _ask_about_ages(redds, marks, redd)
    return redd


def _count(redd: Rows) -> int:
    return int(np.count_nonzero(np.bincount(redd[redd >= 0])))


def _ask(redds: Table, check: str, rows: Rows, found: str, readings: tuple[Rows, Rows], label: str, means: str) -> Rows:
    """Ask whether some rows that share an id are different redds, and give the reading that is chosen."""
    joined, apart = readings
    text = f"{found} Counted {counted(_count(joined), 'redd')}. If {means}, there are {_count(apart):,}."
    answers = [Answer(label, word="separate")]
    if _count(apart) == len(apart):  # the ids then say nothing
        answers.append(Answer("Leave the ids unread", {"columns": {f"{redds.role}.redd_id": ""}}))
    labels = redds.data.index[np.sort(rows)]
    word = redds.ask(check, labels, text, *answers, as_read="Count one redd for each id", column="redd_id")
    return apart if word == "separate" else joined


def _ask_about_words(redds: Table, marks: Marks, order: Rows, redd: Rows) -> Rows:
    """Catch a word such as "new" that stands many times among numbered ids."""
    later = np.flatnonzero((marks["name"] >= 0) & (redd != np.arange(len(redd))) & ~(marks["age"] > NEW))
    ids = redds.data["redd_id"].to_numpy(dtype=object)
    worded = {text for text in set(ids[order[later]]) if not re.search("[1-9]", text)}
    if not worded:
        return redd
    distinct = set(ids) - {None} - worded
    if len(distinct) < 3 * len(worded) or sum(bool(re.search(r"\d", text)) for text in distinct) < _MOST * len(
        distinct
    ):
        return redd
    mask = pd.Series(ids[order]).isin(worded).to_numpy()
    apart = np.where(mask & ~(marks["age"] > NEW), np.arange(len(redd)), redd)
    found = f"{listed(sorted(worded))} is read as one redd's id, but is unlike the others and stands in several rows."
    return _ask(redds, "id_is_a_word", order[mask], found, (redd, apart), "Count these rows apart", "it means no id")


def _ask_about_one_day(redds: Table, marks: Marks, order: Rows, redd: Rows) -> Rows:
    """Catch one id on one day at several places, or on many rows, as when a tablet's counter sticks."""
    named = np.flatnonzero(marks["name"] >= 0)
    named = named[np.argsort(redd[named], kind="stable")]
    again = np.append(False, (np.diff(redd[named]) == 0) & (np.diff(marks["day"][named]) == 0))
    if "observer" in marks:  # two observers each take their own fix of a redd
        again &= np.diff(marks["observer"][named], prepend=0) == 0
    if not again.any():
        return redd
    group = np.cumsum(~again) - 1
    moved = again & (np.hypot(*(np.diff(marks[axis][named], prepend=np.nan) for axis in "xy")) > _SAME_FIX_M)
    unplaced = again & np.isnan(marks["x"][named]) & ~(marks["age"][named] > NEW)
    extra = named[(moved & ~(marks["age"][named] > NEW)) | (unplaced & (np.bincount(group, unplaced)[group] > 1))]
    if not len(extra):
        return redd
    apart = redd.copy()
    apart[extra] = extra
    ids = listed(dict.fromkeys(redds.data["redd_id"].to_numpy(dtype=object)[order[extra]]))
    found = f"the id {ids} stands {'at different places' if moved.any() else 'in three or more rows'} on one day."
    means = "each of these rows is a redd of its own"
    return _ask(redds, "id_on_one_day", order[extra], found, (redd, apart), "Count these rows apart", means)


def _ask_about_restarts(redds: Table, marks: Marks, order: Rows, redd: Rows) -> Rows:
    """Catch numbers that start from 1 at each visit, where neither ages nor places show a redd seen again."""
    named = np.flatnonzero(marks["name"] >= 0)
    later = named[marks["day"][named] != marks["day"][redd[named]]]
    if not len(later) or (marks["age"] > NEW).any():
        return redd
    recurring = len(named) - len(np.unique(marks["name"][named] * (marks["reach"].max() + 2) + marks["reach"][named]))
    if np.count_nonzero(~np.isnan(marks["x"][later])) >= _MOST * recurring:
        return redd  # the same ids are found at the same places
    found = Cells.of(redds.data["redd_id"].iloc[order[named]])
    ends = [re.search(r"\d{1,9}$", text or "") for text in found.texts]
    numbers = pd.Series(found.spread([int(end[0]) if end else -1 for end in ends], np.int64))
    day, reach = marks["day"][named], marks["reach"][named]
    if not any(_start_from_one(numbers, visit, np.isin(named, later)) for visit in ([day, reach], [day])):
        return redd
    visit = pd.factorize(redd[named] * 1_000_000 + (day - day.min()))[0]
    apart = redd.copy()
    apart[named] = named[np.unique(visit, return_index=True)[1]][visit]
    text = "the numbers start again at each visit, and no age shows whether a redd was seen before."
    label, means = "Count each visit's redds as new", "each visit's redds are new"
    return _ask(redds, "ids_restart", order[later], text, (redd, apart), label, means)


def _start_from_one(numbers: pd.Series, visit: list[np.ndarray], seen_before: NDArray[np.bool_]) -> bool:
    """Whether most of the visits that use a number again count 1, 2, 3 and so on."""
    visits = numbers.groupby(visit)
    counting = visits.transform("min").isin((0, 1)) & (visits.transform("max") <= 1.1 * visits.transform("size"))
    return bool(counting[seen_before].mean() >= _MOST)


def _ask_about_ages(redds: Table, marks: Marks, redd: Rows) -> None:
    """Ask what the ages mean where too few redds are ever new."""
    age, unnamed = marks["age"], redd < 0
    if "age" not in redds.headers or not (age > NEW).any():
        return
    first = age[(redd == np.arange(len(redd))) & ~np.isnan(age)]
    # A reach cannot show more old redds on one day than have been found in it.
    seen = pd.Series(np.ones(unnamed.sum())).groupby([marks["reach"][unnamed], marks["day"][unnamed]]).sum()
    most = seen.groupby(level=0).max()
    known = pd.Series(marks["reach"][redd == np.arange(len(redd))]).value_counts().reindex(most.index, fill_value=0)
    unfound = (most - known).clip(lower=0).sum()
    if unfound > _count(redd) / 2:
        shifted = _count(redd) + np.count_nonzero(unnamed & (age == age[unnamed].min()))
        text = (
            "a row with no id and an age above 1 is read as a redd seen before, but too few were ever new (age 1). "
            f"{counted(_count(redd), 'redd is', 'redds are')} new. If age {age[unnamed].min():g} is new, "
            f"there are {shifted:,}."
        )
        lowest, gravity = age[unnamed].min(), Gravity.MISREAD
        others = [Answer("Count every row as a redd", {"columns": {f"{redds.role}.age": ""}})]
        text += f" If every row is a different redd, there are {_count(redd) + int(unnamed.sum()):,}."
    elif len(first) >= 8 and (first == NEW).mean() < 0.25:
        text = (
            f"{np.count_nonzero(first > NEW):,} of {counted(len(first), 'redd')} are older than age 1 (new) when first "
            "seen. Each is counted, but if your ages mean something else, the allowance for missed redds is wrong."
        )
        lowest, gravity, others = first[first > NEW].min(), Gravity.ASSUMED, []
    else:
        return
    written = filter(None, Cells.of(redds.stored[redds.headers["age"]]).texts)
    ages = {own: int(code) for own in written if (code := words.age_named(own) or "").isdigit()}
    codes = {f"age.{own}": str(code - int(lowest) + NEW) for own, code in sorted(ages.items()) if code >= lowest}
    if codes and not any(key.startswith("age.") for key in redds.reading.codes):
        others.insert(0, Answer(f"Read age {lowest:g} as new", {"codes": codes}))
    redds.ask("age_codes", None, text, *others, as_read="Keep the ages", column="age", gravity=gravity)
