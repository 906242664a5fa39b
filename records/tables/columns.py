"""One column of a user's table, typed and checked."""

from __future__ import annotations

import math
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...questions import Answer
from ..values import vocabulary as words
from ..values.cells import Cells, cell_text
from ..values.dates import YEARS, Day, UnclearOrder, days_from, has_wild_year, order_in_header, rival_order
from ..values.ids import are_serial_numbers, as_texts, id_key, without_idle_decimals
from ..values.numerals import is_fraction
from ..values.spelling import squeezed
from .number_columns import Numbers
from .parser import Parser
from .schema import Column
from .table import Table

_YEAR_LIMIT = f"is not a date of any survey: years run from {YEARS[0]} to {YEARS[-1]}. Correct the year."
_RARE = 0.005  # a share of unknown ages that shows slips of the pen, not another programme's codes
_SOME = 0.25  # a share of unknown ages below which the known ones are taken to be our own codes


def parse_column(table: Table, column: Column) -> pd.Series:
    """Type and check one of the user's own columns, such as the one that an option names."""
    cells = table.data[column.name] if column.name in table else None
    if cells is None:
        everything = {**{name: table.data[name] for name in table.data.columns}, **table.stored}
        alike = [name for name in everything if name == column.name]
        alike = alike or [name for name in everything if squeezed(name) == squeezed(column.name)]
        if len(alike) != 1:
            raise table.error(f'there is no column "{column.name}". Choose one of {listed(table.data.columns, 30)}.')
        cells = everything[alike[0]].loc[table.data.index]
    if not table.accounts.get(str(cells.name), ("read",))[0]:
        table.account(str(cells.name), column.name, "used by this tool")
    return typed(table, column, cells)


def typed(table: Table, column: Column, cells: pd.Series, header: str | None = None) -> pd.Series:
    """Give cells the type of their column. With the `header` that they stand under, numbers take its unit too."""
    parser: Numbers | _Words = (Numbers if column.kind in ("number", "count") else _Words)(table, column, cells)
    if column.kind == "id" and not parser.coded and are_serial_numbers(cells):
        return pd.Series(as_texts(cells.to_numpy()), index=cells.index, dtype=object, name=column.name)
    if isinstance(parser, Numbers):
        values: Any = parser.numbers(header)
    elif column.kind == "date":
        values = parser.dates(header or column.name)
    else:
        values = {"species": parser.species, "age": parser.ages, "flag": parser.flags}.get(column.kind, parser.texts)()
    if column.required and not column.blank_ok:
        blank = np.asarray(pd.isna(values)) & ~parser.faulty
        table.report(
            "error", "blank", cells.index[blank], "the cell is blank. Fill it in or remove the row.", column.name
        )
    return pd.Series(values, index=cells.index, dtype=values.dtype, name=column.name)


def _stands_for_no_id(text: str) -> bool:
    return text.lower() in words.NO_ID or not text.strip("?-_.*/ ")


