"""Tables that summarise a season's field records (after Ricker et al. 2014, Tables 1 to 5 and 7 to 10)."""

from __future__ import annotations

import pandas as pd

from ..records.values.ids import id_ranks
from ..records.values.weeks import mondays

UNIDENTIFIED = "unidentified"


def in_id_order(table: pd.DataFrame) -> pd.DataFrame:
    """Sort by `reach_id`, with 2 before 10."""
    return table.sort_values("reach_id", key=lambda ids: pd.Index(id_ranks(pd.Series(ids))), kind="stable")


def effort(surveys: pd.DataFrame, flow: pd.DataFrame | None) -> pd.DataFrame:
    """Give each reach's visits, the days between them, and the highest flow at which it was surveyed."""
    visits = surveys[["reach_id", "date"]].drop_duplicates().sort_values("date")
    visits["interval"] = visits.groupby("reach_id")["date"].diff().dt.days
    table = visits.groupby("reach_id").agg(
        visits=("date", "size"),
        first_visit=("date", "min"),
        last_visit=("date", "max"),
        mean_interval_days=("interval", "mean"),
        interval_sd_days=("interval", "std"),
        longest_interval_days=("interval", "max"),
    )
    if flow is not None:
        on_the_day = visits["date"].map(flow.groupby("date")["discharge_m3s"].mean())
        table["highest_flow_m3s"] = on_the_day.groupby(visits["reach_id"]).max()
    return in_id_order(table.reset_index())


def by_species(rows: pd.Series, species: pd.Series, counts: pd.Series) -> pd.DataFrame:
    """Sum counts into a row for each value of `rows` and a column for each species, the unidentified last."""
    names = species.where(species.notna(), UNIDENTIFIED)
    table = counts.fillna(0).groupby([rows, names]).sum().unstack(fill_value=0).astype(int)
    return table[sorted(table.columns, key=lambda name: (name == UNIDENTIFIED, name))].rename_axis(columns=None)


def by_week(dates: pd.Series, species: pd.Series, counts: pd.Series, surveyed: pd.Series) -> pd.DataFrame:
    """Count by week and species. A week without a survey or a record has no row, since it is not a zero."""
    table = by_species(mondays(dates), species, counts)
    weeks = table.index.union(pd.DatetimeIndex(mondays(surveyed).unique()))
    return table.reindex(weeks, fill_value=0).rename_axis("week_beginning")


def with_totals(table: pd.DataFrame) -> pd.DataFrame:
    """Add a column and a row of totals, and make the index the first column."""
    table = table.assign(total=table.sum(axis=1))
    labels = pd.Series([*table.index, "Total"], dtype=object, name=table.index.name)
    return pd.concat([labels, pd.concat([table, table.sum().to_frame().T], ignore_index=True)], axis=1)


def one_row_per_fish(fish: pd.DataFrame, count: str) -> pd.DataFrame:
    """Repeat each row by its `live` or `carcasses` count, with `species`, `sex` and `fork_length_mm`."""
    rows = fish.reindex(columns=["species", "sex", "fork_length_mm"]).loc[
        fish.index.repeat(fish[count].fillna(0).astype(int))
    ]
    return rows.assign(
        species=[name if isinstance(name, str) else UNIDENTIFIED for name in rows["species"]],
        sex=[sex if isinstance(sex, str) else "unknown" for sex in rows["sex"]],
    )


def lengths(each: pd.DataFrame) -> pd.DataFrame:
    """Describe the measured fish by species and sex."""
    groups = each.dropna(subset=["fork_length_mm"]).groupby(["species", "sex"])["fork_length_mm"]
    table = groups.agg(fish="size", mean_mm="mean", median_mm="median", least_mm="min", most_mm="max", sd_mm="std")
    return table.reset_index()


def sex_ratios(each: pd.DataFrame) -> pd.DataFrame:
    """Give females, males and their ratio by species; the ratio is blank without a female."""
    known = each[each["sex"] != "unknown"]
    table = pd.DataFrame(
        {f"{sex}s": (known["sex"] == sex).groupby(known["species"]).sum() for sex in ("female", "male")}
    )
    return table.assign(males_per_female=table["males"] / table["females"].where(table["females"] > 0)).reset_index()
