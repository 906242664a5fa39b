"""Excel workbooks as grids of cells. Formulas are never run: a cell gives the value that was saved with it."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import Cancelled, InputError, listed, require
from ...feedback import stop_if_cancelled
from ..limits import MAX_DATABASE_BYTES, MAX_UNPACKED_BYTES, check_limit, check_shape

_UNSAVED_FORMULA = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>]*><f[ >][^<]*</f>(?:<v ?/>|<v></v>)?</c>'  # "str" may truly be empty
)
_MERGED_DOWN = re.compile(rb'<mergeCell ref="(([A-Z]+)\d+:\2\d+)"')
_HIDDEN_ROW = re.compile(rb'<row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')


def packed_names(path: Path, name: str) -> list[str]:
    """List what a ZIP file or workbook holds, refusing one that would unpack to a great size."""
    try:
        with zipfile.ZipFile(path) as archive:
            parts = archive.infolist()
    except zipfile.BadZipFile:
        raise InputError(f"{name} is damaged or cut short. Save it again.") from None
    names = [part.filename for part in parts]
    limit = MAX_DATABASE_BYTES if is_packed_database(names) else MAX_UNPACKED_BYTES
    check_limit(name, sum(part.file_size for part in parts), limit, "bytes once unpacked")
    return names


def is_packed_database(names: Sequence[str]) -> bool:
    """Whether the files of a ZIP file are a geodatabase or a GeoPackage, which is never unpacked whole."""
    return "xl/workbook.xml" not in names and any(name.lower().endswith((".gdbtable", ".gpkg")) for name in names)


class Workbook:
    """An .xlsx file, read through a copy in memory so that the file is never held open."""

    def __init__(self, path: Path, name: str) -> None:
        self.name, self.content = name, path.read_bytes()
        openpyxl = require("openpyxl", "Reading Excel workbooks")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and validation, which are not read
                self.book = openpyxl.load_workbook(io.BytesIO(self.content), read_only=True, data_only=True)
        except Exception as error:  # openpyxl lets those of its ZIP and XML readers through
            raise InputError(f"{name} cannot be read as a workbook ({error}). Save it again as .xlsx.") from error
        self.sheets = [sheet.title for sheet in self.book.worksheets]
        self.visible = [sheet.title for sheet in self.book.worksheets if sheet.sheet_state == "visible"]

    def grid(self, title: str, most_rows: int | None = None) -> NDArray[np.object_]:
        """Give the cells of a sheet, or of its first rows."""
        sheet = self.book[title]
        sheet.reset_dimensions()  # the stated size is often wrong
        rows: dict[int, tuple[Any, ...]] = {}
        width = 0
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                for number, row in enumerate(sheet.iter_rows(values_only=True, max_row=most_rows)):
                    if row.count(None) < len(row):
                        filled = len(row) - next(back for back, cell in enumerate(reversed(row)) if cell is not None)
                        rows[number], width = row[:filled], max(width, filled)
                        check_shape(self.name, number, width)
                    if number % 2000 == 0:
                        stop_if_cancelled()
        except (InputError, Cancelled):
            raise
        except Exception as error:
            raise InputError(f'{self.name}: sheet "{title}" is damaged ({error}). Save it again.') from error
        grid = np.full((max(rows, default=-1) + 1, width), None, dtype=object)
        for number, row in rows.items():
            grid[number, : len(row)] = row
        if most_rows is None:
            self._mend(grid, sheet)
        return grid

    def hidden_rows(self, title: str) -> list[int]:
        """Give the numbers of the rows that are hidden, by hand or by a filter."""
        xml = self._xml(self.book[title])
        return [int(row) for row in _HIDDEN_ROW.findall(xml)] if b"hidden=" in xml else []

    def _xml(self, sheet: Any) -> bytes:
        with zipfile.ZipFile(io.BytesIO(self.content)) as archive:
            return archive.read(sheet._worksheet_path)

    def _mend(self, grid: NDArray[np.object_], sheet: Any) -> None:
        """Fill cells that are merged downwards, and refuse formulas whose values were never worked out."""
        from openpyxl.utils import range_boundaries

        xml = self._xml(sheet)
        if cells := [cell.decode() for cell in _UNSAVED_FORMULA.findall(xml)]:
            text = "holds a formula with no saved value. Open the workbook in a spreadsheet program and save it."
            raise InputError(f"{self.name}: cell {listed(cells)} {text}")
        for cells_merged, _ in _MERGED_DOWN.findall(xml):
            column, top, _, bottom = range_boundaries(cells_merged.decode())
            if top <= len(grid) and column <= grid.shape[1]:
                grid[top:bottom, column - 1] = grid[top - 1, column - 1]


class OldWorkbook:
    """An .xls file of Excel 97 to 2003, with the methods of a `Workbook`."""

    def __init__(self, path: Path, name: str) -> None:
        self.xlrd = require("xlrd", "Reading .xls workbooks")
        content = path.read_bytes()
        try:
            self.book = self.xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
        except Exception as error:  # xlrd lets those of its byte readers through
            text = "If it has a password, take that off. Save it again as .xlsx."
            raise InputError(f"{name} cannot be read as a workbook ({error}). {text}") from error
        self.sheets = self.book.sheet_names()
        self.visible = [sheet.name for sheet in self.book.sheets() if not sheet.visibility]

    def grid(self, title: str, most_rows: int | None = None) -> NDArray[np.object_]:
        """Give the cells of a sheet, or of its first rows."""
        sheet = self.book.sheet_by_name(title)
        grid = np.full((min(sheet.nrows, most_rows or sheet.nrows), sheet.ncols), None, dtype=object)
        for number in range(len(grid)):
            grid[number] = [self._value(cell) for cell in sheet.row(number)]
        for top, bottom, left, right in sheet.merged_cells:
            if right - left == 1 and top < len(grid) and left < sheet.ncols:
                grid[top:bottom, left] = grid[top, left]
        return grid

    def hidden_rows(self, title: str) -> list[int]:
        """Give the numbers of the rows that are hidden, by hand or by a filter."""
        return sorted(row + 1 for row, info in self.book.sheet_by_name(title).rowinfo_map.items() if info.hidden)

    def _value(self, cell: Any) -> Any:
        xlrd = self.xlrd
        if cell.ctype == xlrd.XL_CELL_DATE:
            with suppress(OverflowError, ValueError):
                stamp = xlrd.xldate_as_datetime(cell.value, self.book.datemode)
                return stamp.time() if 0 <= cell.value < 1 else stamp
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if isinstance(cell.value, float) and cell.value.is_integer():
            return int(cell.value)
        return None if cell.value == "" else cell.value
