"""An output as a few lines for a terminal: what each row is about and its main figures."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any
from unicodedata import east_asian_width

import pandas as pd

from ..errors import counted
from .declaration import FIGURES, Output

WIDTH = 100
_GAP = "  "
_OF_THE_RUN = ("confidence", "method", "seed")


def summary(output: Output, table: pd.DataFrame, most_rows: int) -> str:
    """Show an output's main columns. What every row has in common is said once, and no cell is ever cut."""
    if table.empty:
        return f"{output.label}: none"
    names = [name for name in table.columns if name != "geometry"]
    wanted = output.shown or (FIGURES if "estimate" in names else ())
    main = [name for name in wanted if name in names] or names
    labels = [name for name in names[: names.index(main[0])] if name not in main]
    labels += [name for name in names if name in _OF_THE_RUN and name not in (*labels, *main)]
    shared = [name for name in labels if table[name].nunique(dropna=False) == 1]
    half = most_rows // 2
    rows = table if len(table) <= most_rows else pd.concat([table.head(half), table.tail(half)])
    cells = {name: [_text(value, name) for value in rows[name]] for name in (*labels, *main)}
    numbers = {name for name in cells if pd.api.types.is_numeric_dtype(table[name])}
    widths, above = _layout({name: texts for name, texts in cells.items() if name not in shared}, numbers)

    def line(texts: Mapping[str, str]) -> str:
        room = {name: " " * (width - _width(texts[name])) for name, width in widths.items()}
        return _GAP.join(room[n] + texts[n] if n in numbers else texts[n] + room[n] for n in widths).rstrip()

    facts = [counted(len(table), "row"), *(f"{name} {cells[name][0]}" for name in shared if cells[name][0])]
    lines = [*textwrap.wrap(f"{output.label}: {', '.join(facts)}", WIDTH), line({name: name for name in widths})]
    heading = ""
    for row in range(len(rows)):
        if row == half and len(rows) < len(table):
            lines.append(f"... {counted(len(table) - len(rows), 'more row')} ...")
        last, heading = heading, "; ".join(f"{name}: {cells[name][row]}" for name in above)
        if heading != last:
            lines += ["", *textwrap.wrap(heading, WIDTH)]
        lines.append(line({name: cells[name][row] for name in widths}))
    if hidden := len(names) - len(widths) - len(above) - len(shared):
        lines.append(f"The whole table has {counted(hidden, 'more column')}.")
    return "\n".join(lines)


def _layout(cells: Mapping[str, list[str]], numbers: set[str]) -> tuple[dict[str, int], list[str]]:
    """Give the width of each column, and the texts that are too wide for one and so stand above their rows."""
    widths = {name: max(map(_width, [name, *texts])) for name, texts in cells.items()}
    while sum(widths.values()) + len(_GAP) * (len(widths) - 1) > WIDTH:
        texts = [name for name in widths if name not in numbers]
        del widths[max(texts, key=widths.__getitem__) if texts else list(widths)[-1]]
    return widths, [name for name in cells if name not in widths and name not in numbers]


def _width(text: str) -> int:
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def _text(value: Any, column: str = "") -> str:
    """Write a cell. A large number keeps all its whole digits, and degrees are good to a metre.

    >>> [_text(value) for value in (1234567.89, 137.776, 0.04567, 2021, 3.0, None)]
    ['1234567.9', '137.8', '0.04567', '2021', '3', '']
    >>> _text(-125.934068, "start_longitude")
    '-125.93407'
    """
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, float) and column.endswith(("latitude", "longitude")):
        return f"{value:.5f}"
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0") if abs(value) >= 100 else f"{value:.4g}"
    return " ".join(str(value).split())
