"""Redds as points, and the whole of a map that has no stream lines."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd

from ....errors import counted as counted_noun
from ....estimators.redds.flags import GONE, HIDDEN
from ....feedback import Gravity, note, progress, stage
from ....records.redds.counted_records import counted_records
from ....records.tables.schema import COORDINATES
from ....records.tables.table import Table
from ....records.values.cells import present
from ..counting.outputs import counted

DESCRIBED = ["redd_id", "season", "species", "species_source", "date", "last_seen", "reach_id"]


def without_lines(
    redds: Table,
    surveys: Table | None,
    frame: Table | None,
    assume_species: str | None,
    by_reach_only: bool,
    options: dict[str, Any],
) -> dict[str, Any]:
    """Give each redd where it was recorded, and the counts."""
    with stage(0, 0.7, "Joining sightings into redds"):
        records = counted_records(redds, surveys, frame, **options)
    progress(0.7, "Counting")
    made = counted(records, redds, frame, assume_species)
    outputs = {"reaches": made["reaches"], "counts": made["totals"]}
    if by_reach_only:
        return outputs
    note(
        "There are no stream lines, so redds stay where they were recorded, and there is no density along the streams."
    )
    report_no_coordinates(redds, "so the redds are counted but none is on the map", Gravity.MISREAD)
    found = with_last_seen(made["redds"], records.sightings).drop(
        columns=["place", *({"stream"} - redds.headers.keys() - {*redds.accounts})]
    )
    table = pd.DataFrame(found.filter(DESCRIBED))
    table = table.join(other_columns(found, table))
    if not redds.has_place:
        return {**outputs, "redds": table}
    unplaced = found["row"][~present(found["geometry"])]
    if len(unplaced) < len(found):
        text = f"there are no coordinates, so the counts hold {counted_noun(len(unplaced), 'redd')} that the map lacks."
        redds.report("warning", "not_placed", unplaced, text)
    return {**outputs, "redds": gpd.GeoDataFrame(table, geometry=found["geometry"].array)}


def report_no_coordinates(redds: Table, effect: str, gravity: Gravity | None) -> None:
    """Say so if no row has a place."""
    if len(redds.data) and not (redds.has_place and present(redds.data.geometry).any()):
        remedy = "If the table has them, name them with columns: longitude and latitude, or easting and northing."
        redds.report("warning", "not_placed", None, f"no coordinates were read, {effect}. {remedy}", gravity=gravity)


def with_last_seen(found: pd.DataFrame, sightings: pd.DataFrame) -> pd.DataFrame:
    """Give each redd the last day on which it was visible."""
    visible = pd.DataFrame(sightings[["redd", "date"]])[~sightings["age"].isin([GONE, HIDDEN])]
    return found.assign(last_seen=visible.groupby("redd")["date"].max().reindex(found.index))


def other_columns(found: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Give the redds' columns that `table` lacks, but for their coordinates."""
    taken = {*table, "geometry", "fid", "row", *(column.name for column in COORDINATES)}
    return found[[name for name in found if str(name).lower() not in taken and found[name].dtype.name != "geometry"]]
