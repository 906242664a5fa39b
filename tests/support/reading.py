"""Reading small tables the way a tool does, for the tests of the reader."""

import geopandas as gpd
import shapely

from reddframe.engine import options
from reddframe.feedback import listening
from reddframe.records.tables import standard
from reddframe.records.tables.reader import Reading, read_tables

SCHEMAS = {"frame": standard.FRAME, "surveys": standard.SURVEYS, "redds": standard.REDDS}
X, Y = 500_000, 4_500_000


def read_all(schemas=None, **arguments):
    """Read the tables among the arguments with the options among them, and give the tables and the notes."""
    schemas = {**SCHEMAS, **(schemas or {})}
    given = {own.name: own.parse(arguments.pop(own.name)) for own in options.READING if own.name in arguments}
    with listening() as heard:
        tables = read_tables(
            {role: (source, "", schemas[role]) for role, source in arguments.items()}, Reading(**given)
        )
    return tables, "\n".join(heard.notes)


def read(source, schema=standard.REDDS, **given):
    """Read one table, and leave its notes on it."""
    tables, notes = read_all({"redds": schema}, redds=source, **given)
    tables["redds"].notes = notes
    return tables["redds"]


def line_frame():
    """Three reaches of 1 km, end to end from west to east. The third is surveyed with the second."""
    lines = [shapely.LineString([(X + 1000 * i, Y), (X + 1000 * (i + 1), Y)]) for i in range(3)]
    return gpd.GeoDataFrame({"reach_id": [1, 2, 3], "subreach_of": [None, None, 2]}, geometry=lines, crs=26910)
