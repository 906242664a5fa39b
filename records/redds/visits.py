"""The days on which each reach was walked, and the sightings that do not fit them."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...feedback import Gravity
from ..tables.standard import SHARE_WALKED, SURVEYS
from ..tables.table import Table
from ..values.ids import id_ranks
from ..values.seasons import Seasons
from .placing import Placing, place_tallies
from .shares import shares_walked
from .snapping import as_units, unit_of_reach

MAX_GAP_DAYS = 28  # twice the longest return interval that the coastal protocol aims at
_COLUMNS = ["reach_id", "date", "season"]


def set_aside_called_off(surveys: Table) -> None:
    """Take out the visits that were planned but did not take place."""
    if "surveyed" in surveys.headers:
        called_off = ~surveys.data["surveyed"].fillna(True).to_numpy(dtype=bool)
        surveys.set_aside(called_off, "marked as not surveyed", "not_surveyed")
    if SHARE_WALKED.name in surveys.spare:
        surveys.set_aside(shares_walked(surveys, surveys.data) == 0, "none of the reach was walked", "not_surveyed")


def visits_in_tallies(redds: Table, frame: Table) -> Table:
    """Give, as a table of surveys, the visits of a table that has a row for each with its count."""
    text = (
        "the span is not within one reach of the frame, so its count cannot be given to a reach. Count by reach, give "
        "each redd's river mile, or use count_redds."
    )
    redds.report("error", "no_reach", place_tallies(redds, frame), text)
    if "reach_id" not in redds or "redd_count" not in redds.headers:
        raise redds.error(
            "it does not give each visit's reach and count, so the surveys are needed too: a row per visit to a reach, "
            "also when nothing was seen."
        )
    if redds.empty_visits is None:
        text = (
            "its rows are taken as all the visits, but none has a count of 0. If reaches or days without redds are "
            "left out, the total is too high. Add them, or give the surveys."
        )
        redds.report("warning", "no_empty_visits", None, text, gravity=Gravity.ASSUMED)
    parts = [
        pd.DataFrame(rows)
        for rows in (redds.data.drop(index=redds.copies, errors="ignore"), redds.empty_visits)
        if rows is not None
    ]
    spare = {own.name: redds.spare[own.name] for own in SURVEYS.columns if own.name in redds.spare}
    visits = pd.concat([rows[["reach_id", "date", *spare.values()]] for rows in parts])
    visits = visits.dropna(subset=["reach_id", "date"]).drop_duplicates()
    headers = {name: redds.headers.get(name, name) for name in ("reach_id", "date")}
    return Table(
        "surveys",
        redds.name,
        visits,
        headers,
        spare,
        accounts=redds.accounts,
        reading=redds.reading,
        stride=redds.stride,
    )


def report_blanks_of_one_species(redds: Table, visits: pd.DataFrame) -> None:
    """Warn of blank counts on visits that were made, for a method in which a visit is for every species."""
    blank = redds.uncounted
    if blank is not None and "species" in redds.headers and "reach_id" in blank:
        made = _among(blank["reach_id"].to_numpy(), blank["date"], visits["reach_id"].to_numpy(), visits["date"])
        text = (
            "the count is blank, but other rows show that the visit was made, so the estimate takes it as finding "
            "none of this species. If nobody looked for it, estimate that species from a table of its own rows."
        )
        redds.report("warning", "blank_count", blank.index[made & blank["species"].notna().to_numpy()], text)


def listed_visits(surveys: Table, frame: Table | None, unsurveyed: str, placing: Placing) -> pd.DataFrame | None:
    """Leave in `surveys` only the visits that took place, to reaches of the frame. Give any stretches walked."""
    set_aside_called_off(surveys)
    stretches = placing.place_visits()
    if frame is not None:
        ids = surveys.data["reach_id"]
        foreign = ids[~ids.isin(frame.data["reach_id"])]
        stop = unsurveyed != "set_aside" or len(foreign) == len(ids)
        remedy = "Correct the id, add the reach to the frame, or set unsurveyed to set_aside to leave such rows out."
        if len(foreign) == len(ids):
            remedy = f"The frame's reaches are {listed(frame.data['reach_id'])}. Name the right column with columns."
        text = f"{{values}} is not a reach of the frame. {remedy if stop else 'The row is set aside.'}"
        surveys.report("error" if stop else "warning", "reach_not_in_frame", foreign.index, text, "reach_id", foreign)
        surveys.drop(foreign.index, "its reach is not in the frame")
    if not len(surveys.data):
        surveys.report("error", "no_visits", None, "no visit is listed. Give a row for each reach and day surveyed.")
    repeats = surveys.data.index[surveys.data.duplicated(["reach_id", "date"]).to_numpy()]
    surveys.report("info", "repeated_visit", repeats, "the reach and day are already listed, and count as one visit.")
    return None if stretches is None else stretches[stretches["reach_id"].isin(surveys.data["reach_id"])]


def match_visits(
    redds: Table, marks: pd.DataFrame, surveys: Table, visits: pd.DataFrame, frame: Table | None, unsurveyed: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give the sightings that count, and the visits together with those that the sightings imply."""
    stop = unsurveyed != "set_aside"
    homeless = marks["reach_id"].isna().to_numpy()
    remedy = "Give its reach_id, or coordinates and a frame of lines, or set unsurveyed to set_aside to leave it out."
    text = f"the redd has no reach. {remedy if stop else 'The row is set aside.'}"
    redds.report("error" if stop else "warning", "no_reach", marks.index[homeless], text)
    redds.drop(marks.index[homeless], "it has no reach")

    units = unit_of_reach(frame)
    unit, visited = as_units(marks["reach_id"], units), as_units(visits["reach_id"], units)
    never = ~homeless & ~_among(unit, marks["season"], visited, visits["season"])
    unlisted = ~homeless & ~never & ~_among(unit, marks["date"], visited, visits["date"])
    remedy = {
        "stop": "Add its visits there, or set unsurveyed to set_aside (leave these redds out) or add_visits (take "
        "the days of their sightings as its visits).",
        "set_aside": "The row is set aside.",
        "add_visits": "The days of its sightings are taken as its visits; visits that found nothing are unknown.",
    }[unsurveyed]
    if never.any():
        redds.report(
            "error" if unsurveyed == "stop" else "warning",
            "sighting_without_visit",
            marks.index[never],
            f"reach {{values}} was never surveyed: the surveys list no visit to it. {remedy}",
            values=(f"{reach} (season {season})" for reach, season in zip(unit[never], marks["season"][never])),
        )
    text = "the surveys list no visit to the reach on this day, so one is added. Check the date."
    redds.report("warning", "sighting_without_visit", marks.index[unlisted], text)
    if unsurveyed == "add_visits":
        unlisted, never = unlisted | never, np.zeros_like(never)
    redds.drop(marks.index[never], "its reach has no visit in that season")
    if unlisted.any():
        implied = marks.loc[unlisted, _COLUMNS].assign(reach_id=unit[unlisted])
        visits = pd.concat([visits, implied])
    return marks[~(homeless | never)] if (homeless | never).any() else marks, visits


