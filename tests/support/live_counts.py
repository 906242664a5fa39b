"""Simulated live counts with a known escapement."""

import numpy as np
import pandas as pd

from .tagged_fish import dates


def season(seed, gap=7, doubt=0.0, size=600):
    """Give the arguments of estimate_auc. Fish stay 12 days in one of four reaches, and crews see 40% of them.

    `doubt` is the cv with which the residence time and the efficiency are known.
    """
    random = np.random.default_rng(seed)
    arrived, reach = random.normal(50, 12, size), random.integers(0, 4, size)
    left = arrived + random.gamma(9, 12 / 9, size)
    rows = [
        (f"R{number}", day, random.binomial(np.sum((reach == number) & (arrived <= day) & (day < left)), 0.4))
        for day in range(random.integers(gap), 115, gap)
        for number in range(4)
    ]
    counts = pd.DataFrame(rows, columns=["reach_id", "date", "count"])
    stay, seen = np.array([12, 0.4]) * (1 + doubt * random.standard_normal(2))
    return {
        "counts": counts.assign(date=dates(counts["date"])),
        "residence_days": stay,
        "residence_se_days": doubt * 12,
        "efficiency": seen,
        "efficiency_se": doubt * 0.4,
    }
