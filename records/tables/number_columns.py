"""A column of numbers: its decimal mark, its unit and its limits."""

from __future__ import annotations

import math
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import listed
from ...questions import Answer
from ..values import vocabulary as words
from ..values.cells import Cells
from ..values.numerals import decimal_marks, degrees_from, is_ambiguous, number_from
from ..values.units import factor, likely_rival, split_unit, unit_named
from .headers import stated_unit
from .parser import Parser
from .schema import Column
from .table import Severity

_ANGLES = ("longitude", "latitude")
_UNLIKELY = {  # for a column that names no unit: the range of a likely median, and the units that one outside suggests
    "length_m": (25, math.inf, ("km", "mi")),
    "visibility_m": (0, 15, ("cm", "in")),
}
_SHARE = re.compile(r"%|percent|pct", re.IGNORECASE)
_PLAINLY_MARKED = re.compile(r"\A[^.,]*\Z|[.,]\d(?:\d?|\d{3,})$", re.MULTILINE)  # no mark, or one that is decimal


def _is_count(column: Column) -> bool:
    """Whether a column counts something, even if it may hold an expanded count that is not whole."""
    return column.kind == "count" or column.name in ("count", "true_count", "downstream", "released", "tagged")


class Numbers(Parser):
    """Counts and measurements."""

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
