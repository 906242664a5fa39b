"""Take into a stored draw the habitat that its frame has gained or lost."""

from __future__ import annotations

import json
from dataclasses import replace
from itertools import count
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....feedback import Gravity, listening, note, warn, warn_if
from ....records.arrays import Floats, Rows
from ....records.frames.draw_columns import DATED_FORMAT, METHODS, UNSTRATIFIED, added_stratum, stratum_in_frame
from ....records.tables.schema import COORDINATES
from ....records.tables.table import Table
from ....records.values.ids import id_key, id_ranks
from ....records.values.projection import centres, in_crs, places_m, points_at
from ....sampling.draws.draw import Units, allocated, draw, fingerprint, panel_sizes
from ....sampling.draws.roster import Roster, State, reaches_named
from ....sampling.draws.weights import current_weights
from ...design.earlier_seasons import range_cells
from ...design.frame_changes import added_subreaches, closed_water, refuse_moved, reopened, restored
from ...design.frame_roster import refuse_extract
from ...design.lineage import Lineage, named_in
from ...design.sampling_units import stratum_codes, subreach_lists, unit_rows
from ...design.stored_draw import read_roster
from .history import record_changes, with_ids

_MUCH_LOST = 0.25


def with_changed_habitat(
    sample: Table, frame: Table, year: int, n: int | dict[str, int] | None, seed: int
) -> tuple[Table, list[int]]:
    """Give the draw with the frame's new reaches drawn and added after its own, and its rows that close in `year`."""
    refuse_extract(frame)
    roster, lineage = read_roster(sample), Lineage(frame, sample, year)
    if not roster.listed.all():
        raise sample.error(
            "only a whole stored draw, with its own weights, can take in a change of habitat. Give the result of "
            "draw_sample, which also takes in a draw made elsewhere (method given)."
        )
    refuse_moved(lineage, np.ones(len(roster.ids), dtype=bool))
    if text := reopened(frame, closed_water(lineage), year):
        raise InputError(text)
    closing, new = np.flatnonzero(lineage.gone & ~restored(lineage, year)), np.flatnonzero(lineage.new)
    data = sample.data.copy()
    altered = record_changes(data, lineage, year)
    if n is None and len(new):
        raise InputError(
            f"{frame.name} has gained {reaches_named(lineage.ids[new])}. Give add_reaches, the number of them to "
            "survey each year."
        )
    if n is not None and not len(new):
        raise InputError(
            f"{frame.name} has no reach that {sample.name} was not drawn from. Give the frame as it is after the "
            "change, or leave out add_reaches."
        )
    if not (len(new) or len(closing) or altered):
        warn(f"{frame.name} has neither gained nor lost habitat, so nothing changes in {year}.", Gravity.ASSUMED)
    if len(closing):
        _check_closing(roster, closing, year, frame)
        data["closed_year"] = np.where(np.isin(np.arange(len(data)), closing), year, roster.closed)
        share = len(closing) / np.count_nonzero(roster.in_frame(None))
        text = f"{frame.name} no longer has {roster.named(closing)}, now left out of the seasons from {year} on."
        doubt = f" That is {share:.0%} of the frame: check that this is the whole of today's frame."
        warn_if(share > _MUCH_LOST, text + doubt if share > _MUCH_LOST else text, Gravity.MISREAD)
    if len(new) > (size := np.count_nonzero(roster.in_frame(None))):
        warn(
            f"{frame.name} has gained {len(new):,} reaches, more than the {size:,} that it had, and totals from {year} "
            "on will cover them all. Check that it was built with the same ranges, barriers and rules.",
            Gravity.MISREAD,
        )
    if n is not None:
        data = _stacked(data, _drawn(lineage, roster, n, year, seed))
    if len(closing) or len(new) or "earlier" in data:
        data["frame_units"], data["draw_format"] = len(data), DATED_FORMAT
    with listening():
        data["weight"] = current_weights(
            read_roster(replace(sample, data=data.drop(columns="weight", errors="ignore")))
        )
    return replace(sample, data=data), closing.tolist()


