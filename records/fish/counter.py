"""A fish counter's record, checked and laid out with a row for each day."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...feedback import Gravity, note, warn
from ...questions import Answer
from ..tables.table import Table
from ..values.seasons import run_seasons
from .counter_time import operating_shares
from .counter_ways import fish_to_subtract, net_by_direction
from .measures import without_placeholders

_LONGEST_SEASON_DAYS = 550
_FEW_FISH = 10  # beside a day with no more, one with none is likely
_MANY_GAPS = 3  # in a log of single fish, which seldom has a row for a day without any
_MOSTLY = 0.75  # of the counts are 1 where a row is a fish


def counter_days(counts: Table, conditions: Sequence[str], season_start: str | None) -> pd.DataFrame:
    """Give `season`, `species`, `counter`, `date`, net `count`, `operating` and the conditions, for every day.

    `species` and `counter` are "" where the table has none. A day without a count has `operating` 0.
    """
    rows = _rows(counts, season_start)
    keys = ["season", "counter", "date"]
    groups = rows.groupby(keys)["operating"]
    counts.refuse(
        groups.transform("max") - groups.transform("min") > 1e-6,
        "rows of one day disagree on how long the counter worked (a blank count means not at all). Give each the "
        "share of the whole day or, if they are different ladders or cameras, name the column that tells them "
        "apart, as in columns: counter=Ladder.",
        "operating" if "operating" in counts else "count",
    )
    _note_added(counts, rows.index[rows.duplicated([*keys, "species"], keep=False)], rows["moved"])
    if rows["counter"].nunique() > 1:
        note(f"The counters {listed(sorted(set(rows['counter'])))} are added together: no fish may pass two of them.")
    if "operating" in counts:
        counts.tally.setdefault("hour", round(24 * groups.max().sum()))
    daily = rows.groupby(keys)[["operating"]].max()
    for name in conditions:
        if name != "counter":
            values = counts.data[name].groupby([rows[key] for key in keys])
            numeric = pd.api.types.is_numeric_dtype(counts.data[name])
            daily[name] = values.mean() if numeric else values.agg(lambda day: min(day.mode(), default=None))
    fish = rows.groupby([*keys, "species"])["count"].sum().unstack("species", fill_value=0.0)
    if fish.shape[1] > 1:
        note("Each species has its own total. It is taken as zero on a day with rows only for other species.")
    seasons = {}
    for season, own in rows.groupby("season"):
        calendar = pd.date_range(own["date"].min(), own["date"].max())
        if len(calendar) > _LONGEST_SEASON_DAYS:
            raise counts.error(f"season {season} spans {len(calendar):,} days. Correct its dates.", column="season")
        if absent := sorted(set(rows["counter"]) - set(own["counter"])):
            warn(
                f"Season {season} has no rows for counter {listed(absent)}, so its total leaves that counter out.",
                Gravity.ROWS,
            )
        index = pd.MultiIndex.from_product([[season], sorted(set(own["counter"])), calendar], names=keys)
        seasons[season] = daily.reindex(index)
    unlisted = _unlisted_days(counts, rows, {season: full["operating"].isna() for season, full in seasons.items()})
    parts = []
    for season, full in seasons.items():
        full["operating"] = full["operating"].fillna(unlisted[season])
        for species in sorted(set(rows["species"][rows["season"] == season])):
            count = fish[species].reindex(full.index).fillna(0.0)
            parts.append(full.assign(species=species, count=count).reset_index())
    return pd.concat(parts, ignore_index=True)


def _rows(counts: Table, season_start: str | None) -> pd.DataFrame:
    data = counts.data
    if data.empty:
        raise counts.error("there are no rows. Give a row for each day of the season.")
    for name in ("count", "downstream"):
        if name in counts:
            data[name] = without_placeholders(counts, data[name], name)
    _blanks_in_log(counts)
    rows = pd.DataFrame({"date": data["date"], "count": data["count"], "moved": data["count"].abs(), "way": ""})
    if "direction" in counts.headers:
        rows["way"], rows["count"] = net_by_direction(counts)
        rows["moved"] = rows["count"].abs()
    down = -rows["count"].clip(upper=0)
    if "downstream" in counts:
        if (alone := rows["count"].isna() & (data["downstream"].abs() > 0)).any() and not (rows["count"] == 0).any():
            text = (
                "blank beside fish going downstream. No count is 0, so it is read as none going up, and the net count "
                f"is {rows['count'].sum() - data['downstream'].abs().sum():,.0f}. If they were not counted, "
                f"{counted(rows['date'][alone].nunique(), 'day')} will be filled, which adds to that."
            )
            outage = Answer("Take the blanks as outages", word="outage")
            if (
                counts.ask("blank", rows.index[alone], text, outage, as_read="Read them as 0", column="count")
                != "outage"
            ):
                rows.loc[alone, ["count", "moved"]] = 0.0
        rows["count"] -= fish_to_subtract(counts)
        down = np.maximum(down, data["downstream"].abs().fillna(0.0).where(rows["count"].notna()))
        rows["moved"] = rows["count"] + 2 * down
    counts.tally |= {"day": rows["date"].nunique(), "fish up": round((rows["count"] + down).sum())}
    counts.tally["fish down"] = round(down.sum())
    for name in ("counter", "season"):
        if name in counts and data[name].notna().any():
            counts.refuse(data[name].isna(), "the cell is blank, unlike others in its column. Fill it in.", name)
    rows["counter"] = data["counter"].fillna("") if "counter" in counts else ""
    named = "species" in counts and data["species"].notna().any()
    rows["species"] = data["species"].fillna("unknown") if named else ""
    if named:  # a row with no species and no fish only says whether the counter worked
        rows.loc[data["species"].isna() & (rows["count"].fillna(0) == 0), "species"] = data["species"].dropna().min()
    rows["operating"] = operating_shares(counts, rows)
    rows["operating"] = _with_part_blanks(counts, rows)
    if "season" in counts and data["season"].notna().any() and not season_start:
        rows["season"] = data["season"]
    else:
        rows["season"] = run_seasons(rows["date"], rows["count"].where(rows["operating"] > 0), season_start)
    return rows


def _note_added(counts: Table, repeated: pd.Index, moved: pd.Series) -> None:
    """Say that a day's rows are added, and warn of exact repeats unless the rows are single fish."""
    if not len(repeated):
        return
    note(f"{counts.where(repeated)}: rows for the same day and counter are added together.")
    if (moved[moved > 0] == 1).mean() < 0.5:
        written = counts.data.assign(date=counts.stored.get(counts.headers["date"], counts.data["date"]))
        alike = written.astype(str).duplicated() & (moved > 0)
        text = f"these repeat another exactly, and add {moved[alike].sum():,.0f} fish. Remove any that are copies."
        counts.report("warning", "repeated_row", moved.index[alike], text)


