"""Several sheets or files as one table, in which each row remembers its part."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import geopandas as gpd
import numpy as np
import pandas as pd

from ...errors import InputError, counted, listed
from ...feedback import Gravity, note
from ...questions import Answer
from ..clues.part_names import named_by
from ..limits import check_shape
from ..tables.column_choice import mapped_header
from ..tables.headers import stated_unit
from ..tables.layout import Expected
from ..tables.schema import COORDINATES, Column
from ..tables.table import Part, Table
from ..tables.wide import is_wide
from ..values.cells import Cells
from ..values.dates import order_in_header
from ..values.spelling import squeezed
from ..values.units import split_unit
from .kinds import kind_of
from .titles import fill_from_titles

PART = "part"  # the header of the column that holds each row's sheet or file


def joined(tables: Sequence[Table], expected: Expected) -> Table:
    """Put tables one below another, matching their columns by what the headers mean."""
    tables = [table for table in tables if len(table.data) or table.aside] or tables[:1]
    fill_from_titles(tables, expected)
    first = tables[0]
    is_named = _named_by_options(first)
    if len(tables) == 1:
        if is_named and PART not in map(squeezed, first.data.columns):
            first.data[PART], first.part_column = _titles(tables)[0], PART
        return first
    meanings = [_meanings(table, expected) for table in tables]
    paired = _pair_by_place(tables, meanings) if any(own.name == "date" for own in expected.schema.columns) else {}
    frames = _in_one_system(tables, _under_one_header(tables, meanings, expected))
    names = list(dict.fromkeys(name for frame in frames for name in frame.columns))
    files, sheets = (list(dict.fromkeys(getattr(own, key) for own in tables)) for key in ("file", "sheet"))
    name = listed(files, 3) if files[1:] else f"{files[0]} ({listed(sheets, 3)})" if sheets[1:] else first.name
    check_shape(name, sum(map(len, frames)), len(names))
    whole = replace(first, name=name, aside=[], problems=[], hidden_rows=[], samples=[], rows_read=0)
    start = 0
    for table, frame in zip(tables, frames):
        whole.sources = [*whole.sources, Part(table.name, start, tuple(name for name in names if name not in frame))]
        _add_accounts(whole, table, start)
        frame.index = frame.index + start
        start += int(max([0, *table.data.index[-1:], *(row for row, _ in table.aside), *table.hidden_rows[-1:]])) + 1
    whole.data = _stacked(frames, names)
    checksums = list(dict.fromkeys(table.checksum for table in tables))
    whole.checksum = hashlib.sha256("".join(checksums).encode()).hexdigest() if checksums[1:] else checksums[0]
    whole.files = {table.file: table.checksum for table in tables} if files[1:] else {}
    whole.delimiter = first.delimiter if all(table.delimiter == first.delimiter for table in tables) else ""
    whole.paired = paired
    whole.typed_source = all(table.typed_source for table in tables)
    whole.parent = first.parent if all(table.parent for table in tables) else ""
    sizes = listed((f"{table.name} has {len(table.data):,}" for table in tables), 12)
    note(f"{counted(len(whole.data), 'row')} are read as one {whole.role} table: {sizes}.")
    origins = np.repeat(np.arange(len(tables)), [len(frame) for frame in frames])
    told_apart = _gives_meaning(whole) or named_by(_titles(tables)) not in ("", *expected.named(names))
    repeated = np.zeros(len(origins), dtype=bool) if told_apart else _repeats(whole, origins)
    if PART not in map(squeezed, names) and (is_named or any(c.name == "reach_id" for c in expected.schema.columns)):
        whole.data[PART], whole.part_column = np.array(_titles(tables), dtype=object)[origins], PART
        whole.account(PART, "", "the name of each row's sheet or file")
    _ask_of_repeats(whole, repeated)
    return whole


def _gives_meaning(table: Table) -> bool:
    return PART in map(squeezed, table.reading.columns.values())


def _named_by_options(table: Table) -> bool:
    reading, role = table.reading, table.role
    named = [header for key, header in reading.columns.items() if key.rpartition(".")[0] in ("", role)]
    named += [key.removeprefix(f"{role}.") for key in (*reading.keep_rows, *reading.drop_rows)]
    return PART in map(squeezed, named)


def _titles(tables: Sequence[Table]) -> list[str]:
    """Name each part by its sheet, or by its file where each file gives one sheet."""
    sheets_of: dict[str, set[str]] = {}
    for table in tables:
        sheets_of.setdefault(table.file, set()).add(table.sheet)
    by_sheet = len(sheets_of) == 1 or any(len(sheets) > 1 for sheets in sheets_of.values())
    return [table.sheet if by_sheet and table.sheet else PurePosixPath(table.file).stem for table in tables]


def _add_accounts(whole: Table, part: Table, start: int) -> None:
    whole.rows_read += part.rows_read
    whole.aside += [(row + start, reason) for row, reason in part.aside]
    whole.problems += [replace(own, rows=[row + start for row in own.rows]) for own in part.problems]
    whole.hidden_rows += [row + start for row in part.hidden_rows]
    whole.samples += part.samples
    whole.parent_dates = [*whole.parent_dates, *part.parent_dates]
    whole.ruled_out = whole.ruled_out | part.ruled_out
    whole.spelled, whole.accounts = {**part.spelled, **whole.spelled}, {**part.accounts, **whole.accounts}
    whole.usual_headers = {**part.usual_headers, **whole.usual_headers}


def _meanings(table: Table, expected: Expected) -> dict[str, Column | str]:
    """Give for each header the column that it alone names, or else its bare spelling."""
    names = [str(name) for name in table.data.columns]
    meanings: dict[str, Column | str] = {}
    for column in expected.schema.all_columns:
        found = [name for name in names if expected.column_of(name) == column.name and name not in meanings]
        header = mapped_header(table, column.name, names) or (found[0] if len(found) == 1 else None)
        if header := header or (column.name if column.name in found else None):
            meanings[header] = column
    for name in names:
        meanings.setdefault(name, name if squeezed(name) in meanings.values() else squeezed(name) or name)
    return meanings


def _pair_by_place(tables: Sequence[Table], meanings: list[dict[str, Column | str]]) -> dict[str, str]:
    """Take for one column two that match no other, stand in the same place and hold the same kind of cell.

    Gives, under each of their headers, what was done.
    """
    first, paired = list(tables[0].data.columns), {}
    for table, own in zip(tables[1:], meanings[1:]):
        headers = list(table.data.columns)
        if len(headers) != len(first) or is_wide(first) or is_wide(headers):
            continue
        for one, other in zip(first, headers):
            ours, theirs = meanings[0][one], own[other]
            known = [meaning for meaning in (ours, theirs) if isinstance(meaning, Column)]
            if ours in own.values() or theirs in meanings[0].values() or known[1:] or "geometry" in (one, other):
                continue
            if kind_of(tables[0].data[one]) == kind_of(table.data[other]) != "":
                kept = known[0] if known else ours
                for each in meanings:
                    each.update({name: kept for name in each if each[name] in (ours, theirs)})
                text = (
                    f'"{one}" of {tables[0].name} and "{other}" of {table.name} are read as one column, by their place.'
                )
                paired[one] = paired[other] = text
    return paired


def _under_one_header(
    tables: Sequence[Table], meanings: list[dict[str, Column | str]], expected: Expected
) -> list[pd.DataFrame]:
    """Rename the parts' columns so that those with one meaning have one header."""
    spellings: dict[Column | str, list[str]] = {}
    for own in meanings:
        for header, meaning in own.items():
            spellings.setdefault(meaning, []).append(header)
    mapped = set(map(squeezed, expected.reading.columns.values()))
    frames = [pd.DataFrame(table.data, copy=True) for table in tables]
    kept: dict[Column | str, str] = {}
    for meaning, headers in spellings.items():
        header = min(headers, key=lambda own: (squeezed(own) not in mapped, not expected.column_of(own)))
        if isinstance(meaning, Column) and len(set(headers)) > 1:
            header = _in_one_unit(meaning, headers, frames, meanings) or header
            if len(set(filter(None, map(order_in_header, headers)))) > 1:
                text = f"The parts of the {tables[0].role} write dates in different orders: {listed(set(headers))}."
                raise InputError(f"{text} Write them all as 2021-01-31.")
        if len(set(map(squeezed, headers))) > 1:
            note(f'In the {tables[0].role}, the headers {listed(dict.fromkeys(headers))} are one column, "{header}".')
        while header in kept.values():
            header += "_"
        kept[meaning] = header
    return [frame.rename(columns={name: kept[own[name]] for name in own}) for frame, own in zip(frames, meanings)]


