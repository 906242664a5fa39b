"""A table of panels kept by hand, which seldom says outright which reaches wait or how often each panel is due."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...feedback import Gravity, note
from ...questions import Answer
from ..tables.table import Table
from .draw_columns import BASE, REPLACEMENT, STATUSES
from .spsurvey_draws import words_of

_YEARS = {"annual": 1, "yearly": 1, "every year": 1, "biennial": 2, "triennial": 3}
_NUMBERED = re.compile(r"(?<![\d.])([1-9]\d?)[ _-]?(?:y|yrs?|years?)(?![a-z])(?![ _-]?(?:19|20)\d\d)")


def years_between(panel: str) -> float:
    """Give the years from one survey to the next that a panel's name states, or NaN.

    >>> [years_between(name) for name in ("Annual", "3yr-02", "12-year B", "Year 3", "Panel 2 Year 2026", "B")]
    [1, 3, 12, nan, nan, nan]
    """
    name = panel.casefold()
    if (found := _NUMBERED.search(name)) and not re.match(r"panel[ _-]?\d+[ _-]?y[a-z]*[ _-]?\d", name):
        return int(found[1])
    return next((years for word, years in _YEARS.items() if re.search(rf"(?<![a-z]){word}", name)), np.nan)


def adopt_panels(sample: Table) -> None:
    """Fill in `status` and `every_years` as far as the panels' names and first years show them, and say so."""
    if "panel" not in sample or ("draw_format" in sample and "every_years" in sample):
        return
    data, names = sample.data, words_of(sample, "panel")
    if "status" not in sample:
        waiting = np.array([STATUSES.get(name) == REPLACEMENT or name == "any" for name in names], dtype=bool)
        if "draw_order" in sample and (names != "").any():  # the rest of the ranking, after the last panel
            order = data["draw_order"].to_numpy()
            waiting |= (names == "") & (order > np.nanmin(np.append(order[names != ""], np.inf)))
        if waiting.any():
            data["status"] = pd.Series(np.where(waiting, REPLACEMENT, BASE), index=data.index, dtype=object)
            rows = counted(int(waiting.sum()), "reach", "reaches")
            note(f"{sample.where(column='panel')}: the {rows} in no panel are read as replacements.")
    if "first_year" not in sample:
        return
    every = data["every_years"].to_numpy(copy=True) if "every_years" in sample else np.full(len(data), np.nan)
    drawn = np.array([STATUSES.get(word) != REPLACEMENT for word in words_of(sample, "status")], dtype=bool)
    blank = np.isnan(every) & drawn & (names != "")
    panels = data["panel"][blank]
    stated = {name: years_between(name) for name in panels.unique()}
    every[blank] = panels.map(stated).to_numpy(dtype=float)
    if rotating := [f"{name} every {years}" for name, years in stated.items() if years > 1]:
        note(f"{sample.name}: the years between surveys are read from the panels' names: {listed(rotating, 4)}.")
    if (unnamed := blank & np.isnan(every)).any() and "every_years" not in sample and "draw_format" not in sample:
        every[unnamed] = _rotation(sample, data[unnamed])
    if (every[blank] > 1).any():
        data["every_years"] = every


def _rotation(sample: Table, rows: pd.DataFrame) -> float:
    """Take panels that start one a year, and are not named by their rotation, to come round again in that order."""
    starts = rows[["panel", "first_year"]].drop_duplicates().sort_values("first_year")
    years = len(starts)
    if years < 2 or not starts["panel"].is_unique or not (np.diff(starts["first_year"]) == 1).all():
        return np.nan
    text = (
        f"there is no every_years column. The panels {listed(starts['panel'], 12)} start a year apart, so each is "
        f"taken to be due every {years} years. If that is wrong, add every_years: the years between surveys."
    )
    yearly, as_read = Answer("Survey them all every year", word="annual"), f"Survey each every {years} years"
    return (
        1 if sample.ask("rotation", None, text, yearly, as_read=as_read, gravity=Gravity.ASSUMED) == "annual" else years
    )
