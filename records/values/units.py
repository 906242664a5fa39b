"""Units of measure as headers and cells name them. Imports no numerical library."""

from __future__ import annotations

import re

FOOT_M = 0.3048
_SIZES = {  # what is measured, and the size in SI units
    "m": ("length", 1.0),
    "cm": ("length", 0.01),
    "mm": ("length", 0.001),
    "km": ("length", 1000.0),
    "in": ("length", FOOT_M / 12),
    "ft": ("length", FOOT_M),
    "yd": ("length", 3 * FOOT_M),
    "mi": ("length", 5280 * FOOT_M),
    "m2": ("area", 1.0),
    "ft2": ("area", FOOT_M**2),
    "cms": ("flow", 1.0),
    "cfs": ("flow", FOOT_M**3),
    "pct": ("share", 0.01),
}
_WORDS = {
    "m": "meter meters metre metres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "km": "kilometer kilometers kilometre kilometres",
    "in": 'inch inches " ″',
    "ft": "foot feet ' ′",  # noqa: RUF001
    "yd": "yds yard yards",
    "mi": "mile miles",
    "m2": "m² sqm",
    "ft2": "ft² sqft",
    "cms": "m3s m³s cumecs",
    "cfs": "ft3s ft³s",
    "pct": "% percent",
}
SPELLINGS = {word: unit for unit, words in _WORDS.items() for word in (unit, *words.split())}


def unit_named(text: str) -> str | None:
    """Give the unit that a word names.

    >>> unit_named("Feet"), unit_named("m3/s"), unit_named("pot")
    ('ft', 'cms', None)
    """
    return SPELLINGS.get(re.sub(r"[\s./^]+", "", text.casefold()))


def split_unit(name: str) -> tuple[str, str | None]:
    """Split a column's name into its stem and the unit that it ends in."""
    stem, _, last = name.rpartition("_")
    unit = SPELLINGS.get(last) if stem else None
    return (stem, unit) if unit and not stem.endswith("_per") else (name, None)


def likely_rival(unit: str) -> str:
    """Give the unit that a column is most often in when it is not in its own.

    >>> likely_rival("cfs"), likely_rival("cms"), likely_rival("cm")
    ('cms', 'cfs', 'in')
    """
    return {"cfs": "cms", "cms": "cfs", "m2": "ft2", "km": "mi", "cm": "in", "mm": "cm", "ft": "m"}.get(unit, "ft")


def factor(unit: str, wanted: str) -> float | None:
    """Give the number that turns one unit into another, or None if they measure different things."""
    (kind, size), (wanted_kind, wanted_size) = _SIZES[unit], _SIZES[wanted]
    return size / wanted_size if kind == wanted_kind else None
