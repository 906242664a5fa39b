"""The share of live fish that crews see."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Choice, Input, Names, Number
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import DATE, REACH_ID, SEX, SPECIES
from ... import options
from ..survey_options import COUNT, TAG

_TAG = replace(TAG, help="The fish's tag.", required=True)

TOOL = Tool(
    name="estimate_efficiency",
    label="Observer efficiency for live counts",
    group="fish",
    help="Estimate the share of live fish that crews see, for use in the area under the curve.\n\n"
    "The comparison method sets the tagged fish seen on each survey against those that antennas show were in the "
    "reach. As the day of most deaths is unknown, it gives a base count (fish surely alive) and a high count (fish "
    "perhaps alive). The solution method works back from an escapement that another method gave.",
    parameters=(
        Input(
            "counts",
            "Live counts",
            "A row per visit to a reach, for one species. Comparison needs tagged_seen; solution needs count.",
            schema=Schema(
                (
                    REACH_ID.needed(),
                    DATE,
                    replace(COUNT, required=False, help="All live fish seen, tagged or not."),
                    Column("tagged_seen", "count", "Tagged fish seen.", aliases=("tagged",), minimum=0),
                    Column("base_present", "count", "Without tags: tagged fish surely in the reach.", minimum=0),
                    Column("high_present", "count", "Without tags: tagged fish perhaps in the reach.", minimum=0),
                    replace(SPECIES, help="The species, the same in every row."),
                )
            ),
        ),
        Choice(
            "method",
            "Method",
            "comparison needs tagged fish. solution needs an escapement and a residence time.",
            default="comparison",
            choices=("comparison", "solution"),
        ),
        Input(
            "tags",
            "Tagged fish",
            "For comparison: a row per fish given a tag that crews can see.",
            schema=Schema(
                (
                    _TAG,
                    Column("arrival_date", "date", "The day it was tagged.", True, aliases=("arrival", "date")),
                    Column("death_date", "date", "The day it died, where known.", aliases=("death",)),
                    replace(REACH_ID, help="The reach it was released into, if any."),
                    SEX,
                    Column("condition", "text", "Its condition on arrival, as a word or a score."),
                )
            ),
        ),
        Input(
            "detections",
            "Tag detections",
            "For comparison: a row each time an antenna showed which reach a fish was in or moved into.",
            schema=Schema(
                (
                    _TAG,
                    replace(DATE, help="The day of the detection."),
                    Column("time", "text", "The time of day, such as 14:05, to order the moves of one day."),
                    replace(REACH_ID, required=True, blank_ok=True, help="The reach; blank if it left the reaches."),
                )
            ),
        ),
        Names(
            "life_covariates",
            "Survey life may depend on",
            "Columns of the tagged fish. Every combination is tried and the lowest AICc is used. Left blank: "
            "arrival_date, with sex and condition if given.",
            advanced=True,
        ),
        Choice(
            "life_interval",
            "Range of death dates",
            "confidence: the interval of the mean life of such fish, as in the thesis. prediction: the wider interval "
            "of one fish's life.",
            default="confidence",
            advanced=True,
            choices=("confidence", "prediction"),
        ),
        Number(
            "escapement",
            "Escapement",
            "For solution: the fish in the counted reaches, from a weir or mark-recapture.",
            minimum=0,
            exclusive=True,
        ),
        Number("escapement_se", "Standard error of the escapement", "For solution.", default=0.0, minimum=0),
        Number(
            "residence_days",
            "Residence time (days)",
            "For solution: how long a fish is alive in the counted reaches, on average.",
            minimum=0,
            exclusive=True,
        ),
        Number(
            "residence_se_days", "Standard error of the residence time (days)", "For solution.", default=0.0, minimum=0
        ),
        Number(
            "fish_days",
            "Fish-days",
            "For solution: the area under the curve, if you give it instead of the counts.",
            advanced=True,
            minimum=0,
            exclusive=True,
        ),
        options.CONFIDENCE,
    ),
    outputs=(
        Output(
            "efficiency",
            "Observer efficiency",
            "The `estimate` with its `se` and interval. Comparison has a row for each `basis` (the `middle` one is "
            "for use, between `base` and `high`), with the `median` and `mean` of its `surveys`.",
        ),
        Output(
            "surveys",
            "Efficiency of each survey",
            "For comparison: `tagged_seen`, `base_present`, `high_present`, `base_efficiency` and `high_efficiency`, "
            "blank where no tagged fish was present.",
            optional=True,
        ),
        Output(
            "fish",
            "Life of each tagged fish",
            "For comparison: `life_days`, the days until which it was `surely_alive` and `perhaps_alive`, and the "
            "thesis's `rule` (0 where the death is known).",
            secondary=True,
            optional=True,
        ),
        Output(
            "models",
            "Models of survey life",
            "For comparison: each set of `covariates`, best first, with `parameters`, `aicc`, `delta_aicc` and "
            "`aicc_weight`.",
            secondary=True,
            optional=True,
        ),
    ),
    page="methods/observer-efficiency.md",
)
