"""What a tool expects of a table. Imports no numerical library."""

from __future__ import annotations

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

    def needed(self) -> Column:
        """Give this column as a required one."""
        return replace(self, required=True)


@dataclass(frozen=True)
class Schema:
    """The columns of a table, and the place that its rows may have."""

    columns: tuple[Column, ...]
    place: Literal["none", "point", "line", "any"] = "none"
    place_required: bool = False

    @property
    def all_columns(self) -> tuple[Column, ...]:
        """The columns, with the coordinates that can stand in for geometry."""
        return self.columns + (COORDINATES if self.place in ("point", "any") else ())


COORDINATES = (
    Column("easting", "number", "Projected x, where there is no geometry.", aliases=("x", "utme", "utm_x", "east")),
    Column("northing", "number", "Projected y, where there is no geometry.", aliases=("y", "utmn", "utm_y", "north")),
    Column("longitude", "number", "Degrees east, where there is no geometry.", aliases=("lon", "long", "lng")),
    Column("latitude", "number", "Degrees north, where there is no geometry.", aliases=("lat",)),
)
