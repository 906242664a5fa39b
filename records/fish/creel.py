"""An angler survey's counts and interviews, checked, and the calendar that its days are sampled from."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import pandas as pd

from ...errors import InputError, counted, listed
from ...feedback import Gravity, note, open_question, warn
from ...questions import Answer
from ..tables.columns import parse_column
from ..tables.id_columns import respell
from ..tables.schema import Column
from ..tables.table import Table
from ..values.cells import Cells
from ..values.seasons import run_seasons
from ..values.vocabulary import species_named
from .own_columns import account_for, naming_unread, unread_headers

_DAY = ["section", "date"]
_SHORTEST_ROVING_H = 0.5


def option_date(name: str, text: str) -> pd.Timestamp:
    """Read a date given as an option."""
    try:
        return pd.Timestamp(date.fromisoformat(text.removesuffix(" 00:00:00")))
    except ValueError:
        raise InputError(f'{name} has "{text[:80]}". Write dates as year-month-day, such as 2021-07-16.') from None


def label_sections(counts: Table, interviews: Table) -> None:
    """Give every row of both tables a section, which is "all" where the survey has none."""
    tables = (counts, interviews)
    respell("section", *tables)
    for table in tables:
        if "section" in table:
            table.refuse(table.data["section"].isna(), "the section is blank. Fill it in.", "section")
    names = sorted({name for table in tables if "section" in table for name in table.data["section"]}) or ["all"]
    for table in tables:
        if "section" not in table:
            if len(names) > 1:
                raise table.error(
                    "there is no section column, though the other table has sections. Add or map one."
                    + naming_unread(table)
                )
            table.data["section"] = names[0]


def effort_by_count(counts: Table, day_length_h: float | None) -> pd.DataFrame:
    """Give each count's `section`, `date` and `effort_h`, the day's angler-hours that it implies (equations 1, 6)."""
    data = counts.data
    hours = pd.Series(float("nan"), index=data.index)
    if "effort_share" in counts:
        hours = 1 / data["effort_share"].where(data["effort_share"] > 0)
    by_share = hours.notna()
    if "day_length_h" in counts:
        hours = hours.fillna(data["day_length_h"].where(data["day_length_h"] > 0))
    if day_length_h is not None:
        hours = hours.fillna(day_length_h)
    if hours.isna().all():
        raise counts.error(
            "counts of anglers cannot be turned into hours. Set day_length_h to the length of the fishing day, or "
            "give an effort_share column."
        )
    if by_share.any() and (rest := hours.notna() & ~by_share).any():
        warn(
            f"{counts.where(data.index[rest])}: no effort_share above 0, so expanded by the length of the day.",
            Gravity.ROWS,
        )
    effort = data["anglers"] * hours
    counts.set_aside(hours.isna(), "neither an effort_share above 0 nor a day_length_h", severity="warning")
    counts.tally |= {"day": counts.data["date"].nunique(), "section": counts.data["section"].nunique()}
    counts.tally["angler"] = int(counts.data["anglers"].sum())
    return counts.data[_DAY].assign(effort_h=effort)


def stratified(
    days: pd.DataFrame,
    first: pd.Timestamp | None,
    last: pd.Timestamp | None,
    holidays: Sequence[pd.Timestamp],
    season_start: str | None,
) -> pd.DataFrame:
    """Add `season`, `month`, `day_type` and `days_open`. A month sampled on one type of day is one stratum."""

    def typed(dates: pd.Series) -> pd.DataFrame:
        free = (dates.dt.day_of_week >= 5) | dates.isin(holidays)
        return pd.DataFrame(
            {"month": dates.dt.strftime("%Y-%m"), "day_type": free.map({True: "weekend", False: "weekday"})}
        )

    months = days["date"].dt.to_period("M")
    start, end = months.min().start_time, months.max().end_time.normalize()
    if first is None or last is None:
        warn(
            f"The fishery is taken to be open on every day of each sampled month, from {first or start:%Y-%m-%d} to "
            f"{last or end:%Y-%m-%d}. If it opened or closed within a month, set first_date and last_date.",
            Gravity.ASSUMED,
        )
    calendar = typed(pd.Series(pd.date_range(max(first or start, start), min(last or end, end))))
    days = days.join(typed(days["date"]))
    days["season"] = run_seasons(days["date"], days["effort_h"], season_start).groupby(days["month"]).transform("min")
    days = days.join(calendar.value_counts().rename("days_open"), on=["month", "day_type"])
    types = calendar.groupby("month")["day_type"]
    lacking = days.groupby(["section", "month"])["day_type"].transform("nunique") < days["month"].map(types.nunique())
    if lacking.any():
        days.loc[lacking, "day_type"] = "all"
        days.loc[lacking, "days_open"] = days.loc[lacking, "month"].map(types.size())
        warn(
            f"Only weekdays or only weekend days were sampled in {section_months(days[lacking])}. They stand for "
            "the whole month, which is biased if the other days are fished more or less.",
            Gravity.ASSUMED,
        )
    _note_unsampled(days, first, last)
    return days


def _note_unsampled(days: pd.DataFrame, first: pd.Timestamp | None, last: pd.Timestamp | None) -> None:
    gaps, one_season = [], days["season"].nunique() == 1
    for _, own in days.groupby("season"):
        start, end = (one_season and first) or own["date"].min(), (one_season and last) or own["date"].max()
        every = [sorted(set(own["section"])), pd.period_range(start, end, freq="M").strftime("%Y-%m")]
        sampled = set(zip(own["section"], own["month"]))
        gaps += [pair for pair in pd.MultiIndex.from_product(every) if pair not in sampled]
    if gaps:
        warn(
            f"No day was sampled in {section_months(pd.DataFrame(gaps, columns=['section', 'month']))}. "
            "Any fishing there is not in the totals.",
            Gravity.ASSUMED,
        )


def section_months(rows: pd.DataFrame) -> str:
    """Name the sections and months of some rows, for a message."""
    return listed(sorted({f"section {section} in {month}" for section, month in zip(rows["section"], rows["month"])}))


def interviewed_parties(
    interviews: Table, days: pd.DataFrame, species: str | None, target: Sequence[str], party: Sequence[str]
) -> pd.DataFrame:
    """Give a row per party: its day's stratum, `access`, `anglers`, `hours`, `aimed`, `kept` and `released`."""
    wanted = _catch_of_species(interviews, species)
    data = interviews.data
    kind = data["interview_type"].str.lower() if "interview_type" in interviews else pd.Series("roving", data.index)
    interviews.refuse(~kind.isin(["roving", "access"]), "{values} is not roving or access. Mend it.", "interview_type")
    if "interview_type" not in interviews:
        note("With no interview_type column, every interview is taken as roving: the trip was not yet over.")
    interviews.refuse(data["hours"] == 0, "no hours were fished. Correct them, or remove the row.", "hours")
    rows = data[[*_DAY, "hours"]].assign(access=kind == "access", anglers=data.get("anglers", 1.0), aimed=True)
    interviews.refuse(rows["anglers"].isna(), "the size of the party is blank. Fill it in.", "anglers")
    for name in ("kept", "released"):
        rows[name] = data[name].fillna(0.0) * wanted if name in interviews else 0.0
    if "species" not in interviews and (blank := data["kept"].isna()).any():
        note(f"{interviews.where(data.index[blank], 'kept')}: blank, taken as no fish.")
    if target:
        rows["aimed"] = _aimed(interviews, target)
    ids = [f"id_{number}" for number in range(len(party))]
    for name, header in zip(ids, party):
        rows[name] = parse_column(interviews, Column(header, "id", "", required=True))
        account_for(interviews, header, "party", "named by party")
    if not party and "species" in interviews and data["species"].nunique() > 1:
        warn(
            "Each row of the interviews is taken as one party. If a party has a row for each species it caught, "
            "name the columns that identify it in party, or its hours count more than once.",
            Gravity.MISREAD,
        )
    interviews.set_aside(~rows["access"] & (rows["hours"] < _SHORTEST_ROVING_H), "roving, and under half an hour")
    known = pd.MultiIndex.from_frame(interviews.data[_DAY]).isin(pd.MultiIndex.from_frame(days[_DAY]))
    interviews.set_aside(~known, "no count of anglers in that section on that day", severity="warning")
    rows = rows.loc[interviews.data.index]
    if party:
        keys = [*_DAY, *ids, "access", "anglers", "hours", "aimed"]
        rows = rows.groupby(keys)[["kept", "released"]].sum().reset_index()
    interviews.tally |= {"interview": len(rows), "angler": int(rows["anglers"].sum())}
    interviews.tally |= {f"{name} fish": int(rows[name].sum()) for name in ("kept", "released") if name in interviews}
    if stray := (rows["kept"] + rows["released"])[~rows["aimed"]].sum():
        note(f"{counted(int(stray), 'fish', 'fish')} of parties after other targets left out. Omit target to add them.")
    rows[["kept", "released"]] = rows[["kept", "released"]].mul(rows["aimed"].astype(float), axis=0)
    return rows.merge(days[[*_DAY, "season", "month", "day_type"]], on=_DAY)