def _in_one_unit(
    column: Column, headers: list[str], frames: list[pd.DataFrame], meanings: list[dict[str, Column | str]]
) -> str | None:
    """Where headers name different units, write each part's unit in its cells, and give the header to keep."""
    units = {header: stated_unit(column, header) for header in headers}
    if len(set(units.values())) == 1 or not split_unit(column.name)[1]:
        return None
    kept = next((header for header in headers if not units[header]), headers[0])
    for frame, own in zip(frames, meanings):
        for header in (name for name in own if own[name] == column and units[name] != units[kept]):
            cells = Cells.of(frame[header])
            bare = [text and (f"{text} {units[header]}" if text[-1].isdigit() else text) for text in cells.texts]
            frame[header] = pd.Series(cells.spread(bare), index=frame.index, dtype=object)
    return kept


def _in_one_system(tables: Sequence[Table], frames: list[pd.DataFrame]) -> list[pd.DataFrame]:
    placed = [(table, frame) for table, frame in zip(tables, frames) if table.has_place]
    for table, frame in placed[1:]:
        first = placed[0][0]
        if (table.data.crs is None) != (first.data.crs is None):
            text = f"Only one of {first.name} and {table.name} says what coordinate system it is in."
            raise InputError(f"{text} Give the other its system, so that they can be read as one table.")
        if table.data.crs != first.data.crs:
            frame["geometry"] = table.data.geometry.to_crs(first.data.crs).array
    return frames


