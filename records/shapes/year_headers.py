"""Which cells of a table with a column for each year are that year's counts of redds."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import listed
from ...questions import Answer
from ..clues.profile import Profile
from ..clues.topics import topics_of
from ..tables.table import Table
from ..values.cells import Cells, cell_text
from ..values.seasons import season_named


def odd_years(table: Table, years: dict[str, str], columns: Sequence[Profile]) -> dict[str, str]:
    """Ask about counts headed by a year and a remark, as in "2019 (partial)", and give those that are to be read."""
    found = {
        own: season
        for own in columns
        if own.header not in years and "%" not in own.header and (season := season_named(own.header))
        if own.counts is not None and not own.says("name") and np.nansum(own.counts) > 0
    }
    missing = {own: season for own, season in found.items() if list(found.values()).count(season) == 1}
    missing = {own: season for own, season in missing.items() if season not in years.values()}
    again = [own for own in found if own not in missing and own.harmless in ("", "the record's keeping", "the time")]

    def sums(some: Sequence[Profile]) -> str:
        return listed(f'"{own.header}" ({np.nansum(np.asarray(own.counts)):,.0f})' for own in some)

    if again:
        text = (
            f"{sums(again)} is not counted, since another column has its year. To count it, head it by the year alone."
        )
        table.ask("second_year", None, f"{text} Remove the other.", as_read="Leave it unread")
    if missing:
        text = f"{sums(list(missing))} is headed unlike the other years, and is counted as that year's redds."
        unread = Answer("Leave it unread", word="unread")
        if table.ask("odd_year", None, text, unread, as_read="Count it") == unread.word:
            return {}
    return {own.header: season for own, season in missing.items()}


def under_years(table: Table, years: dict[str, str]) -> dict[str, str]:
    """Choose, where each year heads several columns, the one that the next row calls redds."""
    names, chosen = list(table.data.columns), {}
    for place, name in enumerate(names):
        if name not in years:
            continue
        spanned = [name]
        for other in names[place + 1 :]:
            if table.spelled.get(other) != "":
                break
            spanned.append(other)
        below = {own: cell_text(cell) or "" for own in spanned for cell in table.data[own].iloc[:1]}
        of_redds = [own for own, text in below.items() if topics_of(text) - {"count", "number", "new"} == {"redd"}]
        chosen[of_redds[0] if len(of_redds) == 1 else name] = years[name]
    return chosen


def years_by_row(table: Table, years: dict[str, str]) -> pd.DataFrame:
    """Give each cell's season, which changes below a row that heads the same columns with a run of other years."""
    seasons = table.data[list(years)].astype(object)
    for name in years:
        cells = Cells.of(seasons[name])
        seasons[name] = cells.spread([season_named(text) if text and len(text) < 20 else None for text in cells.texts])
    filled = np.column_stack([~Cells.of(table.data[name]).blank for name in years])
    heads = (seasons.notna().to_numpy() == filled).all(axis=1) & (filled.sum(axis=1) > 1)
    for row in np.flatnonzero(heads):
        steps = set(np.diff([int(season[:4]) for season in seasons.iloc[row].dropna()]))
        heads[row] = row > 0 and steps in ({1}, {-1})
    blocks = np.array([list(years.values()), *seasons.to_numpy()[heads]], dtype=object)[np.cumsum(heads)]
    table.set_aside(heads, "it heads the rows below it with its own years", "not_a_record")
    return pd.DataFrame(blocks, index=seasons.index, columns=list(years), dtype=object)
