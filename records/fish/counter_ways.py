"""Which way a counter's fish went, and how those going down are subtracted."""

from __future__ import annotations

import pandas as pd

from ...errors import listed
from ...feedback import note
from ...questions import Answer
from ..tables.table import Table
from ..values.cells import Cells
from ..values.spelling import squeezed

_UP = "up upstream upriver u us + +1 1 ascending ascent amont montée montaison montant"
_DOWN = "down downstream downriver d ds dn - \u2212 -1 descending descent fallback aval descente dévalaison descendant"
_WAYS = dict.fromkeys(_UP.split(), "up") | dict.fromkeys(_DOWN.split(), "down")


def way_named(text: str) -> str | None:
    """Give "up" or "down" for a word or sign that means one.

    >>> [way_named(text) for text in ("U/S", "+", "-1", "Aval", "moving downstream", "north")]
    ['up', 'up', 'down', 'down', 'down', None]
    """
    text = text.strip().lower()
    plain = text if text in _WAYS else squeezed(text).removeprefix("moving").removeprefix("going")
    return _WAYS.get(plain)


def ways_in(cells: pd.Series) -> pd.Series:
    """Read a column of directions. Beside a plus, a dash is a minus and not a blank."""
    found = Cells.of(cells)
    signed = "+" in found.texts
    texts = [text or (str(value) if signed else "") for text, value in zip(found.texts, found.values)]
    return pd.Series(found.spread([way_named(text) for text in texts]), index=cells.index, dtype=object)


def net_by_direction(counts: Table) -> tuple[pd.Series, pd.Series]:
    """Give each row's way and its fish, negative if they went down. Those that went neither way are asked about."""
    stated, count = counts.data["direction"], counts.data["count"]
    ways = ways_in(stated.where(stated.notna(), counts.stored[counts.headers["direction"]].loc[stated.index]))
    net = count.mask(ways == "down", -count.abs())
    unread = ways.isna() & (stated.fillna("").map(squeezed) != "net") & (count.fillna(0) != 0)
    worded = unread & stated.notna()
    if count[worded].abs().sum() > count[ways.notna()].abs().sum():
        counts.refuse(
            worded, "{values} is not a direction. Write up or down, or give its meaning in codes.", "direction"
        )
    if stated.isna().all():
        return ways.fillna(""), net
    taken_up = not (ways == "up").any() and not worded.any()  # only the fish going down are marked
    labels = {"up": "Count them as going up", "out": "Leave them out"}
    taken, other = ("up", "out") if taken_up else ("out", "up")
    word = counts.ask(
        "no_direction",
        count.index[unread],
        f"{count[unread].sum():,.0f} fish go neither up nor down ({listed(stated[unread].fillna('blank').unique(), 5)})"
        f", and are {'taken as going up' if taken_up else 'left out'}. The net count is {net[~unread].sum():,.0f} "
        f"without them, and {net.sum():,.0f} if they went up."
        + (" Where a word means up or down, give that in codes." if worded.any() else ""),
        Answer(labels[other], word=other),
        as_read=labels[taken],
        column="direction",
    )
    return ways.fillna(""), net.mask(unread, 0.0) if (other if word == other else taken) == "out" else net


def fish_to_subtract(counts: Table) -> pd.Series | float:
    """Give the downstream fish, unless the header or a column of upstream fish shows that `count` is net of them."""
    data, header = counts.data, counts.headers["count"]
    down = data["downstream"].abs().fillna(0.0)
    if not down.any():
        return 0.0
    others = (pd.to_numeric(data[name], errors="coerce") for name in data if name not in counts.headers)
    others = (other for other in others if other.dtype.kind != "b")
    gross = (data["count"] + down).fillna(0.0)
    if header.lower().startswith("net") or any((other.fillna(0.0) == gross).all() for other in others):
        note(f'"{header}" is already net of the fish going downstream, so they are not subtracted again.')
        return 0.0
    note(f'{down.sum():,.0f} fish going downstream are subtracted from "{header}".')
    return down
