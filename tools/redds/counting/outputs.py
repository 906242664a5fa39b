"""A plain count as the tables that tools give."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ....estimators.redds.counts import KEYS, by_reach, summed
from ....feedback import note
from ....records.frames.lengths import known_lengths_m
from ....records.redds.counted_records import CountedRecords
from ....records.tables.table import Table
from ....records.totals import COUNT
from ....records.values.ids import id_ranks
from ..species.assumed import assumed_species, with_species_source

_NO_INTERVAL = dict.fromkeys(("se", "lower", "upper", "cv", "confidence"), np.nan)


def counted(records: CountedRecords, redds: Table, frame: Table | None, assume_species: str | None) -> dict[str, Any]:
    """Give the `totals`, `reaches` and `streams` of a count, and the `redds` with the species that they count as."""
    found = with_every_species(records.redds, assume_species)
    places = records.places.assign(length_m=np.nan)
    if frame is not None:
        lengths = pd.Series(known_lengths_m(frame).to_numpy(), index=frame.data["reach_id"].to_numpy())
        places["length_m"] = places["reach_id"].map(lengths)
    plain = pd.DataFrame(found[[*KEYS, "place", "date"]])
    reaches = by_reach(plain, records.visits, places, assumed_species(assume_species))
    if not reaches["surveyed"].any():
        raise redds.error("there is no redd and no count. To count reaches that had none, give the surveys too.")
    if not records.visits["listed"].any() and "redd_count" not in redds.headers:
        note(
            "Only the reaches and days with a sighting are known to have been surveyed, so the effort is a minimum "
            "and no other reach is 0. Give the surveys to count those too."
        )
    order = np.lexsort([id_ranks(reaches[name]) for name in ("reach_id", "stream", "species", "season")])
    return {
        "totals": as_totals(reaches, plain, KEYS),
        "reaches": _with_shapes(reaches.drop(columns="place").iloc[order], frame),
        "streams": as_totals(reaches, plain, ["stream", *KEYS]) if places["stream"].notna().any() else None,
        "redds": found,
    }


def with_every_species(found: pd.DataFrame, assumed: str | None) -> pd.DataFrame:
    """Write `unknown` for the species that are still blank."""
    found = with_species_source(found, assumed)
    known = found["species"].notna()
    found["species"] = found["species"].astype(object).where(known, "unknown")
    if known.any() and not known.all():
        note(
            f"Redds of unknown species ({(~known).sum():,}) are given as unknown, so each species' figure is a "
            "minimum. To use predicted species, give the redds from assign_species."
        )
    return found


def as_totals(reaches: pd.DataFrame, redds: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Add up reaches into the columns that every table of totals has, with the timing and effort after them."""
    counts = summed(reaches, redds, keys)
    totals = counts[keys].assign(quantity="redds", estimate=counts["redds"], **_NO_INTERVAL, method=COUNT)
    return totals.join(counts.drop(columns=[*keys, "redds"]))


def _with_shapes(reaches: pd.DataFrame, frame: Table | None) -> pd.DataFrame:
    if frame is None or not frame.has_place:
        return reaches
    at = pd.Index(frame.data["reach_id"]).get_indexer(reaches["reach_id"])
    return gpd.GeoDataFrame(reaches, geometry=frame.data.geometry.array.take(at, allow_fill=True))