class _Words(Parser):
    """Ids, texts, flags, species, ages and dates."""

    def texts(self) -> NDArray[np.object_]:
        found = self.distinct()
        if self.column.name == "redd_id":
            self._blank_stand_ins(found)
        if self.column.kind == "id":
            found.texts = without_idle_decimals([None if text == "None" else text for text in found.texts])
        if self.column.kind == "id" and "#" in "".join(filter(None, found.texts)):
            text = "{values} is a spreadsheet's error, not an id. Restore the id."
            self.report("error", "bad_value", self.each(found, lambda text: text[0] == "#" and text[-1] == "!"), text)
        return found.spread(found.texts)

    def _blank_stand_ins(self, found: Cells) -> None:
        """Read "none" or "?" as no id, since it would make one redd of all that have it."""
        texts = found.texts
        idle = {text for text in texts if text and not text[-1].isdigit() and _stands_for_no_id(text)}
        if idle:
            text = "{values} is read as no id."
            self.report("info", "no_redd_id", self.each(found, idle.__contains__), text)
            found.texts = [None if text in idle else text for text in texts]

    def flags(self) -> Any:
        found = self.distinct()
        flags = [words.FLAGS.get(id_key(text)) if text else None for text in found.texts]
        text = "{values} is neither yes nor no. Correct it, or give its meaning in codes."
        self.report("error", "bad_value", self.each(found, lambda flag: flag is None, flags), text)
        return pd.array(flags, dtype="boolean")[found.codes]

    def species(self) -> NDArray[np.object_]:
        found = self.distinct()
        names = [words.species_named(text) if text else words.UNKNOWN for text in found.texts]
        numeric = {name for name in names if is_fraction(name)}
        text = "{values} is a number, not a species, and is read as unknown. Check whether the cells have slipped."
        self.report("warning", "bad_species", self.each(found, numeric.__contains__, names), text)
        worded = self.each(found, lambda text: squeezed(text) not in words.SPECIES and words.is_word_of_doubt(text))
        self.report("info", "unassigned", worded, "{values} is read as a species that was not identified.")
        return found.spread([None if name in words.NOT_SPECIES or name in numeric else name for name in names])

    def ages(self) -> NDArray[np.float64]:
        found = self.distinct()
        ages = [words.age_named(text) if text else words.UNKNOWN for text in found.texts]
        strange = self.each(found, lambda age: age is None, ages)
        text = "{values} is not an age: 1 is new, 2 measurable, 3 visible, 4 gone and 5 could not be seen. "
        if strange.sum() <= _RARE * len(strange):
            self.report("warning", "unknown_code", strange, text + "It is read as not recorded.")
        elif self.column.lenient and strange.mean() < _SOME and "redd_id" in self.table.headers:
            text += "It is read as not recorded, so a redd with an id still counts once, but is never taken as gone. "
            self.report("warning", "unknown_code", strange, text + "Give its meaning in codes, such as age.X=2.")
        else:
            text += "Correct it, or give the meaning of your own ages in codes, such as age.A=1."
            self.report("error", "unknown_code", strange, text)
        return found.spread([float(age) if age and age.isdigit() else math.nan for age in ages], float)

    def dates(self, header: str) -> NDArray[np.datetime64]:
        if self.cells.dtype.kind == "M":
            stamps = self.cells.dt.tz_localize(None).to_numpy()
            days = stamps.astype("datetime64[D]")
            wild = (days < np.datetime64(str(YEARS.start))) | (days >= np.datetime64(str(YEARS.stop)))
            self.report("error", "bad_date", wild, f"{{values}} {_YEAR_LIMIT}")
            return np.where(wild, np.datetime64("NaT", "D"), days).astype("datetime64[ns]")
        found = self.distinct()
        order, stated = self.table.reading.date_order, order_in_header(header)
        if stated and order not in ("detect", stated):
            text = f"the header suggests {stated}, but the dates are read as {order}, as date_order says."
            self.table.report("info", "date_order", None, text, self.column.name)
        order = stated if stated and order == "detect" else order
        try:
            parsed = days_from([*found.texts, *self.table.parent_dates], order)[: len(found.texts)]
        except UnclearOrder as doubt:
            shown = tuple(doubt.texts[:200])
            rows = self.cells.index[self.each(found, lambda text: any(part in text for part in shown))]
            raise self.table.error(str(doubt).replace("{values}", listed(shown, 3)), rows, self.column.name) from None
        self._refuse_half_converted(found, parsed)
        if order == "detect":
            parsed = self._ask_order(found, parsed)
        if None in parsed[:-1]:
            unread = [text for text, day in zip(found.texts, parsed) if text and day is None]
            wild = set(filter(has_wild_year, unread[:1000]))
            self.report("error", "bad_date", self.each(found, wild.__contains__), f"{{values}} {_YEAR_LIMIT}")
            text = "{values} is not a date" + ("" if order == "detect" else f" in the order {order}")
            bad = self.each(found, (set(unread) - wild).__contains__)
            self.report("error", "bad_date", bad, f"{text}. Write it with its year, as 2021-01-31.")
        return found.spread(parsed, "datetime64[D]").astype("datetime64[ns]")

    def _ask_order(self, found: Cells, parsed: list[Day]) -> list[Day]:
        """Ask where one odd cell would otherwise settle the order of day and month for the whole column."""
        if not (rival := rival_order(found.texts, parsed)):
            return parsed
        order, others = rival
        odd = self.each(found, lambda day: day and day.day > 12, parsed)
        first, other = ("day", "month") if order == "month_first" else ("month", "day")
        spans = [f"{min(filter(None, days))} to {max(filter(None, days))}" for days in (parsed, others)]
        text = (
            f"only {listed(dict.fromkeys(map(cell_text, self.cells[odd])), 3)} shows that the {first} comes first, "
            f"and the dates then run from {spans[0]}. "
            f"If the {other} comes first in the others, they run from {spans[1]}."
        )
        answer = Answer(f"Read the others with the {other} first", word=order)
        rows, as_read = self.cells.index[odd], f"Read all with the {first} first"
        word = self.table.ask("date_order", rows, text, answer, as_read=as_read, column=self.column.name)
        return others if word == order else parsed

    def _refuse_half_converted(self, found: Cells, parsed: list[Any]) -> None:
        """Catch a spreadsheet that took 3/12 for March because it expected the month first, but left 13/12 as text."""
        true = [day for value, day in zip(found.values, parsed) if day and isinstance(value, date)]
        left = [day for value, day in zip(found.values, parsed) if day and isinstance(value, str)]
        if true and left and max(day.day for day in true) <= 12 < min(day.day for day in left):
            as_read, swapped = true + left, [date(day.year, day.day, day.month) for day in true] + left
            if max(swapped) - min(swapped) < max(as_read) - min(as_read):
                mask = found.spread([isinstance(value, date) for value in found.values], bool)
                text = "the spreadsheet seems to have swapped day and month in {values}, and left other dates as text."
                self.report("error", "bad_date", mask, f"{text} Type them again as 2021-01-31.")
