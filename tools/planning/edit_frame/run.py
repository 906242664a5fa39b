"""`edit_frame`: a frame and a table of edits in, the frame up to date out."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....errors import counted, listed
from ....feedback import Gravity, note, progress, stage, warn, warn_if
from ....records.frames.staleness import is_built
from ....records.tables.table import Table
from ....records.values.projection import in_crs
from ....records.values.spelling import squeezed
from ....sampling.upkeep.edits import Edit, Editor, Gone, Unfit
from ....sampling.upkeep.settling import USUAL_SHORTEST_M, settle_order, settle_units, shortest_unit_m
from ..stored_frame import StoredFrame, as_text, changes_layer, from_text, network_layer, read_frame, tally_changes
from .declaration import ACTIONS, EDITS

_WORDS = {squeezed(action): action for action in ACTIONS} | {
    "cut": "split",
    "join": "merge",
    "delete": "drop",
    "remove": "drop",
    "limit": "upper_limit",
    "outlet": "mouth",
}
_TAKING_OUT = ("drop", "upper_limit", "mouth")
_FAR_M = 30.0  # an edit found further than this from where it was made is worth a look


@np.errstate(invalid="ignore")  # GEOS raises that flag at a repeated vertex, and answers rightly
def run(frame: Table, edits: Table | None, subreach_length_m: float | None, max_snap_m: float) -> dict[str, Any]:
    """Edit the frame."""
    progress(0, "Linking the reaches")
    stored = read_frame(frame, max_snap_m)
    network, built = stored.network, is_built(frame.data)
    if "downstream_id" not in frame:
        note(f"{frame.name} has no downstream_id, so its lines are taken to be drawn downstream.")
    if network.changes:
        note(f"Found done by hand: {tally_changes(network.changes)}.")
    shortest_m = _shortest_m(stored) if subreach_length_m is None else subreach_length_m
    settle_order(network, built)
    wanted = [] if edits is None else _read_edits(edits, stored)
    with stage(0.3, 0.8, "Making the edits"):
        results = [] if edits is None else _make(wanted, edits, stored, max_snap_m)
    progress(0.8, "Ordering the reaches")
    settle_order(network, built)
    _regroup(stored, shortest_m)
    layer = network_layer(network, frame.data, stored.crs)
    if "direction_from" in layer:
        layer.loc[[own.basin in network.turned for own in network.reaches], "direction_from"] = "edit"
    _note_outcome(stored, layer)
    frame.tally = {"reach": len(layer)}
    layers = {
        "frame": layer,
        "edits": _edits_layer(wanted, results, edits, stored),
        "changes": changes_layer(network.changes, stored.crs),
    }
    return {name: in_crs(own, frame.data.crs) for name, own in layers.items()}


def _shortest_m(stored: StoredFrame) -> float:
    if "subreach_of" not in stored.table:
        return 0.0
    return shortest_unit_m(stored.network, stored.stated_m)


def _read_edits(table: Table, stored: StoredFrame) -> list[Edit]:
    data = table.data
    actions = [_WORDS.get(squeezed(word), "") for word in data["action"]]
    table.refuse([not own for own in actions], f"{{values}} is not an action. Give {listed(ACTIONS, 6)}.", "action")
    points = in_crs(data, stored.crs).geometry.to_numpy() if table.has_place else np.full(len(data), None)
    stretches = from_text(table, "stretch", stored.crs)
    stretches[shapely.is_missing(points)] = None
    texts = data.reindex(columns=["reach_id", "to", "stream_name"]).to_numpy(dtype=object, na_value="")
    return [
        Edit(action, reach_id, to, name, point, stretch)
        for action, (reach_id, to, name), point, stretch in zip(actions, texts, shapely.force_2d(points), stretches)
    ]


def _make(edits: list[Edit], table: Table, stored: StoredFrame, within_m: float) -> list[str]:
    """Make the edits. A new one that cannot be made stops the run; one that was made before is passed over."""
    editor, results, rows = Editor(stored.network, within_m), [], table.data.index
    for done, edit in enumerate(edits):
        progress(done / len(edits))
        again = edit.stretch is not None
        try:
            results.append("applied" if editor.make(edit, edits[done + 1 :]) else "already holds")
        except Unfit as error:
            if not again:
                raise table.error(str(error), [rows[done]]) from None
            results.append("not applied")
            edit.why_not = str(error)
            # A later edit, which the frame already has, may be what took the stream out.
            cut_out = stored.network.left_out and any(own.action in _TAKING_OUT for own in edits[done + 1 :])
            text = f"{table.where([rows[done]])}: the {edit.action} was not made, because {error}"
            warn_if(not (cut_out and isinstance(error, Gone)), text, Gravity.ROWS)
        if edit.action in ("merge", "mouth") and results[-1] == "applied":
            settle_order(stored.network, is_built(stored.table.data))
    made = np.array(results, dtype=object) == "applied"
    if held := [row for row, result in zip(rows, results) if result == "already holds"]:
        note(f"{table.where(held)}: nothing was changed, because the frame is already so.")
    if len(far := rows[made & np.array([edit.apart_m > _FAR_M for edit in edits], dtype=bool)]):
        warn(
            f"{table.where(far)}: the nearest stream lies over {_FAR_M:g} m from where the edit was first made. Check "
            "in the changes layer that it is the same water.",
            Gravity.ASSUMED,
        )
    return results


def _regroup(stored: StoredFrame, shortest_m: float) -> None:
    network = stored.network
    before, unsettled = {own: own.unit for own in network.reaches}, bool(network.unsettled)
    settle_units(network, shortest_m)
    for own, unit in before.items():
        if own.unit != unit and not (own.unit == own.id and unit in own.split_from):
            network.record_unit(own)
    if unsettled and 0 < shortest_m != USUAL_SHORTEST_M:
        note(f"Changed reaches under {shortest_m:,.0f} m became sub-reaches. To alter that, set subreach_length_m.")


def _note_outcome(stored: StoredFrame, layer: gpd.GeoDataFrame) -> None:
    changes, data = stored.network.changes, stored.table.data
    before_m = stored.stated_m[~data["reach_id"].duplicated().to_numpy() & data["reach_id"].notna().to_numpy()].sum()
    after_m = layer["length_m"].sum()
    size = f"The frame has {counted(len(layer), 'reach', 'reaches')} and {after_m / 1000:,.2f} km"
    note(f"Changes: {tally_changes(changes)}. {size}." if changes else f"No reach has changed. {size}.")
    if after_m < before_m / 2:
        warn(
            f"The edits took out more than half of the frame's {before_m / 1000:,.1f} km, and totals will leave that "
            "stream out. Check the lost reaches in the changes layer.",
            Gravity.ASSUMED,
        )
    known = {
        "frame_order",
        "length_m",
        "last_id",
        *(("level", "river_km", "gradient", "bridged_m", "lake_m") * is_built(data)),
    }
    measures = [name for name in data.select_dtypes("float").columns if name not in known | {"fid"}]
    if measures and any(own.kind in ("split", "merged") for own in changes):
        note(f"A split or merged reach has its old {listed(measures)}. Correct any that depend on where it ends.")


def _edits_layer(edits: list[Edit], results: list[str], table: Table | None, stored: StoredFrame) -> gpd.GeoDataFrame:
    given = pd.DataFrame() if table is None else pd.DataFrame(table.data).reset_index(drop=True)
    texts = {
        "action": [own.action for own in edits],
        "reach_id": [own.reach_id or None for own in edits],
        "to": [own.to or None for own in edits],
        "stream_name": [own.name or None for own in edits],
        "note": given["note"].tolist() if "note" in given else [None] * len(edits),
        "result": results,
        "detail": [own.why_not or None for own in edits],
        "stretch": as_text(np.array([own.stretch for own in edits], dtype=object), stored.crs),
    }
    layer = pd.DataFrame({name: pd.Series(cells, dtype=object) for name, cells in texts.items()})
    read = {*texts, *(column.name for column in EDITS.all_columns), "geometry", "fid"}
    layer = layer.join(given[[name for name in given.columns if name not in read]])
    points = gpd.GeoSeries(np.array([own.point for own in edits], dtype=object))
    return gpd.GeoDataFrame(layer, geometry=points, crs=stored.crs)
