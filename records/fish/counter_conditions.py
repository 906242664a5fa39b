"""The conditions that a counter's detection may depend on, in its trials and on its days."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import InputError, counted, listed
from ...feedback import Gravity, note, warn
from ..tables.columns import parse_column
from ..tables.schema import Column
from ..tables.table import Table
from .own_columns import account_for

_USUAL_CONDITIONS = ("discharge_cfs", "turbidity_ntu", "counter")
_MOST_CONDITIONS = 6


def shared_conditions(counts: Table, trials: Table | None, named: Sequence[str]) -> list[str]:
    """Name the columns that detection may depend on, and type the user's own as numbers or as classes."""
    if trials is None:
        if named:
            raise InputError("conditions are used to model detection, which needs trials. Give trials as well.")
        return []
    usual = [name for name in _USUAL_CONDITIONS if name in trials and trials.data[name].notna().any()]
    for name in usual:
        if name not in counts:
            note(f"{trials.name} has {name} but {counts.name} does not, so detection cannot depend on it.")
    known = {header: name for name, header in trials.headers.items()}
    own = [name for name in dict.fromkeys(named) if known.get(name, name) not in _USUAL_CONDITIONS]
    for name in own:
        if name in trials.headers or name in counts.headers:
            raise InputError(f"conditions names {name}, which is not a condition of the river. Take it out.")
        text = parse_column(trials, Column(name, "text", "")).dropna()
        numeric = pd.to_numeric(text, errors="coerce").notna().mean() > 0.5
        for table in (trials, counts):
            table.data[name] = parse_column(table, Column(name, "number" if numeric else "text", ""))
            account_for(table, name, "condition", "named by conditions")
    names = [name for name in usual if name in counts] + own
    if len(names) > _MOST_CONDITIONS:
        raise InputError(f"Detection could depend on {listed(names, 20)}. Keep to {_MOST_CONDITIONS} conditions.")
    for name in names:
        trials.refuse(trials.data[name].isna(), "the cell is blank. Fill it in or remove the trial.", name)
    return names


def condition_columns(trials: pd.DataFrame, name: str, rows: pd.DataFrame) -> np.ndarray:
    """Code a condition as a standardised number, or as a 0/1 column for each class of the trials but the first."""
    if pd.api.types.is_numeric_dtype(trials[name]):
        return ((rows[name] - trials[name].mean()) / (trials[name].std() or 1)).to_numpy(dtype=float)[:, None]
    classes = sorted(set(trials[name]))
    return (rows[name].to_numpy()[:, None] == np.array(classes[1:] or classes, dtype=object)).astype(float)


def complete_condition(days: pd.DataFrame, name: str, counts: Table, trials: Table) -> pd.Series:
    """Give a condition for every day, carried across blanks, and say where the trials do not cover it."""
    values, worked = days[name], days["operating"] > 0
    numeric = pd.api.types.is_numeric_dtype(trials.data[name])
    if numeric:
        low, high = trials.data[name].min(), trials.data[name].max()
        if beyond := days.loc[worked & ((values < low) | (values > high)), "date"].nunique():
            warn(
                f"On {counted(beyond, 'day')}, {name} lies outside the range of the trials ({low:g} to {high:g}), "
                "so detection is extrapolated.",
                Gravity.ASSUMED,
            )
    elif untried := sorted(set(values.dropna()) - set(trials.data[name])):
        raise trials.error(f"detection depends on {name}, but there is no trial for {listed(untried)}. Add some.")
    if blanks := days.loc[worked & values.isna(), "date"].nunique():
        note(f"{counts.where(column=name)}: blank on {counted(blanks, 'day')}, and taken from the days either side.")
    parts = []
    for (season, _, _), own in values.groupby([days["season"], days["species"], days["counter"]]):
        if own.isna().all():
            raise counts.error(f"detection depends on it, but it is blank all through {season}. Fill it in.", (), name)
        known = np.flatnonzero(own.notna())
        latest = known[np.maximum(np.searchsorted(known, np.arange(len(own)), "right") - 1, 0)]
        parts.append(own.interpolate(limit_direction="both") if numeric else own.iloc[latest].set_axis(own.index))
    return pd.concat(parts).sort_index()
