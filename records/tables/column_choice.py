"""Choosing, for each column of a schema, the one of a user's columns that holds it."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import listed
from ..values.cells import Cells, present
from ..values.ids import id_key
from ..values.numerals import number_from
from ..values.seasons import season_named
from ..values.spelling import squeezed
from ..values.units import factor, split_unit
from ..values.vocabulary import FLAGS, NOT_SPECIES, SPECIES, species_named
from .headers import CUT, EXACT, likeness, stated_unit
from .schema import COORDINATES, Column, Schema
from .table import Table

_NAMES = sorted(set(SPECIES.values()) - set(NOT_SPECIES))


def mapped_header(table: Table, name: str, headers: Sequence[str]) -> str | None:
    """Give the header that the `columns` option names for a column, if this table has it; "" to ignore the column."""
    for key in (f"{table.role}.{name}", name):
        wanted = table.reading.columns.get(key)
        if wanted is not None:
            wanted = " ".join(wanted.split())
            if not wanted or wanted in headers:
                return wanted
            if alike := [header for header in headers if squeezed(header) == squeezed(wanted)]:
                return alike[0]
    return None


def match_columns(table: Table, schema: Schema) -> dict[Column, str]:
    """Give the user's column for each of the schema's that the table has."""
    names = [name for name in table.data.columns if not (table.has_place and name == "geometry")]
    fixed = [column for column in schema.all_columns if not column.name.endswith("*")]
    chosen = {column: header for column in fixed if (header := mapped_header(table, column.name, names)) is not None}
    letters = _idle_letters(table, names)
    found = sorted(
        (rank, position, place)
        for position, column in enumerate(fixed)
        for place, name in enumerate(names)
        if column not in chosen and not (name in letters and column in COORDINATES)
        if (rank := likeness(column, table.spelled.get(name, name))) is not None
    )
    cut = [place for rank, _, place in found if rank == CUT]
    ranks = {}
    for rank, position, place in found:
        column, name = fixed[position], names[place]
        if column in chosen or name in chosen.values():
            continue
        if rank == CUT and cut.count(place) > 1:
            alike = [fixed[own] for sure, own, there in found if there == place and sure == CUT]
            chosen.update(_in_usual_order(table, name, [own for own in alike if own not in chosen], names))
        else:
            chosen[column], ranks[column] = name, rank
    for rank, position, place in found:
        column, rival = fixed[position], names[place]
        if column in ranks and rival not in chosen.values() and not column.spare:
            if column in COORDINATES and _all_placed(table):  # so neither is used
                continue
            chosen[column] = _settled(table, column, chosen[column], rival, surer=ranks[column] < rank)
    free = [name for name in names if name not in chosen.values()]
    for column in schema.all_columns:
        if column.name.endswith("*"):
            chosen.update(_family(table, column, names))
        elif column not in chosen and (header := table.usual_headers.get(column.name)) in free:
            chosen[column] = str(header)
        elif column not in chosen and column.name in ("species", "redd_id"):
            chosen.update(_nearly_named(table, column, free))
    return {column: header for column, header in chosen.items() if header}


def _idle_letters(table: Table, names: Sequence[str]) -> list[str]:
    """List the columns called x or y, unless they are a pair and the table has no better place."""
    plain = {squeezed(name) for name in names}
    idle = not {"x", "y"} <= plain or "easting" in plain or _all_placed(table)
    return [name for name in names if len(name) == 1] if idle else []


def _all_placed(table: Table) -> bool:
    return table.has_place and bool(present(table.data.geometry).all())


def _in_usual_order(table: Table, header: str, columns: Sequence[Column], names: Sequence[str]) -> dict[Column, str]:
    """Read a shapefile's tailspill_, tailspil_1 and tailspil_2 as the columns that usually stand in that order."""
    series = [header, *(name for name in names if re.fullmatch(re.escape(header[:8]) + r"_\d", name))]
    if not max(len(columns) - 1, 2) <= len(series) <= len(columns):
        text = "the header is cut too short to tell which column it is, and is not read. Name it with columns."
        table.report("warning", "unread_column", None, text, header)
        return {}
    pairs = listed(f"{column.name}={name}" for column, name in zip(columns, series))
    table.report(
        "warning", "header_spelling", None, f"headers that are cut short are read as {pairs}. If not, set columns."
    )
    return dict(zip(columns, series))


