"""Draw a spatially balanced sample from a frame."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....errors import InputError, counted, listed
from ....feedback import Gravity, note, stage, warn
from ....records.arrays import Rows
from ....records.clues.accounting import missing_columns, question_unread
from ....records.frames.draw_columns import FORMAT, GIVEN, UNSTRATIFIED
from ....records.tables.columns import parse_column
from ....records.tables.id_columns import find_reaches, serial_numbers, text_order
from ....records.tables.schema import COORDINATES, Column
from ....records.tables.table import Table, own_column
from ....records.values.geo_tables import layer_of
from ....records.values.ids import id_key, id_ranks
from ....records.values.projection import places_m
from ....sampling.draws.draw import Units, allocated, filled, fingerprint, ranked
from ...design.earlier_seasons import range_cells
from ...design.sampling_units import marked_units, stratum_codes, subreach_lists, unit_rows
from .own_order import given_ranks, warn_of_own_draw

_LONGEST_ROTATION = 99
_DRAWN = ("draw_order", "status", "panel", "inclusion_prob", "weight")


def run(
    frame: Table,
    n: int | dict[str, int],
    method: str,
    panels: float | dict[str, float] | None,
    first_year: int | None,
    allocation: str,
    proportional_to: str | None,
    census: list[str] | None,
    legacy: list[str] | None,
    seed: int,
) -> dict[str, Any]:
    """Rank every sampling unit of the frame."""
    shares = _panel_shares(panels, first_year)
    parents = unit_rows(frame)
    is_unit = parents == np.arange(len(parents))
    ids = frame.data["reach_id"].to_numpy(dtype=object)
    rows = text_order(frame)
    rows = rows[is_unit[rows]]
    places = _places(frame, rows, method)
    strata, names = _strata(frame, rows, is_unit, allocation != "unstratified")
    always = _marked(frame, "census", census, parents)[rows]
    kept = _marked(frame, "legacy", legacy, parents)[rows] & ~always
    sizes = _sizes(frame, proportional_to, is_unit)[rows]
    warn_of_own_draw(frame, method)
    if method == GIVEN:
        where = given_ranks(frame, rows, strata, always | kept)
    else:
        where = _stream_ranks(frame, rows, is_unit) if method == "stream_order" or places is None else places
    units = Units(where, strata, names, sizes, always, kept)
    with stage(0.3, 0.9):
        order, drawn = ranked(units, _stratum_sizes(n, allocation, units), method, shares, seed)

    source = rows[order]
    labels = np.array(names, dtype=object)[strata] if names[1:] else filled(len(rows), names[0])
    numbers = serial_numbers(frame)
    columns = {"reach_id": (ids if numbers is None else numbers)[source]}
    columns |= {name: drawn[name] for name in _DRAWN}
    columns |= {"stratum": labels[order] if names[1:] else labels, "selection": drawn["selection"]}
    if max(shares) > 1:
        waiting = drawn["status"] != "base"
        columns["every_years"] = pd.arrays.IntegerArray(drawn["every_years"], waiting)
        columns["first_year"] = pd.arrays.IntegerArray(drawn["start"] + first_year, waiting)
    for name in ("stream_name", "length_m"):
        if name in frame:
            columns[name] = frame.data[name].to_numpy()[source]
    if not is_unit.all():
        columns["subreaches"] = subreach_lists(ids, parents)[source]
    columns |= range_cells(frame, source)
    settings = {"n": n, "allocation": allocation if len(names) > 1 and not isinstance(n, dict) else None}
    chosen = {**settings, "panels": panels, "first_year": first_year, "proportional_to": proportional_to}
    columns |= {
        "seed": seed,
        "draw_method": method,
        "draw_settings": json.dumps({name: value for name, value in chosen.items() if value is not None}),
        "frame_fingerprint": fingerprint(ids[rows], labels, places),
        "frame_units": len(rows),
        "draw_format": FORMAT,
    }
    if frame.has_place:
        columns["geometry"] = frame.data.geometry.array[source]
    sample = (layer_of if frame.has_place else pd.DataFrame)(columns, copy=False)
    frame.tally = {"reach": len(ids), "sampling unit": len(rows), "stratum": len(names)}
    _describe(columns, frame, max(shares) > 1)
    return {"sample": sample}


def _panel_shares(panels: float | dict[str, float] | None, first_year: int | None) -> dict[int, float]:
    given = panels if isinstance(panels, dict) else {f"{panels or 1:g}": 1.0}
    shares = {int(years): share for years, share in given.items() if years.isdecimal()}
    if not shares or len(shares) < len(given) or not 1 <= min(shares) <= max(shares) <= _LONGEST_ROTATION:
        raise InputError(
            f"panels names {listed(given) or 'nothing'}. Give the years between surveys, each once and from 1 to "
            f"{_LONGEST_ROTATION}, and their shares of a year's reaches: 1=40, 3=30, 12=30."
        )
    if max(shares) > 1 and first_year is None:
        raise InputError("Rotating panels need a start. Give first_year, the year in which the first season starts.")
    return shares


def _places(frame: Table, rows: Rows, method: str) -> NDArray[np.float64] | None:
    needed = method not in ("stream_order", GIVEN)
    if not frame.has_place:
        if not needed:
            return None
        need = f", so the reaches have no place, which {method} needs (a layer has one, and stream_order needs none)"
        if absent := [own for own in COORDINATES[:2] if own.name not in frame]:
            raise missing_columns(frame, absent, need)
        raise frame.error(f"no row has both an easting and a northing{need}. Fill them in.")
    places = places_m(frame.data, points=frame.points).T.take(rows, axis=1).T  # x and y each lie together
    lost = rows[~np.isfinite(places[:, 0] + places[:, 1])]
    if len(lost) and needed:
        reaches = listed(frame.data["reach_id"].iloc[lost])
        raise frame.error(f"reach {reaches} has no place. Give it one, or remove it.", frame.data.index[lost])
    if needed and (crs := frame.data.crs) is not None and crs.is_geographic:
        note(f"{frame.name} is in degrees, so the reaches were spread by their distances in metres in its UTM zone.")
    return places


def _stream_ranks(frame: Table, rows: Rows, is_unit: NDArray[np.bool_]) -> NDArray[np.float64]:
    if "frame_order" not in frame:
        question_unread(frame, "frame_order")
        warn(
            f"{frame.name} has no frame_order column, so the order of the reach ids was taken as the streams' order.",
            Gravity.ASSUMED,
        )
        return id_ranks(frame.data["reach_id"])[rows].astype(float)
    order = frame.data["frame_order"].to_numpy(dtype=float)
    frame.refuse(np.isnan(order) & is_unit, "the cell is blank. Fill it in, or choose another method.", "frame_order")
    return order[rows]


def _strata(frame: Table, rows: Rows, is_unit: NDArray[np.bool_], wanted: bool) -> tuple[Rows, list[str]]:
    strata = np.zeros(len(is_unit), dtype=np.int64)
    if not wanted:
        return strata[rows], [UNSTRATIFIED]
    strata[is_unit], names = stratum_codes(frame, is_unit)
    return strata[rows], names


def _marked(frame: Table, name: str, named: list[str] | None, parents: Rows) -> NDArray[np.bool_]:
    """Find the units that a column of the frame marks or that an option names."""
    marked = np.zeros(len(parents), dtype=bool)
    if name in frame:
        marked |= marked_units(frame, frame.data[name], parents)
    if named:
        rows = find_reaches(frame, named, name)
        if len(short := rows[parents[rows] != rows]):
            ids = frame.data["reach_id"]
            raise InputError(
                f"{name} names the sub-reach {listed(ids.iloc[short])}, which is surveyed with reach "
                f"{listed(ids.iloc[parents[short]])}. Name that reach instead."
            )
        marked[rows] = True
    return marked


def _sizes(frame: Table, column: str | None, is_unit: NDArray[np.bool_]) -> NDArray[np.float64]:
    if column is None:
        return np.ones(len(is_unit))
    column = own_column(frame, column)
    frame.account(frame.headers.get(column, column), column, "named by proportional_to")
    sizes = parse_column(frame, Column(column, "number", "")).to_numpy(dtype=float)
    problem = "a reach without a number above 0 could never be drawn. Give it one, or remove it from the frame."
    frame.refuse(~(sizes > 0) & is_unit, problem, column)
    return sizes


def _stratum_sizes(n: int | dict[str, int], allocation: str, units: Units) -> list[int]:
    """Give each stratum's reaches a year, legacy ones included."""
    names, room, least, kept = units.names, units.most, units.least(1), units.by_stratum(units.legacy)
    if isinstance(n, dict):
        sizes = _named_sizes(n, units)
    elif len(names) == 1:
        sizes = [n]
    else:
        _check_size(n, int(least.sum()), int(room.sum()), "n", "the frame", "one random reach in each stratum")
        sizes = allocated(n, units, allocation == "proportional")
        note(f"n was shared among the strata ({allocation}): {listed(map('{}={}'.format, names, sizes), 20)}.")
    for code, name in enumerate(names):
        label, place = (f"n for {name}", "that stratum") if len(names) > 1 else ("n", "the frame")
        _check_size(sizes[code], int(least[code]), int(room[code]), label, place, "one random reach")
    if lone := [name for name, size, old, most in zip(names, sizes, kept, room) if size - old == 1 and size < most]:
        place = f"stratum {listed(lone)}" if len(names) > 1 else "the frame"
        warn(
            f"Only one reach a year is drawn at random in {place}. A standard error needs at least two.",
            Gravity.INTERVAL,
        )
    return sizes


