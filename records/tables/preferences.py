"""The user's say in how tables are read. Imports no numerical library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Reading:
    """Each field is an option of every tool that reads a table."""

    columns: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None
    codes: Mapping[str, str] = field(default_factory=dict)  # "species.CO": "coho"
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str = "detect"
    decimal_mark: str = "detect"
    week_year: int | None = None
    keep_rows: Mapping[str, Sequence[str]] = field(default_factory=dict)  # "Status": ["new"]; "" is a blank
    drop_rows: Mapping[str, Sequence[str]] = field(default_factory=dict)
