"""Declaration of update_sample."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Names, Numbers, Switch, Text
from ....records.frames.draw_columns import CENSUS
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import FRAME, REACH_ID
from ... import options
from ...design.options import CURRENT_FRAME, STORED_DRAW, YEAR

_CHANGES = Schema(
    (
        REACH_ID.needed(),
        Column("status", "text", "refused or out_of_target.", required=True),
        Column("reason", "text", "Why the reach is lost."),
    )
)

TOOL = Tool(
    name="update_sample",
    label="Record lost or new reaches",
    group="plan",
    help=(
        "Record reaches that were refused or are out of target, bring in the next replacements, and adjust the "
        "weights.\n\n"
        "A refused reach may hold redds that nobody could count, so the other reaches stand for it. An out-of-target "
        "reach is not spawning habitat at all, so it shrinks the frame. Each replacement is the next in its stratum "
        "and joins the panel of the reach it replaces. The result is the new stored draw; the old one is left as it is."
        "\n\nWhen habitat opens or is lost, give today's frame and the first year of the change. New reaches get a "
        "draw of their own, and totals for earlier seasons keep the earlier frame."
    ),
    parameters=(
        STORED_DRAW,
        Names(
            "refused", "Refused reaches", "Ids of reaches that cannot be surveyed: no permission, or no safe way in."
        ),
        Names(
            "out_of_target",
            "Out-of-target reaches",
            "Ids of reaches that should not have been in the frame: always dry, above a barrier, or not a stream.",
        ),
        Text("reason", "Reason", "Why these reaches are lost. It is kept in the draw."),
        Input(
            "changes", "Table of lost reaches", "A row per lost reach, where each has its own reason.", schema=_CHANGES
        ),
        Switch(
            "replace",
            "Bring in replacements",
            "Turn this off to carry on with fewer reaches.",
            default=True,
            advanced=True,
        ),
        replace(
            CURRENT_FRAME,
            help="Today's frame, to be told what has changed since the draw or, with first_year, to record it.",
            schema=replace(FRAME, columns=(*FRAME.columns, CENSUS)),
        ),
        Numbers(
            "add_reaches",
            "New reaches to survey each year",
            "How many to draw from the reaches that the frame has gained: one number, or one for each of their strata.",
            whole=True,
            minimum=1,
        ),
        replace(
            YEAR,
            name="first_year",
            label="First year of the changed frame",
            help="The year in which the first season starts that has the frame's new reaches, and lacks those that "
            "have gone from it: 2027 for 2027-2028.",
        ),
        options.SEED,
    ),
    outputs=(
        Output(
            "sample",
            "Updated sample",
            "The draw with each lost reach's `status` and `reason`, its replacement as a base reach that names it in "
            "`replaces`, and the adjusted `weight`. New reaches have an `opened_year`, and habitat that is gone a "
            "`closed_year`.",
            geometry="any",
            style="sample",
            protected=True,
            shown=("reach_id", "draw_order", "status", "panel", "stratum", "weight", "replaces"),
        ),
    ),
    page="methods/draws.md",
)
