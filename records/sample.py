"""The columns of a stored draw."""

from __future__ import annotations

from .schema import Column, Schema
from .standard import REACH_ID, STRATUM

SAMPLE = Schema(
    (
        REACH_ID.needed(),
        STRATUM,
        Column("draw_order", "count", "The reach's rank in the draw."),
        Column("status", "text", "base or replacement."),
        Column("panel", "text", "The panel that says in which years the reach is surveyed."),
        Column("inclusion_prob", "number", "The chance of being drawn.", minimum=0, maximum=1),
        Column("weight", "number", "How many reaches of the frame this one stands for.", minimum=0),
    ),
    place="any",
)
