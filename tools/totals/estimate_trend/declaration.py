"""Declaration of `estimate_trend`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Text
from ....records.tables.schema import Column, Schema
from ....records.tables.standard import TOTALS
from ... import options

_OWN = {"season": {"aliases": ("year", "spawn_year", "run_year", "brood_year")}, "estimate": {"minimum": 0}}
SERIES = Schema(
    (
        Column("population", "text", "The population."),
        *(replace(column, **_OWN.get(column.name, {})) for column in TOTALS.columns),  # type: ignore[arg-type]
    )
)

TOOL = Tool(
    name="estimate_trend",
    label="Estimate a trend",
    group="report",
    help=(
        "Put seasons side by side and estimate the yearly rate of change.\n\n"
        "Each population, species and method is a series of its own, and needs three seasons for a rate. The "
        "interval allows both for each season's sampling error and for real ups and downs between years. Seasons "
        "may be missing. Counts by stream get a rate for each stream, and one for their sum."
    ),
    parameters=(
        Input(
            "totals",
            "Totals",
            "The totals of any tool, each with a season and, unless it is a count, its se or interval.",
            True,
            schema=SERIES,
        ),
        Input(
            "earlier",
            "Earlier seasons",
            "More totals to add, such as the series saved last year.",
            schema=SERIES,
        ),
        Text("population", "Population", "The population's name, for rows that have none."),
        options.CONFIDENCE,
    ),
    outputs=(
        Output(
            "trends",
            "Rates of change",
            "A row per series: `change_pct`, the change per year in percent, with its `se_pct`, `lower_pct`, "
            "`upper_pct` and `p_value`; the number of `seasons`, the first and the last; and the `model` used.",
            shown=("seasons", "change_pct", "lower_pct", "upper_pct", "p_value"),
        ),
        Output(
            "series",
            "Estimates by season",
            "A long table for agency databases: `population`, `species`, `season`, `method`, `quantity`, "
            "`estimate`, `se`, `lower`, `upper`, `confidence`, and the trend line's value, `fitted`.",
        ),
        Output("chart", "Trend chart", "Each series' estimates, intervals and trend line.", file="trend.png"),
    ),
    page="methods/trend.md",
)
