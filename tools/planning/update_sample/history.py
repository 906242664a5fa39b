"""Bring a draw's lengths, sub-reaches and species' ranges up to date, and keep what held before."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ....errors import listed
from ....feedback import Gravity, note, warn
from ....records.arrays import Rows
from ....records.values.ids import id_key
from ....sampling.draws.roster import reaches_named
from ...design.earlier_seasons import (
    GAINED,
    LENGTH,
    LOST,
    SPLIT,
    histories,
    ids_after,
    range_cells,
    range_columns,
    recorded_range,
)
from ...design.frame_changes import added_subreaches
from ...design.lineage import Lineage, named_in

Changes = Iterator[tuple[int, str, Any]]  # a row of the draw, what has changed, and its earlier value or an id


def record_changes(data: pd.DataFrame, lineage: Lineage, year: int) -> bool:
    """Write in `data` how the drawn reaches have changed in a year, and say whether there was anything to write."""
    past = histories(lineage.sample)
    learnt = _warn_of_unrecorded_ranges(lineage, year)
    values, ids = [*_lengths(data, lineage), *_ranges(data, lineage, year)], [*_parts(data, lineage)]
    for row, name, value in values:
        past.setdefault(row, {}).setdefault(year, {}).setdefault(name, value)
    for row, name, value in ids:
        past.setdefault(row, {}).setdefault(year, {}).setdefault(name, []).append(value)
    if values or ids:
        cells = [json.dumps(past[row], sort_keys=True) if row in past else None for row in range(len(data))]
        data["earlier"] = pd.Series(cells, data.index, dtype=object)
    return bool(values or ids or learnt)


def with_ids(lineage: Lineage, column: str, rows: Rows) -> list[str | None]:
    """Give a column of the draw that lists ids, with those of some frame rows added to their units'."""
    members: dict[int, list[str]] = {}
    for row, name in (*named_in(lineage.sample, column), *zip(lineage.unit[rows], lineage.ids[rows])):
        members.setdefault(row, []).append(name)
    return [", ".join(sorted(members.get(row, []))) or None for row in range(len(lineage.drawn))]


def _lengths(data: pd.DataFrame, lineage: Lineage) -> Changes:
    resized = lineage.resized & ~lineage.traded & ~np.isin(lineage.head, lineage.merged)
    if resized.any():
        data["length_m"] = np.where(resized, lineage.lengths_now, lineage.lengths_then)
        note(f"Today's length is recorded for {reaches_named(lineage.drawn[resized])}. Earlier seasons keep theirs.")
    for row in np.flatnonzero(resized).tolist():
        yield row, LENGTH, float(lineage.lengths_then[row])


def _parts(data: pd.DataFrame, lineage: Lineage) -> Changes:
    frame, sample = lineage.frame, lineage.sample
    if len(added := added_subreaches(lineage)):
        data["subreaches"] = with_ids(lineage, "subreaches", added)
        pairs = (f"{lineage.ids[row]} with {lineage.drawn[lineage.unit[row]]}" for row in added)
        note(f"New sub-reaches are surveyed with reaches that the draw has: {listed(pairs, 12)}.")
    yield from ((int(lineage.unit[row]), GAINED, lineage.ids[row]) for row in added)
    pieces = {id_key(name) for _, name in named_in(sample, "pieces")}
    for row in np.flatnonzero(lineage.split & lineage.main):
        if id_key(lineage.ids[row]) not in pieces:
            yield int(lineage.unit[row]), SPLIT, lineage.ids[row]
    known = [
        *lineage.ids[~lineage.main],
        *(old for own in ("renamed_from", "merged_from") for _, old in named_in(frame, own)),
    ]
    known += [name for own in histories(sample).values() for name in ids_after(own, LOST, 0)]
    keys = {*map(id_key, known)}
    for row, name in named_in(sample, "subreaches"):
        if id_key(name) not in keys and lineage.head[row] >= 0:
            yield row, LOST, name


def _ranges(data: pd.DataFrame, lineage: Lineage, year: int) -> Changes:
    frame, here = lineage.frame, lineage.head >= 0
    for name in range_columns(frame):
        then = recorded_range(lineage.sample, name)
        changed = here & (then == ~frame.data[name].to_numpy(dtype=bool, na_value=False)[lineage.head])
        if changed.any():
            note(f"{name} of {reaches_named(lineage.drawn[changed])} changes in {year}. Earlier seasons keep theirs.")
        yield from ((row, name, bool(then[row])) for row in np.flatnonzero(changed).tolist())
    for column, cells in range_cells(frame, lineage.head).items():
        data[column] = pd.Series(np.where(here, cells, data.get(column)), data.index, dtype=object)


def _warn_of_unrecorded_ranges(lineage: Lineage, year: int) -> bool:
    names = [name for name in range_columns(lineage.frame) if np.isnan(recorded_range(lineage.sample, name)).all()]
    if names:
        warn(
            f"{lineage.sample.name} had no record of {listed(names)}, so this frame's is used in every season. "
            f"If that range changed in {year}, update the draw with the earlier frame first, and then with this one.",
            Gravity.ASSUMED,
        )
    return bool(names)
