"""The season of each row of a table that may give dates, seasons, both or neither."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...feedback import Gravity
from ..tables.table import Table
from ..values.seasons import Seasons, season_named, season_year

NO_SEASON = "all"
_STAND_IN_YEAR = 1900
_MOSTLY = 0.9


def settle_dates(tables: list[Table], season_start: str | None) -> Seasons:
    """Give every row a `given_season` and a `date`, which is a stand-in within its season unless the row is `dated`.

    The table's own season comes before the date's, unless it is only the calendar year of a run that crosses New Year.
    """
    for rows in (rows for table in tables for rows in table.parts):
        if "date" not in rows:
            rows["date"] = pd.Series(pd.NaT, index=rows.index, dtype="datetime64[ns]")
        rows["dated"] = rows["date"].notna()
    dates = pd.concat([rows["date"] for table in tables for rows in table.parts])
    seasons = Seasons.of(dates, season_start)
    own = [_own_seasons(table) for table in tables]
    stated = pd.concat([labels for parts in own for labels in parts])
    both = (dates.notna() & stated.notna().to_numpy()).to_numpy()
    by_date = bool(season_start) or _calendar_years(dates[both], stated[both], seasons)
    # The label that the tables give to each season of the dates, so that a table without seasons agrees with them.
    pairs = pd.DataFrame({"found": seasons.labels(dates[both]).to_numpy(), "stated": stated[both].to_numpy()})
    usual = {} if by_date else dict(pairs.value_counts(ascending=True).index.tolist())
    for table, parts in zip(tables, own):
        for rows, labels in zip(table.parts, parts):
            found = seasons.labels(rows["date"][rows["dated"]]).reindex(rows.index)
            found = found.map({label: usual.get(label, label) for label in found.dropna().unique()}).astype(object)
            first, second = (found, labels) if by_date else (labels, found)
            rows["given_season"] = pd.Series(np.where(first.notna(), first, second), rows.index, dtype=object)
            if not by_date:
                _report_other_years(table, rows)
    for table in tables:
        _settle_blanks(table, tables, seasons)
    return seasons if dates.notna().any() else replace(seasons, cross_new_year=False)


def _own_seasons(table: Table) -> list[pd.Series]:
    """Give the seasons that each part of a table states, as 2019 or 2019-2020."""
    parts = []
    for rows in table.parts:
        texts = rows["season"] if "season" in table.headers else pd.Series(None, index=rows.index, dtype=object)
        labels = texts.map({text: season_named(text) for text in texts.dropna().unique()}).astype(object)
        odd = texts[texts.notna() & labels.isna() & ~rows["dated"]]
        text = "{values} is not one season. Write seasons as 2024 or 2024-2025."
        table.report("error", "bad_value", odd.index, text, "season", odd)
        named = pd.DataFrame({"text": texts, "label": labels})[~rows["dated"]].dropna().drop_duplicates()
        words = named["text"].map(lambda own: re.sub(r"[\W\d_]", "", own).casefold()).astype(object)
        runs = words.where(words != "").groupby(named["label"]).transform("nunique")
        joined = texts[texts.isin(named["text"][runs > 1])]
        text = "{values} are added together as one season. To count one of them alone, set keep_rows."
        table.report("warning", "seasons_joined", joined.index, text, "season", joined)
        parts.append(labels)
    return parts


def _years(labels: pd.Series) -> np.ndarray:
    return labels.map({label: season_year(label) for label in labels.dropna().unique()}).to_numpy(dtype=float)


def _calendar_years(dates: pd.Series, stated: pd.Series, seasons: Seasons) -> bool:
    """Whether the stated seasons are the dates' own years, on both sides of a New Year that falls within a run."""
    if not seasons.cross_new_year or dates.empty:
        return False
    year = dates.dt.year.to_numpy()
    sides = pd.Series(_years(stated) == year).groupby(seasons.first_year(dates).to_numpy() == year).mean()
    return len(sides) == 2 and bool((sides >= _MOSTLY).all())


def _report_other_years(table: Table, rows: pd.DataFrame) -> None:
    """Warn of rows whose date is most of a year from the middle of the season that they state."""
    everything, rows = rows, rows[rows["dated"]]
    middle = rows["date"].groupby(rows["given_season"]).transform("median")
    far = ((rows["date"] - middle).abs() > pd.Timedelta(days=270)).to_numpy()
    far = far | (np.abs(rows["date"].dt.year.to_numpy() - _years(rows["given_season"])) > 1)
    text = "the date is not in the season that the row gives ({values}). It counts in that season, undated."
    table.report("warning", "date_outside_season", rows.index[far], text, "season", rows["given_season"][far])
    everything.loc[rows.index[far], "dated"] = False


def _settle_blanks(table: Table, tables: list[Table], seasons: Seasons) -> None:
    """Put rows with neither date nor season in the only season there is, and give undated rows a stand-in day."""
    known = {label for own in tables for rows in own.parts for label in rows["given_season"].dropna().unique()}
    if not known:
        text = "no date or year is read, so all the rows are counted as one season. If a column has them, name it "
        text += "with columns: date=YourHeader or season=YourHeader."
        table.report("warning", "no_date", None, text, gravity=Gravity.ASSUMED)
    only = min(known, default=NO_SEASON)
    for rows in table.parts:
        blank = rows["given_season"].isna()
        if len(known) > 1:
            text = "the row has no date or season, and the table has several seasons. Fill one in, or remove the row."
            table.report("error", "blank", rows.index[blank], text)
        elif only != NO_SEASON:
            table.report("warning", "no_date", rows.index[blank], f"the row has no date, and is counted in {only}.")
        rows["given_season"] = rows["given_season"].where(~blank, only)
        if not rows["dated"].all():
            years = np.nan_to_num(_years(rows["given_season"]), nan=_STAND_IN_YEAR).astype(int)
            middles = {year: _middle(year, seasons) for year in np.unique(years)}
            stand_in = pd.Series(years, index=rows.index).map(middles).astype("datetime64[ns]")
            usual = rows["date"].groupby(rows["given_season"]).transform("min")
            rows["date"] = rows["date"].fillna(usual).fillna(stand_in)


def _middle(year: int, seasons: Seasons) -> pd.Timestamp:
    middle = pd.Timestamp(year, seasons.month, seasons.day) + pd.Timedelta(days=182)
    return middle if seasons.cross_new_year else middle - pd.DateOffset(years=middle.year - year)
