"""What the rows of a counter's table are: single fish, fish that did not pass, or counts that may not be added."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...questions import Answer
from ..fish.counter_ways import way_named
from .counters import COUNTER, may_be_counts, may_be_tally, said_of_fish
from .leads import Doubt, View
from .profile import MOST, Profile, paired, phrase
from .signs import is_codes, is_named, numbers_of

ROWS = "count"  # the header of the column that is added to a log
_NO_FISH = re.compile(r"(?:no|zero|aucun|pas de) (?:fish|targets?|poissons?)\b")
_NOT_PASSING = re.compile(r"\b(?:carcass|mort|dead\b|smolt|juvenile|fry\b|parr\b|kelt)")
_APART = r"method|gear|source|type|project|dam\b|river|stream|creek|location|weir|system|facility"
_MOST_KINDS = 12


def count_rows(views: Sequence[View]) -> bool:
    """Count the rows of a log that has one for each fish and no column of counts, and tell whether there is one."""
    logs = [view for view in views if view.expects(*COUNTER) and _is_log(view)]
    for view in logs:
        table, fish = view.table, _fish_in_rows(view)
        table.data[ROWS] = fish
        view.chosen[next(column for column in view.schema.columns if column.name == "count")] = ROWS
        table.account(ROWS, "count", "added: one for each row that describes a fish")
        others = int((fish != 1).sum())
        text = f"no column holds counts, so each row is taken as one fish, which makes {np.nansum(fish):,.0f}."
        text += f" {counted(others, 'row describes', 'rows describe')} no fish." if others else ""
        text += f" If a column does hold them, name it with columns: {table.role}.count=YourHeader."
        table.ask("row_per_fish", None, text, as_read="Count each row as one fish")
    return bool(logs)


def _is_log(view: View) -> bool:
    """Whether days have several rows, and these say something of single fish."""
    days = view.groups("date")
    if days is None or any(column.name == "count" for column in view.chosen) or view.declined("count"):
        return False
    if ROWS in view.headers or len(days) < 1.2 * len(pd.unique(days)) or may_be_counts(view):
        return False
    if any(not own.harmless and own.whole is not None and may_be_tally(own) for own in view.unread):
        return False
    return bool(_describing(view)) or any(own.says("the time") for own in view.unread)


def _describing(view: View) -> list[Profile]:
    known = [own for name in ("direction", "species") if (own := view.read(name))]
    known += [own for own in view.unread if own.numbers is None and own.share(way_named) >= MOST]
    return known + [own for own in view.unread if is_named(own, r"length|longueur|fl\b|sex")]


def _fish_in_rows(view: View) -> np.ndarray:
    """Give 1 for a fish, 0 for a row that says that there was none, and a blank for one that says nothing."""
    described = np.logical_or.reduce([own.filled for own in _describing(view)] or [np.ones(len(view.days()), bool)])
    none = np.zeros(len(described), dtype=bool)
    for own in map(view.profile, view.headers):
        if own.numbers is None:
            said = own.where(lambda text: _NO_FISH.match(text.lower()))
            none |= said & ~described if own.says("comments") and _describing(view) else said
    return np.where(none, 0.0, np.where(described, 1.0, np.nan if none.any() else 0.0))


def _kinds(view: View) -> list[Profile]:
    if not view.expects(*COUNTER) or view.read("count") is None:
        return []
    return [own for own in view.unread if is_codes(own, _MOST_KINDS) and own.numbers is None and said_of_fish(own)]


def _not_passing(view: View) -> None:
    """Ask about rows of dead, spent or young fish, which are no part of the run."""
    fish = numbers_of(view, "count")
    for own in _kinds(view):
        values = [text for text in own.rows_by_text if _NOT_PASSING.search(phrase(text))]
        rows = own.where(set(values).__contains__)
        if fish[rows].any() and not rows.all():
            view.doubted.add(own.header)
            view.table.ask(
                "not_passing",
                view.table.data.index[rows],
                f"rows marked {listed(values, 3)} are counted like the others. The counts add up to "
                f"{fish.sum():,.0f} fish with them, and {fish[~rows].sum():,.0f} without.",
                Answer("Leave these rows out", {"drop_rows": {f"{view.table.role}.{own.header}": values}}),
                as_read="Count them",
                column=own.header,
            )


def _counted_twice(view: View) -> None:
    """Ask about a day's counts by two methods or at two places, which may be of the same fish."""
    fish, days = numbers_of(view, "count"), view.groups("date")
    if days is None or not (fish > 1).any():
        return
    for own in _kinds(view):
        if own.header in view.doubted or not is_named(own, _APART) or any(map(way_named, own.rows_by_text)):
            continue
        keys = paired(days, *map(view.groups, ("direction", "species", "counter")))
        seen = pd.DataFrame({"key": keys, "kind": own.groups})[(fish > 1) & own.filled]
        kinds = seen.groupby("key")["kind"].agg(["nunique", "size"])
        shared = kinds["nunique"] > 1
        if shared.sum() < 3 or (kinds["nunique"] == kinds["size"])[shared].mean() < 0.9:
            continue
        sums = {text: fish[own.where(text.__eq__)].sum() for text in own.rows_by_text}
        view.doubted.add(own.header)
        view.table.ask(
            "counted_twice",
            None,
            f"{counted(int(shared.sum()), 'day')} have a count for more than one of its values. All are added, "
            f"which makes {fish.sum():,.0f} fish. If they count the same fish, or different runs, there are "
            f"{listed((f'{total:,.0f} for {text}' for text, total in sums.items()), _MOST_KINDS)}.",
            *(
                Answer(f'Use only "{text}"', {"keep_rows": {f"{view.table.role}.{own.header}": [text]}})
                for text in sums
            ),
            as_read="Add them",
            column=own.header,
        )


DOUBTS: tuple[Doubt, ...] = (_not_passing, _counted_twice)
