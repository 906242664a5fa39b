"""Small frames and seasons for the tests of draws and designs."""

from pathlib import Path

import numpy as np
import pandas as pd

import reddframe

METHODS = ("grts", "stream_order", "pivotal")
STORED_DRAW = Path(__file__).with_name("draw_format_1.csv")
STORED_SETTINGS = {"n": 8, "panels": {1: 1, 3: 1}, "first_year": 2025, "census": ["R00"], "seed": 2025}


def grid_frame(size=40, strata=False):
    """Reaches on an exact grid, where distances tie; the first 3 in every 10 are river."""
    i = np.arange(size)
    frame = pd.DataFrame(
        {
            "reach_id": [f"R{k:02}" for k in i],
            "easting": 500_000.0 + 1000 * (i % 8),
            "northing": 4_450_000.0 + 1000 * (i // 8),
            "frame_order": i + 1,
            "length_m": 1000.0 + 150 * (i * 7 % 11),
        }
    )
    return frame.assign(stratum=np.where(i % 10 < 3, "river", "tributary")) if strata else frame


def with_status(sample, status="base"):
    return sample["reach_id"][sample["status"] == status].tolist()


def redds_in(reach):
    return 1 + int(reach[1:]) * 5 % 7


def season(frame, sample, surveyed, year=2025, **options):
    """Estimate a season of one visit to each reach, in which the counts are `redds_in`."""
    day = f"{year}-12-01"
    redds = pd.DataFrame({"reach_id": [reach for reach in surveyed for _ in range(redds_in(reach))]})
    surveys = pd.DataFrame({"reach_id": surveyed, "date": day})
    redds = redds.assign(date=day, species="coho")
    return reddframe.estimate_redds(frame, surveys, redds, sample=sample, replicates=2, seed=1, **options)


def noted(result, *words):
    return any(all(word in text for word in words) for text in result.notes)
