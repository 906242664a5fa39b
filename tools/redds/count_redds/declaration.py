"""Declaration of `count_redds`."""

from __future__ import annotations

from dataclasses import replace

from ....engine.declaration import Method, Output, Tool
from ... import options
from ..counting.options import SHOWN, countable
from ..species.options import ASSUME_SPECIES

_TIMING = (
    "`first_date`, `peak_date` and `last_date` are the days on which the first, most and last new redds were found"
)

TOOL = Tool(
    name="count_redds",
    label="Count redds",
    group="redds",
    help="Count the redds that were found, by reach, stream, season and species.\n\n"
    "Give a row for each sighting, or for each visit or year with its count. Each redd counts once. The count is "
    "never expanded to reaches that nobody walked, or raised for redds that were missed, so it has no interval. A "
    "reach that was visited and had none is 0. One that was not visited, or whose count is blank, is never 0.",
    parameters=(
        replace(
            options.REDDS,
            help="A row per sighting of a redd, or per visit or year with its count.",
            schema=countable(options.REDDS.schema),
        ),
        replace(
            options.SURVEYS,
            help="A row per visit, so that a reach where nothing was seen counts as 0.",
            required=False,
            schema=countable(options.SURVEYS.schema),
        ),
        replace(options.REDD_FRAME, help="A row per reach, for its stream, length and line.", required=False),
        ASSUME_SPECIES,
        options.SEASON_START,
        options.MAX_SNAP_M,
        replace(options.UNSURVEYED, default="add_visits"),
    ),
    outputs=(
        Output(
            "totals",
            "Redds counted",
            "A row per `season` and `species`, with the count as its `estimate`. `se` and the interval are blank. "
            f"{_TIMING}. The effort is in `streams_surveyed`, `reaches_surveyed`, `visits` and `length_m`, the length "
            "surveyed at least once. `reaches_changed` were surveyed in this season or the one before, but not both.",
            shown=SHOWN,
        ),
        Output(
            "reaches",
            "Redds counted by reach",
            "A row per `season`, `species` and reach, with its `stream`: `surveyed`, `redds`, the three dates, "
            "`visits`, `first_visit`, `last_visit`, `length_m` and `redds_per_km`. Where the records name no reaches, "
            "each stream is one.",
            geometry="any",
            style="reaches",
        ),
        Output(
            "streams",
            "Redds counted by stream",
            "The same as `totals`, for each `stream`. Give it to the trend or the report to have them by stream.",
            optional=True,
            shown=SHOWN,
        ),
    ),
    page="methods/counts.md",
    methods=(
        Method(
            "count",
            "A count is the number of different redds that the crews recorded in the reaches that they surveyed. It "
            "is not expanded to other reaches, nor raised for redds that were missed or were built and lost between "
            "visits, so it is an index and usually a minimum. It has no standard error or interval. Counts of two "
            "seasons can be compared only where the same water was surveyed as often.",
        ),
    ),
)
