"""The Central Valley Angler Survey of 2021, against the programme's own monthly figures."""

import pandas as pd
from counters_common import header, line, reference

import reddframe

FOLDER = reference("creel_central_valley")
OPTIONS = {"species": "CS", "target": "11", "party": "Page, IvLine", "first_date": "2021-07-16"}


def read(name):
    return pd.read_csv(FOLDER / f"{name}.csv", dtype={"section": str})


def joined(table):
    """Sections 12.0D and 12.1 are counted by boat and shore, but their interviews carry the plain name."""
    side = table["MethodName"].eq("Shore").map({True: "S", False: "B"})
    return table.assign(section=table["section"] + side.where(table["section"].isin(["12.0D", "12.1"]), ""))


def by_month(counts, interviews, **options):
    made = reddframe.estimate_harvest(counts, interviews, **OPTIONS, **options)
    months = made.months.assign(variance=made.months["se"] ** 2)
    sums = months.groupby(["quantity", "month"])[["estimate", "variance"]].sum()
    for quantity, total in made.totals.set_index("quantity").iterrows():
        sums.loc[(quantity, "all"), :] = total["estimate"], total["se"] ** 2
    return sums.sort_index()


def main():
    counts, interviews = read("count_expansions"), read("roving")
    theirs = read("monthly_stats").query("count == 'Multiple'")
    openers = theirs.loc[theirs["section"].str.contains("opener"), "harvest"].sum()
    theirs = theirs.groupby(pd.to_datetime(theirs["month"], format="%B").dt.strftime("2021-%m"))[
        ["harvest", "released", "effort"]
    ].sum()
    theirs.loc["all"] = theirs.sum()
    ours = by_month(counts, joined(interviews))
    header(
        "Month",
        "Kept: programme",
        "Reddframe (SE)",
        "Released: programme",
        "Reddframe (SE)",
        "Hours after Chinook: programme",
        "Reddframe (SE)",
    )
    for month, row in theirs.iterrows():
        cells = []
        for name, quantity in (("harvest", "kept"), ("released", "released"), ("effort", "target_hours")):
            estimate, variance = ours.loc[(quantity, month)]
            cells += [f"{row[name]:,.0f}", f"{estimate:,.0f} ({variance**0.5:,.0f})"]
        line(month, *cells)
    plain = pd.concat([read("first_counts"), read("second_counts")], ignore_index=True)
    header("Variant", "Kept", "Released", "Hours after Chinook")
    for name, sums in {
        "As above": ours,
        "Files as they are, with sections 12.0D and 12.1 unmatched": by_month(counts, interviews),
        "Ratio of means, as the programme uses": by_month(counts, joined(interviews).assign(interview_type="access")),
        "Counts times a 12-hour day, no effort distribution": by_month(plain, joined(interviews), day_length_h=12),
    }.items():
        line(name, *(f"{sums.loc[(key, 'all'), 'estimate']:,.0f}" for key in ("kept", "released", "target_hours")))
    daily = read("daily_summary").merge(read("survey_daytypes")).replace(float("inf"), float("nan"))
    daily = daily[~daily["section"].str.contains("opener")]  # opening days, which the programme does not expand
    daily["kept"] = daily["multi_effort_average"] * daily["harvest_CPUE"]
    means = daily.groupby(["section", "month", "Day_Type"]).mean(numeric_only=True)
    apart = (means["day_tally"] * means["multi_effort_average"] * means["harvest_CPUE"]).sum()
    print(f"\nKept, from the programme's own days without openers: mean effort times mean rate {apart:,.0f};")
    print(f"the mean of each day's effort times its rate {(means['day_tally'] * means['kept']).sum():,.0f}.")
    print(f"Its openers add {openers:,.0f}.")


if __name__ == "__main__":
    main()
