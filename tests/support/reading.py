"""Reading small tables the way a tool does, for the tests of the reader."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from reddframe.engine import options
from reddframe.feedback import Feedback, listening
from reddframe.records.reader import read_tables
from reddframe.records.tables import standard
from reddframe.records.tables.preferences import Reading

SCHEMAS = {"frame": standard.FRAME, "surveys": standard.SURVEYS, "redds": standard.REDDS}
X, Y = 500_000, 4_500_000
ROWS = [
    ["redd_id", "reach_id", "date", "age", "species", "pot_length_cm"],
    ["a", "Peña 1", "2020-12-03", "1", "coho", "120.5"],
    ["b", "7", "2021-01-14", "2", "", ""],
]
CLEAN = "\n".join(",".join(row) for row in ROWS) + "\n"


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


def check_clean(table):
    """Check that a table holds `ROWS`, typed."""
    data = table.data
    assert data["redd_id"].tolist() == ["a", "b"]
    assert data["reach_id"].tolist() == ["Peña 1", "7"]
    assert data["date"].tolist() == [pd.Timestamp("2020-12-03"), pd.Timestamp("2021-01-14")]
    assert data["age"].tolist() == [1, 2]
    assert data["species"].tolist() == ["coho", None]
    np.testing.assert_array_equal(data["pot_length_cm"], [120.5, np.nan])
    assert table.rows_read == len(data) + len(table.aside)


def column(values, name="date", schema=standard.REDDS, **options):
    """Read some cells as one column of a table."""
    data = pd.DataFrame({"date": "2021-01-01", name: pd.Series(values, dtype=object), "seen_by": "AB"})
    return read(data, schema, **options).data[name]


def days(values, **options):
    """Read some cells as dates, and give them as text."""
    return column(values, **options).dt.strftime("%Y-%m-%d").tolist()


def places(table, crs=4326):
    """Give x and y of each row of a table."""
    points = table.data.to_crs(crs).geometry.to_numpy()
    return np.column_stack([shapely.get_x(points), shapely.get_y(points)])


def warnings_of(source=None, schemas=None, answers=None, **arguments):
    """Read some tables, `source` as the redds, with answers to their doubts. Give the first, and the run's warnings."""
    schemas, arguments = {**SCHEMAS, **(schemas or {})}, ({} if source is None else {"redds": source}) | arguments
    given = {own.name: own.parse(arguments.pop(own.name)) for own in options.READING if own.name in arguments}
    with listening(Feedback(answers=answers or {})) as heard:
        tables = read_tables({role: (own, "", schemas[role]) for role, own in arguments.items()}, Reading(**given))
    return next(iter(tables.values())), heard.warnings
