"""Counter seasons, angler surveys and sampled runs with a known truth, for the tests and the studies."""

import numpy as np
import pandas as pd
from scipy import signal

# Poisson: a smooth run. Scatter: negative binomial days. Waves: log-normal pulses that last some days. Freshets:
# fish wait, then go up together, which is nothing like the model that is fitted.
RIVERS = ("poisson", "scatter", "waves", "freshets")


def daily_run(rng, river="waves", days=120, size=6000):
    """The fish that truly pass on each day."""
    day = np.arange(days)
    rate = np.exp(-0.5 * ((day - days * rng.uniform(0.4, 0.6)) / (days / 7)) ** 2)
    rate *= size / rate.sum()
    if river == "scatter":
        rate *= rng.gamma(4, 1 / 4, days)
    if river == "waves":
        rate *= np.exp(signal.lfilter([0.6 * (1 - 0.6**2) ** 0.5], [1, -0.6], rng.standard_normal(days)))
    fish = rng.poisson(rate)
    if river == "freshets":
        leaving = np.minimum(0.25 + signal.lfilter([0.7], [1, -0.5], rng.random(days) < 0.15), 0.95)
        waiting = 0
        for today in day:
            waiting += fish[today]
            fish[today] = rng.binomial(waiting, leaving[today])
            waiting -= fish[today]
    return fish


def counts_table(fish, start="2022-09-01", **columns):
    return pd.DataFrame({"date": pd.date_range(start, periods=len(fish)), "count": fish, **columns})


def counter_season(rng, river="waves", outage=True, partial=False, trials=0, mixed=False, days=120):
    """Give the arguments of `estimate_passage` and the true passage."""
    wanted = daily_run(rng, river, days)
    others = rng.poisson(np.linspace(0, 30, days)) if mixed else 0
    operating, arguments = np.ones(days), {}
    if partial:
        operating[rng.choice(days, 20, replace=False)] = rng.uniform(0.2, 0.9, 20)
    if outage:
        length = rng.integers(3, 15)
        start = rng.integers(days // 6, 5 * days // 6 - length)
        operating[start : start + length] = 0
    turbidity = 10 + 8 * np.sin(np.arange(days) / 9 + rng.uniform(0, 6))
    detection = 1 - 0.015 * turbidity if trials else 1
    counts = counts_table(rng.binomial(wanted + others, operating * detection), operating=operating)
    if trials:
        true, cloudy = rng.integers(20, 80, trials), rng.uniform(2, 18, trials)
        seen = rng.binomial(true, 1 - 0.015 * cloudy)
        arguments["trials"] = pd.DataFrame(
            {"true_count": true, "count": seen, "turbidity_ntu": cloudy, "discharge_cfs": rng.uniform(1, 9, trials)}
        )
        counts = counts.assign(turbidity_ntu=turbidity, discharge_cfs=rng.uniform(2, 8, days))
    if mixed:
        targets = rng.binomial(wanted, 0.1)
        examined = targets + rng.binomial(others, 0.1)
        arguments["identified"] = pd.DataFrame(
            {"date": counts["date"], "examined": examined, "target": rng.binomial(targets, 0.9)}
        )
        known = rng.integers(10, 30, 12)
        arguments["identification_trials"] = pd.DataFrame({"true_count": known, "count": rng.binomial(known, 0.9)})
    return {"counts": counts, **arguments}, wanted.sum()


def angler_survey(rng, kind="roving", counts_a_day=2, sections=2, days_a_stratum=4, months=2, year=2022):
    """Give the arguments of `estimate_harvest`, and the true fish kept and caught and angler-hours."""
    dates = pd.date_range(f"{year}-09-01", pd.Timestamp(f"{year}-09-01") + pd.offsets.MonthEnd(months))
    weekend = dates.day_of_week >= 5
    truth, counts, interviews = np.zeros(3), [], []
    for section in range(sections):
        order = pd.Series(rng.random(len(dates))).groupby([dates.year, dates.month, weekend]).rank()
        for date, free, sampled in zip(dates, weekend, order <= days_a_stratum):
            n = rng.poisson(rng.gamma(6, (80 if free else 40) / 6))
            size, hours = rng.integers(1, 4, n), rng.uniform(1, 7, n)
            start = rng.uniform(0, 12 - hours)
            fish = rng.poisson(rng.gamma(4, 0.15 / 4) * size * hours)
            kept = rng.binomial(fish, 0.6)
            truth += kept.sum(), fish.sum(), size @ hours
            if not sampled:
                continue
            for time in rng.uniform(0, 12, counts_a_day):
                counts.append((section, date, size @ ((start < time) & (time < start + hours))))
            met = rng.uniform(0, 12, n) - start
            access = rng.random(n) < {"roving": 0, "access": 1, "both": 0.5}[kind]
            done = np.where(access, 1, np.clip(met / hours, 0, 1))
            asked = np.where(access, rng.random(n) < 0.3, (met > 0) & (met < hours))
            told = (size, hours * done, rng.binomial(kept, done), rng.binomial(fish - kept, done))
            types = np.where(access, "access", "roving")
            interviews += [(section, date, *row) for row in zip(*(column[asked] for column in (*told, types)))]
    names = ["section", "date", "anglers", "hours", "kept", "released", "interview_type"]
    tables = {"counts": pd.DataFrame(counts, columns=names[:3]), "interviews": pd.DataFrame(interviews, columns=names)}
    return {**tables, "day_length_h": 12}, dict(zip(("kept", "caught", "angler_hours"), truth))


RELEASES = pd.DataFrame({"tag_code": ["061001", "061002"], "released": [400_000, 50_000], "tagged": [100_000, 50_000]})


def sampled_run(rng, examined=300, size=3000, cv=0.1):
    """Give the fish examined from a run, its estimated escapement as arguments, and the true numbers."""
    week = rng.integers(0, 8, size)
    female = rng.random(size) < 0.55
    spawned = rng.random(size) < 0.92
    draw = rng.random(size)  # hatchery fish come late, when clips are also harder to see
    release = np.where(draw < 0.05, 1, np.where(draw < 0.15 + 0.07 * week, 0, -1))
    clipped = (release == 1) | ((release == 0) & (rng.random(size) < 0.25))
    fish = pd.DataFrame(
        {
            "date": pd.Timestamp("2022-10-03") + pd.to_timedelta(7 * week, unit="D"),
            "sex": np.where(rng.random(size) < 0.1, "unknown", np.where(female, "F", "M")),
            "spawned": np.where(female, np.where(spawned, "yes", "no"), ""),
            "clipped": np.where(rng.random(size) < 0.03 * week, "unknown", np.where(clipped, "yes", "no")),
            "true_clip": np.where(clipped, "yes", "no"),
            "tag_code": np.where(clipped & (rng.random(size) < 0.85), RELEASES["tag_code"].to_numpy()[release], ""),
        }
    ).iloc[:examined]
    estimate = size * rng.gamma(cv**-2, cv**2)
    truth = {
        "female": female.sum(),
        "unspawned": (female & ~spawned).sum(),
        "clipped": clipped.sum(),
        "hatchery": (release >= 0).sum(),
        "natural": (release < 0).sum(),
        "061002": (release == 1).sum(),
    }
    return fish, {"escapement": estimate, "escapement_se": cv * estimate}, truth
