"""Passage on the Yuba River: `totals` against the authors' own, or `hidden [SEED] [ROUNDS]` for hidden days."""

import sys

import numpy as np
import pandas as pd
from counters_common import header, line, reference, scores

import reddframe

FOLDER = reference("yuba_counter")
COUNTS = FOLDER / "yuba_daily_uncorrected_passage.csv"


def totals():
    theirs = pd.read_csv(FOLDER / "reference_annual.csv", index_col="biological_year")["published_total"]
    ours = reddframe.estimate_passage(COUNTS, seed=1).totals
    header("Year", "Counted", "Authors", "Reddframe", "95% interval", "Difference", "Expanded", "Filled")
    for row in ours[~ours["season"].isin(["2016", "2017"])].to_dict("records"):  # the authors did not fill those
        estimate, published = row["estimate"], theirs[int(row["season"])]
        line(
            row["season"],
            *(f"{value:,.0f}" for value in (row["count"], published, estimate)),
            f"{row['lower']:,.0f} to {row['upper']:,.0f}",
            f"{estimate / published - 1:+.1%}",
            *(f"{estimate * row[share]:,.0f}" for share in ("expanded_share", "filled_share")),
        )
    raw = pd.read_csv(COUNTS).groupby(["date", "ladder"]).agg(fish=("count", "sum"), on=("vaki_operation", "min"))
    filled = pd.read_csv(FOLDER / "yuba_daily_corrected_passage.csv")
    added = filled.groupby(filled["date"].str[:10])["count"].sum() - raw["fish"].groupby("date").sum()
    partial = raw[(raw["on"] > 0) & (raw["on"] < 1)]
    print(f"\nThe authors add {added.sum():,.0f} fish in all years. Partial days hold {partial['fish'].sum():,} fish")
    print(f"in {partial['on'].mean():.0%} of their hours, on average.")
    whole = raw["fish"].where(raw["on"] == 1).unstack()
    beside = ((whole.shift(1) + whole.shift(-1)) / 2).stack().reindex(partial.index).dropna()
    own = partial.loc[beside.index]
    print(f"On {len(own)} partial days between two whole ones: {own['fish'].sum():,} counted,")
    print(f"{(own['fish'] / own['on']).sum():,.0f} once expanded, {beside.sum():,.0f} by the mean of those two.")


def hide(whole, rng, runs=6, apart=10):
    """Choose runs of 3 to 14 whole days, none near another."""
    free, chosen = whole.copy(), []
    for _ in range(10 * runs):
        length = rng.integers(3, 15)
        start = rng.integers(1, len(free) - length)
        if free[start - 1 : start + length + 1].all() and len(chosen) < runs:
            chosen.append(slice(start, start + length))
            free[max(start - apart, 0) : start + length + apart] = False
    return chosen


def hidden(seed=1, rounds=10):
    rows = pd.read_csv(COUNTS, parse_dates=["date"]).rename(columns={"vaki_operation": "operating"})
    ladders = rows.groupby(["biological_year", "ladder", "date"]).agg({"count": "sum", "operating": "min"})
    summed = ladders.groupby(["biological_year", "date"]).agg({"count": "sum", "operating": "min"})
    summed = summed.where(summed["operating"] == 1)
    header("Counts", "Method", "Runs", "Bias", "Coverage", "Truth below", "Truth above")
    cases = (("Both ladders", summed, "smooth"), ("Both ladders", summed, "bayesian"))
    for name, table, method in (*cases, ("South ladder", ladders.xs("south", level="ladder"), "smooth")):
        rng, results = np.random.default_rng(seed), []
        for _, year in table.groupby("biological_year"):
            for _ in range(rounds):
                days = year.reset_index()[["date", "count", "operating"]]
                gaps, true = hide(days["operating"].eq(1).to_numpy(), rng), days["count"].to_numpy().copy()
                for gap in gaps:
                    days.loc[days.index[gap], "count"] = np.nan
                options = {"method": method, "confidence": 0.9, "replicates": 1000, "seed": int(rng.integers(2**30))}
                outages = reddframe.estimate_passage(days, **options).outages.set_index("first_date")
                for gap in gaps:
                    found = outages.loc[days["date"][gap.start], ["passage", "lower", "upper"]]
                    results.append((true[gap].sum(), *found))
        line(name, method, len(results), *scores(results))
        if table is summed and method == "smooth":
            for label, low, high in (("under 20", 0, 20), ("20 to 200", 20, 200), ("over 200", 200, np.inf)):
                part = [row for row in results if low <= row[1] < high]
                line(f"of which {label} fish predicted", method, len(part), *scores(part))


if __name__ == "__main__":
    {"totals": totals, "hidden": hidden}[sys.argv[1] if sys.argv[1:] else "totals"](*map(int, sys.argv[2:]))
