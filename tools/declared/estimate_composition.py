"""Declaration of `estimate_composition`."""

from __future__ import annotations

from dataclasses import replace

from ...records.schema import Column, Schema
from ...records.standard import DATE, SPECIES, TOTALS
from .. import options
from ..declaration import Output, Tool
from ..parameters import Input, Names, Number, Pairs

ESCAPEMENT = (
    Input("totals", "Escapement", "The totals of any tool, whose standard error is carried along.", schema=TOTALS),
    Number("escapement", "Escapement, as a number", "The fish in the run, in place of totals.", minimum=0),
    Number("escapement_se", "Its standard error", "The standard error of that number.", minimum=0),
    Pairs(
        "select",
        "Row of the totals",
        "Where totals has several rows for a run, the one to use: quantity=fish, stream=all.",
        advanced=True,
    ),
)
CLIPPED = Column(
    "clipped",
    "text",
    "Whether the adipose fin was clipped: yes, no, or blank or unknown.",
    aliases=("adipose_clipped", "ad_clipped", "ad_clip", "adipose_clip", "clip"),
)
RUN_COLUMNS = (
    Column("count", "count", "The number of like fish that the row stands for. Without it, one.", minimum=0),
    Column("season", "id", "The season, written as in totals, where there are several."),
    replace(SPECIES, help="The species, where there are several."),
)
_FISH = Schema(
    (
        Column("sex", "text", "female or male (F or M); blank or unknown where it could not be told."),
        Column(
            "fork_length_mm", "number", "Fork length.", aliases=("fork_length", "length_mm", "length", "fl"), minimum=0
        ),
        Column("age", "id", "Age in years, or any age class.", aliases=("scale_age",)),
        Column("spawned", "text", "For females: yes, no or partial.", aliases=("spawning_status", "spawn_status")),
        CLIPPED,
        replace(DATE, help="The day examined; unknown clips are then apportioned week by week.", required=False),
        *RUN_COLUMNS,
    )
)

TOOL = Tool(
    "estimate_composition",
    "Estimate the make-up of a run",
    "counters",
    "Divide an escapement by sex, size, age, spawning status and fin clip, from a sample of its fish.\n\n"
    "Every trait that the table has is reported. Fish whose trait is unknown are apportioned like the known ones. "
    "The sample must stand for the whole run, in time and in place.",
    (
        Input("fish", "Fish examined", "A row per fish or carcass examined.", required=True, schema=_FISH),
        *ESCAPEMENT,
        Names(
            "length_breaks_mm",
            "Size classes (mm)",
            "The fork lengths at which each larger class starts, such as 610, 800.",
            default="610",
        ),
        options.CONFIDENCE,
    ),
    (
        Output(
            "totals",
            "Totals",
            "The number of fish in each `group` of each `trait`, its `share` of the run with `share_se`, "
            "`share_lower` and `share_upper`, the fish `sampled` in it, and those `unknown` for the trait. The shares "
            "of spawning status are of females.",
        ),
    ),
    page="methods/composition.md",
)
