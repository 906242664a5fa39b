"""Keeping the reaches and ids of an earlier frame."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from ....errors import counted, listed
from ....feedback import Gravity, note, warn, warn_if
from ....records.tables.table import Table
from ....sampling.frames.findings import Findings
from ....sampling.frames.inclusion import Verdicts
from ....sampling.frames.lines import Array
from ....sampling.frames.reaches import Stretches
from ....sampling.frames.streams import Streams
from ....sampling.upkeep.claims import Claim, claims_on
from ....sampling.upkeep.network import Network, Reach
from ....sampling.upkeep.settling import settle_order, settle_units
from ....sampling.upkeep.succession import brought_back, inherit
from ..stored_frame import (
    StoredFrame,
    built_network,
    changes_layer,
    network_layer,
    read_frame,
    species_columns,
    tally_changes,
)
from .inputs import Hydrography

_AGAIN = "apply the table of edits again with edit_frame"


@dataclass(frozen=True)
class Earlier:
    """An earlier frame, and where its reaches lie on today's streams."""

    stored: StoredFrame
    claims: list[Claim]
    shift: complex
    within_m: float

    @property
    def stretches(self) -> Array:
        """Rows of the low and high places of what its reaches hold."""
        return np.array([(own.low.place, own.high.place) for own in self.claims])


def find_earlier(
    previous: Table, hydrography: Hydrography, streams: Streams, verdicts: Verdicts, within_m: float
) -> Earlier:
    """Find the earlier frame's reaches on the streams."""
    hydrography.refuse_degrees(previous)
    stored = read_frame(previous, within_m, hydrography.crs)
    claims, shift = claims_on(streams, verdicts.begins, stored.network.reaches, within_m)
    if not claims:
        raise previous.error(
            f"none of its reaches lies within {within_m:g} m of the stream lines. Check that it is a frame of these "
            "streams and that both coordinate systems are right, or raise max_snap_m."
        )
    if abs(shift) >= 5:
        note(f"The lines as a whole lie {abs(shift):.0f} m from {previous.name}, which was allowed for.")
    return Earlier(stored, claims, shift, within_m)