def with_pieces(sample: Table, frame: Table) -> tuple[Table, bool]:
    """Record the ids that drawn water has come to have, which outlive the frame's rows. Say whether any is new."""
    lineage = Lineage(frame, sample)
    known = {id_key(name) for _, name in named_in(sample, "pieces")} | lineage.subreaches.keys()
    rows = np.flatnonzero((lineage.unit >= 0) & ~np.isin(np.arange(len(lineage.ids)), lineage.own))
    rows = np.setdiff1d(rows, added_subreaches(lineage))
    rows = rows[[id_key(lineage.ids[row]) not in known for row in rows]]
    if not len(rows) or lineage.moved.any():
        return sample, False
    return replace(sample, data=sample.data.assign(pieces=with_ids(lineage, "pieces", rows))), True


def _check_closing(roster: Roster, closing: Rows, year: int, frame: Table) -> None:
    if len(closing) == np.count_nonzero(roster.in_frame(None)):
        raise frame.error("it has none of the reaches that were drawn from. Give the whole frame, under the same ids.")
    if len(early := closing[roster.opened[closing] > year]):
        raise InputError(f"first_year is {year}, before {roster.named(early)} opened. Give the year of the loss.")


def _drawn(lineage: Lineage, roster: Roster, n: int | dict[str, int], year: int, seed: int) -> pd.DataFrame:
    """Rank the new reaches, as strata of their own and with equal chances, by the method of the first draw."""
    frame, sample = lineage.frame, lineage.sample
    rows = np.flatnonzero(lineage.new)
    rows = rows[np.argsort(lineage.ids[rows], kind="stable")]
    fresh = replace(frame, data=frame.data.take(rows))
    stratified = {*map(stratum_in_frame, roster.names)} != {UNSTRATIFIED}
    strata, own_names = stratum_codes(fresh) if stratified else (np.zeros(len(rows), dtype=np.int64), [UNSTRATIFIED])
    names = [
        next(own for k in count(1) if (own := added_stratum(name, year, k)) not in roster.names) for name in own_names
    ]
    places = places_m(fresh.data) if fresh.has_place else None
    method = _method(sample, places is not None and bool(np.isfinite(places).all()))
    where = _along_streams(fresh) if places is None or method == "stream_order" else places
    never = np.zeros(len(rows), dtype=bool)
    census = fresh.data["census"].fillna(False).to_numpy(dtype=bool) if "census" in fresh else never
    units = Units(where, strata, names, np.ones(len(rows)), census, never)
    sizes = _sizes(n, units, own_names)
    shares = _rotation(roster, units, sizes)
    drawn = draw(units, sizes, method, shares, seed)

    order, waiting = drawn.index.to_numpy(), drawn["status"].to_numpy() != "base"
    source, labels = rows[order], np.array(names, dtype=object)[strata]
    parents = np.where(lineage.unit < 0, unit_rows(frame), np.arange(len(lineage.ids)))
    settings = {"add_reaches": n, "first_year": year} | ({"panels": shares} if max(shares) > 1 else {})
    columns: dict[str, Any] = {
        "reach_id": lineage.ids[source],
        "draw_order": drawn["draw_order"].to_numpy() + int(np.nanmax(roster.order, initial=0)),
        **{name: drawn[name].to_numpy() for name in ("status", "panel", "inclusion_prob", "selection")},
        "stratum": labels[order],
        **{name: frame.data[name].to_numpy()[source] for name in ("stream_name", "length_m") if name in frame},
        "subreaches": subreach_lists(lineage.ids, parents)[source],
        **range_cells(frame, source),
        "opened_year": year,
        "seed": seed,
        "draw_method": method,
        "draw_settings": json.dumps(settings),
        "frame_fingerprint": _fingerprint(frame),
    }
    if "every_years" in sample:
        columns["every_years"] = np.where(waiting, np.nan, drawn["every_years"])
        columns["first_year"] = np.where(waiting, np.nan, drawn["start"] + year)
    note(
        f"From {year} the frame has {counted(len(rows), 'new reach', 'new reaches')}, as stratum {listed(names)}. "
        f"The base gains {reaches_named(columns['reach_id'][~waiting])}."
    )
    if lone := [name for name, size, most in zip(names, sizes, units.most) if size == 1 < most]:
        text = f"Only one reach a year is drawn in stratum {listed(lone)}. A standard error needs at least two."
        warn(text, Gravity.INTERVAL)
    return _placed(pd.DataFrame(columns), lineage, source)


