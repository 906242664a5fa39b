"""Rows of a sheet that are not records: headers repeated, totals and footnotes."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from ..values.cells import Cells, cell_text
from ..values.numerals import number_from
from .schema import Column, Schema
from .table import Table

_TOTAL = re.compile(r"(?:grand |sub-? ?|season |overall )?totals?:?|sum:?", re.IGNORECASE)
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
    for label, *cells in table.data.loc[suspect, names].itertuples() if suspect.any() else ():
        row = dict(zip(names, map(cell_text, cells)))
        if all(text in (None, table.spelled.get(name, name)) for name, text in row.items()):
            headers.append(label)
        elif not (is_result and not keys) and _is_labelled_total(row, keys, label == table.data.index[-1]):
            totals.append(label)
    for labels, reason in ((headers, "repeats the headers"), (totals, "a row of totals")):
        if labels:
            table.set_aside(table.data.index.isin(labels), reason, "not_a_record")
    if footnotes := _footnotes(table, names):
        table.set_aside(table.data.index.isin(footnotes), "a note below the table", "not_a_record")
    if keys and len(table.data) > 2 and _ends_in_sums(table, names, keys):
        table.set_aside(table.data.index == table.data.index[-1], "a row of totals", "not_a_record")


def _says_total_or(header: str, found: Cells) -> np.ndarray | bool:
    everything = "\n".join(filter(None, found.texts))
    if not any(word in everything.lower() for word in ("total", "sum", header.lower())):
        return False
    return found.spread([bool(text and (text == header or _ABOUT_TOTAL.search(text))) for text in found.texts], bool)


def _is_labelled_total(row: Mapping[str, str | None], keys: Mapping[str, Column], last: bool) -> bool:
    """Whether a row says "Total" and cannot be a record, as one of "Total Creek" with a date could."""
    words = [text for text in row.values() if text and re.search(r"[^\W\d]{2}", text)]
    if not words or not _ABOUT_TOTAL.search(words[0]):
        return False
    dates = [row[name] for name, column in keys.items() if column.kind == "date"]
    if any(row[name] is None for name in keys) or words[0] in dates:
        return True
    leads = words[0] == next(filter(None, row.values())) or words[0] in (row[name] for name in keys)
    return bool(_TOTAL.fullmatch(words[0])) and leads and (last or bool(keys))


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


def _ends_in_sums(table: Table, names: Sequence[str], keys: Mapping[str, Column]) -> bool:
    """Whether the last row has no id, date or word, and a number that is the sum of those above it."""
    if any(cell_text(table.data[name].iloc[-1]) for name in keys):
        return False
    last = {name: text for name in names if (text := cell_text(table.data[name].iloc[-1]))}
    if any(math.isnan(number_from(text, ".")) for text in last.values()):
        return False
    for name in last:
        found = Cells.of(table.data[name], table.name)
        numbers = found.spread([number_from(text, ".") if text else math.nan for text in found.texts], float)
        if numbers[-1] > 0 and math.isclose(numbers[-1], np.nansum(numbers[:-1]), rel_tol=1e-6):
            return True
    return False
