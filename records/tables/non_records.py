"""Rows of a sheet that are not records: headers repeated, totals and footnotes."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from ...questions import Answer
from ..arrays import Floats
from ..values.cells import Cells, cell_text
from ..values.dates import days_from
from ..values.numerals import decimal_marks, number_from
from .schema import Column, Schema
from .table import Table

_TOTAL = re.compile(r"(?:grand |sub-? ?|season |overall )?totals?:?|sum:", re.IGNORECASE)
_ABOUT_TOTAL = re.compile(r"\b(?:sub)?totals?\b|^sum:?$", re.IGNORECASE)
_LABEL_COLUMNS = 3  # a label stands at the left of its row
_MOST_FOOTNOTES = 10


def set_aside_non_records(table: Table, schema: Schema, chosen: Mapping[Column, str]) -> None:
    """Set aside repeated headers, rows of totals and footnotes."""
    names = [name for name in table.data.columns if name != "geometry"]
    if len(table.data) < 2 or not names:
        return
    keys = {name: column for column, name in chosen.items() if column.required and column.kind in ("id", "date")}
    is_result = "estimate" in names or "value" in names
    suspect = np.zeros(len(table.data), dtype=bool)
    for name in dict.fromkeys([*names[:_LABEL_COLUMNS], *keys]):
        if table.data[name].dtype.kind == "O":
            suspect |= _says_total_or(name, Cells.of(table.data[name], table.name))
    headers, totals = [], []
    sums = _Sums(table, [name for name in names if name not in keys])
    for label, *cells in table.data.loc[suspect, names].itertuples() if suspect.any() else ():
        row = dict(zip(names, map(cell_text, cells)))
        if all(text in (None, table.spelled.get(name, name)) for name, text in row.items()):
            headers.append(label)
        elif not (is_result and not keys) and _is_labelled_total(table, label, row, keys, sums):
            totals.append(label)
            sums.leave_out(label)
    for labels, reason in ((headers, "repeats the headers"), (totals, "a row of totals")):
        if labels:
            table.set_aside(table.data.index.isin(labels), reason, "not_a_record")
    set_aside_footnotes(table, names)
    if schema.columns and len(table.data) > 2 and not (is_result and not keys) and _ends_in_sums(table, names, chosen):
        table.set_aside(table.data.index == table.data.index[-1], "a row of totals", "not_a_record")


def set_aside_footnotes(table: Table, names: Sequence[str]) -> None:
    """Set aside the remarks below a table that has these columns."""
    if footnotes := _footnotes(table, names):
        table.set_aside(table.data.index.isin(footnotes), "a note below the table", "not_a_record")


class _Sums:
    """Compares a row's numbers with those above it. A column is parsed only when it is needed."""

    def __init__(self, table: Table, names: Sequence[str]) -> None:
        self.data, self.names = table.data, names
        self.parsed: dict[str, Floats] = {}
        self.totals: list[int] = []

    def leave_out(self, label: int) -> None:
        self.totals.append(self.data.index.get_loc(label))

    def numbers(self, name: str) -> Floats:
        if name not in self.parsed:
            if self.data[name].dtype.kind in "iuf":
                numbers = self.data[name].to_numpy(dtype=float, na_value=np.nan)
            else:
                found = Cells.of(self.data[name])
                mark = "," if decimal_marks(filter(None, found.texts[:1000])) == {","} else "."
                numbers = found.spread([number_from(text, mark) if text else math.nan for text in found.texts], float)
            self.parsed[name] = np.where(np.abs(numbers) < 1e100, numbers, np.nan)
        return self.parsed[name]

    def filled(self, row: int) -> list[str]:
        """List the columns in which a row has a number other than 0."""
        texts = {name: cell_text(self.data[name].iloc[row]) for name in self.names}
        return [name for name, text in texts.items() if text and abs(number_from(text, ".")) > 0]

    def terms(self, name: str, row: int) -> int:
        """Count the numbers that a cell is the sum of, from the top or from the last total. 0 if it is no such sum."""
        numbers = self.numbers(name)
        for start in {0, *self.totals[-1:]}:
            above = np.delete(numbers[start:row], [own - start for own in self.totals if own >= start])
            above = above[np.abs(above) > 0]
            rounding = 0.0 if (above % 1 == 0).all() else min(0.5, 0.005 * abs(numbers[row]))
            if math.isclose(numbers[row], above.sum(), rel_tol=1e-6, abs_tol=rounding):
                return len(above)
        return 0


def _says_total_or(header: str, found: Cells) -> np.ndarray | bool:
    everything = "\n".join(filter(None, found.texts))
    if not any(word in everything.lower() for word in ("total", "sum", header.lower())):
        return False
    return found.spread([bool(text and (text == header or _ABOUT_TOTAL.search(text))) for text in found.texts], bool)


