"""The plain count of redds by reach, stream, season and species."""

from __future__ import annotations

from typing import Any

from ....feedback import progress, stage
from ....records.redds.counted_records import counted_records
from ....records.tables.table import Table
from ..counting.outputs import counted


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
    return counted(records, redds, frame, assume_species)
