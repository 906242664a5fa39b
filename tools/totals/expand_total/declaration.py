"""Expansions of an escapement for unsurveyed river and for males."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool
from ....engine.parameters import Choice, Input, Number
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import SEX, SPECIES, TOTALS
from ... import options
from ...citations import BERGMAN

_KEYS = (
    Column("season", "id", "The season, written as in the totals. Without it, the rows serve every season."),
    replace(SPECIES, help="The species. Without it, the rows serve every species."),
)
SEXES = Schema(
    (
        SEX,
        Column("males", "count", "Males counted.", aliases=("male",), minimum=0),
        Column("females", "count", "Females counted.", aliases=("female",), minimum=0),
        *_KEYS,
    )
)

TOOL = Tool(
    name="expand_total",
    label="Expand a total by redd counts or sex ratio",
    group="fish",
    help="Expand any tool's totals to the river outside the surveyed section, or from females to all fish.\n\n"
    "Aerial redd counts give the spawning outside the section for each redd inside it. A sample of sexed fish, such "
    "as a trap's, gives the males for each female. Give either or both; their uncertainty is added to the interval.",
    parameters=(
        Input("totals", "Totals", "The totals of any tool.", required=True, schema=TOTALS),
        Input(
            "flights",
            "Aerial redd counts",
            "A row per flight over both the surveyed section and the rest of the river.",
            schema=Schema(
                (
                    Column("redds_inside", "count", "Redds in the section.", True, aliases=("inside",), minimum=0),
                    Column("redds_outside", "count", "Redds outside it.", True, aliases=("outside",), minimum=0),
                    *_KEYS,
                )
            ),
        ),
        Number("males", "Males in the sample", "The males among the fish that were sexed.", whole=True, minimum=0),
        Number("females", "Females in the sample", "The females among them.", whole=True, minimum=1),
        Input(
            "sexes",
            "Sexed fish",
            "Instead of the two numbers: a row per fish with its sex, or rows of counts of males and females.",
            schema=SEXES,
        ),
        Choice(
            "flight_ratio",
            "How flights are combined",
            "mean: the average of the flights' ratios, as in the Central Valley plan. pooled: the ratio of their "
            "summed counts, which is steadier when some flights see few redds.",
            default="mean",
            advanced=True,
            choices=("mean", "pooled"),
        ),
        options.CONFIDENCE,
    ),
    outputs=(
        Output(
            "totals",
            "Expanded totals",
            "Each total, with the `unexpanded` estimate and the `aerial_factor` or `sex_factor` and its `_se`.",
            shown=(*FIGURES, "unexpanded"),
        ),
    ),
    page="methods/expansions.md",
    methods=(
        Method(
            "aerial",
            "The total was expanded for spawning outside the surveyed section by aerial redd counts "
            f"({BERGMAN.short}).",
            (BERGMAN,),
        ),
        Method("sex_ratio", f"Females were expanded to all fish by the sex ratio ({BERGMAN.short}).", (BERGMAN,)),
    ),
)
