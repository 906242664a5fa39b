"""Declaration of draw_sample."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Choice, Field, Names, Number, Numbers
from ....records.frames.draw_columns import CENSUS, GIVEN, METHODS
from ....records.tables import standard
from ....records.tables.schema import Column
from ... import options

_LEGACY = Column("legacy", "flag", "Yes for a reach kept from an earlier sample.")
DRAW_ORDER = Column(
    "draw_order",
    "number",
    "For the method given: the reach's rank in your own draw, lowest first.",
    spare="(grts|master)?(draw|selection)(order|rank|number|num|no|sequence)|grts(order|rank|number|num|no|draw)?|"
    "(sample|sampling|use)(order|rank)",
)

TOOL = Tool(
    name="draw_sample",
    label="Draw a sample",
    group="plan",
    help=(
        "Draw a spatially balanced sample of reaches, and rank the rest of the frame as its replacements.\n\n"
        "Every reach gets a rank, so there is no number of replacements to choose. Sub-reaches are surveyed with "
        "their reach and are not drawn. Keep the result: it is the stored draw that lists each year's reaches, "
        "takes refusals, and gives the estimators their weights."
    ),
    parameters=(
        replace(
            options.FRAME,
            help="A row per reach, as lines or points. Z and M values are ignored, and any coordinate system will do.",
            schema=replace(standard.FRAME, columns=(*standard.FRAME.columns, CENSUS, _LEGACY, DRAW_ORDER)),
        ),
        Numbers(
            "n",
            "Reaches to survey each year",
            "One number, which is shared among the strata if the frame has any, or a number for each stratum: "
            "river=10, tributary=15. Legacy reaches count towards it; census reaches come on top.",
            required=True,
            whole=True,
            minimum=0,
        ),
        Choice(
            "method",
            "Method",
            "grts spreads the sample over the map by randomised quadrants; stream_order spreads it along the frame's "
            "order, as California's coastal monitoring does; pivotal spreads it most evenly. given draws nothing: it "
            "keeps the order of a draw that you already have, from the frame's draw_order column.",
            default=METHODS[0],
            choices=(*METHODS, GIVEN),
        ),
        Numbers(
            "panels",
            "Rotating panels",
            "Years between surveys = share of each year's reaches: 1=40, 3=30, 12=30 surveys 40% every year, 30% "
            "every 3 years and 30% every 12. One number rotates them all. Left blank, every reach is annual.",
            minimum=0,
            exclusive=True,
        ),
        Number(
            "first_year",
            "First year of the panels",
            "The year in which the first season starts: 2025 for 2025-2026. Needed with rotating panels.",
            whole=True,
            minimum=1900,
            maximum=2200,
        ),
        Choice(
            "allocation",
            "Sharing one n among strata",
            "proportional to each stratum's size, with at least two reaches each where n allows; equal; or "
            "unstratified, which ignores the frame's strata.",
            default="proportional",
            advanced=True,
            choices=("proportional", "equal", "unstratified"),
        ),
        Field(
            "proportional_to",
            "Chance in proportion to",
            "A column of positive numbers, such as length_m: a reach with twice the number is twice as likely to be "
            "drawn. Left blank, the reaches of a stratum are equally likely.",
            advanced=True,
            table="frame",
        ),
        Names(
            "census",
            "Census reaches",
            "Ids of reaches surveyed every year on top of n, besides any marked in the frame's census column.",
            advanced=True,
        ),
        Names(
            "legacy",
            "Legacy reaches",
            "Ids of reaches kept from an earlier sample as part of n, besides any marked in the frame's legacy column.",
            advanced=True,
        ),
        replace(options.SEED, advanced=False),
    ),
    outputs=(
        Output(
            "sample",
            "Sample",
            "Every sampling unit, by `draw_order`, with `status` (base or replacement), `panel`, `inclusion_prob`, "
            "`weight` and `stratum`, and the draw's seed, settings, frame fingerprint and format.",
            geometry="any",
            style="sample",
            protected=True,
            shown=("reach_id", "draw_order", "status", "panel", "stratum", "weight"),
        ),
    ),
    page="methods/draws.md",
)
