"""A report as an Excel workbook, with real numbers and dates."""

from __future__ import annotations

import io
import math
import numbers
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from .document import Document, Listing

_BOLD = Font(bold=True)


def workbook(document: Document) -> bytes:
    """Write a sheet for each table, the totals first, and one with the report's text and the tables' captions."""
    book = Workbook()
    about = book.active
    about.title = "about"
    about.column_dimensions["A"].width = 130
    lines = [(document.title, True), (document.subtitle, False)]
    for section in document.sections:
        listings = [exhibit for exhibit in section.exhibits if isinstance(exhibit, Listing) and exhibit.name]
        texts = [*section.paragraphs, *section.points, *(f'Sheet "{own.name}": {own.caption}' for own in listings)]
        lines += [("", False), (section.title, True), *((text, False) for text in texts)] if texts else []
        for listing in listings:
            _fill(book.create_sheet(listing.name), listing.data)
    for row, (text, bold) in enumerate(lines, 1):
        cell = _put(about, row, 1, text)
        cell.font, cell.alignment = Font(bold=bold), Alignment(wrap_text=True, vertical="top")
    book.move_sheet(about, len(book.sheetnames) - 1)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill(sheet: Any, data: pd.DataFrame) -> None:
    for place, name in enumerate(data.columns, 1):
        values = data.iloc[:, place - 1].tolist()
        _put(sheet, 1, place, str(name)).font = _BOLD
        for row, value in enumerate(values, 2):
            _put(sheet, row, place, value)
        widest = max([len(str(name)), *(len(value) for value in values if isinstance(value, str))])
        sheet.column_dimensions[get_column_letter(place)].width = min(max(widest + 2, 12), 70)
    sheet.freeze_panes = "A2"


def _put(sheet: Any, row: int, column: int, value: Any) -> Any:
    cell = sheet.cell(row, column)
    if pd.isna(value) or value == "":
        return cell
    if isinstance(value, pd.Timestamp):
        cell.value, cell.number_format = value.date(), "yyyy-mm-dd"
    elif isinstance(value, (bool, np.bool_)):
        cell.value = bool(value)
    elif isinstance(value, numbers.Real) and math.isfinite(value):
        cell.value = value
        if value % 1:
            cell.number_format = "#,##0.0" if abs(float(value)) >= 10 else "0.000"
    else:
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", str(value))
        cell.data_type = "s"  # never a formula, whatever it starts with
    return cell
