"""`build_frame`: stream lines in, an ordered frame of reaches out."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np

from ....errors import InputError, counted, listed
from ....feedback import Gravity, note, progress, stage, stop_if_cancelled, warn
from ....records.tables.table import Table
from ....sampling.frames.findings import Findings
from ....sampling.frames.flow import drain
from ....sampling.frames.inclusion import Rules, Verdicts, exclusion_codes, exclusion_reasons, verdicts_on
from ....sampling.frames.lines import Array, Lines, single_parts
from ....sampling.frames.points import landmark_cuts, outlet_places
from ....sampling.frames.reaches import cut_at, reach_ends
from ....sampling.frames.streams import Streams, order_streams
from .carry import carried, cut_at_borders
from .doubts import mouths_layer, repairs_layer
from .evidence import gather_evidence, outlet_tiers, read_channels
from .inputs import Hydrography, elevation_sources, gradient_source, read_hydrography
from .outputs import distance, excluded_layer, frame_layer
from .previous import find_earlier, with_earlier_ids
from .ranges import set_aside_astray
from .rules import RuleInputs, species_rules

_TARGET_M = 2000.0
_SUBREACH_M = 1000.0  # Ricker, Lindke and Thompson (2014)


def run(
    streams: Table,
    dem: Any,
    barriers: Table | None,
    outlets: Table | None,
    reach_length_m: float | None,
    max_gradient: Any,
    landmarks: Table | None,
    distribution: Table | None,
    additions: Table | None,
    removals: Table | None,
    species: list[str] | None,
    min_drainage_km2: Any,
    min_stream_order: Any,
    min_width_m: Any,
    gradient_distance_m: float,
    gradient_from: str,
    elevation_unit: str,
    uncertain_barriers: str,
    subreach_length_m: float | None,
    max_gap_m: float,
    max_snap_m: float,
    side_channels: str,
    previous: Table | None,
    carry: list[str] | None,
    areas: Table | None,
    range_gaps: str,
    channels: list[str] | None,
) -> dict[str, Any]:
    """Build the frame."""
    hydrography, lines = read_hydrography(streams)
    found, adopt = Findings(), _adopts(streams, reach_length_m, landmarks)
    if adopt and previous is not None:
        note(
            f"{streams.where(column='reach_id')}: these ids are kept, so {previous.name} is not used. To keep its ids "
            "instead, give reach_length_m."
        )
        previous = None
    elif previous is not None and reach_length_m is not None:
        note(f"reach_length_m applies only to stream that {previous.name} lacks. To cut all afresh, leave it out.")
    target_m = _usual_reach_m(hydrography, lines) if adopt else reach_length_m or _TARGET_M
    shortest_m = _shortest_m(target_m, subreach_length_m)
    heights = elevation_sources(hydrography, lines.z, dem, elevation_unit, max_gradient is not None)
    kinds = read_channels(hydrography, channels, adopt)
    given_mouths = _outlets(hydrography, lines, outlets, max_snap_m, outlet_tiers(kinds, len(lines)))
    evidence, stated = gather_evidence(hydrography, lines, kinds, list(heights.values()), given_mouths, max_snap_m)
    with stage(0.1, 0.55, "Joining the lines"):
        flow = drain(lines, evidence, max_gap_m, side_channels == "keep", found)
    if not len(flow.down):
        raise streams.error("the lines form only closed rings, which drain nowhere. Give stream centre lines.")
    for name in stated[: flow.disbelieved]:
        note(f"{streams.where(column=name)}: by this column the streams would not run together, so it is not used.")
    progress(0.55, "Ordering the streams")
    reaches = hydrography.codes("reach_id") if adopt else None
    network = order_streams(flow, reaches, evidence, shortest_m, hydrography.northward)
    del lines, flow  # the streams have their own copy of every vertex

    with stage(0.65, 0.75, "Applying the rules"):
        gradient = gradient_source(hydrography, network, heights, gradient_from)
        layers = {"distribution": distribution, "additions": additions, "removals": removals}
        limits = {
            "max_gradient": max_gradient,
            "min_drainage_km2": min_drainage_km2,
            "min_stream_order": min_stream_order,
            "min_width_m": min_width_m,
        }
        given = RuleInputs(
            barriers, layers, limits, species, gradient_distance_m, uncertain_barriers, max_snap_m, adopt, range_gaps
        )
        rules = species_rules(hydrography, network, given, gradient, found)
        extra = carried(hydrography, network, carry or [], areas)
        network = network.split(np.concatenate([own.cuts for own in rules.values()]))
        verdicts = _verdicts(hydrography, network, rules, evidence.unwanted, shortest_m, adopt, found)
    if not adopt:
        with stage(0.75, 0.9, "Cutting reaches"):
            cuts = _landmarks(hydrography, network, verdicts, landmarks, max_snap_m)
            network, verdicts = cut_at(network, verdicts, cuts)
            held = np.empty((0, 2))
            if previous is not None:
                earlier = find_earlier(previous, hydrography, network, verdicts, max_snap_m)
                held = earlier.stretches
                network, verdicts = cut_at(network, verdicts, held.ravel())
            network, verdicts = cut_at_borders(network, verdicts, extra, held, target_m, shortest_m)
            free = (verdicts.reason == "") & ~network.within(held)
            cuts = reach_ends(network, verdicts.reason == "", verdicts.begins, target_m, shortest_m, free)
            network, verdicts = cut_at(network, verdicts, cuts)
    with stage(0.9, 1, "Making the layers"):
        rise, kept = gradient and gradient[1], verdicts.reason == ""
        frame = frame_layer(hydrography, network, verdicts, rise, shortest_m, adopt, found, extra, kinds.kind)
        changed = None
        if previous is not None:
            frame, changed = with_earlier_ids(frame, earlier, network, verdicts, shortest_m, found)
        elif not adopt:
            frame.insert(len(frame.columns) - 1, "last_id", len(frame))
        mouths = mouths_layer(hydrography, network, frame, np.unique(network.basin[network.stream[kept]]))
        _note_frame(frame, mouths, gradient and gradient[0], list(heights), outlets is not None)
        excluded = excluded_layer(hydrography, network, verdicts, found)
    streams.tally = {"line": len(streams.data), "reach": len(frame)}
    repairs = repairs_layer(hydrography, network, kept, found)
    return {"frame": frame, "excluded": excluded, "repairs": repairs, "mouths": mouths, "changes": changed}


def _adopts(streams: Table, reach_length_m: float | None, landmarks: Table | None) -> bool:
    """Tell whether the lines are a frame whose own reaches are to be kept."""
    if "reach_id" not in streams or streams.data["reach_id"].isna().all():
        return False
    where = streams.where(column="reach_id")
    if reach_length_m is not None:
        note(f"{where}: new reaches are cut and numbered. To keep these ones, leave reach_length_m blank.")
        return False
    remedy = "give reach_length_m to cut new reaches."
    streams.refuse(streams.data["reach_id"].isna(), f"the line has no reach id. Fill it in, or {remedy}", "reach_id")
    if landmarks is not None:
        raise InputError(f"{where}: these reaches would be kept as they are. Leave out landmarks, or {remedy}")
    note(f"{where}: these reaches are adopted with their ids and boundaries. Otherwise, {remedy}")
    return True


def _usual_reach_m(hydrography: Hydrography, lines: Lines) -> float:
    """Give the length that the reaches of half of an adopted frame's stream do not exceed."""
    length_m = np.sort(np.bincount(hydrography.codes("reach_id"), lines.end - lines.start))
    return float(length_m[np.searchsorted(length_m.cumsum(), length_m.sum() / 2)].round())


