"""The columns that `build_frame` keeps from the lines, or takes from polygons."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ....errors import InputError, counted, listed
from ....feedback import Gravity, note, warn, warn_if
from ....records.tables.table import Table
from ....records.values.spelling import squeezed
from ....sampling.frames.borders import Values
from ....sampling.frames.inclusion import Verdicts
from ....sampling.frames.lines import Array, counting
from ....sampling.frames.overlay import inside_areas
from ....sampling.frames.reaches import Stretches, cut_at
from ....sampling.frames.streams import Streams
from ..stored_frame import LINEAGE
from .inputs import Hydrography

_MATTERS = 0.05  # of the frame's length
_FEW = 5  # so few values are classes, though each be on one line
_CATCHMENT_M = 2000.0  # polygons that mostly hold less stream than this are as fine as the lines


@dataclass(frozen=True)
class Carried:
    """One column, laid on the streams."""

    header: str
    table: Table
    cells: pd.Series  # the distinct values
    values: Values
    per_line: bool  # most lines have a value of their own, such as an id or a measurement


def carried(hydrography: Hydrography, streams: Streams, names: list[str], areas: Table | None) -> list[Carried]:
    """Lay the named columns on the streams."""
    lines = hydrography.table
    chosen = {(table.role, header): table for table, header in (_find(name, lines, areas) for name in names)}
    if areas is not None:
        areas.set_aside(areas.data.geometry.isna(), "no polygon, so its streams get no value", severity="warning")
        if not any(table is areas for table in chosen.values()):
            if len(headers := _headers(areas)) != 1:
                raise areas.error(f"carry names none of its columns ({listed(headers, 30)}). Name those to keep.")
            chosen[areas.role, headers[0]] = areas
        finer, segment, area = _overlaid(streams, areas, hydrography.shapes_of(areas))
    chosen.pop((lines.role, lines.headers.get("stratum", "")), None)  # the frame has it anyway
    columns = []
    for (_, header), table in chosen.items():
        code, cells = _coded(table, header)
        if not table.accounts.get(header, ("",))[0]:
            table.account(header, header, "named by carry")
        if table is lines:
            values = Values.by_segment(streams, code[hydrography.row[streams.source]])
            alone = np.bincount(code[code >= 0]) == 1
            per_line = len(cells) >= _FEW and 2 * alone.sum() > (code >= 0).sum()
        else:
            by_segment = _area_codes(table, header, finer, segment, code[area])
            values = Values.by_segment(finer, by_segment)
            held_m = np.bincount(by_segment + 1, finer.length_m)[1:]
            per_line = (held_m > 0).sum() >= _FEW and np.median(held_m[held_m > 0]) < _CATCHMENT_M
        columns.append(Carried(header, table, cells, values, per_line))
    return columns


def _headers(table: Table) -> list[str]:
    return [table.headers.get(name, name) for name in table.data.columns if name != table.data.geometry.name]


def _find(name: str, lines: Table, areas: Table | None) -> tuple[Table, str]:
    """Give the table and header that a name means. It may begin with "streams." or "areas."."""
    tables = [lines] if areas is None else [areas, lines]
    role, _, rest = name.partition(".")
    if named := [table for table in tables if table.role == role and rest]:
        tables, name = named, rest
    found = []
    for table in tables:
        headers = _headers(table)
        alike = [own for own in headers if squeezed(own) == squeezed(name)]
        alike = [name] if name in headers else alike or [table.headers.get(name, "")]
        found += [(table, header) for header in alike[:1] if header]
    if not found:
        has = "; ".join(f"{table.name} has {listed(_headers(table), 30) or 'none'}" for table in tables)
        raise InputError(f'carry names "{name}", but there is no such column. Check the spelling: {has}.')
    if found[1:]:
        note(f'"{name}" is taken from {tables[0].name}. For the lines\' own, write streams.{name} in carry.')
    return found[0]


def _coded(table: Table, header: str) -> tuple[Array, pd.Series]:
    """Number a column's values by row, -1 where blank, and give the values as they are written."""
    cells = table.stored[header].loc[table.data.index] if header in table.stored else table.data[header]
    if cells.dtype.kind == "O":
        cells = cells.astype(object).map(_plain, na_action="ignore")
    code, distinct = pd.factorize(cells)
    values = pd.Series(distinct)
    if values.dtype.kind == "f" and (values % 1 == 0).all() and (values.abs() <= 2**53).all():
        values = values.astype("Int64")  # whole numbers come as reals where a layer has blanks
    if values.dtype.kind == "O":
        values = values.astype(object)
    return np.asarray(code), values.convert_dtypes() if values.dtype.kind in "iub" else values


