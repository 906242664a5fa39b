"""A simulated study of observer efficiency."""

import numpy as np
import pandas as pd


def dates(days):
    return (pd.Timestamp("2021-11-01") + pd.to_timedelta(np.asarray(days), "D")).strftime("%Y-%m-%d")


def study(seed, size=160, efficiency=0.25):
    """Give counts, tags and detections. Late fish and females live less long; half move up to a second reach."""
    random = np.random.default_rng(seed)
    arrived, female = random.integers(0, 60, size), random.random(size) < 0.5
    died = arrived + np.maximum(np.round(36 - 0.3 * arrived - 6 * female + random.normal(0, 4, size)), 4)
    moved = np.where(random.random(size) < 0.5, arrived + random.integers(1, 4, size), np.inf)
    tags = pd.DataFrame(
        {
            "tag": [f"T{number:03}" for number in range(size)],
            "arrival_date": dates(arrived),
            "death_date": np.where(random.random(size) < 0.25, dates(died), None),
            "reach_id": "lower",
            "sex": np.where(female, "F", "M"),
            "condition": random.choice(["bright", "dark"], size),
        }
    )
    went = np.isfinite(moved)
    detections = pd.DataFrame({"tag": tags["tag"][went], "date": dates(moved[went]), "reach_id": "upper"})
    rows = []
    for day in range(5, 90, 10):
        alive = (arrived <= day) & (day <= died)
        for reach, there in (("lower", alive & (day < moved)), ("upper", alive & (day >= moved))):
            rows.append((reach, dates([day])[0], random.binomial(there.sum(), efficiency)))
    counts = pd.DataFrame(rows, columns=["reach_id", "date", "tagged_seen"])
    return {"counts": counts, "tags": tags, "detections": detections}