def _shortest_m(target_m: float, subreach_length_m: float | None) -> float:
    if subreach_length_m is not None:
        return subreach_length_m
    if target_m >= _SUBREACH_M:
        return _SUBREACH_M
    note(f"With reaches of {target_m:g} m, sub-reaches are those under {target_m / 2:g} m, not the usual 1,000 m.")
    return target_m / 2


def _outlets(hydrography: Hydrography, lines: Lines, table: Table | None, within_m: float, tiers: list[Array]) -> Array:
    """Give the places of the outlets."""
    if table is None:
        return np.empty(0)
    parts, row = single_parts(hydrography.shapes_of(table))
    places, apart, offshore = outlet_places(lines, parts, within_m, tiers)
    if offshore.any():
        where = table.where(table.data.index[row[offshore]])
        note(f"{where}: taken to mean the nearest end of a line, up to {apart[offshore].max():,.0f} m away.")
    used = ~np.isnan(places)
    set_aside_astray(table, ~np.isin(np.arange(len(table.data)), row[used]), within_m)
    return np.unique(places[used])


def _landmarks(
    hydrography: Hydrography, streams: Streams, verdicts: Verdicts, table: Table | None, within_m: float
) -> Array:
    """Give the places of the landmarks, without those at which a reach ends anyway."""
    if table is None:
        return np.empty(0)
    parts, row = single_parts(hydrography.shapes_of(table))
    places = streams.lines.nearest(parts, within_m)[0]
    used = ~np.isnan(places)
    set_aside_astray(table, ~np.isin(np.arange(len(table.data)), row[used]), within_m)
    return landmark_cuts(streams, places[used], verdicts.begins)


