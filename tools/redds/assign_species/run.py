"""Give every redd a species."""

from __future__ import annotations

from typing import Any

from ....feedback import note, stage
from ....records.redds.field_records import field_records
from ....records.tables.table import Table
from ..species.assignment import assigned_species


def run(
    redds: Table,
    training: Table | None,
    method: str,
    k: int,
    candidates: list[str] | None,
    refit: bool,
    day_one: str,
    season_start: str | None,
) -> dict[str, Any]:
    """Join sightings into redds and predict the species of the unknown ones."""
    with stage(0, 0.4, "Checking the records"):
        records = field_records(redds, season_start=season_start)
    if records.redds.empty:
        note(f"{redds.name} holds no redds, so the outputs are empty.")
    with stage(0.4, 1, "Assigning species"):
        return assigned_species(
            records,
            redds,
            training,
            method=method,
            k=k,
            candidates=candidates,
            refit=refit,
            day_one=day_one,
            season_start=season_start,
        ).outputs
