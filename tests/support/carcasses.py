"""Simulated carcass surveys with a known escapement."""

import numpy as np
import pandas as pd

# The share of carcasses that arrives in the week before each of 11 surveys: a run that the surveys span.
ARRIVALS = np.array([1, 4, 10, 18, 24, 20, 13, 7, 3, 0, 0]) / 100


def simulate(seed, size, capture=0.4, survival=0.6, weekly=None):
    """Give the codes of each carcass handled, and its place among all of them.

    Carcasses arrive at any time of the week. As in Bergman et al. (2012), only those up to two weeks old are tagged;
    older ones and recaptures are chopped. `capture` may be an array with a chance for each carcass, and
    `weekly` gives one for each survey instead.
    """
    random = np.random.default_rng(seed)
    born = random.choice(len(ARRIVALS), size, p=ARRIVALS) - random.random(size)
    gone = born + random.exponential(-1 / np.log(survival), size)
    codes = np.zeros((size, len(ARRIVALS)), dtype=np.int8)
    for week in range(len(ARRIVALS)):
        found = (born <= week) & (gone > week) & (random.random(size) < (capture if weekly is None else weekly[week]))
        tagged = codes.any(axis=1)
        chopped = found & (tagged | (week - born > 2))
        codes[:, week] = found.astype(int) + chopped
        gone[chopped] = week
    handled = np.flatnonzero(codes.any(axis=1))
    return codes[handled], handled


def matrix(codes):
    """Lay histories out as escapeMR does."""
    table = pd.DataFrame(codes, columns=[str(week + 1) for week in range(np.shape(codes)[1])])
    table.insert(0, "DiscTag", 1001 + np.arange(len(table)))
    return table


def handlings(codes, days=None):
    """Lay histories out with a row per carcass handled."""
    carcass, week = np.nonzero(codes)
    days = 7 * np.arange(codes.shape[1]) if days is None else np.asarray(days)
    tagged = (codes == 1).any(axis=1)[carcass]
    return pd.DataFrame(
        {
            "tag": [f"A{number}" if has_tag else None for number, has_tag in zip(carcass, tagged)],
            "date": (pd.Timestamp("2021-10-04") + pd.to_timedelta(days[week], "D")).strftime("%Y-%m-%d"),
            "chopped": np.where(codes[carcass, week] == 2, "yes", "no"),
        }
    )
