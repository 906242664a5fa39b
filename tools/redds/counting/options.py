"""The tables that a plain count reads, and the columns of its totals."""

from __future__ import annotations

from dataclasses import replace

from ....records.tables import standard
from ....records.tables.schema import Column, Schema

_OF_A_VISIT = (
    replace(standard.DATE, help="The day of the survey. A table with a season needs none.", blank_ok=True),
    Column(
        "stream",
        "id",
        "The stream's name.",
        aliases=("stream_name", "creek", "creek_name", "waterbody", "waterbody_name"),
    ),
    Column(
        "season",
        "id",
        "The season or year, such as 2024 or 2024-2025.",
        aliases=("year", "survey_year", "spawn_year", "spawning_year", "run_year", "brood_year", "return_year"),
    ),
    Column(
        "surveyed_m",
        "number",
        "The length of stream surveyed.",
        aliases=("reach_length", "survey_length", "length_surveyed", "surveyed_length", "distance_surveyed"),
        minimum=0,
        lenient=True,
    ),
    standard.SURVEYED,
    standard.FROM_KM,
    standard.TO_KM,
    standard.SHARE_WALKED,
)
SHOWN = ("estimate", "peak_date", "reaches_surveyed", "visits", "length_m")


def countable(schema: Schema) -> Schema:
    """Let a table of redds or visits name a stream in place of a reach, and a season in place of a day."""
    own = {column.name: column for column in (*schema.columns, *_OF_A_VISIT)}
    own["reach_id"] = replace(own["reach_id"], required=False)
    if "age" in own:  # a redd with an id counts once, whatever its age
        own["age"] = replace(own["age"], lenient=True)
    return replace(schema, columns=tuple(own.values()), undated_ok=True)
