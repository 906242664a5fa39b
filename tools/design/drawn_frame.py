"""Today's frame in the units that were drawn. Every tool that joins a draw or a list to a frame starts here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...errors import counted, listed
from ...feedback import Gravity, listening, note, warn_if
from ...records.frames.draw_columns import UNSTRATIFIED, stratum_in_frame
from ...records.tables.table import Table
from ...records.values.ids import id_key
from ...records.values.projection import ground_crs, in_crs
from ...records.values.seasons import Seasons, season_year
from ...sampling.draws.roster import Mask, State, reaches_named
from .earlier_seasons import LENGTH, Followed, held, histories, range_columns, recorded_range, year_of_split
from .frame_changes import closed_water, in_use, refuse_merged, refuse_moved, report_changes, restored
from .frame_roster import frame_roster, refuse_extract
from .lineage import Lineage, named_in
from .sampling_units import unit_rows
from .stored_draw import states, warn_of_lost_subreaches

_NO_LENGTH_M = 0.001  # of a sub-reach that is known by its id alone
_SAME_LINE_M = 25.0


def follow_draw(
    frame: Table,
    sample: Table | None,
    *records: Table | None,
    lenient: bool = False,
    season_start: str | None = None,
    snap_m: float = 0.0,
) -> Followed:
    """Bring a frame, its sample and the tables of field records into agreement, changing their `data`.

    The pieces of a split reach become sub-reaches of it, earlier ids become today's, and reaches that only earlier
    seasons had come back from the draw. The run stops where a sampled id names other water than was drawn and, unless
    `lenient`, where the first of the records name a reach that is not known. A record within `snap_m` of
    water that its reach has since lost is given that reach.
    """
    if sample is None or sample.data.empty:
        return Followed()
    refuse_extract(frame)
    warn_of_lost_subreaches(frame, sample)
    lineage = Lineage(frame, sample)
    refuse_moved(lineage, in_use(lineage))
    refuse_merged(lineage, states(sample) == State.BASE)
    report_changes(lineage)
    frame.closed_water = closed_water(lineage)
    if snap_m and records[-1] is not None:
        _place_on_lost_water(lineage, records[-1], _years(records, season_start), snap_m)
    named = [table for table in records if table is not None and "reach_id" in table]
    guessed = list(lineage.drawn[_without_stratum(lineage)])
    as_drawn(lineage, *named, season_start=season_start)
    if named and not lenient:
        _refuse_lost(lineage, named[0])
    return Followed.of(lineage, guessed)


def check_frame(frame: Table, sample: Table) -> None:
    """Say what has changed since the draw, for a tool that takes nothing from the frame."""
    refuse_extract(frame)
    warn_of_lost_subreaches(frame, sample)
    lineage = Lineage(replace(frame, data=frame.data.copy()), replace(sample, data=sample.data.copy()))
    report_changes(lineage)
    as_drawn(lineage)
    frame_roster(lineage.frame, lineage.sample)


def as_drawn(lineage: Lineage, *records: Table, restore: bool = True, season_start: str | None = None) -> None:
    """Change the tables as `follow_draw` does, with no checks. Unless `restore`, no reach is added to the frame."""
    frame, sample = lineage.frame, lineage.sample
    renamed = _renamed(lineage, records)
    _hand_on(lineage, records, renamed, season_start)
    back = _from_the_draw(lineage, records, renamed)
    _regroup(lineage, restore)
    if restore and len(back):
        shared = back.filter({*frame.data.columns, "subreach_of"}).dropna(axis=1, how="all")
        data = pd.concat([frame.data, shared.set_axis(frame.data.index.max() + 1 + np.arange(len(back)))])
        for name in data.columns[data.columns.isin(["subreach_of", "stratum", "stream_name", "downstream_id"])]:
            data[name] = data[name].astype(object).where(data[name].notna(), None)
        # A reach that is outside a species' range only adds zeros to its sample, so inside is the safe guess.
        rows = pd.Index(lineage.drawn, dtype=object).get_indexer(back["reach_id"])
        for name in range_columns(frame):
            inside = (rows < 0) | (recorded_range(sample, name)[rows] != 0)
            data[name] = pd.array([*frame.data[name], *inside], dtype="boolean")
        frame.data = data
    _rename(sample.data, lineage.new_ids)
    for table in records:
        for part in table.parts:
            _rename(part, renamed)


def _refuse_lost(lineage: Lineage, visits: Table) -> None:
    """Stop at visits to reaches that the frame lacks, where lost habitat is the likely cause."""
    if (lineage.head < 0).any():
        strange = ~visits.data["reach_id"].isin(lineage.frame.data["reach_id"]) & visits.data["reach_id"].notna()
        if "surveyed" in visits:
            strange &= visits.data["surveyed"].fillna(True).astype(bool)
        visits.refuse(
            strange,
            "{values} is not a reach of the frame. Correct the id or, if its habitat has been lost, record that with "
            "update_sample (frame and first_year). A piece that was split off and lost since is known to the draw only "
            "if update_sample was given a frame that had it: do so now.",
            "reach_id",
        )


def _rename(data: pd.DataFrame, names: dict[str, str]) -> None:
    keys = {id_key(old): new for old, new in names.items()}
    for column in data.columns.intersection(["reach_id", "replaces"]) if names else ():
        spelled = {text: keys.get(id_key(text), text) for text in data[column].dropna().unique()}
        data[column] = pd.Series([spelled.get(text) for text in data[column]], data.index, dtype=object)


def _renamed(lineage: Lineage, records: tuple[Table, ...]) -> dict[str, str]:
    """Give today's id for each earlier one in the records. Two ids in use at the same time were two reaches."""
    names = lineage.former_ids
    if not records or not (names or "pieces" in lineage.sample):
        return {}
    dated = pd.concat([table.data[["reach_id", "date"]] for table in records]).dropna()
    days = dated["date"].groupby(dated["reach_id"].map(id_key))
    first, last, today = days.min(), days.max(), {*map(id_key, lineage.ids)}

    def in_turn(earlier: str, later: str) -> bool:
        return not first.get(id_key(later), pd.NaT) <= last.get(id_key(earlier), pd.NaT)

    names = {old: new for old, new in names.items() if in_turn(old, new)}
    for row, name in named_in(lineage.sample, "pieces"):  # a reach may have been renamed, and then lost
        if lineage.head[row] < 0 and in_turn(drawn := lineage.drawn[row], name) and drawn not in names.values():
            names[name] = drawn
    names = {old: new for old, new in names.items() if id_key(old) in last and id_key(old) not in today}
    if names:
        note(f"The records' other ids for a reach are read as one: {listed(f'{a} as {b}' for a, b in names.items())}.")
    return names


