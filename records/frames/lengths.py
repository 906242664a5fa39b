"""The lengths of a frame's reaches."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from ..tables.table import Table
from ..values.projection import in_crs, metric_crs


def known_lengths_m(frame: Table) -> pd.Series:
    """Give each row's `length_m`, or else the length of its line; NaN where it has neither."""
    data = frame.data
    lengths = data["length_m"] if "length_m" in frame else pd.Series(np.nan, data.index)
    if frame.has_place and lengths.isna().any():
        lines = in_crs(data, metric_crs(data)).geometry.to_numpy()
        lengths = lengths.fillna(pd.Series(shapely.length(lines), data.index).where(shapely.get_dimensions(lines) == 1))
    return lengths
