"""Parameters that several tools share, so that each has one name and one meaning."""

from __future__ import annotations

from ..engine.options import MAX_SEED
from ..engine.parameters import Choice, Input, Number, Numbers, Text
from ..records.frames.draw_columns import SAMPLE as SAMPLE_SCHEMA
from ..records.tables import standard

MAX_REPLICATES = 100_000

FRAME = Input("frame", "Reach frame", "A row per reach.", required=True, schema=standard.FRAME)
REDD_FRAME = Input("frame", "Reach frame", "A row per reach.", required=True, schema=standard.REDD_FRAME)
SURVEYS = Input(
    "surveys", "Surveys", "A row per visit to a reach, also when nothing was seen.", True, schema=standard.SURVEYS
)
REDDS = Input("redds", "Redd sightings", "A row per sighting of a redd.", required=True, schema=standard.REDDS)
SAMPLE = Input(
    "sample",
    "Sample",
    "The stored draw, for its strata, weights and non-response. Without it the reaches are taken as a random sample.",
    schema=SAMPLE_SCHEMA,
)

SEED = Number(
    "seed",
    "Random seed",
    "The same seed and inputs give the same result. Left blank, one is chosen and recorded.",
    advanced=True,
    whole=True,
    minimum=0,
    maximum=MAX_SEED,
)
REPLICATES = Number(
    "replicates",
    "Replicates",
    "How many times to resample for the standard error and interval.",
    default=2000,
    advanced=True,
    whole=True,
    minimum=2,
    maximum=MAX_REPLICATES,
)
CONFIDENCE = Number(
    "confidence",
    "Confidence level",
    "The level of the intervals: 0.95 for 95%.",
    default=0.95,
    advanced=True,
    minimum=0,
    maximum=1,
    exclusive=True,
)
TARGET_POWER = Number(
    "target_power",
    "Power wanted",
    "The chance of seeing the trend.",
    default=0.8,
    minimum=0,
    maximum=1,
    exclusive=True,
)
EFFICIENCY_SE = Numbers(
    "efficiency_se",
    "Standard error of the efficiency",
    "One number, or one for each species. At 0 the efficiency is taken as exact.",
    default=0.0,
    minimum=0,
    maximum=1,
)
SEASON_START = Text(
    "season_start",
    "First day of a season",
    "Month and day, such as 10-01. Left blank, the middle of the longest part of the year without records.",
    advanced=True,
)
MAX_SNAP_M = Number(
    "max_snap_m",
    "Greatest distance to a stream (m)",
    "A point goes to the nearest stream line only if it lies within this distance.",
    default=100.0,
    advanced=True,
    minimum=0,
    exclusive=True,
)
UNSURVEYED = Choice(
    "unsurveyed",
    "Redds in a reach never surveyed",
    "What to do with a redd whose reach has no visit in that season: stop, set_aside the redd, or add_visits on "
    "the days of its sightings.",
    default="stop",
    advanced=True,
    choices=("stop", "set_aside", "add_visits"),
)
