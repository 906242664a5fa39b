"""Inputs and columns that the tools for live counts and carcasses share."""

from __future__ import annotations

from dataclasses import replace

from ...engine.parameters import Input
from ...records.tables.schema import Column, Schema
from ...records.tables.standard import DATE, SEX, SPECIES

TAG = Column(
    "tag",
    "id",
    "The tag's number; blank for a carcass that was never tagged.",
    aliases=("disc_tag", "tag_id", "tag_number", "tag_no", "disc_tag_number", "pit_tag", "carcass_id", "fish_id", "id"),
)
OCCASION = Column(
    "occasion",
    "number",
    "The survey's number, where one survey of the river takes several days.",
    aliases=("period", "survey_period", "survey_week", "survey_number", "week"),
)
TRAITS = (
    SEX,
    Column(
        "length",
        "text",
        "The carcass's length, in any one unit.",
        aliases=("length_mm", "length_cm", "fork_length", "fork_length_mm", "fork_length_cm", "fl", "fl_mm", "len"),
    ),
)
HISTORIES = Input(
    "histories",
    "Capture histories",
    "Either escapeMR's file (the tag, then a column per occasion: 0 not seen, 1 seen and released, 2 seen and "
    "chopped) or a plain table with a row each time a carcass was handled (tag, date or occasion, chopped).",
    required=True,
    schema=Schema(
        (
            TAG,
            replace(DATE, required=False, help="In a plain table, the day on which the carcass was handled."),
            OCCASION,
            Column(
                "chopped",
                "text",
                "In a plain table, yes if the carcass was chopped or removed, no if it was left in the river.",
                aliases=("chop", "removed", "disposition", "fate"),
            ),
            Column("count", "count", "How many untagged carcasses the row stands for; 1 if blank.", minimum=0),
            *TRAITS,
            replace(SPECIES, help="The species, the same in every row."),
        )
    ),
)
CHOPS = Input(
    "chops",
    "Untagged chops",
    "escapeMR's chops file: a label, then the number of untagged carcasses chopped at first sight on each occasion.",
)
COUNT = Column(
    "count",
    "number",
    "Live fish seen; 0 if none.",
    required=True,
    blank_ok=True,
    aliases=("live", "live_count", "live_fish", "fish"),
    minimum=0,
)