def with_earlier_ids(
    frame: gpd.GeoDataFrame, earlier: Earlier, streams: Streams, verdicts: Verdicts, shortest_m: float, found: Findings
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Give the frame under the earlier ids, and what has changed."""
    network, before = built_network(frame), earlier.stored.network
    rows = Stretches.of(streams, verdicts.begins, verdicts.reason == "")
    parents = inherit(network, before, earlier.claims, rows)
    settle_order(network, by_streams=True)
    settle_units(network, shortest_m)
    for reach, old in parents.items():
        if reach.id == old.id and reach.unit != old.unit:
            network.record_unit(reach)
    _record_ranges(network, parents, frame, earlier.stored.table)
    added = [own for own in network.reaches if own not in parents]
    back = brought_back(network, before.left_out, added, earlier.shift, earlier.within_m)
    _note_changes(network, earlier.stored, parents, added, back)
    _mark_short_units(network, shortest_m, found)
    layer = _with_own_columns(network_layer(network, frame, frame.crs), earlier.stored.table, network, parents)
    back_ids = {own.id for own in back}
    changes = (
        replace(own, detail="An edit had taken this water out.") if own.reach_id in back_ids else own
        for own in network.changes
    )
    return layer, changes_layer(changes, frame.crs)


def _record_ranges(network: Network, parents: dict[Reach, Reach], frame: pd.DataFrame, previous: Table) -> None:
    """List the reaches that have entered or left a species' frame. Without its column, a species has every reach."""
    names = [species_columns(data) for data in (frame, previous.data)]
    moved = set()
    for reach, old in parents.items():
        now, before = (dict(zip(columns, own.species)) for columns, own in zip(names, (reach, old)))
        differ = [name for name in sorted({*now, *before}) if now.get(name, True) != before.get(name, True)]
        if differ:
            parts = (f"{'in' if now.get(name, True) else 'out of'} the frame of {name[3:]}" for name in differ)
            network.record("range", reach, f"It is now {' and '.join(parts)}.", [old.id])
            moved |= {name[3:] for name in differ}
    if moved:
        warn(
            f"The frame of {listed(sorted(moved))} is not that of {previous.name}: see range in the changes layer. "
            "If the habitat itself changed, give this frame to update_sample with first_year, so that earlier "
            "seasons keep their range.",
            Gravity.ASSUMED,
        )


def _note_changes(
    network: Network, stored: StoredFrame, parents: dict[Reach, Reach], added: list[Reach], back: list[Reach]
) -> None:
    name, before = stored.table.name, stored.network.reaches
    kept = len(set(parents.values()))
    tally = f"The changes layer has {tally_changes(network.changes)}." if network.changes else "Nothing has changed."
    note(f"{kept:,} of the {counted(len(before), 'reach', 'reaches')} of {name} keep their ids. {tally}")
    if kept < len(before) / 2:
        warn(
            f"Most reaches of {name} are lost, so a stored draw and earlier records will not fit this frame. If the "
            "newer lines only lie further off, raise max_snap_m.",
            Gravity.ASSUMED,
        )
    if back:
        warn(
            f"Stream that edits had taken out of {name} is back in the frame, at reach {listed(own.id for own in back)}"
            f", and totals would include it. To take it out, {_AGAIN}.",
            Gravity.ASSUMED,
        )
    elif added:
        added_m = sum(own.length_m for own in added)
        doubled = added_m > sum(own.length_m for own in before)
        check = ", more than it had before: check that the same range, barriers and limits were given" * doubled
        text = (
            f"{added_m / 1000:,.1f} km of stream is new to the frame{check}. If any was deleted on purpose, drop it "
            "with edit_frame. To sample the rest, give this frame to update_sample."
        )
        warn_if(doubled, text, Gravity.ASSUMED)
    kinds = {kind: [own.reach_id for own in network.changes if own.kind == kind] for kind in ("reversed", "renamed")}
    if kinds["reversed"]:
        warn(
            f"Reach {listed(kinds['reversed'])} flowed the other way in {name}, so one of the two frames has a wrong "
            f"mouth. Give outlets, or {_AGAIN}.",
            Gravity.ASSUMED,
        )
    if kinds["renamed"]:
        note(f"The lines give another stream name to reach {listed(kinds['renamed'])}. To undo that, {_AGAIN}.")
    if parted := sorted({old.id for own, old in parents.items() if old.merged_from and own.id != old.id}):
        warn(
            f"Reach {listed(parted)} had been merged, but is split again, because its parts now differ in stratum or "
            "species or no longer meet. See the changes layer.",
            Gravity.ROWS,
        )
    if moved := [own.id for own, old in parents.items() if own.stratum and old.stratum not in (None, own.stratum)]:
        warn(
            f"The lines put reach {listed(moved)} in another stratum than {name} did, so a stored draw will not fit. "
            "Correct the stratum in the lines or in this frame.",
            Gravity.ASSUMED,
        )


def _mark_short_units(network: Network, shortest_m: float, found: Findings) -> None:
    """Replace the builder's marks, which are of its own ids and units."""
    unit_m: dict[str, float] = defaultdict(float)
    for reach in network.reaches:
        unit_m[reach.unit] += reach.length_m
    short = [own for own in network.reaches if own.id == own.unit and unit_m[own.id] < shortest_m]
    found.points = [point for point in found.points if point[0] != "short unit"]
    middles = np.array([complex(*own.point(own.top_m / 2).coords[0]) for own in short])
    found.add("short unit", middles, (f"Reach {own.id} is short, but stays a sampling unit." for own in short))


def _with_own_columns(
    layer: gpd.GeoDataFrame, previous: Table, network: Network, parents: dict[Reach, Reach]
) -> gpd.GeoDataFrame:
    """Add the columns that only the earlier frame has, such as a planner's strata."""
    data = previous.data
    taken = {*map(str.casefold, layer.columns), *species_columns(data), data.geometry.name, "fid", "left_out"}
    names = [name for name in data.columns if str(name).casefold() not in taken]
    rows = np.array([parents[own].row if own in parents else -1 for own in network.reaches])
    for name in names:
        cells = data[name].reset_index(drop=True)
        cells = cells.convert_dtypes() if cells.dtype.kind in "iub" and (rows < 0).any() else cells
        layer.insert(layer.columns.get_loc("split_from"), name, pd.Series(cells.reindex(rows).array))
    if names:
        blank = " They are blank for the added reaches: fill them in." if (rows < 0).any() else ""
        note(f"These columns are copied from {previous.name}: {listed(names, 10)}.{blank}")
    return layer
