"""One chart of several methods' estimates."""

from __future__ import annotations

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Names, Text
from ....records.tables.standard import TOTALS

TOOL = Tool(
    name="compare_estimates",
    label="Compare estimates",
    group="report",
    help="Draw the totals of several methods for the same population on one chart, each with its interval.\n\n"
    "Estimates of the same season and species sit together. Redds, females and fish each get an axis of their own, "
    "since they are different things. A note says where two intervals for the same thing do not overlap.",
    parameters=(
        Input("totals", "Totals", "The totals of any tool, or a table that holds several.", True, schema=TOTALS),
        *(
            Input(f"totals_{number}", f"Totals {number}", "Another tool's totals.", advanced=number > 4, schema=TOTALS)
            for number in range(2, 7)
        ),
        Names("labels", "Labels", "A name for each table, in order. Left blank, the methods' names are used."),
        Text("title", "Title", "The chart's title, such as the river's name."),
    ),
    outputs=(
        Output(
            "estimates",
            "Estimates compared",
            "Every row drawn: `season`, `species`, `quantity`, `label`, the estimate, its interval and `source`.",
        ),
        Output("chart", "Chart", "The estimates and their intervals.", file="comparison.png"),
    ),
    page="methods/comparing-estimates.md",
)
