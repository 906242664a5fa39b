"""The words in which field crews write a fish's sex, spawning status and fin clip."""

from __future__ import annotations

import pandas as pd

from ..tables.table import Table
from ..values.spelling import squeezed

_YES, _NO = ("yes", "y", "true", "t", "1"), ("no", "n", "false", "f", "0")
_UNKNOWN = ("", "u", "un", "unk", "unknown", "na", "nd", "undetermined", "notrecorded")
CLASSES: dict[str, dict[str, tuple[str, ...]]] = {
    "sex": {"female": ("f", "jill"), "male": ("m", "jack")},
    "spawned": {"spawned": (*_YES, "s", "spent"), "partial": ("p", "partlyspawned"), "unspawned": (*_NO, "prespawn")},
    "clipped": {"clipped": (*_YES, "ad", "adclipped", "adclip"), "unclipped": (*_NO, "intact", "notclipped")},
}


def known_text(values: pd.Series) -> pd.Series:
    """Blank the cells that say "unknown"."""
    return values.where(~values.fillna("").map(squeezed).isin(_UNKNOWN))


def trait_classes(fish: Table, trait: str) -> pd.Series:
    """Give each fish's class of a trait in `CLASSES`, blank where unknown."""
    words = {word: name for name, others in CLASSES[trait].items() for word in (name, *others)}
    stated = known_text(fish.data[trait])
    classes = stated.fillna("").map(squeezed).map(words).astype(object)
    choices = ", ".join(CLASSES[trait])
    fish.refuse(stated.notna() & classes.isna(), f"{{values}} is not understood. Write {choices} or unknown.", trait)
    return classes
