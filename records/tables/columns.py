"""One column of a user's table, typed and checked."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...feedback import Gravity
from ...questions import Answer
from ..values import vocabulary as words
from ..values.cells import Cells, cell_text
from ..values.dates import YEARS, Day, UnclearOrder, days_from, has_wild_year, order_in_header, rival_order
from ..values.ids import are_serial_numbers, id_key, without_idle_decimals
from ..values.numerals import decimal_marks, degrees_from, is_ambiguous, is_fraction, number_from
from ..values.spelling import squeezed
from ..values.units import factor, likely_rival, split_unit, unit_named
from .headers import stated_unit
from .schema import Column
from .table import Severity, Table

_ANGLES = ("longitude", "latitude")
_YEAR_LIMIT = f"is not a date of any survey: years run from {YEARS[0]} to {YEARS[-1]}. Correct the year."
_UNLIKELY = {  # for a column that names no unit: the range of a likely median, and the units that one outside suggests
    "length_m": (25, math.inf, ("km", "mi")),
    "visibility_m": (0, 15, ("cm", "in")),
}
_RARE = 0.005  # a share of unknown ages that shows slips of the pen, not another programme's codes
_SHARE = re.compile(r"%|percent|pct", re.IGNORECASE)
_SOME = 0.25  # a share of unknown ages below which the known ones are taken to be our own codes
_PLAINLY_MARKED = re.compile(r"\A[^.,]*\Z|[.,]\d(?:\d?|\d{3,})$", re.MULTILINE)  # no mark, or one that is decimal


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
    parser = _Parser(table, column, cells)
    if column.kind == "id" and not parser.coded and are_serial_numbers(cells):
        ids = np.fromiter(repr(cells.tolist())[1:-1].split(", "), object, len(cells))  # one call, not one a cell
        return pd.Series(ids, index=cells.index, dtype=object, name=column.name)
    if column.kind in ("number", "count"):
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


def coded_cells(table: Table, column: Column, cells: pd.Series) -> Cells:
    """Give the distinct cells of a column, with the user's codes replaced by their meanings."""
    found = Cells.of(cells, table.where(column=column.name))
    codes = _own_codes(table, column)
    for place, value in enumerate(found.values[:-1] if codes else ()):
        found.texts[place] = codes.get(id_key(found.texts[place] or str(value).strip()), found.texts[place])
    return found


def _own_codes(table: Table, column: Column) -> dict[str, str | None]:
    """Give the meanings of the codes that name a column, by its own name or by the user's header."""
    names = {squeezed(column.name), squeezed(table.headers.get(column.name, column.name))}
    codes = {}
    for key, meaning in table.reading.codes.items():
        name, _, code = key.removeprefix(f"{table.role}.").partition(".")
        if squeezed(name) in names:
            codes[id_key(code.strip())] = cell_text(meaning)
    return codes


def _stands_for_no_id(text: str) -> bool:
    return text.lower() in words.NO_ID or not text.strip("?-_.*/ ")


def _is_count(column: Column) -> bool:
    """Whether a column counts something, even if it may hold an expanded count that is not whole."""
    return column.kind == "count" or column.name in ("count", "true_count", "downstream", "released", "tagged")


