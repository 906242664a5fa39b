"""`build_frame`: stream lines in, an ordered frame of reaches out."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np

from ....errors import InputError, counted, listed
from ....feedback import note, progress, stage, stop_if_cancelled
from ....records.tables.table import Table
from ....sampling.frames.findings import Findings
from ....sampling.frames.flow import Evidence, drain
from ....sampling.frames.inclusion import REASONS, Rules, exclusion_codes
from ....sampling.frames.lines import Array, changes, single_parts, snapped
from ....sampling.frames.reaches import reach_ends
from ....sampling.frames.streams import Streams, order_streams
from .inputs import Hydrography, elevation_sources, gradient_source, read_hydrography
from .outputs import Verdicts, distance, excluded_layer, frame_layer, repairs_layer
from .rules import RuleInputs, set_aside_astray, species_rules

_TARGET_M = 2000.0
_SUBREACH_M = 1000.0  # Ricker, Lindke and Thompson (2014)
_LANDMARK_SLACK_M = 10.0  # a landmark this close to a confluence or to the end of a reach means that place
_OFFSHORE_M = 1000.0
_ISOLATED = "isolated and shorter than a reach"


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
) -> dict[str, Any]:
    """Build the frame."""
    hydrography, found = read_hydrography(streams), Findings()
    adopt = _adopts(streams, reach_length_m, landmarks)
    target_m = reach_length_m or _TARGET_M
    shortest_m = _shortest_m(target_m, subreach_length_m)
    heights = elevation_sources(hydrography, dem, elevation_unit, max_gradient is not None)
    names = hydrography.name_codes()
    sizes = [hydrography.numbers(name) for name in ("drainage_km2", "stream_order") if name in streams]
    mouths = _outlets(hydrography, outlets, max_snap_m)
    with stage(0.1, 0.55, "Joining the lines"):
        evidence = Evidence(mouths, max_snap_m, list(heights.values()), sizes, names >= 0)
        flow = drain(hydrography.lines, evidence, max_gap_m, side_channels == "keep", found)
    if not len(flow.down):
        raise streams.error("the lines form only closed rings, which drain nowhere. Give stream centre lines.")
    progress(0.55, "Ordering the streams")
    reaches = hydrography.codes("reach_id") if adopt else None
    network = order_streams(flow, reaches, names, sizes, hydrography.northward)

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
            barriers, layers, limits, species, gradient_distance_m, uncertain_barriers, max_snap_m, adopt
        )
        rules = species_rules(hydrography, network, given, gradient, found)
        network = network.split(np.concatenate([own.cuts for own in rules.values()]))
        verdicts = _verdicts(hydrography, network, rules, 0 if adopt else shortest_m, adopt, found)
    if not adopt:
        with stage(0.75, 0.9, "Cutting reaches"):
            network, verdicts = _cut(
                network, verdicts, _landmarks(hydrography, network, verdicts, landmarks, max_snap_m)
            )
            cuts = reach_ends(network, verdicts.reason == "", verdicts.begins, target_m, shortest_m)
            network, verdicts = _cut(network, verdicts, cuts)
    with stage(0.9, 1, "Making the layers"):
        frame = frame_layer(hydrography, network, verdicts, gradient and gradient[1], shortest_m, adopt, found)
        _note_frame(frame, gradient and gradient[0], list(heights), outlets is not None)
        excluded = excluded_layer(hydrography, network, verdicts, found)
    return {"frame": frame, "excluded": excluded, "repairs": repairs_layer(hydrography, found)}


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


def _shortest_m(target_m: float, subreach_length_m: float | None) -> float:
    if subreach_length_m is not None:
        return subreach_length_m
    if target_m >= _SUBREACH_M:
        return _SUBREACH_M
    note(f"With reaches of {target_m:g} m, sub-reaches are those under {target_m / 2:g} m, not the usual 1,000 m.")
    return target_m / 2


def _outlets(hydrography: Hydrography, table: Table | None, within_m: float) -> Array:
    """Give the places of the outlets. One that lies off the end of a line, as in an estuary, may be further away."""
    if table is None:
        return np.empty(0)
    lines = hydrography.lines
    parts, row = single_parts(hydrography.shapes_of(table))
    places, apart = lines.nearest(parts, max(within_m, _OFFSHORE_M))
    offshore = (apart > within_m) & np.isin(places, np.append(lines.start, lines.end))
    if offshore.any():
        where = table.where(table.data.index[row[offshore]])
        note(f"{where}: taken to mean the nearest end of a line, up to {apart[offshore].max():,.0f} m away.")
    used = offshore | (apart <= within_m)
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
    confluences = np.append(streams.joins[streams.level > 1], streams.lines.end)
    places = np.unique(snapped(places[used], np.unique(confluences), _LANDMARK_SLACK_M))
    drawn = streams.drawn(places)
    ends = streams.drawn(np.union1d(streams.low[verdicts.begins], streams.lines.end))
    apart = np.abs(snapped(drawn, ends, np.inf) - drawn) > _LANDMARK_SLACK_M
    return places[apart & (np.diff(drawn, prepend=-np.inf) > _LANDMARK_SLACK_M)]


def _verdicts(
    hydrography: Hydrography, streams: Streams, rules: dict[str, Rules], shortest_m: float, adopt: bool, found: Findings
) -> Verdicts:
    """Apply every species' rules, and mark where a reach must begin."""
    codes = {}
    for name, own in rules.items():
        stop_if_cancelled()
        codes[name], disputed = exclusion_codes(streams, own)
        lowest = disputed & ~streams.tree.below(streams.tree.at_or_above(disputed), False)
        detail = f"The known distribution of {name or 'fish'} goes on above a barrier. The barrier was believed."
        found.add("fish above a barrier", streams.lines.point(streams.low[lowest]), detail)
    every = np.array(list(codes.values()))
    # The reason given is that of the species which gets furthest: the one nearest to being in.
    reason = np.array(REASONS, dtype=object)[np.where((every == 0).any(axis=0), 0, every.max(axis=0))]
    basin = streams.basin[streams.stream]
    scrap = (np.bincount(basin, streams.length_m).round(6) < shortest_m)[basin] & (streams.basis != "outlet")[
        streams.stream
    ]
    if not scrap.all():
        reason[scrap & (reason == "")] = _ISOLATED
    kept = reason == ""
    if not streams.length_m[kept].sum():
        raise InputError(f"No stream is left in the frame ({listed(sorted(set(reason) - {''}))}). Loosen the rules.")
    species = {name: kept & (own == 0) for name, own in codes.items()}
    if empty := [name for name, own in species.items() if name and not own.any()]:
        note(f"The rules leave no stream for {listed(empty)}.")
    if adopt:
        keys = [hydrography.codes("reach_id")[streams.source]]
    else:
        keys = [hydrography.codes("stratum")[streams.source], *species.values()]
    begins = changes(streams.stream, kept, *keys)
    run = np.cumsum(begins) - 1
    reason[(np.bincount(run, streams.length_m) == 0)[run]] = "only a bridged gap"
    return Verdicts(reason, begins, species)


