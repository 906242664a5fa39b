"""Child tables, as Survey123 and Fulcrum export them: redds that get their date and reach from a row of visits."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted
from ...feedback import Gravity
from ..clues.profile import Profile
from ..tables.column_choice import mapped_header
from ..tables.layout import Expected
from ..tables.schema import Schema
from ..tables.table import Table
from ..values.cells import Cells
from ..values.spelling import squeezed
from .keys import Link, find_link, pointer_of
from .kinds import kind_of

_STAMP = re.compile("creat|edit|updat|modif|submi")  # in the header of when a row was saved, or by whom
_OF_SAVING = "tells of the row's saving, not of the survey"
_OF_A_VISIT = ("date", "reach_id", "species")


def adopt_parents(tables: Mapping[str, Table], schemas: Mapping[str, Schema]) -> None:
    """Fill in, from the table of visits, any other table whose rows point to it."""
    for role, table in tables.items():
        expected = Expected(schemas[role], table.reading)
        if "surveys" in tables and role != "surveys" and not table.parent and needs_parent(table, expected):
            link = find_link(table, tables["surveys"], expected)
            if link and (link.sure or not _own(table, "date", expected)):
                inherit(table, link, expected)
        if schemas[role].of_sightings and not table.parent and not _own(table, "date", expected):
            _report_lone_child(table, schemas[role])


def _report_lone_child(table: Table, schema: Schema) -> None:
    """Say that a table's visits are missing, if it points to some and its only dates are stamps."""
    key = pointer_of(table)
    dated = [name for name, cells in table.data.items() if key and name != "geometry" and kind_of(cells) == "date"]
    if not key or not all(_STAMP.search(squeezed(name)) for name in dated):
        return
    text = (
        f'"{key}" points to another table, which has the date and reach of each row, and no input has its keys. '
        "Give that table as surveys, or give the whole export."
    )
    if mapped_header(table, "date", dated):
        text += " The day on which a row was saved is read as its date, and may not be that of the survey."
    elif not schema.undated_ok:
        raise table.error(text)
    table.report("warning", "no_parent", None, text, gravity=Gravity.MISREAD)
    for name in dated:
        table.rule_out(name, _OF_SAVING)


def _own(table: Table, column: str, expected: Expected) -> str | None:
    """Give the header under which a table has a column. A stamp is a child's date only if named for it alone."""
    names = [str(name) for name in table.data.columns]
    header = mapped_header(table, column, names)
    if header and column == "date" and f"{table.role}.date" not in table.reading.columns:
        return None if _STAMP.search(squeezed(header)) and not table.parent else header
    return header or next((name for name in names if expected.column_of(name) == column), None)


def needs_parent(table: Table, expected: Expected) -> bool:
    """Whether a table of dated records lacks the date or the reach, in any row."""
    wanted = {column.name for column in expected.schema.columns} & {"date", "reach_id"}
    if "date" not in wanted or not len(table.data) or table.role == "surveys":
        return False
    headers = (_own(table, column, expected) for column in sorted(wanted))
    return any(header is None or table.data[header].isna().any() for header in headers)


