"""A user's table once read: typed columns that remember the row each value came from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import geopandas as gpd
import numpy as np
import pandas as pd

from ...errors import InputError, counted, listed
from ...feedback import Gravity, ask, note, open_question, warn
from ...questions import AS_READ, Answer
from ..values.spelling import squeezed
from .preferences import Reading

Severity = Literal["error", "warning", "info"]


@dataclass(frozen=True)
class Problem:
    """One kind of fault and the rows that have it. `{values}` in the text stands for each row's own value."""

    check: str
    severity: Severity
    text: str
    rows: Sequence[int]  # labels of the table's index; none for a fault of the whole table
    values: Sequence[Any] | None
    column: str


@dataclass(frozen=True)
class Part:
    """One of the sheets or files that are read as one table."""

    name: str
    start: int  # what is added to its row numbers, so that no two parts share one
    lacking: tuple[str, ...]  # the headers that only other parts have


@dataclass
class Table:
    """One input of a tool.

    `data` has the schema's columns that the source holds, under the schema's names, and then the
    user's other columns untouched. Its index is the row number that the user sees. It is a
    GeoDataFrame when the rows have a place; a missing CRS then means metres on an unnamed grid.

    Where one row of the source holds several records (revisits across columns), the later ones are
    labelled by its number plus a multiple of `stride`, so that labels stay unique. Where it has several `sources`,
    their row numbers run on from one to the next, and `located` gives those that the user sees.
    """

    role: str  # the tool's parameter, such as "redds"
    name: str  # the file or layer
    data: pd.DataFrame
    headers: dict[str, str] = field(default_factory=dict)  # the user's header for each schema column
    spare: dict[str, str] = field(default_factory=dict)  # the same for those left untyped: see `Column.spare`
    checksum: str = ""
    rows_read: int = 0
    text_ids: bool = False  # the source stores reach ids as text, so outputs do too
    aside: list[tuple[int, str]] = field(default_factory=list)  # row and reason
    problems: list[Problem] = field(default_factory=list)
    listing: bool = False  # errors are added to `problems` instead of stopping the run
    discreet: bool = False  # notes quote no values of its rows, since they go with an output that is to be shared
    reading: Reading = field(default_factory=Reading)
    delimiter: str = ""  # of a text file
    typed_source: bool = False  # the source gives each column a type, as a layer does
    spelled: dict[str, str] = field(default_factory=dict)  # the header of each column renamed as a repeat or blank
    usual_headers: dict[str, str] = field(default_factory=dict)  # those of the file's format, by schema column
    linked_rows: bool = False  # the records that share a row of the source are of one redd
    stride: int = 0
    stored: dict[str, pd.Series] = field(default_factory=dict)  # by header, the cells behind the schema's columns
    places: gpd.GeoSeries | None = None  # of every row, those set aside too
    read_points: tuple[Any, Any] | None = None  # a layer's shapes as they were read, if all are points, and their x, y
    empty_visits: pd.DataFrame | None = None  # the rows, taken out of `data`, that stand for a visit without redds
    uncounted: pd.DataFrame | None = None  # the rows, set aside, whose count of redds is blank
    copies: Any = ()  # labels of the second and later redds of rows that stand for several
    accounts: dict[str, tuple[str, str]] = field(default_factory=dict)  # by header: what it is read as, and why
    tally: dict[str, int] = field(default_factory=dict)  # what its rows came to, by a noun of `records.tally`
    file: str = ""  # the name without the sheet
    sheet: str = ""
    block: int = 0  # its place among the tables of one sheet
    sources: list[Part] = field(default_factory=list)  # none unless there are several
    paired: dict[str, str] = field(default_factory=dict)  # by header, how columns of two parts were taken for one
    part_column: str = ""  # the added column of their names
    files: dict[str, str] = field(default_factory=dict)  # the checksum of each, if there are several
    titles: list[list[str]] = field(default_factory=list)  # the rows above its headers
    hidden_rows: list[int] = field(default_factory=list)
    ruled_out: set[str] = field(default_factory=set)  # headers of unread columns that need no further guess
    closed_water: dict[str, float] = field(default_factory=dict)  # of a frame: the year in which its draw lost a reach
    on_lost_water: list[int] = field(default_factory=list)  # of redds: rows that lie on their reach's earlier line
    parent: str = ""  # the name of the table that its rows got their visits from
    parent_dates: list[str] = field(default_factory=list)  # which may show the order of day and month
    samples: list[pd.DataFrame] = field(default_factory=list)  # the first rows of each part and parent, as stored

    def __contains__(self, column: str) -> bool:
        return column in self.data.columns

    @property
    def has_place(self) -> bool:
        """Whether the rows have geometry (some may still lack it)."""
        return isinstance(self.data, gpd.GeoDataFrame)

    @property
    def points(self) -> Any:
        """The x and y of each row, if all are points that are still as they were read; else None."""
        if self.read_points is None or not self.has_place:
            return None
        shapes, xy = self.read_points
        return xy if self.data.geometry.array is shapes else None

    @property
    def parts(self) -> list[pd.DataFrame]:
        """`data`, and the rows taken out of it that still tell of a visit."""
        return [rows for rows in (self.data, self.empty_visits, self.uncounted) if rows is not None]

    def account(self, header: str, read_as: str, why: str) -> None:
        """Say, for `columns_read`, what one of the user's columns is read as ("" if it is unread) and why."""
        self.accounts[header] = (read_as, why)

    def rule_out(self, header: str, why: str) -> None:
        """Say why a column is unread, where its cells alone might make it pass for one that is wanted."""
        self.account(header, "", why)
        self.ruled_out.add(header)

    def row_numbers(self, labels: Iterable[int]) -> list[int]:
        """Give the row of the source for each label of the index."""
        return [label % self.stride for label in labels] if self.stride else list(labels)

    def located(self, rows: Iterable[int]) -> list[tuple[str, int]]:
        """Give the file or sheet of each of some `row_numbers`, and the row that the user sees there."""
        if not self.sources:
            return [(self.name, row) for row in rows]
        starts = [part.start for part in self.sources]
        found = ((self.sources[bisect_right(starts, row) - 1], row) for row in rows)
        return [(part.name, row - part.start) for part, row in found]

    def where(self, rows: Iterable[int] = (), column: str = "") -> str:
        """Name the file, rows and column, for a message."""
        rows = sorted(set(self.row_numbers(rows)))
        by_part: dict[str, list[int]] = {} if self.sources or not rows else {self.name: rows}
        for name, row in self.located(rows) if self.sources else ():
            by_part.setdefault(name, []).append(row)
        places = [f"{name}, {'row' if len(own) == 1 else 'rows'} {listed(own)}" for name, own in by_part.items()]
        if places[3:]:
            places[3:] = [f"and rows of {counted(len(places) - 3, 'more part')}"]
        parts = ["; ".join(places) or self.name]
        if column:
            parts.append(f'column "{self.headers.get(column) or self.spare.get(column, column)}"')
        return ", ".join(parts)

    def error(self, problem: str, rows: Iterable[int] = (), column: str = "") -> InputError:
        """Make the error for a problem, whose text ends with the remedy."""
        return InputError(f"{self.where(rows, column)}: {problem}")

    def refuse(self, mask: Any, problem: str, column: str = "") -> None:
        """Stop the run if `mask` is true for any row. `{values}` in the text lists the column's bad values."""
        mask = np.asarray(mask, dtype=bool)
        if mask.any():
            values = self.data[column][mask] if column in self else None
            self.report("error", "bad_value", self.data.index[mask], problem, column, values)

    def report(
        self,
        severity: Severity,
        check: str,
        rows: Any,
        problem: str,
        column: str = "",
        values: Any = None,
        gravity: Gravity | None = Gravity.ROWS,
    ) -> None:
        """Record a problem of some rows, or of the whole table if `rows` is None.

        An error stops the run unless the table is only being checked; anything else becomes a note. It is among the
        run's warnings unless it is info, or has no `gravity` because it is worth mending but moves no figure.
        """
        if rows is not None and not len(rows):
            return
        labels = [] if rows is None else np.asarray(rows).tolist()
        values = None if values is None else list(values)
        self.problems.append(Problem(check, severity, problem, labels, values, column))
        withheld = self.discreet and severity != "error"
        shown = "[withheld]" if withheld else listed(dict.fromkeys(map(str, values or ())))
        text = f"{self.where(labels, column)}: {problem.replace('{values}', shown)}"
        if severity == "error" and not self.listing:
            raise InputError(text)
        if severity == "info" or gravity is None:
            note(text)
        else:
            warn(text, Gravity.MISREAD if severity == "error" else gravity)

    def ask(
        self,
        check: str,
        rows: Any,
        problem: str,
        *others: Answer,
        as_read: str,
        column: str = "",
        gravity: Gravity = Gravity.MISREAD,
        about: str = "",
    ) -> str:
        """Put a doubt about some rows, or the whole table if `rows` is None, and give the answer: see `feedback.ask`.

        The question's key is the table's role, then `check`, then the value that it is `about`, or else the `column`.
        """
        if rows is not None and not len(rows):
            return AS_READ
        labels = [] if rows is None else np.asarray(rows).tolist()
        key = ".".join(filter(None, (self.role, check, squeezed(about or column))))
        word = ask(key, f"{self.where(labels, column)}: {problem}", *others, as_read=as_read, gravity=gravity)
        if question := open_question(key):
            self.problems.append(Problem(check, "warning", problem + question.remedies, labels, None, column))
        return word

    def set_aside(self, mask: Any, reason: str, check: str = "set_aside", severity: Severity = "info") -> None:
        """Take rows out of `data`, keeping their numbers and the reason, and say so."""
        mask = np.asarray(mask, dtype=bool)
        rows = self.data.index[mask].tolist()
        if rows:
            before = len(self.aside)
            self.drop(rows, reason)
            self.problems.append(Problem(check, severity, f"set aside ({reason}).", rows, None, ""))
            text = f"{self.where(rows)}: {counted(len(self.aside) - before, 'row')} set aside ({reason})."
            if severity == "info":
                note(text)
            else:
                warn(text, Gravity.ROWS)

    def drop(self, rows: Any, reason: str) -> None:
        """Set aside, by their labels, rows whose problem has been reported."""
        if len(rows):
            own = np.asarray(rows)[~np.isin(rows, self.copies)].tolist() if len(self.copies) else rows
            self.aside += [(row, reason) for row in self.row_numbers(own)]
            self.data = self.data[~self.data.index.isin(rows)].copy()


def own_column(table: Table, header: str) -> str:
    """Give the name under which the table holds the column that the user calls `header`."""
    if header in table:
        return header
    names = {squeezed(str(name)): name for name in table.data.columns}
    names |= {squeezed(theirs): name for name, theirs in table.headers.items()}
    return str(names.get(squeezed(header), header))


def by_keys(table: Table, keys: list[str]) -> list[tuple[dict[str, str], pd.DataFrame]]:
    """Split a table by some columns, such as season and species, or leave it whole if there are none."""
    for name in keys:
        table.refuse(table.data[name].isna(), "the cell is blank. Fill it in or remove the row.", name)
    if not keys:
        return [({}, table.data)]
    parts = table.data.groupby(keys if len(keys) > 1 else keys[0])
    return [({name: data[name].iloc[0] for name in keys}, data) for _, data in parts]


def find_header(table: Table | None, header: str) -> str | None:
    """Give `own_column`, or None if the table has no such column."""
    return name if table is not None and (name := own_column(table, header)) in table else None
