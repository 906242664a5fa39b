"""Declaration of `build_frame`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Choice, Input, Names, Number, Numbers, Raster
from ....records.tables import standard
from ....records.tables.schema import Column, Schema
from ... import options

STREAMS = Schema(
    (
        Column(
            "stream_name",
            "text",
            "The stream's name. At a fork, the main stem is the branch that keeps the name.",
            aliases=("gnis_name", "name", "stream", "river_name", "river", "waterbody_name", "wtrbdy_n", "llid_strnm"),
        ),
        Column(
            "drainage_km2",
            "number",
            "The whole area that drains to the line.",
            aliases=("drainage_area_km2", "drainage_area", "drainage", "totdasqkm", "upstream_area_km2"),
            lenient=True,
        ),
        Column(
            "stream_order",
            "number",
            "Strahler order.",
            aliases=("streamorde", "strahler", "strahler_order"),
            lenient=True,
        ),
        Column("width_m", "number", "The channel's width.", aliases=("channel_width", "bankfull_width"), lenient=True),
        Column("gradient", "number", "Rise over run: 0.05 for 5%.", aliases=("slope",), lenient=True),
        Column(
            "gradient_pct", "number", "Gradient in percent.", aliases=("slope_pct", "gradient_percent"), lenient=True
        ),
        Column(
            "channel_type",
            "text",
            "Stream, canal, coastline and so on, in the types of the National Hydrography Dataset (FType, FCode) or of "
            "OpenStreetMap (waterway, fclass, type). Those columns are found by their values.",
            spare="channeltype",
        ),
        Column(
            "flow_direction",
            "text",
            "Whether the line flows as it is drawn: 1 or With Digitized, as in FlowDir.",
            spare="flowdir(e|ec|ect|ecti|ection)?",
        ),
        Column("from_node", "id", "The number of the line's upper end.", spare="(from|start|up|upstream|nzf)node(id)?"),
        Column("to_node", "id", "The number of its lower end.", spare="(to|end|down|downstream|nzt)node(id)?"),
        Column("reach_id", "id", "The ids of an existing frame, to adopt it with its own reaches."),
        Column("subreach_of", "id", "In an adopted frame, the reach that a sub-reach is surveyed with."),
        replace(standard.STRATUM, help="The line's stratum. No reach crosses from one into another."),
        Column("in_*", "flag", "Whether the line is in the known distribution of the species named; blank if unknown."),
    ),
    place="line",
    place_required=True,
)
BARRIERS = Schema(
    (
        Column(
            "blocks",
            "text",
            "yes, no, partial, or the species blocked, such as 'chinook, coho'. Columns such as barrier_ind, "
            "barrier_status and blocks_coho are read too.",
        ),
        Column("passable", "text", "The reverse of blocks: yes, no, or the percentage of fish that pass."),
        Column("species", "text", "The species that the row is about; blank for all."),
    ),
    place="any",
)
POINTS = Schema((), place="any", place_required=True)
RANGE = Schema(
    (Column("species", "text", "The species that the row is about, such as 'chinook, coho'; blank for all."),),
    place="any",
    place_required=True,
)
# Each kind of line, and its reason when it is excluded.
CHANNELS = {
    "stream": "stream, which channels leaves out",
    "lake": "path through a lake",
    "canal": "canal or ditch",
    "pipe": "pipe or underground conduit",
    "lock": "lock or fairway",
    "dam": "dam or weir",
    "coastline": "coastline",
    "bank": "bank or dock",
}
_EACH = " One value, or one for each species: "

TOOL = Tool(
    name="build_frame",
    label="Build a reach frame",
    group="plan",
    help=(
        "Turn stream lines into an ordered frame of survey reaches.\n\n"
        "The lines need no editing: they may be drawn either way, not split at confluences, and have gaps, braids "
        "and duplicates. Coastline, pipes, dams and canals are left out where the lines have types. The direction of "
        "flow comes from outlets, else from the lines' own direction, elevation, stream size or the "
        "network's shape. Basins are ordered north to south, and within each the main stem comes first and then "
        "its tributaries from the lowest up. A short reach becomes a sub-reach, surveyed with the reach that it "
        "flows into.\n\n"
        "Barriers, gradient, stream size, known distribution and experts' edits decide what is in the frame, for "
        "all species or for each. Every metre of the lines ends up in the frame or among the excluded streams. "
        "Look through the repairs and doubts before you draw a sample."
    ),
    parameters=(
        Input("streams", "Stream lines", "The streams, or an existing frame to adopt.", True, schema=STREAMS),
        Raster("dem", "Elevation model", "For direction and gradient. It may cover only part of the streams."),
        Input(
            "barriers",
            "Barriers",
            "Falls, dams and crossings. What lies above one that blocks is left out.",
            schema=BARRIERS,
        ),
        Input(
            "outlets",
            "Outlets",
            "A point at the mouth of each basin. Stream below an outlet is left out.",
            schema=POINTS,
        ),
        Number(
            "reach_length_m",
            "Target reach length (m)",
            "Left blank, 2,000; or, if the lines have a reach_id column, their own reaches are kept.",
            minimum=10,
        ),
        Numbers(
            "max_gradient",
            "Steepest gradient",
            "The frame ends where a stream first climbs faster than this: 0.08 for 8%."
            + _EACH
            + "coho=0.05, steelhead=0.12.",
            minimum=0,
            exclusive=True,
        ),
        Input(
            "landmarks",
            "Landmarks",
            "Bridges, access points and other places at which a reach must end.",
            schema=POINTS,
        ),
        Input(
            "distribution",
            "Known distribution",
            "Where fish are known: lines, polygons, or points at the upper limits. Limits on gradient and size "
            "then apply only beyond it. Without such limits it is the whole frame.",
            schema=RANGE,
        ),
        Input(
            "additions",
            "Experts' additions",
            "Stream to include whatever the other rules say: lines, polygons, or points up to which to include it.",
            advanced=True,
            schema=RANGE,
        ),
        Input(
            "removals",
            "Experts' removals",
            "Stream to leave out whatever the other rules say: lines, polygons, or points above which to leave it out.",
            advanced=True,
            schema=RANGE,
        ),
        Names(
            "species",
            "Species",
            "The species that the frame is for, each with an in_<species> column. Left blank, those that the rules "
            "name.",
            advanced=True,
        ),
        Numbers(
            "min_drainage_km2",
            "Least drainage area (km²)",
            "Smaller streams are left out." + _EACH + "chinook=20, coho=2.",
            advanced=True,
            minimum=0,
        ),
        Numbers(
            "min_stream_order",
            "Least stream order",
            "Smaller streams are left out. Without a stream_order column, Strahler order is worked out from the lines."
            + _EACH
            + "chinook=3, coho=2.",
            advanced=True,
            whole=True,
            minimum=1,
        ),
        Numbers(
            "min_width_m",
            "Least channel width (m)",
            "Narrower streams are left out." + _EACH + "chinook=4, coho=1.5.",
            advanced=True,
            minimum=0,
        ),
        Number(
            "gradient_distance_m",
            "Distance over which gradient is measured (m)",
            "A stream is too steep only where it exceeds the steepest gradient over this distance.",
            default=200.0,
            advanced=True,
            minimum=10,
        ),
        Choice(
            "gradient_from",
            "Source of gradient",
            "auto takes the first there is of: the elevation model (dem), the lines' Z values (z), their gradient "
            "column (field).",
            default="auto",
            advanced=True,
            choices=("auto", "dem", "z", "field"),
        ),
        Choice(
            "elevation_unit",
            "Unit of elevations",
            "m or ft. auto takes the unit that the data state; failing that, feet if their coordinates are in feet.",
            default="auto",
            advanced=True,
            choices=("auto", "m", "ft"),
        ),
        Choice(
            "uncertain_barriers",
            "Partial and unassessed barriers",
            "Whether fish pass a barrier that is partial, potential, unknown or blank, or it is taken to block.",
            default="pass",
            advanced=True,
            choices=("pass", "block"),
        ),
        Number(
            "subreach_length_m",
            "Sub-reaches are shorter than (m)",
            "Left blank, 1,000, or half of a target length under 1,000. With 0 every reach is a sampling unit.",
            advanced=True,
            minimum=0,
        ),
        Number(
            "max_gap_m",
            "Widest gap to close (m)",
            "A loose end this close to another part of the network is joined to it.",
            default=50.0,
            advanced=True,
            minimum=0,
        ),
        options.MAX_SNAP_M,
        Choice(
            "side_channels",
            "Side channels",
            "keep the lesser channels of braids, like tributaries, or exclude them.",
            default="keep",
            advanced=True,
            choices=("keep", "exclude"),
        ),
        Input(
            "previous",
            "Earlier frame",
            "The frame that this one replaces. Every reach that is still the same water keeps its id, so that a "
            "stored draw and earlier records still fit. No id is used again for other water.",
            schema=standard.HAND_EDITED_FRAME,
        ),
        Names(
            "carry",
            "Columns to keep",
            "Columns of the lines or of areas to keep in the frame, such as a sub-basin, an owner or a survey code. "
            "A reach ends where a value changes for at least a sampling unit's length, and otherwise takes the value "
            "of most of its length.",
            advanced=True,
        ),
        Input(
            "areas",
            "Areas",
            "Polygons, such as sub-basins, that give each reach the columns named in carry, or their only column.",
            advanced=True,
            schema=Schema((), place="area", place_required=True),
        ),
        Choice(
            "range_gaps",
            "Gaps in the known distribution",
            "fill takes a species' range to run unbroken from the mouth to its upper limit; keep leaves out the "
            "stream that the range skips.",
            default="fill",
            advanced=True,
            choices=("fill", "keep"),
        ),
        Names(
            "channels",
            "Kinds of line to survey",
            f"Where the lines have types, any of: {', '.join(CHANNELS)}. Left blank, stream and lake. A lake, canal or "
            "pipe that is left out still connects the streams above and below it.",
            advanced=True,
        ),
    ),
    outputs=(
        Output(
            "frame",
            "Reach frame",
            "A line per reach, drawn downstream: `reach_id`, `frame_order`, `downstream_id`, `subreach_of` (blank "
            "for a sampling unit), `level` (1 for a main stem, 2 for its tributaries), `stream_name`, `length_m`, "
            "`in_<species>`, `basin`, `river_km` (from the outlet to the lower end), `gradient`, `direction_from`, "
            "`bridged_m` (closed gaps, which the line includes and `length_m` does not) and `last_id` (the highest "
            "id used so far). Where the lines have "
            "types, also `channel` (the kind of most of the reach) and `lake_m` (its metres through lakes).",
            geometry="line",
            style="frame",
            shown=("reach_id", "stream_name", "downstream_id", "subreach_of", "length_m", "river_km"),
        ),
        Output(
            "excluded",
            "Excluded streams",
            "The rest of the lines: `reason`, `length_m`, `stream_name`.",
            geometry="line",
            style="excluded",
        ),
        Output(
            "repairs",
            "Repairs and doubts",
            "A point for each thing to inspect, such as a closed gap or an uncertain outlet: `kind`, `detail`, "
            "`severity` (high, medium or low) and `rank` (1 is the gravest).",
            geometry="point",
            style="repairs",
        ),
        Output(
            "mouths",
            "Mouths",
            "A point where each basin drains: `basin`, its first `reach_id` and `stream_name`, its `length_m` in the "
            "frame, `direction_from`, `sure` (false where you should check it) and `detail`.",
            geometry="point",
            style="mouths",
        ),
        Output(
            "changes",
            "Changes to the frame",
            "With an earlier frame, a row for each reach that was added, split, merged, lost or otherwise changed.",
            geometry="line",
            style="changes",
            optional=True,
        ),
    ),
    page="methods/frames.md",
)