def _stacked(frames: Sequence[pd.DataFrame], names: Sequence[str]) -> pd.DataFrame:
    index = pd.Index(np.concatenate([frame.index.to_numpy() for frame in frames]))
    columns, crs = {}, None
    for name in names:
        types = {str(frame[name].dtype) if name in frame else "" for frame in frames}
        if "geometry" in types:
            crs = next(frame[name].array.crs for frame in frames if name in frame and frame[name].dtype == "geometry")
        elif len(types) == 1:
            columns[name] = pd.concat([frame[name] for frame in frames])
            continue
        cells = [own[name].astype(object) if name in own else [None] * len(own) for own in frames]
        columns[name] = pd.Series(np.concatenate([np.asarray(own, dtype=object) for own in cells]), index, object)
    data = pd.DataFrame(columns, index=index)
    if any("geometry" in frame and frame["geometry"].dtype == "geometry" for frame in frames):
        shapes = gpd.array.from_shapely(data.pop("geometry").to_numpy(), crs=crs)
        return gpd.GeoDataFrame(data, geometry=shapes)
    return data


def _repeats(table: Table, origins: np.ndarray) -> np.ndarray:
    """Find the rows that an earlier part has too, in every column that all the parts have."""
    lacking = {name for part in table.sources for name in part.lacking}
    rows = np.zeros(len(origins), dtype=np.int64)
    for name in (name for name in table.data.columns if name not in lacking):
        column = table.data[name]
        cells = Cells.of(column.to_wkb() if column.dtype == "geometry" else column, table.name)
        texts = (
            cells.values
            if column.dtype == "geometry"
            else [own and own.removesuffix(" 00:00:00") for own in cells.texts]
        )
        codes = pd.factorize(np.array(texts, dtype=object))[0][cells.codes] + 1
        rows = pd.factorize(rows * (len(texts) + 1) + codes)[0]
        if rows.max(initial=-1) + 1 == len(rows):
            break
    keyed = pd.DataFrame({"row": rows, "part": origins})
    keyed["turn"] = keyed.groupby(["row", "part"]).cumcount()
    repeated = keyed.duplicated(["row", "turn"]).to_numpy()
    by_chance = len(table.data.columns) - len(lacking) < 3 or keyed["turn"].gt(0).mean() > 0.2  # rows that say little
    return repeated & (not by_chance or pd.Series(repeated).groupby(origins).mean().max() > 0.9)


def _ask_of_repeats(table: Table, repeated: np.ndarray) -> None:
    rows = len(table.data)
    text = (
        f"an earlier sheet or file has {counted(int(repeated.sum()), 'row')} just like these. "
        f"With them, the table has {counted(rows, 'row')}; without, {rows - repeated.sum():,}."
    )
    once = Answer("Read each of them once", word="once")
    if table.ask("repeated_part", table.data.index[repeated], text, once, as_read="Read every row") == "once":
        table.set_aside(repeated, "repeats a row of an earlier sheet or file", "repeated_part")


def report_gaps(table: Table, chosen: Mapping[Column, str]) -> None:
    """Say which parts lack a column that is read from the others, or have it under a header that is not known."""
    for column, header in chosen.items():
        if header in table.paired:
            text = f"{table.paired[header]} If either is not the {column.name}, move it to another place in its sheet."
            table.ask("paired_columns", None, text, as_read="Read them as one", column=header)
        parts = [part for part in table.sources if header in part.lacking]
        if not parts:
            continue
        lack = f'{listed(dict.fromkeys(part.name for part in parts))} has no column like "{header}"'
        if column.required and not column.blank_ok:
            raise InputError(
                f"{lack}, which the other parts of the {table.role} have. Give its {column.name} that header."
            )
        text = f"{lack}, so its rows have no {column.name}. If it is there under another header, give it this one."
        harmless = column.lenient or column.kind == "text" or column in COORDINATES
        table.report("info" if harmless else "warning", "part_lacks_column", None, text, gravity=Gravity.MISREAD)
