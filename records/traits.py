"""The words in which field crews write a fish's sex, spawning status and fin clip, and their own labels."""

from __future__ import annotations

import pandas as pd

from ..errors import listed
from ..feedback import note
from .headers import squeezed
from .ids import id_key
from .table import Table

_YES, _NO = ("yes", "y", "true", "t", "1"), ("no", "n", "false", "f", "0")
_UNKNOWN = ("", "u", "un", "unk", "unknown", "na", "nd", "undetermined", "notrecorded")
CLASSES: dict[str, dict[str, tuple[str, ...]]] = {
    "sex": {"female": ("f", "jill"), "male": ("m", "jack")},
    "spawned": {"spawned": (*_YES, "s", "spent"), "partial": ("p", "partlyspawned"), "unspawned": (*_NO, "prespawn")},
    "clipped": {"clipped": (*_YES, "ad", "adclipped", "adclip"), "unclipped": (*_NO, "intact", "notclipped")},
}


def respell(column: str, *tables: Table) -> None:
    """Give "North" and "north" one spelling, lest a slip make a second counter or section with a season of its own."""
    tables = tuple(table for table in tables if column in table)
    texts = sorted({text for table in tables for text in table.data[column].dropna()}, reverse=True)
    kept = {id_key(text): text for text in texts}
    if changes := {text: kept[id_key(text)] for text in texts if kept[id_key(text)] != text}:
        note(f"Taken as the same {column}: {listed(f'{old} and {new}' for old, new in changes.items())}.")
        for table in tables:
            table.data[column] = table.data[column].replace(changes)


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
