"""Declaration of `estimate_passage`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool
from ....engine.parameters import Choice, Input, Names, Number
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import DATE, SPECIES
from ... import options
from ...citations import BERGMAN
from ..counter_options import PAIRED_COUNTS

_CONDITIONS = (
    Column(
        "counter",
        "id",
        "The ladder, bank or camera, where a site has several. Each is filled apart, and they are added.",
        aliases=("ladder", "fishway", "device", "camera", "bank", "station", "site"),
    ),
    Column("discharge_cfs", "number", "The river's flow in cubic feet per second.", aliases=("flow_cfs", "flow")),
    Column("turbidity_ntu", "number", "The water's turbidity.", aliases=("turbidity",), minimum=0),
)
_COUNTS = Schema(
    (
        replace(DATE, help="The day."),
        Column(
            "count",
            "number",
            "Fish counted going upstream, net of those going down unless `downstream` is given. Blank for an outage.",
            required=True,
            blank_ok=True,
            aliases=("net_count", "net_upstream", "net_passage", "upstream", "up", "passage"),
        ),
        Column(
            "operating",
            "number",
            "How long the counter worked: a share of the day from 0 to 1, a percentage, hours or minutes. Without it, "
            "whole days.",
            aliases=("operation", "vaki_operation", "uptime", "operational", "fraction_operating"),
            hints="operat|uptime|downtime",
            minimum=0,
        ),
        Column("downstream", "number", "Fish counted going downstream, to subtract from `count`.", aliases=("down",)),
        Column("direction", "text", "up or down, where each has rows of its own. Fish going down are subtracted."),
        *_CONDITIONS,
        Column("season", "id", "The season, if you name your own.", aliases=("biological_year", "run_year")),
        replace(SPECIES, help="The species, where the table holds several. Each gets its own total."),
    )
)
_IDENTIFIED = Schema(
    (
        replace(DATE, help="The day of the video or trap sample."),
        Column("examined", "count", "Fish of any kind that were examined.", required=True, minimum=0),
        Column("target", "count", "Those identified as the species or origin wanted.", required=True, minimum=0),
    )
)

TOOL = Tool(
    "estimate_passage",
    "Estimate passage at a counter",
    "counters",
    "Estimate a season's escapement from the daily counts of a video, Vaki or sonar counter.\n\n"
    "Partial days are expanded, and outages are filled from the run's own curve. A date that is missing between a "
    "season's first and last rows is an outage, never a zero. With calibration trials, counts are corrected for "
    "missed and false counts; with identified samples, for other species or origins. The interval carries all of "
    "these.",
    (
        Input("counts", "Daily counts", "A row per day, hour or fish; a day's rows are added.", True, schema=_COUNTS),
        Input(
            "trials",
            "Calibration trials",
            "A row per trial of the counter against a true count. Without it, the counter is taken to see every fish.",
            schema=Schema((*PAIRED_COUNTS, *_CONDITIONS)),
        ),
        Input(
            "identified",
            "Identified samples",
            "Fish identified on video or in a trap, where the counter cannot tell species or origin.",
            schema=_IDENTIFIED,
        ),
        Input(
            "identification_trials",
            "Identification trials",
            "A row per trial of the video: known target fish (true_count), and how many it called target (count).",
            advanced=True,
            schema=Schema(PAIRED_COUNTS),
        ),
        Choice(
            "method",
            "Filling of outages",
            "smooth fills a day with its expected count under the fitted curve. bayesian fills an outage with the "
            "median of its posterior prediction, and also allows for not knowing how smooth the run is.",
            default="smooth",
            choices=("smooth", "bayesian"),
        ),
        Names(
            "conditions",
            "Other conditions",
            "Further columns, in both counts and trials, that detection may depend on, such as light or operator.",
            advanced=True,
        ),
        Number(
            "min_operating",
            "Least share of a day to expand",
            "A day on which the counter worked less than this keeps its fish, and the rest of it is filled.",
            default=0.1,
            advanced=True,
            minimum=0,
            maximum=1,
        ),
        options.SEASON_START,
        options.CONFIDENCE,
        options.REPLICATES,
        options.SEED,
    ),
    (
        Output(
            "totals",
            "Totals",
            "Net passage by `season` (and `species`), with the raw `count`, the `expanded_share` and `filled_share` "
            "of the estimate, `first_date`, `last_date` and `days_filled`.",
            shown=(*FIGURES, "count", "expanded_share", "filled_share"),
        ),
        Output(
            "days",
            "Days",
            "A row per day and counter: `count`, `operating`, `status` (counted, expanded or filled), `detection`, "
            "`target_share`, and `passage` with its `se`, `lower` and `upper` and its three parts, "
            "`counted_passage`, `expanded_passage` and `filled_passage`.",
        ),
        Output(
            "outages",
            "Outages",
            "A row per run of filled days: `first_date`, `last_date`, `days`, `passage`, `se`, `lower`, `upper` and "
            "`covers_peak`.",
            secondary=True,
        ),
        Output(
            "models",
            "Detection models",
            "With trials, each model of detection: `parameters`, `log_likelihood`, `aicc`, `delta_aicc`, `chosen`.",
            secondary=True,
            optional=True,
        ),
        Output("chart", "Chart", "Daily passage, with counted, expanded and filled fish apart.", file="passage.png"),
    ),
    page="methods/counters.md",
    methods=(
        Method(
            "smooth",
            "Net daily counts[, corrected for detection by the trials in {trials},] were expanded for partial "
            f"days, and outages were filled by a smooth model of the run ({BERGMAN.short}).[ The interval is from "
            "{replicates} replicates of the season.]",
            (BERGMAN,),
        ),
        Method(
            "bayesian",
            "Net daily counts[, corrected for detection by the trials in {trials},] were expanded for partial "
            f"days, and outages were filled by Bayesian posterior prediction ({BERGMAN.short}).[ The interval is "
            "from {replicates} replicates of the season.]",
            (BERGMAN,),
        ),
    ),
)
