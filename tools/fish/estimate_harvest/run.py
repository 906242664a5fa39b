"""Angler effort and harvest from a creel survey."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.fish.harvest import (
    DONORS,
    STRATUM,
    daily_effort,
    daily_totals,
    root_limits,
    stratum_totals,
    summed_strata,
)
from ....estimators.intervals import total_row
from ....feedback import Gravity, note, progress, warn, warn_if
from ....records.fish.creel import (
    effort_by_count,
    interviewed_parties,
    label_sections,
    option_date,
    section_months,
    stratified,
)
from ....records.fish.measures import set_aside_placeholders
from ....records.tables.table import Table


def run(
    counts: Table,
    interviews: Table,
    day_length_h: float | None,
    species: str | None,
    target: list[str] | None,
    party: list[str] | None,
    first_date: str | None,
    last_date: str | None,
    holidays: list[str] | None,
    systematic_days: bool,
    season_start: str | None,
    confidence: float,
) -> dict[str, Any]:
    """Estimate each season's effort and catch."""
    first = option_date("first_date", first_date) if first_date else None
    last = option_date("last_date", last_date) if last_date else None
    label_sections(counts, interviews)
    set_aside_placeholders(counts, "anglers")
    set_aside_placeholders(interviews, "anglers", "kept", "released")
    for table in (counts, interviews):
        inside = table.data["date"].between(first or pd.Timestamp.min, last or pd.Timestamp.max)
        table.set_aside(~inside, "outside first_date to last_date")
    if counts.data.empty:
        raise InputError(f"{counts.name} has no count in the open season. Check it, and first_date and last_date.")
    free_days = [option_date("holidays", text) for text in holidays or ()]
    days = stratified(daily_effort(effort_by_count(counts, day_length_h)), first, last, free_days, season_start)
    parties = interviewed_parties(interviews, days, species, target or (), party or ())
    if unheard := sorted(set(days.loc[days["effort_h"] > 0, "season"]) - set(parties["season"])):
        raise interviews.error(
            f"no interview matches a counted day in season {listed(unheard)}, so there is no catch rate. Check that "
            "both tables write sections and dates alike."
        )
    parties["caught"] = parties["kept"] + parties["released"]
    parties["target_hours"] = parties["anglers"] * parties["hours"] * parties["aimed"]
    names = ["kept", *(["released", "caught"] if "released" in interviews else [])]
    daily = {name: daily_totals(days, parties, name) for name in names}
    daily["angler_hours"] = days.assign(value=days["effort_h"], variance=days["effort_variance"], borrowed=False)
    if target:
        daily["target_hours"] = daily_totals(days, parties, "target_hours")
    progress(0.5)
    strata = {name: stratum_totals(table, systematic_days) for name, table in daily.items()}
    _note_thin_data(daily["kept"], strata["kept"])

    def estimates(by: list[str]) -> pd.DataFrame:
        rows = []
        for name, table in strata.items():
            for row in summed_strata(table, by).to_dict("records"):
                se = row["variance"] ** 0.5
                limits = root_limits(row["estimate"], se, confidence, row["df"])
                made = total_row(row["estimate"], se, limits, confidence=confidence, method="creel", quantity=name)
                rows.append({**{key: row[key] for key in by}, **made})
        return pd.DataFrame(rows).sort_values(by, kind="stable")

    totals = estimates(["season"])
    if (totals.loc[totals["quantity"] == "kept", "estimate"] == 0).any():
        warn(
            "No kept fish was recorded in a season, so its harvest and interval are 0. A few may have been missed.",
            Gravity.INTERVAL,
        )
    return {
        "totals": totals,
        "months": estimates(["season", "section", "month"]),
        "strata": estimates(["season", *STRATUM, "days_open", "days_sampled"]),
        "days": daily["kept"][["season", *STRATUM, "date", "counts", "interviews", "rate_source"]].assign(
            **{name: table["value"] for name, table in daily.items()}
        ),
    }


def _note_thin_data(days: pd.DataFrame, strata: pd.DataFrame) -> None:
    for source in DONORS:
        if len(own := days[days["rate_source"] == source]):
            elsewhere = "" if "section" in DONORS[source] else ", from other sections. Check the sections' names"
            warn_if(
                bool(elsewhere),
                f"Anglers were counted but none interviewed on {counted(len(own), 'day')} ({section_months(own)}). "
                f"The catch rate is the pooled one of the {source}{elsewhere}.",
                Gravity.ASSUMED,
            )
    if len(single := strata[(strata["days_sampled"] == 1) & (strata["days_open"] > 1)]):
        warn(
            f"Only one day was sampled in {counted(len(single), 'stratum', 'strata')} ({section_months(single)}). "
            "The CV between days is taken from the section's other strata, else from all strata, else as 100%.",
            Gravity.INTERVAL,
        )
    if lone := int(((days["counts"] == 1) | (days["interviews"] == 1)).sum()):
        note(
            f"With one count or one interview, the error within a day is unknown on {counted(lone, 'day')}. Their "
            "strata take the variance from the differences between days alone, which errs on the wide side."
        )
