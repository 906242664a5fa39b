"""Rows of a table of counts that hold something else: averages, kilometres, percentages, a second row of headers."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, listed
from ...questions import Answer
from ..clues.profile import Profile, phrase
from ..clues.topics import topics_of
from ..tables.non_records import set_aside_footnotes
from ..tables.table import Table
from ..values.cells import cell_text
from ..values.numerals import number_from
from ..values.seasons import season_named

_STATISTIC = re.compile(
    r"((\d+ ?(yrs?|years?)|\d+ \d+|annual|overall|long term|grand) )?(geo ?(metric )?)?"
    r"(mean|average|avg|median|min(imum)?|max(imum)?|sd|st(d|andard)? ?dev(iation)?|moyenne)"
    r"( (of )?(redds?|counts?|total|\d+( \d+)?))?|percent( [a-z ]+)?"
)
_MEASURE = re.compile(
    r"\b(km|kilomet(er|re)s|miles|length|distance|flow|discharge|cfs|temp|temperature|visibility|weather|density|per|"
    r"percent|hours|carcasses|live|escapement|spawners|surveys|visits|passes|observers?|crew)\b"
)
_MOST_LABELS = 5000
_NO_YEAR = 1500  # counts below this are not mistaken for years


def _names_no_count(label: str) -> bool:
    """Whether a row's label is plainly not a place's.

    >>> [_names_no_count(label) for label in ("10-yr mean", "Redds/km", "% change", "Km 0-5", "Live Oak", "Bear")]
    [True, True, True, False, False, False]
    """
    text = phrase(label.replace("%", " percent "))
    if _STATISTIC.fullmatch(text):
        return True
    plain = all(topics_of(word) or _MEASURE.fullmatch(word) or word in ("of", "in") for word in text.split())
    return plain and bool(_MEASURE.search(text)) and not topics_of(text) & {"stream", "reach", "site", "the habitat"}


def set_aside_by_label(table: Table, labels: Sequence[str]) -> None:
    """Set aside the rows that one of these columns calls "Mean", "Km surveyed" or the like."""
    for name in labels:
        own = Profile(name, name, table.data[name])
        if own.column.dtype.kind != "O" or own.harmless not in ("", "the region", "the time"):
            continue
        if len(own.rows_by_text) < _MOST_LABELS:
            found = [text for text in own.rows_by_text if len(text) < 40 and _names_no_count(text)]
            rows = own.where(found.__contains__)
            if 3 * rows.sum() <= 2 * len(rows):
                table.set_aside(rows, f"{listed(found)} is no count of redds", "not_a_record")


def set_aside_strays(table: Table, counts: Sequence[str]) -> None:
    """Set aside, in a table whose `counts` run across, the rows that hold none."""
    names = [name for name in table.data.columns if name != "geometry"]
    set_aside_footnotes(table, names)
    _set_aside_second_headers(table, counts)
    set_aside_by_label(table, [name for name in names if name not in counts][:3])
    numbers, worded = _cells(table, counts)
    others = [Profile(name, name, table.data[name]).filled for name in names if name not in counts]
    unlabelled = ~np.logical_or.reduce([np.zeros(len(numbers), dtype=bool), *others])
    remark = unlabelled & worded.any(axis=1) & np.isnan(numbers).all(axis=1)
    broken = ((numbers % 1 > 0).sum(axis=1) > np.maximum((numbers > 0).sum(axis=1) / 2, 1)) & ~remark
    if 0 < 2 * broken.sum() < len(broken):
        text = (
            f"the numbers are not whole, so are not taken for counts of redds. That leaves out "
            f"{counted(int(broken.sum()), 'row')}, which add up to {np.nansum(numbers[broken]):,.0f}."
        )
        keep = Answer("Read them as counts", word="count")
        broken &= table.ask("not_counts", table.data.index[broken], text, keep, as_read="Leave them out") != keep.word
        table.set_aside(broken, "its numbers are not whole", "not_a_record")
        remark = remark[~broken]
    table.set_aside(remark, "a remark", "not_a_record")


def _cells(table: Table, counts: Sequence[str]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Give the number in each cell, and whether it holds words instead."""
    own = Profile("", "", pd.Series(table.data[list(counts)].to_numpy(dtype=object).ravel(), dtype=object))
    numbers = own.cells.spread([number_from(text, ".") if text else np.nan for text in own.cells.texts], float)
    worded = own.where(lambda text: re.search(r"[^\W\d]{3}", text))
    return np.where(np.isfinite(numbers), numbers, np.nan).reshape(-1, len(counts)), worded.reshape(-1, len(counts))


def _set_aside_second_headers(table: Table, counts: Sequence[str]) -> None:
    """Set aside a first row that has only its headers again, words for a count, or years far above any count."""
    if len(table.data) < 3:
        return
    top = {name: text for name in counts if (text := cell_text(table.data[name].iloc[0]))}
    small = not (_cells(table, counts)[0][1:] > _NO_YEAR).any()

    def heads(name: str, text: str) -> bool:
        worded = re.search("redd|count|#", text.lower()) and not re.search(r"\d", text)
        return bool(worded or " ".join(text.split()) == name or (small and season_named(text) == text))

    if top and all(heads(name, text) for name, text in top.items()):
        for name in table.data.columns:
            if table.spelled.get(name) == "" and isinstance(header := table.data[name].iloc[0], str):
                table.spelled[name] = header.strip()
        reason = f"a second row of headers, with {listed(dict.fromkeys(top.values()), 3)} in place of counts"
        table.set_aside(table.data.index == table.data.index[0], reason, "not_a_record")
