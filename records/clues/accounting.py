"""Every column of a run's tables is read, judged harmless, or asked about.

A module of clues has `CLUES`, by the name of the schema's column that each finds, and may have `DOUBTS`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, listed
from ...feedback import stop_if_cancelled
from ...questions import Answer
from ..tables.column_choice import mapped_header
from ..tables.headers import ALIAS, likeness
from ..tables.schema import Column, Schema
from ..tables.table import Table
from ..values.seasons import season_named
from ..values.units import split_unit
from . import (
    common,
    coordinates,
    counter_rows,
    counters,
    counts,
    creels,
    designs,
    examined_fish,
    marks,
    part_names,
    redd_counts,
    redds,
    stretches,
)
from .leads import Clue, Doubt, Lead, View
from .profile import MOST_CODES, Profile

# A later clue may lean on what an earlier one has found.
_CLUES: tuple[Mapping[str, Clue], ...] = (coordinates.CLUES, stretches.CLUES, common.CLUES, counts.CLUES)
_CLUES += (part_names.CLUES, redds.CLUES, redd_counts.CLUES, marks.CLUES)
_CLUES += (counters.CLUES, examined_fish.CLUES, creels.CLUES, designs.CLUES)
_DOUBTS: tuple[Doubt, ...] = (
    *counts.DOUBTS,
    *stretches.DOUBTS,
    *marks.DOUBTS,
    *redd_counts.DOUBTS,
    *redds.DOUBTS,
    *counters.DOUBTS,
    *counter_rows.DOUBTS,
    *examined_fish.DOUBTS,
    *designs.DOUBTS,
)
_MOST_LEADS = 4
_PLAIN_NAMES = {
    "operating": "time that the counter worked",
    "downstream": "fish going downstream",
    "counter": "ladder or camera",
    "reach_id": "reach",
    "surveyed": "mark of a visit made",
    "clipped": "fin clip",
    "examined": "number examined",
    "discharge_cfs": "flow",
    "turbidity_ntu": "turbidity",
}


def _plain_name(column: Column) -> str:
    """Give the words for a column that can follow "the" in a sentence."""
    return _PLAIN_NAMES.get(column.name) or split_unit(column.name)[0].replace("_", " ")


def views_of(
    tables: Mapping[str, Table], schemas: Mapping[str, Schema], chosen: Mapping[str, dict[Column, str]]
) -> list[View]:
    """Give the clues' view of each table, the frame's first. What they find is added to `chosen`."""
    views = [View(tables[role], schemas[role], chosen[role]) for role in sorted(tables, key="frame".__ne__)]
    for view in views:
        view.others = [other for other in views if other is not view]
        for column, header in list(view.chosen.items()):
            if mapped_header(view.table, column.name, view.headers):
                view.table.account(header, column.name, "named by columns")
            elif _is_namesake(view, column):
                del view.chosen[column]
            else:
                view.table.account(header, column.name, "by its header")
    return views


def _is_namesake(view: View, column: Column) -> bool:
    """Whether a column's cells belie its header: a "Flow" that is low or high, or a lone "Latitude" in metres."""
    own = view.profile(view.chosen[column])
    if column.name in ("longitude", "latitude"):
        alone = not (view.read("longitude") and view.read("latitude"))
        return alone and own.numbers is not None and bool(np.nanmedian(np.abs(own.numbers)) > 1e5)
    if column.name == "surveyed":  # "% Surveyed"
        return view.expects("share_walked") and not view.declined("share_walked") and stretches.is_shares(own)
    if column.name == "counter":
        return counters.is_status(view, own)
    if view.schema.undated_ok and column.name == "season":  # such as spring and fall
        return bool(own.glance) and own.share(season_named) == 0
    if view.schema.undated_ok and column.name == "date" and view.expects("season") and not view.read("season"):
        return own.share(lambda text: len(text) == 4 and season_named(text)) == 1
    other_name = column.kind == "number" and not column.required and likeness(column, own.header) == ALIAS
    return other_name and bool(own.harmless) and own.share(lambda text: text.replace(" ", "").isalpha()) == 1


def _lacking(view: View) -> list[Column]:
    order = [name for clues in _CLUES for name in clues]
    absent = [own for own in view.schema.all_columns if own not in view.chosen and not own.name.endswith("*")]
    absent = [own for own in absent if not view.declined(own.name)]
    return sorted(absent, key=lambda own: order.index(own.name) if own.name in order else len(order))


def _leads(view: View, column: Column) -> list[Lead]:
    stop_if_cancelled()
    if not view.unread:
        return []
    clues = [*(own[column.name] for own in _CLUES if column.name in own), common.hinted]
    found: dict[str, Lead] = {}
    for lead in (lead for clue in clues for lead in clue(view, column)):
        found.setdefault(lead.header, lead)
    return list(found.values())


def read_clear_columns(views: Sequence[View]) -> None:
    """Read each column that no header names outright, but that one of the user's plainly holds, and say so."""
    for view in views:
        table = view.table
        for column in _lacking(view) if view.unread else ():
            sure = [lead for lead in _leads(view, column) if lead.sure]
            if len(sure) == 1:
                header, why = sure[0].header, sure[0].why
                view.chosen[column] = header
                table.reading = replace(table.reading, codes={**sure[0].codes, **table.reading.codes})
                table.account(header, column.name, why)
                text = f"read as {column.name}={header}, because {why}. If that is wrong, name another with columns, "
                table.report("info", "found_column", None, f"{text}or none: {table.role}.{column.name}=", header)


