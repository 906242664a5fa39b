"""Run `check_records`."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ....errors import InputError, counted
from ....feedback import note, progress
from ....records.codes import codes_in_use
from ....records.redds.field_records import field_records
from ....records.redds.placing import Placing
from ....records.redds.problems import problem_list
from ....records.redds.visits import (
    listed_visits,
    ordered_visits,
    report_broken_links,
    report_gaps,
    report_unvisited,
)
from ....records.tables.table import Table
from ....records.values.seasons import Seasons
from .frame_problems import list_frame_changes


def run(
    redds: Table | None,
    surveys: Table | None,
    frame: Table | None,
    sample: Table | None,
    max_gap_days: float,
    season_start: str | None,
    max_snap_m: float,
    unsurveyed: str,
) -> dict[str, Any]:
    """List the problems of whichever tables are given."""
    tables = [table for table in (redds, surveys, frame, sample) if table is not None]
    if not tables:
        raise InputError("check_records needs something to check. Give redds, surveys, frame or sample.")
    if frame is not None:
        if sample is not None:
            list_frame_changes(frame, sample, redds, surveys)
        report_broken_links(frame, sample)
    if redds is not None:
        settings: Any = {"season_start": season_start, "max_snap_m": max_snap_m, "unsurveyed": unsurveyed}
        records = field_records(redds, surveys, frame, max_gap_days=max_gap_days, **settings)
        visits, seasons = records.visits, records.seasons
    elif surveys is not None:
        listed_visits(surveys, frame, unsurveyed, Placing(None, surveys, frame, unsurveyed, max_snap_m))
        dates = surveys.data["date"]
        seasons = Seasons.of(dates, season_start)
        visits = ordered_visits(surveys.data.assign(season=seasons.labels(dates)))
        report_gaps(surveys, visits, max_gap_days)
    if sample is not None and surveys is not None:
        report_unvisited(sample, frame, visits, seasons)
    progress(0.7)

    problems = problem_list(tables, frame)
    summary = pd.DataFrame([_account(table, problems) for table in tables])
    errors, warnings = summary["errors"].sum(), summary["warnings"].sum()
    if errors or warnings:
        note(f"The records have {counted(errors, 'error')} and {counted(warnings, 'warning')}; see problems.")
    return {"problems": problems, "summary": summary, "code_list": codes_in_use(tables, tables[0].reading)}


def _account(table: Table, problems: pd.DataFrame) -> dict[str, Any]:
    severities = problems["severity"][problems["table"] == table.role]
    return {
        "table": table.role,
        "file": table.name,
        "rows_read": table.rows_read,
        "rows_used": table.rows_read - len(table.aside),
        "rows_set_aside": len(table.aside),
        "errors": int((severities == "error").sum()),
        "warnings": int((severities == "warning").sum()),
    }
