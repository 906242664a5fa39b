"""Declaration of `estimate_index`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool
from ....engine.parameters import Choice, Input, Numbers
from ....records.tables import standard
from ....records.tables.schema import Column, Schema
from ... import options
from ...citations import GALLAGHER
from ..species import options as species_options
from ..species.options import ASSUME_SPECIES

CONDITIONS = (
    Column("discharge_m3s", "number", "The flow in cubic metres per second.", aliases=("flow_m3s",), minimum=0),
    Column("visibility_m", "number", "The greatest depth at which the bed could be seen, in metres.", minimum=0),
)
_CLASSES = Schema(
    (
        replace(standard.SPECIES, help="The species.", required=True),
        Column("min_area_m2", "number", "The smallest redd of the class; 0 for the first.", True, minimum=0),
        Column("females", "number", "The females that one such redd stands for.", True, minimum=0),
    )
)

TOOL = Tool(
    name="estimate_index",
    label="Estimate redds and spawners by stratified index",
    group="redds",
    help="Estimate redds, females and fish from the density in surveyed reaches and the length of habitat.\n\n"
    "Each redd's area says how much of a female it stands for. The mean density in each stratum of the frame is "
    "multiplied by the stratum's length, divided by the observers' efficiency, and turned into fish by the sex ratio "
    "(Gallagher and Gallagher 2005). Redds of unknown species are assigned by nearest neighbours on the way.\n\n"
    "Performance curves show whether enough reaches were surveyed.",
    parameters=(
        replace(
            options.REDD_FRAME, help="All spawning habitat: a row per reach, with its length or line, and stratum."
        ),
        replace(options.SURVEYS, schema=replace(standard.SURVEYS, columns=(*standard.SURVEYS.columns, *CONDITIONS))),
        options.REDDS,
        options.SAMPLE,
        ASSUME_SPECIES,
        replace(species_options.TRAINING, advanced=True),
        Choice(
            "females_per_redd",
            "Females per redd",
            "area: a small redd stands for part of a female, by the classes. one: a female for every redd.",
            default="area",
            choices=("area", "one"),
        ),
        Input(
            "classes",
            "Classes of redd area",
            "A row per class. They replace the published classes of the species that they name.",
            advanced=True,
            schema=_CLASSES,
        ),
        Numbers(
            "males_per_female",
            "Males per female",
            "One number, or one for each species: coho=1.2, steelhead=0.9.",
            default=1.0,
            minimum=0,
        ),
        Numbers(
            "males_per_female_se",
            "Standard error of males per female",
            "One number, or one for each species. At 0 the ratio is taken as exact.",
            default=0.0,
            advanced=True,
            minimum=0,
        ),
        Choice(
            "efficiency_from",
            "Source of observer efficiency",
            "given: the number below. flags: how often flagged redds were seen again. conditions: from each "
            "survey's discharge_m3s and visibility_m. auto: the first of these that there is, or else no correction.",
            default="auto",
            choices=("auto", "given", "flags", "conditions"),
        ),
        Numbers(
            "efficiency",
            "Observer efficiency",
            "The share of redds that crews see, such as 0.74, or one for each species. 1 makes no correction.",
            minimum=0,
            maximum=1,
        ),
        replace(
            options.EFFICIENCY_SE, help="Of the efficiency that you give. At 0 it is taken as exact.", advanced=True
        ),
        Choice(
            "density",
            "Density of a stratum",
            "mean: the mean of the reaches' densities, as published. pooled: all their redds over all their "
            "length, which suits reaches of very unequal length.",
            default="mean",
            advanced=True,
            choices=("mean", "pooled"),
        ),
        options.CONFIDENCE,
        options.SEASON_START,
        options.MAX_SNAP_M,
        options.UNSURVEYED,
    ),
    outputs=(
        Output(
            "totals",
            "Totals",
            "For each `season` and `species`, a row for each `quantity` (redds, females, fish), with the "
            "`efficiency` and `males_per_female` used.",
            shown=(*FIGURES, "redds_seen", "efficiency"),
        ),
        Output(
            "strata",
            "Strata",
            "Each stratum's habitat, surveyed reaches, densities and totals, before observer efficiency.",
        ),
        Output(
            "reaches",
            "Density in surveyed reaches",
            "The `redds` and `females` seen in each surveyed reach with its sub-reaches, and their densities.",
            geometry="line",
            style="reaches",
        ),
        Output(
            "redds",
            "Redds with areas",
            "A row per redd, with `species_source`, `area_m2` and the `females` that it stands for.",
            geometry="point",
            style="redds",
            secondary=True,
        ),
        Output(
            "performance",
            "Performance curves",
            "The mean density and its standard error after 2, 3, ... `reaches`, in the order of the draw or else of "
            "their first survey.",
            secondary=True,
        ),
        Output("chart", "Chart", "The performance curves.", file="performance.png", optional=True),
    ),
    page="methods/stratified-index.md",
    methods=(
        Method(
            "stratified_index",
            "The stratified index multiplies each stratum's density in the surveyed reaches by its length of "
            f"habitat, and converts redds to females and fish ({GALLAGHER.short}).[ Females per redd were set by: "
            "{females_per_redd}.][ There were taken to be {males_per_female} males per female.]",
            (GALLAGHER,),
        ),
    ),
)