def _verdicts(
    hydrography: Hydrography,
    streams: Streams,
    rules: dict[str, Rules],
    unwanted: Array,
    shortest_m: float,
    adopt: bool,
    found: Findings,
) -> Verdicts:
    """Apply every species' rules, and mark where a reach must begin."""
    codes, unwanted = {}, unwanted[streams.source]
    left = unwanted != ""
    for name, own in rules.items():
        stop_if_cancelled()
        codes[name], disputed = exclusion_codes(streams, own)
        added = streams.within(own.additions.stretches) if own.additions else np.zeros(len(left), dtype=bool)
        codes[name][(unwanted != "") & ~added] = 1
        left &= ~added
        lowest = disputed & ~streams.tree.below(streams.tree.at_or_above(disputed), False)
        detail = f"The known distribution of {name or 'fish'} goes on above a barrier. The barrier was believed."
        found.add("fish above a barrier", streams.lines.point(streams.low[lowest]), detail)
    reason = exclusion_reasons(streams, codes.values(), 0 if adopt else shortest_m)
    reason = np.where(left, unwanted, reason)
    kept = reason == ""
    if not streams.length_m[kept].sum():
        raise InputError(f"No stream is left in the frame ({listed(sorted(set(reason) - {''}))}). Loosen the rules.")
    species = {name: kept & (own == 0) for name, own in codes.items()}
    if empty := [name for name, own in species.items() if name and not own.any()]:
        warn(f"The rules leave no stream for {listed(empty)}.", Gravity.ASSUMED)
    if adopt:
        keys = [hydrography.codes("reach_id")[streams.source]]
    else:
        keys = [hydrography.codes("stratum")[streams.source], *species.values()]
    return verdicts_on(streams, reason, species, keys)


def _note_frame(
    frame: gpd.GeoDataFrame, mouths: gpd.GeoDataFrame, gradient: str | None, heights: list[str], has_outlets: bool
) -> None:
    """Say what the user would not expect of the frame."""
    basins = mouths["direction_from"]
    if len(basins) > 1:
        note(f"The lines form {len(basins):,} separate basins. If they should be fewer, raise max_gap_m or join them.")
    if has_outlets and (lacking := int((basins != "outlet").sum())):
        warn(
            f"None of the outlets is on {counted(lacking, 'basin')}. They are kept; see direction_from.",
            Gravity.ASSUMED,
        )
    if by_shape := int((basins.str.contains("shape") & ~mouths["sure"]).sum()):
        note(
            f"The network's shape settled the direction of flow in {counted(by_shape, 'basin')}, which is a guess. "
            "Check each in the mouths layer; if one is wrong, give outlets."
        )
    unknown = frame["gradient"].isna()
    if gradient and unknown.any():
        has_z = len(heights) == 2 and "model" in gradient
        other = " The lines' Z values can serve instead: set gradient_from to z." if has_z else ""
        note(
            f"Gradient is blank for {counted(int(unknown.sum()), 'reach', 'reaches')} of {len(frame):,} "
            f"({distance(frame['length_m'][unknown].sum())}), which {gradient} does not cover.{other}"
        )
