"""Declaration of `map_redds`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Number, Switch
from ....records.tables import standard
from ....records.tables.schema import Column
from ... import options
from ..counting.options import SHOWN, countable
from ..species.options import ASSUME_SPECIES

_RIVER_KM = Column("river_km", "number", "The river kilometre at the reach's lower end.")
_SOURCE = Column("species_source", "text", "How the species was decided, as assign_species writes it.")
_REDDS = replace(standard.REDDS, columns=(*standard.REDDS.columns, _SOURCE))

TOOL = Tool(
    name="map_redds",
    label="Map redds and their density",
    group="redds",
    help="Put each redd on the stream network and map redds per kilometre, by season and species.\n\n"
    "Density comes by reach, by segments of fixed length, and smoothed along the streams. Where nobody surveyed it "
    "is blank, never zero. These are redds seen, not estimates. Redds of unknown species stay unknown: to map "
    "predicted species, give the redds from assign_species. Without stream lines it gives the redds as points, "
    "and their counts.\n\n"
    "Redd sites of listed species are sensitive. For a map to share, choose By reach only.",
    parameters=(
        replace(
            options.FRAME,
            help="A line per reach. Without lines, the redds are shown where they were recorded, and counted.",
            required=False,
            keeps_position=True,
            schema=replace(standard.FRAME, columns=(*standard.REDD_FRAME.columns, _RIVER_KM), place="line"),
        ),
        replace(
            options.REDDS,
            help="A row per sighting of a redd, or the redds from assign_species.",
            schema=_REDDS,
            without=("frame", countable(_REDDS)),
        ),
        replace(
            options.SURVEYS,
            help="A row per visit to a reach. Without it, a reach with no redds is left blank, since it may not "
            "have been surveyed.",
            required=False,
            without=("frame", countable(options.SURVEYS.schema)),
        ),
        ASSUME_SPECIES,
        Switch(
            "by_reach_only",
            "By reach only (hide redd sites)",
            "Give only the density by reach, with sub-reaches joined to their reach: no points, segments or "
            "smoothed density.",
        ),
        Number(
            "segment_length_m",
            "Segment length (m)",
            "Each reach is cut into segments of this length, from its lower end.",
            default=500.0,
            advanced=True,
            minimum=10,
        ),
        Number(
            "bandwidth_m",
            "Smoothing distance (m)",
            "The smoothed density spreads about two thirds of each redd within this distance up and down the stream.",
            default=250.0,
            advanced=True,
            minimum=10,
            maximum=100_000,
        ),
        options.MAX_SNAP_M,
        options.SEASON_START,
        options.UNSURVEYED,
    ),
    outputs=(
        Output(
            "redds",
            "Redds mapped",
            "A point per redd, moved onto its reach: `reach_id`, `river_km`, `along_m` from the reach's lower end, "
            "`snap_distance_m`, `species`, `species_source`, the `date` first seen and `last_seen`. Without lines, "
            "each is where it was recorded.",
            geometry="point",
            style="redds",
            optional=True,
            shown=("redd_id", "season", "species", "species_source", "date", "reach_id", "river_km"),
        ),
        Output(
            "reaches",
            "Redd density by reach",
            "Every reach, for each `season` and `species`: `surveyed`, `visits`, `redds` and `redds_per_km`, which "
            "are blank unless the reach is known to have been surveyed. Without lines, the reaches of count_redds.",
            geometry="any",
            style="reaches",
        ),
        Output(
            "segments",
            "Redd density by segment",
            "The same for segments of fixed length, with `river_km` and `along_m` at the lower end of each.",
            geometry="line",
            style="reaches",
            secondary=True,
            optional=True,
        ),
        Output(
            "density",
            "Smoothed redd density",
            "`redds_per_km` on short pieces of stream, smoothed along surveyed channels and never over land.",
            geometry="line",
            style="reaches",
            secondary=True,
            optional=True,
        ),
        Output(
            "counts",
            "Redds counted",
            "The redds mapped in each `season` and `species`, as the totals of count_redds.",
            secondary=True,
            shown=SHOWN,
        ),
    ),
    page="methods/maps.md",
)
