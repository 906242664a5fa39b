"""The share of redds present that a crew sees (Gallagher and Gallagher 2005)."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...records.arrays import Floats
from .flags import GONE, HIDDEN

LEAST_PREDICTED = 0.05


def efficiency_from_conditions(discharge_m3s: ArrayLike, visibility_m: ArrayLike) -> Floats:
    """Give equation 3, 0.435 - 0.00278 flow + 0.256 visibility, kept from 0.05 to 1.

    >>> efficiency_from_conditions([10, 0, 500], [1, 3, 0.1]).round(4).tolist()
    [0.6632, 1.0, 0.05]
    """
    predicted = 0.435 - 0.00278 * np.asarray(discharge_m3s, dtype=float) + 0.256 * np.asarray(visibility_m, dtype=float)
    return np.clip(predicted, LEAST_PREDICTED, 1)


def mean_efficiency(predicted: Floats) -> tuple[float, float]:
    """Give the mean of the surveys' predicted efficiencies and its standard error, 0 for one survey."""
    se = predicted.std(ddof=1) / math.sqrt(len(predicted)) if len(predicted) > 1 else 0.0
    return float(predicted.mean()), float(se)


def flag_chances(sightings: pd.DataFrame, visits: pd.DataFrame) -> pd.DataFrame:
    """List each chance that a crew had to see a flagged `redd` again: its `visit`, and whether it was `seen`.

    `sightings` has `redd`, `unit`, `date` and `age`; `visits` has `unit` and `date`, of one season. Where crews
    record the flags whose redd they could not see, a redd has chances up to its last record short of "gone".
    Otherwise only a later sighting shows that it was there, so its last sighting, seen by definition, is no chance.
    """
    calendar = pd.concat([visits[["unit", "date"]], sightings[["unit", "date"]]]).drop_duplicates()
    calendar = calendar.sort_values(["unit", "date"]).assign(visit=np.arange(len(calendar)))
    records = sightings[sightings["age"] != GONE].merge(calendar, on=["unit", "date"])
    misses_recorded = bool((records["age"] == HIDDEN).any())
    span = records.groupby("redd")["visit"].agg(["min", "max"])
    counts = np.maximum(span["max"] - span["min"] - (not misses_recorded), 0).to_numpy(dtype=int)
    step = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts) + 1
    chances = pd.DataFrame(
        {"redd": np.repeat(span.index.to_numpy(), counts), "visit": np.repeat(span["min"].to_numpy(), counts) + step}
    )
    seen = pd.MultiIndex.from_frame(records.loc[records["age"] != HIDDEN, ["redd", "visit"]])
    return chances.assign(seen=pd.MultiIndex.from_frame(chances).isin(seen))


def efficiency_from_flags(chances: pd.DataFrame) -> tuple[float, float]:
    """Give the share seen and its standard error: binomial, or between visits where misses come together."""
    by_visit = chances.groupby("visit")["seen"].agg(["sum", "size"])
    share, visits = float(chances["seen"].mean()), len(by_visit)
    between = ((by_visit["sum"] - share * by_visit["size"]) ** 2).sum() * visits / max(visits - 1, 1)
    return share, math.sqrt(max(share * (1 - share) / len(chances), between / len(chances) ** 2))
