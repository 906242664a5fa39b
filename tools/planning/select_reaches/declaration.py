"""Declaration of select_reaches."""

from __future__ import annotations

from ....engine.declaration import Output, Tool
from ....engine.parameters import Number
from ...design.options import CURRENT_FRAME, STORED_DRAW, YEAR

TOOL = Tool(
    name="select_reaches",
    label="List a year's reaches",
    group="plan",
    help=(
        "List the reaches to survey in one year, from the stored draw.\n\n"
        "These are the census, legacy and annual reaches and the rotating panels that are due, with any replacements "
        "already brought in. The stored draw is not changed; give that, not this list, to the estimators."
    ),
    parameters=(
        STORED_DRAW,
        YEAR,
        Number(
            "replacements",
            "Replacements to list",
            "How many of the next replacements to list for each stratum, to be used in order if a reach is lost.",
            default=0,
            whole=True,
            minimum=0,
        ),
        CURRENT_FRAME,
    ),
    outputs=(
        Output(
            "reaches",
            "Reaches to survey",
            "The year's reaches in `draw_order`, with that year's `inclusion_prob` and `weight`; then any "
            "replacements asked for, which have neither.",
            geometry="any",
            style="sample",
            shown=("reach_id", "draw_order", "status", "panel", "stratum", "stream_name"),
        ),
    ),
    page="methods/draws.md",
)