def _catch_of_species(interviews: Table, species: str | None) -> pd.Series | bool:
    """Mark the rows whose fish are of the species wanted."""
    if "species" not in interviews:
        if species is not None and not open_question(f"{interviews.role}.unread_column.species"):
            _ask_for_species(interviews, species)
        return True
    data = interviews.data
    stated = data["species"].fillna("").str.lower()
    names = sorted(set(stated) - {""})
    if species is None and len(names) <= 1:
        return True
    if species is None or species.lower() not in names:
        problem = "there are several species" if species is None else f'no row has "{species}"'
        raise interviews.error(f"{problem}. Set species to one of {listed(names, 40)}.", column="species")
    caught = data[[name for name in ("kept", "released") if name in interviews]].sum(axis=1) > 0
    if (nameless := caught & (stated == "")).any():
        warn(
            f"{interviews.where(data.index[nameless], 'species')}: fish of no named species are not counted.",
            Gravity.ROWS,
        )
    return stated == species.lower()


def _ask_for_species(interviews: Table, species: str) -> None:
    """Say that the option picks out nothing, and name each column that holds the species asked for."""
    kept, wanted = interviews.data["kept"], species_named(species)
    text = f'no column is read as the species, so all {kept.sum():,.0f} fish kept are taken as "{species}".'
    others = []
    for header in unread_headers(interviews):
        cells = Cells.of(interviews.data[header], interviews.name)
        named = cells.spread([species_named(word or "") == wanted for word in cells.texts], bool)
        if named.any():
            text += f' If "{header}" is the species caught, {kept[named].sum():,.0f} are.'
            others.append(Answer(f'Read "{header}" as the species', {"columns": {"interviews.species": header}}))
    gravity = Gravity.MISREAD if others else Gravity.ASSUMED
    interviews.ask("one_species", None, text, *others, as_read="Count every fish", gravity=gravity)


def _aimed(interviews: Table, target: Sequence[str]) -> pd.Series:
    if "target" not in interviews:
        raise interviews.error(
            "target is set, but there is no target column. Name it with columns." + naming_unread(interviews)
        )
    stated = interviews.data["target"].fillna("").str.lower()
    for name in target:
        if not (stated == name.lower()).any():
            choices = listed(sorted(set(stated) - {""}), 40)
            raise interviews.error(f'no party was after "{name}". Set target to one of {choices}.', (), "target")
    return stated.isin([name.lower() for name in target])
