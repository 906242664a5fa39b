"""A table of live counts, checked and laid out with a row for each visit and species."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...feedback import note, open_question
from ...questions import Answer
from ..redds.visits import set_aside_called_off
from ..tables.table import Table, find_header
from ..values.fish_names import OURS
from ..values.seasons import Seasons
from ..values.spelling import squeezed
from .measures import without_placeholders

_STRAY = 0.2  # of the rows of the usual species, at most


def counts_by_visit(counts: Table, season_start: str | None, column: str = "count") -> pd.DataFrame:
    """Give `season`, `species`, `reach_id`, `date` and the count for every visit and species, in that order.

    The species is "" where the table names none. A visit with no row for a species saw none of it.
    """
    set_aside_called_off(counts)
    counts.data[column] = without_placeholders(counts, counts.data[column], column)
    blank, reason = counts.data[column].isna(), "the count is blank, so the visit is taken as not made"
    if (counts.data[column] == 0).any():
        counts.set_aside(blank, reason)
    else:
        counts.set_aside(blank, f"{reason}; no count is 0, so write 0 if no fish was seen", severity="warning")
    if counts.data.empty:
        raise counts.error("there are no counts. Give a row for each visit to a reach.")
    data = counts.data
    for header in filter(None, (find_header(counts, name) for name in ("stream", "stream_name", "river"))):
        streams = data[header].astype(str).map(squeezed).replace(["", "nan", "none"], np.nan)
        shared = streams.groupby(data["reach_id"]).transform("nunique") > 1
        counts.refuse(
            shared, "reach {values} is in more than one stream. Give each reach an id of its own.", "reach_id"
        )
    named = "species" in counts and data["species"].notna().any()
    species = data["species"].fillna("unknown") if named else pd.Series("", index=data.index, dtype=object)
    rows = data[["reach_id", "date", column]].assign(species=species)
    counts.refuse(
        rows.duplicated(["species", "reach_id", "date"], keep=False),
        "a reach is counted more than once on one day. Add its parts into one row, or remove the repeat.",
        "date",
    )
    _ask_about_strays(counts, rows, column)
    rows["season"] = Seasons.of(rows["date"], season_start).labels(rows["date"])
    visits = rows[["season", "reach_id", "date"]].drop_duplicates()
    counts.tally |= {"reach": visits["reach_id"].nunique(), "visit": len(visits)}
    counts.tally["live fish" if column == "count" else "tagged fish"] = round(rows[column].sum())
    rows = rows[(rows["species"] != "unknown") | (rows[column] > 0)]
    every = visits.merge(pd.DataFrame({"species": rows["species"].unique()}), how="cross").merge(rows, how="left")
    if every[column].isna().any():
        note("A visit with no row for a species is taken as a count of zero for that species.")
    every[column] = every[column].fillna(0.0)
    return every.sort_values(["season", "species", "reach_id", "date"]).reset_index(drop=True)


def _ask_about_strays(counts: Table, rows: pd.DataFrame, column: str) -> None:
    """Ask about a rare, unfamiliar name on visits that lack the usual species, which would get a zero there."""
    sizes = rows["species"].value_counts()
    usual = sizes.index[0]
    has_usual = (rows["species"] == usual).groupby([rows["reach_id"], rows["date"]]).transform("any")
    for name in sizes.index[(sizes <= _STRAY * sizes.iloc[0]) & ~sizes.index.isin([*OURS, "unknown"])]:
        own = rows["species"] == name
        asked = open_question(".".join(filter(None, (counts.role, "unknown_code", squeezed(name)))))
        if not (asked or has_usual[own].any()) and (fish := rows[column][own].sum()):
            others = rows[column][rows["species"] == usual].sum()
            counts.ask(
                "unknown_code",
                rows.index[own],
                f'"{name}" is counted as a species of its own, so {usual} gets a zero there and its counts add up to '
                f"{others:,.0f}. If it is {usual}, they add up to {others + fish:,.0f}.",
                Answer(f"Read it as {usual}", {"codes": {f"species.{name}": usual}}),
                as_read="Count it as a species",
                column="species",
                about=name,
            )
