"""Checked records, cut into seasons and turned into the counts of flags that redd totals start from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import counted, listed
from ..estimators.flags import GONE, Flags, follow_flags
from ..feedback import note
from ..records.field import FieldRecords
from ..records.ids import id_ranks


@dataclass(frozen=True)
class Season:
    """The surveyed sampling units of one season."""

    name: str
    units: pd.Index  # their ids; `flags.unit` holds positions in this
    visits: NDArray[np.int_]  # to each unit's own reach
    redds: NDArray[np.int_]  # positions in `FieldRecords.redds`, in the order of `flags.redd_visit`
    flags: Flags


def with_old_redds_of_first_visits(records: FieldRecords, unit_of: pd.Series) -> FieldRecords:
    """Count old redds without ids that are visible on a reach's first visit: no earlier visit can have counted them."""
    sightings = records.sightings
    old = sightings[(sightings["redd"] < 0) & (sightings["age"] < GONE)]
    if old.empty:
        return records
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
    sightings = records.sightings
    later = sightings[~sightings.index.isin(records.redds["row"])]
    walks, redds, later = (_days(table) for table in (_walks(records, unit_of), records.redds, later))
    for name in sorted(walks["season"].unique()):
        visits = walks[walks["season"].to_numpy() == name]
        reaches = pd.Series(visits["reach_id"].unique(), dtype=object)
        reaches = pd.Index(reaches.to_numpy()[np.argsort(id_ranks(reaches))], dtype=object)
        parents = unit_of.loc[reaches].to_numpy()
        units = reaches[parents == reaches.to_numpy()]
        orphan = units.get_indexer(parents) < 0
        if orphan.any():
            lost = int((redds["reach_id"].isin(reaches[orphan]) & (redds["season"] == name)).sum())
            note(
                f"In {name}, sub-reach {listed(reaches[orphan])} was walked but the reach that it belongs to was not. "
                f"That unit counts as not surveyed, which leaves {counted(lost, 'redd')} out of the totals."
            )
            reaches, parents = reaches[~orphan], parents[~orphan]
        if not len(units):
            continue
        visits, first, again = (_within(table, name, reaches) for table in (visits, redds, later))
        again["redd"] = first.index.get_indexer(again["redd"])
        flags = follow_flags(visits, first, again, units.get_indexer(parents))
        counts = np.bincount(flags.reach)[reaches.get_indexer(units)]
        yield Season(name, units, counts, first.index.to_numpy(), flags)


def _walks(records: FieldRecords, unit_of: pd.Series) -> pd.DataFrame:
    """Give the visits, with its unit's for a sub-reach that has sightings but no visits of its own."""
    visits = records.visits
    subreaches = unit_of.index[unit_of.index.to_numpy() != unit_of.to_numpy()]
    seen = records.sightings.loc[records.sightings["reach_id"].isin(subreaches), ["reach_id", "season"]]
    if seen.empty:
        return visits
    seen = seen.drop_duplicates().astype(object)
    keys = [pd.MultiIndex.from_frame(table[["reach_id", "season"]]) for table in (seen, visits)]
    silent = seen[~keys[0].isin(keys[1])]
    silent = silent.assign(unit=unit_of.loc[silent["reach_id"]].to_numpy()).astype(object)
    lent = silent.merge(visits.rename(columns={"reach_id": "unit"}), on=["unit", "season"]).drop(columns="unit")
    # Its own sightings keep a sub-reach on the list even where its unit's reach has no visit to lend.
    own = records.sightings.loc[records.sightings["reach_id"].isin(subreaches), ["reach_id", "date", "season"]]
    return pd.concat([part for part in (visits, lent, own) if len(part)], ignore_index=True)


def _days(table: pd.DataFrame) -> pd.DataFrame:
    columns = {name: table[name] for name in ("reach_id", "season", "age", "redd") if name in table}
    days = table["date"].to_numpy().astype("datetime64[D]") - np.datetime64("1600-01-01")
    return pd.DataFrame({**columns, "day": days.astype(np.int64)})


def _within(table: pd.DataFrame, season: str, reaches: pd.Index) -> pd.DataFrame:
    table = table[table["season"].to_numpy() == season]
    reach = reaches.get_indexer(table["reach_id"])
    return table.assign(reach=reach)[reach >= 0].copy()
