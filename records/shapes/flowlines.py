"""National hydrography as it is downloaded: which layer has the streams, and the attributes kept beside it."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import counted
from ...feedback import Gravity, note, warn
from ..files.books import Book
from ..values.spelling import squeezed

# The squeezed names of the layers of streams in NHD, NHDPlus and 3DHP; then in British Columbia's, Great Britain's,
# France's, Europe's and Australia's networks, and in extracts of OpenStreetMap.
_FLOWLINES = re.compile(
    r"(network)?(nhd)?flowlines?(network)?|hydro3dhp\w*flowline|\w*fwastreamnetworkssp|watercourselink|"
    r"tronconhydrographique\w*|rivernetl|ahgfnetworkstream|(gisosm)?waterways(free1)?"
)
_ATTRIBUTES, _KEY = "nhdplusflowlinevaa", "nhdplusid"


def flowlines_among(names: Sequence[str]) -> list[str]:
    """List the layers that are named as a national network's streams are."""
    return [name for name in names if _FLOWLINES.fullmatch(squeezed(name))]


def key_of(data: object) -> str | None:
    """Give the header by which NHDPlus HR's attributes are joined to a layer, if it has one."""
    headers = data.columns if isinstance(data, pd.DataFrame) else ()
    return next((header for header in headers if squeezed(str(header)) == _KEY), None)


def with_attributes(lines: pd.DataFrame, book: Book, name: str) -> pd.DataFrame:
    """Join to NHDPlus HR's flowlines the order, area, slope and nodes that it keeps in a table of their own.

    The lines keep their rows and their own columns. `name` is what messages call them.
    """
    title = next((title for title in book.names if squeezed(title) == _ATTRIBUTES), None)
    if title is None or (key := key_of(lines)) is None:
        return lines
    table = book.read(title, False).cells
    if (their_key := key_of(table)) is None:
        return lines
    own = {squeezed(str(header)) for header in lines.columns} | {"geometry", "objectid"}
    added = [header for header in table.columns if squeezed(header) not in own]
    if not added:
        return lines
    ids, table = _ids(lines[key]), table[added].set_index(_ids(table[their_key]))
    table = table[table.index.isin(ids.dropna())]
    if not table.index.is_unique:
        table = table[~table.reset_index().duplicated().to_numpy()]
        if (torn := table.index.duplicated(keep=False)).any():
            some = counted(int(ids.isin(table.index[torn]).sum()), "line")
            warn(
                f'{name}: "{title}" has rows that disagree for {some}, such as {key} {table.index[torn][0]:.0f}. '
                "Their order, area and slope are left blank. Keep one row for each.",
                Gravity.ROWS,
            )
            table = table[~torn]
    found = int(ids.isin(table.index).sum())
    if not found:
        note(f'{name}: "{title}" is not used, since it has no row for any {key} of the lines.')
        return lines
    lacking = f" It has no row for {counted(len(ids) - found, 'line')}." if found < len(ids) else ""
    note(f'{name}: "{title}" is joined by {key}, and gives its attributes to {counted(found, "line")}.{lacking}')
    return lines.assign(**dict(table.reindex(ids).set_index(lines.index).items()))


def _ids(column: pd.Series) -> pd.Index:
    """Give ids as numbers, however they are stored. Their 14 digits fit a float."""
    return pd.Index(pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan))
