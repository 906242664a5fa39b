"""Checked records, cut into seasons and turned into the counts of flags that redd totals start from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import counted, listed
from ....estimators.redds.flags import GONE, Columns, Flags, follow_flags
from ....feedback import Gravity, gather, note
from ....records.redds.field_records import FieldRecords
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


def with_old_redds_of_first_visits(records: FieldRecords, unit_of: pd.Series) -> FieldRecords:
    """Count old redds without ids that are visible on a reach's first visit: no earlier visit can have counted them."""
    sightings = records.sightings
    unnamed = (sightings["redd"].to_numpy() < 0) & (sightings["age"].to_numpy() < GONE)
    if not unnamed.any():
        return records
    old = sightings[unnamed]
    walked = pd.concat([table[["reach_id", "season", "date"]] for table in (_walks(records, unit_of), sightings)])
    opening = walked.groupby(["reach_id", "season"])["date"].min()
    old = old[old["date"].to_numpy() == opening.loc[list(zip(old["reach_id"], old["season"]))].to_numpy()]
    if old.empty:
        return records
    note(
        f"Old redds without ids on a reach's first visit of the season ({len(old):,}) count as redds of that visit, "
        f"as the protocol does: rows {listed(sorted(old.index))}."
    )
    sightings = sightings.copy()
    sightings.loc[old.index, "redd"] = len(records.redds) + np.arange(len(old))
    added = old.drop(columns="redd").assign(row=old.index)
    redds = pd.concat([part for part in (records.redds, added) if len(part)], ignore_index=True)
    return replace(records, sightings=sightings, redds=redds)


def surveyed_seasons(records: FieldRecords, unit_of: pd.Series) -> Iterator[Season]:
    """Give each season in turn. A sub-reach is followed through its own visits, and adds to its unit."""
    ids = pd.Index(unit_of.index.to_numpy(dtype=object)[np.argsort(id_ranks(unit_of.index.to_series()))], dtype=object)
    parent = ids.get_indexer(unit_of.loc[ids].to_numpy(dtype=object))
    walks, redds, later = (
        _numbered(table, ids) for table in (_walks(records, unit_of), records.redds, records.sightings)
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


def _walks(records: FieldRecords, unit_of: pd.Series) -> pd.DataFrame:
    """Give the visits, with its unit's for a sub-reach that has sightings but no visits of its own."""
    visits = records.visits
    subreaches = unit_of.index[unit_of.index.to_numpy() != unit_of.to_numpy()]
    if subreaches.empty or not (inside := records.sightings["reach_id"].isin(subreaches)).any():
        return visits
    own = records.sightings.loc[inside, ["reach_id", "date", "season"]]
    seen = own[["reach_id", "season"]].drop_duplicates().astype(object)
    keys = [pd.MultiIndex.from_frame(table[["reach_id", "season"]]) for table in (seen, visits)]
    silent = seen[~keys[0].isin(keys[1])]
    silent = silent.assign(unit=unit_of.loc[silent["reach_id"]].to_numpy()).astype(object)
    lent = silent.merge(visits.rename(columns={"reach_id": "unit"}), on=["unit", "season"]).drop(columns="unit")
    # Its own sightings keep a sub-reach on the list even where its unit's reach has no visit to lend.
    return pd.concat([part for part in (visits, lent, own) if len(part)], ignore_index=True)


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
