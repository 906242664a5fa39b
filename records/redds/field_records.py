"""Redd sightings and visits, checked against each other and the frame, as every redd tool takes them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...errors import listed
from ...feedback import Gravity, stop_if_cancelled, warn
from ..tables.standard import OBSERVER, SURVEY_PASS
from ..tables.table import Table
from ..values.cells import present
from ..values.ids import id_ranks
from ..values.projection import centres, ground_crs, transformed
from ..values.seasons import Seasons
from .flag_checks import check_histories
from .identity import first_with
from .observers import observer_codes, settle_observers, without_second_observers
from .placing import Placing
from .row_doubts import settled_numbers
from .snapping import place_in_reaches
from .visits import MAX_GAP_DAYS, listed_visits, match_visits, ordered_visits, report_gaps
from .walks import Walks


@dataclass
class FieldRecords:
    """The records of one run.

    `sightings`: a row per sighting, indexed by the user's row, with the table's columns and always `date`,
    `season`, `reach_id` (as recorded or snapped to, so possibly a sub-reach; None if it has none), `age`
    (NaN if not recorded), `species` (None if unassigned) and `redd`, the index of its redd in `redds`,
    or -1 for a re-sighting without an id.

    `redds`: a row per distinct redd, indexed from 0 in an order that does not depend on the order of the
    user's rows. It has the columns of the first sighting, that sighting's `row`, and the species
    identified at any sighting. Its place and each of its sizes are the first ones recorded. A GeoDataFrame
    if the sightings have places.

    `visits`: a row per reach and day surveyed, with `reach_id`, `date` and `season`.

    `walks`: how much of each reach was walked; None unless the surveys have spans, tracks or lengths.
    """

    sightings: pd.DataFrame
    redds: pd.DataFrame
    visits: pd.DataFrame
    seasons: Seasons
    walks: Walks | None = None


def field_records(
    redds: Table,
    surveys: Table | None = None,
    frame: Table | None = None,
    *,
    season_start: str | None = None,
    max_snap_m: float = 100.0,
    unsurveyed: str = "stop",
    seasons: Seasons | None = None,
    max_gap_days: float = MAX_GAP_DAYS,
) -> FieldRecords:
    """Join sightings into redds and place them in reaches and seasons. `seasons` overrides `season_start`.

    With `surveys`, every sighting that is kept has a reach, and a visit on its day to that reach or to the one
    it is surveyed with. Without them, the visits are the days on which something was recorded.
    """
    for column, blank in (("redd_id", None), ("reach_id", None), ("species", None), ("age", np.nan)):
        if column not in redds:
            redds.data[column] = blank
    placing = Placing(redds, surveys, frame, unsurveyed, max_snap_m)
    stretches = None if surveys is None else listed_visits(surveys, frame, unsurveyed, placing)
    empty = _empty_visits(redds, frame)
    tables = [redds] if surveys is None else [redds, surveys]
    dates = np.concatenate([rows["date"].to_numpy() for rows in (*(table.data for table in tables), empty)])
    seasons = seasons or Seasons.of(pd.Series(dates), season_start)
    visits = empty.assign(season=seasons.labels(empty["date"]))
    if surveys is not None:
        visits = _with_listed(redds, surveys, visits, seasons)
    placing.place_redds(None if surveys is None else visits)

    placed = [table.data for table in (frame, redds) if table is not None and table.has_place]
    crs = next((ground_crs(layer) for layer in placed if layer.crs is not None), None) if redds.has_place else None
    marks = _marks(redds, seasons, crs)
    stop_if_cancelled()
    if frame is not None:
        known = None if surveys is None else visits
        marks = place_in_reaches(redds, marks, frame, known, crs, max_snap_m, unsurveyed)
    if surveys is None:
        visits = ordered_visits(pd.concat([visits, marks[list(visits.columns)]]) if len(visits) else marks)
    else:
        marks, visits = match_visits(redds, marks, surveys, visits, frame, unsurveyed)
        visits = ordered_visits(visits)
        report_gaps(surveys, visits, max_gap_days)
    marks = settle_observers(redds, marks)
    placing.give_points()
    stop_if_cancelled()
    sightings, distinct = _sightings_and_redds(redds, marks)
    redds.tally = {"sighting": len(sightings), "redd": len(distinct)}
    if len(visits):
        (surveys or redds).tally |= {"reach": visits["reach_id"].nunique(), "visit": len(visits)}
    if stretches is None:
        return FieldRecords(sightings, distinct, visits, seasons)
    walks = Walks(stretches.assign(season=seasons.labels(stretches["date"])), placing.lines, placing.names_reaches)
    return FieldRecords(sightings, distinct, visits, seasons, walks)


def _empty_visits(redds: Table, frame: Table | None) -> pd.DataFrame:
    """Give the visits that placeholder rows stand for."""
    empty = redds.empty_visits
    if empty is None or "reach_id" not in empty:
        return pd.DataFrame({"reach_id": pd.Series(dtype=object), "date": pd.Series(dtype="datetime64[ns]")})
    empty = empty.loc[empty["reach_id"].notna(), ["reach_id", "date"]]
    if frame is None:
        return empty
    foreign = ~empty["reach_id"].isin(frame.data["reach_id"])
    text = "{values} is not a reach of the frame, so this visit without redds is not counted."
    redds.report("warning", "reach_not_in_frame", empty.index[foreign], text, "reach_id", empty["reach_id"][foreign])
    return empty[~foreign]


def _with_listed(redds: Table, surveys: Table, empty: pd.DataFrame, seasons: Seasons) -> pd.DataFrame:
    """Give the listed visits and the empty ones, and set aside the sightings of seasons that have none listed."""
    visits = pd.DataFrame({column: surveys.data[column] for column in ("reach_id", "date")})
    visits["season"] = seasons.labels(visits["date"])
    surveyed, of_redds = set(visits["season"].unique()), seasons.labels(redds.data["date"])
    recorded = set(of_redds.unique())
    if recorded and surveyed and not recorded & surveyed:
        text = (
            f"the redds are of {listed(sorted(recorded))} but the surveys list visits in "
            f"{listed(sorted(surveyed))}. Give the visits of the same season, or check date_order and season_start."
        )
        redds.report("error", "season_without_visits", None, text)
    reason = f"the surveys list no visit in season {listed(sorted(recorded - surveyed))}"
    redds.set_aside(~of_redds.isin(surveyed), reason, "sighting_without_visit", "warning")
    if unseen := sorted(surveyed - recorded - set(empty["season"])):
        text = f"there is no row for season {listed(unseen)}, so its visits count as finding no redds. Check that."
        redds.report("warning", "season_without_redds", None, text, gravity=Gravity.ASSUMED)
    empty = empty[empty["season"].isin(surveyed)]
    if not len(empty):
        return visits
    if added := sorted(set(zip(empty["reach_id"], empty["season"])) - set(zip(visits["reach_id"], visits["season"]))):
        reaches = listed(f"{reach} ({season})" for reach, season in added)
        warn(
            f"{redds.name}: reach {reaches} counts as surveyed only because of its placeholder rows, which puts a "
            f"zero in the total. If it was walked, add its visits to {surveys.name}; if not, remove those rows.",
            Gravity.ROWS,
        )
    return pd.concat([visits, empty])


def _marks(redds: Table, seasons: Seasons, crs: Any) -> pd.DataFrame:
    """Give what tells sightings apart, in an order set by their content, with the `redd` that each is of.

    `lead` is the position of the sighting that gives a redd its place.
    """
    data = redds.data
    x, y = transformed(centres(data), data.crs, crs).T if redds.has_place else np.full((2, len(data)), np.nan)
    name = id_ranks(data["redd_id"], merge=True)
    years = seasons.first_year(data["date"]).to_numpy(dtype=np.int64)
    keys = {
        "day": data["date"].to_numpy().astype("datetime64[D]").astype(np.int64),
        "reach": id_ranks(data["reach_id"]),
        "name": np.where(name < 0, -1, pd.factorize(name * 10_000 + years, sort=True)[0]),
        "age": data["age"].to_numpy(dtype=float),
        "species_code": id_ranks(data["species"]),
        "x": np.where(np.isfinite(x) & np.isfinite(y), x, np.nan),
        "y": np.where(np.isfinite(x) & np.isfinite(y), y, np.nan),
    }
    if OBSERVER.name in redds.spare or SURVEY_PASS.name in redds.spare:
        keys["observer"] = observer_codes(redds)
    sizes = [data[column].to_numpy() for column in _sizes(redds)]
    order = np.lexsort([*keys.values(), *sizes][::-1])
    columns = {key: values[order] for key, values in keys.items()}
    redd = columns["redd"] = settled_numbers(redds, columns, order)
    columns["date"] = data["date"].to_numpy()[order]
    texts = {
        "redd_id": data["redd_id"].to_numpy(dtype=object)[order],
        "season": seasons.labels(data["date"]).to_numpy()[order],
        "reach_id": data["reach_id"].to_numpy(dtype=object)[order[first_with(redd, columns["reach"] >= 0)]],
        "redd_species": data["species"].to_numpy(dtype=object)[order[first_with(redd, columns["species_code"] >= 0)]],
    }
    index = data.index[order]
    columns.update({key: pd.Series(values, index=index, dtype=object) for key, values in texts.items()})
    marks = check_histories(redds, without_second_observers(redds, pd.DataFrame(columns, index=index)))
    marks["lead"] = first_with(marks["redd"], ~np.isnan(marks["x"].to_numpy()))
    return marks


def _sizes(redds: Table) -> list[str]:
    return sorted(name for name in redds.headers if name.endswith(("_cm", "_m", "_m2")) and name in redds)


def _sightings_and_redds(redds: Table, marks: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    linked = marks["redd"].to_numpy() >= 0
    redd = np.full(len(marks), -1)
    _, first, redd[linked] = np.unique(marks["redd"].to_numpy()[linked], return_index=True, return_inverse=True)
    first = np.flatnonzero(linked)[first]
    sightings = redds.data.take(redds.data.index.get_indexer(marks.index))
    sightings["reach_id"], sightings["season"] = marks["reach_id"], marks["season"]
    distinct = sightings.take(first)
    distinct["species"], distinct["row"] = marks["redd_species"].take(first), distinct.index
    for column in (*_sizes(redds), *(["geometry"] if redds.has_place else [])):
        source = first_with(redd, present(sightings[column]))[first]
        if (source != first).any():
            distinct[column] = sightings[column].array[source]
    sightings["redd"], distinct.index = redd, pd.RangeIndex(len(first))
    return sightings, distinct
