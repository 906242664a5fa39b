"""Declaration of `check_records`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Output, Tool
from ....engine.parameters import Input, Number
from ... import options


def _checked(table: Input, **changes: object) -> Input:
    return replace(table, required=False, schema=replace(table.schema, listing=True), **changes)  # type: ignore[arg-type]


TOOL = Tool(
    name="check_records",
    label="Check field records",
    group="redds",
    help="List everything that is wrong or odd in redd records, with its file and row.\n\n"
    "Run it before an estimate. It reads the files as the other tools do and makes the same checks, but goes on after "
    "a fault. An error would stop an estimate, a warning may change its result, and info says how something was read. "
    "Give whichever tables you have: the more of them, the more can be checked. No input is changed.",
    parameters=(
        _checked(options.REDDS),
        _checked(options.SURVEYS),
        _checked(options.REDD_FRAME),
        _checked(options.SAMPLE, help="The stored draw, to find drawn reaches that were never visited."),
        Number(
            "max_gap_days",
            "Longest time between visits (days)",
            "Visits to a reach that lie further apart within a season are listed.",
            default=28.0,
            advanced=True,
            minimum=1,
        ),
        options.SEASON_START,
        options.MAX_SNAP_M,
        options.UNSURVEYED,
    ),
    outputs=(
        Output(
            "problems",
            "Problems",
            "A row per problem, errors first: `table`, `file`, `row` (blank for a whole table), `column`, `severity` "
            "(error, warning or info), `check` and `message`. A point where the row has a place.",
            geometry="point",
            style="problems",
            shown=("message",),
        ),
        Output(
            "summary",
            "Rows read and used",
            "For each `table` and `file`: `rows_read`, `rows_used`, `rows_set_aside`, `errors` and `warnings`.",
            secondary=True,
        ),
        Output(
            "code_list",
            "Codes and their meanings",
            "Each species and age code in the records: `column`, `code`, the `meaning` it was given, and how many "
            "`rows` have it. Correct the meanings, keep the file, and give it as codes to any tool, in any year.",
            secondary=True,
        ),
    ),
    page="records.md",
)
