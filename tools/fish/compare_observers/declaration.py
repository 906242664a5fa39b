"""Declaration of `compare_observers`."""

from __future__ import annotations

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Number
from ....records.tables.schema import Column, Schema

_VIEWINGS = Schema(
    (
        Column("observer", "id", "Who counted.", required=True, aliases=("reader", "reviewer", "technician")),
        Column("recording", "id", "The file or clip that was viewed.", True, aliases=("file", "clip", "video")),
        Column("count", "number", "Fish counted in this viewing.", required=True, minimum=0),
    )
)

TOOL = Tool(
    "compare_observers",
    "Compare observers",
    "counters",
    "Measure how much counts of the same recordings vary within and between observers.\n\n"
    "Have each observer count the same recordings several times: ten recordings, five times each, is the usual test.",
    (
        Input("viewings", "Viewings", "A row each time an observer counts a recording.", True, schema=_VIEWINGS),
        Number(
            "max_cv",
            "Greatest acceptable CV",
            "A mean coefficient of variation above this calls for more training.",
            default=0.1,
            minimum=0,
            exclusive=True,
        ),
    ),
    (
        Output(
            "variation",
            "Variation",
            "A row within each `observer` and one between all (`source`): the `recordings` compared, their mean `cv` "
            "and average percent error `ape_pct`, `too_variable`, and `difference_pct`, how far the observer counts "
            "above the mean of all.",
        ),
        Output(
            "recordings",
            "Recordings",
            "The same for each `recording`: `n` viewings or observers, their `mean`, `cv` and `ape_pct`.",
        ),
    ),
    page="methods/counter-checks.md",
)
