"""Declaration of `estimate_composition`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool
from ....engine.parameters import Input, Names
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import DATE
from ... import options
from ...citations import BERGMAN
from ..counter_options import CLIPPED, ESCAPEMENT, RUN_COLUMNS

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
            shown=(*FIGURES, "share"),
        ),
    ),
    page="methods/composition.md",
    methods=(
        Method(
            "shares", f"The shares among the fish sampled were applied to the escapement ({BERGMAN.short}).", (BERGMAN,)
        ),
    ),
)
