"""What a clue is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Ints
from ..tables.column_choice import mapped_header
from ..tables.schema import Column, Schema
from ..tables.table import Table
from ..values.dates import UnclearOrder, days_from
from .profile import Profile


@dataclass(frozen=True)
class Lead:
    """A user's column that may hold one of the schema's."""

    header: str
    why: str  # the evidence, as a clause: "it holds whole numbers"
    sure: bool = False  # it is read unasked, if no other is as sure
    now: str = ""  # the figure as the table is read: "counted 16 redds, one for each row."
    then: str = ""  # the figure if the lead is right: 'If "Qty" is the number of redds, there are 100.'
    codes: Mapping[str, str] = field(default_factory=dict)  # those needed to read its cells: {"age.A": "1"}


@dataclass
class View:
    """A table whose cells are not yet typed, with the columns chosen so far and the run's other tables."""

    table: Table
    schema: Schema
    chosen: dict[Column, str]
    others: list[View] = field(default_factory=list)
    doubted: set[str] = field(default_factory=set)  # headers that a question already names
    _profiles: dict[str, Profile] = field(default_factory=dict)

    def profile(self, header: str) -> Profile:
        """Describe one of the user's columns, over the rows that are not set aside."""
        known = self._profiles.get(header)
        if known is None or len(known.column) != len(self.table.data):
            spelled = self.table.spelled.get(header, header)
            known = self._profiles[header] = Profile(header, spelled, self.table.data[header])
        return known

    @property
    def headers(self) -> list[str]:
        """The user's columns, but for geometry."""
        names = self.table.data.columns.tolist()
        return [name for name in names if name != "geometry"] if self.table.has_place else names

    @property
    def unread(self) -> list[Profile]:
        """The columns that hold something, and that nothing has taken."""
        taken = {*self.chosen.values(), *(header for header, (name, _) in self.table.accounts.items() if name)}
        taken |= self.table.ruled_out
        return [own for name in self.headers if name not in taken and (own := self.profile(name)).glance]

    def expects(self, *names: str) -> bool:
        """Whether the schema has all these columns."""
        return set(names) <= {column.name for column in self.schema.all_columns}

    def declined(self, name: str) -> bool:
        """Whether the user has said that the table has no such column."""
        return mapped_header(self.table, name, self.headers) == ""

    def read(self, name: str) -> Profile | None:
        """Describe the column that is read as one of the schema's, if it holds anything."""
        header = next((header for column, header in self.chosen.items() if column.name == name), None)
        return None if header is None or not (own := self.profile(header)).glance else own

    def groups(self, name: str) -> Ints | None:
        """Number the rows by their value in one of the schema's columns; the date's numbers are in order of time."""
        if (own := self.read(name)) is None:
            return None
        return own.groups if name != "date" else pd.factorize(self.days(), sort=True)[0]

    def days(self) -> NDArray[np.datetime64]:
        """Give each row's day, or NaT. Where day and month cannot be told apart the run will stop, so any will do."""
        if (own := self.read("date")) is None:
            return np.full(len(self.table.data), "NaT", dtype="datetime64[D]")
        if own.column.dtype.kind == "M":
            return own.column.dt.tz_localize(None).to_numpy().astype("datetime64[D]")
        try:
            days = days_from(own.cells.texts, self.table.reading.date_order)
        except UnclearOrder:
            days = days_from(own.cells.texts, "month_first")
        return own.cells.spread(days, "datetime64[D]")

    @property
    def placed(self) -> bool:
        """Whether the rows have geometry or coordinates."""
        return self.table.has_place or any(self.read(name) for name in ("easting", "longitude"))


Clue = Callable[[View, Column], Iterable[Lead]]  # the leads for a column that is not yet chosen, likeliest first
Doubt = Callable[[View], None]  # asks about a table in any other way, through `View.table.ask`
