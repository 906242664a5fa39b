"""One column of a user's table, typed and checked."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ..values import vocabulary as words
from ..values.cells import Cells, cell_text
from ..values.dates import UnclearOrder, days_from, order_in_header
from ..values.ids import are_serial_numbers, id_key, without_idle_decimals
from ..values.numerals import decimal_marks, degrees_from, is_ambiguous, is_fraction, number_from
from ..values.spelling import squeezed
from ..values.units import factor, split_unit, unit_named
from .headers import stated_unit
from .schema import Column
from .table import Severity, Table

_ANGLES = ("longitude", "latitude")
_RARE = 0.005  # a share of unknown ages that shows slips of the pen, not another programme's codes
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
    codes = {}
    for key, meaning in table.reading.codes.items():
        name, _, code = key.partition(".")
        if name == column.name:
            codes[id_key(code.strip())] = cell_text(meaning)
    for place, value in enumerate(found.values[:-1] if codes else ()):
        found.texts[place] = codes.get(id_key(found.texts[place] or str(value).strip()), found.texts[place])
    return found


class _Parser:
    def __init__(self, table: Table, column: Column, cells: pd.Series) -> None:
        self.table, self.column, self.cells = table, column, cells
        self.faulty = np.zeros(len(cells), dtype=bool)
        self.coded = any(key.startswith(f"{column.name}.") for key in table.reading.codes)

    def distinct(self) -> Cells:
        return coded_cells(self.table, self.column, self.cells)

    def report(self, severity: Severity, check: str, mask: NDArray[np.bool_], text: str) -> None:
        if mask.any():
            self.faulty |= mask
            shown = (cell_text(value) for value in self.cells[mask])
            self.table.report(severity, check, self.cells.index[mask], text, self.column.name, shown)

    def each(self, found: Cells, test: Callable[[Any], Any], parsed: list[Any] | None = None) -> NDArray[np.bool_]:
        """Test each cell that is not blank, or what it was parsed to."""
        items = zip(found.texts, found.texts if parsed is None else parsed)
        return found.spread([text is not None and bool(test(item)) for text, item in items], bool)

    def texts(self) -> NDArray[np.object_]:
        found = self.distinct()
        if self.column.kind == "id":
            found.texts = without_idle_decimals([None if text == "None" else text for text in found.texts])
        if self.column.kind == "id" and "#" in "".join(filter(None, found.texts)):
            text = "{values} is a spreadsheet's error, not an id. Restore the id."
            self.report("error", "bad_value", self.each(found, lambda text: text[0] == "#" and text[-1] == "!"), text)
        return found.spread(found.texts)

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
        own = {words.species_named(meaning) for meaning in self.table.reading.codes.values()} | {"all", *numeric}
        strange = set(names) - set(words.SPECIES.values()) - own
        for name in sorted(strange)[:20]:
            close = difflib.get_close_matches(squeezed(name), words.SPECIES, 1, 0.8)
            if close or len(name) <= 4:
                guess = words.SPECIES[close[0]] if close else "coho"
                text = f'{{values}} is counted as a species of its own. If it is not, set codes: "{name}={guess}", say.'
                self.report("warning", "unknown_code", self.each(found, name.__eq__, names), text)
        return found.spread([None if name in words.NOT_SPECIES or name in numeric else name for name in names])

    def ages(self) -> NDArray[np.float64]:
        found = self.distinct()
        ages = [words.age_named(text) if text else words.UNKNOWN for text in found.texts]
        strange = self.each(found, lambda age: age is None, ages)
        text = "{values} is not an age: 1 is new, 2 measurable, 3 visible, 4 gone and 5 could not be seen. "
        if strange.sum() <= _RARE * len(strange):
            self.report("warning", "unknown_code", strange, text + "It is read as not recorded.")
        else:
            text += "Correct it, or give the meaning of your own ages in codes, such as age.A=1."
            self.report("error", "unknown_code", strange, text)
        return found.spread([float(age) if age and age.isdigit() else math.nan for age in ages], float)

    def dates(self, header: str) -> NDArray[np.datetime64]:
        if self.cells.dtype.kind == "M":
            stamps = self.cells.dt.tz_localize(None).to_numpy()
            days = stamps.astype("datetime64[D]")
            wild = (days < np.datetime64("1850")) | (days >= np.datetime64("2200"))
            self.report("error", "bad_date", wild, "{values} is not a date of any survey. Correct it.")
            return np.where(wild, np.datetime64("NaT", "D"), days).astype("datetime64[ns]")
        found = self.distinct()
        order = self.table.reading.date_order
        try:
            texts = [*found.texts, *self.table.parent_dates]
            parsed = days_from(texts, order_in_header(header) or order)[: len(found.texts)]
        except UnclearOrder as doubt:
            shown = tuple(doubt.texts[:200])
            rows = self.cells.index[self.each(found, lambda text: any(part in text for part in shown))]
            raise self.table.error(str(doubt).replace("{values}", listed(shown, 3)), rows, self.column.name) from None
        self._refuse_half_converted(found, parsed)
        text = "{values} is not a date" + ("" if order == "detect" else f" in the order {order}")
        bad = self.each(found, lambda day: day is None, parsed)
        self.report("error", "bad_date", bad, f"{text}. Write it with its year, as 2021-01-31.")
        return found.spread(parsed, "datetime64[D]").astype("datetime64[ns]")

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
            values = self._written_numbers(unit)
        values = np.where(values == -9999, np.nan, values) * scale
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
        """Give the unit of the cells, and the factor that turns it into the column's."""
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
        if unit is None and wanted != "pct" and self.cells.notna().any():
            other = next(own for own in ("ft", "m", "ft2", "m2", "cms", "cfs") if own != wanted and factor(own, wanted))
            text = f"no unit is named, so it is taken as {wanted}. If it is not, set units, such as {name}={other}."
            self.table.report("info", "units", None, text, name)
        elif unit and unit != wanted:
            self.table.report("info", "units", None, f"converted from {unit} to {wanted}.", name)
        return unit or wanted, scale or 1.0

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
            parsed.append(number)
        bad = self.each(found, math.isnan, parsed)
        if self.column.lenient:
            self.report("warning", "bad_value", bad, "{values} is not a number. It is read as not measured.")
        else:
            self.report(
                "error", "bad_value", bad, f"{{values}} is not {'an angle' if angle else 'a number'}. Correct it."
            )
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
