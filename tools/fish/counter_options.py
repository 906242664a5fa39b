"""Inputs and columns that the tools for counters and for the make-up of a run share."""

from __future__ import annotations

from dataclasses import replace

from ...engine.parameters import Input, Number, Pairs
from ...records.tables.schema import Column
from ...records.tables.standard import SPECIES, TOTALS

ESCAPEMENT = (
    Input("totals", "Escapement", "The totals of any tool, whose standard error is carried along.", schema=TOTALS),
    Number("escapement", "Escapement, as a number", "The fish in the run, in place of totals.", minimum=0),
    Number("escapement_se", "Its standard error", "The standard error of escapement.", minimum=0),
    Pairs(
        "select",
        "Row of the totals",
        "Where totals has several rows for a run, the one to use: quantity=fish, stream=all.",
        advanced=True,
    ),
)
CLIPPED = Column(
    "clipped",
    "text",
    "Whether the adipose fin was clipped: yes, no, or blank or unknown.",
    aliases=("adipose_clipped", "ad_clipped", "ad_clip", "adipose_clip", "clip"),
)
RUN_COLUMNS = (
    Column("count", "count", "The number of like fish that the row stands for. Without it, one.", minimum=0),
    Column("season", "id", "The season, written as in totals, where there are several."),
    replace(SPECIES, help="The species, where there are several."),
)
PAIRED_COUNTS = (
    Column(
        "true_count",
        "number",
        "The fish that truly passed in the trial, by tower count, release or sonar.",
        required=True,
        aliases=("visual_count", "true", "visual", "known_count", "reference_count"),
        minimum=0,
    ),
    Column(
        "count",
        "number",
        "The fish that the device recorded in the trial.",
        required=True,
        aliases=("device_count", "counter_count", "counted", "video_count", "detected"),
        minimum=0,
    ),
)
