"""Parameters that several tools share, so that each has one name and one meaning."""

from __future__ import annotations

from ..records import standard
from ..records.sample import SAMPLE as SAMPLE_SCHEMA
from .parameters import Choice, Crs, Input, Number, Pairs, Switch, Text

MAX_SEED = 2**31 - 1  # the largest whole number that a Processing dialog holds
MAX_REPLICATES = 100_000

FRAME = Input("frame", "Reach frame", "A row per reach.", required=True, schema=standard.FRAME)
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

# Added to every tool that reads a table. Each is a field of `records.read.Reading`.
READING = (
    Pairs(
        "columns",
        "Column names",
        "Your header for each column that is not recognised: reach_id=ReachName. Write redds.date=Day for one table.",
        advanced=True,
    ),
    Crs(
        "crs",
        "Coordinate system of bare coordinates",
        "Such as EPSG:26910. Without it, easting and northing are taken as metres.",
        advanced=True,
    ),
)

# Added to every tool with a protected output.
OVERWRITE = Switch("overwrite", "Replace an existing draw", "Allow writing over a stored draw.", advanced=True)

# In Python and on the command line; QGIS has a destination for each output instead.
WRITING = (
    Text("out", "Output folder", "The folder in which to write each output."),
    Choice(
        "out_format",
        "Format of tables",
        "The format of outputs without geometry. Those with geometry are always GeoPackages.",
        default="csv",
        choices=("csv", "gpkg"),
    ),
)