def inherit(child: Table, link: Link, expected: Expected) -> None:
    """Give each row what its parent says of the visit, where the row itself says nothing."""
    parent, positions = link.parent, link.positions(child)
    if not (positions >= 0).any():
        return
    names = [str(name) for name in parent.data.columns if name not in ("geometry", link.parent_key)]
    sources = {column: mapped_header(parent, column, names) for column in _OF_A_VISIT}
    sources = {column: header or _own(parent, column, expected) for column, header in sources.items()}
    had_date, taken = _own(child, "date", expected), []
    stamps = [name for name in child.data.columns if _STAMP.search(squeezed(name)) and name != had_date]
    why = f"from {parent.name}"
    for column, header in sources.items():
        if header and any(own.name == column for own in expected.schema.columns):
            own = _own(child, column, expected)
            cells = _cells(parent, header, positions)
            blank = Cells.of(child.data[own], child.name).blank if own else np.ones(len(cells), dtype=bool)
            if own and blank.any():
                child.data[own] = child.data[own].astype(object).where(~blank, cells)
            elif not own:
                child.data[header], child.usual_headers[column] = pd.Series(cells, child.data.index, object), header
            if column == "date" and not own:
                child.parent_dates = list(filter(None, Cells.of(parent.data[header]).texts))
            taken += [header] if (blank & pd.notna(cells)).any() else []
    child.account(link.child_key, "key", f"points to a row of {parent.name}")
    for name in stamps:
        child.rule_out(name, _OF_SAVING)
    present = {squeezed(name) for name in child.data.columns}
    # A visit's count, or its place, is not that of each of its redds.
    shared = {own.name for own in expected.schema.columns if own.kind in ("id", "text", "flag")} - set(_OF_A_VISIT)
    shared -= expected.named([str(name) for name in child.data.columns])
    for name in names:
        meaning = expected.column_of(name)
        if squeezed(name) not in present and name not in sources.values() and (not meaning or meaning in shared):
            child.data[name] = pd.Series(_cells(parent, name, positions), child.data.index, object)
            if not meaning and (_STAMP.search(squeezed(name)) or kind_of(parent.data[name]) == "number"):
                child.rule_out(name, f"{why}, and tells of the whole visit")
    dated = [name for name in names if kind_of(parent.data[name]) == "date"]
    if dated and not (had_date or sources["date"]) and all(_STAMP.search(squeezed(name)) for name in dated):
        # The visit's stamp is then all that can be offered as a date, and must not be mistaken for the row's own.
        child.data[f"{dated[0]} of the visit"] = pd.Series(
            _cells(parent, dated[0], positions), child.data.index, object
        )
    child.parent, child.samples = parent.name, [*child.samples, *parent.samples]
    what = " and ".join(f'"{header}"' for header in taken) or "the visit's columns"
    text = f'each row gets {what} {why}, by finding its "{link.child_key}" under "{link.parent_key}" there.'
    if link.sure:
        child.report("info", "parent", None, text)
    else:
        text += " Only their values show that these columns belong together; if they do not, the dates are wrong."
        child.ask("parent", None, text, as_read="Keep this link")
    _check_count(child, parent, positions, expected)
    _settle_orphans(child, link, positions < 0, had_date)


def _check_count(child: Table, parent: Table, positions: NDArray[np.intp], expected: Expected) -> None:
    """Ask about visits that count more redds than have a row, as after a partial export."""
    if not expected.schema.of_sightings or _own(child, "redd_count", expected):
        return
    rows = np.bincount(positions[positions >= 0], minlength=len(parent.data))
    for own in (Profile(str(name), str(name), cells) for name, cells in parent.data.items() if name != "geometry"):
        if own.says("redd") and own.topics <= {"redd", "count", "number", "new"} and own.whole is not None:
            lacking = np.nansum(np.clip(own.whole - rows, 0, None))
            if lacking and not own.is_row_numbers:
                text = (
                    f'there are {len(child.data):,} rows, but "{own.header}" in {parent.name} counts {lacking:,.0f} '
                    "more redds on some visits. Only the rows are counted. If some are missing, export them again."
                )
                child.ask("parent_count", None, text, as_read="Count the rows", about=own.header)


def _cells(parent: Table, header: str, positions: NDArray[np.intp]) -> NDArray[np.object_]:
    return np.append(parent.data[header].astype(object).to_numpy(), np.array([None]))[positions]


def _settle_orphans(child: Table, link: Link, orphaned: NDArray[np.bool_], own_date: str | None) -> None:
    undated = orphaned & Cells.of(child.data[own_date]).blank if own_date else orphaned
    lack = f"no row of {link.parent.name} has its key"
    text = f"{lack}, so the row is read with what it says itself."
    child.report("info", "no_parent", child.data.index[orphaned & ~undated], text, link.child_key)
    rows = child.data.index[undated]
    text = (
        f"{lack}, so it has no date. {counted(len(rows), 'row')} of {len(child.data):,} left out for this. "
        "Export both tables again together, or add the missing visits."
    )
    gravity = Gravity.MISREAD if undated.mean() > 0.1 else Gravity.ROWS
    child.report("warning", "no_parent", rows, text, link.child_key, gravity=gravity)
    child.drop(rows, f"its visit is not in {link.parent.name}")