def ordered_visits(visits: pd.DataFrame) -> pd.DataFrame:
    """Give each visit once, by reach and then date."""
    reach, (day, days) = id_ranks(visits["reach_id"]), pd.factorize(visits["date"].to_numpy(), sort=True)
    order = np.unique(reach * len(days) + day, return_index=True)[1]
    order = order[reach[order] >= 0]
    kinds = {"reach_id": object, "date": "datetime64[ns]", "season": object}
    return pd.DataFrame({name: pd.Series(visits[name].to_numpy()[order], dtype=kind) for name, kind in kinds.items()})


def report_gaps(surveys: Table, visits: pd.DataFrame, max_gap_days: float) -> None:
    """Warn of each listed visit that comes long after the one before. `visits` is by reach and then date."""
    reach, season, date = (visits[column].to_numpy() for column in ("reach_id", "season", "date"))
    gap = np.diff(date) / np.timedelta64(1, "D")
    late = np.flatnonzero((gap > max_gap_days) & (reach[1:] == reach[:-1]) & (season[1:] == season[:-1]))
    if not len(late):
        return
    rows = surveys.data.drop_duplicates(["reach_id", "date"])
    known = pd.MultiIndex.from_arrays([rows["reach_id"], rows["date"]])
    after, before = (known.get_indexer(pd.MultiIndex.from_arrays([reach[at], date[at]])) for at in (late + 1, late))
    found = np.where(after >= 0, after, before)
    surveys.report(
        "warning",
        "visit_gap",
        rows.index[found[found >= 0]],
        f"visits are more than {max_gap_days:g} days apart ({{values}}), so redds may have come and gone unseen.",
        values=(f"{gap[at]:.0f} days in reach {reach[at]}" for at in late[found >= 0]),
        gravity=Gravity.ASSUMED,
    )


def report_broken_links(frame: Table, sample: Table | None) -> None:
    """Report sub-reaches and drawn reaches that point to no reach of the frame."""
    for table, column in ((frame, "subreach_of"), (sample, "reach_id")):
        if table is not None and column in table:
            ids = table.data[column].dropna()
            ids = ids[~ids.isin(frame.data["reach_id"])]
            text = "{values} is not a reach of the frame. Correct the id, or add the reach."
            table.report("error", "reach_not_in_frame", ids.index, text, column, ids)


def report_unvisited(sample: Table, frame: Table | None, visits: pd.DataFrame, seasons: Seasons) -> None:
    """Warn of each drawn reach that has no visit in a season in which its panel is due."""
    data = sample.data
    blank = pd.Series(np.nan, index=data.index)
    drawn = data["status"].fillna("base").str.lower() == "base" if "status" in sample else blank.isna()
    drawn |= data.get("replaces", blank).notna() & (data.get("status", blank) == "replacement")
    every, first = data.get("every_years", blank).fillna(1), data.get("first_year", blank)
    visited = pd.Series(as_units(visits["reach_id"], unit_of_reach(frame)), index=visits.index)
    for season, own in visits.groupby("season"):
        year = seasons.first_year(own["date"]).iloc[0] if seasons.cross_new_year else int(str(season))
        due = first.isna() | ((year - first) % every == 0)
        due &= ~(data.get("opened_year", blank) > year) & ~(data.get("closed_year", blank) <= year)
        missed = data["reach_id"][drawn & due & ~data["reach_id"].isin(visited[own.index])]
        text = f"reach {{values}} was drawn but has no visit in season {season}. It is non-response, never a zero."
        sample.report("warning", "drawn_reach_not_visited", missed.index, text, values=missed)


def _among(reaches: Any, times: pd.Series, known_reaches: Any, known_times: pd.Series) -> NDArray[np.bool_]:
    reach = pd.factorize(np.concatenate([reaches, known_reaches]))[0]
    time = pd.factorize(np.concatenate([times.to_numpy(), known_times.to_numpy()]))[0]
    pair = reach.astype(np.int64) * (len(time) + 1) + time
    return np.isin(pair[: len(reaches)], pair[len(reaches) :])