def _settled(table: Table, column: Column, header: str, rival: str, surer: bool) -> str:
    """Choose between two headers for one column, never in silence if they disagree."""
    one, other = (_comparable(table, column, name) for name in (header, rival))
    if pd.isna(other).all():
        return header
    if pd.isna(one).all() and not (surer and column.kind in ("id", "text")):
        return rival
    if column.name == "season" and surer:  # beside a year, it is either the better name or only "spring" and "fall"
        return header if any(season_named(text) for text in set(one) if text) else rival
    if _agree(one, other):
        return header
    both = ~pd.isna(one) & ~pd.isna(other)
    if column.kind == "date" and (one[both] == other[both]).all():  # one may be filled only beside a fish
        for name, own in ((header, other), (rival, one)):
            if (both | pd.isna(own)).all():
                return name
    if column.name == "stream_name" and table.role == "streams":  # maps often have several, so that is no error
        if (one[both] == other[both]).all():
            return rival if pd.isna(other).sum() < pd.isna(one).sum() else header
        surer = True
    remedy = f"Name the right one with columns, such as {column.name}={rival}."
    if not surer:
        raise table.error(f'columns "{header}" and "{rival}" could both be the {column.name}, and differ. {remedy}')
    is_label = column.kind == "id" and likeness(column, header) == EXACT and not set(one) & set(other) - {None}
    if not is_label:  # a name beside an id is no rival
        text = f'"{header}" is read as the {column.name}, not "{rival}", which differs. {remedy}'
        table.report("warning", "two_columns", None, text)
    return header


def _agree(one: np.ndarray, other: np.ndarray) -> bool:
    if one.dtype == other.dtype == float:
        return np.allclose(one, other, rtol=0.01, atol=0, equal_nan=True)
    return bool((one.astype(object) == other.astype(object)).all())


def _comparable(table: Table, column: Column, name: str) -> np.ndarray:
    cells = Cells.of(table.data[name], table.name)
    if column.kind in ("number", "count"):
        unit, wanted = stated_unit(column, table.spelled.get(name, name)), split_unit(column.name)[1]
        scale = (unit and wanted and factor(unit, wanted)) or 1.0
        return cells.spread([number_from(text, ".") * scale if text else np.nan for text in cells.texts], float)
    key = {"species": species_named, "date": lambda text: re.split("[ T]", text)[0]}.get(column.kind, id_key)
    return cells.spread([text and key(text) for text in cells.texts])


def _family(table: Table, pattern: Column, names: Sequence[str]) -> dict[Column, str]:
    """Find the columns that a name such as `in_*` stands for, with species in their usual spelling."""
    prefix = pattern.name[:-1]
    found = {}
    for name in names:
        start = re.match(re.escape(prefix).replace("_", "[_ ]"), name, re.IGNORECASE)
        if not start:
            continue
        rest = name[start.end() :]
        species = species_named(rest)
        if len(name) == 10:
            species = next((full for full in _NAMES if full.startswith(species.replace("_", " "))), species)
        if pattern.kind == "flag" and species not in _NAMES:
            texts = filter(None, Cells.of(table.data[name], table.name).texts)
            if not all(id_key(text) in FLAGS for text in texts):
                continue
        own = prefix + (species if species in _NAMES or pattern.kind == "flag" else rest)
        found[replace(pattern, name=name if own != name and own in names else own)] = name
    for key in table.reading.columns:
        own = key.removeprefix(f"{table.role}.")
        if own.startswith(prefix) and (header := mapped_header(table, own, names)) is not None:
            found[replace(pattern, name=own)] = header
    return found


def _nearly_named(table: Table, column: Column, free: Sequence[str]) -> dict[Column, str]:
    """Find a misspelled "species", or a redd id with a prefix (JPE_redd_id) that nearly every row has."""
    if column.name == "species":
        close = [name for name in free if difflib.get_close_matches(squeezed(name), [column.name], 1, 0.85)]
    else:
        close = [name for name in free if squeezed(name).endswith("reddid")]
        close = [name for name in close if Cells.of(table.data[name]).blank.sum() < len(table.data) / 10]
    if len(close) != 1:
        return {}
    table.report("info", "header_spelling", None, f"read as the {column.name}.", close[0])
    return {column: close[0]}
