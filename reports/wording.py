"""Numbers, names and column headings as a report's reader should see them."""

from __future__ import annotations

import re

_HEADINGS = {
    "se": "SE",
    "cv": "CV",
    "reach_id": "Reach",
    "stream_name": "Stream",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "redds_per_km": "Redds per km",
    "redds_identified": "Identified in the field",
    "aicc": "AICc",
    "delta_aicc": "AICc above best",
    "aicc_weight": "AICc weight",
    "p_value": "p",
    "change_pct": "Change per year (%)",
    "within_pct_of_total": "Within, % of total's variance",
    "between_pct_of_total": "Between, % of total's variance",
    "sha256": "SHA-256",
}
_UNITS = {"m": "m", "km": "km", "cm": "cm", "mm": "mm", "days": "days", "pct": "%", "m3s": "m³/s"}
_PROPER = {"chinook": "Chinook"}


def heading(column: object) -> str:
    """Turn a column's name into a heading.

    >>> heading("mean_interval_days"), heading("net_error_se")
    ('Mean interval (days)', 'Net error SE')
    """
    name = str(column)
    if name in _HEADINGS:
        return _HEADINGS[name]
    stem, _, last = name.rpartition("_")
    text = (f"{stem} ({_UNITS[last]})" if stem and last in _UNITS else name).replace("_", " ")
    return sentence_case(re.sub(r"\b(se|sd|cv)\b", lambda match: match[0].upper(), text))


def sentence_case(text: str) -> str:
    """Raise the first letter and leave the rest."""
    return text[:1].upper() + text[1:]


def proper(name: object) -> str:
    """Spell a species as prose does."""
    return _PROPER.get(str(name), str(name))


def number(value: float, digits: int | None = None) -> str:
    """Write a number with thousands marked; by default whole from 10 up, since a total is no finer than that.

    >>> number(11102.4), number(2.46), number(3.0), number(-0.001)
    ('11,102', '2.5', '3', '0')
    """
    if digits is None:
        digits = 0 if abs(value) >= 10 or round(value, 1) % 1 == 0 else 1
    return f"{round(value, digits) + 0.0:,.{digits}f}"


def percent(share: float) -> str:
    """Write 0.95 as 95%."""
    return f"{round(100 * share, 1):g}%"