def _is_labelled_total(
    table: Table, label: int, row: Mapping[str, str | None], keys: Mapping[str, Column], sums: _Sums
) -> bool:
    """Whether a row says "Total" and cannot be a record, as one of "Total Creek" with a date could."""
    words = [text for text in row.values() if text and re.search(r"[^\W\d]{2}", text)]
    if not words or not _ABOUT_TOTAL.search(words[0]):
        return False
    dates = [row[name] for name, column in keys.items() if column.kind == "date"]
    if any(row[name] is None for name in keys) or words[0] in dates:
        return True
    leads = words[0] == next(filter(None, row.values())) or words[0] in (row[name] for name in keys)
    if not leads:
        return False
    if _TOTAL.fullmatch(words[0]):
        return label == table.data.index[-1] or bool(keys)
    if dates or not keys:
        return False
    # "Sum" and "Mill total" may be the names of reaches, so their numbers must bear them out.
    position = table.data.index.get_loc(label)
    return any(sums.terms(name, position) > 1 for name in sums.filled(position))


def _footnotes(table: Table, names: Sequence[str]) -> list[int]:
    """Find last rows that hold a lone remark, under rows that all hold more."""
    if min(len(names), len(table.data)) < 2 or (table.has_place and table.data.geometry.iloc[-1] is not None):
        return []
    first = table.data[names[0]].iloc[-1]
    if not isinstance(first, str) or not re.search(r"^[#*]|^\W+$|\S[ :]+\S", first):
        return []
    tail = table.data[names].iloc[-_MOST_FOOTNOTES - 5 :]
    rows = [[cell_text(cell) for cell in row] for row in tail.to_numpy(dtype=object)]
    lone = [row[0] is not None and not any(row[1:]) for row in rows]
    if all(lone) or not lone[-1]:
        return []
    start = len(lone) - lone[::-1].index(False)
    apart = tail.index[start] - tail.index[start - 1] > 1
    worded = all(re.search(r"^[#*]|^\W+$|: |(?:\S+ ){2}", row[0] or "") for row in rows[start:])
    return tail.index[start:].tolist() if (apart or worded) and not any(lone[:start]) else []


def _ends_in_sums(table: Table, names: Sequence[str], chosen: Mapping[Column, str]) -> bool:
    """Whether the last row holds the sums of those above, whatever its label. Asks where that may be chance."""
    last = {name: cell_text(table.data[name].iloc[-1]) for name in names}
    dates = [name for column, name in chosen.items() if column.kind == "date"]
    keys = [name for column, name in chosen.items() if column.required and column.kind in ("id", "date")]
    no_record = any(last[name] is None or name in dates for name in keys)
    placed = table.has_place and table.data.geometry.iloc[-1] is not None
    if (placed and not no_record) or any(_is_day(last[name]) for name in dates):
        return False
    ids = [name for column, name in chosen.items() if column.kind == "id"]
    sums, row = _Sums(table, [name for name in names if name not in (*ids, *dates)]), len(table.data) - 1
    terms = {name: sums.terms(name, row) for name in sums.filled(row)}
    summed = [name for name, count in terms.items() if count]
    if not summed:
        return False
    if no_record:
        return True
    # In a column of order or year, 3 is the sum of 1 and 2 by chance.
    summed = [name for name in summed if terms[name] > 2 or (terms[name] == 2 and sums.numbers(name)[row] > 3)]
    if not summed or 2 * len(summed) < len(terms) - 1:
        return False
    labels = {name: text for name, text in last.items() if name in ids or _shape(text) != "0"}
    most = max(terms[name] for name in summed)
    odd = [name for name, text in labels.items() if _shape(text) not in _shapes(table, name)]
    if any(labels[name] and _shapes(table, name) == {"0"} for name in odd) and (most > 4 or len(summed) > 1):
        return True  # a word under numbered ids
    if not odd and (any("0" in _shape(last[name]) for name in ids) or most < (3 if labels else 4)):
        return False
    name, label = summed[0], next(filter(None, labels.values()), None)
    total, row_name = sums.numbers(name)[row], f'the last row ("{label}")' if label else "the last row"
    text = (
        f'in {row_name}, "{name}" is the sum of the rows above. It is read as a record, which makes {row + 1:,} rows '
        f"that add up to {2 * total:,.10g}. If it is a row of totals, {row:,} rows add up to {total:,.10g}."
    )
    answer = Answer("Set it aside as a row of totals", word="set_aside")
    return table.ask("footer", table.data.index[-1:], text, answer, as_read="Keep it as a record") == answer.word


def _is_day(text: str | None) -> bool:
    return bool(text) and any(days_from([text], order)[0] for order in ("month_first", "day_first", "year_first"))


def _shape(text: str | None) -> str:
    """Give "" for a blank, "0" for a text with a digit, and "a" for any other."""
    return "" if text is None else "0" if any(map(str.isdigit, text)) else "a"


def _shapes(table: Table, name: str) -> set[str]:
    """Give the shapes of a column's cells above the last row."""
    return {_shape(cell_text(cell)) for cell in table.data[name].iloc[-200:-1]}
