"""Agreement among the observers of a counter's recordings (Bergman, Nielson and Low 2012, appendix A)."""

from __future__ import annotations

import pandas as pd


def variation(values: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Give `n`, `mean`, `cv` (equations 37 and 38) and average percent error `ape_pct` of `count` in each group.

    Both measures are blank for a single value, and for a group in which nobody saw a fish.
    """
    away = (values["count"] - values.groupby(by)["count"].transform("mean")).abs()
    groups = values.assign(away=away).groupby(by)
    table = groups.agg(n=("count", "size"), mean=("count", "mean"), sd=("count", "std"), away=("away", "mean"))
    base = table["mean"].where((table["n"] > 1) & (table["mean"] > 0))
    return table[["n", "mean"]].assign(cv=table["sd"] / base, ape_pct=100 * table["away"] / base).reset_index()


def differences_pct(within: pd.DataFrame, between: pd.DataFrame) -> pd.Series:
    """Give, by observer, how far their counts lie above the mean of all observers, over the recordings they shared.

    `within` is the `variation` by `observer` and `recording`, and `between` that of its means by `recording`.
    """
    shared = within.merge(between.loc[between["cv"].notna(), ["recording", "mean"]], on="recording")
    sums = shared.groupby("observer")[["mean_x", "mean_y"]].sum()
    return 100 * (sums["mean_x"] / sums["mean_y"] - 1)
