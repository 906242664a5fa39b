"""The id columns of tables: one spelling for each id, the reaches that an option names, and whole numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, listed
from ...feedback import note
from ..values.ids import WHOLE, are_serial_numbers, id_key, order_as_text, stream_key, whole_numbers
from .schema import Schema
from .table import Table

_REACH_COLUMNS = ("reach_id", "subreach_of", "downstream_id")
_LISTS_OF_REACHES = ("frame", "sample")


def serial_numbers(frame: Table) -> NDArray[np.int64] | None:
    """Give the whole numbers that a frame's reach ids were read from, if they were. They are far quicker than text."""
    stored = frame.stored[frame.headers["reach_id"]]
    recoded = any(key.startswith("reach_id.") for key in frame.reading.codes)
    if (
        recoded
        or len(stored) != len(frame.data)
        or not are_serial_numbers(stored)
        or stored.to_numpy().max(initial=0) >= 10**15
    ):
        return None
    return stored.to_numpy(dtype=np.int64)


def text_order(frame: Table) -> NDArray[np.int64]:
    """Give the positions of a frame's rows with their reach ids sorted as text: 1, 10, 2."""
    numbers = serial_numbers(frame)
    if numbers is None:
        return np.array(sorted(range(len(frame.data)), key=frame.data["reach_id"].tolist().__getitem__))
    return order_as_text(numbers)


def with_whole_ids(output: pd.DataFrame) -> pd.DataFrame:
    """Turn reach ids, which are text inside the tools, back into whole numbers if that changes no spelling."""
    numbers = {}
    for name in _REACH_COLUMNS:
        if name in output and not pd.api.types.is_numeric_dtype(output[name]):
            ids = output[name].to_numpy(dtype=object)
            known = np.ones(len(ids), dtype=bool)
            if (whole := whole_numbers(ids.tolist())) is None:
                known = pd.notna(ids)
                whole = whole_numbers(ids[known].tolist())
            if whole is None:
                return output
            numbers[name] = whole, known
    if not any(len(whole) for whole, _ in numbers.values()):
        return output
    output = output.copy(deep=False)
    for name, (whole, known) in numbers.items():
        values = np.zeros(len(known), dtype=np.int64)
        values[known] = whole
        output[name] = values if name == "reach_id" and known.all() else pd.arrays.IntegerArray(values, ~known)
    return output


def align_ids(tables: Mapping[str, Table], schemas: Mapping[str, Schema]) -> None:
    """Give each id one spelling in all the tables: the frame's, or else that of the first table that has it."""
    families: dict[str, list[tuple[Table, str]]] = {}
    for role in sorted(tables, key=lambda role: role != "frame"):
        for column in sorted(schemas[role].columns, key=lambda column: column.name != "reach_id"):
            if column.kind == "id" and column.name != "redd_id" and column.name in tables[role].headers:
                family = "reach_id" if column.name in _REACH_COLUMNS else column.name
                families.setdefault(family, []).append((tables[role], column.name))
    for family, members in families.items():
        known: dict[str, list[str]] = {}
        first, name = members[0]
        if first.role in _LISTS_OF_REACHES if family == "reach_id" else family not in ("stratum", "stream"):
            members = members[1:]  # its spellings all stand
            for text in _distinct(first, name) if members else ():
                known.setdefault(id_key(text), []).append(text)
        for table, name in members:
            _align_column(table, name, known, first.name)


def _distinct(table: Table, name: str) -> Iterable[str]:
    """List a column's spellings, the commonest first."""
    rows = Counter(table.data[name].tolist())
    return sorted((text for text in rows if isinstance(text, str)), key=lambda text: (-rows[text], len(text), text))


def _align_column(table: Table, name: str, known: dict[str, list[str]], source: str) -> None:
    changes = {}
    for text in _distinct(table, name):
        spellings = known.setdefault(stream_key(text) if name == "stream" else id_key(text), [text])
        if text in spellings:
            continue
        changes[text] = spellings[0]
        if len(spellings) > 1:
            table.refuse(
                table.data[name] == text,
                f"{{values}} could be any of {listed(spellings)}, which {source} tells apart. Spell it as there.",
                name,
            )
    if not changes:
        return
    ids = table.data[name]
    worded = ids[ids.isin([text for text in changes if not WHOLE.fullmatch(text)])]
    pairs = (f'"{text}" as "{changes[text]}"' for text in worded)
    table.report("info", "id_spelling", worded.index, "read {values}.", name, pairs)
    table.data[name] = pd.Series([changes.get(text, text) for text in ids], index=ids.index, dtype=object)


def find_reaches(table: Table, named: list[str], option: str) -> NDArray[np.int64]:
    """Give the positions of the reaches that an option names, however it spells them."""
    ids = table.data["reach_id"].tolist()
    rows: dict[str, int] = {id_key(text): row for row, text in enumerate(ids)} | {
        text: row for row, text in enumerate(ids)
    }
    found: list[int] = [rows.get(text, rows.get(id_key(text), -1)) for text in named]
    if absent := [text for text, row in zip(named, found) if row < 0]:
        raise InputError(f"{option} names reach {listed(absent)}, which is not in {table.name}. Check the ids.")
    return np.array(found, dtype=np.int64)


def respell(column: str, *tables: Table) -> None:
    """Give "North" and "north" one spelling, lest a slip make a second counter or section with a season of its own."""
    tables = tuple(table for table in tables if column in table)
    texts = sorted({text for table in tables for text in table.data[column].dropna()}, reverse=True)
    kept = {id_key(text): text for text in texts}
    if changes := {text: kept[id_key(text)] for text in texts if kept[id_key(text)] != text}:
        note(f"Taken as the same {column}: {listed(f'{old} and {new}' for old, new in changes.items())}.")
        for table in tables:
            table.data[column] = table.data[column].replace(changes)
