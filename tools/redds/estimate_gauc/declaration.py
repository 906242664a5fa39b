"""Declaration of `estimate_gauc`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import FIGURES, Method, Output, Tool, Work
from ....engine.parameters import Input
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import DATE, LENGTH_M, REACH_ID, SPECIES
from ... import options

_CONDITIONS = (
    Column("experience", "number", "The crew's experience, in seasons of redd surveys.", minimum=0),
    Column(
        "discharge_cfs",
        "number",
        "The river's flow in cubic feet per second.",
        aliases=("flow_cfs",),
        minimum=0,
    ),
    Column(
        "thalweg_cv_pct",
        "number",
        "Channel complexity: the coefficient of variation of thalweg depth, in per cent (35, not 0.35).",
        aliases=("thalweg_cv",),
        minimum=0,
    ),
)

SURVEYS = Schema(
    (
        Column("stream", "id", "The stream that the reach is in.", True, aliases=("river", "stream_name", "creek")),
        REACH_ID.needed(),
        Column("index", "flag", "Yes for an index reach, surveyed all season; no for one surveyed at the peak.", True),
        DATE,
        Column("new_redds", "count", "Redds found for the first time.", required=True, minimum=0),
        Column("visible_redds", "count", "All redds that could be seen, new and old.", minimum=0),
        *_CONDITIONS,
        replace(LENGTH_M, help="The length surveyed, in metres."),
        replace(SPECIES, help="The species, where the table holds several."),
    )
)

_TRIALS = Schema(
    (
        Column("reported_redds", "count", "Redds that the crew reported.", required=True, minimum=0),
        Column(
            "true_visible_redds",
            "count",
            "Redds truly visible that day.",
            required=True,
            aliases=("true_redds",),
            minimum=1,
        ),
        *_CONDITIONS,
        Column("density_per_km", "number", "Redds reported per kilometre.", minimum=0),
        replace(LENGTH_M, help="The length surveyed, in metres; gives the density where that is absent."),
    )
)

_SEE = Work("See 2020", "See, K. 2020. Estimates of Wenatchee steelhead redds in 2018. Biomark.")

TOOL = Tool(
    name="estimate_gauc",
    label="Estimate redds by Gaussian area under the curve",
    group="redds",
    help="Estimate redds in index and non-index reaches, corrected for those that observers miss or imagine.\n\n"
    "Each survey's net error (redds reported over redds truly there) is predicted from the crew's experience, the "
    "flow, the channel's complexity and the density of redds. An index reach with new redds on three or more surveys "
    "gets a bell-shaped curve, whose area replaces the count. Reaches are rounded to whole redds and summed by stream "
    "(See 2020).\n\n"
    "The built-in model is for two-person steelhead crews in the upper Columbia. Elsewhere, give your own trials.",
    parameters=(
        replace(
            options.SURVEYS,
            help="A row per survey of a reach, also when nothing was seen. The published net error model needs the "
            "columns from visible_redds to length_m. A reach whose conditions are left blank is not corrected.",
            schema=SURVEYS,
        ),
        Input(
            "trials",
            "Observer trials",
            "A row per survey whose true number of redds is known. Net error is then fitted on the conditions that "
            "this table has, in place of the published model.",
            schema=_TRIALS,
        ),
        options.SEASON_START,
        options.CONFIDENCE,
    ),
    outputs=(
        Output(
            "totals",
            "Totals",
            "Redds by `season` and `stream`; each season ends with the stream `all`.",
            shown=(*FIGURES, "observed"),
        ),
        Output(
            "reaches",
            "Reach estimates",
            "A row per reach: `observed` redds, `net_error`, `estimate` (whole redds), `unrounded`, `se`, and "
            "`basis`, which says whether a curve or the count was used.",
        ),
        Output("groups", "Index and non-index totals", "Each stream's index and non-index reaches.", secondary=True),
        Output(
            "curves",
            "Surveys and fitted curves",
            "A row per survey: its number, new redds, the curve's `fitted` value, its net error, and the conditions "
            "that are `outside_trials`.",
            secondary=True,
        ),
        Output(
            "model",
            "Net error model",
            "Each term's coefficient, the `mean` and `sd` that standardise it, and the range of the trials.",
            secondary=True,
        ),
        Output("chart", "Chart", "New redds by survey, with each reach's curve.", file="curves.png", optional=True),
    ),
    page="methods/gauc.md",
    methods=(
        Method(
            "gauc",
            "Each reach's redds are the area under a Gaussian curve fitted to its counts of new redds, or its "
            f"count where no curve fits, divided by the observers' modelled net error ({_SEE.short}).[ The net "
            "error model was fitted to the trials in {trials}.]",
            (_SEE,),
        ),
    ),
)
