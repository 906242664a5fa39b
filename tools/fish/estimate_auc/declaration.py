"""Escapement from counts of live fish."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool, Work
from ....engine.parameters import Choice, Input, Numbers
from ....records.tables.schema import Schema
from ....records.tables.standard import DATE, REACH_ID, SPECIES, SURVEYED
from ... import options
from ..survey_options import COUNT

_POXON = Work(
    "Poxon",
    "Poxon, B. An investigation into the efficiency of observers to visually detect adult salmon spawning in the "
    "Prairie Creek watershed, Humboldt County, California. Master's thesis, Humboldt State University.",
)

TOOL = Tool(
    name="estimate_auc",
    label="Escapement from live counts",
    group="fish",
    help="Estimate escapement from repeated counts of live fish, by the area under the curve.\n\n"
    "The counts of each reach give its fish-days. Dividing by how long a fish stays and by the share of fish that "
    "crews see gives the escapement. With a frame, the surveyed reaches are expanded to all of it.\n\n"
    "The estimate is only as good as the residence time and the efficiency, so give their standard errors.",
    parameters=(
        Input(
            "counts",
            "Live counts",
            "A row per visit to a reach, also when no fish was seen; with several species, a row for each seen.",
            required=True,
            schema=Schema((REACH_ID.needed(), DATE, COUNT, SPECIES, SURVEYED)),
        ),
        Numbers(
            "residence_days",
            "Residence time (days)",
            "How long a fish is alive in the surveyed reaches, on average. One number, or coho=12, chinook=9.",
            required=True,
            minimum=0,
            exclusive=True,
        ),
        Numbers(
            "residence_se_days",
            "Standard error of the residence time (days)",
            "One number, or one for each species. At 0 the residence time is taken as exact.",
            default=0.0,
            minimum=0,
        ),
        Numbers(
            "efficiency",
            "Observer efficiency",
            "The share of live fish that crews see, such as 0.25, or one for each species. 1 makes no correction.",
            default=1.0,
            minimum=0,
            maximum=1,
        ),
        options.EFFICIENCY_SE,
        Choice(
            "method",
            "Shape of the curve",
            "trapezoid joins the counts with straight lines. gaussian fits a bell-shaped curve, which suits a run with "
            "one peak and fills in missed ends; a reach with too few counts for it uses the trapezoid.",
            default="trapezoid",
            choices=("trapezoid", "gaussian"),
        ),
        Choice(
            "ends",
            "When the first or last count is not zero",
            "as_counted: the trapezoid covers only the days from the first survey to the last. extend: it falls to "
            "zero one residence time before the first and after the last. Either way a note gives the difference.",
            default="as_counted",
            advanced=True,
            choices=("as_counted", "extend"),
        ),
        replace(
            options.FRAME,
            required=False,
            help="Every reach that the total should cover. Without it, the total is for the surveyed reaches alone.",
        ),
        options.SAMPLE,
        options.SEASON_START,
        options.CONFIDENCE,
    ),
    outputs=(
        Output(
            "totals",
            "Escapement",
            "A row per `season` (and `species`): the estimate and its interval, the `fish_days` behind it (expanded "
            "to the frame, if given), the `residence_days` and `efficiency` used, and `reaches_surveyed`.",
            shown=(*FIGURES, "fish_days", "reaches_surveyed"),
        ),
        Output(
            "reaches",
            "Reaches",
            "A row per surveyed reach: `visits`, `first_count`, `peak_count`, `last_count`, `fish_days`, `estimate`, "
            "`se`, the curve used (`basis`), and the `weight` that it has in the total.",
        ),
        Output("chart", "Chart of the counts", "The counts of each reach through the season.", file="counts.png"),
    ),
    page="methods/live-counts.md",
    methods=(
        Method(
            "auc_trapezoid",
            "Live counts were joined by straight lines, and the fish-days under them divided by residence time[ "
            "({residence_days} days)] and observer efficiency[ ({efficiency})], as in the thesis of "
            f"{_POXON.short}.",
            (_POXON,),
        ),
        Method(
            "auc_gaussian",
            "A Gaussian curve was fitted to the live counts, and the fish-days under it divided by residence "
            "time[ ({residence_days} days)] and observer efficiency[ ({efficiency})], as in the thesis of "
            f"{_POXON.short}.",
            (_POXON,),
        ),
    ),
)