class _Parser:
    def __init__(self, table: Table, column: Column, cells: pd.Series) -> None:
        self.table, self.column, self.cells = table, column, cells
        self.faulty = np.zeros(len(cells), dtype=bool)
        self.coded = bool(_own_codes(table, column))

    def distinct(self) -> Cells:
        return coded_cells(self.table, self.column, self.cells)

    def report(self, severity: Severity, check: str, mask: NDArray[np.bool_], text: str) -> None:
        if mask.any():
            self.faulty |= mask
            shown = (cell_text(value) for value in self.cells[mask])
            gravity = (
                None if self.column.lenient and self.column.kind != "age" and severity == "warning" else Gravity.ROWS
            )
            self.table.report(severity, check, self.cells.index[mask], text, self.column.name, shown, gravity)

    def each(self, found: Cells, test: Callable[[Any], Any], parsed: list[Any] | None = None) -> NDArray[np.bool_]:
        """Test each cell that is not blank, or what it was parsed to."""
        items = zip(found.texts, found.texts if parsed is None else parsed)
        return found.spread([text is not None and bool(test(item)) for text, item in items], bool)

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

    def numbers(self, header: str | None) -> NDArray[np.float64]:
        column = self.column
        unit, scale = self._unit(header)
        values = self._plain_numbers()
        if values is None:
            values = self._written_numbers(unit or split_unit(column.name)[1])
        values = np.where(values == -9999, np.nan, values) * scale
        if _is_count(column):
            values = self._ask_thousands(values)
        if unit is None and header is not None:
            self._report_no_unit(values)
        severity: Severity = "warning" if column.lenient else "error"
        remedy = "It is read as not measured." if column.lenient else "Correct it."
        check = "impossible_size" if column.lenient else "bad_value"
        self.report(severity, check, np.isinf(values), f"{{values}} is not a finite number. {remedy}")
        values[self.faulty] = np.nan
        own_unit = f" {split_unit(column.name)[1] or ''}".rstrip()
        if column.kind == "count":
            self.report(severity, check, values % 1 > 0, f"{{values}} is not a whole number. {remedy}")
        if column.minimum is not None:
            text = f"{{values}} is below {column.minimum:g}{own_unit}. {remedy}"
            self.report(severity, check, values < column.minimum, text)
        if column.maximum is not None:
            text = f"{{values}} is above {column.maximum:g}{own_unit}. {remedy}"
            self.report(severity, check, values > column.maximum, text)
        values[self.faulty] = np.nan
        return values

    def _unit(self, header: str | None) -> tuple[str | None, float]:
        """Give the unit that is named for the cells, and the factor that turns it into the column's."""
        stem, wanted = split_unit(self.column.name)
        if wanted is None or header is None:
            return wanted, 1.0
        given, name = self.table.reading.units, self.column.name
        keys = (f"{self.table.role}.{name}", name, stem, header, *(("sizes",) if wanted == "cm" else ()))
        said = next((given[key] for key in keys if key in given), None)
        unit = unit_named(said) if said else stated_unit(self.column, header)
        scale = factor(unit, wanted) if unit else None
        if scale is None and (said or unit):
            raise self.table.error(f"{said or unit} cannot be turned into {wanted}. Correct units.", column=name)
        if unit and unit != wanted:
            self.table.report("info", "units", None, f"converted from {unit} to {wanted}.", name)
        return unit, scale or 1.0

    def _report_no_unit(self, values: NDArray[np.float64]) -> None:
        """Say which unit is taken, and ask if the values do not suit it. The tools that use sizes check those."""
        name, wanted = self.column.name, split_unit(self.column.name)[1]
        values = values[np.isfinite(values) & (values > 0)]
        if wanted is None or wanted == "pct" or not len(values):
            return
        text, middle = f"no unit is named, so it is taken as {wanted}.", float(np.median(values))
        low, high, rivals = _UNLIKELY.get(name, (0, math.inf, ()))
        if low <= middle <= high:
            text += f" If it is not, set units, such as {name}={likely_rival(wanted)}."
            self.table.report("info", "units", None, text, name)
            return
        figures = " or ".join(f"{middle * (factor(unit, wanted) or 1):,.4g} {wanted} if in {unit}" for unit in rivals)
        answers = [Answer(f"Read as {unit}", {"units": {f"{self.table.role}.{name}": unit}}) for unit in rivals]
        text += f" The middle value is then {middle:,.4g} {wanted}, which is unlikely. It is {figures}."
        self.table.ask("units", None, text, *answers, as_read=f"Read as {wanted}", column=name)

    def _ask_thousands(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Ask whether a count of 1.000 is a thousand, unless the column is all written to three decimals."""
        if self.cells.dtype.kind != "O" or self.table.reading.decimal_mark != "detect":
            return values
        found = self.distinct()
        written = [text for text, value in zip(found.texts, found.values) if text and isinstance(value, str)]
        doubtful = {text for text in written if text[-4:-3] == "." and is_ambiguous(text)}
        if not doubtful or decimal_marks(written) or len(doubtful) == len(written) > 2:
            return values
        mask = self.each(found, doubtful.__contains__) & (values < 1000)
        other = np.where(mask, np.round(values * 1000), values)
        text = (
            f"the point in {listed(sorted(doubtful), 3)} is read as a decimal one, and the column adds up to "
            f"{np.nansum(values):,.10g}. If it parts the thousands, the column adds up to {np.nansum(other):,.10g}."
        )
        answer, rows = Answer("Read as thousands", word="thousands"), self.cells.index[mask]
        word = self.table.ask("thousands", rows, text, answer, as_read="Read as decimals", column=self.column.name)
        return other if word == answer.word else values

    def _plain_numbers(self) -> NDArray[np.float64] | None:
        """Give the numbers at once where they are stored as numbers, or written as a program would."""
        if self.coded:
            return None
        if self.cells.dtype.kind in "iufb":
            return np.array(self.cells.to_numpy(dtype=float, na_value=np.nan))
        if self.table.reading.decimal_mark != "detect" or not self.table.delimiter:
            return None
        cells = self.cells.to_numpy(dtype=object)
        filled = pd.notna(cells) & (cells != "NA")
        try:
            joined = "\n".join(cells[filled])
            if "_" in joined or (self.table.delimiter != "," and not _PLAINLY_MARKED.search(joined)):
                return None
            if self.table.delimiter != "," and "." not in joined:
                joined = joined.replace(",", ".")
            values = np.full(len(cells), np.nan)
            values[filled] = list(map(float, joined.split("\n"))) if filled.any() else np.nan
        except (TypeError, ValueError):
            return None
        return values

    def _written_numbers(self, unit: str | None) -> NDArray[np.float64]:
        found = self.distinct()
        found.texts = [
            None if text == "None" or (text or "").lower() in words.NO_VALUE else text for text in found.texts
        ]
        written = [text for text, value in zip(found.texts, found.values) if text and isinstance(value, str)]
        angle = self.column.name in _ANGLES
        mark = "." if angle else self._decimal_mark(found, written)
        parsed = []
        for text, value in zip(found.texts, found.values):
            number = math.nan if text is None or not angle else degrees_from(text)
            if text is not None and math.isnan(number):
                number = number_from(text, mark if isinstance(value, str) else ".", unit)
            parsed.append(math.nan if text and _is_count(self.column) and _SHARE.search(text) else number)
        bad = self.each(found, math.isnan, parsed)
        kind = "an angle" if angle else "a count" if _is_count(self.column) and "%" in "".join(written) else "a number"
        if self.column.lenient:
            self.report("warning", "bad_value", bad, "{values} is not a number. It is read as not measured.")
        else:
            self.report("error", "bad_value", bad, f"{{values}} is not {kind}. Correct it.")
        return found.spread(parsed, float)

    def _decimal_mark(self, found: Cells, written: list[str]) -> str:
        """Settle what 1,234 or 1.234 means: by the option, the column, the rest of the table, or else by asking."""
        table = self.table
        if table.reading.decimal_mark != "detect":
            return "," if table.reading.decimal_mark == "comma" else "."
        doubtful = {text for text in written if len(text) < 20 and is_ambiguous(text)}
        if not doubtful:
            return "."
        commas = {"," in text for text in doubtful}
        marks = decimal_marks(written)
        if not marks and (table.delimiter == "," or (commas == {False} and table.delimiter != ";")):
            return "."
        if not marks and self.column.kind == "count" and commas == {True}:
            return "."
        for name in [name for name in table.data if table.data[name].dtype.kind == "O" and not marks]:
            marks |= decimal_marks(value for value in Cells.of(table.data[name]).values if isinstance(value, str))
        if len(marks) == 1:
            return marks.pop()
        if commas == {False} and table.delimiter != ";" and "," not in decimal_marks(written):
            return "."
        text = f"the mark in {listed(sorted(doubtful), 3)} may be a decimal one or may part the thousands. "
        rows = self.cells.index[self.each(found, doubtful.__contains__)]
        raise table.error(text + "Set decimal_mark to point or comma.", rows, self.column.name)