def _years(records: tuple[Table | None, ...], season_start: str | None) -> Callable[[pd.Series], pd.Series]:
    """Give the function from the records' dates to the years of their seasons."""

    def years(dates: pd.Series) -> pd.Series:
        every = [table.data["date"] for table in records if table is not None and len(table.data)]
        with listening():  # the run itself says what it makes of the seasons
            return (
                Seasons.of(pd.concat([*every, dates]), season_start)
                .labels(dates.dropna())
                .map(season_year)
                .reindex(dates.index)
            )

    return years


def _hand_on(lineage: Lineage, records: tuple[Table, ...], renamed: dict[str, str], season_start: str | None) -> None:
    """Where the piece that kept a drawn id is gone, give its heir the records of the seasons in which that has none."""
    if not lineage.new_ids or not records:
        return
    years, visits, past = _years(records, season_start), records[0].data, histories(lineage.sample)
    for row in np.flatnonzero((lineage.own < 0) & (lineage.head >= 0)):
        old, new = lineage.drawn[row], lineage.ids[lineage.head[row]]
        since = year_of_split(past.get(row, {}), new)
        if old in renamed and since is None:
            continue
        apart, moved = years(visits["date"][visits["reach_id"] == new]).unique(), set()
        for part in (part for table in records for part in table.parts if {"reach_id", "date"} <= {*part}):
            then = years(part["date"][part["reach_id"].map(id_key, na_action="ignore") == id_key(old)]).dropna()
            then = then[~then.isin(apart)]
            part.loc[then.index, "reach_id"] = new
            moved |= {*map(int, then)}
        if moved:
            seasons = listed(map(str, sorted(moved)))
            text = f"Reach {old} is taken as walked whole in {seasons}, and is listed as {new}, its piece."
            doubt = f" They were split in {since}: if crews walked only {old} after that, those totals are too low."
            missed = since is not None and max(moved) >= since
            warn_if(missed, f"{text}{doubt} Give the length walked as surveyed_m." if missed else text, Gravity.ASSUMED)


def _place_on_lost_water(
    lineage: Lineage, redds: Table, years: Callable[[pd.Series], pd.Series], snap_m: float
) -> None:
    """Find the redds on a part of a drawn line that was lost after their season, and give them its reach if none."""
    frame, sample, data = lineage.frame, lineage.sample, redds.data
    recut = {row: own for row, own in histories(sample).items() if held(own, LENGTH, 1) and lineage.head[row] >= 0}
    if not (recut and lineage.placed and redds.has_place) or (data.crs is None) != (frame.data.crs is None):
        return
    if data.empty:
        return
    rows, crs = np.array(list(recut)), ground_crs(frame.data)
    points, drawn, today = (in_crs(own, crs).geometry.to_numpy() for own in (data, sample.data.take(rows), frame.data))
    (near, line), then_m = shapely.STRtree(drawn).query_nearest(points, snap_m, return_distance=True, all_matches=False)
    now_m = shapely.STRtree(today).query_nearest(points[near], return_distance=True, all_matches=False)[1]
    dated = years(data["date"].iloc[near]).fillna(0)
    earlier = np.array([bool(held(recut[row], LENGTH, year)) for row, year in zip(rows[line], dated)], dtype=bool)
    # Where today's line is about as near, the redd is on water that is still there.
    found = earlier & (now_m > np.minimum(snap_m, then_m + _SAME_LINE_M))
    if not found.any():
        return
    at, units = data.index[near[found]], rows[line[found]]
    data["reach_id"] = data["reach_id"].astype(object) if "reach_id" in redds else None
    ids = data["reach_id"].loc[at].to_numpy()
    ids = data.loc[at, "reach_id"] = np.where(pd.isna(ids), lineage.drawn[units], ids)
    if (own := (ids == lineage.drawn[units]) | (ids == lineage.ids[lineage.head[units]])).any():
        redds.on_lost_water = at[own].tolist()
        count = counted(int(own.sum()), "redd")
        note(f"{redds.name}: {count} lay on water that {reaches_named(set(ids[own]))} has since lost.")


