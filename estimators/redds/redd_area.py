"""A redd's area, and the share of a female that it stands for (Gallagher and Gallagher 2005)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...records.arrays import Floats

USUAL_AREA_M2 = (0.1, 50.0)

# The least area of each class in square metres, and the females that one redd of it stands for.
FEMALE_CLASSES: Mapping[str, Sequence[tuple[float, float]]] = {
    "steelhead": ((0, 0.25), (1.52, 0.5), (3.05, 0.75), (4.6, 1.0)),
    "coho": ((0, 0.25), (2.05, 0.5), (5.05, 1.0)),
    "chinook": ((0, 1.0),),
}


def redd_area_m2(
    pot_length_cm: Floats,
    pot_width_cm: Floats,
    tailspill_length_cm: Floats,
    tailspill_width1_cm: Floats,
    tailspill_width2_cm: Floats,
) -> Floats:
    """Add the pot, an ellipse, to the tailspill, its length by its mean width. One width will do.

    >>> redd_area_m2(*np.array([[100], [80], [100], [50], [np.nan]])).round(2).tolist()
    [1.13]
    """
    pot = np.pi / 4 * pot_length_cm * pot_width_cm
    widths = tailspill_width1_cm, tailspill_width2_cm
    return np.asarray(pot + tailspill_length_cm * (np.fmin(*widths) + np.fmax(*widths)) / 2) / 1e4


def females_by_area(areas_m2: ArrayLike, classes: Sequence[tuple[float, float]]) -> Floats:
    """Give each redd its class's share of a female; NaN where its area is needed and missing.

    >>> females_by_area([1.0, 2.05, 9.0, np.nan], FEMALE_CLASSES["coho"]).tolist()
    [0.25, 0.5, 1.0, nan]
    """
    areas = np.asarray(areas_m2, dtype=float)
    limits, females = np.array(sorted(classes), dtype=float).T
    if np.ptp(females) == 0:
        return np.full(len(areas), females[0])
    return np.where(np.isnan(areas), np.nan, females[np.searchsorted(limits, areas.round(9), side="right") - 1])


def mean_females(measured: Floats, classes: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Give the mean females of the measured redds, and its standard error. One redd takes the spread of the classes."""
    spread = measured.std(ddof=1) if len(measured) > 1 else np.std([share for _, share in classes])
    return float(measured.mean()), float(spread / math.sqrt(len(measured)))
