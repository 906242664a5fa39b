"""From a frame, a stored draw and the reaches visited to the design that estimators expand by."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..estimators.design import Design
from ..records.table import Table


def sampling_units(frame: Table) -> pd.Series:
    """Give, by reach id, the sampling unit that each reach is surveyed with: itself, unless it is a sub-reach."""
    ids = frame.data["reach_id"]
    units = frame.data["subreach_of"].fillna(ids) if "subreach_of" in frame else ids
    return pd.Series(units.to_numpy(), index=ids.to_numpy())


def survey_design(
    frame: Table, sample: Table | None, surveyed: Collection[str], *, season: str = "", species: str = ""
) -> Design:
    """Weigh the sampling units `surveyed` in a season, within the frame of a species if it has its own.

    Surveyed units that do not count towards this total are absent from the design.
    """
    units = frame.data[frame.data["reach_id"].to_numpy() == sampling_units(frame).to_numpy()]
    if f"in_{species}" in frame:
        units = units[units[f"in_{species}"].fillna(False).to_numpy(dtype=bool)]
    ids = np.sort(units["reach_id"][units["reach_id"].isin(list(surveyed))].to_numpy(dtype=object))
    return Design(ids, np.zeros(len(ids), dtype=int), np.full(len(ids), len(units) / len(ids)))
