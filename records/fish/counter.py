"""A fish counter's record, checked and laid out with a row for each day."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import counted, listed
from ...feedback import Gravity, note, warn
from ...questions import Answer
from ..tables.table import Table
from ..values.cells import Cells
from ..values.seasons import run_seasons
from ..values.spelling import squeezed
from .counter_time import operating_shares
from .measures import without_placeholders

_LONGEST_SEASON_DAYS = 550
_FEW_FISH = 10  # beside a day with no more, one with none is likely
_UP = "up upstream upriver u us + +1 1 ascending ascent amont montée montaison montant"
_DOWN = "down downstream downriver d ds dn - \u2212 -1 descending descent fallback aval descente dévalaison descendant"
_WAYS = dict.fromkeys(_UP.split(), "up") | dict.fromkeys(_DOWN.split(), "down")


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
    parts = []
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
        full = daily.reindex(index)
        full["operating"] = full["operating"].fillna(_unlisted_days(counts, own, full["operating"].isna()))
        for species in sorted(set(own["species"])):
            parts.append(full.assign(species=species, count=fish[species].reindex(index).fillna(0.0)).reset_index())
    return pd.concat(parts, ignore_index=True)


def _rows(counts: Table, season_start: str | None) -> pd.DataFrame:
    data = counts.data
    if data.empty:
        raise counts.error("there are no rows. Give a row for each day of the season.")
    for name in ("count", "downstream"):
        if name in counts:
            data[name] = without_placeholders(counts, data[name], name)
    rows = pd.DataFrame({"date": data["date"], "count": data["count"], "moved": data["count"].abs(), "way": ""})
    if "direction" in counts.headers:
        rows["way"] = _ways(counts)
        rows["count"] = rows["count"].mask(rows["way"] == "down", -rows["moved"])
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
        rows["count"] -= _fish_to_subtract(counts)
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


def _unlisted_days(counts: Table, rows: pd.DataFrame, missing: pd.Series) -> float:
    """Give the `operating` of a season's days without a row: 0, unless the table lists only the days with fish."""
    if not missing.any():
        return 0.0
    season, daily = rows["season"].iloc[0], rows.groupby(["season", "counter", "date"])["moved"].sum(min_count=1)
    text = f"{counted(int(missing.sum()), 'day')} without a row, taken as outages and not as zeros."
    beside = missing.shift(1, fill_value=False) | missing.shift(-1, fill_value=False)
    if (daily == 0).any() or not daily.reindex(missing.index)[beside].min() <= _FEW_FISH:
        note(f"Season {season}: {text}")
        return 0.0
    word = counts.ask(
        "missing_days",
        None,
        f"season {season} has {text} They are filled from the days around them. No count is 0: if days without fish "
        f"are left out, the total is the {rows['count'].sum():,.0f} counted.",
        Answer("Take missing days as without fish", word="zero"),
        as_read="Take them as outages",
    )
    return float(word == "zero")


def way_named(text: str) -> str | None:
    """Give "up" or "down" for a word or sign that means one.

    >>> [way_named(text) for text in ("U/S", "+", "-1", "Aval", "moving downstream", "north")]
    ['up', 'up', 'down', 'down', 'down', None]
    """
    text = text.strip().lower()
    plain = text if text in _WAYS else squeezed(text).removeprefix("moving").removeprefix("going")
    return _WAYS.get(plain)


def ways_in(cells: pd.Series) -> pd.Series:
    """Read a column of directions. Beside a plus, a dash is a minus and not a blank."""
    found = Cells.of(cells)
    signed = "+" in found.texts
    texts = [text or (str(value) if signed else "") for text, value in zip(found.texts, found.values)]
    return pd.Series(found.spread([way_named(text) for text in texts]), index=cells.index, dtype=object)


def _ways(counts: Table) -> pd.Series:
    stated = counts.data["direction"]
    ways = ways_in(stated.where(stated.notna(), counts.stored[counts.headers["direction"]].loc[stated.index]))
    unread = ways.isna() & (stated.fillna("").map(squeezed) != "net") & (counts.data["count"].fillna(0) != 0)
    counts.refuse(unread & stated.isna(), "the cell is blank beside a count. Write up or down.", "direction")
    counts.refuse(unread, "{values} is not a direction. Write up or down, or give its meaning in codes.", "direction")
    return ways.fillna("")


def _fish_to_subtract(counts: Table) -> pd.Series | float:
    """Give the downstream fish, unless the header or a column of upstream fish shows that `count` is net of them."""
    data, header = counts.data, counts.headers["count"]
    down = data["downstream"].abs().fillna(0.0)
    if not down.any():
        return 0.0
    others = (pd.to_numeric(data[name], errors="coerce") for name in data if name not in counts.headers)
    others = (other for other in others if other.dtype.kind != "b")
    gross = (data["count"] + down).fillna(0.0)
    if header.lower().startswith("net") or any((other.fillna(0.0) == gross).all() for other in others):
        note(f'"{header}" is already net of the fish going downstream, so they are not subtracted again.')
        return 0.0
    note(f'{down.sum():,.0f} fish going downstream are subtracted from "{header}".')
    return down
