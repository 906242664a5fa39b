"""The time between carcass surveys, from a table of intervals or from the histories."""

from __future__ import annotations

import numpy as np

from ...errors import counted, listed
from ...feedback import Gravity, note, warn
from ..arrays import Floats
from ..tables.columns import parse_column
from ..tables.schema import Column
from ..tables.table import Table
from ..values.spelling import squeezed
from .histories import Captures, own_headers
from .own_columns import account_for


def interval_lengths(intervals: Table | None, captures: Captures) -> Floats:
    """Give the time between occasions: from the table if it has it, else from the histories' dates, else all 1."""
    count = len(captures.occasions) - 1
    lengths = None if intervals is None else _stated_lengths(intervals, captures.occasions)
    if lengths is None:
        lengths = np.ones(count) if captures.times is None else np.diff(captures.times)
        if np.ptp(lengths) > 0:
            note(f"The histories give intervals between occasions of {listed(map('{:g}'.format, lengths), 60)}.")
    return lengths


def _stated_lengths(table: Table, occasions: list[str]) -> Floats | None:
    count, headers, rows = len(occasions) - 1, own_headers(table), len(table.data)
    wanted = f"{len(occasions)} occasions need {count} lengths, in one row or in one column called interval"
    if rows == 1 and len(headers) > 1:
        first = squeezed(headers[0])
        labelled = len(headers) > count and first != squeezed(occasions[0]) and not any(map(str.isdigit, first))
        cells = [parse_column(table, Column(header, "number", "")).iloc[0] for header in headers[labelled:]]
        lengths = np.array(cells, dtype=float)
        for header in headers[labelled:]:
            table.account(header, "interval", "one of a row of lengths")
    elif rows not in (count, count + 1):
        raise table.error(f"there are {counted(rows, 'row')} under the header, but {wanted}.")
    else:
        _sort_occasions(table)
        if "interval" in table or (len(headers) == 1 and not table.headers):
            column = "interval" if "interval" in table else headers[0]
            account_for(table, column, "interval", "the only column")
            lengths = parse_column(table, Column(column, "number", "")).to_numpy(dtype=float)
        elif "date" in table and rows == count + 1:
            lengths = table.data["date"].diff().dt.days.to_numpy(dtype=float)
        else:
            warn(
                f"{table.name} has neither an interval column nor a date for each occasion, so it gives no lengths. "
                f"If one of its columns ({listed(headers, 30)}) does, set columns: intervals.interval=YourHeader.",
                Gravity.MISREAD,
            )
            return None
    if len(lengths) == count + 1 and not (lengths[0] > 0 and lengths[-1] > 0):
        lengths = lengths[:-1] if lengths[0] > 0 else lengths[1:]
    if len(lengths) != count:
        raise table.error(f"there are {len(lengths)} lengths, but {wanted}.")
    if not (lengths > 0).all():
        raise table.error(f"interval {listed(np.flatnonzero(~(lengths > 0)) + 1)} is blank or not above 0. Correct it.")
    table.tally["interval"] = count
    return np.asarray(lengths)


def _sort_occasions(table: Table) -> None:
    for key in ("date", "occasion"):
        if key in table:
            table.refuse(table.data[key].isna(), "the cell is blank. Fill it in.", key)
            table.refuse(table.data[key].duplicated(keep=False), "{values} is repeated. Give it one row.", key)
            table.data = table.data.sort_values(key)
            return
