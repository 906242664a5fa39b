"""Declaration of `estimate_harvest`."""

from __future__ import annotations

from ....engine.declaration import Method, Output, Tool
from ....engine.parameters import Input, Names, Number, Switch, Text
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import DATE
from ... import options
from ...citations import BERGMAN

_SECTION = Column("section", "id", "The river section, where there are several.", aliases=("reach_id", "reach"))
_COUNTS = Schema(
    (
        DATE,
        _SECTION,
        Column("anglers", "count", "Anglers counted.", True, aliases=("total_anglers", "count"), minimum=0),
        Column(
            "effort_share",
            "number",
            "From an effort distribution: the share of the day's angler-hours that falls in the hour of the count.",
            aliases=("expansion_factor",),
            minimum=0,
            maximum=1,
        ),
        Column("day_length_h", "number", "Hours in the fishing day, where they vary.", minimum=0, maximum=24),
    )
)
_INTERVIEWS = Schema(
    (
        DATE,
        _SECTION,
        Column(
            "hours",
            "number",
            "Hours that each angler of the party had fished (not the party's sum).",
            required=True,
            aliases=("hours_fished",),
            minimum=0,
            maximum=24,
        ),
        Column("anglers", "count", "Anglers in the party. Without it, one.", aliases=("party_size",), minimum=1),
        Column("kept", "count", "Fish that the party kept.", True, True, aliases=("harvest", "harvested"), minimum=0),
        Column("released", "count", "Fish that the party released.", minimum=0),
        Column("interview_type", "text", "roving (still fishing) or access (trip over). Without it, roving."),
        Column("species", "text", "The species kept or released, by any name or code.", aliases=("species_caught",)),
        Column("target", "id", "What the party was fishing for.", aliases=("target_species", "tgt_species")),
    )
)

TOOL = Tool(
    "estimate_harvest",
    "Estimate angler harvest",
    "counters",
    "Estimate angler effort and the fish kept and released, from counts of anglers and interviews.\n\n"
    "Each sampled day's effort is multiplied by its catch rate, and days are expanded within strata of section, "
    "month and day type (weekday or weekend). Effort comes from two or more counts a day with day_length_h, or from "
    "counts with an effort distribution.",
    (
        Input("counts", "Angler counts", "A row per count of a section, also when it was 0.", True, schema=_COUNTS),
        Input("interviews", "Interviews", "A row per angler or party, also with no catch.", True, schema=_INTERVIEWS),
        Number(
            "day_length_h",
            "Length of the fishing day (h)",
            "The hours from which count times were drawn. Needed for counts that have no effort_share.",
            minimum=1,
            maximum=24,
        ),
        Text("species", "Species", "The species to estimate, where the interviews name several."),
        Names(
            "target",
            "Target",
            "Count only the catch of parties with these values of the target column, and report their effort. "
            "Left blank, every party's catch counts.",
        ),
        Names(
            "party",
            "Columns that identify a party",
            "Where a party has a row for each species caught: the columns, such as page and line, that tell the "
            "parties of a section and day apart.",
        ),
        Text("first_date", "Opening day", "Such as 2021-07-16. Left blank, the start of the first sampled month."),
        Text("last_date", "Closing day", "Such as 2021-12-16. Left blank, the end of the last sampled month."),
        Names("holidays", "Holidays", "Dates to treat as weekend days, such as 2021-09-06.", advanced=True),
        Switch(
            "systematic_days",
            "Days were chosen systematically",
            "Take the variance between days from successive differences, as suits evenly spaced days.",
            advanced=True,
        ),
        options.SEASON_START,
        options.CONFIDENCE,
    ),
    (
        Output(
            "totals",
            "Totals",
            "By `season` and `quantity`: fish kept, released and caught (their sum), angler_hours and, with a "
            "target, target_hours.",
        ),
        Output("months", "Months", "The same estimates by `section` and `month`."),
        Output(
            "strata",
            "Strata",
            "The same by `section`, `month` and `day_type`, with `days_open` and `days_sampled`.",
            secondary=True,
        ),
        Output(
            "days",
            "Days",
            "A row per sampled day and section: `counts`, `interviews`, `rate_source` and each quantity.",
            secondary=True,
        ),
    ),
    page="methods/harvest.md",
    methods=(
        Method(
            "creel",
            "Effort from angler counts was multiplied by catch rates from interviews, and expanded by section, "
            f"month and day type ({BERGMAN.short}).",
            (BERGMAN,),
        ),
    ),
)
