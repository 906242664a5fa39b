"""What differs from one species to the next: an option's value, and the column that marks its own frame."""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Union

from ..errors import InputError, listed
from ..feedback import Gravity, note, warn
from ..records.tables.table import Table
from ..records.values.spelling import squeezed
from ..records.values.vocabulary import names_a_fish

BySpecies = Union[float, Mapping[str, float]]


def for_species(option: str, given: BySpecies, species: str) -> float:
    """Pick a species' value from an option that holds one number or one for each."""
    if not isinstance(given, Mapping):
        return given
    values = {name.strip().lower(): value for name, value in given.items()}
    if not species:
        raise InputError(f"{option} is given for {listed(values)}, but the records name no species. Give one number.")
    if species not in values:
        raise InputError(f"{option} has no value for {species}. Add {species}=..., or give one number for all.")
    return values[species]


def frame_column(frame: Table, species: str) -> str | None:
    """Give the `in_<species>` column that marks a species' own frame, however it is spelled; None without one."""
    columns = {squeezed(name[3:]): name for name in frame.data.columns if name.startswith("in_")}
    if not columns or species in ("", "all") or squeezed(species) in columns:
        return columns.get(squeezed(species))
    of_its_kind = [columns[word] for word in re.split(r"[\W_]+", species) if word in columns]
    if len(of_its_kind) == 1:  # a run, such as winter steelhead
        note(f"{frame.name}: {of_its_kind[0]} is taken as the frame of {species}.")
        return of_its_kind[0]
    ranges = [
        name for word, name in columns.items() if names_a_fish(word) or get_close_matches(word, [species], 1, 0.8)
    ]
    if not ranges:  # such as in_park
        return None
    warn(
        f"{frame.name} has {listed(ranges)} but no in_{species}, so {species} takes the whole frame. If it "
        "cannot reach all of it, its total may be too high: add that column.",
        Gravity.ASSUMED,
    )
    return None
