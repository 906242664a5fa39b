"""What stream lines say of themselves: the kind of channel that each is, and which way it flows."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...feedback import Gravity, note, warn
from ..tables.column_choice import mapped_header
from ..tables.table import Table
from ..values.spelling import squeezed

# By kind: the National Hydrography Dataset's FType codes and names, its successor's labels, and OpenStreetMap's tags.
_SPELLINGS = {
    "stream": "460 334 468 streamriver connector drainageway channelline surfaceconnector elevationbreachingconnector "
    "hydrounenforcedconnector stream river creek brook wadi tidalchannel rapids waterfall inlandriver tidalriver",
    "lake": "558 artificialpath waterbodyconnector flowline lake lakepond reservoir",
    "canal": "336 canalditch canal ditch drain derelictcanal fishpass aqueduct flume",
    "pipe": "428 420 pipeline undergroundconduit pipe pressurised penstock",
    "lock": "398 lockchamber lock fairway",
    "dam": "343 369 damweir dam weir gate lockgate sluicegate floodgate checkdam",
    "coastline": "566 coastline coast",
    "bank": "shoreline riverbank dock boatyard",
}
_KINDS = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
_TYPE_HEADER = re.compile(
    r"(nhd)?f(type|code)(desc)?|feature(type|typelabel)|featuret\w{0,2}|waterway|fclass|form|type|channel"
)
_WITH, _AGAINST = 1.0, -1.0
_CODES = {"minus1", "0", "1", "2", "3"}
_WAYS = {
    **dict.fromkeys(("1", "withdigitized", "withdigitised", "indirection", "samedirection", "downstream"), _WITH),
    **dict.fromkeys(("minus1", "againstdigitized", "inoppositedirection", "oppositedirection", "upstream"), _AGAINST),
}


def _words(cells: pd.Series) -> tuple[NDArray[Any], list[str]]:
    """Number a column's values, -1 where blank, and give each without its spelling."""
    codes, values = pd.factorize(cells.to_numpy())
    return codes, [
        re.sub(r"^-|\.0$", lambda found: "minus" * (found[0] == "-"), str(value).strip()) for value in values
    ]


def _kind(word: str) -> str:
    """Give the kind of channel that a type names, or "".

    >>> _kind("Canal/Ditch"), _kind("42803"), _kind("Stream/River: Hydrographic Category = Perennial"), _kind("B3")
    ('canal', 'pipe', 'stream', '')
    """
    word = squeezed(word.partition(":")[0])
    return _KINDS.get(word[:3] if re.fullmatch(r"\d{5}", word) else word, "")


def _kinds(cells: pd.Series) -> tuple[NDArray[Any], NDArray[Any]]:
    """Give each row's kind, and mark the rows that hold a value of no known kind."""
    codes, words = _words(cells)
    kinds = np.array([*map(_kind, words), ""], dtype=object)[codes]
    return kinds, (kinds == "") & np.array([*map(bool, words), False])[codes]


def channel_kinds(table: Table) -> NDArray[Any] | None:
    """Give each row's kind of channel, from the column that tells most of them; None if no column does."""
    headers = [name for name in table.data.columns if name != table.data.geometry.name]
    named = mapped_header(table, "channel_type", headers)
    if named == "":
        return None
    own = (
        [named]
        if named
        else [table.spare.get("channel_type", ""), *(h for h in headers if _TYPE_HEADER.fullmatch(squeezed(h)))]
    )
    readings = {header: _kinds(table.data[header]) for header in own if header in headers}
    # A column of another scheme, such as Rosgen's types, may hold one of these words by chance.
    readings = {name: read for name, read in readings.items() if named or (read[0] != "").sum() > read[1].sum()}
    if not readings:
        return None
    header = max(readings, key=lambda name: (readings[name][0] != "").sum())
    kinds, strange = readings[header]
    table.account(header, "channel_type", "it tells streams from other lines")
    if strange.any():
        types = listed(table.data[header][strange].unique())
        warn(
            f"{table.where(table.data.index[strange], header)}: the types {types} "
            "are not known, so these lines are taken as streams. If they are not, leave them out with drop_rows.",
            Gravity.ROWS,
        )
    for name in (name for name in headers if squeezed(name) == "wbareatype"):
        kinds[(kinds == "lake") & (_kinds(table.data[name])[0] == "stream")] = "stream"
        table.account(name, "channel_type", "it tells lakes from wide rivers")
    return np.where(kinds == "", "stream", kinds)


def stated_ways(table: Table) -> NDArray[Any] | None:
    """Give 1 for each row that is said to flow as it is drawn, -1 for the reverse and 0 if unknown; None if none is."""
    # A bare "flow" is more often a discharge or a code, so only its words are believed.
    bare = (name for name in table.data.columns if squeezed(name) == "flow")
    if (header := table.spare.get("flow_direction") or next(bare, "")) not in table.data.columns:
        return None
    codes, words = _words(table.data[header])
    numbers = {word for word in words if re.search(r"\d", word)}
    if numbers - _CODES or (numbers and "flow_direction" not in table.spare):
        if "flow_direction" in table.spare:  # a bearing, or a cell of a grid
            note(f"{table.where(column=header)}: the values do not say whether a line flows as it is drawn.")
        return None
    ways = np.array([*(_WAYS.get(squeezed(word), 0.0) for word in words), 0.0])[codes]
    if not ways.any():
        return None
    table.spare["flow_direction"] = header
    return np.asarray(ways)


def node_numbers(table: Table) -> NDArray[Any] | None:
    """Give each row's from and to node as two columns of numbers, -1 where blank; None without such columns."""
    headers = [table.spare.get(name) for name in ("from_node", "to_node")]
    if not set(headers) <= set(table.data.columns):
        return None
    codes, words = _words(pd.concat([table.data[header].astype(object) for header in headers]))
    same = pd.factorize(np.array([word or None for word in words] + [None], dtype=object))[0]
    return np.asarray(same[codes].reshape(2, -1).T)
