"""Mark-recapture for a closed population."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....errors import InputError, counted, listed
from ....estimators.fish import closed
from ....estimators.fish.closed import Pooled, Samples
from ....estimators.fish.superpopulation import Histories
from ....estimators.intervals import Limits, total_row
from ....feedback import Gravity, note, warn
from ....records.arrays import Floats
from ....records.fish.histories import read_captures
from ....records.fish.measures import without_placeholders
from ....records.fish.own_columns import naming_unread
from ....records.tables.table import Table

_FEW_RECAPTURES = 7
_CLOSED_DAYS = 14  # about a spawner's stay


def run(
    marked: int | None,
    examined: int | None,
    recaptured: int | None,
    occasions: Table | None,
    histories: Table | None,
    chops: Table | None,
    method: str,
    replicates: int,
    confidence: float,
    seed: int,
) -> dict[str, Any]:
    """Bring any of the three kinds of input to counts by occasion, and apply the method."""
    numbers = [number for number in (marked, examined, recaptured) if number is not None]
    if bool(numbers) + (occasions is not None) + (histories is not None) != 1 or len(numbers) in (1, 2):
        raise InputError("Give one of these: all of marked, examined and recaptured; or occasions; or histories.")
    if chops is not None and histories is None:
        raise InputError("chops is given without histories. Give both, or count the chops in occasions.")
    labels: dict[str, str] = {}
    if histories is not None:
        captures = read_captures(histories, chops)
        samples, pooled = closed.samples_of(Histories.merged(captures.codes, captures.weights))
        labels = captures.labels
    else:
        samples = _from_numbers(*numbers) if occasions is None else _from_table(occasions)
        pooled = samples.pooled
    if not pooled[2]:
        raise InputError(
            "There are no recaptures, so the population cannot be estimated. Check that tags seen again are recorded. "
            f"The {samples.least:,.0f} fish handled are a minimum count."
        )
    if pooled[2] < _FEW_RECAPTURES:
        warn(
            f"With only {counted(int(pooled[2]), 'recapture')}, the estimate is imprecise and may be too low.",
            Gravity.ASSUMED,
        )
    _note_openness(samples)
    if method == "schnabel":
        estimate, se, limits = closed.schnabel(samples, confidence)
    elif method == "schaefer":
        estimate, se, limits = _schaefer(samples, replicates, confidence, seed)
    else:
        estimate, se, limits = _petersen(samples, pooled, confidence)
    if estimate < samples.least:
        warn(
            f"The estimate is below the {samples.least:,.0f} different fish handled, which are a better figure.",
            Gravity.ASSUMED,
        )
    row = total_row(estimate, se, limits, confidence=confidence, method=method, quantity="fish")
    counts = dict(zip(("marked", "examined", "recaptured"), map(int, pooled)))
    return {
        "totals": pd.DataFrame([labels | row | counts | ({"replicates": replicates} if method == "schaefer" else {})])
    }


def _from_numbers(marked: int, examined: int, recaptured: int) -> Samples:
    if recaptured > min(marked, examined):
        raise InputError(f"recaptured is {recaptured}, which is more than were marked or examined. Correct it.")
    return closed.two_samples(marked, examined, recaptured)


def _from_table(table: Table) -> Samples:
    key = next((name for name in ("occasion", "date") if name in table), None)
    if key is None:
        raise table.error(
            "there is no occasion or date column. Add one, so that the order of the rows is certain."
            + naming_unread(table)
        )
    table.refuse(table.data[key].isna(), "the cell is blank. Fill it in.", key)
    table.refuse(table.data[key].duplicated(keep=False), "{values} is repeated. Give each occasion one row.", key)
    if len(table.data) < 2:
        raise table.error("there are too few occasions. Give one row for the tagging and at least one for a later day.")
    for name in ("examined", "recaptured", "marked", "removed"):
        if name in table:
            blanked = without_placeholders(table, table.data[name], name).isna() & table.data[name].notna()
            table.refuse(blanked, "an occasion needs this number. Fill it in.", name)
            table.tally[f"{name} fish"] = int(table.data[name].sum())
    table.data = data = table.data.sort_values(key)
    columns = data.reindex(columns=["examined", "recaptured", "marked", "removed", "removed_marked"])
    samples = replace(Samples(*columns.fillna(0).to_numpy(dtype=float).T), origins=_origins(table))
    for wrong, problem, column in (
        (
            samples.recaptured + samples.marked + samples.removed > samples.examined,
            "fewer fish were examined than were recaptured, newly marked and removed. Count them all in examined.",
            "examined",
        ),
        (
            samples.removed_marked > samples.recaptured,
            "this is more than were recaptured. Correct it.",
            "removed_marked",
        ),
        (
            samples.recaptured > samples.at_large,
            "this is more than the tags released so far. Correct it.",
            "recaptured",
        ),
    ):
        table.refuse(wrong, problem, column)
    if samples.origins is not None:
        table.refuse(
            samples.origins.sum(axis=0) != samples.recaptured,
            "the from_ columns do not add up to this." + naming_unread(table),
            "recaptured",
        )
        table.refuse(
            np.tril(samples.origins).any(axis=0), "a from_ column has recaptures before their release. Move them."
        )
        table.refuse(
            samples.origins.sum(axis=1) > samples.released, "more of these were recaptured than released.", "marked"
        )
    days = (data["date"].max() - data["date"].min()).days if "date" in table else 0
    if days > _CLOSED_DAYS and len(data) > 2:
        warn(
            f"The samples span {days} days. If fish arrived or died in that time, the population is open.",
            Gravity.ASSUMED,
        )
    return samples


def _origins(table: Table) -> Floats | None:
    names = [name for name in table.data if str(name).startswith("from_")]
    size = len(table.data)
    wanted = [f"from_{place + 1}" for place in range(size)]
    if strangers := [table.headers.get(name, name) for name in names if name not in wanted]:
        raise table.error(f"{listed(strangers)} is not an occasion. Number them from_1 to from_{size - 1}, in order.")
    return table.data.reindex(columns=wanted).fillna(0).to_numpy(dtype=float).T if names else None


def _note_openness(samples: Samples) -> None:
    advice = "The estimate is then biased; use estimate_carcasses, which allows for that."
    p_value = closed.closure_p_value(samples)
    if p_value < 0.05:
        warn(
            "The population looks open: the chance of finding a tag changes with time "
            f"(p {'< 0.001' if p_value < 0.001 else f'= {p_value:.3f}'}). {advice}",
            Gravity.ASSUMED,
        )
    elif len(samples.examined) > 2 and (samples.removed + samples.removed_marked).any():
        warn(
            f"If these are carcasses, they arrive and leave between surveys and the population is open. {advice}",
            Gravity.ASSUMED,
        )
    else:
        note("A closed population is assumed. If it is open, with fish arriving and leaving, the estimate is biased.")


def _petersen(samples: Samples, pooled: Pooled, confidence: float) -> tuple[float, float, Limits]:
    if pooled[2] > pooled[0]:
        raise InputError("There are more recaptures than tags, so the occasions cannot be pooled. Use schnabel.")
    if samples.marked[1:-1].any():
        warn(
            "Pooling gives late tags the same chance of recapture as early ones. If they have less, use schnabel.",
            Gravity.ASSUMED,
        )
    return closed.petersen(samples, pooled, confidence)


def _schaefer(samples: Samples, replicates: int, confidence: float, seed: int) -> tuple[float, float, Limits]:
    origins = samples.origins
    if origins is None:
        raise InputError("schaefer needs to know when each recapture was released. Give histories, or from_ columns.")
    for lacking, what in (
        ((samples.released > 0)[:-1] & ~origins.any(axis=1)[:-1], "No tag released on occasion {} was recaptured"),
        (np.append(False, (samples.examined > 0)[1:] & ~origins.any(axis=0)[1:]), "Occasion {} has no recaptures"),
    ):
        if lacking.any():
            warn(
                f"{what.format(listed(np.flatnonzero(lacking) + 1))}, so its fish add nothing to Schaefer's sum.",
                Gravity.ASSUMED,
            )
    estimate = float(closed.schaefer(samples.released, samples.examined, origins))
    if estimate <= 0:
        raise InputError("Too few occasions have recaptures for Schaefer's method to give an estimate. Use petersen.")
    se = closed.schaefer_se(samples, origins, replicates, seed)
    return estimate, se, closed.limits_above(estimate, se, samples.least, confidence)
