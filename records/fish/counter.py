"""A fish counter's record, checked and laid out with a row for each day."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ...errors import counted, listed
from ...feedback import note
from ..tables.table import Table
from ..values.seasons import run_seasons
from ..values.spelling import squeezed

_LONGEST_SEASON_DAYS = 550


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
    repeated = rows.duplicated([*keys, "species"], keep=False)
    if repeated.any():
        alike = int(counts.data.astype(str).duplicated().sum())
        warning = f" Check the {counted(alike, 'row')} that repeat another exactly." if alike else ""
        note(f"{counts.where(rows.index[repeated])}: rows for the same day and counter are added together.{warning}")
    if rows["counter"].nunique() > 1:
        note(f"The counters {listed(sorted(set(rows['counter'])))} are added together: no fish may pass two of them.")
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
            note(f"Season {season} has no rows for counter {listed(absent)}, so its total leaves that counter out.")
        index = pd.MultiIndex.from_product([[season], sorted(set(own["counter"])), calendar], names=keys)
        full = daily.reindex(index)
        if missing := int(full["operating"].isna().sum()):
            hint = "" if (own["count"] == 0).any() else " No count is 0: if no fish passed then, add rows with 0."
            note(f"Season {season}: {counted(missing, 'day')} without a row, taken as outages and not as zeros.{hint}")
        full["operating"] = full["operating"].fillna(0.0)
        for species in sorted(set(own["species"])):
            parts.append(full.assign(species=species, count=fish[species].reindex(index).fillna(0.0)).reset_index())
    return pd.concat(parts, ignore_index=True)


def _rows(counts: Table, season_start: str | None) -> pd.DataFrame:
    data = counts.data
    if data.empty:
        raise counts.error("there are no rows. Give a row for each day of the season.")
    rows = pd.DataFrame({"date": data["date"], "count": data["count"]})
    if "direction" in counts.headers:
        rows["count"] = _signed(counts)
    if "downstream" in counts:
        rows["count"] -= _fish_to_subtract(counts)
    rows["operating"] = data.get("operating", 1.0)
    unstated = rows["operating"].isna() & rows["count"].notna()
    if unstated.any():
        note(f"{counts.where(rows.index[unstated], 'operating')}: blank beside a count, so taken as a whole day.")
    rows["operating"] = rows["operating"].fillna(1.0).where(rows["count"].notna(), 0.0)
    for name in ("counter", "season"):
        if name in counts and data[name].notna().any():
            counts.refuse(data[name].isna(), "the cell is blank, unlike others in its column. Fill it in.", name)
    rows["counter"] = data["counter"].fillna("") if "counter" in counts else ""
    named = "species" in counts and data["species"].notna().any()
    rows["species"] = data["species"].fillna("unknown") if named else ""
    if named:  # a row with no species and no fish only says whether the counter worked
        rows.loc[data["species"].isna() & (rows["count"].fillna(0) == 0), "species"] = data["species"].dropna().min()
    if "season" in counts and data["season"].notna().any() and not season_start:
        rows["season"] = data["season"]
    else:
        rows["season"] = run_seasons(rows["date"], rows["count"].where(rows["operating"] > 0), season_start)
    return rows


def _signed(counts: Table) -> pd.Series:
    """Make the fish going down negative, whichever sign they were written with."""
    count, way = counts.data["count"], counts.data["direction"].fillna("").map(squeezed)
    down = way.isin(("down", "downstream", "d", "ds"))
    unread = ~down & ~way.isin(("up", "upstream", "u", "us", "net")) & (count.fillna(0) != 0)
    counts.refuse(unread, "{values} is not a direction. Write up or down, or give its meaning in codes.", "direction")
    return count.mask(down, -count.abs())


def _fish_to_subtract(counts: Table) -> pd.Series | float:
    """Give the downstream fish, unless the header or a column of upstream fish shows that `count` is net of them."""
    data, header = counts.data, counts.headers["count"]
    down = data["downstream"].abs().fillna(0.0)
    if not down.any():
        return 0.0
    others = (pd.to_numeric(data[name], errors="coerce") for name in data if name not in counts.headers)
    gross = (data["count"] + down).fillna(0.0)
    if header.lower().startswith("net") or any((other.fillna(0.0) == gross).all() for other in others):
        note(f'"{header}" is already net of the fish going downstream, so they are not subtracted again.')
        return 0.0
    note(f'{down.sum():,.0f} fish going downstream are subtracted from "{header}".')
    return down
