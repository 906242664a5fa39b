"""Angler effort and catch from counts and interviews (Bergman, Nielson and Low 2012, appendix C).

A table of `parties` has `section`, `date`, `access` (the trip was over), `anglers`, `hours` (of each angler) and a
column for each quantity to estimate: the party's fish, or its angler-hours.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..intervals import Limits, symmetric_limits

DAY = ["section", "date"]
STRATUM = ["section", "month", "day_type"]
# Where a day without interviews looks for a rate, nearest first.
DONORS = {
    "stratum": STRATUM,
    "section and month": ["section", "month"],
    "section": ["season", "section"],
    "month": ["month"],
    "season": ["season"],
}


def daily_effort(counts: pd.DataFrame) -> pd.DataFrame:
    """Give each day's `counts`, the mean of their `effort_h` and its `effort_variance` (equations 7 and 12)."""
    days = counts.groupby(DAY)["effort_h"].agg(["size", "mean", "var"]).reset_index()
    return days[DAY].assign(counts=days["size"], effort_h=days["mean"], effort_variance=days["var"] / days["size"])


def party_rates(parties: pd.DataFrame, quantity: str, by: Sequence[str]) -> pd.DataFrame:
    """Give each group's `rate` of a quantity per angler-hour, its `variance` and its number of `interviews`.

    Access interviews give a ratio of means (equations 20 and 21) and roving ones a mean of the anglers' own rates
    (8 and 9). With parties as the units both are a ratio sum(y) / sum(x), whose variance is
    sum((y - rate x)^2) / (mean(x)^2 m (m - 1)). The two kinds are weighted by their numbers (22 and 23).
    The variance is NaN where a kind has a single interview.
    """
    per = parties["hours"].where(~parties["access"], 1.0)
    units = parties[[*by, "access"]].assign(y=parties[quantity] / per, x=parties["anglers"] * parties["hours"] / per)
    groups = units.groupby([*by, "access"])
    units["square"] = (units["y"] - units["x"] * groups["y"].transform("sum") / groups["x"].transform("sum")) ** 2
    sums = units.assign(m=1).groupby([*by, "access"]).sum()
    m = sums["m"]
    weighted = pd.DataFrame(
        {
            "m": m,
            "rate": m * sums["y"] / sums["x"],
            "variance": m**3 * sums["square"] / sums["x"] ** 2 / (m - 1).clip(lower=1),
            "single": m == 1,
        }
    )
    both = weighted.groupby(list(by)).sum()
    return pd.DataFrame(
        {
            "interviews": both["m"],
            "rate": both["rate"] / both["m"],
            "variance": (both["variance"] / both["m"] ** 2).where(both["single"] == 0),
        }
    )


def daily_totals(days: pd.DataFrame, parties: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """Multiply each day's effort by its rate (equation 14), with Goodman's variance (16), held at 0 or above.

    A day with anglers but no interview takes the pooled rate of the first of `DONORS` that has one, named in
    `rate_source`. `variance` is NaN where the day cannot give its own.
    """
    own = days[DAY].join(party_rates(parties, quantity, DAY), on=DAY)
    idle = days["effort_h"] == 0
    rate = own["rate"].mask(idle & own["rate"].isna(), 0.0)
    source = pd.Series(np.where(own["rate"].notna(), "day", "no anglers"), index=days.index, dtype=object)
    for name, keys in DONORS.items():
        if not rate.isna().any():
            break
        source[rate.isna()] = name
        rate = rate.fillna(days[keys].join(party_rates(parties, quantity, keys), on=keys)["rate"])
    effort, effort_variance = days["effort_h"], days["effort_variance"]
    variance = effort**2 * own["variance"] + (rate**2 - own["variance"]) * effort_variance
    return days.assign(
        interviews=own["interviews"].fillna(0).astype(int),
        rate=rate,
        rate_source=source,
        value=effort * rate,
        variance=variance.clip(lower=0).mask(idle, effort_variance),
        borrowed=own["rate"].isna() & ~idle,
    )


def stratum_totals(days: pd.DataFrame, systematic: bool) -> pd.DataFrame:
    """Expand the d sampled days of each stratum to its D `days_open` (equations 11 and 15).

    `days` is in date order, with `value`, `variance` and `borrowed`. The variance is that of equations 13 and 17,
    D (D - d) s^2 / d + (D / d) sum(variance), with s^2 from successive differences (19) for `systematic` days.
    Where a day has no variance of its own it is D^2 s^2 / d, since s^2 holds the error within days too, and it grows
    in proportion to the days whose rate was borrowed. A stratum with one day takes its relative s^2 from others.
    """
    step = days.groupby(STRATUM)["value"].diff() ** 2 / 2
    strata = (
        days.assign(step=step, unknown=days["variance"].isna())
        .groupby(["season", *STRATUM])
        .agg(
            days_open=("days_open", "first"),
            days_sampled=("value", "size"),
            mean=("value", "mean"),
            spread=("step", "mean") if systematic else ("value", "var"),
            within=("variance", "sum"),
            unknown=("unknown", "any"),
            borrowed=("borrowed", "sum"),
        )
        .reset_index()
    )
    big_d, d = strata["days_open"], strata["days_sampled"]
    relative, df = _pooled_spread(strata)
    spread = strata["spread"].where(d > 1, relative * strata["mean"] ** 2)
    two_stage = big_d * (big_d - d) * spread / d + big_d / d * strata["within"]
    one_stage = big_d**2 * spread / (d - strata["borrowed"]).clip(lower=1)
    return strata[["season", *STRATUM, "days_open", "days_sampled"]].assign(
        estimate=big_d * strata["mean"],
        variance=two_stage.where(~strata["unknown"], one_stage),
        df=(d - 1.0).where(d > 1, df),
    )


def _pooled_spread(strata: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The mean squared CV between days, and its degrees of freedom: of the section, else of all strata, else 1."""
    df = (strata["days_sampled"] - 1.0).where(strata["mean"] > 0, 0.0)
    weighted = (df * strata["spread"] / strata["mean"] ** 2).fillna(0.0)
    own_df, own = df.groupby(strata["section"]).transform("sum"), weighted.groupby(strata["section"]).transform("sum")
    overall, overall_df = (weighted.sum() / df.sum(), df.sum()) if df.any() else (1.0, np.inf)
    return (own / own_df).where(own_df > 0, overall), own_df.where(own_df > 0, overall_df)


def summed_strata(strata: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Add independent strata (equations 24 and 25), with Satterthwaite's degrees of freedom."""
    sums = strata.assign(parts=strata["variance"] ** 2 / strata["df"])
    sums = sums.groupby(list(by))[["estimate", "variance", "parts"]].sum().reset_index()
    sums["df"] = (sums["variance"] ** 2 / sums["parts"]).fillna(np.inf)
    return sums.drop(columns="parts")


def root_limits(estimate: float, se: float, confidence: float, df: float) -> Limits:
    """Give a t interval on the scale of square roots.

    It leans upwards and stays above zero as catches do, without the huge upper limits that the log scale gives
    where two or three days were sampled.
    """
    if estimate <= 0:
        return 0.0, 0.0
    lower, upper = symmetric_limits(estimate**0.5, se / (2 * estimate**0.5), confidence, df)
    return min(max(lower, 0.0) ** 2, estimate), max(upper**2, estimate)
