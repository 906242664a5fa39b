"""Redd sightings and visits, checked against each other and the frame, as every redd tool takes them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .projection import in_crs, metric_crs
from .seasons import Seasons
from .table import Table


@dataclass
class FieldRecords:
    """The records of one run.

    `sightings`: a row per sighting, indexed by the user's row, with the table's columns and always `date`,
    `season`, `reach_id` (as recorded or snapped to, so possibly a sub-reach; None if it has none), `age`
    (NaN if not recorded), `species` (None if unassigned) and `redd`, the index of its redd in `redds`,
    or -1 for a re-sighting without an id.

    `redds`: a row per distinct redd, indexed from 0 in an order that does not depend on the order of the
    user's rows. It has the columns of the first sighting, that sighting's `row`, and the species
    identified at any sighting. A GeoDataFrame if the sightings have places.

    `visits`: a row per reach and day surveyed, with `reach_id`, `date` and `season`.
    """

    sightings: pd.DataFrame
    redds: pd.DataFrame
    visits: pd.DataFrame
    seasons: Seasons


def field_records(
    redds: Table,
    surveys: Table | None = None,
    frame: Table | None = None,
    *,
    season_start: str | None = None,
    max_snap_m: float = 100.0,
    unsurveyed: str = "stop",
    seasons: Seasons | None = None,
) -> FieldRecords:
    """Join sightings into redds and place them in reaches and seasons. `seasons` overrides `season_start`."""
    for column, blank in (("redd_id", None), ("reach_id", None), ("species", None), ("age", np.nan)):
        if column not in redds:
            redds.data[column] = blank
    if frame is not None and frame.has_place and redds.has_place:
        crs = metric_crs(frame.data)
        loose = in_crs(redds.data, crs).geometry[redds.data["reach_id"].isna()]
        point, reach = in_crs(frame.data, crs).sindex.nearest(loose, return_all=False, max_distance=max_snap_m)
        redds.data.loc[loose.index[point], "reach_id"] = frame.data["reach_id"].to_numpy()[reach]
    visits = (surveys or redds).data[["reach_id", "date"]].dropna().drop_duplicates()
    seasons = seasons or Seasons.of(pd.concat([redds.data["date"], visits["date"]]), season_start)
    sightings = redds.data.assign(season=seasons.labels(redds.data["date"])).sort_values(
        ["date", "reach_id", "redd_id"]
    )
    named = sightings["redd_id"].notna()
    key = (sightings["season"] + "|" + sightings["redd_id"].astype(str)).where(named, sightings.index.astype(str))
    sightings["redd"] = pd.factorize(key.where(named | ~(sightings["age"] > 1)))[0]
    linked = sightings[sightings["redd"] >= 0]
    distinct = linked.assign(row=linked.index).drop_duplicates("redd").set_index("redd").rename_axis(None)
    distinct["species"] = linked.groupby("redd")["species"].first()
    return FieldRecords(sightings, distinct, visits.assign(season=seasons.labels(visits["date"])), seasons)
