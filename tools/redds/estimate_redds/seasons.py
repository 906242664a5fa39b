"""Checked records, cut into seasons and turned into the counts of flags that redd totals start from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import counted, listed
from ....estimators.redds.flags import Columns, Flags, follow_flags
from ....feedback import Gravity, gather
from ....records.redds.field_records import FieldRecords
from ....records.redds.first_visits import walks_of
from ....records.values.ids import id_ranks


@dataclass(frozen=True)
class Season:
    """The surveyed sampling units of one season."""

    name: str
    units: pd.Index  # their ids; `flags.unit` holds positions in this
    visits: NDArray[np.int_]  # to each unit's own reach
    redds: NDArray[np.int_]  # positions in `FieldRecords.redds`, in the order of `flags.redd_visit`
    flags: Flags
    can_tell_again: bool  # some sighting has an id or an age, which would show a redd seen before


def surveyed_seasons(records: FieldRecords, unit_of: pd.Series) -> Iterator[Season]:
    """Give each season in turn. A sub-reach is followed through its own visits, and adds to its unit."""
    ids = pd.Index(unit_of.index.to_numpy(dtype=object)[np.argsort(id_ranks(unit_of.index.to_series()))], dtype=object)
    parent = ids.get_indexer(unit_of.loc[ids].to_numpy(dtype=object))
    walks, redds, later = (
        _numbered(table, ids) for table in (walks_of(records, unit_of), records.redds, records.sightings)
    )
    later = _rows(later, ~records.sightings.index.isin(records.redds["row"]))
    redds["position"] = np.arange(len(records.redds))
    sightings = records.sightings
    marked = set(sightings["season"][sightings["redd_id"].notna() | sightings["age"].notna()].unique())
    for name in sorted(pd.unique(walks["season"])):
        tables = [_rows(table, table["season"] == name) for table in (walks, redds, later)]
        walked = np.bincount(tables[0]["reach"], minlength=len(ids)) > 0
        orphan, units = walked & ~walked[parent], np.flatnonzero(walked & (parent == np.arange(len(ids))))
        if orphan.any():
            lost = int(orphan[tables[1]["reach"]].sum())
            gather(
                "A sub-reach was walked but the reach that it belongs to was not, so that unit counts as not "
                "surveyed: {cases}.",
                f"sub-reach {listed(ids[orphan])} in {name}, which leaves {counted(lost, 'redd')} out of the totals",
                Gravity.ROWS if lost else None,
            )
            tables = [_rows(table, ~orphan[table["reach"]]) for table in tables]
        if len(units):
            visits, first, again = tables
            again["redd"] = np.where(again["redd"] < 0, -1, np.searchsorted(first["position"], again["redd"]))
            flags = follow_flags(visits, first, again, np.searchsorted(units, parent))
            yield Season(name, ids[units], np.bincount(flags.reach)[units], first["position"], flags, name in marked)


def _numbered(table: pd.DataFrame, ids: pd.Index) -> Columns:
    """Take out the columns that flags are followed by, with reaches and days as whole numbers."""
    days = table["date"].to_numpy().astype("datetime64[D]") - np.datetime64("1600-01-01")
    return {
        **{name: table[name].to_numpy() for name in ("season", "age", "redd") if name in table},
        "reach": ids.get_indexer(pd.Index(table["reach_id"].to_numpy(dtype=object), dtype=object)),
        "day": days.astype(np.int64),
    }


def _rows(columns: Columns, which: NDArray[np.bool_]) -> Columns:
    return {name: values[which] for name, values in columns.items()}
