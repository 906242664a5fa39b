"""When each reach was walked, and the old redds that its first visit is the first to count."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..tables.table import Table
from .field_records import FieldRecords
from .identity import GONE


def with_old_redds_of_first_visits(records: FieldRecords, table: Table, unit_of: pd.Series) -> FieldRecords:
    """Count old redds without ids that are visible on a reach's first visit: no earlier visit can have counted them."""
    sightings = records.sightings
    unnamed = (sightings["redd"].to_numpy() < 0) & (sightings["age"].to_numpy() < GONE)
    if "dated" in sightings:  # a stand-in date shows no first visit
        unnamed &= sightings["dated"].to_numpy(dtype=bool)
    if not unnamed.any():
        return records
    walked = pd.concat([rows[["reach_id", "season", "date"]] for rows in (sightings, walks_of(records, unit_of))])
    opening = walked.groupby([pd.factorize(walked["reach_id"])[0], walked["season"].to_numpy()])["date"].transform(
        "min"
    )
    old = sightings[unnamed & (sightings["date"].to_numpy() == opening.to_numpy()[: len(sightings)])]
    if old.empty:
        return records
    text = f"old redds without ids on a reach's first visit of the season ({len(old):,}) count as redds of that visit, "
    table.report("info", "first_visit", old.index, text + "as the protocol does.")
    table.tally["redd"] += len(old)
    sightings = sightings.copy()
    sightings.loc[old.index, "redd"] = len(records.redds) + np.arange(len(old))
    added = old.drop(columns="redd").assign(row=old.index)
    redds = pd.concat([part for part in (records.redds, added) if len(part)], ignore_index=True)
    return replace(records, sightings=sightings, redds=redds)


def walks_of(records: FieldRecords, unit_of: pd.Series) -> pd.DataFrame:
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
