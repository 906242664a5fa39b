"""The make-up of a run by sex, size, age, spawning status and fin clip."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....engine.parameters import Number
from ....errors import InputError, counted
from ....estimators.fish.composition import Estimate, class_share, product
from ....feedback import Gravity, note, progress, warn, warn_if
from ....records.fish.measures import in_one_unit, without_placeholders
from ....records.fish.traits import CLASSES, known_text, trait_classes
from ....records.tables.table import Table
from ....records.values.weeks import nearest_weeks, week_numbers
from ..sampled_runs import SampledRun, count_fish, sampled_runs

_FEW_FISH = 30
_SHORTEST_ADULT_MM = 150


def run(
    fish: Table,
    totals: Table | None,
    escapement: float | None,
    escapement_se: float | None,
    select: dict[str, str] | None,
    length_breaks_mm: list[str],
    confidence: float,
) -> dict[str, Any]:
    """Apply each trait's shares to the escapement."""
    count_fish(fish)
    traits = _classify(fish, length_breaks_mm)
    runs, rows = sampled_runs(fish, totals, escapement, escapement_se, select, confidence), []
    for number, sampled in enumerate(runs):
        progress(number / len(runs))
        for trait, groups in traits.items():
            base = _females(sampled, confidence) if trait == "spawned" else sampled
            rows += _trait_rows(base, trait, groups, confidence)
    if not rows:
        raise fish.error("no fish has a known sex, fork_length_mm, age, spawned or clipped. Name them with columns.")
    return {"totals": pd.DataFrame(rows)}


def _classify(fish: Table, length_breaks_mm: list[str]) -> dict[str, list[str]]:
    """Put each trait's class in a column of its name, and give the classes to report."""
    data, traits = fish.data, {}
    for trait in CLASSES:
        if trait in fish:
            data[trait] = trait_classes(fish, trait)
            traits[trait] = [name for name in CLASSES[trait] if name != "partial" or (data[trait] == name).any()]
    if "spawned" in traits and "sex" not in traits:
        raise fish.error("spawning status is a share of the females, so it needs a sex column. Add one.", (), "spawned")
    if "fork_length_mm" in fish:
        lengths = without_placeholders(fish, data["fork_length_mm"], "fork_length_mm")
        lengths = in_one_unit(fish, lengths.where(lengths > 0), "fork_length_mm")
        if lengths.max() < _SHORTEST_ADULT_MM:
            raise fish.error(
                "the lengths are too small for millimetres. Set units, such as fork_length_mm=cm.", (), "fork_length_mm"
            )
        limit = Number("length_breaks_mm", "", "", minimum=0, exclusive=True)
        breaks = sorted({limit.parse(text) for text in length_breaks_mm})
        if not breaks:
            raise InputError("length_breaks_mm is empty. Give at least one length, such as 610.")
        between = [f"{low:g} to under {high:g} mm" for low, high in zip(breaks, breaks[1:])]
        traits["size"] = [f"under {breaks[0]:g} mm", *between, f"{breaks[-1]:g} mm and over"]
        data["size"] = pd.cut(lengths, [0, *breaks, np.inf], right=False, labels=traits["size"]).astype(object)
    if "age" in fish:
        data["age"] = known_text(data["age"])
        traits["age"] = sorted(set(data["age"].dropna()), key=lambda age: (len(age), age))
    return {trait: traits[trait] for trait in ("sex", "size", "age", "spawned", "clipped") if trait in traits}


def _females(sampled: SampledRun, confidence: float) -> SampledRun:
    females = sampled.fish[sampled.fish["sex"] == "female"]
    if females.empty:
        return replace(sampled, fish=females)
    share = _share(sampled, "sex", "female", confidence)
    return replace(sampled, fish=females, escapement=product(sampled.escapement, share))


def _trait_rows(sampled: SampledRun, trait: str, groups: list[str], confidence: float) -> list[dict[str, Any]]:
    fish, name = sampled.fish, ", ".join([*sampled.keys.values(), trait])
    known, unknown = (int(fish.loc[mask, "count"].sum()) for mask in (fish[trait].notna(), fish[trait].isna()))
    if not known:
        note(f"{name}: unknown for every fish, so it is not reported.")
        return []
    if unknown:
        warn_if(
            unknown > known,
            f"{name}: unknown for {unknown:,} of {known + unknown:,} fish, which are apportioned like the known ones.",
            Gravity.ASSUMED,
        )
    if known < _FEW_FISH:
        warn(f"{name}: the shares rest on only {counted(known, 'fish', 'fish')}.", Gravity.INTERVAL)
    return [
        {
            **sampled.row(_share(sampled, trait, group, confidence), confidence, "shares", trait=trait, group=group),
            "sampled": int(fish.loc[fish[trait] == group, "count"].sum()),
            "unknown": unknown,
        }
        for group in groups
    ]


def _share(sampled: SampledRun, trait: str, group: str, confidence: float) -> Estimate:
    fish = sampled.fish
    known = fish["count"] * fish[trait].notna()
    tallies = pd.DataFrame({"hits": known * (fish[trait] == group), "known": known, "examined": fish["count"]})
    weeks = _weeks(fish["date"], known > 0) if trait == "clipped" and "date" in fish else np.zeros(len(fish))
    hits, classed, examined = tallies.groupby(weeks).sum().to_numpy(dtype=float).T
    return class_share(hits, classed, examined, sampled.population, confidence)


def _weeks(dates: pd.Series, known: pd.Series) -> np.ndarray:
    """Group fish by week. Undated fish form one, and one with no known fish joins the nearest."""
    weeks = week_numbers(dates)
    usable = np.unique(weeks[known.to_numpy()])
    if (weeks < 0).any() and usable[0] >= 0:
        note("Some fish have neither a date nor a known clip, so unknown clips are apportioned over the whole season.")
        return np.zeros(len(weeks))
    return nearest_weeks(weeks, usable)[0]
