"""Plain counts of redds, with their timing and the effort behind them. Nothing is expanded or corrected."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...records.redds.walks import union_m

KEYS = ["season", "species"]
_CELL = [*KEYS, "place"]
_DATES = ["first_date", "peak_date", "last_date"]
_NO_STREAM = "unnamed"
EFFORT = ("streams_surveyed", "reaches_surveyed", "reaches_changed", "length_m")
_SAME_LENGTH = 1.1  # lengths within a tenth are taken as the same water


def by_reach(redds: pd.DataFrame, visits: pd.DataFrame, places: pd.DataFrame, only: str | None = None) -> pd.DataFrame:
    """Give a row for each season, species and place: its count, or a blank where nobody counted.

    `redds` has `season`, `species`, `place` and `date`, and `visits` and `places` are those of `CountedRecords`.
    `only` is the species that visits are for, if they name none.
    """
    visits = _for_each_species(visits, redds, only)
    made = visits[visits["counted"]]
    effort = (
        made.drop_duplicates([*_CELL, "date"])
        .groupby(_CELL)
        .agg(visits=("date", "count"), first_visit=("date", "min"), last_visit=("date", "max"))
        .join(made.groupby(_CELL)["length_m"].max())
    )
    if made["low"].notna().any():
        effort["length_m"] = union_m(made, _CELL).reindex(effort.index).fillna(effort["length_m"])
    found = redds.groupby(_CELL).size().rename("redds").to_frame().join(timing(redds, _CELL))
    rows = pd.concat([visits[_CELL], redds[_CELL]]).drop_duplicates()
    framed = rows[KEYS].drop_duplicates().merge(pd.DataFrame({"place": places.index[places["in_frame"]]}), how="cross")
    rows = pd.concat([rows, framed]).drop_duplicates().reset_index(drop=True)
    rows = rows.join(places[["stream", "reach_id"]], on="place")
    rows = rows.merge(found.reset_index(), "left", _CELL).merge(effort.reset_index(), "left", _CELL)
    surveyed = rows["redds"].notna() | rows["visits"].notna()
    rows.insert(rows.columns.get_loc("redds"), "surveyed", surveyed)
    rows["redds"] = rows["redds"].fillna(0).where(surveyed).astype(float)
    rows["visits"] = rows["visits"].where(rows["visits"] > 0).astype(float)
    rows["length_m"] = rows["length_m"].fillna(rows["place"].map(places["length_m"])).where(surveyed).astype(float)
    return rows.assign(redds_per_km=1000 * rows["redds"] / rows["length_m"].where(rows["length_m"] > 0))


def _for_each_species(visits: pd.DataFrame, redds: pd.DataFrame, only: str | None) -> pd.DataFrame:
    """Repeat each visit that names no species for all those that it would have recorded.

    A listed visit is for every species of the records. One known only from a sighting is for those of its season.
    """
    seen = pd.concat([redds[KEYS], visits[KEYS].dropna()]).drop_duplicates()
    named = sorted({*seen["species"], only or "unknown"} - {"unknown"}) or ["unknown"]
    every = pd.MultiIndex.from_product([visits["season"].unique(), named], names=KEYS).to_frame(index=False)
    seen = pd.concat([seen, every[~every["season"].isin(seen["season"])]])
    general = visits[visits["species"].isna()].drop(columns="species")
    listed = general[general["listed"]].merge(pd.concat([every, seen]).drop_duplicates(), on="season")
    return pd.concat([visits[visits["species"].notna()], listed, general[~general["listed"]].merge(seen, on="season")])


def timing(redds: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Give the days on which the first, the most and the last new redds were found. Of equal peaks, the earliest."""
    days = redds.groupby([*keys, "date"]).size().rename("new").reset_index()
    peaks = days.sort_values(["new", "date"], ascending=[False, True]).drop_duplicates(keys).set_index(keys)["date"]
    dates = days.groupby(keys)["date"].agg(first_date="min", last_date="max")
    return dates.assign(peak_date=peaks)[_DATES].astype("datetime64[ns]")


def summed(reaches: pd.DataFrame, redds: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Add up the surveyed reaches. A length is given only where every one of them has its own."""
    made = reaches[reaches["surveyed"]]
    if "stream" in keys:
        made = made.assign(stream=made["stream"].fillna(_NO_STREAM))
        redds = redds.assign(stream=redds["place"].map(made.groupby("place")["stream"].first()))
    groups = made.groupby(keys)
    sums = groups[["redds"]].sum().reset_index().merge(timing(redds, keys).reset_index(), "left", keys)
    if "stream" not in keys:
        sums["streams_surveyed"] = groups["stream"].nunique().replace(0, np.nan).to_numpy()
    sums["reaches_surveyed"] = groups.size().to_numpy()
    sums["reaches_changed"] = _changes(sums[keys], [set(own) for _, own in groups["place"]])
    sums["visits"] = groups["visits"].sum(min_count=1).to_numpy()
    sums["length_m"] = groups["length_m"].sum().where(groups["length_m"].count() == groups.size()).to_numpy()
    return sums


def over_streams(counts: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Add up counts by stream into a row for each of `keys`, which include the season, with the effort behind it."""
    groups = counts.groupby(keys)
    sums = groups[["estimate"]].sum().assign(streams_surveyed=groups.size())
    for name in ("reaches_surveyed", "length_m"):
        sums[name] = groups[name].sum().where(groups[name].count() == groups.size())
    sums = sums.reset_index()
    streams = _changes(sums[keys], [set(own) for _, own in groups["stream"]])
    return sums.assign(reaches_changed=np.maximum(streams, groups["reaches_changed"].sum().to_numpy()))


def _changes(keys: pd.DataFrame, places: list[set[Any]]) -> list[int]:
    """Count, for each row, the places that it has or its series' season before has, but not both."""
    last: dict[tuple[str, ...], set[Any]] = {}
    changes = []
    for series, own in zip(keys.drop(columns="season").itertuples(index=False), places):
        changes.append(len(own ^ last.get(series, own)))
        last[series] = own
    return changes


def effort_changes(series: pd.DataFrame) -> list[str]:
    """Say how the water surveyed differs between the seasons of one series of counts, which are in order.

    >>> effort_changes(pd.DataFrame({"streams_surveyed": [2, 3], "length_m": [4000, 6500]}))
    ['2 to 3 streams', '4.0 to 6.5 km']
    """
    effort = series.reindex(columns=list(EFFORT)).apply(pd.to_numeric, errors="coerce")
    low, high = effort.min(), effort.max()
    found = []
    if high["streams_surveyed"] > low["streams_surveyed"]:
        found.append(f"{low['streams_surveyed']:,.0f} to {high['streams_surveyed']:,.0f} streams")
    elif high["reaches_surveyed"] > low["reaches_surveyed"]:
        found.append(f"{low['reaches_surveyed']:,.0f} to {high['reaches_surveyed']:,.0f} reaches")
    elif (effort["reaches_changed"].iloc[1:] > 0).any():
        found.append("as many reaches or streams, but not the same ones")
    if high["length_m"] > _SAME_LENGTH * low["length_m"]:
        found.append(f"{low['length_m'] / 1000:,.1f} to {high['length_m'] / 1000:,.1f} km")
    return found
