"""The one reader: any source and a schema in, a typed `Table` out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, listed
from ..feedback import Feedback, listening, note, stage, stop_if_cancelled
from .clues.accounting import question_the_rest, read_clear_columns, report_missing, views_of
from .clues.counter_rows import count_rows
from .doubts.rows import doubt_rows
from .frames.panel_tables import adopt_panels
from .frames.spsurvey_draws import adopt_sites
from .frames.staleness import check_staleness
from .shapes.children import adopt_parents
from .shapes.cross_tables import tidy_across, uncross
from .shapes.fish_classes import add_classes
from .shapes.marked_counts import read_marked_counts, round_shared_counts
from .shapes.parts import report_gaps
from .shapes.sources import load
from .shapes.species import stack_species
from .shapes.split_dates import join_dates
from .shapes.times import keep_local_days
from .shapes.workings import set_aside_workings
from .shapes.year_columns import stack_years
from .tables.column_choice import match_columns
from .tables.columns import typed
from .tables.id_columns import align_ids, serial_numbers
from .tables.layout import has_lines
from .tables.non_records import set_aside_non_records
from .tables.places import give_places, has_own_crs
from .tables.preferences import Reading
from .tables.row_choice import choose_rows
from .tables.schema import COORDINATES, Column, Schema
from .tables.sightings import set_aside_uncounted_visits, settle_sightings
from .tables.table import Table
from .tables.wide import lengthen
from .values.cells import present
from .values.geo_tables import layer_of
from .values.spelling import squeezed
from .values.units import split_unit


def read_tables(
    sources: Mapping[str, tuple[Any, str, Schema]], reading: Reading, show: Callable[[Table], None] = lambda _: None
) -> dict[str, Table]:
    """Read the inputs of one run, given as source, display name and schema by role.

    `show` is given each table while its cells are as stored: once opened, and again before its columns are chosen.
    """
    schemas = {role: schema for role, (_, _, schema) in sources.items()}
    tables = {}
    for done, (role, (source, name, schema)) in enumerate(sources.items()):
        with stage(done / len(sources), (done + 1) / len(sources)):
            tables[role] = load(source, role, name, schema, reading, partial(_redds_in, schema))
            show(tables[role])
    return _read(tables, schemas, reading, show)


def _redds_in(schema: Schema, table: Table) -> int | None:
    """Give about how many redds a sheet holds, if it could be read by itself and has their counts or ids."""
    with listening(Feedback()):
        try:
            own = _read({table.role: deepcopy(table)}, {table.role: schema}, Reading(), lambda _: None)[table.role]
        except InputError:
            return None
    if "redd_id" not in own:
        return len(own.data) if "redd_count" in own.headers else None
    named = own.data["redd_id"].notna()
    return len(own.data[named].filter(["stream", "reach_id", "redd_id"]).drop_duplicates()) + int((~named).sum())


def _read(
    tables: dict[str, Table], schemas: dict[str, Schema], reading: Reading, show: Callable[[Table], None]
) -> dict[str, Table]:
    chosen = {}
    adopt_parents(tables, schemas)
    for role, table in tables.items():
        set_aside_workings(table, schemas[role])
        join_dates(table, schemas[role])
        tidy_across(table, schemas[role])
        lengthen(table, schemas[role])
        stack_years(table, schemas[role])
        stack_species(table, schemas[role])
        add_classes(table, schemas[role])
        uncross(table, schemas[role])
        show(table)
        schemas[role], chosen[role] = _with_stand_ins(table, schemas[role], match_columns(table, schemas[role]))
    _check_options(tables, schemas, chosen, reading)
    views = views_of(tables, schemas, chosen)
    read_clear_columns(views)
    if count_rows(views):
        read_clear_columns(views)
    for view in views:  # what the clues found may stand in for a column too
        role = view.table.role
        view.schema, view.chosen = schemas[role], chosen[role] = _with_stand_ins(view.table, view.schema, view.chosen)
    report_missing(views)
    for role, table in tables.items():
        report_gaps(table, chosen[role])
        set_aside_non_records(table, schemas[role], chosen[role])
    choose_rows(tables, chosen, reading)
    if any(table.aside for table in tables.values()):  # those rows may have hidden what a column is
        read_clear_columns(views)
    question_the_rest(views)
    for role, table in tables.items():
        read_marked_counts(table, chosen[role])
        if schemas[role].undated_ok:
            round_shared_counts(table, chosen[role])
        _type_columns(table, chosen[role])
    beside = None
    for table in sorted(tables.values(), key=lambda table: (not has_own_crs(table), table.role != "frame")):
        give_places(table, schemas[table.role], beside)
        if beside is None and table.has_place and table.data.crs is not None:
            beside = table.data
        _drop_unreadable(table, schemas[table.role])
    keep_local_days(tables, schemas)
    align_ids(tables, schemas)
    doubt_rows(tables, schemas)
    for role, table in tables.items():
        if schemas[role].of_sightings:
            settle_sightings(table, chosen[role])
        elif role == "frame" and "reach_id" in table.headers and not schemas[role].mended:
            _check_frame(table)
        elif schemas[role].of_a_draw and len(table.data):
            adopt_sites(table)
            adopt_panels(table)
    set_aside_uncounted_visits(tables)
    return tables


def _with_stand_ins(table: Table, schema: Schema, chosen: Mapping[Column, str]) -> tuple[Schema, dict[Column, str]]:
    """Stop requiring a column where the table has something that stands in for it."""
    given = schema.given(
        [*(column.name for column in chosen), *(["lines"] if schema.takes_tracks and has_lines(table.data) else [])]
    )
    same = dict(zip(schema.columns, given.columns))
    return given, {same.get(column, column): header for column, header in chosen.items()}


def _check_options(
    tables: Mapping[str, Table],
    schemas: Mapping[str, Schema],
    chosen: Mapping[str, Mapping[Column, str]],
    reading: Reading,
) -> None:
    """Stop at a mapping that does nothing, since the user believes that it does."""
    known = {column.name for schema in schemas.values() for column in schema.all_columns}
    for key, header in reading.columns.items():
        role, _, name = key.rpartition(".")
        among = [role] if role in tables else [] if role else list(tables)
        found = {squeezed(own) for role in among for column, own in chosen[role].items() if column.name == name}
        stacked = name in ("date", "age") and any(tables[role].linked_rows for role in among)
        if squeezed(header) in found or not header.strip() or (stacked and found):
            continue
        if not among:
            raise InputError(f"columns names the table {role}, but this run has {listed(tables, 10)}. Correct it.")
        if not any(name == own or (own.endswith("*") and name.startswith(own[:-1])) for own in known):
            raise InputError(
                f"columns maps {name}, which is none of {listed(sorted(known), 40)}. Write name=YourHeader."
            )
        has = "; ".join(f"{tables[role].name} has {listed(tables[role].data.columns, 30)}" for role in among)
        raise InputError(f'columns maps {key} to "{header}", but no input has that pair. Check the spelling: {has}.')
    measured = {"sizes"} | {
        key
        for role, columns in chosen.items()
        for column, header in columns.items()
        if split_unit(column.name)[1]
        for key in (column.name, f"{role}.{column.name}", split_unit(column.name)[0], header)
    }
    for key in reading.units:
        if key not in measured and key.rpartition(".")[2] in known:
            note(f"units names {key}, which no input has.")
        elif key not in measured:
            raise InputError(f"units names {key}, which is not a measured column. Write it as length_m=ft or sizes=in.")


def _type_columns(table: Table, chosen: Mapping[Column, str]) -> None:
    """Put the schema's columns first, typed and under their own names, and the user's others after them."""
    data = table.data
    table.spare = {column.name: header for column, header in chosen.items() if column.spare}
    for name, header in table.spare.items():
        table.account(header, "", f"taken for the {name}, which this run does not need")
    chosen = {column: header for column, header in chosen.items() if not column.spare}
    table.headers = {column.name: header for column, header in chosen.items()}
    table.stored = {header: data[header] for header in chosen.values()}
    columns: dict[str, Any] = {}
    for column, header in chosen.items():
        stop_if_cancelled()
        if table.has_place and column in COORDINATES:  # the geometry comes first
            column = replace(column, lenient=True)
        columns[column.name] = typed(table, column, data[header], table.spelled.get(header, header))
    if "reach_id" in table.headers and table.typed_source:
        ids = table.stored[table.headers["reach_id"]]
        table.text_ids = ids.dtype.kind == "O" and any(isinstance(value, str) for value in ids.to_numpy()[:1000])
    ignored = {
        key.removeprefix(f"{table.role}.") for key, header in table.reading.columns.items() if not header.strip()
    }
    for name in data.columns:
        if name not in table.stored:
            columns[f"{name}_original" if name in columns or name in ignored else name] = data[name]
    table.data = (layer_of if table.has_place else pd.DataFrame)(columns, index=data.index, copy=True)


def _drop_unreadable(table: Table, schema: Schema) -> None:
    """Set aside, in a table that is only being checked, the rows whose errors would stop any other run."""
    if table.listing:
        required = [column.name for column in schema.columns if column.required and not column.blank_ok]
        unreadable = np.zeros(len(table.data), dtype=bool)
        for name in required:
            unreadable |= ~present(table.data[name])
        table.drop(table.data.index[unreadable], f"its {' or '.join(required)} is blank or unreadable")


def _check_frame(frame: Table) -> None:
    ids = frame.data["reach_id"]
    if not len(ids):
        raise frame.error("the frame has no reaches. Give a row for each.")
    numbers = serial_numbers(frame)
    if len(set(ids.tolist())) == len(ids) if numbers is None else pd.Index(numbers).is_unique:
        check_staleness(frame)
        return
    shared = ids[ids.duplicated(keep=False) & ids.notna()]
    text = (
        "{values} names more than one reach. Give each reach one row and an id of its own (dissolve its parts). If it "
        "was split by hand, lengths, links, order and sub-reaches are stale: edit_frame, with no edits, mends them."
    )
    frame.report("error", "repeated_reach", shared.index, text, "reach_id", shared)
    frame.drop(ids.index[np.asarray(ids.duplicated() & ids.notna())], "repeats the id of another reach")
