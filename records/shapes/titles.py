"""What stands above a sheet's headers and holds for all its rows: "Survey date: 4 Nov 2024", "Stream: Bear Creek"."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..clues.profile import Profile, is_date, phrase
from ..tables.layout import Expected
from ..tables.table import Table
from ..tables.wide import is_wide
from ..values.spelling import squeezed

_OF_A_DAY = re.compile(r"((date|day|jour|survey|surveyed|visit|visite|sample|releve|of|on|de|du|la) ?)*")


def fill_from_titles(tables: Sequence[Table], expected: Expected) -> None:
    """Give the parts of a table the day that their titles state, and the place too if it tells them apart."""
    stated = [_stated(table, expected) for table in tables]
    for name in ("date", "stream", "reach_id"):
        values = [own.get(name) for own in stated]
        if name != "date" and (None in values or len(set(values)) == 1):
            continue
        for table, found in zip(tables, values):
            if found:
                table.data[name] = found
                table.report("info", "title_rows", None, f'"{found}", above the headers, is read as the {name}.')


def _stated(table: Table, expected: Expected) -> dict[str, str]:
    """Give the value that the title rows state for each column that the table lacks."""
    if not table.titles:
        return {}
    headers = [str(name) for name in table.data.columns]
    declined = {key.removeprefix(f"{table.role}.") for key in expected.reading.columns}
    lacking = {own.name for own in expected.schema.columns} - expected.named(headers) - declined
    found: dict[str, set[str]] = {}
    for label, value in _labelled(table.titles):
        of_day = is_date(value) and not value.isdigit() and _OF_A_DAY.fullmatch(phrase(label))
        name = "date" if of_day else expected.column_of(label)
        if name in lacking and (of_day or name != "date") and not (label and _comes_again(table, label)):
            found.setdefault(name, set()).add(value.removesuffix(" 00:00:00"))
    if "date" in found and _has_own_time(table, headers, expected):
        del found["date"]
    return {name: values.pop() for name, values in found.items() if len(values) == 1}


def _labelled(rows: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
    """Pair each text with the label before it, in its own cell or the last. One alone in its row has none."""
    pairs = []
    for row in rows:
        texts = [text for text in row if text]
        pairs += [(label.rstrip(": "), value) for label, value in zip(["", *texts], texts) if label or not texts[1:]]
        pairs += [(label, value) for label, colon, value in (text.partition(": ") for text in texts) if colon]
    return pairs


def _comes_again(table: Table, label: str) -> bool:
    """Whether the label is also among the rows, as where forms stand one below another."""
    texts = (text for name in table.data.columns for text in Profile(name, name, table.data[name]).rows_by_text)
    return any(squeezed(text.partition(":")[0]) == squeezed(label) for text in texts)


def _has_own_time(table: Table, headers: Sequence[str], expected: Expected) -> bool:
    """Whether the rows say when they are of, so that a date above them is that of something else, such as printing."""
    if is_wide(headers) or expected.by_year(headers) or "season" in expected.named(headers):
        return True
    columns = [Profile(name, name, table.data[name]) for name in headers]
    return any(
        own.says("date") or squeezed(own.header) in ("year", "month", "week") or own.share(_is_written_date)
        for own in columns
    )


def _is_written_date(text: str) -> bool:
    return len(text) > 6 and is_date(text)