def _unlisted_days(counts: Table, rows: pd.DataFrame, missing: dict[str, pd.Series]) -> dict[str, float]:
    """Give by season the `operating` of days without a row: 0, unless the table lists only the days with fish."""
    doubted = {}
    for season, own in rows.groupby("season"):
        absent, daily = missing[season], own.groupby(["season", "counter", "date"])["moved"].sum(min_count=1)
        after = absent.shift(1, fill_value=False)
        quiet = daily.reindex(absent.index)[after | absent.shift(-1, fill_value=False)].min() <= _FEW_FISH
        several = own[own["moved"] > 0].duplicated(["counter", "date", "species", "way"]).any()
        patchy = several and _is_log(own["moved"]) and (absent & ~after).sum() >= _MANY_GAPS
        if quiet and (patchy or not (daily == 0).any()):
            doubted[season] = int(absent.sum())
        elif absent.any():
            days = counted(int(absent.sum()), "day")
            note(f"Season {season}: {days} without a row, taken as outages and not as zeros.")
    if not doubted:
        return dict.fromkeys(missing, 0.0)
    word = counts.ask(
        "missing_days",
        None,
        f"{'seasons' if len(doubted) > 1 else 'season'} {listed(doubted)} {'have' if len(doubted) > 1 else 'has'} "
        f"{counted(sum(doubted.values()), 'day')} without a row, taken as outages and not as zeros. They are filled "
        "from the days around them. If days without fish are left out, the total is the "
        f"{rows['count'][rows['season'].isin(list(doubted))].sum():,.0f} counted.",
        Answer("Take missing days as without fish", word="zero"),
        as_read="Take them as outages",
    )
    return {season: float(word == "zero" and season in doubted) for season in missing}


def _is_log(counts: pd.Series) -> bool:
    """Whether most rows with fish are for one."""
    return bool((counts[counts.abs() > 0].abs() == 1).mean() > _MOSTLY)


def _blanks_in_log(counts: Table) -> None:
    """Read as zeros the blank counts of a log of single fish, where a row also stands for a file without any."""
    count, day = counts.data["count"], counts.data["date"]
    blank, made = count.isna(), count.dropna()
    if (made == 0).any() or not _is_log(made) or not day[blank].isin(day[~blank]).any():
        return
    word = counts.ask(
        "blank_in_log",
        count.index[blank],
        f"each row is for a fish and no count is 0, so these blanks are read as times without fish, and the total is "
        f"the {made.sum():,.0f} counted. If the counter was off, that time is made up for, which adds to it.",
        Answer("Take them as outages", word="outage"),
        as_read="Take them as without fish",
        column="count",
    )
    if word != "outage":
        counts.data["count"] = count.fillna(0.0)


def _with_part_blanks(counts: Table, rows: pd.DataFrame) -> pd.Series:
    """Give `operating` where one direction or species of a day is blank, and another is counted."""
    day, share = [rows["counter"], rows["date"]], rows["operating"]
    worked = share.groupby(day).transform("max")
    alone = rows["count"].groupby([*day, rows["species"], rows["way"]]).transform("count") == 0
    blank = rows["count"].isna() & (share < worked)
    if "operating" in counts:
        blank &= counts.data["operating"].isna() | (counts.data["operating"] > 0)
    text = "the count is blank, though another row of that day has one. It is read as no fish"
    if alone[blank].all() and not (rows["count"] == 0).any():  # a table that writes no zeros
        counts.report("info", "part_blank", rows.index[blank], f"{text}.", "count")
        return share.mask(blank, worked)
    days = blank.groupby(day).transform("any")
    word = counts.ask(
        "part_blank",
        rows.index[blank],
        f"{text}, and the counts add up to {rows['count'].sum():,.0f}. If the counter was off, "
        f"{counted(rows['date'][days].nunique(), 'day')} will be filled, which adds to that."
        + (
            ""
            if alone[blank].all()
            else " If the rows are of different ladders or cameras, set columns: counter=Ladder."
        ),
        Answer("Take these days as outages", word="outage"),
        as_read="Take the blanks as no fish",
        column="count",
    )
    return share.mask(days, 0.0) if word == "outage" else share.mask(blank, worked)
