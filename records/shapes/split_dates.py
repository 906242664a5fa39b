"""Dates whose parts stand in several columns: Year, Month and Day, or "Oct 5" beside a Year."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import listed
from ...questions import Answer
from ..clues.profile import MOST, Profile, paired, phrase
from ..tables.column_choice import mapped_header
from ..tables.headers import likeness
from ..tables.schema import Schema
from ..tables.table import Table
from ..values.dates import YEARS, UnclearOrder, days_from
from ..values.seasons import season_named

_OF = r"(?:(?:survey|sample|visit|obs|observation|count|date|calendar) ?)?"
_YEAR = re.compile(rf"{_OF}(year|yr|yyyy|yy|annee|an)")
_SEASON = re.compile(r"(run|spawn|spawning|brood|return) ?(year|yr)|season|saison")
_MONTH = re.compile(rf"{_OF}(month|mon|mo|mth|mm|mois)")
_DAY = re.compile(rf"{_OF}(day|dy|dd|jour|date|day ?of ?month)")
_ORDINAL = re.compile(r"doy|yday|jday|day ?of ?year|julian ?(day|date)?")
_NAME = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
NO_YEAR = re.compile(rf"{_NAME}[- ]?\d\d?(?:st|nd|rd|th)?|\d\d?(?:st|nd|rd|th)?[- ]?{_NAME}|\d\d?[-/]\d\d?", re.I)
_MIDYEAR = 7
_SOME = 0.1  # of the dates may lack their year, where a spreadsheet has given it to the others


def join_dates(table: Table, schema: Schema) -> None:
    """Give whole dates to a table that has them only in parts."""
    column = next((own for own in schema.columns if own.name == "date"), None)
    names = [name for name in table.data.columns if name != "geometry"]
    mapped = mapped_header(table, "date", names)
    years = [name for pattern in (_YEAR, _SEASON) for name in names if pattern.fullmatch(phrase(name))]
    years += [table.part_column] if table.part_column in names else []
    if column is None or mapped == "" or not years:
        return
    columns = [Profile(name, name, table.data[name]) for name in names]
    year = next((own for name in years if (own := columns[names.index(name)]).share(_year_named) >= MOST), None)
    named = [own for own in columns if (own.header == mapped if mapped else likeness(column, own.header) is not None)]
    whole = [own for own in named or columns if (named or own.says("date")) and own.is_dates]
    if year is None or whole:
        return
    headed = [own for own in named or columns if named or own.says("date")]
    parts = [own for own in headed if own.share(NO_YEAR.fullmatch) >= _SOME][:1]
    if not parts:
        months = [own for own in columns if _MONTH.fullmatch(phrase(own.header)) and own.glance]
        days = [own for own in named or columns if _DAY.fullmatch(phrase(own.header)) and own.whole is not None]
        parts = [*months, *days] if len(months) == len(days) == 1 else []
    ordinals = [own for own in named or columns if _ORDINAL.fullmatch(phrase(own.header)) and own.whole is not None]
    if parts:
        dates = _dates(table, year, parts)
    elif column.required and not schema.undated_ok and (parts := ordinals[:1]) and year.whole is not None:
        dates = _from_ordinals(year.whole, np.asarray(parts[0].whole))
    else:
        return
    header = parts[-1].header if named or (len(parts) == 1 and parts[0] not in ordinals) else "date"
    for own in (year, *parts):
        table.account(own.header, "date", "a part of the date")
    table.data[header] = pd.Series(dates, index=table.data.index, dtype=object)
    table.usual_headers["date"] = header
    text = f"the dates are put together from {listed(own.header for own in (year, *parts))}."
    table.report("info", "layout", None, text)


def _from_ordinals(years: np.ndarray, days: np.ndarray) -> np.ndarray:
    """Give the dates of days that are numbered from 1 January, and on into the next year."""
    known = (years >= YEARS.start) & (years < YEARS.stop) & (days > 0) & (days < 2 * 366)
    starts = (np.where(known, years, 1970) - 1970).astype(int).astype("datetime64[Y]").astype("datetime64[D]")
    return np.where(
        known, (starts + np.where(known, days - 1, 0).astype(int)).astype(str).astype(object), np.array(None)
    )


def _year_named(text: str) -> str | None:
    """Give a year or a season, which may have only two digits."""
    return f"{int(text) + (2000 if text < '50' else 1900)}" if re.fullmatch(r"\d\d", text) else season_named(text)


def _dates(table: Table, year: Profile, parts: Sequence[Profile]) -> np.ndarray:
    """Give each row's date as text. What makes no date is left as written, for the reader to refuse."""
    codes = pd.factorize(paired(year.groups, *(own.groups for own in parts)))[0]
    firsts = np.unique(codes, return_index=True)[1]
    years, *cells = ([own.cells.texts[code] or "" for code in own.cells.codes[firsts]] for own in (year, *parts))
    seasons = [_year_named(text) or "" for text in years]
    written = ["/".join(own) if own[0][:1].isdigit() else " ".join(own) for own in zip(*cells)]
    leap = [f"{text}{' ' if re.search('[a-zA-Z]', text) else '/'}2000" for text in written]
    try:
        days = days_from(leap, "month_first" if parts[1:] else table.reading.date_order.replace("year", "month"))
    except UnclearOrder as doubt:
        shown = listed((text.removesuffix("/2000") for text in doubt.texts), 3)
        raise table.error(str(doubt).replace("{values}", shown).replace("/2000", ""), column=parts[0].header) from None
    months = np.array([day.month if day and season else 0 for day, season in zip(days, seasons)])
    early = (months > 0) & (months < _MIDYEAR)
    shifts = (early & np.array([len(season) > 4 for season in seasons])).astype(int)
    if not shifts.any():
        shifts = _across_new_year(table, year, np.array(seasons), months)
    texts = [
        f"{int(season[:4]) + shift}-{day:%m-%d}" if day and season else text.strip("/ ") or None
        for day, season, shift, text in zip(days, seasons, shifts, written)
    ]
    return np.array(texts, dtype=object)[codes]


def _across_new_year(table: Table, year: Profile, seasons: np.ndarray, months: np.ndarray) -> np.ndarray:
    """Ask where one year has both ends of a winter and may name the run, and give what to add to each date's year."""
    late, early = months >= 10, (months > 0) & (months <= 3)
    follows = (late[:-1] & early[1:] & (seasons[:-1] == seasons[1:])).any()
    precedes = (early[:-1] & late[1:] & (seasons[:-1] == seasons[1:])).any()
    of_run = _SEASON.fullmatch(phrase(year.header)) and late.any() and early.any()
    if not (of_run or (follows and not precedes)) or np.isin(months, (6, 7)).any():
        return np.zeros(len(months), dtype=int)
    first = int(min(filter(None, seasons))[:4])
    text = (
        f"the dates run across New Year, and each is put in the year that its row gives. If {first} names the whole "
        f"run, its January is that of {first + 1}, or its December that of {first - 1}. Rows then change season."
    )
    answers = Answer("Take it as the run's first year", word="first"), Answer("Take it as its last year", word="last")
    word = table.ask("run_year", None, text, *answers, as_read="Take it as the calendar year", column=year.header)
    return (months < _MIDYEAR).astype(int) - (word == "last") if word in ("first", "last") else 0 * months
