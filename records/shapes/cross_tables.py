"""Tables of counts with a column for each year or stream, read as a record for each filled cell."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...questions import Answer
from ..clues.profile import Profile
from ..doubts.sums import SURE, find_sums
from ..tables.column_choice import mapped_header
from ..tables.headers import likeness
from ..tables.layout import Expected
from ..tables.schema import Schema
from ..tables.table import Table
from ..tables.wide import stack, timed_columns, year_columns
from ..values.seasons import season_named
from ..values.spelling import squeezed
from ..values.vocabulary import SPECIES
from .stray_rows import set_aside_by_label, set_aside_strays
from .year_headers import odd_years, under_years, years_by_row

_OF_A_PLACE = {"redd", "count", "number", "reach", "site", "stream", "north", "east"}
_NAMELESS = re.compile("(col|column|field|var|val|value|v|x|unnamed)?")
_MOST_ANSWERS = 4
_STREAM = re.compile(
    r"(?<![a-z])(creek|cr|ck|river|r|fork|fk|brook|stream|reach|trib\w*|mainstem|slough|burn)(?![a-z])"
)
_TOTAL = re.compile(r"(grand|basin|annual)?(totals?|sum)(redds?)?")


def uncross(table: Table, schema: Schema) -> None:
    """Give each count a row of its own, in a table for a plain count that has no one column of them."""
    if not (schema.undated_ok and schema.of_sightings) or table.stride:
        return
    names = [name for name in table.data.columns if name != "geometry"]
    held = {
        column.name: found
        for column in schema.all_columns
        if (found := [mapped] if (mapped := mapped_header(table, column.name, names)) else [])
        or (found := [name for name in names if likeness(column, name) is not None])
    }
    if "redd_id" in held or mapped_header(table, "redd_count", names):
        return
    if "season" in held and not Profile("", "", table.data[held["season"][0]]).share(season_named):
        del held["season"]  # such as spring and fall
    free = [Profile(name, name, table.data[name]) for name in names if not any(name in own for own in held.values())]
    places = [name for name in ("stream", "reach_id") if name in held]
    if not {"date", "season"} & held.keys() and (years := year_columns([own.header for own in free])):
        years = under_years(table, years | odd_years(table, years, free))
        seasons = years_by_row(table, years)
        set_aside_strays(table, list(years))
        if not places:
            _name_rows(table, [own.header for own in free if own.header not in years])
        _spread(table, "season", years, seasons)
    elif "redd_count" not in held and "age" not in held:
        if "date" not in held and "season" in held:
            set_aside_by_label(table, held["season"][:1])
            free = [Profile(own.header, own.header, table.data[own.header]) for own in free]
        counts = [own for own in free if own.whole is not None and not own.is_row_numbers and not _are_years(own)]
        placed = table.has_place or {"easting", "longitude"} & held.keys()
        if not places and (streams := _streams(table, counts)):
            set_aside_strays(table, streams)
            _spread(table, "stream", {name: name for name in streams})
        elif not placed:
            key = "count_column" if "reach_id" in held else "reach_id" if places else "stream"
            if parts := _side_by_side(table, counts, key, bool(places) or _has_names(free), "date" in held):
                set_aside_strays(table, parts)
                _spread(table, key, {name: name for name in parts})
    elif "date" not in held and "redd_count" in held:
        set_aside_by_label(table, [own[0] for name, own in held.items() if name in ("season", *places)])


def tidy_across(table: Table, schema: Schema) -> None:
    """Find what names the rows of a count whose days or weeks run across, and set aside its stray rows."""
    if not (schema.undated_ok and schema.of_sightings):
        return
    _free_corner(table, schema)
    names = [name for name in table.data.columns if name != "geometry"]
    timed, named = timed_columns(names), Expected(schema, table.reading).named(names)
    if len(timed) > 2 and not named & {"redd_id", "redd_count", "date"}:
        set_aside_strays(table, timed)
        if not named & {"stream", "reach_id"}:
            _name_rows(table, [name for name in names if name not in timed])


def _free_corner(table: Table, schema: Schema) -> None:
    """Rename a first column that is headed "Year" or "Date" for the headers beside it, and holds names."""
    names = [name for name in table.data.columns if name != "geometry"]
    if not names or not (year_columns(names) or len(timed_columns(names)) > 2) or "place" in names:
        return
    own = Profile(names[0], names[0], table.data[names[0]])
    timed = any(likeness(one, own.header) is not None for one in schema.columns if one.name in ("date", "season"))
    worded = own.share(lambda text: re.match(r"[^\W\d]", text) and not season_named(text)) > 0.5
    if timed and worded and not own.is_dates and squeezed(own.header) != "season":
        table.account(own.header, "stream", "it names places; its header speaks of the headers beside it")
        table.data = table.data.rename(columns={own.header: "place"})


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


def _side_by_side(table: Table, counts: Sequence[Profile], key: str, has_place: bool, dated: bool) -> list[str]:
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
    sums = {own.header: _sum(own) for own in parts}
    summed = _sums_among(parts)
    total = counted(sum(count for name, count in sums.items() if name not in summed), "redd")
    shown = listed((f'"{name}" ({count:,})' for name, count in sums.items() if name not in summed), 8)
    only = [Answer(f'Count only "{name}"', {"columns": {f"{table.role}.redd_count": name}}) for name in sums]
    add = Answer("Add them up", word="add")
    if not series and sum("total" in own.header.lower() for own in parts) > 1:  # versions of one figure
        text = f"{shown} may each be the count of redds, and the first is read. Added up, they make {total}."
        if table.ask("several_totals", None, text, *only[1:_MOST_ANSWERS], add, as_read=only[0].label) == add.word:
            return list(sums)
        table.usual_headers["redd_count"] = parts[0].header
        return []
    text = (
        f"{shown} are read as counts of redds in different places, and added up: {total}. That is wrong if they count "
        f"the same redds, or anything else. To leave one out, set drop_rows: {key}=ItsHeader."
    )
    unread = Answer("Leave them unread", word="unread")
    word = table.ask("several_counts", None, text, *only[:_MOST_ANSWERS], unread, as_read=add.label)
    return [] if word == unread.word else list(sums)


def _sum(own: Profile) -> int:
    return int(np.nansum(np.asarray(own.whole)))


def _sums_among(columns: Sequence[Profile]) -> list[str]:
    """Give the headers of the columns that are plainly sums of others. They are set aside once stacked."""
    found = find_sums(np.array([own.whole for own in columns]))
    return [columns[own.row].header for own in found if own.bits >= SURE]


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
    unnamed = [own for own in parts if own not in named and own.harmless != "the region"]
    plain = not any(own.says("redd", "new", "old", "count", "age") or own.harmless for own in unnamed)
    if plain and len(totals) == 1 and (np.nan_to_num(np.asarray(totals[0].whole)) == sums).all():
        return [own.header for own in parts]
    summed = _sums_among(parts) if plain else []
    if summed and len(named) > 1 and (sums == 2 * np.nan_to_num(np.asarray(max(parts, key=_sum).whole))).all():
        return [own.header for own in parts]
    if len(named) <= len(parts) / 2:
        return []
    others = [own for own in parts if own not in named and not own.harmless]
    if doubtful := [own.header for own in others if own.header not in summed]:
        text = f"{listed(doubtful)} is counted as a stream, like the columns beside it. If it is "
        table.report("warning", "layout", None, text + "none, leave it out with drop_rows: stream=ItsHeader.")
    return [own.header for own in parts if own in named or own in others]


def _spread(table: Table, key: str, values: dict[str, str], by_row: pd.DataFrame | None = None) -> None:
    """Stack the columns of `values`, whose headers give each count's `key`. A blank cell is no record."""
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
    if by_row is not None:
        stacked[key] = by_row.loc[table.data.index].to_numpy().T[np.array(used)]
    stack(table, used, stacked, [*values, *sums], f"counts by {key}")