def _check_size(n: int, least: int, most: int, label: str, place: str, need: str) -> None:
    if n > most:
        raise InputError(
            f"{label} is {n:,}, but {place} has only {counted(most, 'reach', 'reaches')} to draw from (sub-reaches "
            f"and census reaches are not drawn). Give at most {most:,}."
        )
    if n < least:
        raise InputError(f"{label} is {n:,}, too few for {need} besides any legacy reaches. Give at least {least:,}.")


def _named_sizes(n: dict[str, int], units: Units) -> list[int]:
    names = list(units.names)
    if names == [UNSTRATIFIED] and list(n) != names:
        raise InputError(
            f"n gives sizes for the strata {listed(n)}, but this draw has no strata. Give one number, or give the "
            "frame a stratum column and leave allocation as it is."
        )
    spelled = {id_key(name): name for name in names}
    sizes = {name if name in names else spelled.get(id_key(name), name): size for name, size in n.items()}
    if absent := [name for name in sizes if name not in names]:
        raise InputError(
            f"n names the stratum {listed(absent)}, which is not in the frame. Its strata are {listed(names, 20)}."
        )
    if missing := [name for name, most in zip(names, units.most) if most and name not in sizes]:
        raise InputError(f"n gives no size for the stratum {listed(missing)}. Give one, or take it out of the frame.")
    return [sizes.get(name, 0) for name in names]


def _describe(sample: dict[str, Any], frame: Table, rotating: bool) -> None:
    size, units = round(sample["inclusion_prob"].sum()), sample["frame_units"]
    base = {name: sample[name][:size] for name in ("reach_id", "panel", "selection")}
    if rotating:
        note(f"The {len(set(base['panel']))} panels hold {size:,} of the {units:,} reaches.")
    if size == units:
        note(f"Every reach of {frame.name} is in the sample, so there are no replacements.")
    elif len(certain := base["reach_id"][base["selection"] == "certain"]):
        note(f"Reach {listed(certain)} could not be missed by this draw, and stands for itself alone (weight 1).")
