"""Live counts: those of Prairie Creek, and simulated ones with a known escapement."""

import io

import numpy as np
import pandas as pd

from .tagged_fish import dates

# The coho of Poxon's Table 2: all seen, and those with tags. The tagged fish present are
# those that give Table 5's ratios.
PRAIRIE = pd.read_csv(
    io.StringIO(
        """reach_id,date,count,tagged_seen,base_present,high_present
1,2007-10-23,0,0,0,0
1,2007-11-23,4,2,20,20
1,2007-12-13,11,2,28,28
1,2008-01-02,27,4,24,35
1,2008-01-16,14,8,12,15
1,2008-02-12,0,0,0,0
2,2007-10-24,0,0,0,0
2,2007-11-24,0,0,1,1
2,2007-12-10,9,4,17,17
2,2008-01-02,25,5,20,22
2,2008-01-14,10,2,7,12
2,2008-02-10,1,0,0,0
3,2007-10-25,0,0,0,0
3,2007-11-25,0,0,0,0
3,2007-12-11,0,0,1,1
3,2008-01-03,8,0,7,13
3,2008-01-15,32,6,6,20
3,2008-02-09,0,0,0,0
4,2007-10-26,0,0,0,0
4,2007-11-27,0,0,0,0
4,2007-12-12,0,0,0,0
4,2007-12-27,12,4,0,0
4,2008-01-17,10,6,0,0
4,2008-02-11,0,0,0,0"""
    )
)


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
