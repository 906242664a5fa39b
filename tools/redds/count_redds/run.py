"""The plain count of redds by reach, stream, season and species."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ....estimators.redds.counts import KEYS, by_reach, summed
from ....feedback import note, progress, stage
from ....records.redds.counted_records import counted_records
from ....records.tables.table import Table
from ....records.values.ids import id_ranks
from ...design.reach_lines import known_lengths_m
from ..species.assumed import assumed_species, with_species_source

_NO_INTERVAL = dict.fromkeys(("se", "lower", "upper", "cv", "confidence"), np.nan)


def run(
    redds: Table,
    surveys: Table | None,
    frame: Table | None,
    assume_species: str | None,
    season_start: str | None,
    max_snap_m: float,
    unsurveyed: str,
) -> dict[str, Any]:
    """Count by reach, and add the reaches up."""
    with stage(0, 0.7, "Joining sightings into redds"):
        records = counted_records(
            redds, surveys, frame, season_start=season_start, max_snap_m=max_snap_m, unsurveyed=unsurveyed
        )
    progress(0.7, "Counting")
    found = with_species_source(records.redds, assume_species)
    found["species"] = found["species"].fillna("unknown")
    unknown = (found["species"] == "unknown").sum()
    if 0 < unknown < len(found):
        note(f"Redds of unknown species ({unknown:,}) have their own rows, so each species' count is a minimum.")
    places = records.places.assign(
        length_m=np.nan if frame is None else records.places["reach_id"].map(_lengths(frame))
    )
    reaches = by_reach(found, records.visits, places, assumed_species(assume_species))
    if not reaches["surveyed"].any():
        raise redds.error("there is no redd and no count. To count reaches that had none, give the surveys too.")
    by_stream = places["stream"].notna().any()
    return {
        "totals": _as_totals(summed(reaches, found, KEYS)),
        "reaches": _with_lines(_ordered(reaches.drop(columns="place")), frame),
        "streams": _as_totals(summed(reaches, found, ["stream", *KEYS])) if by_stream else None,
    }


def _lengths(frame: Table) -> pd.Series:
    return pd.Series(known_lengths_m(frame).to_numpy(), index=frame.data["reach_id"].to_numpy())


def _as_totals(counts: pd.DataFrame) -> pd.DataFrame:
    at = counts.columns.get_loc("redds")
    totals = counts.iloc[:, :at].assign(quantity="redds", estimate=counts["redds"], **_NO_INTERVAL, method="count")
    return totals.join(counts.iloc[:, at + 1 :])


def _ordered(reaches: pd.DataFrame) -> pd.DataFrame:
    return reaches.iloc[np.lexsort([id_ranks(reaches[name]) for name in ("reach_id", "stream", "species", "season")])]


def _with_lines(reaches: pd.DataFrame, frame: Table | None) -> pd.DataFrame:
    if frame is None or not frame.has_place:
        return reaches
    at = pd.Index(frame.data["reach_id"]).get_indexer(reaches["reach_id"])
    return gpd.GeoDataFrame(reaches, geometry=frame.data.geometry.array.take(at, allow_fill=True))
