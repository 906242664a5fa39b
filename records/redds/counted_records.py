"""Field records for a plain count, which may name streams in place of reaches and years in place of days."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...feedback import open_question
from ...questions import Answer
from ..frames.lengths import known_lengths_m
from ..tables.standard import RIVER_KM, SHARE_WALKED
from ..tables.table import Table
from ..values.cells import Cells
from .field_records import field_records
from .first_visits import with_old_redds_of_first_visits
from .given_seasons import settle_dates
from .identity import NEW
from .placing import place_tallies
from .river_miles import has_river_miles, has_spans, spans_m
from .shares import shares_walked, with_shares
from .snapping import unit_of_reach
from .visits import set_aside_called_off
from .walks import Walks

WHOLE = "all"  # the place of records that name neither a reach nor a stream
_VISIT = {"reach_id": object, "date": "datetime64[ns]", "season": object, "species": object, "surveyed_m": float}
_VISIT |= {"low": float, "high": float}

_MANY_VISITS = 30


@dataclass
class CountedRecords:
    """The records of one count. A `date` is blank where only the season is known.

    `redds` and `sightings` are those of `FieldRecords`, and each redd has its `place` too.

    `visits`: `place`, `season`, `date` and `length_m`, or the `low` and `high` end of its span in metres; the
    `species`, if the visit is known to be for one only;
    whether it is `listed` as a visit or only shown by a sighting; and whether it was `counted` or left blank.

    `places`: by `place`, its `stream` and `reach_id`, and whether it is `in_frame`.
    """

    redds: pd.DataFrame
    sightings: pd.DataFrame
    visits: pd.DataFrame
    places: pd.DataFrame


def counted_records(
    redds: Table, surveys: Table | None, frame: Table | None, *, season_start: str | None, **options: Any
) -> CountedRecords:
    """Join sightings into redds as `field_records` does, whose `options` these are."""
    tables = [table for table in (redds, surveys) if table is not None]
    if surveys is not None:
        set_aside_called_off(surveys)
    seasons = settle_dates(tables, season_start)
    if len(across := place_tallies(redds, frame)):
        text = "the span is not within one reach, so all counts are given by stream and the frame is not used."
        redds.report("info", "no_reach", across, text)
        frame = None
    _lend_places(redds)
    _report_doubts(redds, framed=frame is not None)
    places = _name_places(tables, frame, snaps=frame is not None and _can_be_placed(redds, frame))
    records = field_records(redds, surveys, frame, seasons=seasons, max_gap_days=np.inf, **options)
    records = with_old_redds_of_first_visits(records, redds, pd.Series(unit_of_reach(frame), dtype=object))
    found, sightings = (_as_recorded(rows) for rows in (records.redds, records.sightings))
    key = found["reach_id"].fillna(WHOLE)
    visits = _visits(redds, surveys, records.sightings)
    if frame is not None and records.walks is not None:
        visits = _with_lengths_walked(visits, records.walks, frame)
    elif frame is not None and SHARE_WALKED.name in redds.spare and "surveyed_m" not in redds.headers:
        rows = pd.DataFrame(pd.concat(redds.parts))
        whole = rows[["reach_id", "date"]].assign(by="reach", low=0.0, high=1.0, whole=1.0, season=None)
        visits = _with_lengths_walked(visits, Walks(with_shares(whole, shares_walked(redds, rows))), frame)
    if frame is not None:
        within = pd.DataFrame(unit_of_reach(frame).items(), columns=["part", "reach_id"], dtype=object)
        covered = (
            visits[visits["listed"]]
            .merge(within)
            .assign(reach_id=lambda rows: rows["part"], length_m=np.nan, low=np.nan)
        )
        if records.walks is None or records.walks.names_reaches:
            visits = pd.concat([visits, covered.drop(columns="part")], ignore_index=True)
        visits = visits[visits["reach_id"].isin([*frame.data["reach_id"], *key.unique()])]
    places = places.reindex(pd.unique(np.concatenate([places.index, visits["reach_id"].unique()])))
    places["in_frame"] = False if frame is None else places.index.isin(frame.data["reach_id"])
    places["reach_id"] = places["reach_id"].fillna(places["stream"]).fillna(WHOLE)
    found["place"] = places.index.get_indexer(key)
    found["reach_id"] = places["reach_id"].to_numpy()[found["place"]]
    visits["place"] = places.index.get_indexer(visits.pop("reach_id"))
    if not visits["date"].notna().any():
        tables[-1].tally.pop("visit", None)
    if places.index.tolist() == [WHOLE]:
        tables[-1].tally.pop("reach", None)
    return CountedRecords(found, sightings, visits, places.reset_index(drop=True))


def _lend_places(redds: Table) -> None:
    """Give a later sighting that leaves out its stream or reach the only one that its id has in that season."""
    data = redds.data
    for name in ("stream", "reach_id") if "redd_id" in redds.headers else ():
        if name in redds.headers and (blank := data[name].isna() & (data.get("age", np.nan) != NEW)).any():
            own = data[name].groupby([data["redd_id"], data["given_season"]])
            data[name] = data[name].mask(blank & (own.transform("nunique") == 1), own.transform("first"))


def _report_doubts(redds: Table, framed: bool) -> None:
    """Warn of rows that may not be redds at all, and of a place that is written only on its first row."""
    data, read = redds.data, redds.headers.keys()
    described = redds.has_place or any(
        name in ("redd_id", "age", "redd_count") or name.endswith("_cm") for name in read
    )
    alike = data.duplicated(
        [name for name in ("stream", "reach_id", "species", "date", "given_season") if name in data]
    )
    telling = len(data) > (4 if "date" in read else 1)  # a few sightings may well fall on days of their own
    odd = "no two rows are of one visit" if not alike.any() else "" if "date" in read else "no day of a survey"
    if not described and telling and odd and not open_question("redds.unread_column.reddcount"):
        text = (
            f"no count, id, age or place of a redd is read, and {odd}. Each row is counted as one redd, "
            f"{len(data):,} in all."
        )
        remedy = " If a column has the number of redds, set columns: redd_count=YourHeader."
        if "date" in read and len(data) < _MANY_VISITS:
            redds.report("warning", "no_count", None, text + remedy, gravity=None)
        else:  # the rows are more likely visits, years or streams than redds
            sums = _unread_sums(redds)
            text += "".join(f' If "{name}" is the number of redds, there are {own:,}.' for name, own in sums) or remedy
            answers = [Answer(f'Count "{name}"', {"columns": {"redds.redd_count": name}}) for name, _ in sums]
            redds.ask("no_count", None, text, *answers, as_read="Count each row as one redd")
    name, noun = ("reach_id", "reach") if "reach_id" in read else ("stream", "stream")
    if name in read and data[name].notna().any() and not (framed and name == "reach_id"):
        blank = data[name].isna() & (data["stream"].isna() if "stream" in read else True)
        text = f"the {noun} is blank, so the row counts in the total but in no named {noun}. Fill it in."
        redds.report("warning", "no_reach", data.index[blank], text, name)


def _unread_sums(table: Table) -> list[tuple[str, int]]:
    """Give the header and the sum of the first few unread columns of whole numbers."""
    sums = []
    for name in (name for name, (read_as, _) in table.accounts.items() if not read_as and name in table):
        numbers = pd.to_numeric(table.data[name].astype(str), errors="coerce").dropna()
        if len(numbers) and ((numbers >= 0) & (numbers % 1 == 0)).all():
            sums.append((name, int(numbers.sum())))
    return sums[:4]


def _as_recorded(rows: pd.DataFrame) -> pd.DataFrame:
    """Give rows the season that was settled for them, and take their stand-in dates away."""
    own = rows.assign(season=rows["given_season"], date=rows["date"].where(rows["dated"].astype(bool)))
    return own.drop(columns=["given_season", "dated"])


def _can_be_placed(redds: Table, frame: Table) -> bool:
    return (frame.has_place and redds.has_place) or (has_river_miles(frame) and RIVER_KM.name in redds.spare)


def _with_lengths_walked(visits: pd.DataFrame, walks: Walks, frame: Table) -> pd.DataFrame:
    """Give each visit the length of its reach that spans or tracks cover in its season."""
    seasons = visits[["reach_id", "date", "season"]].dropna().drop_duplicates(["reach_id", "date"])
    walked = Walks(walks.stretches.drop(columns="season").merge(seasons)).by_reach()
    walked = walked.reindex(pd.MultiIndex.from_frame(visits[["reach_id", "season"]]))
    whole = visits["reach_id"].map(known_lengths_m(frame).set_axis(frame.data["reach_id"])).astype(float)
    lengths = (whole * walked["share"].to_numpy()).where(whole.notna(), walked["walked_m"].to_numpy())
    return visits.assign(length_m=lengths.fillna(visits["length_m"]), low=visits["low"].where(lengths.isna()))


def _name_places(tables: list[Table], frame: Table | None, snaps: bool) -> pd.DataFrame:
    """Give each row a `reach_id` that tells its place from all others, and list the `stream` and reach of each.

    A stream without reaches is one place. Reach 1 of one stream is not reach 1 of another, unless a frame has it.
    """
    parts = [rows for table in tables for rows in table.parts]
    for table in tables:
        for rows in table.parts:
            if "stream" in rows and "stream" not in table.headers:  # the user's own column, still as it was stored
                cells = Cells.of(rows["stream"], table.name)
                rows["stream"] = pd.Series(cells.spread(cells.texts), index=rows.index, dtype=object)
            for name in ("stream", "reach_id"):
                if name not in rows:
                    rows[name] = None
    pairs = pd.concat([rows[["stream", "reach_id"]] for rows in parts]).fillna("")
    codes = pairs.groupby(["stream", "reach_id"], sort=False).ngroup().to_numpy()
    places = pairs.drop_duplicates().reset_index(drop=True)
    stream, reach = places["stream"], places["reach_id"]
    shared = reach.isin(reach[stream != ""][lambda own: own.duplicated()]) & (stream != "") & (frame is None)
    if snaps:
        key = reach.where(reach != "", None)
    else:
        key = reach.mask(shared, stream + " " + reach).where(reach != "", stream)
        key = key.where(key != "", WHOLE if frame is None else None)
    # Spans and tracks find their own reaches in the frame.
    loose = [table.role == "surveys" and (has_spans(table) or table.has_place) for table in tables for _ in table.parts]
    for rows, own, placed in zip(parts, np.split(codes, np.cumsum([len(rows) for rows in parts])[:-1]), loose):
        if not (placed and (frame is not None or ("geometry" in rows and rows["stream"].isna().all()))):
            rows["reach_id"] = pd.Series(key.to_numpy(dtype=object)[own], index=rows.index, dtype=object)
    places = places.where(places != "").set_axis(key.to_numpy(dtype=object))
    if frame is not None:
        ids = frame.data["reach_id"].to_numpy()
        framed = pd.DataFrame({"stream": np.asarray(frame.data.get("stream_name", [None] * len(ids))), "reach_id": ids})
        places = pd.concat([framed.set_axis(ids), places])
    return places.astype(object).groupby(level=0, sort=False).first()


def _visits(redds: Table, surveys: Table | None, sightings: pd.DataFrame) -> pd.DataFrame:
    """Gather the visits from every row that shows one. A row with a count speaks only for its own species."""

    def visits(rows: pd.DataFrame, listed: bool, counted: bool = True, table: Table = redds) -> pd.DataFrame:
        ends = spans_m(table, rows) if has_spans(table) else {"low": np.nan, "high": np.nan}
        own = _as_recorded(pd.DataFrame(rows).filter([*_VISIT, "given_season", "dated"]).assign(**ends))
        own = own.reindex(columns=list(_VISIT)).astype(_VISIT).rename(columns={"surveyed_m": "length_m"})
        return own.assign(reach_id=own["reach_id"].fillna(WHOLE), listed=listed, counted=counted).drop_duplicates()

    tallied = sightings["redd_count"].notna() if "redd_count" in redds.headers else np.zeros(len(sightings), bool)
    parts = [visits(sightings.assign(species=sightings["species"].where(tallied)), listed=False)]
    if redds.empty_visits is not None:
        parts.append(visits(redds.empty_visits, listed=True))
    if redds.uncounted is not None:
        parts.append(visits(redds.uncounted, listed=False, counted=False))
    if surveys is not None:
        own = visits(surveys.data.assign(species=None), listed=True, table=surveys)
        day = own.groupby(["reach_id", "date"])["length_m"].transform("sum")  # crews may share a reach
        parts.append(own.assign(length_m=day.where(day > 0, own["length_m"])))
    return pd.concat(parts, ignore_index=True)