def _method(sample: Table, placed: bool) -> str:
    first = str(sample.data["draw_method"].iloc[0]).lower() if "draw_method" in sample else ""
    return (first if first in METHODS else "grts") if placed else "stream_order"


def _along_streams(fresh: Table) -> Floats:
    order = fresh.data.get("frame_order")
    return np.asarray(id_ranks(fresh.data["reach_id"]) if order is None or order.isna().any() else order, dtype=float)


def _sizes(n: int | dict[str, int], units: Units, names: list[str]) -> list[int]:
    """Give each new stratum's reaches a year."""
    least, most = units.least(1).astype(int), units.most.astype(int)
    if not isinstance(n, dict):
        if not most.any():
            return [0] * len(names)
        if not least.sum() <= n <= most.sum():
            raise InputError(
                f"add_reaches is {n:,}, but the new reaches allow {least.sum():,} (one for each stratum) to "
                f"{most.sum():,} (all of them, without sub-reaches and census reaches). Give a number in that range."
            )
        return allocated(n, units, True)
    given = {id_key(name): size for name, size in n.items()}
    sizes = [given.get(id_key(name), 0) for name in names]
    if given.keys() - {*map(id_key, names)} or not ((least <= sizes) & (sizes <= most)).all():
        room = listed((f"{name} has {size:,}" for name, size in zip(names, most)), 20)
        raise InputError(
            f"add_reaches does not fit the strata of the new reaches ({room}). Give each of these from 1 up to what "
            "it has, or give one number."
        )
    return sizes


def _rotation(roster: Roster, units: Units, sizes: list[int]) -> dict[int, float]:
    """Share a year's new reaches among the rotations as the first draw did, if there are enough to fill them."""
    first = ((roster.state == State.BASE) | roster.lost) & (roster.replaces < 0) & ~roster.certain
    periods, reaches = np.unique(
        np.nan_to_num(roster.every_years[first & np.isnan(roster.opened)], nan=1), return_counts=True
    )
    shares = {int(period): float(number / period) for period, number in zip(periods, reaches)} or {1: 1.0}
    if any(sum(size for *_, size in panel_sizes(n, shares)) > most for n, most in zip(sizes, units.most)):
        note("The new reaches are too few to fill rotating panels, so those drawn are surveyed every year.")
        return {1: 1.0}
    return shares


def _fingerprint(frame: Table) -> str:
    rows = np.flatnonzero(unit_rows(frame) == np.arange(len(frame.data)))
    ids = frame.data["reach_id"].to_numpy(dtype=object)
    rows = rows[np.argsort(ids[rows], kind="stable")]
    places = places_m(frame.data)[rows] if frame.has_place else None
    return fingerprint(ids[rows], np.full(len(rows), UNSTRATIFIED, dtype=object), places)


def _placed(added: pd.DataFrame, lineage: Lineage, source: Rows) -> pd.DataFrame:
    """Give the new rows their shapes in the draw's own system, and as points if the draw is of points."""
    frame, drawn = lineage.frame, lineage.sample.data
    if not lineage.sample.has_place:
        return added
    shapes = np.full(len(added), None, dtype=object)
    if lineage.placed:
        layer = in_crs(frame.data.take(source), drawn.crs)
        shapes = points_at(centres(layer)) if (drawn.geom_type.dropna() == "Point").all() else layer.geometry.to_numpy()
    for name in drawn.columns.intersection(frame.data.columns).intersection([own.name for own in COORDINATES]):
        added[name] = frame.data[name].to_numpy()[source]
    return gpd.GeoDataFrame(added, geometry=shapes, crs=drawn.crs)


def _stacked(data: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    added = added.dropna(axis=1, how="all").set_axis(data.index.max() + 1 + np.arange(len(added)))
    stacked = pd.concat([data.dropna(axis=1, how="all"), added]).reindex(columns=[*dict.fromkeys([*data, *added])])
    for name in stacked.columns.intersection(
        ["replaces", "reason", "subreaches", "pieces", "stream_name", "ranges", "earlier"]
    ):
        stacked[name] = stacked[name].astype(object).where(stacked[name].notna(), None)
    return stacked
