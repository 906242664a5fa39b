"""How a tool would read its tables, for a front end to show before the run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import InputError
from ..feedback import Feedback, listening
from ..records.tables.column_choice import mapped_header
from ..records.tables.layout import has_lines
from ..records.tables.schema import Column
from ..records.tables.table import Table
from ..records.tally import tally
from ..records.values.cells import cell_text
from . import catalog
from .answers import Doubt, open_doubts
from .declaration import Tool
from .parameters import Input
from .pickers import likely_headers, single_columns
from .runner import checked, read_inputs

FIRST_ROWS = 10


@dataclass(frozen=True)
class TableView:
    """One input, as it was found and as it is read."""

    role: str
    name: str
    headers: list[str]  # those of the file. They differ from `cells` where columns are stacked into rows
    rows: list[int]  # the numbers of the first rows
    cells: dict[str, list[str]]  # those rows, by header
    choices: list[Column]  # what a column can be read as
    accounts: dict[str, tuple[str, str]] = field(default_factory=dict)  # by header: what it is read as, and why
    tally: str = ""  # blank if the reading stopped
    lacking: list[str] = field(default_factory=list)  # the required columns that no header is read as


@dataclass(frozen=True)
class Review:
    """What reading a run's tables came to. With an `error`, it has whatever was found before that."""

    tables: list[TableView]
    doubts: list[Doubt]
    warnings: list[str]  # those that are not questions, gravest first
    error: str
    readable: bool  # false if the error is in a table's own headers or cells, and not between tables


def review(tool: Tool, arguments: Mapping[str, Any], is_cancelled: Callable[[], bool] = lambda: False) -> Review:
    """Read and check a tool's tables with the arguments so far, without running its method."""
    inputs = {own.name: own for own in tool.inputs}
    views: dict[str, TableView] = {}
    tables: dict[str, Table] = {}

    def show(table: Table) -> None:
        if table.role in inputs:
            view = _as_stored(table, inputs[table.role])
            views[table.role] = replace(view, headers=views.get(table.role, view).headers)
            tables[table.role] = table

    error, readable = "", False
    with listening(Feedback(is_cancelled=is_cancelled)) as heard:
        try:
            values = checked(tool, arguments, complete=False)
            heard.answers = values["answers"] or {}
            tables.update(read_inputs(tool, values, show))
            readable = True
            _join_sightings(tool, tables, values, heard)
        except InputError as stopped:
            error = str(stopped)
    shown = [_as_read(view, tables[role], inputs[role], bool(error)) for role, view in views.items()]
    asked = {own.text + own.remedies for own in heard.questions}
    return Review(shown, open_doubts(heard), [text for text in heard.warnings if text not in asked], error, readable)


def _as_stored(table: Table, given: Input) -> TableView:
    head = table.data.iloc[:FIRST_ROWS]
    cells = {
        str(header): [_shown(cell) for cell in head[header].tolist()]
        for header in head.columns
        if not (table.has_place and header == "geometry")
    }
    rows = [row for _, row in table.located(table.row_numbers(head.index))]
    return TableView(table.role, table.name, list(cells), rows, cells, single_columns(given))


def _shown(cell: Any) -> str:
    """Write a cell as its owner sees it, so that a word for a missing value, such as NA, stays."""
    return cell.strip() if isinstance(cell, str) else (cell_text(cell) or "").removesuffix(" 00:00:00")


class _Tallied(Exception):
    """The sightings have been joined into redds, and the method is next."""


def _join_sightings(tool: Tool, tables: Mapping[str, Table], values: Mapping[str, Any], heard: Feedback) -> None:
    """Let a redd tool make redds of its sightings, which gives their tally and raises several doubts.

    Each tool does that in its own way, as its first stage. It is stopped as it reports the next.
    """
    given = {own.name: tables.get(own.name, values[own.name]) for own in tool.parameters}
    if tool.group == "report" or any(own.required and given[own.name] is None for own in tool.parameters):
        return
    if not any(own.name == "redds" and own.schema.of_sightings and own.name in tables for own in tool.inputs):
        return

    def stop_once_tallied(fraction: float, text: str) -> None:
        if "redd" in tables["redds"].tally:
            raise _Tallied

    heard.on_progress = stop_once_tallied
    with suppress(_Tallied):
        catalog.run_function(tool.name)(**given)


def _as_read(view: TableView, table: Table, given: Input, stopped: bool) -> TableView:
    accounts = _accounts(table, view, given)
    found = {name for name, _ in accounts.values()} | ({"date"} if given.schema.undated_ok else set())
    needed = given.schema.given([*found, *(["lines"] if has_lines(table.data) else [])]).columns
    lacking = [own.name for own in needed if own.required and own.name not in found]
    counted = "" if stopped else tally([table]).removeprefix("Tally. ")
    return replace(view, accounts=accounts, tally=counted, lacking=lacking)


def _accounts(table: Table, view: TableView, given: Input) -> dict[str, tuple[str, str]]:
    """Say what each column is read as. Where the reading stopped before that was settled, go by the headers."""
    headers = list(view.cells)
    accounts = {header: table.accounts[header] for header in headers if header in table.accounts}
    if not table.headers:
        named = {own.name: mapped_header(table, own.name, headers) for own in view.choices}
        likely = likely_headers(given, [header for header in headers if header not in named.values()])
        read = {name for name, _ in accounts.values()}
        for name, header in named.items():
            if header:
                accounts[header] = (name, "named by columns")
            elif header is None and name in likely and name not in read:
                accounts.setdefault(likely[name], (name, "by its header"))
    return {header: accounts.get(header, ("", "not used")) for header in headers}
