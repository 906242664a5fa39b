"""Clean tables for every fish tool, with each optional column that bears on a figure."""

import numpy as np
import pandas as pd

from .carcasses import simulate
from .counters import angler_survey, counter_season, counts_table
from .tagged_fish import study


def _counters(rng):
    run = rng.poisson(60 * np.exp(-(((np.arange(30) - 15) / 6) ** 2)))
    worked = np.ones(30)
    worked[[9, 20]], worked[12] = 0.5, 0
    up, down = (run * worked).round(), rng.binomial(run, 0.15 * worked)
    ways = [counts_table(up, direction="up"), counts_table(down, direction="down")]
    ladders = [counts_table(run, counter="north"), counts_table(run // 2, counter="south").drop([8, 9])]
    species = [counts_table(run, species="chinook"), counts_table(run // 3, species="coho")]
    hours = pd.date_range("2023-05-01", periods=120, freq="60min").delete(range(54, 72))
    tables = {
        "hours": counts_table(up, operating=24 * worked, downstream=down),
        "percent": counts_table(up, operating=100 * worked),
        "ways": pd.concat(ways),
        "ladders": pd.concat(ladders),
        "species": pd.concat(species),
        "hourly": pd.DataFrame({"date": hours.normalize(), "hour": hours.hour, "count": rng.poisson(2, len(hours))}),
    }
    cases = {name: {"counts": table} for name, table in tables.items()}
    cases["corrected"] = counter_season(rng, outage=False, trials=12, mixed=True, days=50)[0]
    return {name: case | {"replicates": 20, "seed": 1} for name, case in cases.items()}


def _handlings():
    """A row for each carcass handled, on surveys that take two days, and for each batch of untagged chops."""
    codes, _ = simulate(1, 500)
    tagged = (codes == 1).any(axis=1)
    rows = [(f"T{row}", week, row % 2, codes[row, week], 1) for row, week in np.argwhere(codes * tagged[:, None])]
    rows += [(None, week, 0, 2, size) for week, size in enumerate(codes[~tagged].sum(axis=0) // 2) if size]
    tag, week, day, code, count = (np.array(column) for column in zip(*rows))
    dates = pd.Timestamp("2021-10-04") + pd.to_timedelta(7 * week + day, "D")
    chopped = np.where(code == 2, "yes", "no")
    return pd.DataFrame({"tag": tag, "date": dates, "occasion": week + 1, "chopped": chopped, "count": count})


def _creels(rng):
    survey = angler_survey(rng, "both", months=1, days_a_stratum=2)[0]
    counts, interviews = (survey[name].replace({"section": {0: "lower", 1: "upper"}}) for name in list(survey)[:2])
    caught = interviews.assign(species=rng.choice(["chinook", "coho"], len(interviews)))
    caught = caught.assign(target=rng.choice(["salmon", "bass"], len(interviews)), line=np.arange(len(interviews)))
    month = {"first_date": "2022-09-01", "last_date": "2022-09-30", "day_length_h": 12}
    by_day = counts.assign(day_length_h=13 - counts["date"].dt.day / 10)
    by_share = counts.assign(effort_share=rng.uniform(0.05, 0.15, len(counts)).round(3))
    return {
        "days": month | {"counts": by_day, "interviews": interviews},
        "shares": month
        | {"counts": by_share, "interviews": caught, "species": "coho", "target": "salmon", "party": "line"},
    }


def fish_cases():
    """Give the arguments of each case, by its tool and a name."""
    rng = np.random.default_rng(1)
    visits = pd.MultiIndex.from_product(
        [["A", "B"], ["chinook", "coho"], pd.date_range("2021-11-01", periods=6, freq="10D")],
        names=["reach_id", "species", "date"],
    ).to_frame(index=False)
    live = visits.assign(count=np.tile([0, 4, 12, 9, 2, 0], 4) * np.repeat([1, 2, 3, 5], 6), surveyed="yes")
    live.loc[[2, 8], ["count", "surveyed"]] = 0, "no"
    known = {"residence_days": 12, "residence_se_days": 1, "efficiency": 0.4, "efficiency_se": 0.05}
    present = (
        visits[:6].drop(columns="species").assign(tagged_seen=[0, 2, 5, 3, 1, 1], base_present=[2, 8, 14, 9, 4, 2])
    )
    tagged = study(1, size=80)
    moves = tagged["detections"].assign(time="14:05")
    tagged["detections"] = pd.concat([moves, moves.assign(time="09:30", reach_id="lower")])
    tagged["tags"].loc[tagged["tags"]["death_date"].isna(), "death_date"] = None
    occasions = {"occasion": [1, 2, 3], "examined": [100, 85, 105], "recaptured": [0, 15, 25], "marked": [90, 50, 0]}
    occasions |= {"removed": [10, 20, 8], "removed_marked": [0, 6, 4], "from_1": [0, 15, 10], "from_2": [0, 0, 15]}
    tags = {"clipped": ["no", "yes", "yes"] * 2, "tag_code": [None, "061001", "061002"] * 2}
    tags |= {"count": [170, 15, 9, 120, 20, 4], "season": np.repeat([2022, 2023], 3)}
    releases = {"tag_code": ["061001", "061002"], "released": [400_000, 50_000], "tagged": [100_000, 50_000]}
    hatchery = {"fish": pd.DataFrame(tags), "releases": pd.DataFrame(releases).assign(release_group="Coleman")}
    hatchery["totals"] = pd.DataFrame({"season": [2022, 2023], "estimate": [2000, 1500], "se": [200, 180]})
    cases = {("estimate_passage", name): case for name, case in _counters(rng).items()}
    cases |= {("estimate_harvest", name): case for name, case in _creels(rng).items()}
    return cases | {
        ("estimate_auc", "species"): {"counts": live, **known},
        ("estimate_carcasses", "handlings"): {"histories": _handlings(), "replicates": 0, "seed": 1},
        ("estimate_efficiency", "stated"): {"counts": present.assign(high_present=[3, 11, 15, 14, 8, 2])},
        ("estimate_efficiency", "times"): tagged,
        ("estimate_hatchery", "seasons"): hatchery,
        ("estimate_recaptures", "removals"): {"occasions": pd.DataFrame(occasions), "method": "schaefer", "seed": 1},
    }
