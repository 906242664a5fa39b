"""Keeping or dropping rows by the values in a column, as the user asks with `keep_rows` and `drop_rows`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd

from ...errors import InputError, listed
from ...feedback import Gravity
from ..values import vocabulary as words
from ..values.cells import Cells, cell_text
from ..values.ids import id_key
from ..values.spelling import squeezed
from .preferences import Reading
from .schema import Column
from .table import Table


def choose_rows(tables: Mapping[str, Table], chosen: Mapping[str, Mapping[Column, str]], reading: Reading) -> None:
    """Set aside the rows that the options rule out, in each table that has the column that they name."""
    for option, wishes in (("keep_rows", reading.keep_rows), ("drop_rows", reading.drop_rows)):
        for key, values in wishes.items():
            role, _, name = key.partition(".")
            among, name = ([role], name) if role in tables and name else (list(tables), key)
            found = {role: header for role in among if (header := _header(tables[role], chosen[role], name))}
            if not found:
                has = "; ".join(f"{tables[own].name} has {listed(tables[own].data.columns, 30)}" for own in among)
                raise InputError(f'{option} names the column "{key}", which no input has. Check the spelling: {has}.')
            for role, header in found.items():
                kind = next((column.kind for column, own in chosen[role].items() if own == header), "text")
                before = tables[role].data
                _choose(tables[role], option, header, values, kind)
                if kind == "species" and "surveys" not in tables:
                    _report_lost_visits(tables[role], before, chosen[role], option)


def _report_lost_visits(table: Table, before: pd.DataFrame, chosen: Mapping[Column, str], option: str) -> None:
    """Warn where the rows of other species, or of none, were all that showed a reach to have been walked."""
    headers = {column.name: header for column, header in chosen.items()}
    place = headers.get("reach_id", headers.get("stream"))
    if place and "redd_count" in headers:
        lost = before[place].dropna()
        lost = lost[~lost.isin(table.data[place])]
        text = (
            f"{option} leaves no row of reach {{values}}, so it counts as not surveyed and not as 0, which raises a "
            f"density or an expanded total. Totals are by species anyway: leave {option} out, or give the surveys."
        )
        table.report("warning", option, lost.index, text, values=lost)


def _header(table: Table, chosen: Mapping[Column, str], name: str) -> str | None:
    """Find a column by the user's header, or else by the name that it is read as."""
    if name in table.data.columns:
        return name
    known = {squeezed(column.name): header for column, header in chosen.items()}
    known |= {squeezed(header): header for header in table.data.columns}
    return known.get(squeezed(name))


def _key(value: str | None, kind: str) -> str:
    """Give what the spellings of a value share. Yes, true and 1 are not one value: a code may be any of them."""
    if value is None:
        return ""
    return words.species_named(value) if kind == "species" else id_key(value.removesuffix(" 00:00:00"))


def _meant(value: str, there: set[str], kind: str) -> list[str]:
    """Take a value with commas for a list, if no row has the whole of it and some row has each piece."""
    pieces = [piece.strip() for piece in value.split(",")]
    is_list = _key(cell_text(value), kind) not in there and all(_key(cell_text(own), kind) in there for own in pieces)
    return pieces if is_list else [value]


def _choose(table: Table, option: str, header: str, values: Sequence[str], kind: str) -> None:
    cells = Cells.of(table.data[header], table.name)
    keys = [_key(text, kind) for text in cells.texts]
    there = {keys[code] for code in np.unique(cells.codes)}
    wanted = {_key(cell_text(one), kind): one for value in values for one in _meant(value, there, kind)}
    named = cells.spread([key in wanted for key in keys], bool)
    held = listed(dict.fromkeys(text for text in cells.texts if text), 10) or "only blanks"
    out = ~named if option == "keep_rows" else named
    if len(out) and out.all():
        raise table.error(f"{option} leaves no row. The column holds {held}. Correct the values.", column=header)
    if absent := [value for key, value in wanted.items() if key not in there]:
        # A list kept from year to year may name values that this file lacks; a slip is near a value left unnamed.
        others = there - wanted.keys()
        pieces = {_key(cell_text(piece), kind) for value in absent for piece in value.split(",")}
        slips = get_close_matches(_key(absent[0], kind), others, 1) or pieces & others
        text = f"{option} names {listed(value or 'blank' for value in absent)}, which no row has. It holds {held}."
        table.report("warning" if slips else "info", option, None, text, header, gravity=Gravity.MISREAD)
    table.set_aside(out, f'left out by {option}, for its "{header}"', option)
    table.account(header, option, f"named by {option}")