def _plain(cell: Any) -> Any:
    if isinstance(cell, (list, tuple, dict, np.ndarray)):
        return ", ".join(map(str, cell)) or None
    return cell.strip() or None if isinstance(cell, str) else cell


def _overlaid(streams: Streams, areas: Table, shapes: Array) -> tuple[Streams, Array, Array]:
    """Split the streams at the polygons' edges, and pair segments with polygons, from the largest to the smallest."""
    stretches, area = inside_areas(streams, shapes)
    if not len(area):
        raise areas.error("no stream lies in any of its polygons. Check the layer and its coordinate system.")
    order = np.lexsort((*shapely.bounds(shapes)[area].T, -shapely.area(shapes)[area]))
    finer = streams.split(stretches.ravel())
    first, last = np.searchsorted((finer.low + finer.high) / 2, stretches[order]).T
    stretch, step = counting(last - first)
    return finer, first[stretch] + step, area[order][stretch]


def _area_codes(areas: Table, header: str, streams: Streams, segment: Array, code: Array) -> Array:
    """Give each segment the value of the smallest polygon that holds it and has one."""
    segment, code = segment[code >= 0][::-1], code[code >= 0][::-1]
    by_segment = np.full(len(streams.low), -1)
    held, smallest = np.unique(segment, return_index=True)
    by_segment[held] = code[smallest]
    if (disputed_m := streams.length_m[np.unique(segment[code != by_segment[segment]])].sum()) > 50:
        warn_if(
            disputed_m > _MATTERS * streams.length_m.sum(),
            f"{areas.where(column=header)}: {disputed_m / 1000:,.1f} km of stream lie in polygons that overlap, or on "
            "their common edge, and take the value of the smallest. If the layer has several kinds of area, give one.",
            Gravity.ASSUMED,
        )
    return by_segment


def cut_at_borders(
    streams: Streams, verdicts: Verdicts, columns: list[Carried], held: Array, target_m: float, shortest_m: float
) -> tuple[Streams, Verdicts]:
    """End reaches where a value changes for long enough, column by column, but not within the stretches `held`."""
    for column in columns:
        runs = Stretches.of(streams, verdicts.begins, (verdicts.reason == "") & ~streams.within(held))
        least_m = max(shortest_m, 2 * target_m if column.per_line else min(target_m / 2, 1000))
        worth_m = least_m if column.per_line else least_m / 2
        cuts = column.values.borders(streams, runs.low, runs.high, least_m, worth_m)
        streams, verdicts = cut_at(streams, verdicts, cuts)
    return streams, verdicts


def with_carried(
    frame: dict[str, Any], columns: list[Carried], reaches: Stretches, taken: Collection[str]
) -> dict[str, Any]:
    """Add to a frame's columns the value of most of each reach. Those `taken`, in lower case, are not replaced."""
    taken = {*taken, *LINEAGE, "last_id", *({"stratum"} & frame.keys())}
    made: dict[str, pd.Series] = {}
    length_m = reaches.length_m
    for column in columns:
        name, where = column.header, column.table.where(column=column.header)
        while (plain := name.casefold()) in {*taken, *map(str.casefold, made)} or plain.startswith("in_"):
            name = f"carried_{name}"
        if name != column.header:
            note(f"{where}: it is kept as {name}, since its own name means something else in the frame.")
        elif plain == "stratum":
            name = plain
        code, own_m = column.values.chief(reaches.streams, reaches.low, reaches.high)
        cells = column.cells.reindex(code).reset_index(drop=True)
        made[name] = cells.where(cells.notna(), None) if cells.dtype == object else cells
        if (code < 0).all():
            warn(f"{where}: it is blank for every reach. Check that it is the right column.", Gravity.ASSUMED)
        elif (code < 0).any():
            blank = counted(int((code < 0).sum()), "reach", "reaches")
            note(f"{where}: it is blank for {blank} ({length_m[code < 0].sum() / 1000:,.1f} km).")
        if (mixed := length_m - own_m > 1).any():
            other_m = (length_m - own_m).sum()
            warn_if(
                other_m > _MATTERS * length_m.sum() and not column.per_line,
                f"{where}: it changes within {counted(int(mixed.sum()), 'reach', 'reaches')}. Each takes the value of "
                f"most of its length, so {other_m / 1000:,.2f} km ({other_m / length_m.sum():.1%} of the frame) are "
                "listed under a value that is not their own. Landmarks can end a reach at a change.",
                Gravity.ROWS,
            )
    replaced = {name.casefold() for name in made}  # an adopted frame has its lines' columns already
    return {name: own for name, own in frame.items() if str(name).casefold() not in replaced} | made