def _cut(streams: Streams, verdicts: Verdicts, places: Array) -> tuple[Streams, Verdicts]:
    """Begin further reaches at places."""
    finer = streams.split(places)
    old = streams.segment(finer.high)
    begins = (verdicts.begins[old] & changes(old)) | np.isin(finer.low, finer.settled(places))
    return finer, Verdicts(verdicts.reason[old], begins, {name: own[old] for name, own in verdicts.species.items()})


def _note_frame(frame: gpd.GeoDataFrame, gradient: str | None, heights: list[str], has_outlets: bool) -> None:
    """Say what the user would not expect of the frame."""
    basins = frame.drop_duplicates("basin")["direction_from"]
    if len(basins) > 1:
        note(f"The lines form {len(basins):,} separate basins. If they should be fewer, raise max_gap_m or join them.")
    if has_outlets and (lacking := int((basins != "outlet").sum())):
        note(f"None of the outlets is on {counted(lacking, 'basin')}. They are kept; see direction_from.")
    if by_shape := int(basins.str.contains("shape").sum()):
        note(
            f"The network's shape settled the direction of flow in {counted(by_shape, 'basin')}. Check that each "
            "one's first reach is at its mouth; if not, give outlets."
        )
    unknown = frame["gradient"].isna()
    if gradient and unknown.any():
        other = " The lines' Z values can serve instead: set gradient_from to z." if len(heights) == 2 else ""
        note(
            f"Gradient is blank for {counted(int(unknown.sum()), 'reach', 'reaches')} of {len(frame):,} "
            f"({distance(frame['length_m'][unknown].sum())}), which {gradient} does not cover."
            + other
            * ("model" in gradient)
        )