def report_missing(views: Sequence[View]) -> None:
    """Stop with one message that names every required column that any of the tables lacks."""
    texts = []
    for view in views:
        absent = [own for own in view.schema.columns if own.required and own not in view.chosen]
        if absent := [own for own in absent if not (view.schema.undated_ok and own.name == "date")]:
            texts.append(_missing(view, absent))
    if texts:
        raise InputError(" ".join(texts))


def missing_columns(table: Table, columns: Sequence[Column], purpose: str = "") -> InputError:
    """Make the same error for a table that is already read, and lacks optional columns that this run needs."""
    return InputError(_missing(_view_after(table, columns), columns, purpose))


def question_unread(table: Table, *names: str) -> None:
    """Ask about the unread columns that may hold some which this run would have used, though others do not."""
    view = _view_after(table, ())
    for name in names:
        column = Column(name, "number", "")
        lacking = name not in table.headers and not view.declined(name)
        if lacking and (leads := list(designs.ON_DEMAND[name](view, column))):
            _ask(view, column, leads[:_MOST_LEADS])


def _view_after(table: Table, columns: Sequence[Column]) -> View:
    """View a table that is already read. The columns that a tool has added count as taken."""
    taken = {
        Column(name, "text", ""): name for name in table.data if name in table.headers or name not in table.accounts
    }
    return View(table, Schema(tuple(columns)), taken)


def _missing(view: View, columns: Sequence[Column], purpose: str = "") -> str:
    likely: dict[str, list[str]] = {}
    for column in columns:
        leads = [*_leads(view, column), *common.named_alike(view, column)]
        if column.kind == "number":  # whose cells say less than its header
            leads = common.named_alike(view, column) or leads
        if not leads and column.name in designs.ON_DEMAND:
            leads = list(designs.ON_DEMAND[column.name](view, column))
        fitting = [own.header for own in view.unread if common.fits(own, column) and not own.harmless]
        headers = dict.fromkeys([lead.header for lead in leads] or fitting)
        likely[column.name] = sorted(headers, key=lambda header: any(header in own[:1] for own in likely.values()))
    names = " or ".join(filter(None, (", ".join(list(likely)[:-1]), list(likely)[-1])))
    pairs = ", ".join(f"{name}={(headers or ['YourHeader'])[0]}" for name, headers in likely.items())
    rivals = "".join(f" The {name} may also be {listed(own[1:], 3)}." for name, own in likely.items() if own[1:])
    theirs = [view.table.headers.get(header, header) for header in view.headers]
    one = len(likely) == 1
    return (
        f"{view.table.where()}: there is no {names} column among {listed(theirs, 30) or 'its headers'}{purpose}. "
        f"Add {'it' if one else 'them'}, or name the {'one that holds it' if one else 'ones that hold them'} with "
        f"columns: {pairs}.{rivals}"
    )


def question_the_rest(views: Sequence[View]) -> None:
    """Ask about each unread column that may change a figure, and say why each of the others cannot."""
    for view in views:
        for column in _lacking(view) if view.unread else ():
            if leads := [lead for lead in _leads(view, column) if lead.header not in view.doubted][:_MOST_LEADS]:
                _ask(view, column, leads)
        for doubt in _DOUBTS:
            doubt(view)
        account_for_unread(view)


def _ask(view: View, column: Column, leads: Sequence[Lead]) -> None:
    table, answers, sentences = view.table, [], [leads[0].now or "the column is not read."]
    for lead in leads:
        view.doubted.add(lead.header)
        table.account(lead.header, "", f"may be the {_plain_name(column)}: {lead.why}")
        sentences.append(lead.then or f'"{lead.header}" may be the {_plain_name(column)}, since {lead.why}.')
        options = {"columns": {f"{table.role}.{column.name}": lead.header}, "codes": lead.codes}
        label = f'Read "{lead.header}" as the {_plain_name(column)}'
        answers.append(Answer(label, {name: entries for name, entries in options.items() if entries}))
    about = "" if leads[0].now else leads[0].header
    as_read = f"Leave {'them' if leads[1:] else 'it'} unread"
    table.ask("unread_column", None, " ".join(sentences), *answers, as_read=as_read, column=about, about=column.name)


def account_for_unread(view: View) -> None:
    """Give each column that has no account yet the reason why it is left unread, and put them in the table's order."""
    accounts = view.table.accounts
    ordered = {header: accounts.get(header) or ("", _harmless(view.profile(header))) for header in view.headers}
    view.table.accounts = ordered | accounts


def _harmless(own: Profile) -> str:
    if not own.glance:
        return "empty"
    if own.harmless:
        return f"harmless: {own.harmless}" if own.harmless == "comments" else f"harmless: about {own.harmless}"
    if len(own.glance) == 1 and len(own.rows_by_text) == 1 and own.filled.all():
        return "harmless: the same in every row"
    kind = "dates" if own.is_dates else "numbers" if own.numbers is not None else "codes"
    kind = "texts" if kind == "codes" and len(own.glance) > MOST_CODES else kind
    return f"harmless: its {kind} are like nothing that this tool uses"