def _regroup(lineage: Lineage, restore: bool) -> None:
    """Make each reach a sub-reach of the one that stands for its drawn unit. A list made by hand has no units."""
    data, unit, rows = lineage.frame.data, lineage.unit, np.arange(len(lineage.ids))
    roots = unit_rows(lineage.frame)
    hosts = np.where(unit >= 0, lineage.head[unit], roots)
    if "draw_format" not in lineage.sample:
        hosts = np.where(lineage.split | (unit[roots] == unit), hosts, roots)
    if not restore:
        hosts = np.where(hosts < 0, hosts[lineage.merged[unit]], hosts)
    if (hosts != roots).any():
        parents = np.where(hosts >= 0, lineage.ids[hosts], lineage.drawn[unit])
        parents[hosts == rows] = None
        data["subreach_of"] = pd.Series(parents, data.index, dtype=object)
    if restore and "length_m" in data:
        for row in np.flatnonzero(lineage.merged >= 0):  # which comes back with its own length
            if (rest := data["length_m"].iloc[lineage.merged[row]] - lineage.lengths_then[row]) > 0:
                data.loc[data.index[lineage.merged[row]], "length_m"] = rest


def _from_the_draw(lineage: Lineage, records: tuple[Table, ...], renamed: dict[str, str]) -> pd.DataFrame:
    """Give rows for the units that the frame lacks, and for the vanished sub-reaches that the records name."""
    frame, sample, wanted = lineage.frame, lineage.sample, restored(lineage)
    rows = np.flatnonzero(wanted)
    back = pd.DataFrame({"reach_id": lineage.drawn[rows]}, dtype=object)
    if len(rows):
        back["length_m"] = lineage.lengths_then[rows]
        if "stream_name" in sample:
            back["stream_name"] = sample.data["stream_name"].to_numpy(dtype=object)[rows]
        if "stratum" in sample and "stratum" in frame and frame.data["stratum"].notna().any():
            back["stratum"] = _strata(lineage, rows)
        if lineage.placed:
            shapes = in_crs(sample.data.take(rows), frame.data.crs).geometry.to_numpy()
            back = gpd.GeoDataFrame(back, geometry=shapes, crs=frame.data.crs)
    recorded = {text for table in records for text in table.data["reach_id"].dropna().unique()}
    if not (recorded := recorded - {*lineage.ids, *back["reach_id"]}):
        return back
    units = np.where(lineage.head >= 0, lineage.ids[lineage.head], np.where(wanted, lineage.drawn, ""))
    hosts = {id_key(name): lineage.ids[row] for row, name in named_in(frame, "merged_from")}
    hosts |= {id_key(name): units[row] for own in ("subreaches", "pieces") for row, name in named_in(sample, own)}
    hosts |= {id_key(old): new for old, new in lineage.new_ids.items()}
    hosts |= dict.fromkeys(map(id_key, renamed))
    short = {text: hosts[id_key(text)] for text in sorted(recorded) if hosts.get(id_key(text))}
    if not short:
        return back
    extra = pd.DataFrame({"reach_id": [*short], "subreach_of": [*short.values()]}, dtype=object)
    return pd.concat([back, extra.assign(length_m=_NO_LENGTH_M)]) if len(back) else extra.assign(length_m=_NO_LENGTH_M)


def _without_stratum(lineage: Lineage) -> Mask:
    """Mark the lost reaches of a draw that ignored strata, where the frame has several that they may have been in."""
    frame, sample, lost = lineage.frame, lineage.sample, restored(lineage) & (lineage.merged < 0)
    if not lost.any() or "stratum" not in frame or "stratum" not in sample:
        return np.zeros(len(lost), dtype=bool)
    known = set(frame.data["stratum"].dropna())
    lost[lost] = [stratum_in_frame(name) == UNSTRATIFIED for name in sample.data["stratum"][lost]]
    return np.asarray(lost & (len(known) > 1 and UNSTRATIFIED not in known))


def _strata(lineage: Lineage, rows: np.ndarray) -> list[str]:
    """Give the frame's name for some drawn reaches' strata. If the draw has none: their host's, or the commonest."""
    today = lineage.frame.data["stratum"]
    known = today.value_counts().index
    names = map(stratum_in_frame, lineage.sample.data["stratum"].to_numpy(dtype=object)[rows])
    guesses = (
        today.iloc[host] if host >= 0 and pd.notna(today.iloc[host]) else known[0] for host in lineage.merged[rows]
    )
    return [guess if name == UNSTRATIFIED and name not in known else name for name, guess in zip(names, guesses)]
