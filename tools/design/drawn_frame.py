"""Today's frame in the units that were drawn. Every tool that joins a draw or a list to a frame starts here."""

from __future__ import annotations

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from ...errors import listed
from ...feedback import note
from ...records.frames.draw_columns import UNSTRATIFIED, stratum_in_frame
from ...records.tables.table import Table
from ...records.values.ids import id_key
from ...records.values.projection import in_crs
from ...sampling.draws.roster import State
from .frame_changes import closed_water, in_use, refuse_merged, refuse_moved, report_changes, restored
from .frame_roster import frame_roster, refuse_extract
from .lineage import Lineage, named_in
from .partly_walked import Pieces
from .sampling_units import unit_rows
from .stored_draw import states, warn_of_lost_subreaches

_NO_LENGTH_M = 0.001  # of a sub-reach that is known by its id alone


def follow_draw(frame: Table, sample: Table | None, *records: Table | None, lenient: bool = False) -> Pieces:
    """Bring a frame, its sample and the tables of field records into agreement, changing their `data`.

    The pieces of a split reach become sub-reaches of it, earlier ids become today's, and reaches that only earlier
    seasons had come back from the draw. The run stops where a sampled id names other water than was drawn and, unless
    `lenient`, where the first of the records name a reach that is not known.
    """
    if sample is None or sample.data.empty:
        return {}
    refuse_extract(frame)
    warn_of_lost_subreaches(frame, sample)
    lineage = Lineage(frame, sample)
    refuse_moved(lineage, in_use(lineage))
    refuse_merged(lineage, states(sample) == State.BASE)
    report_changes(lineage)
    frame.closed_water = closed_water(lineage)
    named = [table for table in records if table is not None and "reach_id" in table]
    as_drawn(lineage, *named)
    if named and not lenient:
        _refuse_lost(lineage, named[0])
    rows = np.flatnonzero(lineage.split & lineage.main)
    return dict(zip(lineage.ids[rows], lineage.ids[lineage.head[lineage.unit[rows]]]))


def check_frame(frame: Table, sample: Table) -> None:
    """Say what has changed since the draw, for a tool that takes nothing from the frame."""
    refuse_extract(frame)
    warn_of_lost_subreaches(frame, sample)
    lineage = Lineage(replace(frame, data=frame.data.copy()), replace(sample, data=sample.data.copy()))
    report_changes(lineage)
    as_drawn(lineage)
    frame_roster(lineage.frame, lineage.sample)


def as_drawn(lineage: Lineage, *records: Table, restore: bool = True) -> None:
    """Change the tables as `follow_draw` does, with no checks. Unless `restore`, no reach is added to the frame."""
    frame, sample = lineage.frame, lineage.sample
    renamed = _renamed(lineage, records)
    back = _from_the_draw(lineage, records, renamed)
    _regroup(lineage, restore)
    if restore and len(back):
        shared = back.filter({*frame.data.columns, "subreach_of"}).dropna(axis=1, how="all")
        data = pd.concat([frame.data, shared.set_axis(frame.data.index.max() + 1 + np.arange(len(back)))])
        for name in data.columns[data.columns.isin(["subreach_of", "stratum", "stream_name", "downstream_id"])]:
            data[name] = data[name].astype(object).where(data[name].notna(), None)
        # A reach that is outside a species' range only adds zeros to its sample, so this is the safe guess.
        for name in frame.headers.keys() & {name for name in data if name.startswith("in_")}:
            data[name] = pd.array([*frame.data[name], *[True] * len(back)], dtype="boolean")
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


def _strata(lineage: Lineage, rows: np.ndarray) -> list[str]:
    """Give the frame's name for the strata of some drawn reaches; if the draw ignored strata, its commonest."""
    known = lineage.frame.data["stratum"].value_counts().index
    names = map(stratum_in_frame, lineage.sample.data["stratum"].to_numpy(dtype=object)[rows])
    return [known[0] if name == UNSTRATIFIED and name not in known else name for name in names]
