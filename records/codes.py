"""A programme's own codes for species, ages and anything else, given inline or kept in a file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from .reader import read_tables
from .tables.parser import coded_cells
from .tables.preferences import Reading
from .tables.schema import Column, Schema
from .tables.table import Table
from .values import vocabulary as words
from .values.cells import cell_text
from .values.numerals import is_fraction

_FILE = Schema(tuple(Column(name, "text", "", required=True, blank_ok=True) for name in ("column", "code", "meaning")))
_IN_COLUMN = re.compile(r"([a-z][a-z\d_]{2,}|(?i:species|age))[.:](.+)")


def qualified_codes(pairs: Mapping[str, object]) -> dict[str, str]:
    """Name the column of each code. A bare code is an age if its meaning is one, and otherwise a species.

    >>> qualified_codes({"CO": "coho", "A": "new", "reach_id.M1": "MIL 1", "age": {2: 1}})
    {'species.CO': 'coho', 'age.A': 'new', 'reach_id.M1': 'MIL 1', 'age.2': '1'}
    """
    codes = {}
    for key, meaning in pairs.items():
        if isinstance(meaning, Mapping):
            codes.update({f"{key}.{code}": str(own) for code, own in meaning.items()})
        elif parts := _IN_COLUMN.fullmatch(key):
            codes[f"{parts[1].lower()}.{parts[2].strip()}"] = str(meaning)
        else:
            codes[f"{'age' if (words.age_named(str(meaning)) or '').isdigit() else 'species'}.{key}"] = str(meaning)
    for key, own in codes.items():
        if key.startswith("age.") and own.strip() and words.age_named(own) is None:
            raise InputError(f'codes gives {key} the meaning "{own}". Give an age from 1 to 5, unknown or no redds.')
    return codes


def saved_codes(source: Any) -> dict[str, str]:
    """Read a table of `column`, `code` and `meaning`. A row without a meaning says nothing."""
    table = read_tables({"codes": (source, "", _FILE)}, Reading())["codes"]
    rows = table.data.assign(code=table.stored[table.headers["code"]]).dropna(subset=["code", "meaning"])
    rows = rows.assign(code=[str(code).strip() for code in rows["code"]])
    rows = rows.drop_duplicates(["column", "code", "meaning"])
    twice = rows[rows.duplicated(["column", "code"], keep=False)]
    table.report("error", "codes", twice.index, "{values} has two meanings. Keep one.", "code", twice["code"])
    keys = (f"{column.lower()}.{code}" if column else code for column, code in zip(rows["column"], rows["code"]))
    return qualified_codes(dict(zip(keys, rows["meaning"])))


def codes_in_use(tables: Iterable[Table], reading: Reading) -> pd.DataFrame:
    """List every species and age code of some tables with the meaning that it was given, as `saved_codes` reads."""
    found: dict[Any, list[Any]] = {tuple(key.split(".", 1)): [meaning, 0] for key, meaning in reading.codes.items()}
    for table in tables:
        for column, named in (
            (Column("species", "species", ""), _species),
            (Column("age", "age", ""), words.age_named),
        ):
            if column.name not in table.headers:
                continue
            cells = coded_cells(table, column, table.stored[table.headers[column.name]])
            rows = np.bincount(cells.codes[cells.codes >= 0], minlength=len(cells.texts))
            for value, text, count in zip(cells.values, cells.texts, rows):
                if code := cell_text(value):
                    entry = found.setdefault((column.name, code), [None, 0])
                    entry[:] = named(text) if text else words.UNKNOWN, entry[1] + int(count)
    listing = [(*key, *entry) for key, entry in sorted(found.items())]
    return pd.DataFrame(listing, columns=["column", "code", "meaning", "rows"])


def _species(text: str) -> str:
    return words.UNKNOWN if is_fraction(text) else words.species_named(text)
