"""Tables of counts with a column for each year or stream, read as a record for each filled cell."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...questions import Answer
from ..clues.profile import Profile, phrase
from ..doubts.sums import SURE, find_sums
from ..tables.column_choice import mapped_header
from ..tables.headers import likeness
from ..tables.non_records import set_aside_footnotes
from ..tables.schema import Schema
from ..tables.table import Table
from ..tables.wide import stack, year_columns
from ..values.seasons import season_named
from ..values.spelling import squeezed
from ..values.vocabulary import SPECIES

_STATISTIC = re.compile(
    r"((\d+ ?(yrs?|years?)|\d+ \d+|annual|overall|long term|grand) )?(geo ?(metric )?)?"
    r"(mean|average|avg|median|min(imum)?|max(imum)?|sd|st(d|andard)? ?dev(iation)?|percent|moyenne)"
    r"( (of )?(redds?|counts?|total|\d+( \d+)?))?"
)
_OF_A_PLACE = {"redd", "count", "number", "reach", "site", "stream", "north", "east"}
_NAMELESS = re.compile("(col|column|field|var|val|value|v|x|unnamed)?")
_MOST_ANSWERS = 4
_STREAM = re.compile(r"(?<![a-z])(creek|cr|ck|river|r|fork|fk|brook|stream|reach|trib\w*|slough|burn)(?![a-z])")
_TOTAL = re.compile(r"(grand|basin|annual)?(totals?|sum)(redds?)?")


def uncross(table: Table, schema: Schema) -> None:
    """Give each count a row of its own, in a table for a plain count that has no one column of them."""
    if not (schema.undated_ok and schema.of_sightings) or table.stride:
        return
    names = [name for name in table.data.columns if name != "geometry"]
    held = {
        column.name: found
        for column in schema.all_columns
        if (found := [mapped_header(table, column.name, names)] if mapped_header(table, column.name, names) else None)
        or (found := [name for name in names if likeness(column, name) is not None])
    }
    if "redd_id" in held or mapped_header(table, "redd_count", names):
        return
    if "season" in held and not Profile("", "", table.data[held["season"][0]]).share(season_named):
        del held["season"]  # such as spring and fall
    free = [Profile(name, name, table.data[name]) for name in names if not any(name in own for own in held.values())]
    places = [name for name in ("stream", "reach_id") if name in held]
    if not {"date", "season"} & held.keys() and (years := year_columns([own.header for own in free])):
        _set_aside_second_headers(table, list(years))
        if not places:
            _name_rows(table, [own.header for own in free if own.header not in years])
        _spread(table, "season", years)
    elif "redd_count" not in held and "age" not in held:
        counts = [own for own in free if own.whole is not None and not own.is_row_numbers and not _are_years(own)]
        placed = table.has_place or {"easting", "longitude"} & held.keys()
        if not places and (streams := _streams(table, counts)):
            _spread(table, "stream", {name: name for name in streams})
        elif not placed and (parts := _side_by_side(table, counts, bool(places) or _has_names(free), "date" in held)):
            key = next((name for name in ("stream", "reach_id") if name not in held), "count_column")
            _spread(table, "count_column" if "reach_id" in held else key, {name: name for name in parts})
    if "date" not in held:
        _set_aside_statistics(table)


def _set_aside_statistics(table: Table) -> None:
    """Set aside the rows called "Mean" and the like."""
    labels = [Profile(name, name, cells) for name, cells in table.data.iloc[:, :3].items() if cells.dtype == object]
    for own in labels:
        if len(own.rows_by_text) < 5000 and len(own.column) == len(table.data):
            rows = own.where(lambda text: len(text) < 40 and _STATISTIC.fullmatch(phrase(text)))
            if 2 * rows.sum() <= len(rows) and own.harmless in ("", "the region", "the time"):
                table.set_aside(rows, "an average or the like, not a count", "not_a_record")


def _set_aside_second_headers(table: Table, years: list[str]) -> None:
    """Set aside a first row that has only words or years where counts should be, and no count near them below."""
    if len(table.data) < 3:
        return
    top, below = (
        Profile("", "", pd.Series(table.data[years].to_numpy()[rows].ravel())) for rows in (0, slice(1, None))
    )
    if below.numbers is None or not top.glance:
        return
    if top.share(lambda text: re.search("redd|count|#", text.lower())) == 1 or (
        _are_years(top) and np.nanmax(below.numbers) < 1500
    ):
        for name in table.data.columns:
            if table.spelled.get(name) == "" and isinstance(header := table.data[name].iloc[0], str):
                table.spelled[name] = header.strip()
        reason = f"a second row of headers, with {listed(top.glance, 3)} in place of counts"
        table.set_aside(table.data.index == table.data.index[0], reason, "not_a_record")


def _name_rows(table: Table, headers: Sequence[str]) -> None:
    """Take for the place the column of names that best tells the rows apart, one headed as a place if there is one."""
    columns = [Profile(name, table.spelled.get(name, name), table.data[name]) for name in headers]
    columns = [own for own in columns if own.numbers is None and not own.is_dates and own.filled.mean() > 0.5]
    named = [own for own in columns if own.says("stream", "reach", "site")]
    others = [own for own in columns if own.harmless in ("", "the region") and not own.says("species")]
    others = [own for own in others if own.share(lambda text: squeezed(text) in SPECIES) < 0.5]
    if best := max(named or others, key=lambda own: len(own.rows_by_text), default=None):
        table.usual_headers["reach_id" if best.says("reach", "site") else "stream"] = best.header


def _has_names(columns: Sequence[Profile]) -> bool:
    """Whether some column may name each row's place, so that the columns beside it need not be places."""
    texts = [own for own in columns if len(own.glance) > 1 and own.numbers is None and not own.is_dates]
    return any(own.harmless in ("", "the region") and not own.share(season_named) for own in texts)


