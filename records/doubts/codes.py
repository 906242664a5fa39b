"""Words and marks whose meaning is not plain: a "species" that is no fish, the age NR, a missing tick, idle codes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import get_close_matches

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...feedback import Gravity, note, warn
from ...questions import Answer
from ..tables.parser import coded_cells
from ..tables.schema import Column, Schema
from ..tables.table import Table
from ..values import vocabulary as words
from ..values.cells import Cells, present
from ..values.fish_names import OURS, is_fish_name, species_within
from ..values.spelling import squeezed

_MOST_QUESTIONS = 8  # about species; a column with more strange names is not one of species
_BESIDE_NEW_REDD = {"sv", "nv", "stillvisible", "notvisible"}  # the ages of programmes in which NR is a new redd
_SHARED_COLUMNS = ("species", "age", "reachid")  # a list of codes kept for every tool names these


def ask_about_species(table: Table) -> None:
    """Ask about each name that would be counted as a species of its own, but is not plainly one."""
    names = table.data["species"].value_counts()
    meant = {words.species_named(meaning) for meaning in table.reading.codes.values()} | {"all", *OURS}
    strange = {}
    for name in sorted(set(names.index) - meant, key=lambda name: (-names[name], name))[:200]:
        within = species_within(name)
        close = [words.SPECIES[word] for word in get_close_matches(squeezed(name), words.SPECIES, 1, 0.8)]
        if not is_fish_name(name):
            strange[name] = within or [own for own in close if own in OURS]
        elif within and within[0] in names:  # "fall chinook" beside "chinook"
            strange[name] = within
        elif not within and close and close[0] in OURS and _is_misspelt(name):
            strange[name] = close
    spellings: dict[str, list[str]] = {}  # which share the key of a question
    for name in strange:
        spellings.setdefault(squeezed(name), []).append(name)
    for own in list(spellings.values())[:_MOST_QUESTIONS]:
        _ask_about_name(table, own, strange[own[0]], names)
    unasked = [name for own in list(spellings.values())[_MOST_QUESTIONS:] for name in own]
    rest = table.data["species"][table.data["species"].isin(unasked)]
    text = "{values} is counted as a species of its own too. Check that this is the column of species, or set codes."
    table.report("warning", "unknown_code", rest.index, text, "species", rest, Gravity.MISREAD)


def _is_misspelt(name: str) -> bool:
    """Whether a name such as "chinok salmon" is nearly one of ours in each word, as "brook trout" is not."""
    return bool(get_close_matches(squeezed(name), words.SPECIES, 1, 0.9))


def _ask_about_name(table: Table, names: list[str], guesses: list[str], rows_of: pd.Series) -> None:
    rows = table.data.index[table.data["species"].isin(names).to_numpy()]
    shown = " or ".join(f'"{name}"' for name in names)
    text = f"{shown} is counted as a species of its own, in {counted(len(rows), 'row')}."
    for guess in guesses[:2]:
        own = int(rows_of.get(guess, 0))
        text += f" If it is {guess}, that has {counted(own + len(rows), 'row')} instead of {own:,}."
    meanings = {**{guess: guess for guess in guesses[:2]}, "not identified": words.UNKNOWN}
    answers = [
        Answer(f"Read it as {label}", {"codes": {f"species.{name}": meaning for name in names}})
        for label, meaning in meanings.items()
    ]
    answers.append(Answer("Leave these rows out", {"drop_rows": {f"{table.role}.{table.headers['species']}": names}}))
    table.ask("unknown_code", rows, text, *answers, as_read="Count it as a species", column="species", about=names[0])


def ask_about_nr(table: Table, age: Column) -> None:
    """Ask whether NR is "new redd" or "not recorded", unless the other ages show it or it changes nothing."""
    found = coded_cells(table, age, table.stored[table.headers["age"]].loc[table.data.index])
    others = {squeezed(text) for text in found.texts if text} - {"nr"}
    nr = found.spread([squeezed(text or "") == "nr" for text in found.texts], bool)
    if not nr.any() or others & _BESIDE_NEW_REDD:
        return
    if not others and not ("redd_id" in table and table.data["redd_id"].dropna().duplicated().any()):
        return
    new = int((table.data["age"] == 1).sum())
    text = (
        f"NR is read as a new redd, which makes {counted(new, 'new sighting')}. If it means not recorded, "
        f"there are {new - int(nr.sum()):,}, and {int(nr.sum()):,} of unknown age."
    )
    spellings = {own for own in found.texts if own and squeezed(own) == "nr"}
    answer = Answer("Read NR as not recorded", {"codes": {f"age.{own}": words.UNKNOWN for own in sorted(spellings)}})
    rows = table.data.index[nr]
    table.ask("age_nr", rows, text, answer, as_read="Read NR as a new redd", column="age", gravity=Gravity.ROWS)


def ask_about_ticks(table: Table) -> None:
    """Ask whether a blank means "not surveyed" in a column that only ever says yes."""
    said = table.data["surveyed"]
    blank = ~present(said)
    if not blank.any() or blank.all() or not said[~blank].all():
        return
    visits = [counted(len(blank), "visit"), f"{int((~blank).sum()):,}"]
    if "reach_id" in table:
        reaches = (table.data["reach_id"], table.data["reach_id"][~blank])
        visits = [f"{own} to {counted(ids.nunique(), 'reach', 'reaches')}" for own, ids in zip(visits, reaches)]
    text = (
        f"the cell is blank where the others say yes. It is read as surveyed, which makes {visits[0]}. "
        f"If a blank means not surveyed, there are {visits[1]}."
    )
    answer, rows = Answer("Read a blank as not surveyed", word="not_surveyed"), table.data.index[blank]
    word = table.ask("blank", rows, text, answer, as_read="Read a blank as surveyed", column="surveyed")
    if word == answer.word:
        table.data["surveyed"] = said.fillna(False)


def report_idle_codes(tables: Mapping[str, Table], schemas: Mapping[str, Schema]) -> None:
    """Tell of codes for a column that is not read, since the user believes that they do something."""
    known = {squeezed(column.name) for schema in schemas.values() for column in schema.all_columns}
    known |= {squeezed(name) for table in tables.values() for pair in table.headers.items() for name in pair}
    others = {squeezed(str(name)) for table in tables.values() for name in table.data.columns} - known
    for key in next(iter(tables.values())).reading.codes if tables else ():
        name, _, code = key.partition(".")
        if name in tables and "." in code:
            name, _, code = code.partition(".")
        if squeezed(name) in others:
            note(f"codes names the column {name}, which is read only if columns or another option names it.")
        elif squeezed(name) not in known and squeezed(name) not in _SHARED_COLUMNS:
            read = listed(dict.fromkeys(own for table in tables.values() for own in table.headers), 20)
            text = f"codes names the column {name}, which no input has, so those codes do nothing. Name one of {read}."
            warn(text, Gravity.MISREAD)
        elif name in ("species", "age") and re.match(r"[A-Z][\w ]{2,}\.\S", code) and not _holds(tables, name, code):
            text = f"codes gives {code}, which no {name} is written as, so it does nothing."
            warn(f"{text} If you mean the column of {name}, write {name}.{code.split('.', 1)[1]}.", Gravity.MISREAD)


def _holds(tables: Mapping[str, Table], name: str, code: str) -> bool:
    columns = (table.stored[table.headers[name]] for table in tables.values() if name in table.headers)
    return bool(np.any([squeezed(text or "") == squeezed(code) for own in columns for text in Cells.of(own).texts]))
