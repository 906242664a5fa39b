"""Which rows of flights or of sexed fish serve each total: those of its season, species and part of the river."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pandas as pd

from ....errors import listed
from ....estimators.fish.expansions import Factor, over_parts
from ....feedback import Gravity, gather, warn
from ....records.tables.table import Table, find_header
from ....records.totals import PLACES, RUN_KEYS, key_columns, text_of
from ....records.values.cells import Cells
from ....records.values.ids import id_key

_WHOLE = "all"
_MOST = 0.5  # of the rows, which name a part if a column under another header is that of the parts


def part_columns(totals: Table) -> list[str]:
    """Name the columns that divide a season's total of one species, such as stream."""
    return [name for name in key_columns(totals.data) if name not in RUN_KEYS]


def factors_for(table: Table, totals: Table, factor_of: Callable[[pd.DataFrame], Factor]) -> list[Factor]:
    """Give each total the factor of its own rows. One for `all` follows its parts, so that they still add up to it."""
    theirs = {name: _names(totals, name) for name in part_columns(totals)}
    ours = {name: found for name, names in theirs.items() if (found := _parts_in(table, name, names)) is not None}
    for name in PLACES:
        if name not in ours and (own := find_header(table, name)) and table.data[own].nunique() > 1:
            warn(
                f"{table.where(column=own)}: the totals are not divided in the same way, so the rows of "
                f"{listed(table.data[own].dropna().unique())} are taken together, as repeats of one count. If each "
                "covers only a part of the river, add them up first.",
                Gravity.ASSUMED,
            )
    rows = dict(zip(totals.data.index, totals.data.to_dict("records")))
    alike = totals.data.filter([*RUN_KEYS, "quantity", "method"]).assign(every="")
    alike = alike.agg(lambda row: "|".join(map(str, row)), axis=1)

    def factor(label: int) -> Factor:
        data = _of_run(table, totals, rows[label])
        for name, held in ours.items():
            wanted, names = theirs[name][label], theirs[name]
            if (own := held[data.index] == wanted).any():
                data = data[own]
            elif wanted != _WHOLE:
                raise table.error(f"no usable row is for {text_of(rows[label], name) or 'a blank'} ({name}). Add it.")
            else:
                fellows = (alike == alike[label]) & (names != _WHOLE)
                for other in ours.keys() - {name}:
                    fellows &= (theirs[other] == theirs[other][label]) | (theirs[other][label] == _WHOLE)
                    fellows &= (theirs[other] != _WHOLE) | (theirs[other][label] != _WHOLE)
                if parts := list(names.index[fellows]):
                    return over_parts([factor(part) for part in parts], [rows[part]["estimate"] for part in parts])
        return factor_of(data)

    return [factor(label) for label in rows]


def _names(table: Table, column: str) -> pd.Series:
    cells = Cells.of(table.data[column], table.name)
    return pd.Series(cells.spread([id_key(text or "") for text in cells.texts]), table.data.index)


def _parts_in(table: Table, name: str, wanted: pd.Series) -> pd.Series | None:
    """Find, under whatever header, the column that names the same parts as the totals do."""
    parts = set(wanted) - {_WHOLE, ""}
    numbered = all(part.isdigit() for part in parts)  # any column of small numbers would match
    for header in table.data.columns.difference([*table.headers, "males", "females"], sort=False):
        named = header == find_header(table, name)
        held = _names(table, header)
        if (named and parts & set(held)) or (not numbered and held.isin(parts).mean() > _MOST):
            table.refuse(held == "", "the cell is blank. Fill it in.", header)
            table.account(header, name, "its cells name the parts of the totals")
            return held
    if len(parts) > 1:
        gather(f"{table.name} has no {{cases}}, so the same factor serves every one.", name, Gravity.ASSUMED)
    return None


def _of_run(table: Table, totals: Table, row: dict[str, Any]) -> pd.DataFrame:
    data = table.data
    for key in RUN_KEYS:
        wanted, held = text_of(row, key), data[key].dropna().unique() if key in table else []
        if wanted and len(held):
            table.refuse(table.data[key].isna(), "the cell is blank. Fill it in.", key)
            data = data[data[key] == wanted]
            if data.empty:
                raise table.error(f"no usable row is for {wanted}, only for {listed(held)}. Add it.", column=key)
        elif len(held) > 1:
            raise table.error(f"there are several ({listed(held)}), but {totals.name} names none. Keep one.", (), key)
        elif key in totals and totals.data[key].nunique() > 1:
            warn(f"{table.name} has no {key}, so the same factor serves every {key}.", Gravity.ASSUMED)
    return data
