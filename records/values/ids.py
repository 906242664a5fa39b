"""Ids that are spelled differently from table to table: 7, 7.0, "007" and " 7 "."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, listed
from ...feedback import note
from ..tables.schema import Schema
from ..tables.table import Table

_WHOLE = re.compile(r"0*(\d+?)(?:[.,]0+)?")
_IDLE_SPACE = re.compile(r"(?<=\D) | (?=\D)")
_DIGITS = re.compile(r"(\d+)")
_PADDING = 12
_POWERS = 10 ** np.arange(16, dtype=np.int64)
_REACH_COLUMNS = ("reach_id", "subreach_of", "downstream_id")
_LISTS_OF_REACHES = ("frame", "sample")


def id_key(text: str) -> str:
    """Give what all spellings of an id share.

    >>> [id_key(text) for text in ("007", "7.0", "7.10", "MIL 1", "mil1")]
    ['7', '7', '7.10', 'mil1', 'mil1']
    """
    if whole := _WHOLE.fullmatch(text):
        return whole[1]
    return (_IDLE_SPACE.sub("", " ".join(text.split())) if " " in text else text).casefold()


def without_idle_decimals(texts: list[str | None]) -> list[str | None]:
    """Write 7.0 as 7 where a program has turned a whole column of ids into decimals."""
    if all(text is None or (text.endswith(".0") and text[:-2].isdecimal()) for text in texts):
        return [text and text[:-2] for text in texts]
    return texts


def are_serial_numbers(cells: pd.Series) -> bool:
    """Whether a column holds only whole numbers from 0 up, none of which can be blank or faulty as an id."""
    return isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "iu" and bool((cells.to_numpy() >= 0).all())


def serial_numbers(frame: Table) -> NDArray[np.int64] | None:
    """Give the whole numbers that a frame's reach ids were read from, if they were. They are far quicker than text."""
    stored = frame.stored[frame.headers["reach_id"]]
    recoded = any(key.startswith("reach_id.") for key in frame.reading.codes)
    if recoded or len(stored) != len(frame.data) or not are_serial_numbers(stored) or stored.max() >= 10**15:
        return None
    return stored.to_numpy(dtype=np.int64)


def text_order(frame: Table) -> NDArray[np.int64]:
    """Give the positions of a frame's rows with their reach ids sorted as text: 1, 10, 2."""
    numbers = serial_numbers(frame)
    if numbers is None:
        return np.array(sorted(range(len(frame.data)), key=frame.data["reach_id"].tolist().__getitem__))
    digits = _digits(numbers)
    return np.argsort(numbers * _POWERS[15 - digits] * 16 + digits, kind="stable")


def _digits(numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.searchsorted(_POWERS[1:], numbers, side="right") + 1


def with_whole_ids(output: pd.DataFrame) -> pd.DataFrame:
    """Turn reach ids, which are text inside the tools, back into whole numbers if that changes no spelling."""
    numbers = {}
    for name in _REACH_COLUMNS:
        if name in output and not pd.api.types.is_numeric_dtype(output[name]):
            ids = output[name].to_numpy(dtype=object)
            known = np.ones(len(ids), dtype=bool)
            if (whole := _whole_numbers(ids.tolist())) is None:
                known = pd.notna(ids)
                whole = _whole_numbers(ids[known].tolist())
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


def _whole_numbers(texts: list[str]) -> NDArray[np.int64] | None:
    """Read texts that are all plain whole numbers, short enough for a spreadsheet to keep.

    >>> [_whole_numbers(texts) is None for texts in (["0", "10"], ["07"], ["1,2"], ["7a"], [""], ["9" * 16], [None])]
    [False, True, True, True, True, True, True]
    """
    if not texts:
        return np.zeros(0, dtype=np.int64)
    try:
        joined = ",".join(texts).encode("ascii")
    except (TypeError, UnicodeEncodeError):
        return None
    if joined.translate(None, b"0123456789") != b"," * (len(texts) - 1) or not all(texts):
        return None
    numbers = np.fromstring(joined, dtype=np.int64, sep=",")
    digits = _digits(numbers)
    return numbers if digits.max() <= 15 and digits.sum() + len(texts) - 1 == len(joined) else None


def id_ranks(ids: pd.Series, merge: bool = False) -> NDArray[np.int64]:
    """Number ids in an order that their spelling does not change, with -1 for a blank.

    With `merge`, the spellings of one id share a number.
    """
    codes, texts = pd.factorize(ids.to_numpy(dtype=object))
    keys = [text.lstrip("0").zfill(_PADDING) if text.isdecimal() else _sorting_key(text) for text in texts.tolist()]
    if not merge:
        keys = [f"{key}\0{text}" for key, text in zip(keys, texts)]
    rank = {key: place for place, key in enumerate(sorted(set(keys)))}
    return np.array([*(rank[key] for key in keys), -1], dtype=np.int64)[codes]


def _sorting_key(text: str) -> str:
    key = id_key(text)
    if key.isdecimal():
        return key.zfill(_PADDING)
    parts = _DIGITS.split(key)
    parts[1::2] = [digits.zfill(_PADDING) for digits in parts[1::2]]
    return f"{''.join(parts)}\0{key}"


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
        if first.role in _LISTS_OF_REACHES if family == "reach_id" else family != "stratum":  # its spellings all stand
            members = members[1:]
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
        spellings = known.setdefault(id_key(text), [text])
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
    worded = ids[ids.isin([text for text in changes if not _WHOLE.fullmatch(text)])]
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
