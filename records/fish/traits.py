"""The words in which field crews write a fish's sex, spawning status and fin clip."""

from __future__ import annotations

import pandas as pd

from ...questions import Answer
from ..tables.table import Table
from ..values.spelling import squeezed

_YES, _NO = ("yes", "y", "true", "t", "1", "oui"), ("no", "n", "false", "f", "0", "non")
_UNKNOWN = ("", "u", "un", "unk", "unknown", "na", "nd", "undetermined", "notrecorded", "inconnu")
CLASSES: dict[str, dict[str, tuple[str, ...]]] = {
    "sex": {"female": ("f", "jill", "femelle"), "male": ("m", "jack", "mâle")},
    "spawned": {"spawned": (*_YES, "s", "spent"), "partial": ("p", "partlyspawned"), "unspawned": (*_NO, "prespawn")},
    "clipped": {
        "clipped": (*_YES, "ad", "adclipped", "adclip"),
        "unclipped": (*_NO, "intact", "notclipped", "um", "unmarked"),
    },
}


def known_text(values: pd.Series) -> pd.Series:
    """Blank the cells that say "unknown"."""
    return values.where(~values.fillna("").map(squeezed).isin(_UNKNOWN))


def class_named(trait: str, text: str) -> str | None:
    """Give the class of a trait that a word names, "" for a word for unknown, and None for any other."""
    plain = squeezed(text)
    named = (name for name, others in CLASSES[trait].items() if plain in (name, *others))
    return "" if plain in _UNKNOWN else next(named, None)


def trait_classes(fish: Table, trait: str) -> pd.Series:
    """Give each fish's class of a trait in `CLASSES`, blank where unknown."""
    words = {word: name for name, others in CLASSES[trait].items() for word in (name, *others)}
    stated = known_text(fish.data[trait])
    classes = stated.fillna("").map(squeezed).map(words).astype(object)
    if trait != "sex":
        classes = _with_initials(fish, trait, classes)
    choices = ", ".join(CLASSES[trait])
    fish.refuse(stated.notna() & classes.isna(), f"{{values}} is not understood. Write {choices} or unknown.", trait)
    return classes


def _with_initials(fish: Table, trait: str, classes: pd.Series) -> pd.Series:
    """Settle U and UN, which are short for unclipped and unspawned as well as for unknown."""
    text = fish.data[trait].fillna("")
    short, negative = text.map(squeezed).isin(("u", "un")), f"un{trait}"
    if not short.any() or (classes == negative).any():  # the table has another word for it
        return classes
    codes, sizes = sorted(set(text[short])), fish.data["count"] if "count" in fish else pd.Series(1, text.index)
    if text[~short].map(squeezed).isin(_UNKNOWN[1:]).any():
        problem = f"{codes[0]} is read as {negative}, since unknown is written another way."
        fish.report("info", "unknown_code", text.index[short], problem, trait)
        return classes.mask(short, negative)
    positive, known, doubtful = (sizes[rows].sum() for rows in (classes == trait, classes.notna(), short))
    if known:
        fish.ask(
            "unknown_code",
            text.index[short],
            f"{codes[0]} is read as unknown, which leaves no fish {negative} and {positive / known:.0%} {trait}. If it "
            f"means {negative}, {positive / (known + doubtful):.0%} are {trait}.",
            Answer(f"Read it as {negative}", {"codes": {f"{trait}.{code}": negative for code in codes}}),
            as_read="Read it as unknown",
            column=trait,
        )
    return classes
