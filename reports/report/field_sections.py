"""The sections of a report that describe what the crews did and saw."""

from __future__ import annotations

from functools import partial

import pandas as pd

from ...errors import counted
from .. import summaries
from ..charts.field_season import effort_chart, length_chart, weekly_chart
from ..wording import number
from .document import Findings, Listing, Picture, Section

_FISH = {"live": "Live fish", "carcasses": "Carcasses"}


def with_stream_names(table: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Put the frame's stream names after `reach_id`."""
    frame = findings.tables.get("frame")
    if frame is not None and "stream_name" in frame and "stream" not in table:
        names = table["reach_id"].map(frame.set_index("reach_id")["stream_name"])
        table = table.drop(columns="stream_name", errors="ignore")
        table.insert(table.columns.get_loc("reach_id") + 1, "stream_name", names)
    return table


def _effort(findings: Findings) -> Section:
    surveys, flow = findings.tables.get("surveys"), findings.tables.get("flow")
    if surveys is None:
        return Section("Survey effort")
    table = summaries.effort(surveys, flow)
    text = (
        f"Crews made {counted(int(table['visits'].sum()), 'visit')} to {counted(len(table), 'reach', 'reaches')}, any "
        f"sub-reaches included, from {surveys['date'].min():%Y-%m-%d} to {surveys['date'].max():%Y-%m-%d}."
    )
    if table["mean_interval_days"].notna().any():
        text += f" They returned to a reach after {number(table['mean_interval_days'].mean())} days on average."
    caption = "Reaches visited each day" + ("." if flow is None else ", and the flow at the gauge.")
    return Section(
        "Survey effort",
        [text],
        exhibits=[
            Picture(caption, partial(effort_chart, surveys, flow)),
            Listing("effort", "Visits to each reach, and the days between them.", with_stream_names(table, findings)),
        ],
    )


def _weeks(findings: Findings) -> Section:
    redds, fish = findings.tables.get("redds"), findings.tables.get("fish")
    seen = {}
    if redds is not None:
        identified = redds["species"].where(redds.get("species_source", "field") != pd.Series("predicted", redds.index))
        seen["New redds"] = (redds["date"], identified, pd.Series(1, redds.index))
    if fish is not None:
        seen.update(
            {label: (fish["date"], fish["species"], fish[name]) for name, label in _FISH.items() if name in fish}
        )
    section = Section("Observations by week")
    if not seen:
        return section
    surveyed = pd.concat(
        [findings.tables[name]["date"] for name in ("surveys", "redds", "fish") if name in findings.tables]
    )
    tables = {label: summaries.by_week(*columns, surveyed) for label, columns in seen.items()}
    section.paragraphs.append(
        "These are counts in the surveyed reaches, by the species identified in the field. Weeks begin on Monday."
    )
    section.exhibits.append(Picture("Observations by week.", partial(weekly_chart, tables)))
    for label, table in tables.items():
        section.exhibits.append(Listing(f"{label.lower()} by week", f"{label} by week.", summaries.with_totals(table)))
    return section


def _fish(findings: Findings) -> Section:
    fish, section = findings.tables.get("fish"), Section("Fish")
    for name, label in _FISH.items():
        if fish is None or name not in fish:
            continue
        each, sheet = summaries.one_row_per_fish(fish, name), label.lower()
        if (each["sex"] != "unknown").any():
            section.exhibits.append(Listing(f"{sheet} sexes", f"{label}: sex ratios.", summaries.sex_ratios(each)))
        if each["fork_length_mm"].notna().any():
            section.exhibits.append(Listing(f"{sheet} lengths", f"{label}: fork lengths.", summaries.lengths(each)))
            if name == "carcasses":
                caption = "Fork lengths of carcasses, with the number measured."
                section.exhibits.append(Picture(caption, partial(length_chart, each)))
        if "reach_id" in fish:
            table = summaries.by_species(fish["reach_id"].fillna("no reach"), fish["species"], fish[name])
            table = summaries.with_totals(summaries.in_id_order(table))
            section.exhibits.append(Listing(f"{sheet} by reach", f"{label} of every species, by reach.", table))
    return section


ALL = (_effort, _weeks, _fish)
