"""Declaration of update_sample."""

from __future__ import annotations

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Names, Switch, Text
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import REACH_ID
from ...design.options import CURRENT_FRAME, STORED_DRAW

_CHANGES = Schema(
    (
        REACH_ID.needed(),
        Column("status", "text", "refused or out_of_target.", required=True),
        Column("reason", "text", "Why the reach is lost."),
    )
)

TOOL = Tool(
    name="update_sample",
    label="Record lost reaches",
    group="plan",
    help=(
        "Record reaches that were refused or are out of target, bring in the next replacements, and adjust the "
        "weights.\n\n"
        "A refused reach may hold redds that nobody could count, so the other reaches stand for it. An out-of-target "
        "reach is not spawning habitat at all, so it shrinks the frame. Each replacement is the next in its stratum "
        "and joins the panel of the reach it replaces. The result is the new stored draw; the old one is left as it is."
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
        CURRENT_FRAME,
    ),
    outputs=(
        Output(
            "sample",
            "Updated sample",
            "The draw with each lost reach's `status` and `reason`, its replacement as a base reach that names it in "
            "`replaces`, and the adjusted `weight`.",
            geometry="any",
            style="sample",
            protected=True,
            shown=("reach_id", "draw_order", "status", "panel", "stratum", "weight", "replaces"),
        ),
    ),
    page="methods/draws.md",
)
