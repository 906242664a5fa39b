"""Declaration of plan_sample."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Field, Input, Number
from ....records.frames.draw_columns import SEASON, WEIGHT
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import REACH_ID, SPECIES, STRATUM
from ... import options

_REACHES = Schema(
    (
        Column("estimate", "number", "The reach's total for the season.", aliases=("redds",), minimum=0),
        Column("se", "number", "Its standard error.", minimum=0),
        REACH_ID,
        SEASON,
        SPECIES,
        STRATUM,
        WEIGHT,
    )
)

TOOL = Tool(
    name="plan_sample",
    label="Plan the sample size",
    group="plan",
    help=(
        "See what more or fewer reaches would do to the precision of a total and to the power to see a trend.\n\n"
        "It works from the differences among the reaches of a past season, for each season and species given. The "
        "frame's size comes from the reaches' weights, from the frame, or from the number that you give."
    ),
    parameters=(
        Input(
            "reaches",
            "Past reach totals",
            "A row per surveyed reach, such as the reaches output of estimate_redds.",
            required=True,
            schema=_REACHES,
        ),
        Field("value", "Column of reach totals", "Needed only if it is not called estimate.", table="reaches"),
        replace(options.FRAME, required=False, help="For its size and strata, where the reaches have no weights."),
        Number(
            "frame_size",
            "Reaches in the frame",
            "The number of reaches to draw from, in place of a frame or to plan for another.",
            whole=True,
            minimum=2,
            maximum=10_000_000,
        ),
        Number(
            "target_cv",
            "Precision wanted (CV)",
            "The standard error as a share of the total: 0.15 for 15%.",
            default=0.15,
            minimum=0,
            maximum=1,
            exclusive=True,
        ),
        Number(
            "years", "Years of monitoring", "The length of the series.", default=12, whole=True, minimum=3, maximum=200
        ),
        Number(
            "change_pct",
            "Trend to see (% a year)",
            "-10 is a decline of a tenth each year.",
            default=-10.0,
            minimum=-100,
            exclusive=True,
        ),
        Number(
            "process_cv",
            "Year-to-year variation (CV)",
            "How much the true run varies about its trend, which no number of reaches removes. Give your own figure.",
            default=0.3,
            minimum=0,
            maximum=10,
        ),
        replace(options.TARGET_POWER, advanced=True),
        replace(options.CONFIDENCE, help="The level of the intervals and of the two-sided test for a trend."),
    ),
    outputs=(
        Output(
            "precision",
            "Precision and power",
            "For each number of reaches `n`: the expected `se`, `cv`, half-width of the interval (`margin_pct`), "
            "`power`, and the smallest yearly decline seen with the power wanted (`detectable_decline_pct`).",
        ),
        Output(
            "needed",
            "Reaches needed",
            "The fewest reaches that give the precision (`n_for_cv`) and the power (`n_for_power`) wanted; blank "
            "where the whole frame would not.",
            shown=("n_for_cv", "n_for_power"),
        ),
        Output("chart", "Chart", "Precision and power against the number of reaches.", file="plan.png"),
    ),
    page="methods/planning.md",
)
