"""A report as one self-contained web page."""

from __future__ import annotations

import base64
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import require
from ...feedback import progress
from ..wording import heading, number
from .document import Document, Listing, Picture

_TEMPLATE = Path(__file__).parents[2] / "resources" / "templates" / "report.html"
_MOST_ROWS = 300  # longer tables are in the workbook alone


def page(document: Document) -> bytes:
    """Render a report. Every value is escaped."""
    environment = require("jinja2", "Writing the report").Environment(autoescape=True, trim_blocks=True)
    counts = {"Table": 0, "Figure": 0}
    sections = []
    for done, section in enumerate(document.sections):
        progress(done / len(document.sections))
        exhibits = []
        for exhibit in section.exhibits:
            if isinstance(exhibit, Picture) or exhibit.on_page:
                kind = "Figure" if isinstance(exhibit, Picture) else "Table"
                counts[kind] += 1
                exhibits.append({"label": f"{kind} {counts[kind]}", "caption": exhibit.caption, **_content(exhibit)})
        sections.append((section, exhibits))
    template = environment.from_string(_TEMPLATE.read_text(encoding="utf-8"))
    text: str = template.render(document=document, sections=sections)
    return text.encode("utf-8")


def _content(exhibit: Listing | Picture) -> dict[str, Any]:
    if isinstance(exhibit, Picture):
        return {"png": base64.b64encode(exhibit.draw()).decode("ascii")}
    data = exhibit.data
    if len(data) > _MOST_ROWS:
        return {"elsewhere": f'Its {len(data):,} rows are in the workbook, on the sheet "{exhibit.name}".'}
    columns = [data.iloc[:, place] for place in range(data.shape[1])]
    numeric = [pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column) for column in columns]
    return {
        "headings": list(zip(map(heading, data.columns), numeric)),
        "rows": [list(zip(row, numeric)) for row in zip(*map(_cells, columns))],
    }


def _cells(column: pd.Series) -> list[str]:
    """Write a column's values, its numbers all to one precision."""
    if pd.api.types.is_bool_dtype(column):
        return ["" if pd.isna(value) else "yes" if value else "no" for value in column]
    if pd.api.types.is_numeric_dtype(column):
        values = column.astype(float)
        largest = values.abs().max()
        digits = 0 if (values.dropna() % 1 == 0).all() else 3 if largest < 1 else 2 if largest < 10 else 1
        return ["" if pd.isna(value) else number(value, digits) for value in values]
    return [
        "" if pd.isna(value) else f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else str(value)
        for value in column
    ]