def _side_by_side(table: Table, counts: Sequence[Profile], has_place: bool, dated: bool) -> list[str]:
    """Find columns of counts that may each be of one place, and ask about adding them."""
    parts = [own for own in counts if own.topics <= _OF_A_PLACE and not _TOTAL.fullmatch(squeezed(own.header))]
    of_redds = [own for own in counts if own.says("redd")]
    if of_redds:
        parts = [own for own in parts if own in of_redds]
    stems = [re.sub(r"\d", "", squeezed(own.header)) for own in parts]
    series = [own for own, stem in zip(parts, stems) if stems.count(stem) > 1 and not _NAMELESS.fullmatch(stem)]
    unlike = any(_NAMELESS.fullmatch(stem) or own.says("count", "number") for own, stem in zip(parts, stems))
    if not of_redds and (has_place or unlike or (dated and len(parts) < 3)):
        parts = series
    if len(parts) < 2 or any(own.says("redd") and own.says("new") for own in counts):
        return []
    sums = {own.header: int(np.nansum(np.asarray(own.whole))) for own in parts}
    matrix = np.array([own.whole for own in parts])
    summed = [parts[own.row].header for own in find_sums(matrix) if own.bits >= SURE]
    total = sum(count for name, count in sums.items() if name not in summed)
    shown = listed((f'"{name}" ({count:,})' for name, count in sums.items() if name not in summed), 8)
    text = (
        f"{shown} are read as counts of redds in different places, and added up: {counted(total, 'redd')}. "
        f"That is wrong if they count the same redds, or anything else."
    )
    only = [Answer(f'Count only "{name}"', {"columns": {f"{table.role}.redd_count": name}}) for name in sums]
    unread = Answer("Leave them unread", word="unread")
    word = table.ask("several_counts", None, text, *only[:_MOST_ANSWERS], unread, as_read="Add them up")
    return [] if word == unread.word else list(sums)


def _are_years(own: Profile) -> bool:
    return own.share(lambda text: season_named(text) == text) == 1


def _streams(table: Table, counts: Sequence[Profile]) -> list[str]:
    """Find the columns that are each a stream's: they add up to a column of totals, or most are named as streams."""
    totals = [own for own in counts if _TOTAL.fullmatch(squeezed(own.header))]
    parts = [own for own in counts if own not in totals]
    named = [own for own in parts if _STREAM.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own.header).lower())]
    if len(parts) < 2:
        return []
    sums = np.nansum([np.asarray(own.whole) for own in parts], axis=0)
    plain = not any(own.says("redd", "new", "old", "count", "age") or own.harmless for own in parts if own not in named)
    if plain and len(totals) == 1 and (np.nan_to_num(np.asarray(totals[0].whole)) == sums).all():
        return [own.header for own in parts]
    if len(named) <= len(parts) / 2:
        return []
    others = [own for own in parts if own not in named and not own.harmless]
    if others:
        text = f"{listed(own.header for own in others)} is counted as a stream, like the columns beside it. If it is "
        table.report("warning", "layout", None, text + "none, leave it out with drop_rows: stream=ItsHeader.")
    return [own.header for own in parts if own in named or own in others]


def _spread(table: Table, key: str, values: dict[str, str]) -> None:
    """Stack the columns of `values`, whose headers give each count's `key`. A blank cell is no record."""
    set_aside_footnotes(table, [name for name in table.data.columns if name != "geometry"])
    used = [Profile(name, name, table.data[name]).filled for name in values]
    filled = np.logical_or.reduce(used)
    table.set_aside(~filled, "it has no count", "not_surveyed")
    used = [rows[filled] for rows in used]
    sums = [name for name in table.data.columns if _TOTAL.fullmatch(squeezed(name)) or squeezed(name) == "redds"]
    for name, value in values.items():
        table.account(name, "redd_count", f"the counts of {key} {value}")
    for name in sums:
        table.account(name, "", "a sum of the columns that are read")
    stacked = {
        key: np.repeat(np.array(list(values.values()), dtype=object), [rows.sum() for rows in used]),
        "redd_count": np.concatenate(
            [table.data[name].to_numpy(dtype=object)[rows] for name, rows in zip(values, used)]
        ),
    }
    stack(table, used, stacked, [*values, *sums], f"counts by {key}")
