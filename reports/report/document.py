"""A report's content, apart from its form as a page or a workbook."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Union

import pandas as pd

from ...records.totals import COUNT

# A method's description, or a function of the run's settings that gives it. It may hold [clauses with {settings}].
Paragraph = Union[str, Callable[[dict[str, str]], str]]


@dataclass(frozen=True)
class Listing:
    """A table. `name` is its sheet in the workbook, where the columns keep the names that the tools gave them."""

    name: str
    caption: str
    data: pd.DataFrame
    on_page: bool = True


@dataclass(frozen=True)
class Picture:
    """A figure, drawn only for the page."""

    caption: str
    draw: Callable[[], bytes]


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it: paragraphs, then points, then tables and figures."""

    title: str
    paragraphs: list[str] = field(default_factory=list)
    points: list[str] = field(default_factory=list)
    exhibits: list[Listing | Picture] = field(default_factory=list)


@dataclass(frozen=True)
class Document:
    """A whole report."""

    title: str
    subtitle: str
    sections: list[Section]


@dataclass(frozen=True)
class Findings:
    """What a report is written from. `tables` holds the optional inputs by name, cut to the season reported."""

    title: str
    totals: pd.DataFrame  # every season, with `quantity` and `method`, and `year` if there are seasons
    comparison: pd.DataFrame | None
    keys: list[str]  # the columns that say what a total is of
    season: str | None
    tables: dict[str, pd.DataFrame]
    settings: dict[str, str]
    tally: str  # what the run that made the totals read; "" if it is not known
    cautions: list[str]  # that run's warnings, gravest first, and what the report had to leave out
    checksums: pd.DataFrame
    show_sites: bool
    paragraphs: dict[str, Paragraph]  # by the name in the totals' `method`
    references: dict[str, str]  # by the short form in which the paragraphs cite them

    @property
    def of_counts(self) -> bool:
        """Whether every total is a plain count."""
        given = (self.totals, self.comparison)
        return all((totals["method"] == COUNT).all() for totals in given if totals is not None)

    def of_season(self, totals: pd.DataFrame) -> pd.DataFrame:
        """Keep the rows of the season reported."""
        return totals[totals["season"] == self.season] if self.season and "season" in totals else totals
