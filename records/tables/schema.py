"""What a tool expects of a table. Imports no numerical library."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

Kind = Literal["id", "text", "number", "count", "date", "species", "age", "flag"]


@dataclass(frozen=True)
class Column:
    """One column. A name ending in `*` stands for every column that starts that way.

    Once read, a column holds, by kind:

    - `id`, `text`: trimmed `str` objects, None where blank
    - `number`, `count`, `age`: float64, NaN where blank; counts are whole, ages are the codes 1 to 5
    - `date`: datetime64[ns] at midnight, NaT where blank
    - `species`: lower-case names, None where unassigned
    - `flag`: pandas' nullable `boolean`

    A number whose name ends in a unit (`length_m`) is converted from the unit that the user's header names.
    """

    name: str
    kind: Kind
    help: str
    required: bool = False
    blank_ok: bool = False  # whether a required column may have blank cells; an optional one always may
    aliases: tuple[str, ...] = ()  # other headers, compared without case, spaces or punctuation
    minimum: float | None = None
    maximum: float | None = None
    hints: str = ""  # a pattern for unread headers that may be this column, which the user is then asked about
    lenient: bool = False  # an unreadable or impossible number is reported and read as blank, and the run goes on
    # A pattern for its squeezed headers, which makes the column spare: the reader finds it and notes it in
    # `Table.spare`, but leaves the user's cells as they are. Only a run that needs them types them.
    spare: str = ""
    stand_ins: tuple[tuple[str, ...], ...] = ()  # sets of columns that make a required one needless; "lines" too

    def needed(self) -> Column:
        """Give this column as a required one."""
        return replace(self, required=True)


@dataclass(frozen=True)
class Schema:
    """The columns of a table, and the place that its rows may have."""

    columns: tuple[Column, ...]
    place: Literal["none", "point", "line", "area", "any"] = "none"
    place_required: bool = False
    listing: bool = False  # faulty rows are listed in `Table.problems` and set aside, and the run goes on
    undated_ok: bool = False  # the date column, though looked for as a required one, may be absent
    mended: bool = False  # the tool brings this frame up to date itself, so it may be stale or repeat an id

    @property
    def of_sightings(self) -> bool:
        """Whether a row is a sighting of a redd, so that placeholders and revisits across columns can occur."""
        return {"redd_id", "date"} <= {column.name for column in self.columns}

    @property
    def of_a_draw(self) -> bool:
        """Whether a row is a reach of a sample, which another program or an agency may have drawn."""
        return any(column.name == "inclusion_prob" for column in self.columns)

    @property
    def takes_tracks(self) -> bool:
        """Whether lines, such as GPS tracks, can stand in for a column."""
        return any(("lines",) in column.stand_ins for column in self.columns)

    def given(self, found: Collection[str]) -> Schema:
        """Give the schema of a table that has these columns, with "lines" among them if it is a layer of lines."""
        columns, place = [], self.place
        for column in self.columns:
            instead = next((names for names in column.stand_ins if set(names) <= set(found)), ())
            if "lines" in instead and column.name in found:  # the recorded column stands, and the lines are idle
                instead = ()
            columns.append(replace(column, required=False) if instead else column)
            place = "line" if "lines" in instead else place
        return replace(self, columns=tuple(columns), place=place)

    @property
    def all_columns(self) -> tuple[Column, ...]:
        """The columns, with the coordinates that can stand in for geometry."""
        return self.columns + (COORDINATES if self.place in ("point", "any") else ())


def _spellings(*words: str) -> tuple[str, ...]:
    return tuple(f"{lead}{word}" for word in words for lead in ("", "utm_", "redd_", "gps_", "point_", "decimal_"))


COORDINATES = (
    Column(
        "easting",
        "number",
        "Projected x, where there is no geometry.",
        aliases=("utme", "x_utm", "x_coord", "x_coordinate", "e_utm", *_spellings("easting", "east", "x")),
    ),
    Column(
        "northing",
        "number",
        "Projected y, where there is no geometry.",
        aliases=("utmn", "y_utm", "y_coord", "y_coordinate", "n_utm", *_spellings("northing", "north", "y")),
    ),
    Column(
        "longitude",
        "number",
        "Degrees east, where there is no geometry.",
        aliases=(*_spellings("longitude", "lon", "long", "lng"), "lon_dd", "long_dd", "longitude_dd"),
    ),
    Column(
        "latitude",
        "number",
        "Degrees north, where there is no geometry.",
        aliases=(*_spellings("latitude", "lat"), "lat_dd", "latitude_dd"),
    ),
    Column("utm_zone", "text", "The UTM zone of the easting and northing, such as 10 or 10T."),
)
