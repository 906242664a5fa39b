"""The lines that `build_frame` gives: the frame, and what is left out of it."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....errors import counted, listed
from ....feedback import note
from ....records.values.vocabulary import names_a_fish
from ....sampling.frames.findings import Findings
from ....sampling.frames.gradients import Rise, mean_gradients
from ....sampling.frames.inclusion import Verdicts
from ....sampling.frames.lines import Array, changes
from ....sampling.frames.reaches import Stretches, distances_to_outlet, downstream_reaches
from ....sampling.frames.streams import Streams
from ....sampling.frames.subreaches import final_units, longest_parts, units_by_length
from .carry import Carried, with_carried
from .inputs import Hydrography


def frame_layer(
    hydrography: Hydrography,
    streams: Streams,
    verdicts: Verdicts,
    rise: Rise | None,
    shortest_m: float,
    adopt: bool,
    found: Findings,
    extra: list[Carried],
    kinds: Array | None,
) -> gpd.GeoDataFrame:
    """Make a row for each reach."""
    reaches = Stretches.of(streams, verdicts.begins, verdicts.reason == "")
    first, low, high, length_m = reaches.first, reaches.low, reaches.high, reaches.length_m
    stream, line = streams.stream[first], reaches.chief_lines(hydrography.codes("stream_name"))
    species = {name: reaches.holding(own) for name, own in verdicts.species.items()}
    down, adjoins = downstream_reaches(streams, reaches.number)
    held = np.column_stack(list(species.values()))
    numbers = np.arange(len(first))
    if adopt:
        ids, unit = _adopted(hydrography, line, length_m, down, adjoins, held, shortest_m)
        added = ids != hydrography.texts("reach_id")[line]
        details = (f"This part of a branched or broken reach is now the sub-reach {name}." for name in ids[added])
        found.add("reach in parts", streams.lines.point((low + high)[added] / 2), details)
    else:
        ids, unit = numbers + 1, units_by_length(down, adjoins, length_m, held, shortest_m)
    short = (unit == numbers) & (np.bincount(unit, length_m, len(unit)) < shortest_m)
    details = (f"Reach {name} is short, but adjoins no unit that it could be surveyed with." for name in ids[short])
    found.add("short unit", streams.lines.point((low + high)[short] / 2), details)

    def ids_of(others: Array, given: Array) -> pd.Series:
        return pd.Series(np.where(given, ids[others], np.array(None)), dtype=object if adopt else "Int64")

    columns = {
        "reach_id": pd.Series(ids, dtype=ids.dtype),
        "frame_order": numbers + 1,
        "downstream_id": ids_of(down, down >= 0),
        "subreach_of": ids_of(unit, unit != numbers),
        "level": streams.level[stream],
        "stream_name": pd.Series(hydrography.texts("stream_name")[line], dtype=object),
        "length_m": length_m,
        **{f"in_{name}": own for name, own in species.items() if name},
        "basin": np.cumsum(changes(streams.basin[stream])),
        "river_km": (distances_to_outlet(streams, first) / 1000).round(6),
        "gradient": mean_gradients(rise, low, high).round(6) if rise else np.nan,
        "direction_from": streams.basis[stream],
        "bridged_m": (high - low - length_m).round(3).clip(0) + 0.0,
    }
    data = hydrography.table.data
    if kinds is not None and not (adopt and "channel" in map(str.casefold, data.columns)):
        columns["channel"] = pd.Series(kinds[reaches.chief_lines(pd.factorize(kinds)[0])], dtype=object)
        in_lake = streams.length_m * (kinds == "lake")[streams.source]
        columns["lake_m"] = np.bincount(reaches.number + 1, in_lake)[1:].round(3)
    taken = {*columns, data.geometry.name.casefold(), "geometry", "geom", "fid"}
    for name in data.columns if adopt else data.columns.intersection(["stratum"]):
        if str(name).casefold() not in taken and not (str(name).startswith("in_") and names_a_fish(name[3:])):
            columns[name] = data[name].iloc[hydrography.row[line]].reset_index(drop=True)
    columns = with_carried(columns, extra, reaches, taken)
    return gpd.GeoDataFrame(columns, geometry=reaches.shapes(), crs=hydrography.crs)


def _adopted(
    hydrography: Hydrography, line: Array, length_m: Array, down: Array, adjoins: Array, held: Array, shortest_m: float
) -> tuple[Array, Array]:
    """Give the agency's ids and each reach's unit. Of a reach in several parts, the longest keeps the id."""
    table = hydrography.table
    ids, codes = hydrography.texts("reach_id")[line], hydrography.codes("reach_id")[line]
    chief, whole = longest_parts(codes, length_m)
    if lost := sorted(set(table.data["reach_id"]) - set(ids)):
        note(f"{table.name}: these reaches are wholly excluded: {listed(lost)}.")
    numbers = np.arange(len(ids))
    if "subreach_of" in table:
        table.refuse(
            table.data["subreach_of"].notna() & ~table.data["subreach_of"].isin(table.data["reach_id"]),
            "{values} is not a reach_id of this layer. Correct it.",
            "subreach_of",
        )
        position = dict(zip(ids[chief], chief))
        unit = np.array([position.get(name, own) for name, own in zip(hydrography.texts("subreach_of")[line], whole)])
    else:
        unit = units_by_length(down, adjoins, np.bincount(whole, length_m, len(ids))[whole], held, shortest_m)
        if merged := int((unit[chief] != chief).sum()):
            note(
                f"{counted(merged, 'adopted reach', 'adopted reaches')} under {shortest_m:,g} m became sub-reaches. "
                "To keep every reach a sampling unit, set subreach_length_m to 0."
            )
    unit, circular = final_units(np.where(whole == numbers, whole[unit], whole))
    if circular.any():
        raise table.error(f"{listed(ids[circular])} are sub-reaches of one another. Make one of them a unit.")
    taken = set(table.data["reach_id"])
    for part in np.flatnonzero(whole != numbers):
        ids[part] = next(
            name for count in range(2, len(ids) + len(taken) + 2) if (name := f"{ids[part]}-{count}") not in taken
        )
        taken.add(ids[part])
    return ids, unit


def excluded_layer(hydrography: Hydrography, streams: Streams, verdicts: Verdicts, found: Findings) -> gpd.GeoDataFrame:
    """Make a row for each stretch that is not in the frame."""
    left = (verdicts.reason != "") & (streams.length_m > 0)
    runs = Stretches.of(streams, changes(streams.stream, verdicts.reason, left), left)
    shapes = [runs.shapes(), *(own for _, own, _ in found.stretches)]
    lines = [runs.chief_lines(hydrography.codes("stream_name")), *(own for _, _, own in found.stretches)]
    reasons = [*verdicts.reason[runs.first], *(reason for reason, own, _ in found.stretches for _ in own)]
    columns = {
        "reason": pd.Series(reasons, dtype=object),
        "length_m": np.concatenate([runs.length_m, *map(shapely.length, shapes[1:])]).round(6),
        "stream_name": pd.Series(hydrography.texts("stream_name")[np.concatenate(lines)], dtype=object),
    }
    layer = gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries(np.concatenate(shapes)), crs=hydrography.crs)
    if len(layer):
        totals = layer.groupby("reason")["length_m"].sum().sort_values(ascending=False, kind="stable")
        note("Excluded: " + "; ".join(f"{reason}, {distance(metres)}" for reason, metres in totals.items()) + ".")
    return layer


def distance(metres: float) -> str:
    """Write a length for a note.

    >>> distance(12.3), distance(12345)
    ('12 m', '12.3 km')
    """
    return f"{metres / 1000:,.1f} km" if metres >= 1000 else f"{metres:.0f} m"
