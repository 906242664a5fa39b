"""Numbers such as -99 that stand for "not surveyed" in a column of values."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

_CODE = re.compile(r"-(99+|88+|77+)(\.9+)?|999+")
_APART = 10  # times the size of every other value


def missing_codes(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Mark the values that are written like a code and cannot be of a kind with the others.

    >>> missing_codes(np.array([3, -99, 0, 999])).tolist(), missing_codes(np.array([-40, -99, 120, 999])).tolist()
    ([False, True, False, True], [False, False, False, False])
    """
    coded = np.isin(values, [value for value in np.unique(values) if _CODE.fullmatch(f"{value:.10g}")])
    others = values[~coded & ~np.isnan(values)]
    if not len(others):
        return np.zeros(len(values), dtype=bool)
    return np.asarray(coded & (((values < 0) & (others.min() >= 0)) | (np.abs(values) > _APART * np.abs(others).max())))
