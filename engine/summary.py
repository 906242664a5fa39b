"""An output as a few lines for a terminal: what each row is about and its main figures."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import pandas as pd

from ..errors import counted
from .declaration import Output

WIDTH = 100
_MOST_ROWS = 40
_GAP = "  "
_ROOMY = 24  # text is wrapped to less than this only to keep a label or a figure in view
_OF_THE_RUN = ("confidence", "method", "seed")


def summary(output: Output, table: pd.DataFrame) -> str:
    """Show the output's figures, the labels that tell its rows apart, and as many other columns as fit."""
    names = [name for name in table.columns if name != "geometry"]
    figures = [name for name in output.figures if name in names]
    labels = names[: names.index(figures[0])] if figures else []
    shared = [name for name in names if name in (*labels, *_OF_THE_RUN) and table[name].nunique(dropna=False) == 1]
    rows = table if len(table) <= _MOST_ROWS else pd.concat([table.head(_MOST_ROWS // 2), table.tail(_MOST_ROWS // 2)])
    cells = {name: [_text(value) for value in rows[name]] for name in names}
    numbers = {name for name in names if pd.api.types.is_numeric_dtype(table[name])}
    needed = [name for name in (*labels, *figures) if name not in shared]
    widths = _widths({name: cells[name] for name in names if name not in shared}, needed, numbers)

    facts = [counted(len(table), "row"), *(f"{name} {cells[name][0]}" for name in shared if cells[name][0])]
    lines = textwrap.wrap(f"{output.label}: {', '.join(facts)}", WIDTH)
    lines += _lines({name: str(name) for name in widths}, widths, numbers)
    for row in range(len(rows)):
        if len(rows) < len(table) and row == _MOST_ROWS // 2:
            lines.append(f"... {counted(len(table) - len(rows), 'more row')} ...")
        lines += _lines({name: cells[name][row] for name in widths}, widths, numbers)
    if hidden := len(names) - len(widths) - len(shared):
        lines.append(f"The whole table has {counted(hidden, 'more column')}.")
    return "\n".join(lines)


def _widths(cells: Mapping[str, Sequence[str]], needed: Sequence[str], numbers: set[str]) -> dict[str, int]:
    """Choose the columns, in the table's order. Text may wrap, but a number is never cut."""
    whole = {name: max(len(str(name)), *map(len, texts)) for name, texts in cells.items()}
    wanted = {name: width if name in numbers else min(width, _ROOMY) for name, width in whole.items()}
    chosen = list(needed)
    room = WIDTH + len(_GAP) - sum(whole[name] + len(_GAP) for name in chosen)
    for name in (name for name in cells if name not in needed):
        room -= wanted[name] + len(_GAP)
        if room < 0:
            break
        chosen.append(name)
    widths = {name: whole[name] for name in cells if name in chosen}
    while sum(widths.values()) + len(_GAP) * (len(widths) - 1) > WIDTH:
        widest = max(widths, key=lambda name: 0 if name in numbers else widths[name])
        if widest in numbers or widths[widest] == 1:
            break
        widths[widest] -= 1
    return widths


def _lines(row: Mapping[str, str], widths: Mapping[str, int], numbers: set[str]) -> Iterator[str]:
    for parts in zip_longest(*(textwrap.wrap(row[name], width) for name, width in widths.items()), fillvalue=""):
        padded = (
            part.rjust(widths[name]) if name in numbers else part.ljust(widths[name])
            for name, part in zip(widths, parts)
        )
        yield _GAP.join(padded).rstrip()


def _text(value: Any) -> str:
    """Write a cell. A large number keeps all its whole digits.

    >>> [_text(value) for value in (1234567.89, 137.776, 0.04567, 2021, 3.0, None)]
    ['1234567.9', '137.8', '0.04567', '2021', '3', '']
    """
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0") if abs(value) >= 100 else f"{value:.4g}"
    return str(value)
