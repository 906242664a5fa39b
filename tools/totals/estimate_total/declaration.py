"""Declaration of estimate_total."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool
from ....engine.parameters import Choice, Field, Input, Switch
from ....records.frames.draw_columns import WEIGHTED_SAMPLE
from ... import options
from ...citations import LOCAL_VARIANCE, RICKER, STEVENS
from ...design.options import YEAR

TOOL = Tool(
    name="estimate_total",
    label="Total any reach value",
    group="redds",
    help=(
        "Estimate the frame's total of anything measured in the sampled reaches, from their weights.\n\n"
        "Give a row per sampled reach with its weight and value, or the stored draw with the values joined to it. "
        "A blank value is a reach that was not surveyed, never a zero. Strata are estimated apart and added."
    ),
    parameters=(
        Input(
            "sample",
            "Sample with values",
            "A row per reach, with its weight and the value to total. Local variance needs the reaches' places too.",
            required=True,
            schema=WEIGHTED_SAMPLE,
        ),
        Field("value", "Column to total", "Such as redds, carcasses or area.", required=True, table="sample"),
        Choice(
            "variance",
            "Variance",
            "local compares each reach with its nearest neighbours, and is right only for a spatially balanced "
            "sample; srs, the simple random variance, is right for any and usually larger.",
            default="local",
            choices=("local", "srs"),
        ),
        Field("by", "Sub-areas", "A column, such as the sub-basin, whose parts each get a total too.", table="sample"),
        Switch(
            "finite_correction",
            "Finite population correction",
            "Lower the simple random variance by the share of reaches surveyed, as estimate_redds does. Use it only "
            "if the values are free of error and the weights are numbers of reaches.",
            advanced=True,
        ),
        replace(YEAR, advanced=True),
        options.CONFIDENCE,
    ),
    outputs=(
        Output(
            "totals",
            "Totals",
            "A row per `area`, the last being `all`, with the estimate, its SE and interval, and the `mean` per reach.",
            shown=(*FIGURES, "reaches_surveyed"),
        ),
    ),
    page="methods/totals.md",
    methods=(
        Method("local", LOCAL_VARIANCE, (STEVENS,)),
        Method(
            "srs",
            "The total is the weighted sum of the surveyed reaches[' {value}], with the variance of a simple "
            f"random sample in each stratum ({RICKER.short}).",
            (RICKER,),
        ),
    ),
)
